#include "backend/openmp/forecast_patches.h"

#include <string.h>

#include "base/memory.h"

struct search {
    const struct graph *graph;
    u32 *queue;
    u32 *wanted, *expanded; /* by edge and by node: the number of the search that marked it */
    u32 number;
};

/* Puts `edges` in breadth-first order from the last of them, one component after another. */
static void order_breadth_first(struct search *search, u32 *edges, u32 count)
{
    const struct graph *graph = search->graph;
    const u32 number = ++search->number;
    u32 *queue = search->queue, *wanted = search->wanted, queued = 0, seed = count;
    for (u32 i = 0; i < count; i++)
        wanted[edges[i]] = number;
    for (u32 done = 0; queued < count; done++) {
        if (done == queued) {
            while (wanted[edges[--seed]] != number)
                continue;
            wanted[queue[queued++] = edges[seed]] = 0;
        }
        const int ends[] = {graph->edges[queue[done]].u, graph->edges[queue[done]].v};
        for (int k = 0; k < 2; k++) {
            if (search->expanded[ends[k]] == number)
                continue;
            search->expanded[ends[k]] = number;
            for (int a = graph->first[ends[k]]; a < graph->first[ends[k] + 1]; a++)
                if (wanted[graph->arcs[a].edge] == number)
                    wanted[queue[queued++] = (u32)graph->arcs[a].edge] = 0;
        }
    }
    memcpy(edges, queue, count * sizeof *edges);
}

/* Recursive graph bisection. The first search finds an outlying edge, and the second begins there.
 */
static void bisect(struct search *search, u32 *edges, u32 count)
{
    if (count <= PATCH_EDGES)
        return;
    order_breadth_first(search, edges, count);
    order_breadth_first(search, edges, count);
    const u32 half = (count + PATCH_EDGES - 1) / PATCH_EDGES / 2 * PATCH_EDGES;
    bisect(search, edges, half);
    bisect(search, edges + half, count - half);
}

static bool place_edges(struct patches *patches, const struct graph *graph)
{
    struct search search = {graph, NEW_ARRAY(u32, graph->edge_count),
                            NEW_ARRAY(u32, graph->edge_count), NEW_ARRAY(u32, graph->node_count),
                            0};
    const bool allocated = search.queue && search.wanted && search.expanded;
    if (allocated) {
        for (u32 e = 0; e < patches->edge_count; e++)
            patches->edge[e] = e;
        bisect(&search, patches->edge, patches->edge_count);
        for (u32 place = 0; place < patches->edge_count; place++)
            patches->place[patches->edge[place]] = place;
    }
    free(search.queue);
    free(search.wanted);
    free(search.expanded);
    return allocated;
}

static bool number_nodes(struct patches *patches, const struct graph *graph)
{
    int *met = NEW_ARRAY(int, graph->node_count), *number = NEW_ARRAY(int, graph->node_count);
    const bool allocated = met && number;
    int numbered = 0;
    for (u32 place = 0; allocated && place < patches->edge_count; place++) {
        const struct edge edge = graph->edges[patches->edge[place]];
        if (++met[edge.u] == graph_degree(graph, edge.u))
            number[edge.u] = numbered++;
        if (++met[edge.v] == graph_degree(graph, edge.v))
            number[edge.v] = numbered++;
        patches->first_node[place / PATCH_EDGES + 1] = (u32)numbered;
    }
    for (u32 place = 0; allocated && place < patches->edge_count; place++) {
        const struct edge edge = graph->edges[patches->edge[place]];
        patches->ends[place] = (struct edge){number[edge.u], number[edge.v]};
    }
    free(met);
    free(number);
    return allocated;
}

static bool find_borders(struct patches *patches, const struct dynamics *dynamics)
{
    size_t *latest = NEW_ARRAY(size_t, patches->count); /* 1 + the last border towards a patch */
    size_t count = 0, capacity = 0;
    bool allocated = latest != NULL;
    for (u32 place = 0; allocated && place < patches->edge_count; place++) {
        const u32 own = place / PATCH_EDGES, edge = patches->edge[place];
        const int first = dynamics->first[edge], end = dynamics->first[edge + 1];
        allocated = RESERVE(patches->borders, capacity, count + (size_t)(end - first) + 1);
        for (int i = first; allocated && i < end; i++) {
            const u32 other = patches->place[dynamics->next[i]] / PATCH_EDGES;
            if (other == own)
                continue;
            if (latest[other] <= patches->first_border[own]) {
                patches->borders[count] = (struct patch_border){other, 0};
                latest[other] = ++count;
            }
            patches->borders[latest[other] - 1].edges |= 1U << place % PATCH_EDGES;
        }
        patches->first_border[own + 1] = count;
    }
    free(latest);
    return allocated;
}

bool patches_build(struct patches *patches, const struct dynamics *dynamics)
{
    const u32 edges = (u32)dynamics->edge_count, count = (edges + PATCH_EDGES - 1) / PATCH_EDGES;
    *patches = (struct patches){.count = count,
                                .edge_count = edges,
                                .edge = NEW_ARRAY(u32, count * PATCH_EDGES),
                                .place = NEW_ARRAY(u32, edges),
                                .ends = NEW_ARRAY(struct edge, count * PATCH_EDGES),
                                .first_node = NEW_ARRAY(u32, count + 1),
                                .first_border = NEW_ARRAY(size_t, count + 1)};
    return patches->edge && patches->place && patches->ends && patches->first_node &&
           patches->first_border && place_edges(patches, dynamics->graph) &&
           number_nodes(patches, dynamics->graph) && find_borders(patches, dynamics);
}

void patches_free(struct patches *patches)
{
    free(patches->edge);
    free(patches->place);
    free(patches->ends);
    free(patches->first_node);
    free(patches->first_border);
    free(patches->borders);
    *patches = (struct patches){0};
}
