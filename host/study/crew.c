#include <math.h>
#include <time.h>

#include "base/clock.h"
#include "study/workshop.h"

/* A crew reports this often, and keeps enough cases at hand to be busy for this long. */
static const double REPORT_SECONDS = 0.1, RESERVE_SECONDS = 0.25;

/* How long the pace remembers. */
static const double PACE_SECONDS = 0.2;

enum { NANOSECONDS = 1000000000 };

void jobs_push(struct jobs *queue, struct job *job)
{
    job->next = NULL;
    *(queue->count++ ? &queue->last->next : &queue->first) = job;
    queue->last = job;
}

struct job *jobs_pop(struct jobs *queue)
{
    struct job *job = queue->first;
    if (job) {
        queue->first = job->next;
        queue->count--;
    }
    return job;
}

void job_free(struct job *job)
{
    case_free(&job->own);
    free(job);
}

void jobs_clear(struct jobs *queue)
{
    for (struct job *job = jobs_pop(queue); job; job = jobs_pop(queue))
        job_free(job);
}

static void init_locks(struct crew *crew)
{
    pthread_condattr_t steady;
    pthread_condattr_init(&steady);
    pthread_condattr_setclock(&steady, CLOCK_MONOTONIC);
    pthread_mutex_init(&crew->lock, NULL);
    pthread_mutex_init(&crew->backend_lock, NULL);
    pthread_cond_init(&crew->has_work, NULL);
    pthread_cond_init(&crew->has_news, &steady);
    pthread_condattr_destroy(&steady);
}

/* On the CPU each worker simulates on its own; with fewer cases than threads, on several. */
static fw_status equip_workers(struct crew *crew, struct backend *backend, struct error *error)
{
    struct backend_options options = crew->study->settings.backend;
    options.kind = BACKEND_OPENMP;
    options.threads = backend_threads(backend) / crew->worker_count;
    for (int w = 0; w < crew->worker_count; w++) {
        crew->workers[w] = (struct worker){.crew = crew};
        if (crew->shares_backend)
            crew->workers[w].backend = backend;
        else
            TRY(backend_open(&options, &crew->workers[w].backend, error));
    }
    return FW_OK;
}

fw_status crew_start(const struct study *study, const struct record_format *format,
                     struct backend *backend, int ranks, struct crew **crew, struct error *error)
{
    const uint64_t share = (study->design.case_count + ranks - 1) / (uint64_t)ranks;
    const int threads = backend_threads(backend);
    struct crew *own = *crew = NEW_ARRAY(struct crew, 1);
    if (!own)
        return fail_memory(error);
    init_locks(own);
    own->study = study;
    own->format = *format;
    own->locale = uselocale((locale_t)0);
    own->shares_backend = strcmp(backend_name(backend), BACKEND_NAMES[BACKEND_OPENCL]) == 0;
    own->workers = NEW_ARRAY(struct worker, threads);
    if (!own->workers)
        return fail_memory(error);
    own->worker_count = share < (uint64_t)threads ? (int)share : threads;
    TRY(equip_workers(own, backend, error));
    for (; own->running < own->worker_count; own->running++) {
        struct worker *worker = &own->workers[own->running];
        const int cause = pthread_create(&worker->thread, NULL, worker_run, worker);
        if (cause)
            return fail(error, FW_FAILED, "cannot start a thread: %s", strerror(cause));
    }
    return FW_OK;
}

void crew_stop(struct crew *crew)
{
    pthread_mutex_lock(&crew->lock);
    crew->stopping = true;
    pthread_cond_broadcast(&crew->has_work);
    pthread_mutex_unlock(&crew->lock);
    while (crew->running > 0)
        pthread_join(crew->workers[--crew->running].thread, NULL);
}

void crew_destroy(struct crew *crew)
{
    if (!crew)
        return;
    crew_stop(crew);
    for (int w = 0; !crew->shares_backend && w < crew->worker_count; w++)
        if (crew->workers[w].backend)
            backend_close(crew->workers[w].backend);
    jobs_clear(&crew->forecast);
    jobs_clear(&crew->planned.jobs);
    pthread_mutex_destroy(&crew->lock);
    pthread_mutex_destroy(&crew->backend_lock);
    pthread_cond_destroy(&crew->has_work);
    pthread_cond_destroy(&crew->has_news);
    free(crew->given.data);
    free(crew->records.data);
    free(crew->workers);
    free(crew);
}

void crew_fail(struct crew *crew, fw_status status, const struct error *error)
{
    pthread_mutex_lock(&crew->lock);
    if (crew->status == FW_OK && !crew->stopping) {
        crew->status = status;
        crew->error = *error;
    }
    crew->stopping = crew->hungry = true;
    pthread_cond_signal(&crew->has_news);
    pthread_mutex_unlock(&crew->lock);
}

void crew_give(struct crew *crew, const struct bytes *cases)
{
    struct error error;
    pthread_mutex_lock(&crew->lock);
    struct bytes *given = &crew->given;
    given->size = crew_unbuilt(crew) * sizeof(uint32_t);
    if (given->size)
        memmove(given->data, given->data + crew->taken * sizeof(uint32_t), given->size);
    crew->taken = 0;
    const bool added = bytes_append(given, cases->data, cases->size);
    crew->reserve = crew_backlog(crew);
    if (cases->size)
        pthread_cond_broadcast(&crew->has_work);
    pthread_mutex_unlock(&crew->lock);
    if (!added)
        crew_fail(crew, fail_memory(&error), &error);
}

static bool report_is_due(const struct crew *crew)
{
    return crew->hungry || clock_seconds() - crew->reported_at >= REPORT_SECONDS;
}

bool crew_wait(struct crew *crew, double seconds)
{
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    until.tv_nsec += (long)(fmin(seconds, REPORT_SECONDS) * NANOSECONDS);
    until.tv_sec += until.tv_nsec / NANOSECONDS;
    until.tv_nsec %= NANOSECONDS;
    pthread_mutex_lock(&crew->lock);
    if (seconds > 0 && !report_is_due(crew))
        pthread_cond_timedwait(&crew->has_news, &crew->lock, &until);
    const bool due = report_is_due(crew);
    pthread_mutex_unlock(&crew->lock);
    return due;
}

/* The backlog to aim for: a case for each idle worker, and a reserve that follows the pace. Where
 * cases are slow that is none, so no case waits behind one while another rank is idle. */
static size_t update_target(struct crew *crew)
{
    const double now = clock_seconds();
    crew->pace *= exp((crew->reported_at - now) / PACE_SECONDS);
    crew->pace += (double)crew->progress / PACE_SECONDS;
    crew->reported_at = now;
    crew->progress = 0;
    return (size_t)(crew->worker_count - crew->busy) + (size_t)(crew->pace * RESERVE_SECONDS);
}

/* Hands one case back: the last that was given, or else one whose forecast is then wasted. */
static bool return_case(struct crew *crew, struct bytes *message)
{
    const size_t size = sizeof(uint32_t);
    if (crew_unbuilt(crew) > 0) {
        if (!bytes_append(message, crew->given.data + crew->given.size - size, size))
            return false;
        crew->given.size -= size;
    } else {
        if (!bytes_append(message, &crew->forecast.first->own.index, size))
            return false;
        job_free(jobs_pop(&crew->forecast));
    }
    return true;
}

void crew_report(struct crew *crew, struct bytes *message)
{
    pthread_mutex_lock(&crew->lock);
    struct crew_report report = {crew->status, crew->running == 0, 0, 0, crew->error};
    const size_t target = update_target(crew), backlog = crew_backlog(crew);
    message->size = sizeof report;
    if (backlog < target)
        report.wanted = (uint32_t)(target - backlog);
    while (backlog > 2 * target && crew_backlog(crew) > target && return_case(crew, message))
        report.returned++;
    if (bytes_append(message, crew->records.data, crew->records.size))
        crew->records.size = 0;
    else
        report.status = fail_memory(&report.error);
    if (crew->status == FW_OK)
        crew->error.message[0] = '\0';
    crew->hungry = false;
    pthread_mutex_unlock(&crew->lock);
    memcpy(message->data, &report, sizeof report);
}
