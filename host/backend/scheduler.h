/* Dynamic scheduling: the trials of a batch go, a chunk at a time, to whichever thread or device is
 * free. */
#ifndef FOREWATCH_BACKEND_SCHEDULER_H
#define FOREWATCH_BACKEND_SCHEDULER_H

#include <pthread.h>

#include "backend/backend.h"
#include "kernels/program.h"

struct scheduler {
    const struct trial_job *jobs;
    size_t job_count;
    const struct monitor *monitor;
    pthread_mutex_t lock;
    size_t job;     /* the one being handed out */
    uint64_t taken; /* of its trials */
    double work_taken, work_total, last_report;
    fw_status status;
    struct error *error;
};

struct chunk {
    size_t job;
    uint64_t first, end;
};

static inline const struct program *job_program(const struct trial_job *job)
{
    return (const struct program *)job->program;
}

static inline size_t job_counters(const struct trial_job *job)
{
    return job_program(job)->counters;
}

/* One for each plan, and one for each pair of plans. */
static inline double histogram_count(const struct program *program)
{
    return program->plan_count * (program->plan_count + 1.0) / 2;
}

/* Rough costs, against a plain step. They only size chunks; no result depends on them. */
#define WORLD_STEP_WORK 2.0
#define COMPARISON_WORK 0.05
#define COUNTING_WORK 2.0

/* Of moving one walker, of one test, and of a whole trial. */
double step_work(const struct program *program);
double test_work(const struct program *program);
double work_per_trial(const struct trial_job *job);
double work_of_jobs(const struct trial_job *jobs, size_t count);

void scheduler_begin(struct scheduler *scheduler, const struct trial_job *jobs, size_t count,
                     const struct monitor *monitor, struct error *error);

/* How many trials of a job the caller would like: a positive multiple of its granule. */
typedef uint64_t chunk_size_fn(void *user, const struct trial_job *job);

/* Inside a job, a chunk ends on a multiple of `granule`. False when nothing is left to do. */
bool scheduler_take(struct scheduler *scheduler, chunk_size_fn *size, void *user, uint64_t granule,
                    struct chunk *chunk);

/* Reports progress and looks for a cancellation. Only for the thread that called the library. */
void scheduler_report(struct scheduler *scheduler);

/* Hands out no more. The first failure is the one reported. */
void scheduler_fail(struct scheduler *scheduler, fw_status status, const struct error *error);

bool scheduler_failed(struct scheduler *scheduler);
fw_status scheduler_end(struct scheduler *scheduler);

/* The most rows of state, and the most counters, of any job. */
u32 scheduler_max_rows(const struct scheduler *scheduler);
size_t scheduler_max_counters(const struct scheduler *scheduler);

#endif
