/* The last stage: compile each plan for each world, simulate, and assess. */
#include "base/memory.h"
#include "pipeline/run.h"
#include "stats/possible.h"

typedef fw_status run_task(const struct pipeline *pipeline, struct run *run, int threads,
                           struct error *error);

static struct simulator_input input_of(const struct pipeline *pipeline, const struct run *run)
{
    const struct outcome *outcome = run->outcome;
    return (struct simulator_input){.scenario = outcome->scenario,
                                    .world = outcome_world(outcome, run->evaluation),
                                    .plan = &outcome->plan,
                                    .crossings = &outcome->crossings,
                                    .tally = pipeline->settings->exposures};
}

fw_status run_begin(const struct pipeline *pipeline, struct run *run, struct counter_span span,
                    struct error *error)
{
    const struct outcome *outcome = run->outcome;
    struct evaluation *evaluation = run->evaluation;
    const struct simulator_input input = input_of(pipeline, run);
    run->span = span;
    evaluation->bins = span.bins;
    evaluation->hits = NEW_ARRAY(uint64_t, evaluation->bins);
    if (input.tally)
        evaluation->crossing_hits = NEW_ARRAY(uint64_t, outcome->crossings.count);
    if (!evaluation->hits || (input.tally && !evaluation->crossing_hits))
        return fail_memory(error);
    if (outcome->precision > 0) {
        int most = 0;
        TRY(possible_hits(input.world, input.crossings, &most, error));
        run->possible.high = most;
        run->sequence = sequence_start((struct interval){0, most > 0 ? evaluation->bins - 1 : 0},
                                       outcome->precision / outcome->scenario->costs.penalty,
                                       1 - pipeline->settings->statistics.confidence, run->cap);
    }
    if (outcome->has_trace)
        TRY(simulator_trace(&input, outcome->seed, outcome->trace_trial, &evaluation->trace,
                            error));
    return FW_OK;
}

static fw_status compile(const struct pipeline *pipeline, struct run *run, int threads,
                         struct error *error)
{
    (void)threads;
    const struct simulator_input input = input_of(pipeline, run);
    TRY(simulator_init(&run->simulator, &input, error));
    return run_begin(pipeline, run, simulator_hits(&run->simulator, 0), error);
}

static fw_status assess(const struct pipeline *pipeline, struct run *run, int threads,
                        struct error *error)
{
    simulator_free(&run->simulator);
    run->simulator = (struct simulator){0};
    return run_assess(pipeline, run, threads, error);
}

/* A lone case keeps the threads and the monitor for itself; many cases get a thread each. The
 * error is that of the first run to fail, whatever the threads. */
static fw_status for_each_run(const struct batch *batch, run_task *task, struct error *error)
{
    const int threads = backend_threads(batch->pipeline->backend);
    if (batch->case_count == 1 || threads == 1) {
        for (size_t i = 0; i < batch->run_count; i++)
            TRY(task(batch->pipeline, &batch->runs[i], threads, error));
        return FW_OK;
    }
    struct pipeline silent = *batch->pipeline;
    silent.monitor = NULL;
    fw_status status = FW_OK;
    size_t first_failure = SIZE_MAX;
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (size_t i = 0; i < batch->run_count; i++) {
        struct error own_error;
        const fw_status own_status = task(&silent, &batch->runs[i], 1, &own_error);
        if (own_status == FW_OK)
            continue;
#pragma omp critical(forewatch_first_failure)
        if (i < first_failure) {
            first_failure = i;
            status = own_status;
            *error = own_error;
        }
    }
    return status;
}

static fw_status add_case(struct batch *batch, struct outcome *outcome, struct error *error)
{
    const struct settings *settings = batch->pipeline->settings;
    const struct scenario *scenario = outcome->scenario;
    const bool uncapped = settings->precision > 0 && !settings->trials_given;
    if (!uncapped && outcome->trials == 0)
        return fail(error, FW_INVALID, "an evaluation needs at least one trial");
    outcome_free_evaluations(outcome);
    outcome->evaluations = NEW_ARRAY(struct evaluation, scenario->regime_count + 1);
    if (!outcome->evaluations)
        return fail_memory(error);
    outcome->evaluation_count = scenario->regime_count + 1;
    outcome->precision = settings->precision;
    outcome->has_trace = settings->trace_given;
    outcome->trace_trial = settings->trace;
    for (int i = 0; i < outcome->evaluation_count; i++) {
        outcome->evaluations[i].regime = i == 0 ? NULL : scenario->regimes[i - 1].name;
        batch->runs[batch->run_count++] =
            (struct run){.outcome = outcome,
                         .evaluation = &outcome->evaluations[i],
                         .cap = uncapped ? INT64_MAX : outcome->trials};
    }
    return FW_OK;
}

fw_status batch_begin(struct batch *batch, struct outcome *const *outcomes, struct error *error)
{
    size_t runs = 0;
    for (size_t i = 0; i < batch->case_count; i++)
        runs += (size_t)outcomes[i]->scenario->regime_count + 1;
    batch->runs = NEW_ARRAY(struct run, runs);
    if (!batch->runs)
        return fail_memory(error);
    for (size_t i = 0; i < batch->case_count; i++)
        TRY(add_case(batch, outcomes[i], error));
    return FW_OK;
}

fw_status batch_assess(const struct batch *batch, struct error *error)
{
    return cluster_agree(batch->pipeline->cluster, for_each_run(batch, assess, error), error);
}

void batch_end(struct batch *batch, struct outcome *const *outcomes, fw_status status)
{
    for (size_t i = 0; i < batch->run_count; i++)
        simulator_free(&batch->runs[i].simulator);
    free(batch->runs);
    for (size_t i = 0; i < batch->case_count; i++) {
        if (status != FW_OK)
            outcome_free_evaluations(outcomes[i]);
        outcomes[i]->stage = status == FW_OK ? STAGE_EVALUATION : STAGE_PLAN;
    }
}

static struct outlook add_round(void *user, struct run *runs, uint64_t trials)
{
    (void)user;
    (void)trials;
    struct outlook outlook = {.precise = true};
    for (struct run *run = runs; run < runs + runs->outcome->evaluation_count; run++)
        run_add_round(run, run->pending, &outlook);
    return outlook;
}

/* The exact figures can narrow an interval that the trials alone left too wide. */
static bool is_precise(const struct outcome *outcome)
{
    for (int i = 0; i < outcome->evaluation_count; i++) {
        const struct statistics *statistics = &outcome->evaluations[i].statistics;
        if (statistics->mean - statistics->interval.low > outcome->precision ||
            statistics->interval.high - statistics->mean > outcome->precision)
            return false;
    }
    return true;
}

fw_status pipeline_evaluate(const struct pipeline *pipeline, struct outcome *const *outcomes,
                            size_t count, struct error *error)
{
    struct batch batch = {.pipeline = pipeline, .case_count = count};
    fw_status status = batch_begin(&batch, outcomes, error);
    if (status == FW_OK)
        status = for_each_run(&batch, compile, error);
    status = cluster_agree(pipeline->cluster, status, error);
    if (status == FW_OK)
        status = batch_simulate(&batch, add_round, NULL, error);
    if (status == FW_OK)
        status = batch_assess(&batch, error);
    for (size_t i = 0; status == FW_OK && i < count; i++)
        if (outcomes[i]->precision > 0)
            outcomes[i]->precision_reached |= is_precise(outcomes[i]);
    batch_end(&batch, outcomes, status);
    return status;
}
