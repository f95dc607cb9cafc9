/* The mean problem under a weighted sum of the worlds' risks, which the ordinary planner solves. */
#ifndef FOREWATCH_PLANNER_OBJECTIVE_WEIGHTED_H
#define FOREWATCH_PLANNER_OBJECTIVE_WEIGHTED_H

#include "planner/objective/pool.h"
#include "planner/problem/step_cost.h"

struct weighted {
    struct pool *pool;
    const double *weights; /* per world */
    struct forecast blend; /* the risk that support takes away */
    double *residual;      /* and what it leaves, if it can fail */
    struct problem problem;
    struct step_solver solver;
    struct paths paths;
    uint8_t *actions; /* [t * robot_count + robot] */
    int *supporters;  /* per robot, of its crossing in one step */
    double *losses;   /* per world */
    /* Under CVaR a plan is priced at its mean and `deviations` times a rough standard deviation. */
    struct edge_use *uses; /* per edge */
    double variance, deviations;
    int cycles;   /* of annealing */
    bool cramped; /* a search has run out of memory */
};

struct weighted_result {
    double bound; /* on the certain cost plus weighted losses of any plan, by the tables used */
    bool proven;
};

/* False if the budget refuses the memory. It must not be moved afterwards. */
bool weighted_init(struct weighted *weighted, struct pool *pool);
void weighted_free(struct weighted *weighted);

/* Searches from the pool's cheapest plan with this much work, and offers the result to the pool. It
 * counts one supporter for a covered crossing. If `optimistic`, it counts the whole team instead,
 * and only the risks that are sure, so that the bound is a true one. */
struct weighted_result weighted_solve(struct weighted *weighted, const double *weights,
                                      bool optimistic, uint64_t work);

/* LNS from the pool's best plan. It repairs by the weighted risks, and accepts by the objective.
 * With a `caution` above 1, it first minimises under risks that are so many times as large. That
 * makes it worth while for robots to go out of their way together, which single repairs seldom do.
 */
void weighted_polish(struct weighted *weighted, const double *weights, double caution,
                     uint64_t work);

#endif
