/* One device's part in a batch of trials. Each work-group takes a chunk of trials from the
 * scheduler and keeps it until it is finished, which for long trials takes several launches. While
 * one launch runs, the one before it is checked: its histograms must hold exactly its trials, and
 * its samples, which are small chunks with counters of their own, must equal what the host makes of
 * the same trials. */
#include <inttypes.h>
#include <math.h>
#include <omp.h>
#include <string.h>

#include "backend/opencl/device.h"
#include "backend/opencl/segments.h"
#include "base/clock.h"
#include "base/memory.h"
#include "kernels/slice.h"
#include "kernels/walk.h"

/* Far below a display watchdog's two seconds, and far above the cost of a launch. */
static const double LAUNCH_SECONDS = 0.04;
/* The first launch has the least budget. Launches that are slow at that are so because the device
 * is busy with others' work, and smaller ones would only be more. */
static const double MIN_BUDGET = 4096, MAX_GROWTH = 4, MAX_SHRINKAGE = 16;

/* Work-groups per compute unit that fill a GPU, and that keep a CPU's threads level. */
enum { FULL_GROUPS_ON_GPU = 32, FULL_GROUPS_ON_CPU = 16, MAX_GROUPS = 1 << 14 };
static const double MAX_LAUNCH_TRIALS = 2147483648.0; /* so that its counters fit in 32 bits */

/* A job begins with a small sample, which is whole tiles at any width. Where a batch has so many
 * short jobs that their samples would be more than their share, the jobs take turns. After that, an
 * ordinary chunk is a sample whenever the host can repeat it within CHECKING_SHARE of the time. */
enum { SAMPLE_GRANULE = 128 };
static const double SAMPLE_SHARE = 1.0 / 1024, MIN_BATCH_SAMPLE_WORK = 2e5, MAX_SAMPLE_WORK = 2e6;
static const double CHECKING_SHARE = 0.004, HOST_WORK_PER_SECOND = 1e9;

/* A prime, by which the work-group that takes a launch's first chunk, and so its sample, moves on.
 */
enum { ROTATION = 7919 };

struct job_state {
    u32 program; /* its offset on the device */
    struct walk_costs costs;
    bool needs_sample;
};

struct group {
    struct chunk chunk;
    struct segment segment; /* of its latest launch */
    bool busy, is_sample;
};

struct launch {
    size_t count;
    bool is_tail; /* no launch of this batch will have more groups */
    struct group *groups;
    struct slice *slices; /* ordered by kernel */
    size_t first_job, last_job;
    u32 *totals; /* for each of these jobs its counters, and then those of its samples */
    size_t total_capacity;
    double queued_at, load; /* a group that uses its whole budget is a load of 1 */
    double budget[KERNEL_COUNT], max_cost[KERNEL_COUNT];
    cl_event read;
};

struct dispatch {
    struct device *device;
    struct scheduler *scheduler;
    const size_t *counters;
    struct job_state *jobs;
    struct group *groups;
    size_t group_count, scratch_per_group;
    double full_groups, max_chunk_work;
    struct launch launches[IN_FLIGHT];
    bool may_sample, took_sample;
    bool exhausted;                   /* the scheduler has no more */
    double tail_budget[KERNEL_COUNT]; /* for the groups that are then still busy */
    u64 *sampled, *repeated;          /* all counters, as the samples and the host have them */
    void *host_scratch;
    double collected_at;
};

/* Finds the batch's programs on the device, or else uploads them. The rounds of a sequential run
 * bring the same programs in the same order, less those that have finished. */
static fw_status place_programs(struct dispatch *dispatch, struct error *error)
{
    const struct scheduler *scheduler = dispatch->scheduler;
    struct resident_programs *resident = &dispatch->device->programs;
    size_t found = 0;
    for (size_t at = 0; at < resident->size && found < scheduler->job_count;) {
        const struct program *there = (const struct program *)(resident->words + at);
        const struct program *wanted = job_program(&scheduler->jobs[found]);
        if (there->words == wanted->words && memcmp(there, wanted, there->words * sizeof(u32)) == 0)
            dispatch->jobs[found++].program = (u32)at;
        at += there->words;
    }
    if (found == scheduler->job_count)
        return FW_OK;
    resident->size = 0;
    for (size_t i = 0; i < scheduler->job_count; i++) {
        const size_t words = job_program(&scheduler->jobs[i])->words, end = resident->size + words;
        if (end > UINT32_MAX || end * sizeof(u32) > dispatch->device->largest_buffer) {
            error_set(error, "the simulation's tables do not fit in its memory");
            return device_fail(dispatch->device, error);
        }
        if (!RESERVE(resident->words, resident->capacity, end))
            return fail_memory(error);
        memcpy(resident->words + resident->size, scheduler->jobs[i].program, words * sizeof(u32));
        dispatch->jobs[i].program = (u32)resident->size;
        resident->size = end;
    }
    return buffer_upload(dispatch->device, &resident->buffer, resident->words,
                         resident->size * sizeof(u32), error);
}

double device_full_groups(const struct device *device)
{
    const bool gpu = device->width == 1 && device->max_rounds == 0;
    return fmax(device->info.compute_units, 1) * (gpu ? FULL_GROUPS_ON_GPU : FULL_GROUPS_ON_CPU);
}

/* Decides how many work-groups a launch may have, and allocates for them. */
static fw_status begin_dispatch(struct dispatch *dispatch, int device_count, struct error *error)
{
    struct device *device = dispatch->device;
    const struct scheduler *scheduler = dispatch->scheduler;
    dispatch->jobs = NEW_ARRAY(struct job_state, scheduler->job_count);
    if (!dispatch->jobs)
        return fail_memory(error);
    size_t items = 1;
    double rows = 0, sample_work = 0;
    for (size_t i = 0; i < scheduler->job_count; i++) {
        const struct trial_job *job = &scheduler->jobs[i];
        struct built_kernel *kernel = &device->kernels[job_kernel(job)];
        kernel->budget = kernel->budget > 0 ? kernel->budget : MIN_BUDGET;
        items = kernel->items > items ? kernel->items : items;
        rows += 2 + ceil((double)job->trials / (double)(kernel->items * SLOTS * device->width));
        sample_work += SAMPLE_GRANULE * work_per_trial(job);
        dispatch->jobs[i].costs = walk_costs(job_program(job), device->max_rounds > 0);
        if (device->max_rounds > 0 && dispatch->jobs[i].costs.smallest > device->max_rounds) {
            error_set(error, "it ends a work-item's loops after 65,535 rounds, and one adversary "
                             "of this world may need more");
            return device_fail(device, error);
        }
    }
    const double affordable = fmax(SAMPLE_SHARE * scheduler->work_total, MIN_BATCH_SAMPLE_WORK);
    const size_t turns = (size_t)fmin(ceil(sample_work / affordable), (double)scheduler->job_count);
    for (size_t i = 0; i < scheduler->job_count; i++)
        dispatch->jobs[i].needs_sample = (i + device->batches) % turns == 0;
    device->batches++;
    const double full = device_full_groups(device);
    dispatch->scratch_per_group = items * SLOTS * scheduler_max_rows(scheduler);
    const size_t bytes = dispatch->scratch_per_group * device->width * sizeof(u32);
    /* Each job may add a sample and a remainder, which are too small to fill a group. */
    double groups = fmin(fmin(full + 2.0 * (double)scheduler->job_count, rows), MAX_GROUPS);
    const double room =
        fmin(device_room(device, groups * (double)bytes), (double)device->largest_buffer);
    groups = fmax(floor(room / (double)bytes), 1);
    dispatch->group_count = (size_t)groups;
    dispatch->full_groups = full;
    dispatch->max_chunk_work = scheduler->work_total / (full * device_count);

    const size_t counters = dispatch->counters[scheduler->job_count];
    dispatch->groups = NEW_ARRAY(struct group, dispatch->group_count);
    dispatch->sampled = NEW_ARRAY(u64, counters);
    dispatch->repeated = NEW_ARRAY(u64, counters);
    dispatch->host_scratch = openmp_scratch(device->host, scheduler);
    if (!dispatch->groups || !dispatch->sampled || !dispatch->repeated || !dispatch->host_scratch)
        return fail_memory(error);
    for (int turn = 0; turn < IN_FLIGHT; turn++) {
        struct launch *launch = &dispatch->launches[turn];
        launch->groups = NEW_ARRAY(struct group, dispatch->group_count);
        launch->slices = NEW_ARRAY(struct slice, dispatch->group_count);
        if (!launch->groups || !launch->slices)
            return fail_memory(error);
    }
    TRY(buffer_reserve(device, &device->scratch, dispatch->group_count * bytes, error));
    return place_programs(dispatch, error);
}

static double budget_of(const struct dispatch *dispatch, enum kernel kernel)
{
    const struct device *device = dispatch->device;
    const double budget = device->fixed_budget > 0
                              ? device->fixed_budget
                              : fmax(device->kernels[kernel].budget, dispatch->tail_budget[kernel]);
    return device->max_rounds > 0 ? fmin(budget, device->max_rounds) : budget;
}

/* A row is a tile for each work-item of a group. */
static uint64_t row_trials(const struct device *device, enum kernel kernel)
{
    return device->kernels[kernel].items * SLOTS * device->width;
}

static uint64_t chunk_size(void *user, const struct trial_job *job)
{
    struct dispatch *dispatch = user;
    struct job_state *state = &dispatch->jobs[job - dispatch->scheduler->jobs];
    const double row = (double)row_trials(dispatch->device, job_kernel(job));
    const double affordable = budget_of(dispatch, job_kernel(job)) / state->costs.whole;
    const double share = ceil(dispatch->max_chunk_work / work_per_trial(job) / row);
    const double countable = MAX_LAUNCH_TRIALS / (double)dispatch->group_count / row;
    const double trials = row * fmax(floor(fmin(fmin(affordable, share), countable)), 1);
    const bool first = state->needs_sample;
    dispatch->took_sample =
        first || (dispatch->may_sample && trials * work_per_trial(job) / HOST_WORK_PER_SECOND <
                                              dispatch->device->checking_credit);
    dispatch->may_sample = state->needs_sample = false;
    if (!first)
        return (uint64_t)trials;
    const double sample =
        fmin((double)job->trials * SAMPLE_SHARE, MAX_SAMPLE_WORK / work_per_trial(job));
    return (uint64_t)fmin(ceil(sample / SAMPLE_GRANULE) * SAMPLE_GRANULE, trials);
}

/* Gives each busy group its next segment, and idle ones a new chunk while the launch has room. */
static void plan_launch(struct dispatch *dispatch, struct launch *launch)
{
    const struct device *device = dispatch->device;
    const struct trial_job *jobs = dispatch->scheduler->jobs;
    const uint64_t tile = SLOTS * device->width;
    /* Two samples of one job at once would share their counters. */
    dispatch->may_sample = true;
    for (size_t g = 0; g < dispatch->group_count; g++)
        dispatch->may_sample &= !(dispatch->groups[g].busy && dispatch->groups[g].is_sample);
    launch->count = launch->last_job = 0;
    launch->first_job = SIZE_MAX;
    launch->load = 0;
    for (int k = 0; k < KERNEL_COUNT; k++) {
        launch->budget[k] = budget_of(dispatch, (enum kernel)k);
        launch->max_cost[k] = 0;
    }
    const size_t offset = dispatch->device->launches++ * ROTATION;
    for (size_t n = 0; n < dispatch->group_count; n++) {
        const size_t g = (offset + n) % dispatch->group_count;
        struct group *group = &dispatch->groups[g];
        launch->groups[g].busy = false;
        if (!group->busy) {
            if (dispatch->exhausted || launch->load >= dispatch->full_groups)
                continue;
            dispatch->exhausted =
                !scheduler_take(dispatch->scheduler, chunk_size, dispatch, tile, &group->chunk);
            if (dispatch->exhausted)
                continue;
            *group = (struct group){group->chunk, .busy = true, .is_sample = dispatch->took_sample};
        }
        const struct chunk chunk = group->chunk;
        const struct program *program = job_program(&jobs[chunk.job]);
        const enum kernel kernel = job_kernel(&jobs[chunk.job]);
        const double rows = ceil((double)(chunk.end - chunk.first + chunk.first % tile) /
                                 (double)row_trials(device, kernel));
        const double cost = rows * segment_next(program, &dispatch->jobs[chunk.job].costs,
                                                launch->budget[kernel], &group->segment);
        launch->groups[g] = *group;
        group->busy = !ends_trial(program, group->segment);
        launch->count++;
        launch->load += cost / launch->budget[kernel];
        launch->max_cost[kernel] = fmax(launch->max_cost[kernel], cost);
        launch->first_job = chunk.job < launch->first_job ? chunk.job : launch->first_job;
        launch->last_job = chunk.job > launch->last_job ? chunk.job : launch->last_job;
    }
    launch->is_tail = dispatch->exhausted;
}

/* Where a job's counters, or those of its samples, lie in a launch's totals. */
static size_t totals_offset(const struct dispatch *dispatch, const struct launch *launch,
                            size_t job, bool sample)
{
    const size_t *counters = dispatch->counters;
    return counters[job] + counters[job + sample] - 2 * counters[launch->first_job];
}

static fw_status queue_launch(struct dispatch *dispatch, int turn, struct error *error)
{
    struct device *device = dispatch->device;
    struct launch *launch = &dispatch->launches[turn];
    const struct trial_job *jobs = dispatch->scheduler->jobs;
    u32 first_slice[KERNEL_COUNT + 1] = {0}, count = 0;
    for (u32 k = 0; k < KERNEL_COUNT; first_slice[++k] = count)
        for (size_t g = 0; g < dispatch->group_count; g++) {
            const struct group *group = &launch->groups[g];
            const struct chunk chunk = group->chunk;
            if (group->busy && job_kernel(&jobs[chunk.job]) == k)
                launch->slices[count++] = (struct slice){
                    .seed = jobs[chunk.job].seed,
                    .first = chunk.first,
                    .end = chunk.end,
                    .scratch = g * dispatch->scratch_per_group,
                    .program = dispatch->jobs[chunk.job].program,
                    .counters = (u32)totals_offset(dispatch, launch, chunk.job, group->is_sample),
                    .segment = group->segment};
        }
    const size_t totals = totals_offset(dispatch, launch, launch->last_job + 1, false);
    if (!RESERVE(launch->totals, launch->total_capacity, totals))
        return fail_memory(error);
    /* A read that does nothing must not leave an earlier launch's counts to be checked. */
    memset(launch->totals, 0, totals * sizeof(u32));
    launch->queued_at = clock_seconds();
    TRY(buffer_clear(device, &device->totals[turn], totals * sizeof(u32), error));
    TRY(buffer_upload(device, &device->slices[turn], launch->slices, count * sizeof(struct slice),
                      error));
    for (int k = 0; k < KERNEL_COUNT; k++) {
        const struct argument arguments[] = {BUFFER_ARGUMENT(device->programs.buffer),
                                             BUFFER_ARGUMENT(device->slices[turn]),
                                             ARGUMENT(first_slice[k]),
                                             BUFFER_ARGUMENT(device->scratch),
                                             BUFFER_ARGUMENT(device->totals[turn]),
                                             {0}};
        if (first_slice[k + 1] > first_slice[k])
            TRY(device_launch(device, &device->kernels[k], 0, arguments,
                              first_slice[k + 1] - first_slice[k], error));
    }
    TRY(buffer_download(device, &device->totals[turn], 0, totals * sizeof(u32), launch->totals,
                        &launch->read, error));
    return device_check(device, clFlush(device->queue), "launching a kernel", error);
}

/* Sizes the next launches by the host's clock, since some drivers' own clocks stand still. */
static void adjust_budgets(struct dispatch *dispatch, const struct launch *launch)
{
    const double now = clock_seconds();
    const double seconds = now - fmax(launch->queued_at, dispatch->collected_at);
    dispatch->collected_at = now;
    dispatch->device->checking_credit += CHECKING_SHARE * seconds;
    const double units = dispatch->device->info.compute_units;
    for (int k = 0; k < KERNEL_COUNT; k++) {
        if (launch->max_cost[k] == 0 || dispatch->device->fixed_budget > 0)
            continue;
        double *budget = &dispatch->device->kernels[k].budget;
        const double fitting = launch->max_cost[k] * LAUNCH_SECONDS / seconds;
        /* A launch of few groups says that a full one would take longer, but not that it is slow.
         */
        const double groups = launch->load * launch->budget[k] / launch->max_cost[k];
        const double fill = fmin(fmax(groups, units) / dispatch->full_groups, 1);
        if (launch->is_tail)
            dispatch->tail_budget[k] = fmin(fitting, MAX_GROWTH * launch->budget[k]);
        if (seconds > LAUNCH_SECONDS)
            *budget = fmax(fmax(fitting, launch->budget[k] / MAX_SHRINKAGE), MIN_BUDGET);
        else
            *budget = fmax(*budget, fmin(fitting * fill, MAX_GROWTH * launch->max_cost[k]));
    }
}

/* Adds a launch's counts to the jobs', and checks them. */
static fw_status count_launch(struct dispatch *dispatch, const struct launch *launch,
                              struct error *error)
{
    const struct trial_job *jobs = dispatch->scheduler->jobs;
    const struct group *const end = launch->groups + dispatch->group_count;
    u64 due = 0, counted = 0;
    for (const struct group *group = launch->groups; group < end; group++)
        if (group->busy && ends_trial(job_program(&jobs[group->chunk.job]), group->segment))
            due += group->chunk.end - group->chunk.first;
    for (size_t i = launch->first_job; i <= launch->last_job; i++) {
        const u32 *plain = launch->totals + totals_offset(dispatch, launch, i, false);
        const u32 *sample = launch->totals + totals_offset(dispatch, launch, i, true);
        for (size_t c = 0; c < job_counters(&jobs[i]); c++) {
            const u64 count = (u64)plain[c] + sample[c];
            if (count == 0)
                continue;
            counted += c < job_program(&jobs[i])->bins ? count : 0;
            dispatch->sampled[dispatch->counters[i] + c] += sample[c];
#pragma omp atomic
            jobs[i].counts[c] += count;
        }
    }
    if (counted != due)
        return fail_wrong(dispatch->device, error,
                          "a launch of %" PRIu64 " trials counted %" PRIu64, due, counted);

    const double began = clock_seconds();
    for (const struct group *group = launch->groups; group < end; group++) {
        const struct chunk chunk = group->chunk;
        const struct trial_job *job = &jobs[chunk.job];
        if (!group->busy || !group->is_sample || !ends_trial(job_program(job), group->segment))
            continue;
        u64 *repeated = dispatch->repeated + dispatch->counters[chunk.job];
        dispatch->device->host->kernels->simulate(job_program(job), job->seed, chunk.first,
                                                  chunk.end, dispatch->host_scratch, repeated);
        if (memcmp(repeated, dispatch->sampled + dispatch->counters[chunk.job],
                   job_counters(job) * sizeof(u64)) != 0)
            return fail_wrong(dispatch->device, error,
                              "trials %" PRIu64 " to %" PRIu64 " differ from the host's",
                              chunk.first, chunk.end - 1);
    }
    dispatch->device->checking_credit -= clock_seconds() - began;
    return FW_OK;
}

static fw_status collect(struct dispatch *dispatch, struct launch *launch, struct error *error)
{
    if (!launch->read)
        return FW_OK;
    TRY(device_check(dispatch->device, clWaitForEvents(1, &launch->read), "simulating", error));
    clReleaseEvent(launch->read);
    launch->read = NULL;
    adjust_budgets(dispatch, launch);
    return count_launch(dispatch, launch, error);
}

fw_status device_dispatch(struct device *device, struct scheduler *scheduler,
                          const size_t *counters, int device_count, struct error *error)
{
    struct dispatch *dispatch = &(struct dispatch){device, scheduler, .counters = counters};
    fw_status status = begin_dispatch(dispatch, device_count, error);
    for (int turn = 0; status == FW_OK && !scheduler_failed(scheduler); turn = 1 - turn) {
        struct launch *launch = &dispatch->launches[turn];
        plan_launch(dispatch, launch);
        if (launch->count > 0)
            status = queue_launch(dispatch, turn, error);
        if (status == FW_OK)
            status = collect(dispatch, &dispatch->launches[1 - turn], error);
        if (launch->count == 0)
            break;
        if (omp_get_thread_num() == 0)
            scheduler_report(scheduler);
    }
    /* The queue may still be at work on what is freed here, and an upload may not have happened. */
    const bool stopped = status != FW_OK || scheduler_failed(scheduler);
    if (stopped || dispatch->collected_at == 0)
        clFinish(device->queue);
    if (stopped)
        device->programs.size = 0;
    for (int turn = 0; turn < IN_FLIGHT; turn++) {
        struct launch *launch = &dispatch->launches[turn];
        if (launch->read)
            clReleaseEvent(launch->read);
        free(launch->groups);
        free(launch->slices);
        free(launch->totals);
    }
    free(dispatch->jobs);
    free(dispatch->groups);
    free(dispatch->sampled);
    free(dispatch->repeated);
    free(dispatch->host_scratch);
    return status;
}
