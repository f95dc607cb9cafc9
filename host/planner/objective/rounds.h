/* The anytime search for an objective, in rounds that double in work. */
#ifndef FOREWATCH_PLANNER_OBJECTIVE_ROUNDS_H
#define FOREWATCH_PLANNER_OBJECTIVE_ROUNDS_H

#include "planner/objective/pool.h"

/* Improves the pool, which holds the mean's plan, until there is a proof, nothing is left to try,
 * or the budget stops. Takes a true lower bound on the objective, and returns one. */
double rounds_search(struct pool *pool, double bound);

#endif
