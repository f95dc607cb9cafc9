/* The risk of each edge at each step in a regime that the forecast does not cover. */
#ifndef FOREWATCH_PLANNER_OBJECTIVE_OCCUPANCY_H
#define FOREWATCH_PLANNER_OBJECTIVE_OCCUPANCY_H

#include "base/monitor.h"
#include "model/plan.h"
#include "model/scenario.h"

struct occupancy_request {
    const struct graph *graph;
    const struct world *world;
    const struct plan *plan; /* whom the adversaries pursue; its robots stay where it leaves them */
    int steps;
    const struct monitor *monitor;
};

/* The work of occupancy_exact(), which is infinite under exclusion, and under switching with
 * pursuit. */
double occupancy_exact_work(const struct world *world, int steps);

/* Both fill risk[t * edge_count + e] for t below `steps`. */
fw_status occupancy_exact(const struct occupancy_request *request, double *risk,
                          struct error *error);

/* From the trials of seed 0 that begin at `first`. Both numbers are multiples of 32. */
fw_status occupancy_sample(const struct occupancy_request *request, uint64_t first, int trials,
                           double *risk, struct error *error);

#endif
