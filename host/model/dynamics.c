#include "model/dynamics.h"

#include <math.h>

#include "base/memory.h"

uint64_t dynamics_entries(const struct graph *graph)
{
    uint64_t entries = 0;
    for (int x = 0; x < graph->node_count; x++) {
        const uint64_t degree = (uint64_t)graph_degree(graph, x);
        entries += degree * degree - degree;
    }
    return entries;
}

static int list_other_edges(const struct graph *graph, int node, int edge, int *next)
{
    int count = 0;
    for (int a = graph->first[node]; a < graph->first[node + 1]; a++)
        if (graph->arcs[a].edge != edge)
            next[count++] = graph->arcs[a].edge;
    return count;
}

fw_status dynamics_init(struct dynamics *dynamics, const struct graph *graph, double stay,
                        struct error *error)
{
    const uint64_t entries = dynamics_entries(graph);
    *dynamics = (struct dynamics){.graph = graph, .edge_count = graph->edge_count};
    TRY(memory_check((double)entries * sizeof(int), "the transition table", error));
    dynamics->stay = NEW_ARRAY(double, graph->edge_count);
    dynamics->first = NEW_ARRAY(int, graph->edge_count + 1);
    dynamics->next = NEW_ARRAY(int, entries);
    if (!dynamics->stay || !dynamics->first || !dynamics->next) {
        dynamics_free(dynamics);
        return fail_memory(error);
    }
    int used = 0;
    for (int e = 0; e < graph->edge_count; e++) {
        used += list_other_edges(graph, graph->edges[e].u, e, dynamics->next + used);
        used += list_other_edges(graph, graph->edges[e].v, e, dynamics->next + used);
        dynamics->first[e + 1] = used;
        dynamics->stay[e] = stay;
    }
    return FW_OK;
}

fw_status dynamics_copy(struct dynamics *copy, const struct dynamics *dynamics, struct error *error)
{
    const size_t edges = (size_t)dynamics->edge_count, entries = (size_t)dynamics->first[edges];
    *copy = (struct dynamics){
        .graph = dynamics->graph,
        .edge_count = dynamics->edge_count,
        .stay = memory_copy(dynamics->stay, edges, sizeof(double)),
        .first = memory_copy(dynamics->first, edges + 1, sizeof(int)),
        .next = memory_copy(dynamics->next, entries, sizeof(int)),
        .share = dynamics->share ? memory_copy(dynamics->share, entries, sizeof(double)) : NULL,
        .weight = dynamics->weight ? memory_copy(dynamics->weight, entries, sizeof(double)) : NULL};
    if (copy->stay && copy->first && copy->next && (copy->share || !dynamics->share) &&
        (copy->weight || !dynamics->weight))
        return FW_OK;
    dynamics_free(copy);
    return fail_memory(error);
}

void dynamics_free(struct dynamics *dynamics)
{
    free(dynamics->stay);
    free(dynamics->first);
    free(dynamics->next);
    free(dynamics->share);
    free(dynamics->weight);
    *dynamics = (struct dynamics){0};
}

/* Divides by the largest first, so that the sum cannot overflow. */
static void normalise(double *row, int count)
{
    double largest = 0, total = 0;
    for (int i = 0; i < count; i++)
        largest = fmax(largest, row[i]);
    if (largest == 0)
        return;
    for (int i = 0; i < count; i++)
        total += row[i] /= largest;
    for (int i = 0; i < count; i++)
        row[i] /= total;
}

void dynamics_set_weights(struct dynamics *dynamics, double *weights)
{
    free(dynamics->share);
    free(dynamics->weight);
    dynamics->share = weights;
    dynamics->weight = NULL;
    for (int e = 0; weights && e < dynamics->edge_count; e++)
        normalise(weights + dynamics->first[e], dynamics->first[e + 1] - dynamics->first[e]);
}

bool dynamics_can_move(const struct dynamics *dynamics, int edge)
{
    for (int i = dynamics->first[edge]; i < dynamics->first[edge + 1]; i++)
        if (!dynamics->share || dynamics->share[i] > 0)
            return true;
    return false;
}
