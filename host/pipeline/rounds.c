/* Trials run in rounds: one for a fixed number of trials, and one per look under a precision.
 * Rounds depend on the counts alone. Peers cut each round into shares and each share into slices,
 * which depend on the clock; but counts are integers, so no cut changes their sum. */
#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "base/memory.h"
#include "pipeline/peers.h"
#include "pipeline/run.h"

/* Peers learn of each other's failures between slices, which grow until they take this long. */
static const double SLICE_SECONDS = 0.5;
enum { FIRST_SLICE = 4096 };

/* Hours of work at the very least: worth a warning. */
static const double MANY_TRIALS = 1e13;

struct rounds {
    const struct batch *batch;
    const struct pipeline *pipeline;
    int rank, peer_count;
    uint64_t done, end; /* the round under way: trials done..end - 1, each run up to its cap */
    uint64_t slice;
    double expected; /* trials in all, for the progress */
    bool warned;
    size_t pending_count;
    uint64_t *pending;
    size_t job_count;
    struct trial_job *jobs;
    struct run **owners; /* per job */
};

/* The part of the whole progress that one call to the back end makes. */
struct span {
    const struct monitor *monitor;
    double from, width;
};

static uint64_t least(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static size_t counter_count(const struct run *run)
{
    return (size_t)run->simulator.bins + (size_t)run->simulator.tallies;
}

static int report_span(void *user, const char *stage, double fraction)
{
    const struct span *span = user;
    return !monitor_progress(span->monitor, stage, fmin(1, span->from + span->width * fraction));
}

static void forward_note(void *user, const char *message)
{
    const struct span *span = user;
    monitor_note(span->monitor, "%s", message);
}

static void charge_seconds(const struct rounds *rounds, size_t first, size_t count, double since)
{
    const double seconds = clock_seconds() - since;
    for (size_t i = first; i < first + count; i++)
        rounds->owners[i]->evaluation->seconds += seconds / (double)count;
}

/* Many cases go to the back end in one call. The worlds of a lone case go one by one, so that each
 * has its own time. */
static fw_status run_jobs(const struct rounds *rounds, struct span span, struct error *error)
{
    const struct monitor monitor = {report_span, &span, forward_note, &span};
    const size_t count = rounds->batch->case_count == 1 ? 1 : rounds->job_count;
    for (size_t first = 0; first < rounds->job_count; first += count) {
        if (first == 0)
            span.width *= (double)count / (double)rounds->job_count;
        const double start = clock_seconds();
        TRY(backend_simulate(rounds->pipeline->backend, rounds->jobs + first, count, &monitor,
                             error));
        charge_seconds(rounds, first, count, start);
        span.from += span.width;
    }
    return FW_OK;
}

/* This peer's share of each run's round, from `offset` on, up to one slice. */
static void list_jobs(struct rounds *rounds, uint64_t offset)
{
    const uint64_t rank = (uint64_t)rounds->rank, peers = (uint64_t)rounds->peer_count;
    rounds->job_count = 0;
    for (size_t i = 0; i < rounds->batch->run_count; i++) {
        struct run *run = &rounds->batch->runs[i];
        if (run->finished)
            continue;
        const uint64_t trials = least(rounds->end, run->cap) - rounds->done;
        const uint64_t before = trials / peers * rank + least(rank, trials % peers);
        const uint64_t share = trials / peers + (rank < trials % peers);
        if (offset >= share)
            continue;
        rounds->owners[rounds->job_count] = run;
        rounds->jobs[rounds->job_count++] =
            (struct trial_job){.program = run->simulator.program,
                               .seed = run->outcome->seed,
                               .first = rounds->done + before + offset,
                               .trials = least(share - offset, rounds->slice),
                               .counts = run->pending};
    }
}

static fw_status run_round(struct rounds *rounds, struct error *error)
{
    const struct pipeline *pipeline = rounds->pipeline;
    const double peers = rounds->peer_count;
    const uint64_t longest = (rounds->end - rounds->done - 1) / (uint64_t)rounds->peer_count + 1;
    memset(rounds->pending, 0, rounds->pending_count * sizeof *rounds->pending);
    for (uint64_t offset = 0; offset < longest;) {
        const uint64_t trials = least(rounds->slice, longest - offset);
        const struct span span = {
            pipeline->monitor, ((double)rounds->done + peers * (double)offset) / rounds->expected,
            peers * (double)trials / rounds->expected};
        list_jobs(rounds, offset);
        const double start = clock_seconds();
        const fw_status status = run_jobs(rounds, span, error);
        const double stop = clock_seconds();
        TRY(pipeline_agree(pipeline, status, error));
        if (pipeline->peers) {
            /* The slowest peer sets the pace. */
            charge_seconds(rounds, 0, rounds->job_count, stop);
            if (peers_all(pipeline->peers, stop - start < SLICE_SECONDS) && trials == rounds->slice)
                rounds->slice *= 2;
        }
        offset += trials;
    }
    if (pipeline->peers)
        pipeline->peers->sum(pipeline->peers->user, rounds->pending, rounds->pending_count);
    return FW_OK;
}

static void add_round(const struct run *run)
{
    const struct evaluation *evaluation = run->evaluation;
    for (int h = 0; h < evaluation->bins; h++)
        evaluation->hits[h] += run->pending[h];
    for (int c = 0; c < run->simulator.tallies; c++)
        evaluation->crossing_hits[c] += run->pending[evaluation->bins + c];
}

/* Returns whether the mean is precise, and raises `needed` to the trials that would make it so. */
static bool look(struct run *run, double *needed)
{
    const struct histogram round = histogram_of(run->pending, run->evaluation->bins);
    const struct histogram total = histogram_of(run->evaluation->hits, run->evaluation->bins);
    sequence_look(&run->sequence, &round, &total);
    *needed = fmax(*needed, fmin(sequence_trials_needed(&run->sequence, &total), (double)run->cap));
    return sequence_is_precise(&run->sequence, &total);
}

/* The worlds of a case stop together, so that they share every trial number. */
static void end_round_of_case(struct run *runs, uint64_t end, double *needed)
{
    struct outcome *outcome = runs->outcome;
    bool precise = outcome->precision > 0;
    for (int i = 0; i < outcome->evaluation_count; i++) {
        add_round(&runs[i]);
        if (outcome->precision > 0)
            precise &= look(&runs[i], needed);
    }
    outcome->trials = least(end, runs->cap);
    outcome->precision_reached = precise;
    for (int i = 0; i < outcome->evaluation_count; i++)
        runs[i].finished = precise || end >= runs->cap;
}

static void end_round(struct rounds *rounds)
{
    const struct batch *batch = rounds->batch;
    double needed = 0;
    for (size_t i = 0; i < batch->run_count; i += (size_t)batch->runs[i].outcome->evaluation_count)
        if (!batch->runs[i].finished)
            end_round_of_case(&batch->runs[i], rounds->end, &needed);
    rounds->done = rounds->end;
    rounds->expected = needed;
    if (needed > MANY_TRIALS && !rounds->warned) {
        monitor_note(rounds->pipeline->monitor,
                     "a precision of %g takes about %.0e trials or more; --trials sets a cap",
                     rounds->pipeline->settings->precision, needed);
        rounds->warned = true;
    }
}

/* Returns false when every run has finished. */
static bool begin_round(struct rounds *rounds)
{
    uint64_t cap = 0;
    for (size_t i = 0; i < rounds->batch->run_count; i++) {
        const struct run *run = &rounds->batch->runs[i];
        if (!run->finished && run->cap > cap)
            cap = run->cap;
    }
    const bool sequential = rounds->pipeline->settings->precision > 0;
    rounds->end = sequential ? least(sequence_next_look(rounds->done), cap) : cap;
    rounds->expected =
        rounds->done == 0 ? (double)cap : fmax(rounds->expected, (double)rounds->end);
    return cap > 0;
}

static fw_status allocate(struct rounds *rounds, struct error *error)
{
    const struct batch *batch = rounds->batch;
    for (size_t i = 0; i < batch->run_count; i++)
        rounds->pending_count += counter_count(&batch->runs[i]);
    rounds->pending = NEW_ARRAY(uint64_t, rounds->pending_count);
    rounds->jobs = NEW_ARRAY(struct trial_job, batch->run_count);
    rounds->owners = NEW_ARRAY(struct run *, batch->run_count);
    if (!rounds->pending || !rounds->jobs || !rounds->owners)
        return fail_memory(error);
    uint64_t *pending = rounds->pending;
    for (size_t i = 0; i < batch->run_count; pending += counter_count(&batch->runs[i++]))
        batch->runs[i].pending = pending;
    return FW_OK;
}

fw_status batch_simulate(const struct batch *batch, struct error *error)
{
    const struct peers *peers = batch->pipeline->peers;
    struct rounds rounds = {.batch = batch,
                            .pipeline = batch->pipeline,
                            .rank = peers ? peers->rank : 0,
                            .peer_count = peers ? peers->count : 1,
                            .slice = peers ? FIRST_SLICE : UINT64_MAX};
    const fw_status allocated = allocate(&rounds, error);
    fw_status status = pipeline_agree(batch->pipeline, allocated, error);
    if (status == FW_OK && peers && !peers_match(peers, rounds.pending_count))
        status = fail(error, FW_INVALID, "the processes of this run hold different plans");
    while (allocated == FW_OK && status == FW_OK && begin_round(&rounds)) {
        status = run_round(&rounds, error);
        if (status == FW_OK)
            end_round(&rounds);
    }
    free(rounds.pending);
    free(rounds.jobs);
    free(rounds.owners);
    return status;
}
