/* A table's trials on devices. A work-item takes one tile and writes the result of each trial,
 * which the host counts while the next launch runs. Every launch must hold exactly its trials, and
 * a sample of them must equal what the host makes of it. */
#include <inttypes.h>
#include <string.h>

#include "backend/opencl/policy.h"
#include "backend/opencl/segments.h"
#include "base/memory.h"
#include "kernels/philox.h"

/* What a work-item does in one launch, in plain steps. A launch fills the device once, and so lasts
 * about as long on a small one as on a large one. */
static const double LAUNCH_BUDGET = 4096;
/* GRANULE is whole tiles at any width. */
enum { GRANULE = 128, SAMPLE_SHARE = 1024, CPU_FILLS = 8, ROTATION = 7919, COUNTED_AT_ONCE = 8192 };

/* Trials `first` up to `end`, which lie among `length` from `origin` on. */
struct launch {
    u64 origin, first, end;
    size_t length;
    u32 *results;
    cl_event read;
};

static const struct program *program_of(const struct table_job *job)
{
    return (const struct program *)job->program;
}

static size_t state_rows(const struct table_job *job)
{
    return (size_t)program_of(job)->rows + table_rows(job_table(job));
}

/* How many steps a launch may take. 0 if the device would end one step's loops early. */
static u32 steps_at_once(const struct device *device, const struct table_job *job)
{
    const struct table *table = job_table(job);
    const double budget = device->fixed_budget > 0 ? device->fixed_budget : LAUNCH_BUDGET;
    double steps = ceil(budget / table_work_per_trial(job) * table->horizon);
    if (device->max_rounds > 0) {
        const struct walk_costs costs = walk_costs(program_of(job), true);
        const double walkers = program_of(job)->walker_count, robots = table->robots + 1;
        const double ranking = table->delay < table->horizon ? (walkers + 3) * (walkers + 1) : 0;
        const double step = costs.step.fixed + (costs.step.per_walker + 1) * walkers +
                            SLOTS * (ranking + robots * (2 * walkers + 8));
        const double start = costs.start.fixed + costs.start.per_walker * walkers;
        steps = fmin(steps, floor(fmax(device->max_rounds - start, 0) / step));
    }
    return (u32)fmin(steps, table->horizon);
}

static bool holds_table(const struct device *device, const struct table *table)
{
    return device->has_table && device->table_checksum == table->checksum;
}

bool opencl_can_simulate_table(const struct opencl *opencl, const struct table_job *job)
{
    const struct table *table = job_table(job);
    const double words = (double)table->words + table->entry_words + program_of(job)->words;
    for (int d = 0; d < opencl->device_count; d++) {
        const struct device *device = &opencl->devices[d];
        const double bytes = words * sizeof(u32);
        if (steps_at_once(device, job) == 0 || bytes > (double)device->largest_buffer ||
            (!holds_table(device, table) && device_room(device, bytes) < bytes))
            return false;
    }
    return true;
}

static u64 group_trials(const struct device *device)
{
    const u64 trials = device->kernels[KERNEL_TABLE].items * SLOTS * device->width;
    return trials < GRANULE ? GRANULE : trials;
}

/* Sends the tables, and decides how many trials a launch has. */
static fw_status begin_launches(struct device *device, const struct table_job *job, u64 *trials,
                                struct error *error)
{
    const struct table *table = job_table(job);
    struct buffer *buffers = device->policy;
    if (!holds_table(device, table)) {
        device->has_table = false;
        for (int b = 0; b < POLICY_BUFFERS; b++)
            buffer_free(&buffers[b]);
        TRY(buffer_upload(device, &buffers[BUFFER_TABLE], job->table, table->words * sizeof(u32),
                          error));
        TRY(buffer_upload(device, &buffers[BUFFER_ENTRIES], job->entries,
                          table->entry_words * sizeof(u32), error));
        device->has_table = true;
        device->table_checksum = table->checksum;
    }
    TRY(buffer_upload(device, &buffers[BUFFER_PROGRAM], job->program,
                      program_of(job)->words * sizeof(u32), error));
    const double group = (double)group_trials(device);
    const double bytes = group * (double)(state_rows(job) + RESULT_ROWS) * sizeof(u32);
    const double wanted = fmin(device_full_groups(device) * (device->width == 1 ? 1 : CPU_FILLS),
                               ceil((job->trials + GRANULE) / group));
    const double room = fmin(device_room(device, wanted * bytes), (double)device->largest_buffer);
    *trials = (u64)fmax(room / bytes, 1) * (u64)group;
    TRY(buffer_reserve(device, &device->scratch, *trials * state_rows(job) * sizeof(u32), error));
    return buffer_reserve(device, &buffers[BUFFER_RESULTS], *trials * RESULT_ROWS * sizeof(u32),
                          error);
}

static fw_status queue_launch(struct device *device, const struct table_job *job,
                              struct launch *launch, struct error *error)
{
    const struct table *table = job_table(job);
    const struct built_kernel *kernel = &device->kernels[KERNEL_TABLE];
    const struct buffer *buffers = device->policy;
    const u64 group = group_trials(device);
    const u32 steps = steps_at_once(device, job);
    launch->length = (launch->end - launch->origin + group - 1) / group * group;
    for (u32 left = BOTH_TEAMS, teams = first_teams(program_of(job)); left; teams = left ^= teams)
        for (u32 first = 0; first < table->horizon; first += steps) {
            const u32 end = first + steps < table->horizon ? first + steps : table->horizon;
            const struct argument arguments[] = {BUFFER_ARGUMENT(buffers[BUFFER_PROGRAM]),
                                                 BUFFER_ARGUMENT(buffers[BUFFER_TABLE]),
                                                 BUFFER_ARGUMENT(buffers[BUFFER_ENTRIES]),
                                                 BUFFER_ARGUMENT(device->scratch),
                                                 BUFFER_ARGUMENT(buffers[BUFFER_RESULTS]),
                                                 ARGUMENT(job->seed),
                                                 ARGUMENT(launch->origin),
                                                 ARGUMENT(launch->first),
                                                 ARGUMENT(launch->end),
                                                 ARGUMENT(teams),
                                                 ARGUMENT(first),
                                                 ARGUMENT(end),
                                                 {0}};
            TRY(device_launch(device, kernel, 0, arguments,
                              launch->length / (kernel->items * SLOTS * device->width), error));
        }
    const size_t rows = is_wide(table) ? RESULT_ROWS : RESULT_COST_HIGH;
    /* A read that does nothing must not leave an earlier launch's trials to be counted. */
    memset(launch->results, 0xff, launch->length * sizeof(u32));
    TRY(buffer_download(device, &buffers[BUFFER_RESULTS], 0, rows * launch->length * sizeof(u32),
                        launch->results, &launch->read, error));
    return device_check(device, clFlush(device->queue), "launching a kernel", error);
}

u64 counts_checksum(const struct table_counts *counts)
{
    u64 sum = 0;
    for (size_t i = 0; i < counts->size; i++) {
        u64 hash = (counts->items[i].cost + 1) * 0x9E3779B97F4A7C15U;
        hash = ((hash ^ hash >> 32) + counts->items[i].hits) * 0xD2B74407B1CE6E93U;
        sum += (hash ^ hash >> 32) * counts->items[i].trials;
    }
    return sum;
}

/* Appends the counts of `length` results from `begin` on. False when out of memory. */
static bool count_results(const struct launch *launch, const struct table *table, size_t begin,
                          size_t length, int threads, struct table_counts *counts)
{
    bool failed = false;
#pragma omp parallel num_threads(threads) if (length > 8 * COUNTED_AT_ONCE) reduction(| : failed)
    {
        struct table_counter counter = {.counts = counts};
#pragma omp for nowait
        for (size_t i = 0; i < length; i += COUNTED_AT_ONCE)
            counter_add(&counter, table, launch->results + begin + i, launch->length,
                        length - i < COUNTED_AT_ONCE ? length - i : COUNTED_AT_ONCE);
        counter_flush(&counter);
        failed |= counter.out_of_memory;
    }
    return !failed;
}

static fw_status check_sample(struct device *device, const struct table_job *job,
                              const struct launch *launch, struct error *error)
{
    const u64 granules = (launch->end - launch->origin + GRANULE - 1) / GRANULE;
    const u64 count = (granules + SAMPLE_SHARE - 1) / SAMPLE_SHARE;
    const u64 begin = device->launches++ * ROTATION % (granules - count + 1) * GRANULE;
    const u64 end = launch->origin + begin + count * GRANULE;
    struct table_counts sampled = {0}, repeated = {0};
    struct table_job sample = *job;
    sample.first = begin ? launch->origin + begin : launch->first;
    sample.trials = (u32)((end < launch->end ? end : launch->end) - sample.first);
    sample.counts = &repeated;
    fw_status status = count_results(launch, job_table(job), begin, count * GRANULE, 1, &sampled)
                           ? openmp_simulate_table(device->host, &sample, error)
                           : fail_memory(error);
    if (status == FW_OK && counts_checksum(&sampled) != counts_checksum(&repeated))
        status = fail_wrong(device, error,
                            "the policy's trials %" PRIu64 " to %" PRIu64 " differ from the host's",
                            sample.first, sample.first + sample.trials - 1);
    free(sampled.items);
    free(repeated.items);
    return status;
}

static fw_status collect(struct device *device, const struct table_job *job, struct launch *launch,
                         struct table_counts *counts, struct error *error)
{
    if (!launch->read)
        return FW_OK;
    TRY(device_check(device, clWaitForEvents(1, &launch->read), "simulating", error));
    clReleaseEvent(launch->read);
    launch->read = NULL;
    const struct table *table = job_table(job);
    const size_t known = counts->size;
    if (!count_results(launch, table, 0, launch->length, device->host->threads, counts))
        return fail_memory(error);
    u64 counted = 0;
    for (const struct table_count *count = counts->items + known;
         count < counts->items + counts->size; count++) {
        if (count->cost < table->least || count->cost > table->most ||
            count->hits > table->robots * table->fixed_steps)
            return fail_wrong(device, error, "a trial of the policy has an impossible cost");
        counted += count->trials;
    }
    if (counted != launch->end - launch->first)
        return fail_wrong(device, error, "a launch of %" PRIu64 " trials counted %" PRIu64,
                          launch->end - launch->first, counted);
    return check_sample(device, job, launch, error);
}

/* Takes launches from `*taken`, which counts from the job's first granule, until none are left. */
static fw_status run_launches(struct device *device, const struct table_job *job, u64 *taken,
                              struct table_counts *counts, struct error *error)
{
    const u64 origin = job->first / GRANULE * GRANULE, end = job->first + job->trials;
    struct launch launches[IN_FLIGHT] = {0};
    u64 trials = 0, ahead = 0;
    fw_status status = begin_launches(device, job, &trials, error);
    u32 *results = memory_aligned(IN_FLIGHT * trials, RESULT_ROWS * sizeof(u32));
    if (status == FW_OK && !results)
        status = fail_memory(error);
    for (int turn = 0; status == FW_OK && ahead < end - origin; turn = 1 - turn) {
#pragma omp atomic capture
        {
            ahead = *taken;
            *taken += trials;
        }
        launches[turn] =
            (struct launch){origin + ahead, ahead ? origin + ahead : job->first,
                            ahead + trials < end - origin ? origin + ahead + trials : end,
                            .results = results + (size_t)turn * trials * RESULT_ROWS};
        if (ahead < end - origin)
            status = queue_launch(device, job, &launches[turn], error);
        if (status == FW_OK)
            status = collect(device, job, &launches[1 - turn], counts, error);
    }
    /* The queue may still be at work on what is freed here, and an upload may not have happened. */
    clFinish(device->queue);
    device->has_table &= status == FW_OK;
    for (int turn = 0; turn < IN_FLIGHT; turn++)
        if (launches[turn].read)
            clReleaseEvent(launches[turn].read);
    free(results);
    return status;
}

fw_status devices_simulate_table(struct device *devices, int device_count,
                                 const struct table_job *job, struct error *error)
{
    struct table_counts *all = job->counts;
    fw_status status = FW_OK;
    u64 taken = 0;
    all->size = 0;
#pragma omp parallel for num_threads(device_count) schedule(static, 1)
    for (int d = 0; d < device_count; d++) {
        struct table_counts counts = {0};
        struct error own;
        fw_status result = run_launches(&devices[d], job, &taken, &counts, &own);
#pragma omp critical(table_devices)
        {
            if (result == FW_OK && counts.size &&
                !RESERVE(all->items, all->capacity, all->size + counts.size))
                result = fail_memory(&own);
            for (size_t i = 0; result == FW_OK && i < counts.size; i++)
                all->items[all->size++] = counts.items[i];
            if (result != FW_OK && status == FW_OK) {
                status = result;
                *error = own;
            }
        }
        free(counts.items);
    }
    return status;
}

fw_status opencl_simulate_table(struct opencl *opencl, const struct table_job *job,
                                struct error *error)
{
    return devices_simulate_table(opencl->devices, opencl->device_count, job, error);
}
