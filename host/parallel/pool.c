#include "parallel/pool.h"

#include <locale.h>
#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <time.h>

#include "base/clock.h"
#include "parallel/cores.h"

/* A pool reports this often, and keeps enough tasks at hand to be busy for this long, at a pace
 * that remembers this long. */
static const double REPORT_SECONDS = 0.1, RESERVE_SECONDS = 0.25, PACE_SECONDS = 0.2;

/* A batch ends early once it takes this much memory or its first task is this old. */
static const double BATCH_BYTES = 16e6, BATCH_SECONDS = 0.1;

enum { NANOSECONDS = 1000000000 };

struct thread {
    struct worker worker;
    struct pool *pool;
    pthread_t id;
    struct bytes record;
};

struct pool {
    struct stages stages;
    locale_t locale; /* of the thread that started it */
    int worker_count, running;
    struct thread *threads;
    atomic_bool stopping;

    pthread_mutex_t lock; /* of all below */
    pthread_cond_t has_work, has_room, has_news;
    uint32_t *given; /* those from `taken` on have not been created */
    size_t taken, given_count, given_capacity;
    struct queue before_middle, before_last;
    double waiting_since; /* of the first in before_last */
    double bytes;         /* that the tasks from the first stage on hold */
    struct bytes records;
    struct pool_report report; /* the next one */
    int busy;
    bool hungry;              /* work ran low since the last report */
    size_t reserve;           /* the backlog at the last delivery */
    double reported_at, pace; /* tasks a second */
    uint64_t progress;        /* tasks past the middle stage since the last report */
};

/* The tasks whose middle stage has not begun. */
static size_t backlog(const struct pool *pool)
{
    return pool->given_count - pool->taken + pool->before_middle.count;
}

static void wait_for(struct pool *pool, pthread_cond_t *condition, double seconds)
{
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    until.tv_nsec += (long)(seconds * NANOSECONDS);
    until.tv_sec += until.tv_nsec / NANOSECONDS;
    until.tv_nsec %= NANOSECONDS;
    pthread_cond_timedwait(condition, &pool->lock, &until);
}

void pool_fail(struct pool *pool, fw_status status, const struct error *error)
{
    pthread_mutex_lock(&pool->lock);
    if (!pool->stopping) {
        pool->report.status = status;
        pool->report.error = *error;
    }
    pool->stopping = pool->hungry = true;
    pthread_cond_signal(&pool->has_news);
    pthread_mutex_unlock(&pool->lock);
}

static void drop(const struct pool *pool, struct task *task)
{
    pool->stages.release(task);
    free(task);
}

static void drop_all(const struct pool *pool, struct queue *queue)
{
    for (struct task *task = queue_pop(queue); task; task = queue_pop(queue))
        drop(pool, task);
}

/* Records a task, or the failure that it met, and frees it. */
static void finish(struct thread *thread, struct task *task, fw_status result, struct error *error)
{
    struct pool *pool = thread->pool;
    fw_status status = result;
    thread->record.size = 0;
    if (result == FW_OK || result == FW_INFEASIBLE || result == FW_INVALID)
        status = pool->stages.record(&thread->worker, task, result, &thread->record, error);
    if (status == FW_OK) {
        pthread_mutex_lock(&pool->lock);
        struct pool_report *report = &pool->report;
        if (result == FW_INVALID && report->status == FW_OK &&
            (!report->error.message[0] || task->number < report->invalid)) {
            report->invalid = task->number;
            report->error = *error;
        }
        if (!bytes_append(&pool->records, thread->record.data, thread->record.size))
            status = fail_memory(error);
        pool->report.finished += status == FW_OK;
        pool->progress += result != FW_OK;
        pthread_mutex_unlock(&pool->lock);
    }
    if (status != FW_OK)
        pool_fail(pool, status, error);
    drop(pool, task);
}

/* With the lock. Bytes are whole numbers, so their sum comes back to 0 exactly. */
static void free_room(struct pool *pool, double bytes)
{
    pool->bytes -= bytes;
    pthread_cond_broadcast(&pool->has_room);
}

/* The three steps below are called with the lock, and let go of it while they work. */

/* Takes the numbers one at a time, so that the other workers find some too. */
static void run_first(struct thread *thread)
{
    struct pool *pool = thread->pool;
    struct queue batch = {0};
    struct error error;
    const double began = clock_seconds();
    while (!pool->stopping && pool->taken < pool->given_count &&
           batch.count < pool->stages.max_batch && batch.bytes < BATCH_BYTES &&
           clock_seconds() - began < BATCH_SECONDS) {
        const uint32_t number = pool->given[pool->taken++];
        pthread_mutex_unlock(&pool->lock);
        struct task *task = memory_array(1, pool->stages.task_size);
        if (task) {
            task->number = number;
            const fw_status status = pool->stages.create(&thread->worker, task, &error);
            if (status == FW_OK)
                queue_push(&batch, task);
            else
                finish(thread, task, status, &error);
        } else {
            pool_fail(pool, fail_memory(&error), &error);
        }
        pthread_mutex_lock(&pool->lock);
    }
    while (!pool->stopping && batch.count > 0 && pool->bytes > 0 &&
           pool->bytes + batch.bytes > pool->stages.max_bytes)
        pthread_cond_wait(&pool->has_room, &pool->lock);
    pool->bytes += batch.bytes;
    pthread_mutex_unlock(&pool->lock);
    const fw_status status = batch.count > 0 && !pool->stopping
                                 ? pool->stages.first(&thread->worker, &batch, &error)
                                 : FW_OK;
    if (status != FW_OK)
        pool_fail(pool, status, &error);
    pthread_mutex_lock(&pool->lock);
    if (batch.count > 1)
        pthread_cond_broadcast(&pool->has_work);
    for (struct task *task = queue_pop(&batch); task; task = queue_pop(&batch))
        queue_push(&pool->before_middle, task);
}

static void run_middle(struct thread *thread)
{
    struct pool *pool = thread->pool;
    struct task *task = queue_pop(&pool->before_middle);
    const double bytes = task->bytes;
    struct error error;
    pthread_mutex_unlock(&pool->lock);
    const fw_status status = pool->stages.middle(&thread->worker, task, &error);
    if (status != FW_OK)
        finish(thread, task, status, &error);
    pthread_mutex_lock(&pool->lock);
    if (status != FW_OK) {
        free_room(pool, bytes);
        return;
    }
    if (pool->before_last.count == 0)
        pool->waiting_since = clock_seconds();
    queue_push(&pool->before_last, task);
    pool->progress++;
}

static void run_last(struct thread *thread)
{
    struct pool *pool = thread->pool;
    struct queue batch = pool->before_last;
    const double bytes = batch.bytes;
    struct error error;
    pool->before_last = (struct queue){0};
    pthread_mutex_unlock(&pool->lock);
    const fw_status status = pool->stages.last(&thread->worker, &batch, &error);
    if (status != FW_OK) {
        pool_fail(pool, status, &error);
        drop_all(pool, &batch);
    }
    for (struct task *task = queue_pop(&batch); task; task = queue_pop(&batch))
        finish(thread, task, FW_OK, &error);
    pthread_mutex_lock(&pool->lock);
    free_room(pool, bytes);
}

static void *work(void *user)
{
    struct thread *thread = user;
    struct pool *pool = thread->pool;
    const struct queue *waiting = &pool->before_last;
    const bool spare = thread->worker.number == pool->worker_count;
    uselocale(pool->locale);
    cores_unpin(1);
    pthread_mutex_lock(&pool->lock);
    while (!pool->stopping) {
        const double age = waiting->count > 0 ? clock_seconds() - pool->waiting_since : 0;
        if (spare) {
            if (age > BATCH_SECONDS)
                run_last(thread);
            else
                wait_for(pool, &pool->has_work, BATCH_SECONDS - age);
            continue;
        }
        if (waiting->count == 0 && backlog(pool) == 0) {
            pthread_cond_wait(&pool->has_work, &pool->lock);
            continue;
        }
        /* Later stages first, which bounds the tasks in flight. */
        pool->busy++;
        if (backlog(pool) == 0 || waiting->count >= pool->stages.max_batch || age > BATCH_SECONDS ||
            waiting->bytes > BATCH_BYTES || waiting->work >= pool->stages.batch_work)
            run_last(thread);
        else if (pool->before_middle.count > 0)
            run_middle(thread);
        else
            run_first(thread);
        pool->busy--;
        if (!pool->hungry && backlog(pool) <= pool->reserve / 4) {
            pool->hungry = true;
            pthread_cond_signal(&pool->has_news);
        }
    }
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

static int is_stopping(void *user, const char *stage, double fraction)
{
    (void)stage, (void)fraction;
    return ((const struct pool *)user)->stopping;
}

/* Notes between two reports are joined. If they do not fit, the latest is kept. */
static void keep_note(void *user, const char *message)
{
    struct pool *pool = user;
    pthread_mutex_lock(&pool->lock);
    struct error *note = &pool->report.note;
    const size_t used = strlen(note->message);
    if (used == 0 || used + strlen("; ") + strlen(message) >= sizeof note->message)
        error_set(note, "%s", message);
    else if (!strstr(note->message, message))
        error_set(note, "%s; %s", note->message, message);
    pthread_mutex_unlock(&pool->lock);
}

fw_status pool_start(const struct stages *stages, int workers, struct pool **pool,
                     struct error *error)
{
    struct pool *own = *pool = NEW_ARRAY(struct pool, 1);
    if (!own)
        return fail_memory(error);
    pthread_condattr_t steady;
    pthread_condattr_init(&steady);
    pthread_condattr_setclock(&steady, CLOCK_MONOTONIC);
    pthread_mutex_init(&own->lock, NULL);
    pthread_cond_init(&own->has_work, &steady);
    pthread_cond_init(&own->has_room, &steady);
    pthread_cond_init(&own->has_news, &steady);
    pthread_condattr_destroy(&steady);
    own->stages = *stages;
    own->locale = uselocale((locale_t)0);
    own->worker_count = workers;
    own->threads = NEW_ARRAY(struct thread, workers + 1);
    if (!own->threads)
        return fail_memory(error);
    for (; own->running <= workers; own->running++) {
        struct thread *thread = &own->threads[own->running];
        thread->pool = own;
        thread->worker =
            (struct worker){stages->user, own->running, {is_stopping, own, keep_note, own, NULL}};
        const int cause = pthread_create(&thread->id, NULL, work, thread);
        if (cause)
            return fail(error, FW_FAILED, "cannot start a thread: %s", strerror(cause));
    }
    return FW_OK;
}

static void stop(struct pool *pool)
{
    pthread_mutex_lock(&pool->lock);
    pool->stopping = pool->hungry = pool->report.is_last = true;
    pthread_cond_broadcast(&pool->has_room);
    pthread_cond_broadcast(&pool->has_work);
    pthread_mutex_unlock(&pool->lock);
    while (pool->running > 0) {
        struct thread *thread = &pool->threads[--pool->running];
        pthread_join(thread->id, NULL);
        free(thread->record.data);
    }
}

void pool_destroy(struct pool *pool)
{
    if (!pool)
        return;
    stop(pool);
    drop_all(pool, &pool->before_middle);
    drop_all(pool, &pool->before_last);
    pthread_mutex_destroy(&pool->lock);
    pthread_cond_destroy(&pool->has_work);
    pthread_cond_destroy(&pool->has_room);
    pthread_cond_destroy(&pool->has_news);
    free(pool->given);
    free(pool->records.data);
    free(pool->threads);
    free(pool);
}

void pool_give(struct pool *pool, const struct bytes *numbers)
{
    const size_t count = numbers->size / sizeof(uint32_t);
    if (count == 1 && memcmp(numbers->data, &(uint32_t){POOL_STOP}, sizeof(uint32_t)) == 0) {
        stop(pool);
        return;
    }
    pthread_mutex_lock(&pool->lock);
    const size_t left = pool->given_count - pool->taken;
    const bool fits = RESERVE(pool->given, pool->given_capacity, left + count);
    if (fits && count > 0) {
        memmove(pool->given, pool->given + pool->taken, left * sizeof *pool->given);
        memcpy(pool->given + left, numbers->data, numbers->size);
        pool->taken = 0;
        pool->given_count = left + count;
        pthread_cond_broadcast(&pool->has_work);
    }
    pool->reserve = backlog(pool);
    pthread_mutex_unlock(&pool->lock);
    struct error error;
    if (!fits)
        pool_fail(pool, fail_memory(&error), &error);
}

static bool report_is_due(const struct pool *pool)
{
    return pool->hungry || clock_seconds() - pool->reported_at >= REPORT_SECONDS;
}

bool pool_wait(struct pool *pool, double seconds)
{
    pthread_mutex_lock(&pool->lock);
    if (seconds > 0 && !report_is_due(pool))
        wait_for(pool, &pool->has_news, fmin(seconds, REPORT_SECONDS));
    const bool due = report_is_due(pool);
    pthread_mutex_unlock(&pool->lock);
    return due;
}

bool pool_report(struct pool *pool, struct bytes *message)
{
    pthread_mutex_lock(&pool->lock);
    struct pool_report report = pool->report;
    const double now = clock_seconds();
    pool->pace *= exp((pool->reported_at - now) / PACE_SECONDS);
    pool->pace += (double)pool->progress / PACE_SECONDS;
    pool->reported_at = now;
    pool->progress = 0;
    pool->hungry = false;

    /* The backlog to aim for: a task for each idle worker, and a reserve that follows the pace.
     * Where tasks are slow that is none, so no task waits behind one while another rank is idle. */
    const size_t target =
        (size_t)(pool->worker_count - pool->busy) + (size_t)(pool->pace * RESERVE_SECONDS);
    const bool overstocked = backlog(pool) > 2 * target;
    report.wanted = backlog(pool) < target ? (uint32_t)(target - backlog(pool)) : 0;
    message->size = sizeof report;
    for (; overstocked && backlog(pool) > target; report.returned++) {
        /* The last that was given, or else one whose first stage is then wasted. */
        const bool untouched = pool->taken < pool->given_count;
        const uint32_t number =
            untouched ? pool->given[pool->given_count - 1] : pool->before_middle.first->number;
        if (!bytes_append(message, &number, sizeof number))
            break;
        if (untouched) {
            pool->given_count--;
        } else {
            free_room(pool, pool->before_middle.first->bytes);
            drop(pool, queue_pop(&pool->before_middle));
        }
    }

    if (!bytes_append(message, pool->records.data, pool->records.size))
        report.status = fail_memory(&report.error);
    pool->records.size = pool->report.finished = 0;
    pool->report.note.message[0] = '\0';
    if (pool->report.status == FW_OK)
        pool->report.error.message[0] = '\0';
    pthread_mutex_unlock(&pool->lock);
    memcpy(message->data, &report, sizeof report);
    return !report.is_last;
}
