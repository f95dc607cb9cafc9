#include "write/report/run/sketch.h"

#include <string.h>

#include "base/memory.h"
#include "write/report/layout/positions.h"

/* Cells along the map's longer side, within each of which nodes are merged. */
enum { UNMERGED = 0, FINEST_GRID = 160, COARSEST_GRID = 12, KEY_LENGTH = 32 };

struct original {
    const struct graph *graph;
    struct positions positions;
    bool *visited; /* per node */
};

const char *sketch_node_name(const struct graph *graph, int node)
{
    const struct node *named = &graph->nodes[node];
    return named->label && named->label[0] ? named->label : named->name;
}

static bool *visited_nodes(const struct outcome *outcome)
{
    bool *visited = NEW_ARRAY(bool, outcome->scenario->graph->node_count);
    for (int robot = 0; visited && robot < outcome->scenario->robot_count; robot++) {
        visited[outcome->scenario->robots[robot].start] =
            visited[outcome->scenario->robots[robot].goal] = true;
        for (int t = 0; t < outcome->plan.steps; t++)
            visited[plan_path(&outcome->plan, robot)[t]] = true;
        for (int w = 0; w < outcome->evaluation_count; w++) {
            const struct plan *trial = &outcome->evaluations[w].reaction.trace.plan;
            for (int t = 0; t < trial->steps; t++)
                visited[plan_path(trial, robot)[t]] = true;
        }
    }
    return visited;
}

/* Returns the node's point, or -1 when out of memory. A shared point is where its first node is. */
static int add_point(struct graph *drawing, const struct original *original, int node, int grid)
{
    const double x = original->positions.x[node], y = original->positions.y[node];
    const bool alone = grid == UNMERGED || original->visited[node];
    char key[KEY_LENGTH];
    if (alone)
        snprintf(key, sizeof key, "%d", node);
    else
        snprintf(key, sizeof key, "%d,%d", (int)(x * grid / MAP_SIZE), (int)(y * grid / MAP_SIZE));
    const int known = drawing->node_count;
    const int point = graph_add_node(drawing, key);
    if (point < known)
        return point;
    struct node *added = &drawing->nodes[point];
    added->x = x;
    added->y = y;
    added->label = alone ? strdup(sketch_node_name(original->graph, node)) : NULL;
    return alone && !added->label ? -1 : point;
}

static fw_status add_lines(struct sketch *sketch, const struct graph *graph, struct error *error)
{
    struct graph *drawing = sketch->drawing;
    for (int e = 0; e < graph->edge_count; e++) {
        const int u = sketch->point_of[graph->edges[e].u], v = sketch->point_of[graph->edges[e].v];
        sketch->line_of[e] = u == v ? -1 : graph_add_edge(drawing, u, v);
        if (u != v && sketch->line_of[e] < 0)
            return fail_memory(error);
    }
    TRY(graph_finish(drawing, error));
    /* An edge within one point lends its risk to a line at that point, so that it still shows. */
    for (int e = 0; e < graph->edge_count; e++) {
        const int point = sketch->point_of[graph->edges[e].u];
        if (sketch->line_of[e] < 0 && graph_degree(drawing, point) > 0)
            sketch->line_of[e] = drawing->arcs[drawing->first[point]].edge;
    }
    return FW_OK;
}

static fw_status draw_on_grid(struct sketch *sketch, const struct original *original, int grid,
                              struct error *error)
{
    graph_release(sketch->drawing);
    sketch->drawing = graph_create();
    if (!sketch->drawing)
        return fail_memory(error);
    for (int node = 0; node < original->graph->node_count; node++) {
        sketch->point_of[node] = add_point(sketch->drawing, original, node, grid);
        if (sketch->point_of[node] < 0)
            return fail_memory(error);
    }
    return add_lines(sketch, original->graph, error);
}

static fw_status draw(struct sketch *sketch, struct original *original, struct error *error)
{
    const struct graph *graph = original->graph;
    TRY(positions_init(&original->positions, graph, error));
    sketch->invented = original->positions.invented;
    sketch->merged = graph->edge_count > MAX_LINES || graph->node_count > MAX_LINES;
    if (!sketch->merged)
        return draw_on_grid(sketch, original, UNMERGED, error);
    for (int grid = FINEST_GRID; grid >= COARSEST_GRID; grid = grid * 3 / 4) {
        TRY(draw_on_grid(sketch, original, grid, error));
        if (sketch->drawing->edge_count <= MAX_LINES)
            break;
    }
    return FW_OK;
}

fw_status sketch_init(struct sketch *sketch, const struct outcome *outcome, struct error *error)
{
    struct original original = {.graph = outcome->scenario->graph,
                                .visited = visited_nodes(outcome)};
    *sketch = (struct sketch){.point_of = NEW_ARRAY(int, outcome->scenario->graph->node_count),
                              .line_of = NEW_ARRAY(int, outcome->scenario->graph->edge_count)};
    const bool allocated = original.visited && sketch->point_of && sketch->line_of;
    const fw_status status = allocated ? draw(sketch, &original, error) : fail_memory(error);
    positions_free(&original.positions);
    free(original.visited);
    return status;
}

void sketch_free(struct sketch *sketch)
{
    graph_release(sketch->drawing);
    free(sketch->point_of);
    free(sketch->line_of);
    *sketch = (struct sketch){0};
}
