#include "base/memory.h"
#include "model/components.h"
#include "model/generate.h"

/* Robots are drawn one at a time, so that a larger team extends a smaller one of the same seed. */
static fw_status draw_tasks(struct random *stream, struct component component, int count,
                            struct robot *robots, struct error *error)
{
    int *goals = memory_copy(component.nodes, (size_t)component.size, sizeof *goals);
    if (!goals)
        return fail_memory(error);
    for (int i = 0; i < count; i++) {
        robots[i].start = generate_draw(stream, component.nodes, i, component.size);
        do
            robots[i].goal = generate_draw(stream, goals, i, component.size);
        while (robots[i].goal == robots[i].start && i + 1 < component.size);
        if (robots[i].goal == robots[i].start) { /* the last free goal: trade it */
            robots[i].goal = robots[0].goal;
            robots[0].goal = robots[i].start;
        }
    }
    free(goals);
    return FW_OK;
}

static fw_status spread_tasks(const struct components *components, uint64_t seed, int count,
                              struct robot *robots, struct error *error)
{
    struct random stream = random_stream(seed, RANDOM_ROBOTS, 0);
    int placed = 0;
    for (int c = 0; c < components->count && components->list[c].size > 1 && placed < count; c++) {
        const struct component component = components->list[c];
        const int here = count - placed < component.size ? count - placed : component.size;
        TRY(draw_tasks(&stream, component, here, robots + placed, error));
        placed += here;
    }
    if (placed < count)
        return fail(error, FW_INVALID,
                    "cannot give %d robots different starts: only %d nodes have an edge", count,
                    placed);
    return FW_OK;
}

fw_status generate_robots(const struct graph *graph, enum task task, uint64_t seed, int count,
                          struct robot *robots, struct error *error)
{
    struct components components;
    const int drawn = task == TASK_SSSG ? 1 : count;
    if (graph->edge_count == 0)
        return fail(error, FW_INVALID, "cannot generate tasks on a graph without edges");
    TRY(components_find(graph, &components, error));
    const fw_status status = spread_tasks(&components, seed, drawn, robots, error);
    components_free(&components);
    for (int i = drawn; i < count; i++)
        robots[i] = robots[0];
    return status;
}

fw_status generate_start_edges(const struct graph *graph, const bool *taken, struct random stream,
                               int count, int *edges, struct error *error)
{
    int *pool = NEW_ARRAY(int, graph->edge_count), size = 0;
    if (!pool)
        return fail_memory(error);
    for (int e = 0; e < graph->edge_count; e++)
        if (!taken || !taken[e])
            pool[size++] = e;
    for (int j = 0; count <= size && j < count; j++)
        edges[j] = generate_draw(&stream, pool, j, size);
    free(pool);
    if (count > size)
        return fail(error, FW_INVALID,
                    "cannot put %d adversaries on distinct edges: the graph has %d%s", count, size,
                    taken ? " without one" : "");
    return FW_OK;
}
