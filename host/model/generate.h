/* Seeded graphs, tasks and adversaries. A result depends only on the arguments. */
#ifndef FOREWATCH_MODEL_GENERATE_H
#define FOREWATCH_MODEL_GENERATE_H

#include "base/random.h"
#include "model/scenario.h"

/* Each of these fills an empty graph, for the caller to finish. */

/* A uniform spanning tree, and uniform further edges up to `edges`, which the caller has checked
 * to lie between nodes - 1 and all pairs. */
fw_status generate_random_graph(struct graph *graph, int nodes, int edges, uint64_t seed,
                                struct error *error);

/* Uniform points in the unit square, joined where they are at most `radius` apart. */
fw_status generate_geometric_graph(struct graph *graph, int nodes, double radius, uint64_t seed,
                                   struct error *error);

/* The 4-connected cells for which open[y * width + x] holds, row by row. */
fw_status generate_cells(struct graph *graph, int width, int height, const bool *open,
                         struct error *error);

/* A grid in which this share of the cells, chosen uniformly, is blocked. */
fw_status generate_grid_graph(struct graph *graph, int width, int height, double obstacles,
                              uint64_t seed, struct error *error);

enum { CELL_NAME_LENGTH = 24 };
/* Writes "x,y", the name of a grid cell, and returns it. */
char *cell_name(int x, int y, char name[CELL_NAME_LENGTH]);

/* V-A: different starts and different goals, or the same start and the same goal. */
enum task { TASK_DSDG, TASK_SSSG };

/* Tasks lie in the largest component, and spill into the next only when that is full. No robot
 * starts at its goal. */
fw_status generate_robots(const struct graph *graph, enum task task, uint64_t seed, int count,
                          struct robot *robots, struct error *error);

/* Fills `edges` with `count` distinct ones for which `taken`, if given, is false. */
fw_status generate_start_edges(const struct graph *graph, const bool *taken, struct random stream,
                               int count, int *edges, struct error *error);

/* One step of a Fisher-Yates shuffle: swaps a uniform one of items[at..count) into place `at`. */
static inline int generate_draw(struct random *stream, int *items, int at, int count)
{
    const int other = at + random_below(stream, count - at), item = items[other];
    items[other] = items[at];
    return items[at] = item;
}

#endif
