#include "model/components.h"

#include "base/memory.h"

static struct component explore(const struct graph *graph, int root, bool *seen, int *nodes)
{
    int size = 0;
    nodes[size++] = root;
    seen[root] = true;
    for (int i = 0; i < size; i++)
        for (int a = graph->first[nodes[i]]; a < graph->first[nodes[i] + 1]; a++)
            if (!seen[graph->arcs[a].node]) {
                seen[graph->arcs[a].node] = true;
                nodes[size++] = graph->arcs[a].node;
            }
    return (struct component){nodes, size};
}

static int largest_first(const void *a, const void *b)
{
    const struct component *one = a, *other = b;
    return one->size != other->size ? other->size - one->size : one->nodes[0] - other->nodes[0];
}

fw_status components_find(const struct graph *graph, struct components *components,
                          struct error *error)
{
    bool *seen = NEW_ARRAY(bool, graph->node_count);
    *components = (struct components){.list = NEW_ARRAY(struct component, graph->node_count),
                                      .nodes = NEW_ARRAY(int, graph->node_count)};
    if (!seen || !components->list || !components->nodes) {
        free(seen);
        components_free(components);
        return fail_memory(error);
    }
    for (int x = 0, used = 0; x < graph->node_count; x++)
        if (!seen[x]) {
            const struct component found = explore(graph, x, seen, components->nodes + used);
            components->list[components->count++] = found;
            used += found.size;
        }
    qsort(components->list, (size_t)components->count, sizeof *components->list, largest_first);
    free(seen);
    return FW_OK;
}

void components_free(struct components *components)
{
    free(components->list);
    free(components->nodes);
    *components = (struct components){0};
}
