#include <math.h>
#include <omp.h>

#include "backend/openmp/openmp.h"
#include "base/memory.h"
#include "kernels/walk.h"

/* About a millisecond, so that threads finish together; whole tiles on every instruction set. */
static const double CHUNK_WORK = 2e6;
enum { GRANULE = 256, MAX_TRIALS = 1 << 20 };

/* Adds a thread's counts to the job's, and clears them. */
static void merge_counts(const struct trial_job *job, u64 *counts)
{
    for (size_t i = 0; i < job_counters(job); i++)
        if (counts[i]) {
#pragma omp atomic
            job->counts[i] += counts[i];
            counts[i] = 0;
        }
}

static uint64_t chunk_size(void *user, const struct trial_job *job)
{
    (void)user;
    const double trials = fmin(CHUNK_WORK / work_per_trial(job), MAX_TRIALS);
    return (uint64_t)fmax(trials / GRANULE, 1) * GRANULE;
}

static void take_chunks(const struct cpu_kernels *kernels, struct scheduler *scheduler,
                        void *scratch, u64 *counts)
{
    const struct trial_job *job = NULL;
    struct chunk chunk;
    while (scheduler_take(scheduler, chunk_size, NULL, GRANULE, &chunk)) {
        if (job && job != &scheduler->jobs[chunk.job])
            merge_counts(job, counts);
        job = &scheduler->jobs[chunk.job];
        kernels->simulate(job_program(job), job->seed, chunk.first, chunk.end, scratch, counts);
        if (omp_get_thread_num() == 0)
            scheduler_report(scheduler);
    }
    if (job)
        merge_counts(job, counts);
}

void *openmp_scratch(const struct openmp *openmp, const struct scheduler *scheduler)
{
    u32 rows = scheduler_max_rows(scheduler);
    for (size_t i = 0; i < scheduler->job_count; i++)
        if (job_program(&scheduler->jobs[i])->half_walk.rows > rows)
            rows = job_program(&scheduler->jobs[i])->half_walk.rows;
    return memory_aligned(rows, openmp->kernels->scratch_per_walker);
}

fw_status openmp_simulate(const struct openmp *openmp, const struct trial_job *jobs, size_t count,
                          const struct monitor *monitor, struct error *error)
{
    struct scheduler scheduler;
    scheduler_begin(&scheduler, jobs, count, monitor, error);
    const size_t counters = scheduler_max_counters(&scheduler);
#pragma omp parallel num_threads(openmp->threads) if (scheduler.work_total > CHUNK_WORK)
    {
        void *scratch = openmp_scratch(openmp, &scheduler);
        u64 *counts = NEW_ARRAY(u64, counters);
        struct error own;
        if (scratch && counts)
            take_chunks(openmp->kernels, &scheduler, scratch, counts);
        else
            scheduler_fail(&scheduler, fail_memory(&own), &own);
        free(scratch);
        free(counts);
    }
    return scheduler_end(&scheduler);
}
