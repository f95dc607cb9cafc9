#include "study/sweep.h"

#include <pthread.h>
#include <stdatomic.h>

#include "parallel/cores.h"
#include "parallel/scheduler.h"
#include "pipeline/pipeline.h"

enum { MAX_BATCHED = 512, MAX_BATCHED_ON_CPU = 16 };

/* The trials that are worth a launch of their own. */
static const double BATCH_TRIALS = 2e7, BATCH_TRIALS_ON_CPU = 1e5;

/* Of a rank's memory. The rest is for scenarios, simulation and the allocator's overhead. */
static const double SHARE_OF_PLANS = 0.6, SHARE_OF_FORECASTS = 0.25;

struct case_task {
    struct task task;
    struct study_case own;
};

/* What the workers share. */
struct workplace {
    const struct study *study;
    struct record_format format;
    struct backend **backends; /* one for each thread, or NULL if they take turns at `device` */
    struct backend *device;
    pthread_mutex_t turn;
    int neighbours;           /* the ranks on this machine */
    double memory;            /* this rank's, at the start */
    struct settings planning; /* the study's, with a worker's part of the memory if that is less */
    atomic_bool noted_memory, noted_refusal;
};

static struct study_case *case_of(struct task *task)
{
    return &((struct case_task *)task)->own;
}

static void note_refusal(const struct worker *worker, const struct error *cause)
{
    struct workplace *place = worker->user;
    if (!atomic_exchange(&place->noted_refusal, true))
        monitor_note(&worker->monitor, "recorded as refused: %s", cause->message);
}

/* The check before the study has told of those that the first repeat refuses. */
static bool was_refused_at_first(const struct study *study, uint64_t index)
{
    struct study_case first;
    struct error ignored;
    case_build(study, (uint32_t)(index % study->design.combinations), NULL, &first, &ignored);
    const bool refused = first.refused;
    case_free(&first);
    return refused;
}

static fw_status build(const struct worker *worker, struct task *task, struct error *error)
{
    const struct workplace *place = worker->user;
    const fw_status status = case_build(place->study, task->number, NULL, case_of(task), error);
    if (case_of(task)->refused && !was_refused_at_first(place->study, task->number))
        note_refusal(worker, error);
    /* To the pool, a result that needs no note of its own. */
    TRY(case_of(task)->refused ? FW_INFEASIBLE : status);
    const struct outcome *outcome = &case_of(task)->outcome;
    const struct scenario *scenario = outcome->scenario;
    task->bytes = pipeline_forecast_bytes(scenario);
    task->work = (double)outcome->trials * (scenario->regime_count + 1);
    if (scenario->policy.kind != POLICY_FIXED) /* takes too long to wait for others */
        task->work += BATCH_TRIALS;
    /* What fits once the other cases have made room waits for that. */
    return task->bytes <= place->memory
               ? FW_OK
               : memory_check_share(task->bytes, place->neighbours, "the forecast", error);
}

/* A policy may find only while solving that a case is too large, which must not end the study. */
static fw_status react(const struct worker *worker, const struct pipeline *pipeline,
                       struct study_case *evaluated, struct error *error)
{
    const fw_status status = pipeline_react(pipeline, &evaluated->outcome, false, error);
    if (status != FW_OK && status != FW_CANCELLED)
        case_name(((const struct workplace *)worker->user)->study, evaluated->index, error);
    evaluated->refused = status == FW_INVALID;
    if (evaluated->refused)
        note_refusal(worker, error);
    return evaluated->refused ? FW_OK : status;
}

typedef fw_status batch_stage(const struct pipeline *pipeline, struct outcome *const *outcomes,
                              size_t count, struct error *error);

static fw_status run_batch(const struct worker *worker, batch_stage *stage,
                           const struct queue *batch, struct error *error)
{
    struct workplace *place = worker->user;
    const struct pipeline pipeline = {.backend = place->backends ? place->backends[worker->number]
                                                                 : place->device,
                                      .settings = &place->study->settings,
                                      .monitor = &worker->monitor,
                                      .skip_law = true};
    struct outcome *outcomes[MAX_BATCHED];
    size_t count = 0;
    for (struct task *task = batch->first; task; task = task->next)
        outcomes[count++] = &case_of(task)->outcome;
    if (backend_threads(pipeline.backend) > 1)
        cores_unpin(backend_threads(pipeline.backend));
    if (!place->backends)
        pthread_mutex_lock(&place->turn);
    fw_status status = stage(&pipeline, outcomes, count, error);
    for (struct task *task = batch->first; stage == pipeline_evaluate && status == FW_OK && task;
         task = task->next)
        status = react(worker, &pipeline, case_of(task), error);
    if (!place->backends)
        pthread_mutex_unlock(&place->turn);
    return status;
}

static fw_status forecast(const struct worker *worker, const struct queue *batch,
                          struct error *error)
{
    return run_batch(worker, pipeline_forecast, batch, error);
}

static fw_status plan(const struct worker *worker, struct task *task, struct error *error)
{
    struct workplace *place = worker->user;
    const struct study *study = place->study;
    const struct pipeline pipeline = {.settings = &place->planning, .monitor = &worker->monitor};
    struct outcome *outcome = &case_of(task)->outcome;
    const char *given = case_of(task)->plan_path;
    fw_status status =
        given ? pipeline_adopt_plan(outcome, study->settings.add_support, &worker->monitor, error)
              : pipeline_plan(&pipeline, outcome, error);
    if (status != FW_OK && given)
        error_prefix(error, "%s", given);
    if (status == FW_OK && outcome->plan.limit == LIMIT_INTERRUPT)
        status = fail_cancelled(error);
    if (status == FW_OK && outcome->plan.limit == LIMIT_MEMORY &&
        place->planning.planner.memory_limit < study->settings.planner.memory_limit &&
        !atomic_exchange(&place->noted_memory, true))
        monitor_note(&worker->monitor,
                     "a plan ended at its thread's part of the memory, which is less than "
                     "--memory-limit; with fewer threads or ranks each has more");
    if (status != FW_OK)
        case_name(study, task->number, error);
    return status;
}

static fw_status evaluate(const struct worker *worker, const struct queue *batch,
                          struct error *error)
{
    return run_batch(worker, pipeline_evaluate, batch, error);
}

static fw_status record(const struct worker *worker, struct task *task, fw_status result,
                        struct bytes *records, struct error *error)
{
    const struct workplace *place = worker->user;
    return record_append(&place->format, place->study, case_of(task),
                         case_of(task)->refused ? FW_INVALID : result, records, error);
}

static void release(struct task *task)
{
    case_free(case_of(task));
}

static bool is_stored(void *destination, uint64_t number)
{
    return journal_has(&((struct destination *)destination)->journal, number);
}

static fw_status store(void *destination, char *records, size_t size, struct error *error)
{
    return journal_append(&((struct destination *)destination)->journal, records, size, error);
}

static bool file_lags(void *destination)
{
    return destination_lags(destination);
}

static fw_status write_ahead(void *destination, struct error *error)
{
    return destination_advance(destination, error);
}

fw_status sweep_run(const struct sweep *sweep, struct error *error)
{
    const struct study *study = sweep->study;
    const struct journal *journal = &sweep->destination->journal;
    uint32_t salt = journal->format.salt;
    cluster_broadcast(sweep->cluster, &salt, sizeof salt);
    struct workplace place = {study,
                              record_format(salt, &study->settings.statistics),
                              .device = sweep->backend,
                              .neighbours = cluster_machine_size(sweep->cluster),
                              .planning = study->settings,
                              .turn = PTHREAD_MUTEX_INITIALIZER};

    /* On the CPU each worker simulates on its own; with fewer cases than threads, on several. */
    const uint64_t ranks = (uint64_t)cluster_size(sweep->cluster);
    const uint64_t share = (study->design.case_count + ranks - 1) / ranks;
    const int threads = backend_threads(sweep->backend);
    const int workers = share < (uint64_t)threads ? (int)share : threads;
    const bool on_cpu = !backend_prefers_batches(sweep->backend);
    struct backend_options options = study->settings.backend;
    options.kind = BACKEND_OPENMP;
    options.threads = threads / workers;
    place.backends = on_cpu ? NEW_ARRAY(struct backend *, workers + 1) : NULL;
    fw_status status = on_cpu && !place.backends ? fail_memory(error) : FW_OK;
    for (int w = 0; place.backends && status == FW_OK && w <= workers; w++)
        status = backend_open(&options, &place.backends[w], error);

    place.memory = (double)memory_share(place.neighbours);
    const size_t for_a_plan = 1 + (size_t)(SHARE_OF_PLANS * place.memory / workers);
    if (workers * place.neighbours > 1 && for_a_plan < place.planning.planner.memory_limit)
        place.planning.planner.memory_limit = for_a_plan;

    const struct stages stages = {.user = &place,
                                  .task_size = sizeof(struct case_task),
                                  .max_batch = on_cpu ? MAX_BATCHED_ON_CPU : MAX_BATCHED,
                                  .batch_work = on_cpu ? BATCH_TRIALS_ON_CPU : BATCH_TRIALS,
                                  .max_bytes = SHARE_OF_FORECASTS * place.memory,
                                  .create = build,
                                  .first = forecast,
                                  .middle = plan,
                                  .last = evaluate,
                                  .record = record,
                                  .release = release};
    const struct schedule schedule = {.cluster = sweep->cluster,
                                      .monitor = sweep->monitor,
                                      .stage = "study",
                                      .workers = workers,
                                      .missing = journal->case_total - journal->case_count,
                                      .user = sweep->destination,
                                      .is_stored = is_stored,
                                      .store = store,
                                      .has_chore = file_lags,
                                      .do_chore = write_ahead};
    status = cluster_agree(sweep->cluster, status, error);
    if (status == FW_OK)
        status = scheduler_run(&schedule, &stages, error);
    for (int w = 0; place.backends && w <= workers; w++)
        backend_close(place.backends[w]);
    free(place.backends);
    pthread_mutex_destroy(&place.turn);
    return status;
}
