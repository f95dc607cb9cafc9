#include "backend/scheduler.h"

#include <math.h>

#include "base/clock.h"

static const double SECONDS_BETWEEN_REPORTS = 0.05;

double test_work(const struct program *program)
{
    return COMPARISON_WORK * (program->world.occupancy ? 1 : program->crowd_size);
}

double step_work(const struct program *program)
{
    const double marking = program->world.occupancy   ? 1
                           : program->world.exclusion ? test_work(program)
                                                      : 0;
    return (program->walk == WALK_WORLD ? WORLD_STEP_WORK : 1) + marking;
}

double work_per_trial(const struct trial_job *job)
{
    const struct program *program = job_program(job);
    return step_work(program) * program->walker_count * program->steps +
           test_work(program) * program->test_count + COUNTING_WORK * histogram_count(program);
}

double work_of_jobs(const struct trial_job *jobs, size_t count)
{
    double work = 0;
    for (size_t i = 0; i < count; i++)
        work += work_per_trial(&jobs[i]) * (double)jobs[i].trials;
    return work;
}

void scheduler_begin(struct scheduler *scheduler, const struct trial_job *jobs, size_t count,
                     const struct monitor *monitor, struct error *error)
{
    *scheduler =
        (struct scheduler){.jobs = jobs, .job_count = count, .monitor = monitor, .error = error};
    pthread_mutex_init(&scheduler->lock, NULL);
    scheduler->work_total = work_of_jobs(jobs, count);
}

bool scheduler_take(struct scheduler *scheduler, chunk_size_fn *size, void *user, uint64_t granule,
                    struct chunk *chunk)
{
    pthread_mutex_lock(&scheduler->lock);
    while (scheduler->job < scheduler->job_count &&
           scheduler->taken == scheduler->jobs[scheduler->job].trials) {
        scheduler->job++;
        scheduler->taken = 0;
    }
    const bool more = scheduler->status == FW_OK && scheduler->job < scheduler->job_count;
    if (more) {
        const struct trial_job *job = &scheduler->jobs[scheduler->job];
        const uint64_t first = job->first + scheduler->taken, left = job->trials - scheduler->taken;
        const uint64_t wanted = size(user, job) - first % granule;
        const uint64_t trials = wanted < left ? wanted : left;
        *chunk = (struct chunk){scheduler->job, first, first + trials};
        scheduler->taken += trials;
        scheduler->work_taken += work_per_trial(job) * (double)trials;
    }
    pthread_mutex_unlock(&scheduler->lock);
    return more;
}

void scheduler_report(struct scheduler *scheduler)
{
    const double now = clock_seconds();
    if (now - scheduler->last_report < SECONDS_BETWEEN_REPORTS)
        return;
    scheduler->last_report = now;
    pthread_mutex_lock(&scheduler->lock);
    const double fraction = fmin(scheduler->work_taken / scheduler->work_total, 1);
    pthread_mutex_unlock(&scheduler->lock);
    struct error error;
    if (!monitor_progress(scheduler->monitor, "simulate", fraction))
        scheduler_fail(scheduler, fail_cancelled(&error), &error);
}

void scheduler_fail(struct scheduler *scheduler, fw_status status, const struct error *error)
{
    pthread_mutex_lock(&scheduler->lock);
    if (scheduler->status == FW_OK) {
        scheduler->status = status;
        *scheduler->error = *error;
    }
    pthread_mutex_unlock(&scheduler->lock);
}

bool scheduler_failed(struct scheduler *scheduler)
{
    pthread_mutex_lock(&scheduler->lock);
    const bool failed = scheduler->status != FW_OK;
    pthread_mutex_unlock(&scheduler->lock);
    return failed;
}

fw_status scheduler_end(struct scheduler *scheduler)
{
    pthread_mutex_destroy(&scheduler->lock);
    return scheduler->status;
}

u32 scheduler_max_rows(const struct scheduler *scheduler)
{
    u32 most = 1;
    for (size_t i = 0; i < scheduler->job_count; i++)
        if (job_program(&scheduler->jobs[i])->rows > most)
            most = job_program(&scheduler->jobs[i])->rows;
    return most;
}

size_t scheduler_max_counters(const struct scheduler *scheduler)
{
    size_t most = 1;
    for (size_t i = 0; i < scheduler->job_count; i++)
        if (job_counters(&scheduler->jobs[i]) > most)
            most = job_counters(&scheduler->jobs[i]);
    return most;
}
