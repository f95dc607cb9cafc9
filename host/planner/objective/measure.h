/* A plan's value by the objective: exact where that can be had, and else from trials. */
#ifndef FOREWATCH_PLANNER_OBJECTIVE_MEASURE_H
#define FOREWATCH_PLANNER_OBJECTIVE_MEASURE_H

#include "planner/objective/worlds.h"

/* The trials are split into this many batches, for the jackknife. */
enum { MEASURE_BATCHES = 32 };

struct measure_trials {
    uint64_t seed, first;
    double work; /* in the planner's units; it sets their number */
};

struct measurement {
    double value;
    uint64_t trials;                 /* 0: the value is exact */
    double without[MEASURE_BATCHES]; /* the value if one batch is left out */
};

/* It needs only the exact tables of the worlds. */
fw_status measure_plan(struct worlds *worlds, const struct plan *plan,
                       const struct crossings *crossings, struct measure_trials trials,
                       const struct monitor *monitor, struct measurement *measurement,
                       struct error *error);

/* The work of the fewest trials that measure_plan() takes, however little it is allowed. */
double measure_least_work(const struct worlds *worlds);

/* The standard error of a's value, or unless b is NULL, of a's less b's on the same trials. */
double measure_error(const struct measurement *a, const struct measurement *b);

/* The CVaR of hits is the sum over h >= 1 of min(1, P(hits >= h) / (1 - level)). This gives its
 * first term and the rest, exactly and in the planning model, or NaN if the law is out of reach. */
struct tail_terms {
    double first, rest;
};

fw_status measure_exact_tail(struct worlds *worlds, const struct crossings *crossings,
                             struct tail_terms *terms, struct error *error);

#endif
