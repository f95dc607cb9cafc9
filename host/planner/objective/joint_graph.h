/* The time-expanded graph of the whole team, with every choice of who supports, pruned to what a
 * plan below a cutoff could use. An arc has a cost under each of several weightings of the worlds:
 * its certain cost plus its weighted losses. */
#ifndef FOREWATCH_PLANNER_OBJECTIVE_JOINT_GRAPH_H
#define FOREWATCH_PLANNER_OBJECTIVE_JOINT_GRAPH_H

#include "planner/objective/worlds.h"
#include "planner/problem/problem.h"

enum { MAX_JOINT_ROBOTS = 8, MAX_WEIGHTINGS = 72 };

/* The first weighting is all zero. Under CVaR the last is 1 / (1 - level), and the others lie
 * between 0 and 1. Otherwise each gives a lower bound on the objective. */
struct weightings {
    int count;
    double *weights; /* [weighting * worlds + world] */
    bool cvar;
};

struct joint_arc {
    int to;
    unsigned supporters; /* a bit per robot */
};

struct joint_vertex {
    uint64_t places; /* a digit per robot; see joint_graph_node() */
    int first_arc;
};

/* Vertex 0 is the start. Vertices are in order of time, and one more ends the arcs of the last. */
struct joint_graph {
    const struct problem *problem;
    struct joint_vertex *vertices;
    struct joint_arc *arcs;
    int vertex_count, arc_count;
    double *costs;  /* [arc * weightings + k] */
    double *to_go;  /* [vertex * weightings + k]: the least cost from there on */
    uint64_t goals; /* the places of a team that has arrived */
};

enum joint_result { JOINT_DONE, JOINT_NEEDS_WORK, JOINT_TOO_LARGE };

/* Pursuit counts at its floor. Gives up when the budget's work reaches `deadline`. */
enum joint_result joint_graph_build(struct joint_graph *graph, const struct problem *problem,
                                    const struct worlds *worlds,
                                    const struct weightings *weightings, double cutoff,
                                    uint64_t deadline);
void joint_graph_free(struct joint_graph *graph);

int joint_graph_node(const struct joint_graph *graph, int vertex, int robot);

/* A bound on the objective from one on the cost under each weighting. CVaR is the least over whole
 * v of the mean of v + (hits - v)+ / (1 - level) (Rockafellar and Uryasev). At v = 0 that is the
 * last weighting. At any other v it is at least the mean, and at least `tail`, the penalty times
 * that least over v >= 1 for some of the exposures; so it is at least any mixture of the two. */
static inline double weightings_bound(const struct weightings *weightings, const double *costs,
                                      double tail)
{
    const int count = weightings->count - weightings->cvar;
    double bound = 0;
    for (int k = 0; k < count; k++)
        bound =
            greater(bound, costs[k] + (weightings->cvar ? (1 - weightings->weights[k]) * tail : 0));
    return weightings->cvar ? lesser(bound, costs[count]) : bound;
}

#endif
