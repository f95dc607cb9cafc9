#include "support/traffic.h"

#include <math.h>

#include "base/memory.h"

struct arc traffic_next_arc(const struct graph *graph, const int *hops, int node)
{
    struct arc next = {.node = INT_MAX};
    for (int a = graph->first[node]; a < graph->first[node + 1]; a++)
        if (hops[graph->arcs[a].node] < hops[node] && graph->arcs[a].node < next.node)
            next = graph->arcs[a];
    return next;
}

static void count_path(const struct graph *graph, const int *hops, int start, double *counts)
{
    counts[start]++;
    for (int x = start; hops[x] > 0 && hops[x] != UNREACHABLE; counts[x]++)
        x = traffic_next_arc(graph, hops, x).node;
}

double *traffic_shares(const struct scenario *scenario)
{
    const struct graph *graph = scenario->graph;
    double *shares = NEW_ARRAY(double, graph->node_count);
    int *hops = NEW_ARRAY(int, 2 * (size_t)graph->node_count);
    if (!shares || !hops) {
        free(shares);
        free(hops);
        return NULL;
    }
    for (int i = 0; i < scenario->robot_count; i++) {
        graph_hops(graph, &scenario->robots[i].goal, 1, hops, hops + graph->node_count);
        count_path(graph, hops, scenario->robots[i].start, shares);
    }
    free(hops);
    double most = 1;
    for (int x = 0; x < graph->node_count; x++)
        most = fmax(most, shares[x]);
    for (int x = 0; x < graph->node_count; x++)
        shares[x] /= most;
    return shares;
}
