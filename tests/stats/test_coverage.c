/* How often each interval holds the truth. `test_stats --filter 'coverage*' --verbose` shows it. */
#include <criterion/logging.h>

#include "common/fixtures.h"
#include "stats/describe.h"
#include "stats/sampling.h"

enum { REPEATS = 4000 };
enum { QUOTED, INFORMED, NORMAL, DKW, ANY_HIT, OVER_BUDGET, MEDIAN, VAR, CVAR, KINDS };

static const char *const KIND_NAMES[KINDS] = {"quoted",  "quoted with exact variance",
                                              "normal",  "dkw",
                                              "any hit", "over budget",
                                              "median",  "VaR",
                                              "CVaR"};
static const struct known_law COMMON = {"common", {0.55, 0.25, 0.12, 0.05, 0.02, 0.01}};
static const struct known_law RARE = {"rare", {0.998, 0.0015, 0, 0, 0, 0.0005}};
static const struct pricing IN_HITS = {.certain = 0, .penalty = 1};
static const struct statistics_options OPTIONS = {
    .confidence = 0.95, .level_count = 1, .levels = {0.9}, .has_budget = true, .budget = 1};

/* Three standard errors below 95%. */
static const double LEAST_COVERAGE = 0.9397;

static void count_coverage(const struct known_law *law, const struct histogram *histogram,
                           const struct sequence *sequence, int *covered)
{
    const double mean = law_moment(law, 0, 1), variance = law_moment(law, mean, 2);
    const struct statistics found = describe_histogram(histogram, sequence, NAN, IN_HITS, &OPTIONS);
    const struct statistics informed =
        describe_histogram(histogram, sequence, variance, IN_HITS, &OPTIONS);
    const struct exact_tail tail = describe_law(law->p, LAW_BINS, IN_HITS, &OPTIONS);
    const struct {
        struct interval interval;
        double truth;
    } claims[KINDS] = {{found.interval, mean},
                       {informed.interval, mean},
                       {found.normal, mean},
                       {found.dkw, mean},
                       {found.any_hit.interval, tail.any_hit},
                       {found.over_budget.interval, tail.over_budget},
                       {found.quantiles[2].interval, 0},
                       {found.tails[0].var.interval, tail.var[0]},
                       {found.tails[0].cvar.interval, tail.cvar[0]}};
    for (int k = 0; k < KINDS; k++)
        covered[k] +=
            claims[k].interval.low <= claims[k].truth && claims[k].truth <= claims[k].interval.high;
}

/* The normal interval promises nothing. */
static void check_coverage(const struct known_law *law, double trials, const int *covered)
{
    for (int k = 0; k < KINDS; k++) {
        const double coverage = (double)covered[k] / REPEATS;
        cr_log_info("%s hits, %.0f trials, %s: %.3f", law->name, trials, KIND_NAMES[k], coverage);
        cr_expect(k == NORMAL || coverage >= LEAST_COVERAGE, "%s hits, %.0f trials, %s: %.3f",
                  law->name, trials, KIND_NAMES[k], coverage);
    }
}

static void cover_fixed(const struct known_law *law, uint64_t trials, int *covered)
{
    struct random stream = random_stream(1, RANDOM_STUDY, trials);
    memset(covered, 0, KINDS * sizeof *covered);
    for (int r = 0; r < REPEATS; r++) {
        uint64_t counts[LAW_BINS] = {0};
        draw(law, trials, &stream, counts);
        const struct histogram histogram = histogram_of(counts, LAW_BINS);
        count_coverage(law, &histogram, NULL, covered);
    }
    check_coverage(law, (double)trials, covered);
}

Test(coverage, common_hits)
{
    int covered[KINDS];
    cover_fixed(&COMMON, 1, covered);
    cover_fixed(&COMMON, 10, covered);
    cover_fixed(&COMMON, 150, covered);
    cover_fixed(&COMMON, 2000, covered);
    cr_assert_lt(covered[QUOTED], 0.975 * REPEATS, "the quoted interval is needlessly wide");
    cr_assert_lt(covered[ANY_HIT], 0.975 * REPEATS);
}

Test(coverage, rare_hits)
{
    int covered[KINDS];
    cover_fixed(&RARE, 2000, covered);
    cr_assert_lt(covered[NORMAL], 0.9 * REPEATS, "this law should defeat the normal interval");
    cover_fixed(&RARE, 50000, covered);
    cover_fixed(&RARE, 200000, covered);
}

/* Runs to the precision. Returns whether the interval held the mean at every look. */
static bool run_sequence(const struct known_law *law, struct sequence *sequence,
                         struct random *stream, uint64_t *counts)
{
    const double mean = law_moment(law, 0, 1);
    bool held = true;
    for (uint64_t done = 0;; done = sequence_next_look(done)) {
        uint64_t added[LAW_BINS] = {0};
        draw(law, sequence_next_look(done) - done, stream, added);
        for (int h = 0; h < LAW_BINS; h++)
            counts[h] += added[h];
        const struct histogram round = histogram_of(added, LAW_BINS);
        const struct histogram total = histogram_of(counts, LAW_BINS);
        sequence_look(sequence, &round, &total);
        const struct interval interval = sequence_interval(sequence, &total);
        held &= interval.low <= mean && mean <= interval.high;
        if (sequence_is_precise(sequence, &total) || (double)total.trials >= sequence->most_trials)
            return held;
    }
}

static void cover_sequence(const struct known_law *law, double precision)
{
    struct random stream = random_stream(2, RANDOM_STUDY, 0);
    const double mean = law_moment(law, 0, 1);
    int covered[KINDS] = {0}, always = 0, within = 0;
    double trials = 0;
    for (int r = 0; r < REPEATS; r++) {
        uint64_t counts[LAW_BINS] = {0};
        struct sequence sequence =
            sequence_start((struct interval){0, LAW_BINS - 1}, precision, 0.05, INT64_MAX);
        always += run_sequence(law, &sequence, &stream, counts);
        const struct histogram total = histogram_of(counts, LAW_BINS);
        count_coverage(law, &total, &sequence, covered);
        within += fabs(total.mean - mean) <= precision;
        trials += (double)total.trials / REPEATS;
    }
    const double normal_trials = 1.96 * 1.96 * law_moment(law, mean, 2) / (precision * precision);
    cr_log_info("%s hits, precision %g: held at every look %.3f, %.2f times the normal trials",
                law->name, precision, (double)always / REPEATS, trials / normal_trials);
    check_coverage(law, trials, covered);
    cr_assert(always >= LEAST_COVERAGE * REPEATS && within >= always);
    cr_assert_lt(trials, 3 * normal_trials);
}

Test(coverage, precision_with_common_hits)
{
    cover_sequence(&COMMON, 0.035);
}

Test(coverage, precision_with_rare_hits)
{
    cover_sequence(&RARE, 0.0003);
}

Test(coverage, a_cap_far_short_of_the_precision_still_gives_a_useful_interval)
{
    struct random stream = random_stream(3, RANDOM_STUDY, 0);
    uint64_t counts[LAW_BINS] = {0};
    struct sequence sequence =
        sequence_start((struct interval){0, LAW_BINS - 1}, 1e-9, 0.05, 100000);
    cr_assert(run_sequence(&COMMON, &sequence, &stream, counts));
    const struct histogram total = histogram_of(counts, LAW_BINS);
    const struct interval interval = sequence_interval(&sequence, &total);
    cr_assert_not(sequence_is_precise(&sequence, &total));
    cr_assert_lt(interval.high - interval.low, 6 * sqrt(histogram_variance(&total) / 100000));
}
