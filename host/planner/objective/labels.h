/* The exact search: multi-objective A* over the team's joint graph. A label is the beginning of a
 * plan. It is dropped if another at its vertex costs no more in any world, or under CVaR, if that
 * has no greater certain cost and only exposures that it has too. What is dear to find, the law of
 * its hits or the risks of its pursuers, is put off until the label is the most promising. */
#ifndef FOREWATCH_PLANNER_OBJECTIVE_LABELS_H
#define FOREWATCH_PLANNER_OBJECTIVE_LABELS_H

#include "planner/objective/joint_graph.h"
#include "planner/objective/pool.h"

/* Offers the pool better plans, with about this much work, and sets a bound on the objective by the
 * worlds' tables. `weights` is the most telling mixture of the worlds that is known. */
enum joint_result labels_search(struct pool *pool, const double *weights, uint64_t work,
                                double *bound);

#endif
