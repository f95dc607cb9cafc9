/* The stage after the fixed plan's evaluation: the same trials for a team that reacts.
 *
 * Trials run in rounds, as the fixed plan's do: one, or one per look under a precision. A round is
 * cut into passes over the worlds, and a pass into a share for each rank. Passes depend on the
 * clock, but counts are integers, so no cut changes their sum. */
#include <limits.h>
#include <math.h>

#include "base/clock.h"
#include "base/memory.h"
#include "pipeline/run.h"
#include "stats/calibration.h"
#include "stats/possible.h"

enum { FIRST_TABLE_PASS = 1 << 16, PASS_GROWTH = 4 };

/* Passes grow until they take this long, so that threads and ranks seldom wait for each other. */
static const double PASS_SECONDS = 3;

/* Ticks may change a cost by this share of the greatest of its kind. */
static const double TICK_TOLERANCE = 1e-7;

enum { COSTS, GAINS, SERIES };

struct world_trials {
    struct tick_counts round[SERIES], total[SERIES];
    struct interval range[SERIES];
    struct sequence sequence[SERIES];
};

struct reacting {
    const struct pipeline *pipeline;
    struct outcome *outcome;
    const struct policy_method *method;
    void *solver;
    struct policy_facts facts;
    double per_cost; /* ticks */
    uint64_t cap;    /* the most trials */
    struct world_trials *worlds;
};

static const struct policy_method *method_of(const struct scenario *scenario)
{
    return scenario->policy.kind == POLICY_OPTIMAL ? &OPTIMAL_POLICY : &REPLAN_POLICY;
}

fw_status pipeline_check_policy(const struct scenario *scenario, const struct settings *settings,
                                struct error *error)
{
    if (scenario->policy.kind == POLICY_FIXED)
        return FW_OK;
    if (ticks_rounding(scenario) > TICK_TOLERANCE)
        return fail(error, FW_INVALID,
                    "costs: the penalty and the costs of the actions are too far apart to add up "
                    "a reacting team's trials to 7 digits; bring them closer together");
    const struct policy_method *method = method_of(scenario);
    return method->check ? method->check(scenario, &settings->planner, error) : FW_OK;
}

/* The part of the whole progress that one job makes. */
struct share {
    const struct monitor *monitor;
    double from, width;
    bool may_stop, asked_to_stop;
};

static int report_share(void *user, const char *stage, double fraction)
{
    (void)stage;
    struct share *share = user;
    share->asked_to_stop |=
        !monitor_progress(share->monitor, "react", fmin(1, share->from + share->width * fraction));
    return share->asked_to_stop && share->may_stop;
}

/* This rank's share of trials first..first + length - 1, in every world. The first pass is finished
 * before a request to stop is granted, so that every world has a trial to report. */
static fw_status run_pass(const struct reacting *reacting, uint64_t first, uint64_t length,
                          double expected, struct error *error)
{
    const struct pipeline *pipeline = reacting->pipeline;
    struct outcome *outcome = reacting->outcome;
    const uint64_t rank = (uint64_t)cluster_rank(pipeline->cluster),
                   ranks = (uint64_t)cluster_size(pipeline->cluster), extra = length % ranks;
    struct share share = {pipeline->monitor, (double)first / expected,
                          (double)length / expected / outcome->evaluation_count,
                          .may_stop = first > 0};
    struct monitor monitor = pipeline->monitor ? *pipeline->monitor : (struct monitor){0};
    monitor.progress = report_share;
    monitor.progress_user = &share;
    for (int w = 0; w < outcome->evaluation_count; w++) {
        struct policy_job job = {.world = scenario_world(outcome->scenario, w),
                                 .seed = outcome->seed,
                                 .first =
                                     first + length / ranks * rank + (rank < extra ? rank : extra),
                                 .trials = length / ranks + (rank < extra),
                                 .costs = &reacting->worlds[w].round[COSTS],
                                 .gains = &reacting->worlds[w].round[GAINS]};
        if (report_share(&share, "", 0))
            return fail_cancelled(error);
        const double start = backend_clock(pipeline->backend);
        const fw_status status =
            job.trials ? reacting->method->simulate(reacting->solver, &job, &monitor, error)
                       : FW_OK;
        outcome->evaluations[w].reaction.seconds += backend_clock(pipeline->backend) - start;
        TRY(status);
        share.from += share.width;
    }
    return share.asked_to_stop && first + length < reacting->cap ? fail_cancelled(error) : FW_OK;
}

/* Replaces the counts by their sum over the ranks. Each rank fills its own part of one list. */
static fw_status sum_over_ranks(const struct cluster *cluster, struct tick_counts *counts,
                                struct error *error)
{
    const int rank = cluster_rank(cluster), ranks = cluster_size(cluster);
    uint64_t *sizes = NEW_ARRAY(uint64_t, ranks), *list = NULL, before = 0, all = 0;
    fw_status status = cluster_agree(cluster, sizes ? FW_OK : fail_memory(error), error);
    if (status == FW_OK && sizes) {
        sizes[rank] = counts->size;
        cluster_sum(cluster, sizes, (size_t)ranks);
        for (int r = 0; r < ranks; all += sizes[r++])
            before = r == rank ? all : before;
        list = NEW_ARRAY(uint64_t, 2 * all);
        status = cluster_agree(cluster, list ? FW_OK : fail_memory(error), error);
    }
    if (status == FW_OK && list) {
        for (size_t i = 0, at = 2 * before; i < counts->capacity; i++)
            if (counts->slots[i].trials) {
                list[at++] = (uint64_t)counts->slots[i].ticks;
                list[at++] = counts->slots[i].trials;
            }
        cluster_sum(cluster, list, 2 * all);
        tick_counts_free(counts);
        bool added = true;
        for (size_t i = 0; added && i < all; i++)
            added = tick_counts_add(counts, (int64_t)list[2 * i], list[2 * i + 1]);
        status = cluster_agree(cluster, added ? FW_OK : fail_memory(error), error);
    }
    free(sizes);
    free(list);
    return status;
}

static fw_status list_costs(const struct tick_counts *counts, double per_cost,
                            struct cost_list *list, struct error *error)
{
    cost_list_free(list);
    struct tick_count *sorted = counts->size <= INT_MAX ? tick_counts_sorted(counts) : NULL;
    *list = (struct cost_list){(int)counts->size, NEW_ARRAY(double, counts->size),
                               NEW_ARRAY(uint64_t, counts->size)};
    const bool allocated = sorted && list->values && list->counts;
    for (int i = 0; allocated && i < list->size; i++) {
        list->values[i] = (double)sorted[i].ticks / per_cost;
        list->counts[i] = sorted[i].trials;
    }
    free(sorted);
    return allocated ? FW_OK : fail_memory(error);
}

static struct histogram histogram_of_list(const struct cost_list *list, struct interval range)
{
    return histogram_of_values(list->values, list->counts, list->size, range);
}

/* Adds the round to a world's totals and, under a precision, to the outlook. */
static fw_status end_round(const struct reacting *reacting, int world, struct outlook *outlook,
                           struct error *error)
{
    struct world_trials *trials = &reacting->worlds[world];
    struct reaction *reaction = &reacting->outcome->evaluations[world].reaction;
    const struct cluster *cluster = reacting->pipeline->cluster;
    for (int s = 0; s < SERIES; s++) {
        struct cost_list *list = s == COSTS ? &reaction->costs : &reaction->gains, round = {0};
        if (cluster)
            TRY(sum_over_ranks(cluster, &trials->round[s], error));
        fw_status status =
            tick_counts_merge(&trials->total[s], &trials->round[s]) ? FW_OK : fail_memory(error);
        if (status == FW_OK)
            status = list_costs(&trials->total[s], reacting->per_cost, list, error);
        if (status == FW_OK && reacting->outcome->precision > 0)
            status = list_costs(&trials->round[s], reacting->per_cost, &round, error);
        if (status == FW_OK && round.size > 0)
            outlook_look(outlook, &trials->sequence[s], histogram_of_list(&round, trials->range[s]),
                         histogram_of_list(list, trials->range[s]));
        cost_list_free(&round);
        tick_counts_free(&trials->round[s]);
        TRY(cluster_agree(cluster, status, error));
    }
    return FW_OK;
}

static fw_status run_rounds(const struct reacting *reacting, bool keep_finished,
                            struct error *error)
{
    const struct pipeline *pipeline = reacting->pipeline;
    const struct cluster *cluster = pipeline->cluster;
    struct outcome *outcome = reacting->outcome;
    const uint64_t cap = reacting->cap;
    uint64_t pass = outcome->scenario->policy.kind == POLICY_OPTIMAL
                        ? FIRST_TABLE_PASS
                        : (uint64_t)backend_threads(pipeline->backend);
    cluster_sum(cluster, &pass, 1);
    double needed = 0;
    for (uint64_t done = 0; done < cap && !outcome->policy.precision_reached;) {
        const uint64_t look = outcome->precision > 0 ? sequence_next_look(done) : cap,
                       end = look < cap ? look : cap;
        const double expected = fmin((double)cap, fmax(needed, (double)end));
        fw_status status = FW_OK;
        while (status == FW_OK && done < end) {
            const uint64_t length = pass < end - done ? pass : end - done;
            const double start = clock_seconds();
            status = run_pass(reacting, done, length, expected, error);
            /* A failure on one rank must not pass for another's request to stop. */
            TRY(cluster_agree(cluster, status == FW_CANCELLED && keep_finished ? FW_OK : status,
                              error));
            status = cluster_all(cluster, status == FW_OK) ? FW_OK : FW_CANCELLED;
            if (cluster_all(cluster, clock_seconds() - start < PASS_SECONDS) && length == pass)
                pass *= PASS_GROWTH;
            done += length;
        }
        struct outlook outlook = {.precise = outcome->precision > 0 && status == FW_OK};
        for (int w = 0; w < outcome->evaluation_count; w++)
            TRY(end_round(reacting, w, &outlook, error));
        needed = outlook.trials_needed;
        outcome->policy.precision_reached = outlook.precise;
        outcome->policy.interrupted = status != FW_OK;
        if (status != FW_OK)
            break;
    }
    return FW_OK;
}

/* What is possible, before any trial of the reacting team. */
static fw_status begin_world(const struct reacting *reacting, int world, struct error *error)
{
    const struct outcome *outcome = reacting->outcome;
    struct world_trials *trials = &reacting->worlds[world];
    const struct scenario *scenario = outcome->scenario;
    const struct world *own = scenario_world(scenario, world);
    int hits = 0;
    TRY(possible_hits(own, &outcome->crossings, &hits, error));
    const struct interval fixed = {outcome_cost(outcome, 0), outcome_cost(outcome, hits)};
    const struct policy_facts *facts = &reacting->facts;
    /* Only news starts a replan, and there is none where nobody is present or expected. */
    const bool follows =
        facts->never_reacts || (scenario->policy.kind == POLICY_REPLAN &&
                                own->adversary_count + scenario->world.adversary_count == 0);
    trials->range[COSTS] = follows ? fixed : (struct interval){facts->least, facts->most};
    trials->range[GAINS] =
        follows ? (struct interval){0, 0}
                : (struct interval){fixed.low - facts->most, fixed.high - facts->least};
    for (int s = 0; outcome->precision > 0 && s < SERIES; s++)
        trials->sequence[s] =
            sequence_start(trials->range[s], outcome->precision,
                           1 - reacting->pipeline->settings->statistics.confidence, reacting->cap);
    return FW_OK;
}

/* Ticks can leave a mean a hair outside the range to which its interval is cut. */
static void widen_to(struct interval *interval, double mean)
{
    *interval = (struct interval){fmin(interval->low, mean), fmax(interval->high, mean)};
}

/* The reacting team's trials also price the fixed plan, by other code than its own evaluation, and
 * under `optimal` their mean is known. */
static fw_status assess_world(const struct reacting *reacting, int world, struct error *error)
{
    const struct statistics_options *options = &reacting->pipeline->settings->statistics;
    const struct world_trials *trials = &reacting->worlds[world];
    struct outcome *outcome = reacting->outcome;
    const struct statistics *fixed = &outcome->evaluations[world].statistics;
    struct reaction *reaction = &outcome->evaluations[world].reaction;
    const struct sequence *sequences = outcome->precision > 0 ? trials->sequence : NULL;
    const struct histogram costs = histogram_of_list(&reaction->costs, trials->range[COSTS]),
                           gains = histogram_of_list(&reaction->gains, trials->range[GAINS]);
    const struct pricing as_it_is = {0, 1};
    reaction->statistics = describe_histogram(&costs, sequences, NAN, as_it_is, options);
    reaction->gain = describe_difference(&gains, sequences ? sequences + GAINS : NULL, as_it_is,
                                         options->confidence, 1);
    widen_to(&reaction->statistics.interval, reaction->statistics.mean);
    widen_to(&reaction->gain.interval, reaction->gain.value);

    /* Each action's cost was rounded by half a tick at most, and so was each penalty. */
    const double rounding =
        2.0 * outcome->scenario->horizon * outcome->scenario->robot_count / reacting->per_cost;
    if (costs.trials == fixed->trials && !outcome->policy.interrupted &&
        fabs(costs.mean + gains.mean - fixed->mean) > rounding + 1e-9 * (costs.mean + fixed->mean))
        return fail(error, FW_FAILED,
                    "the policy's trials price the fixed plan at %.12g, and its own at %.12g; "
                    "suspect the device or its driver, and compare with another --backend",
                    costs.mean + gains.mean, fixed->mean);
    if (world > 0 || isnan(reacting->facts.expected))
        return FW_OK;
    const struct interval mean =
        histogram_bernstein(&costs, FALSE_ALARM_RATE * sequence_share_of_alpha(sequences));
    if (reacting->facts.expected < mean.low - rounding ||
        reacting->facts.expected > mean.high + rounding)
        monitor_note(reacting->pipeline->monitor,
                     "the policy's trials cost %.8g on average, which contradicts its exact mean "
                     "of %.8g (p < %g); compare with another --seed and --backend",
                     costs.mean, reacting->facts.expected, FALSE_ALARM_RATE);
    return FW_OK;
}

static fw_status replay(const struct reacting *reacting, int world, struct error *error)
{
    const struct outcome *outcome = reacting->outcome;
    const struct world *own = scenario_world(outcome->scenario, world);
    struct policy_trace *trace = &outcome->evaluations[world].reaction.trace;
    TRY(policy_trace_init(trace, outcome->scenario, own, error));
    return reacting->method->replay(reacting->solver, own, outcome->seed, outcome->trace_trial,
                                    trace, error);
}

static fw_status react(struct reacting *reacting, const struct policy_input *input,
                       bool keep_finished, struct error *error)
{
    const struct pipeline *pipeline = reacting->pipeline;
    struct outcome *outcome = reacting->outcome;
    const double start = backend_clock(pipeline->backend);
    fw_status status = reacting->worlds
                           ? reacting->method->solve(input, pipeline->monitor, &reacting->solver,
                                                     &reacting->facts, error)
                           : fail_memory(error);
    const fw_status agreed = cluster_agree(pipeline->cluster, status, error);
    if (agreed != FW_OK || !reacting->worlds)
        return agreed;
    outcome->policy.expected = reacting->facts.expected;
    outcome->policy.seconds = backend_clock(pipeline->backend) - start;
    if (outcome->policy.expected > outcome->j_exp * (1 + TICK_TOLERANCE))
        monitor_note(pipeline->monitor,
                     "the optimal policy costs more than this plan, because the plan takes a robot "
                     "away from its goal and the policy may not");
    for (int w = 0; status == FW_OK && w < outcome->evaluation_count; w++)
        status = begin_world(reacting, w, error);
    TRY(cluster_agree(pipeline->cluster, status, error));
    TRY(run_rounds(reacting, keep_finished, error));
    for (int w = 0; status == FW_OK && w < outcome->evaluation_count; w++) {
        status = assess_world(reacting, w, error);
        if (status == FW_OK && outcome->has_trace)
            status = replay(reacting, w, error);
    }
    return cluster_agree(pipeline->cluster, status, error);
}

/* A trial of `replan` costs thousands of the fixed plan's, whose default could take days. */
static uint64_t default_replan_trials(const struct scenario *scenario, uint64_t most)
{
    static const double MAX_WORK = 1e8;
    const double work = (double)scenario->graph->edge_count * scenario->horizon *
                        scenario->robot_count * fmax(1, scenario->world.adversary_count);
    uint64_t trials = 100;
    while (trials < 10000 && 10 * (double)trials * work <= MAX_WORK)
        trials *= 10;
    return trials < most ? trials : most;
}

fw_status pipeline_react(const struct pipeline *pipeline, struct outcome *outcome,
                         bool keep_finished, struct error *error)
{
    const struct scenario *scenario = outcome->scenario;
    const struct settings *settings = pipeline->settings;
    if (scenario->policy.kind == POLICY_FIXED)
        return FW_OK;
    struct reacting reacting = {.pipeline = pipeline,
                                .outcome = outcome,
                                .method = method_of(scenario),
                                .per_cost = ticks_per_cost(scenario),
                                .cap = outcome->trials,
                                .worlds =
                                    NEW_ARRAY(struct world_trials, outcome->evaluation_count)};
    if (outcome->precision > 0)
        reacting.cap = settings->trials_given ? settings->trials : INT64_MAX;
    else if (scenario->policy.kind == POLICY_REPLAN && !settings->trials_given)
        reacting.cap = default_replan_trials(scenario, outcome->trials);
    const struct policy_input input = {scenario,          &outcome->forecast,  &outcome->allocation,
                                       &outcome->plan,    &outcome->crossings, &settings->planner,
                                       pipeline->backend, reacting.per_cost};
    const fw_status status = react(&reacting, &input, keep_finished, error);
    outcome->policy.evaluated = status == FW_OK;
    reacting.method->destroy(reacting.solver);
    for (int w = 0; reacting.worlds && w < outcome->evaluation_count; w++)
        for (int s = 0; s < SERIES; s++) {
            tick_counts_free(&reacting.worlds[w].round[s]);
            tick_counts_free(&reacting.worlds[w].total[s]);
        }
    free(reacting.worlds);
    return status;
}
