/* What the parts of the planner share: a team, the support nodes that it may use, and its paths.
 * Throughout, the incumbent is the best plan so far; whoever beats it replaces it. */
#ifndef FOREWATCH_PLANNER_PROBLEM_PROBLEM_H
#define FOREWATCH_PLANNER_PROBLEM_PROBLEM_H

#include "forecast/forecast.h"
#include "model/allocation.h"
#include "planner/problem/budget.h"

/* In place of an edge: the robot stays where it is. */
enum { STAY = -1 };

/* Edge e may be covered from nodes[first[e]] up to nodes[end[e]], its support nodes. METHOD_JOINT
 * narrows an edge's candidates by reordering them and lowering `end`. */
struct support_nodes {
    const int *first;
    int *end, *nodes;
};

struct problem {
    const struct scenario *scenario;
    const struct graph *graph;
    const struct forecast *forecast;
    const double *residual; /* laid out like the risks: one that no support takes away; or NULL */
    int horizon, robot_count;
    const struct robot *robots;
    const double *least; /* per robot, a bound on its own share of any plan's cost */
    struct support_nodes support;
    struct budget *budget;
};

/* Time-major, for t = 0..T. Robots stay at their goals to the end. */
struct paths {
    int *node;   /* [t * robot_count + robot] */
    int *edge;   /* the same: what it crosses from t to t + 1, or STAY */
    double cost; /* J_exp */
};

/* The index of `node` in support->nodes among those of `edge`, or -1. */
static inline int support_nodes_find(const struct support_nodes *support, int edge, int node)
{
    for (int p = support->first[edge]; p < support->end[edge]; p++)
        if (support->nodes[p] == node)
            return p;
    return -1;
}

static inline void support_nodes_swap(const struct support_nodes *support, int a, int b)
{
    const int node = support->nodes[a];
    support->nodes[a] = support->nodes[b];
    support->nodes[b] = node;
}

/* fmin() and fmax() are library calls, because of NaN. */
static inline double lesser(double a, double b)
{
    return a < b ? a : b;
}

static inline double greater(double a, double b)
{
    return a > b ? a : b;
}

/* What a plan or a bound must be below to count as less than `cost`: the same terms, added in
 * another order, differ in their last bits. */
static inline double cutoff_of(double cost)
{
    return cost * (1 - 1e-12);
}

/* The expected penalty of an uncovered crossing. */
static inline double problem_risk(const struct problem *problem, int t, int edge)
{
    return problem->scenario->costs.penalty * forecast_risk(problem->forecast, t, edge);
}

/* The cost of a crossing that is covered. */
static inline double problem_move(const struct problem *problem, int t, int edge)
{
    const struct costs *costs = &problem->scenario->costs;
    if (!problem->residual)
        return costs->move[edge];
    const size_t at = (size_t)t * (size_t)problem->graph->edge_count + (size_t)edge;
    return costs->move[edge] + costs->penalty * problem->residual[at];
}

/* What supporting costs more than waiting, away from the goal. It may be negative. */
static inline double problem_premium(const struct problem *problem, int t)
{
    return problem->scenario->costs.support[t] - problem->scenario->costs.wait[t];
}

static inline size_t paths_index(const struct problem *problem, int t, int robot)
{
    return (size_t)t * (size_t)problem->robot_count + (size_t)robot;
}

static inline void paths_set(const struct problem *problem, struct paths *paths, int robot, int t,
                             int node, int edge)
{
    paths->node[paths_index(problem, t, robot)] = node;
    paths->edge[paths_index(problem, t, robot)] = edge;
}

/* The whole team with the allocation's support nodes. `least` is left for the caller. */
struct problem problem_of(const struct scenario *scenario, const struct forecast *forecast,
                          const struct allocation *allocation, struct budget *budget);

double problem_lower_bound(const struct problem *problem);

bool paths_init(const struct problem *problem, struct paths *paths);
void paths_free(const struct problem *problem, struct paths *paths);
void paths_copy(const struct problem *problem, struct paths *copy, const struct paths *paths);
void paths_copy_robot(const struct problem *problem, struct paths *copy, const struct paths *paths,
                      int robot);

/* A goal is absorbing, so a path is cut where it first gets there. False if the plan does not fit
 * the problem. The cost is left for the caller. */
bool paths_from_plan(const struct problem *problem, const struct plan *plan, struct paths *paths);

/* Keeps a robot at its goal from t on. */
void paths_park(const struct problem *problem, struct paths *paths, int robot, int t);

/* When a robot reaches its goal, and when the last one does. */
int paths_arrival(const struct problem *problem, const struct paths *paths, int robot);
int paths_steps(const struct problem *problem, const struct paths *paths);

#endif
