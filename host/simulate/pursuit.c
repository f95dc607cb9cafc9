#include "simulate/pursuit.h"

#include "base/memory.h"

/* An edge is as far from the robots as its nearer end. */
static int edge_hops(const struct graph *graph, const int *hops, int edge)
{
    const struct edge ends = graph->edges[edge];
    return hops[ends.u] < hops[ends.v] ? hops[ends.u] : hops[ends.v];
}

int pursuit_step(const struct graph *graph, const struct dynamics *dynamics, const int *hops,
                 int edge)
{
    const int distance = edge_hops(graph, hops, edge);
    int best = INT_MAX;
    for (int i = dynamics->first[edge]; i < dynamics->first[edge + 1]; i++)
        if (dynamics->next[i] < best && edge_hops(graph, hops, dynamics->next[i]) < distance)
            best = dynamics->next[i];
    return best == INT_MAX ? edge : best;
}

fw_status pursuit_steps(const struct graph *graph, const struct dynamics *dynamics,
                        const struct plan *plan, size_t moves, uint32_t *toward,
                        struct error *error)
{
    int *hops = NEW_ARRAY(int, 2 * (size_t)graph->node_count + (size_t)plan->robot_count);
    if (!hops)
        return fail_memory(error);
    int *order = hops + graph->node_count, *robots = order + graph->node_count;
    for (size_t t = 0; t < moves; t++) {
        for (int i = 0; i < plan->robot_count; i++)
            robots[i] = plan_path(plan, i)[t < (size_t)plan->steps ? t : (size_t)plan->steps];
        graph_hops(graph, robots, plan->robot_count, hops, order);
        for (int e = 0; e < graph->edge_count; e++)
            *toward++ = (uint32_t)pursuit_step(graph, dynamics, hops, e);
    }
    free(hops);
    return FW_OK;
}
