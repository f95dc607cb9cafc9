#include "backend/dealer.h"

#include <math.h>

#include "base/clock.h"

static const double SECONDS_BETWEEN_REPORTS = 0.05;

/* Rough costs, against a plain step. They only size portions; no result depends on them. */
static const double WORLD_STEP = 3, COMPARISON = 0.05, COUNTING = 2;

static double work_per_trial(const struct trial_job *job)
{
    const struct program *program = job_program(job);
    const double steps = (double)program->walker_count * program->steps;
    const double rivals = program->world.exclusion ? steps : 0;
    return steps * (program->walk == WALK_WORLD ? WORLD_STEP : 1) +
           (program->test_count + rivals) * program->walker_count * COMPARISON + COUNTING;
}

void dealer_begin(struct dealer *dealer, const struct trial_job *jobs, size_t count,
                  const struct monitor *monitor, struct error *error)
{
    *dealer = (struct dealer){.jobs = jobs, .job_count = count, .monitor = monitor, .error = error};
    pthread_mutex_init(&dealer->lock, NULL);
    for (size_t i = 0; i < count; i++)
        dealer->work_total += work_per_trial(&jobs[i]) * (double)jobs[i].trials;
}

bool dealer_take(struct dealer *dealer, double work, uint64_t granule, uint64_t most,
                 struct portion *portion)
{
    pthread_mutex_lock(&dealer->lock);
    while (dealer->job < dealer->job_count && dealer->dealt == dealer->jobs[dealer->job].trials) {
        dealer->job++;
        dealer->dealt = 0;
    }
    const bool more = dealer->status == FW_OK && dealer->job < dealer->job_count;
    if (more) {
        const struct trial_job *job = &dealer->jobs[dealer->job];
        const double each = work_per_trial(job);
        const uint64_t first = job->first + dealer->dealt, left = job->trials - dealer->dealt;
        const uint64_t granules = (uint64_t)fmin(work / each, (double)most) / granule;
        const uint64_t wanted = (granules ? granules : 1) * granule - first % granule;
        const uint64_t trials = wanted < left ? wanted : left;
        *portion = (struct portion){dealer->job, first, first + trials, each * (double)trials};
        dealer->dealt += trials;
        dealer->work_dealt += portion->work;
    }
    pthread_mutex_unlock(&dealer->lock);
    return more;
}

void dealer_report(struct dealer *dealer)
{
    const double now = clock_seconds();
    if (now - dealer->last_report < SECONDS_BETWEEN_REPORTS)
        return;
    dealer->last_report = now;
    pthread_mutex_lock(&dealer->lock);
    const double fraction = fmin(dealer->work_dealt / dealer->work_total, 1);
    pthread_mutex_unlock(&dealer->lock);
    struct error error;
    if (!monitor_progress(dealer->monitor, "simulate", fraction))
        dealer_fail(dealer, fail_cancelled(&error), &error);
}

void dealer_fail(struct dealer *dealer, fw_status status, const struct error *error)
{
    pthread_mutex_lock(&dealer->lock);
    if (dealer->status == FW_OK) {
        dealer->status = status;
        *dealer->error = *error;
    }
    pthread_mutex_unlock(&dealer->lock);
}

fw_status dealer_end(struct dealer *dealer)
{
    pthread_mutex_destroy(&dealer->lock);
    return dealer->status;
}

u32 dealer_most_walkers(const struct dealer *dealer)
{
    u32 most = 1;
    for (size_t i = 0; i < dealer->job_count; i++)
        if (job_program(&dealer->jobs[i])->walker_count > most)
            most = job_program(&dealer->jobs[i])->walker_count;
    return most;
}

size_t dealer_most_counters(const struct dealer *dealer)
{
    size_t most = 1;
    for (size_t i = 0; i < dealer->job_count; i++)
        if (job_counters(&dealer->jobs[i]) > most)
            most = job_counters(&dealer->jobs[i]);
    return most;
}
