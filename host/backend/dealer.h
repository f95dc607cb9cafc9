/* Hands out the trials of a batch, a portion at a time, to whichever thread or device is free. */
#ifndef FOREWATCH_BACKEND_DEALER_H
#define FOREWATCH_BACKEND_DEALER_H

#include <pthread.h>

#include "backend/backend.h"
#include "kernels/program.h"

struct dealer {
    const struct trial_job *jobs;
    size_t job_count;
    const struct monitor *monitor;
    pthread_mutex_t lock;
    size_t job;     /* the one being dealt */
    uint64_t dealt; /* of its trials */
    double work_dealt, work_total, last_report;
    fw_status status;
    struct error *error;
};

struct portion {
    size_t job;
    uint64_t first, end;
    double work;
};

static inline const struct program *job_program(const struct trial_job *job)
{
    return (const struct program *)job->program;
}

static inline size_t job_counters(const struct trial_job *job)
{
    return (size_t)job_program(job)->bins + job_program(job)->tallies;
}

void dealer_begin(struct dealer *dealer, const struct trial_job *jobs, size_t count,
                  const struct monitor *monitor, struct error *error);

/* Takes about `work`, which is counted in plain adversary steps, but at most `most` trials. Inside
 * a job, a portion ends on a multiple of `granule`. False when nothing is left to do. */
bool dealer_take(struct dealer *dealer, double work, uint64_t granule, uint64_t most,
                 struct portion *portion);

/* Reports progress and looks for a cancellation. Only for the thread that called the library. */
void dealer_report(struct dealer *dealer);

/* Stops the dealing. The first failure is the one reported. */
void dealer_fail(struct dealer *dealer, fw_status status, const struct error *error);

fw_status dealer_end(struct dealer *dealer);

/* The most walkers, and the most counters, of any job. */
u32 dealer_most_walkers(const struct dealer *dealer);
size_t dealer_most_counters(const struct dealer *dealer);

#endif
