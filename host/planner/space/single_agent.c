#include "planner/space/single_agent.h"

#include <math.h>

#include "planner/space/time_expanded.h"
#include "support/path_overlap.h"

/* What one robot's TEG may hold, or if the paths are only a start for a plan with support, all of
 * them together. Beyond it, a path is good but not proven best. */
enum { MAX_VERTICES = 1 << 23, MIN_WIDTH = 64 };

struct label {
    double g; /* -1 once the node is closed */
    int time;
    struct arc back;
};

/* A* with one label per node and no waiting. Returns the path's cost. */
static double find_good_path(struct distance_table *distances, struct label *labels, int robot,
                             struct paths *paths)
{
    const struct problem *problem = distances->problem;
    const struct graph *graph = problem->graph;
    const struct robot ends = problem->robots[robot];
    for (int x = 0; x < graph->node_count; x++)
        labels[x].g = INFINITY;
    labels[ends.start] = (struct label){0};
    for (int x = ends.start; x != ends.goal; x = heap_pop(&distances->heap).item) {
        const struct label here = labels[x];
        if (here.g < 0)
            continue;
        labels[x].g = -1;
        for (int a = graph->first[x]; a < graph->first[x + 1]; a++) {
            const struct arc arc = graph->arcs[a];
            const double g = here.g + problem_move(problem, here.time, arc.edge) +
                             problem_risk(problem, here.time, arc.edge);
            if (distances->hops[arc.node] >= problem->horizon - here.time ||
                g >= labels[arc.node].g)
                continue;
            labels[arc.node] = (struct label){g, here.time + 1, {x, arc.edge}};
            heap_push(&distances->heap, (struct heap_entry){g + distances->distance[arc.node],
                                                            here.time + 1, arc.node});
        }
        budget_spend(problem->budget, 8 * (uint64_t)graph_degree(graph, x));
    }
    distances->heap.count = 0;
    for (int x = ends.goal; x != ends.start; x = labels[x].back.node)
        paths_set(problem, paths, robot, labels[x].time - 1, labels[x].back.node,
                  labels[x].back.edge);
    paths_park(problem, paths, robot, labels[ends.goal].time);
    return labels[ends.goal].g;
}

static const struct teg_arc *best_arc(const struct teg *teg, const double *to_go, int vertex)
{
    const struct teg_arc *best = NULL;
    for (const struct teg_arc *arc = teg_arcs(teg, vertex); arc < teg_arcs(teg, vertex + 1); arc++)
        if (!best || arc->cost + to_go[arc->to] <= best->cost + to_go[best->to])
            best = arc;
    return best;
}

/* Takes the TEG's best path if it has one, and returns its cost. */
static double find_best_path(const struct problem *problem, const struct teg *teg, double *to_go,
                             int robot, struct paths *paths)
{
    for (int v = teg_vertex_count(teg) - 1; v >= 0; v--) {
        const struct teg_arc *arc = best_arc(teg, to_go, v);
        to_go[v] = v >= teg->layer[teg->depth] ? 0 : arc ? arc->cost + to_go[arc->to] : INFINITY;
    }
    if (isinf(to_go[0]))
        return INFINITY;
    for (int t = 0, v = 0; t < teg->depth; t++) {
        const struct teg_arc *arc = best_arc(teg, to_go, v);
        paths_set(problem, paths, robot, t, teg->vertices[v].node, arc->edge);
        v = arc->to;
    }
    paths_park(problem, paths, robot, teg->depth);
    return to_go[0];
}

fw_status single_agent_paths(const struct problem *problem, bool alone, struct paths *paths,
                             double *least)
{
    struct budget *budget = problem->budget;
    struct teg_builder builder;
    struct distance_table *distances = &builder.distances;
    struct label *labels = NULL;
    double *costs = NULL;
    const bool ready = teg_builder_init(&builder, problem) &&
                       BUDGET_NEW(budget, labels, problem->graph->node_count) &&
                       BUDGET_NEW(budget, costs, problem->robot_count);
    fw_status status = ready ? FW_OK : FW_FAILED;
    budget->essential = false;

    /* Every robot gets a good path before any gets its best, in case the budget stops between. */
    for (int i = 0; status == FW_OK && i < problem->robot_count; i++) {
        const struct robot ends = problem->robots[i];
        const bool stopped = budget_stopped(budget);
        (stopped ? distance_table_fill_hops : distance_table_fill)(distances, ends.goal);
        const int hops = distances->hops[ends.start];
        if (hops > problem->horizon) {
            status = FW_INFEASIBLE;
        } else if (stopped) { /* the last resort: the fewest hops */
            least[i] = hops * distances->cheapest;
            for (int t = 0, x = ends.start; t < hops; t++) {
                const struct arc arc = shortest_path_arc(problem->graph, distances->hops, x);
                paths_set(problem, paths, i, t, x, arc.edge);
                x = arc.node;
            }
            paths_park(problem, paths, i, hops);
        } else {
            least[i] = distances->distance[ends.start];
            costs[i] = find_good_path(distances, labels, i, paths);
        }
    }

    const double layers = (double)(alone ? 1 : problem->robot_count) * (problem->horizon + 1);
    const int width = (int)lesser(MAX_WIDTH, MIN_WIDTH + MAX_VERTICES / layers);
    for (int i = 0; status == FW_OK && i < problem->robot_count && !budget_stopped(budget); i++) {
        const struct teg_shape shape = {cutoff_of(costs[i]), width, .alone = true};
        if (least[i] >= shape.cutoff)
            continue;
        struct teg teg;
        double *to_go = NULL;
        if (teg_build(&builder, i, shape, &teg) &&
            BUDGET_NEW(budget, to_go, teg_vertex_count(&teg))) {
            const double best = find_best_path(problem, &teg, to_go, i, paths);
            if (alone)
                least[i] = greater(least[i], lesser(lesser(costs[i], teg.omitted_bound), best));
        }
        budget_free(budget, to_go);
        teg_free(budget, &teg);
    }
    teg_builder_free(&builder);
    BUDGET_FREE(budget, labels, costs);
    return status;
}
