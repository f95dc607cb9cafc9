/* A team's paths and actions, and what is known of their quality. */
#ifndef FOREWATCH_MODEL_PLAN_H
#define FOREWATCH_MODEL_PLAN_H

#include <stdint.h>

#include "model/allocation.h"
#include "model/graph.h"

enum action { ACTION_WAIT, ACTION_MOVE, ACTION_SUPPORT };
enum plan_status { PLAN_GIVEN, PLAN_OPTIMAL, PLAN_FEASIBLE };
/* What ended the search before a proof. TIME and INTERRUPT make a plan irreproducible. */
enum plan_limit {
    LIMIT_NONE,
    LIMIT_TIME,
    LIMIT_MEMORY,
    LIMIT_WORK,
    LIMIT_INTERRUPT,
    LIMIT_PROGRESS
};

/* Indexed by the enums above, and NULL-terminated. */
extern const char *const ACTION_NAMES[];
extern const char *const PLAN_STATUS_NAMES[];
extern const char *const PLAN_LIMIT_NAMES[];

/* A plan's worth by the scenario's objective. */
struct objective_value {
    double value, lower_bound; /* the bound is on the best plan's true value */
    uint64_t trials;           /* on which the value rests; 0: it is exact */
    double standard_error;
};

struct plan {
    int robot_count, steps;
    int *path;       /* [robot * (steps + 1) + t] */
    uint8_t *action; /* [robot * steps + t] */
    enum plan_status status;
    enum plan_limit limit;
    double lower_bound, seconds; /* the bound is on J_exp, and the status is of the objective */
    struct objective_value objective; /* unless that is the mean */
    uint64_t work;
};

/* A plan with room for its paths and actions, all zero. */
fw_status plan_init(struct plan *plan, int robot_count, int steps, struct error *error);
void plan_free(struct plan *plan);

/* The step at which a robot's last move ends, or 0. From then on it pays nothing. */
int plan_arrival(const struct plan *plan, int robot);

/* Turns each wait into support where that covers a teammate's crossing. */
fw_status plan_add_support(struct plan *plan, const struct graph *graph,
                           const struct allocation *allocation, struct error *error);

static inline int *plan_path(const struct plan *plan, int robot)
{
    return plan->path + (size_t)robot * ((size_t)plan->steps + 1);
}

static inline uint8_t *plan_actions(const struct plan *plan, int robot)
{
    return plan->action + (size_t)robot * (size_t)plan->steps;
}

#endif
