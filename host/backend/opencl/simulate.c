/* A batch of trials, shared among OpenCL devices. */
#include "backend/opencl/device.h"
#include "base/memory.h"

/* Whether a histogram holds all the job's trials. `sum` gets the sum of its values. */
static bool is_whole(const struct trial_job *job, u32 first, u32 bins, u64 *sum)
{
    u64 trials = 0;
    *sum = 0;
    for (u32 h = 0; h < bins; h++) {
        trials += job->counts[first + h];
        *sum += h * job->counts[first + h];
    }
    return trials == job->trials;
}

/* Each histogram must have all trials, each hit a crossing that took it, and each pair of plans the
 * difference of their sums. */
static bool counts_add_up(const struct trial_job *job)
{
    const struct program *program = job_program(job);
    const struct plan_counters *plans = TABLE(struct plan_counters, program, program->plans);
    u32 pair = first_pair(program);
    for (u32 a = 0; a < program->plan_count; a++) {
        u64 hits, other, difference, tallied = 0;
        for (u32 c = 0; c < plans[a].tallies; c++)
            tallied += job->counts[plans[a].first + plans[a].bins + c];
        if (!is_whole(job, plans[a].first, plans[a].bins, &hits) ||
            (plans[a].tallies && tallied != hits))
            return false;
        for (u32 b = 0; b < a; b++) {
            const u32 bins = plans[a].bins + plans[b].bins - 1;
            if (!is_whole(job, plans[b].first, plans[b].bins, &other) ||
                !is_whole(job, pair, bins, &difference) ||
                difference != hits - other + (plans[b].bins - 1) * job->trials)
                return false;
            pair += bins;
        }
    }
    return true;
}

/* Runs copies of the jobs, whose counts are held back until the whole batch has passed. */
static fw_status run_batch(struct device *devices, int device_count, const struct trial_job *held,
                           size_t count, const size_t *counters, const struct monitor *monitor,
                           struct error *error)
{
    struct scheduler scheduler;
    scheduler_begin(&scheduler, held, count, monitor, error);
#pragma omp parallel for num_threads(device_count) schedule(static, 1)
    for (int d = 0; d < device_count; d++) {
        struct error own;
        const fw_status status =
            device_dispatch(&devices[d], &scheduler, counters, device_count, &own);
        if (status != FW_OK)
            scheduler_fail(&scheduler, status, &own);
    }
    TRY(scheduler_end(&scheduler));
    for (size_t i = 0; i < count; i++)
        if (!counts_add_up(&held[i]))
            return fail_wrong(devices, error, "the counts of a job do not add up%s",
                              device_count > 1 ? ", here or on another device" : "");
    return FW_OK;
}

fw_status devices_simulate(struct device *devices, int device_count, const struct trial_job *jobs,
                           size_t count, const struct monitor *monitor, struct error *error)
{
    size_t total = 0;
    for (size_t i = 0; i < count; i++)
        total += job_counters(&jobs[i]);
    if (total > INT32_MAX) {
        error_set(error, "the batch has too many counters");
        return device_fail(devices, error);
    }
    size_t *counters = NEW_ARRAY(size_t, count + 1);
    struct trial_job *held = memory_copy(jobs, count, sizeof *jobs);
    u64 *counts = NEW_ARRAY(u64, total);
    fw_status status = counters && held && counts ? FW_OK : fail_memory(error);
    for (size_t i = 0; status == FW_OK && i < count; i++) {
        held[i].counts = counts + counters[i];
        counters[i + 1] = counters[i] + job_counters(&jobs[i]);
    }
    if (status == FW_OK)
        status = run_batch(devices, device_count, held, count, counters, monitor, error);
    for (size_t i = 0; status == FW_OK && i < count; i++)
        for (size_t c = 0; c < job_counters(&jobs[i]); c++)
            jobs[i].counts[c] += held[i].counts[c];
    free(counters);
    free(held);
    free(counts);
    return status;
}
