/* Paired differences drawn from known laws. */
#include <criterion/criterion.h>

#include "sampling.h"
#include "stats/difference.h"

enum { REPEATS = 1500 };

/* Three standard errors below 0.95. */
static const double LEAST_COVERAGE = 0.933;

/* Bin 0 of a law is the common one, and stands for `values[0]`. */
struct skewed_law {
    struct known_law law;
    double values[LAW_BINS];
};

static const struct skewed_law LAWS[] = {
    {{"even", {0.5, 0.05, 0.2, 0.2, 0.04, 0.01}}, {0, -2, -1, 1, 2, 3}},
    {{"rare", {0.998, 0, 0.0005, 0.001, 0.0005, 0}}, {0, -2, -1, 1, 2, 3}},
    {{"often better, seldom far worse", {0.95, 0, 0.049, 0, 0, 0.001}}, {0, -2, -1, 1, 2, 40}},
    {{"seldom far better", {0.9995, 0.0005, 0, 0, 0, 0}}, {0, -40, -1, 1, 2, 3}}};

struct sample {
    double values[LAW_BINS];
    uint64_t counts[LAW_BINS];
};

/* In ascending order, in which the common value is the third. */
static struct histogram sorted(const struct skewed_law *law, const uint64_t *counts,
                               struct sample *sample)
{
    static const int ORDER[LAW_BINS] = {1, 2, 0, 3, 4, 5};
    for (int k = 0; k < LAW_BINS; k++) {
        sample->values[k] = law->values[ORDER[k]];
        sample->counts[k] = counts[ORDER[k]];
    }
    return histogram_of_values(sample->values, sample->counts, LAW_BINS,
                               (struct interval){law->values[1], law->values[LAW_BINS - 1]});
}

static const struct pricing PRICING = {-0.3, 10};

static bool holds(struct interval interval, const struct skewed_law *law)
{
    double mean = 0;
    for (int k = 0; k < LAW_BINS; k++)
        mean += law->law.p[k] * law->values[k];
    return interval.low <= pricing_cost(PRICING, mean) &&
           pricing_cost(PRICING, mean) <= interval.high;
}

Test(difference, intervals_cover_rare_and_skewed_laws)
{
    struct random stream = random_stream(5, RANDOM_STUDY, 0);
    for (size_t i = 0; i < sizeof LAWS / sizeof *LAWS; i++)
        for (uint64_t trials = 20; trials <= 2000; trials *= 10) {
            int covered = 0, normal = 0;
            for (int r = 0; r < REPEATS; r++) {
                uint64_t counts[LAW_BINS] = {0};
                struct sample sample;
                draw(&LAWS[i].law, trials, &stream, counts);
                const struct histogram histogram = sorted(&LAWS[i], counts, &sample);
                const struct paired_difference d =
                    describe_difference(&histogram, NULL, PRICING, 0.95, 1);
                const double margin = 1.96 * d.standard_error;
                covered += holds(d.interval, &LAWS[i]);
                normal += holds((struct interval){d.value - margin, d.value + margin}, &LAWS[i]);
            }
            cr_log_info("%s, %d trials: %.3f, normal %.3f", LAWS[i].law.name, (int)trials,
                        (double)covered / REPEATS, (double)normal / REPEATS);
            cr_assert_geq(covered, LEAST_COVERAGE * REPEATS, "%s", LAWS[i].law.name);
        }
}

Test(difference, joint_intervals_hold_together)
{
    enum { FAMILY = 10 };
    struct random stream = random_stream(6, RANDOM_STUDY, 0);
    int all_joint = 0, all_single = 0;
    for (int r = 0; r < REPEATS; r++) {
        bool joint = true, single = true;
        for (int k = 0; k < FAMILY; k++) {
            uint64_t counts[LAW_BINS] = {0};
            struct sample sample;
            draw(&LAWS->law, 300, &stream, counts);
            const struct histogram histogram = sorted(LAWS, counts, &sample);
            const struct paired_difference d =
                describe_difference(&histogram, NULL, PRICING, 0.95, FAMILY);
            joint &= holds(d.joint, LAWS);
            single &= holds(d.interval, LAWS);
        }
        all_joint += joint;
        all_single += single;
    }
    cr_assert_geq(all_joint, LEAST_COVERAGE * REPEATS);
    cr_assert_lt(all_single, 0.85 * REPEATS);
}

Test(difference, a_sequence_covers_where_it_stops)
{
    const double precision = 0.06;
    struct random stream = random_stream(7, RANDOM_STUDY, 0);
    for (const struct skewed_law *law = LAWS; law < LAWS + sizeof LAWS / sizeof *LAWS; law++) {
        int covered = 0;
        for (int r = 0; r < REPEATS; r++) {
            uint64_t counts[LAW_BINS] = {0};
            struct sample added, all;
            struct histogram total = {0};
            struct sequence sequence =
                sequence_start((struct interval){law->values[1], law->values[LAW_BINS - 1]},
                               precision, 0.05, INT64_MAX);
            do {
                uint64_t fresh[LAW_BINS] = {0};
                draw(&law->law, sequence_next_look(total.trials) - total.trials, &stream, fresh);
                for (int k = 0; k < LAW_BINS; k++)
                    counts[k] += fresh[k];
                const struct histogram round = sorted(law, fresh, &added);
                total = sorted(law, counts, &all);
                sequence_look(&sequence, &round, &total);
            } while (!sequence_is_precise(&sequence, &total));
            const struct paired_difference d =
                describe_difference(&total, &sequence, PRICING, 0.95, 3);
            cr_assert_leq(d.interval.high - d.interval.low, 2.001 * PRICING.penalty * precision);
            cr_assert(d.joint.low < d.interval.low && d.interval.high < d.joint.high);
            covered += holds(d.interval, law);
        }
        cr_log_info("%s, to a precision: %.3f", law->law.name, (double)covered / REPEATS);
        cr_assert_geq(covered, LEAST_COVERAGE * REPEATS, "%s", law->law.name);
    }
}

Test(difference, rounding_breaks_no_tie)
{
    const double values[] = {-1, 0, 1};
    const uint64_t counts[] = {2, 30, 400};
    const struct histogram histogram =
        histogram_of_values(values, counts, 3, (struct interval){-1, 1});
    const struct {
        double a, b, penalty;
        uint64_t lower, higher;
    } cases[] = {{0.1 + 0.2, 0.3, 10, 2, 400},       {0.1 + 0.2 + 0.3, 0.3, 0.3, 0, 430},
                 {0.3, 0.1 + 0.2 + 0.3, 0.3, 32, 0}, {5, 5, 1e-15, 2, 400},
                 {5 + 1e-9, 5, 10, 2, 430},          {0.1 + 0.2, 0.3, 0, 0, 0}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const struct paired_difference d = describe_difference(
            &histogram, NULL, difference_pricing(cases[i].a, cases[i].b, cases[i].penalty), 0.95,
            1);
        cr_assert(d.lower == cases[i].lower && d.higher == cases[i].higher, "case %zu", i);
    }
}
