/* The adversaries of one trial, a step at a time, for a team that decides on the host. They are
 * those that a fixed plan meets in the trial of the same number. */
#ifndef FOREWATCH_SIMULATE_ADVERSARIES_H
#define FOREWATCH_SIMULATE_ADVERSARIES_H

#include "model/scenario.h"

struct adversary_walk;

/* `program` is compile_world()'s for this world, and walks on many threads may share it. It, the
 * graph and the world must outlive the walk. NULL means out of memory. */
struct adversary_walk *adversary_walk_create(const struct graph *graph, const struct world *world,
                                             const uint32_t *program);
void adversary_walk_free(struct adversary_walk *walk);

/* Begins a trial, and fills edges[adversary] for t = 0. */
void adversary_walk_begin(struct adversary_walk *walk, uint64_t seed, uint64_t trial, int *edges);

/* Goes from t to t + 1, and fills `edges` for t + 1. `robots` are the nodes where they stand at t.
 */
void adversary_walk_step(struct adversary_walk *walk, const int *robots, int robot_count,
                         int *edges);

/* Whether this robot's support at step t of the trial has no effect. */
bool adversary_walk_support_fails(const struct adversary_walk *walk, int robot, int t);

/* Whether the team sees this adversary, should it be in view at step t of the trial. */
bool adversary_walk_is_detected(const struct adversary_walk *walk, int adversary, int t,
                                double detection);

#endif
