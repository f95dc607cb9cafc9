/* What the threads of a crew share. crew.c feeds and empties it, and worker.c does the work. */
#ifndef FOREWATCH_STUDY_WORKSHOP_H
#define FOREWATCH_STUDY_WORKSHOP_H

#include <locale.h>
#include <pthread.h>

#include "study/crew.h"

struct job {
    struct job *next;
    struct study_case own;
};

/* First in, first out. */
struct jobs {
    struct job *first, *last;
    size_t count;
};

void jobs_push(struct jobs *queue, struct job *job);
struct job *jobs_pop(struct jobs *queue); /* NULL if empty */
void jobs_clear(struct jobs *queue);
void job_free(struct job *job);

/* Planned cases that wait to be simulated together. */
struct batch {
    struct jobs jobs;
    double since, trials, bytes;
};

struct worker {
    struct crew *crew;
    struct backend *backend;
    pthread_t thread;
};

struct crew {
    const struct study *study;
    struct record_format format;
    locale_t locale; /* of the thread that started it */
    int worker_count, running;
    struct worker *workers;
    bool shares_backend;
    pthread_mutex_t backend_lock;
    atomic_bool stopping;

    pthread_mutex_t lock; /* of all below */
    pthread_cond_t has_work, has_news;
    struct bytes given; /* uint32_t cases, of which the first `taken` have become jobs */
    size_t taken;
    struct jobs forecast;
    struct batch planned;
    struct bytes records;
    int busy;
    bool hungry;              /* work ran low since the last report */
    size_t reserve;           /* the backlog at the last delivery */
    double reported_at, pace; /* cases a second */
    uint64_t progress;        /* cases since the last report */
    fw_status status;
    struct error error;
};

static inline size_t crew_unbuilt(const struct crew *crew)
{
    return crew->given.size / sizeof(uint32_t) - crew->taken;
}

/* The cases whose planning has not begun. */
static inline size_t crew_backlog(const struct crew *crew)
{
    return crew_unbuilt(crew) + crew->forecast.count;
}

/* The body of a worker's thread; `user` is the worker. */
void *worker_run(void *user);

#endif
