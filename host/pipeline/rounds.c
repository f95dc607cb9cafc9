/* Trials run in rounds: one for a fixed number of trials, and one per look under a precision.
 * Rounds depend on the counts alone. Ranks cut each round into shares and each share into slices,
 * which depend on the clock; but counts are integers, so no cut changes their sum. */
#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "base/memory.h"
#include "pipeline/run.h"

/* Ranks learn of each other's failures between slices, which grow until they take this long. */
static const double SLICE_SECONDS = 0.5;
enum { FIRST_SLICE = 4096 };

/* Hours of work at the very least: worth a warning. */
static const double MANY_TRIALS = 1e13;

/* The part of the whole progress that one call to the back end makes. */
struct span {
    const struct monitor *monitor;
    double from, width;
};

static uint64_t least(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static int report_span(void *user, const char *stage, double fraction)
{
    const struct span *span = user;
    return !monitor_progress(span->monitor, stage, fmin(1, span->from + span->width * fraction));
}

/* Shares the seconds among the runs that are under way. */
static void charge(struct run *runs, size_t count, double seconds)
{
    size_t active = 0;
    for (size_t i = 0; i < count; i++)
        active += !runs[i].finished;
    for (size_t i = 0; i < count; i++)
        if (!runs[i].finished)
            runs[i].evaluation->seconds += seconds / (double)active;
}

/* Of trials done..end - 1, each run's up to its cap, this rank has a share. Adds up to `length` of
 * that share, from `offset` on, to the pending counts. */
static fw_status run_slice(const struct batch *batch, uint64_t done, uint64_t end, uint64_t offset,
                           uint64_t length, struct span span, struct error *error)
{
    const struct pipeline *pipeline = batch->pipeline;
    const uint64_t rank = (uint64_t)cluster_rank(pipeline->cluster);
    const uint64_t ranks = (uint64_t)cluster_size(pipeline->cluster);
    struct trial_job *jobs = NEW_ARRAY(struct trial_job, batch->run_count);
    size_t count = 0;
    if (!jobs)
        return fail_memory(error);
    for (const struct run *run = batch->runs; run < batch->runs + batch->run_count; run++) {
        const uint64_t trials = run->finished ? 0 : least(end, run->cap) - done;
        const uint64_t before = trials / ranks * rank + least(rank, trials % ranks);
        const uint64_t share = trials / ranks + (rank < trials % ranks);
        if (offset < share)
            jobs[count++] = (struct trial_job){.program = run->simulator.program,
                                               .seed = run->outcome->seed,
                                               .first = done + before + offset,
                                               .trials = least(share - offset, length),
                                               .counts = run->pending};
    }

    /* Many cases go to the back end in one call. The worlds of a lone case, which all have a job
     * or none has, go one by one, so that each has its own time, unless a device would then be
     * waited for several times in each of many rounds. */
    struct monitor monitor = pipeline->monitor ? *pipeline->monitor : (struct monitor){0};
    monitor.progress = report_span;
    monitor.progress_user = &span;
    const bool together = batch->case_count > 1 || (pipeline->settings->precision > 0 &&
                                                    backend_prefers_batches(pipeline->backend));
    fw_status status = FW_OK;
    span.width /= together ? 1 : (double)batch->run_count;
    for (size_t first = 0; status == FW_OK && first < count; first += together ? count : 1) {
        const double start = backend_clock(pipeline->backend);
        status = backend_simulate(pipeline->backend, jobs + first, together ? count : 1, &monitor,
                                  error);
        charge(batch->runs + first, together ? batch->run_count : 1,
               backend_clock(pipeline->backend) - start);
        span.from += span.width;
    }
    free(jobs);
    return status;
}

void outlook_look(struct outlook *outlook, struct sequence *sequence, struct histogram round,
                  struct histogram total)
{
    sequence_look(sequence, &round, &total);
    outlook->trials_needed = fmax(outlook->trials_needed, sequence_trials_needed(sequence, &total));
    outlook->precise &= sequence_is_precise(sequence, &total);
}

void run_add_round(struct run *run, const uint64_t *counts, struct outlook *outlook)
{
    const struct evaluation *evaluation = run->evaluation;
    const uint64_t *own = counts + run->span.first;
    for (int h = 0; h < evaluation->bins; h++)
        evaluation->hits[h] += own[h];
    for (int c = 0; c < run->span.tallies; c++)
        evaluation->crossing_hits[c] += own[evaluation->bins + c];
    if (run->outcome->precision > 0)
        outlook_look(outlook, &run->sequence, histogram_of(own, evaluation->bins),
                     histogram_of(evaluation->hits, evaluation->bins));
}

/* The worlds of one case stop together, so that they share every trial number. Returns the trials
 * that its precision seems to need. */
static double end_round(struct run *runs, uint64_t end, struct outlook outlook)
{
    struct outcome *outcome = runs->outcome;
    const bool precise = outcome->precision > 0 && outlook.precise;
    outcome->trials = least(end, runs->cap);
    outcome->precision_reached = precise;
    for (int i = 0; i < outcome->evaluation_count; i++)
        runs[i].finished = precise || end >= runs->cap;
    return fmin(outlook.trials_needed, (double)runs->cap);
}

/* `pending` holds the pending counts of all runs. */
static fw_status run_rounds(const struct batch *batch, uint64_t *pending, size_t pending_count,
                            round_adder *add_round, void *user, struct error *error)
{
    const struct pipeline *pipeline = batch->pipeline;
    const struct cluster *cluster = pipeline->cluster;
    const double precision = pipeline->settings->precision, ranks = cluster_size(cluster);
    struct run *const runs = batch->runs, *const runs_end = runs + batch->run_count;
    uint64_t slice = cluster ? FIRST_SLICE : UINT64_MAX;
    double needed = 0;
    bool warned = false;
    for (uint64_t done = 0, end = 0;; done = end) {
        uint64_t cap = 0;
        for (const struct run *run = runs; run < runs_end; run++)
            if (!run->finished && run->cap > cap)
                cap = run->cap;
        if (cap == 0)
            return FW_OK;
        end = precision > 0 ? least(sequence_next_look(done), cap) : cap;

        const double expected = done == 0 ? (double)cap : fmax(needed, (double)end);
        const uint64_t longest_share = (end - done - 1) / (uint64_t)ranks + 1;
        memset(pending, 0, pending_count * sizeof *pending);
        for (uint64_t offset = 0, length = 0; offset < longest_share; offset += length) {
            length = least(slice, longest_share - offset);
            const struct span span = {pipeline->monitor,
                                      ((double)done + ranks * (double)offset) / expected,
                                      ranks * (double)length / expected};
            const double start = clock_seconds();
            const fw_status status = run_slice(batch, done, end, offset, length, span, error);
            const double stop = clock_seconds();
            TRY(cluster_agree(cluster, status, error));
            if (!cluster)
                continue;
            /* The slowest rank sets the pace. */
            charge(runs, batch->run_count, clock_seconds() - stop);
            if (cluster_all(cluster, stop - start < SLICE_SECONDS) && length == slice)
                slice *= 2;
        }
        cluster_sum(cluster, pending, pending_count);

        needed = 0;
        for (struct run *run = runs; run < runs_end; run += run->outcome->evaluation_count)
            if (!run->finished)
                needed = fmax(needed, end_round(run, end, add_round(user, run, end)));
        if (needed > MANY_TRIALS && !warned)
            monitor_note(pipeline->monitor,
                         "a precision of %g takes about %.0e trials or more; --trials sets a cap",
                         precision, needed);
        warned |= needed > MANY_TRIALS;
    }
}

fw_status batch_simulate(const struct batch *batch, round_adder *add_round, void *user,
                         struct error *error)
{
    const struct cluster *cluster = batch->pipeline->cluster;
    size_t count = 0;
    for (size_t i = 0; i < batch->run_count; i++)
        count += batch->runs[i].simulator.counters;
    uint64_t *pending = NEW_ARRAY(uint64_t, count);
    for (size_t i = 0, at = 0; pending && i < batch->run_count;
         at += batch->runs[i++].simulator.counters)
        batch->runs[i].pending = pending + at;
    fw_status status = cluster_agree(cluster, pending ? FW_OK : fail_memory(error), error);
    if (status == FW_OK && !cluster_match(cluster, count))
        status = fail(error, FW_INVALID, "the processes of this run hold different plans");
    if (status == FW_OK && pending)
        status = run_rounds(batch, pending, count, add_round, user, error);
    free(pending);
    return status;
}
