/* The adversaries' stay-move chain over edges (III-B), as a sparse transition table. */
#ifndef FOREWATCH_MODEL_DYNAMICS_H
#define FOREWATCH_MODEL_DYNAMICS_H

#include <stdint.h>

#include "model/graph.h"

struct dynamics {
    const struct graph *graph; /* not owned */
    int edge_count;
    double *stay; /* theta_stay per edge, as the user gave it; read it with dynamics_stay() */
    /* Row e, next[first[e]] up to next[first[e + 1]], lists the edges adjacent to e = (u, v):
     * those at u, then those at v. Trials depend on this order. */
    int *first, *next;
    /* Per entry of `next`, its share of the row's moves. NULL when moves are uniform. */
    double *share;
    /* The same before scaling, where a scenario gave them, so that it can be written out again. */
    double *weight;
};

/* The entries that the table of this graph has: a node of degree d adds d(d - 1). */
uint64_t dynamics_entries(const struct graph *graph);

/* Uniform moves and one stay probability. The caller has checked dynamics_entries(), and keeps
 * the graph for as long as these dynamics and their copies. */
fw_status dynamics_init(struct dynamics *dynamics, const struct graph *graph, double stay,
                        struct error *error);
fw_status dynamics_copy(struct dynamics *copy, const struct dynamics *dynamics,
                        struct error *error);
void dynamics_free(struct dynamics *dynamics);

/* Takes over `weights`, one per entry of `next` and none negative, and scales each row to 1.
 * NULL makes the moves uniform again. */
void dynamics_set_weights(struct dynamics *dynamics, double *weights);

/* False where an adversary has nowhere to go: no adjacent edge, or none with any weight. */
bool dynamics_can_move(const struct dynamics *dynamics, int edge);

/* Theta[edge, edge]. */
static inline double dynamics_stay(const struct dynamics *dynamics, int edge)
{
    return dynamics_can_move(dynamics, edge) ? dynamics->stay[edge] : 1;
}

/* Theta[next[entry], edge], for an entry of this edge's row. */
static inline double dynamics_move(const struct dynamics *dynamics, int edge, int entry)
{
    const double leave = 1 - dynamics->stay[edge];
    return dynamics->share ? leave * dynamics->share[entry]
                           : leave / (dynamics->first[edge + 1] - dynamics->first[edge]);
}

#endif
