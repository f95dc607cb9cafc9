/* The rule by which an adversary pursues. */
#ifndef FOREWATCH_SIMULATE_PURSUIT_H
#define FOREWATCH_SIMULATE_PURSUIT_H

#include "model/dynamics.h"
#include "model/plan.h"

/* The lowest-numbered adjacent edge that is nearer to a robot; failing that, the edge itself.
 * `hops` is each node's distance from the nearest robot, as graph_hops() gives it. */
int pursuit_step(const struct graph *graph, const struct dynamics *dynamics, const int *hops,
                 int edge);

/* Fills toward[t * edge_count + edge] for t = 0..moves-1. After its end a plan's robots stand
 * still. */
fw_status pursuit_steps(const struct graph *graph, const struct dynamics *dynamics,
                        const struct plan *plan, size_t moves, uint32_t *toward,
                        struct error *error);

#endif
