#include "base/memory.h"
#include "simulate/compiler.h"

/* An edge is as far from the robots as its nearer end. */
static int edge_hops(const struct graph *graph, const int *hops, int edge)
{
    const struct edge ends = graph->edges[edge];
    return hops[ends.u] < hops[ends.v] ? hops[ends.u] : hops[ends.v];
}

/* The lowest-numbered adjacent edge that is nearer to a robot; failing that, the edge itself. */
static int step_toward(const struct compiler *compiler, const int *hops, int edge)
{
    const struct graph *graph = compiler->input->scenario->graph;
    const struct dynamics *dynamics = compiler->dynamics;
    const int distance = edge_hops(graph, hops, edge);
    int best = INT_MAX;
    for (int i = dynamics->first[edge]; i < dynamics->first[edge + 1]; i++)
        if (dynamics->next[i] < best && edge_hops(graph, hops, dynamics->next[i]) < distance)
            best = dynamics->next[i];
    return best == INT_MAX ? edge : best;
}

fw_status add_pursuit_table(struct compiler *compiler)
{
    const struct graph *graph = compiler->input->scenario->graph;
    const struct plan *plan = compiler->input->plan;
    const size_t moves = compiler->header.steps ? compiler->header.steps - 1 : 0;
    TRY(add_table(compiler, moves * (size_t)graph->edge_count, &compiler->header.world.toward));
    int *hops = NEW_ARRAY(int, 2 * (size_t)graph->node_count + (size_t)plan->robot_count);
    if (!hops)
        return fail_memory(compiler->error);
    int *order = hops + graph->node_count, *robots = order + graph->node_count;
    u32 *toward = compiler->words + compiler->header.world.toward;
    for (size_t t = 0; t < moves; t++) {
        for (int i = 0; i < plan->robot_count; i++)
            robots[i] = plan_path(plan, i)[t];
        graph_hops(graph, robots, plan->robot_count, hops, order);
        for (int e = 0; e < graph->edge_count; e++)
            *toward++ = (u32)step_toward(compiler, hops, e);
    }
    free(hops);
    return FW_OK;
}
