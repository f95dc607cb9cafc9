/* The runs of the first candidate hold the simulators, and go through the rounds for all. */
#include "pipeline/compare.h"

#include <math.h>

#include "base/memory.h"
#include "pipeline/run.h"
#include "stats/possible.h"

/* The hits of candidate a less those of b, in one world. */
struct pair {
    int world, a, b;
    struct counter_span span;
    struct interval possible;
    struct sequence sequence; /* under a precision */
    uint64_t *counts;
};

struct contest {
    struct batch batch;
    int count, worlds;
    size_t pair_count;
    struct pair *pairs;
    int most;       /* no difference in hits is larger */
    double *values; /* -most..most */
};

static struct run *run_of(const struct contest *contest, int candidate, int world)
{
    return &contest->batch.runs[(size_t)candidate * (size_t)contest->worlds + (size_t)world];
}

static struct histogram histogram_of_pair(const struct contest *contest, const struct pair *pair,
                                          const uint64_t *counts)
{
    return histogram_of_values(contest->values + contest->most + pair->span.least, counts,
                               pair->span.bins, pair->possible);
}

static fw_status begin_pair(struct contest *contest, const struct paired_input *input,
                            struct pair *pair, struct error *error)
{
    const struct settings *settings = contest->batch.pipeline->settings;
    const struct run *lead = run_of(contest, 0, pair->world);
    const struct paired_plan a = input->plans[pair->a], b = input->plans[pair->b];
    const int shared = shared_steps(input->world, a.plan, b.plan);
    int more = 0, fewer = 0;
    TRY(possible_excess(input->world, a.crossings, b.crossings, shared, &more, error));
    TRY(possible_excess(input->world, b.crossings, a.crossings, shared, &fewer, error));
    pair->possible = (struct interval){-fewer, more};
    if (settings->precision > 0)
        pair->sequence =
            sequence_start(pair->possible, settings->precision / input->scenario->costs.penalty,
                           1 - settings->statistics.confidence, lead->cap);
    pair->span = simulator_differences(&lead->simulator, pair->a, pair->b);
    if (pair->span.bins > contest->most)
        contest->most = pair->span.bins;
    pair->counts = NEW_ARRAY(uint64_t, pair->span.bins);
    return pair->counts ? FW_OK : fail_memory(error);
}

static fw_status begin_world(struct contest *contest, int world, struct error *error)
{
    const struct pipeline *pipeline = contest->batch.pipeline;
    struct run *lead = run_of(contest, 0, world);
    struct paired_plan plans[MAX_CANDIDATES];
    for (int c = 0; c < contest->count; c++) {
        const struct outcome *outcome = run_of(contest, c, world)->outcome;
        plans[c] = (struct paired_plan){&outcome->plan, &outcome->crossings};
    }
    const struct paired_input input = {.scenario = lead->outcome->scenario,
                                       .world = outcome_world(lead->outcome, lead->evaluation),
                                       .plan_count = contest->count,
                                       .plans = plans,
                                       .tally = pipeline->settings->exposures};
    TRY(simulator_init_paired(&lead->simulator, &input, error));
    for (int a = 0; a < contest->count; a++) {
        TRY(run_begin(pipeline, run_of(contest, a, world), simulator_hits(&lead->simulator, a),
                      error));
        for (int b = 0; b < a; b++) {
            struct pair *pair = &contest->pairs[difference_index(contest->count, world, a, b)];
            *pair = (struct pair){.world = world, .a = a, .b = b};
            TRY(begin_pair(contest, &input, pair, error));
        }
    }
    return FW_OK;
}

static fw_status begin(struct contest *contest, struct outcome *const *outcomes,
                       struct error *error)
{
    TRY(batch_begin(&contest->batch, outcomes, error));
    contest->pairs = NEW_ARRAY(struct pair, contest->pair_count);
    if (!contest->pairs)
        return fail_memory(error);
    for (int world = 0; world < contest->worlds; world++)
        TRY(begin_world(contest, world, error));
    contest->values = NEW_ARRAY(double, 2 * (size_t)contest->most + 1);
    for (int k = 0; contest->values && k <= 2 * contest->most; k++)
        contest->values[k] = k - contest->most;
    return contest->values ? FW_OK : fail_memory(error);
}

static struct outlook add_round(void *user, struct run *leads, uint64_t trials)
{
    const struct contest *contest = user;
    struct outlook outlook = {.precise = true};
    for (struct pair *pair = contest->pairs; pair < contest->pairs + contest->pair_count; pair++) {
        const uint64_t *added = leads[pair->world].pending + pair->span.first;
        for (int k = 0; k < pair->span.bins; k++)
            pair->counts[k] += added[k];
        if (leads->outcome->precision > 0)
            outlook_look(&outlook, &pair->sequence, histogram_of_pair(contest, pair, added),
                         histogram_of_pair(contest, pair, pair->counts));
    }
    /* A lone candidate has only its own mean to be precise about. Otherwise the differences end
     * the run, so each candidate bets on an interval that is narrowest about then. */
    const bool alone = contest->count == 1;
    struct outlook ignored = {0};
    for (int c = 0; c < contest->count; c++)
        for (int world = 0; world < contest->worlds; world++) {
            struct run *run = run_of(contest, c, world);
            if (!alone)
                run->sequence.most_trials =
                    fmin(fmax(outlook.trials_needed, (double)trials), (double)run->cap);
            run_add_round(run, leads[world].pending, alone ? &outlook : &ignored);
        }
    return outlook;
}

static fw_status simulate(struct contest *contest, struct error *error)
{
    const struct batch leads = {.pipeline = contest->batch.pipeline,
                                .case_count = 1,
                                .run_count = (size_t)contest->worlds,
                                .runs = contest->batch.runs};
    TRY(batch_simulate(&leads, add_round, contest, error));
    for (int c = 1; c < contest->count; c++)
        for (int world = 0; world < contest->worlds; world++) {
            const struct run *run = run_of(contest, c, world), *lead = run_of(contest, 0, world);
            run->evaluation->seconds = lead->evaluation->seconds;
            run->outcome->trials = lead->outcome->trials;
        }
    return FW_OK;
}

/* NaN if it is not known. J_exp is exact even where the variance would take too long. */
static double exact_mean(const struct run *run)
{
    return !run->evaluation->regime     ? run->outcome->j_exp
           : run->evaluation->has_exact ? run->evaluation->exact_mean
                                        : NAN;
}

static struct paired_difference describe_pair(const struct contest *contest, struct pair *pair)
{
    const struct run *a = run_of(contest, pair->a, pair->world),
                     *b = run_of(contest, pair->b, pair->world);
    /* Exact laws can rule out more than the crossings did. */
    pair->possible =
        (struct interval){fmax(pair->possible.low, a->possible.low - b->possible.high),
                          fmin(pair->possible.high, a->possible.high - b->possible.low)};
    const struct histogram histogram = histogram_of_pair(contest, pair, pair->counts);
    const struct settings *settings = contest->batch.pipeline->settings;
    struct paired_difference difference = describe_difference(
        &histogram, settings->precision > 0 ? &pair->sequence : NULL,
        difference_pricing(a->outcome->crossings.certain, b->outcome->crossings.certain,
                           a->outcome->scenario->costs.penalty),
        settings->statistics.confidence, pair_count(contest->count));
    const double exact = exact_mean(a) - exact_mean(b);
    if (isnan(difference.exact))
        difference.exact = fabs(exact) <= DECIMAL_TIE * exact_mean(a) ? 0 : exact;
    return difference;
}

static void describe(const struct contest *contest, struct paired_difference *differences)
{
    const struct outcome *first = contest->batch.runs->outcome;
    bool precise = contest->pair_count > 0;
    for (size_t p = 0; p < contest->pair_count; p++) {
        const struct paired_difference d = differences[p] =
            describe_pair(contest, &contest->pairs[p]);
        precise &= fmax(d.value - d.interval.low, d.interval.high - d.value) <= first->precision;
    }
    precise = first->precision > 0 && (precise || first->precision_reached);
    for (int c = 0; c < contest->count; c++)
        run_of(contest, c, 0)->outcome->precision_reached = precise;
}

fw_status pipeline_compare(const struct pipeline *pipeline, struct outcome *const *outcomes,
                           int count, struct paired_difference *differences, struct error *error)
{
    const int worlds = outcomes[0]->scenario->regime_count + 1;
    struct contest contest = {.batch = {.pipeline = pipeline, .case_count = (size_t)count},
                              .count = count,
                              .worlds = worlds,
                              .pair_count = (size_t)worlds * (size_t)pair_count(count)};
    fw_status status = cluster_agree(pipeline->cluster, begin(&contest, outcomes, error), error);
    if (status == FW_OK)
        status = simulate(&contest, error);
    if (status == FW_OK)
        status = batch_assess(&contest.batch, error);
    if (status == FW_OK)
        describe(&contest, differences);
    for (size_t p = 0; contest.pairs && p < contest.pair_count; p++)
        free(contest.pairs[p].counts);
    free(contest.pairs);
    free(contest.values);
    batch_end(&contest.batch, outcomes, status);
    return status;
}
