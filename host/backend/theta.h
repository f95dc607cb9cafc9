/* The input of the forecast kernels: Theta and q(0) of some jobs, with their edges in one row. */
#ifndef FOREWATCH_BACKEND_THETA_H
#define FOREWATCH_BACKEND_THETA_H

#include "backend/backend.h"
#include "kernels/forecast_step.h"

struct theta_table {
    u32 edges, entries;
    double *stay, *inflow;
    u32 *first, *from;
};

fw_status theta_build(struct theta_table *table, const struct forecast_job *jobs, size_t count,
                      struct error *error);
void theta_free(struct theta_table *table);

/* Writes q(0) of the group that begins with adversary `first`; zero where there is none. */
void theta_start(const struct world *world, int first, double *q);

#endif
