/* The plans that the search has found, each judged by the objective. */
#ifndef FOREWATCH_PLANNER_OBJECTIVE_POOL_H
#define FOREWATCH_PLANNER_OBJECTIVE_POOL_H

#include "planner/objective/measure.h"
#include "planner/problem/problem.h"

enum { MAX_POOL = 48 };

struct candidate {
    struct plan plan;
    double value; /* on the choosing trials, if it needs any */
    bool exact;
    double certain, *losses; /* the expected penalties, per world */
};

struct pool {
    struct worlds *worlds;
    const struct allocation *allocation;
    struct budget *budget;
    struct monitor relay; /* lets the budget's clock and monitor end a long calculation */
    /* The first is the mean's plan, and stays. One more is the plan being judged. */
    struct candidate items[MAX_POOL + 1];
    int count, best, latest;
    uint64_t offer_work; /* what judging the latest new plan took */
    fw_status status;    /* a failure, which has stopped the budget */
    struct error *error;
};

/* The pool must not be moved afterwards. */
void pool_init(struct pool *pool, struct worlds *worlds, const struct allocation *allocation,
               struct budget *budget, struct error *error);
void pool_free(struct pool *pool);

/* Takes the status of a step of the search, and the work that it spent on the worlds. False if it
 * failed or was cancelled, and then the budget is stopped. */
bool pool_check(struct pool *pool, fw_status status);

/* Takes the plan over, and judges it. Returns its value, or infinity if that was cut short. */
double pool_offer(struct pool *pool, struct plan *plan);

/* The candidate of least certain cost plus weighted losses. */
const struct candidate *pool_cheapest(const struct pool *pool, const double *weights, double *cost);

static inline double pool_value(const struct pool *pool)
{
    return pool->items[pool->best].value;
}

#endif
