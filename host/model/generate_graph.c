#include <math.h>

#include "base/memory.h"
#include "model/generate.h"

static bool add_numbered_nodes(struct graph *graph, int count)
{
    char name[CELL_NAME_LENGTH];
    for (int x = 0; x < count; x++) {
        snprintf(name, sizeof name, "%d", x);
        if (graph_add_node(graph, name) < 0)
            return false;
    }
    return true;
}

static bool join(struct graph *graph, int u, int v)
{
    return u == v || graph_add_edge(graph, u < v ? u : v, u < v ? v : u) >= 0;
}

static int *count_up(int count)
{
    int *items = NEW_ARRAY(int, count);
    for (int i = 0; items && i < count; i++)
        items[i] = i;
    return items;
}

/* Aldous's construction: in a random order, the i-th node joins the min(i - 1, U)-th, with U
 * uniform over all nodes. Every labelled tree is then equally likely. */
static bool add_spanning_tree(struct graph *graph, struct random *stream)
{
    const int nodes = graph->node_count;
    int *order = count_up(nodes);
    bool added = order != NULL;
    for (int i = 0; added && i < nodes; i++) {
        const int node = generate_draw(stream, order, i, nodes), pick = random_below(stream, nodes);
        added = i == 0 || join(graph, node, order[pick < i ? pick : i - 1]);
    }
    free(order);
    return added;
}

fw_status generate_random_graph(struct graph *graph, int nodes, int edges, uint64_t seed,
                                struct error *error)
{
    struct random stream = random_stream(seed, RANDOM_GRAPH, 0);
    bool added = add_numbered_nodes(graph, nodes) && add_spanning_tree(graph, &stream);
    while (added && graph->edge_count < edges) {
        const int u = random_below(&stream, nodes), v = random_below(&stream, nodes);
        added = join(graph, u, v);
    }
    return added ? FW_OK : fail_memory(error);
}

/* Squares no narrower than the radius, so that a point's neighbours lie in the nine around it. */
struct buckets {
    int side;
    int *last, *previous; /* linked lists of node + 1 */
};

static bool join_near(struct graph *graph, const struct buckets *buckets, int node, int column,
                      int row, double radius)
{
    if (column < 0 || row < 0 || column >= buckets->side || row >= buckets->side)
        return true;
    const struct node *nodes = graph->nodes;
    for (int link = buckets->last[row * buckets->side + column]; link;
         link = buckets->previous[link - 1]) {
        const double dx = nodes[node].x - nodes[link - 1].x, dy = nodes[node].y - nodes[link - 1].y;
        if (dx * dx + dy * dy <= radius * radius && !join(graph, node, link - 1))
            return false;
    }
    return true;
}

fw_status generate_geometric_graph(struct graph *graph, int nodes, double radius, uint64_t seed,
                                   struct error *error)
{
    struct random stream = random_stream(seed, RANDOM_GRAPH, 0);
    const int side = (int)fmax(1, fmin(1 / radius, sqrt(nodes)));
    const struct buckets buckets = {side, NEW_ARRAY(int, (size_t)side *side),
                                    NEW_ARRAY(int, nodes)};
    bool added = buckets.last && buckets.previous && add_numbered_nodes(graph, nodes);
    for (int node = 0; added && node < nodes; node++) {
        graph->nodes[node].x = random_unit(&stream);
        graph->nodes[node].y = random_unit(&stream);
        const int column = (int)(graph->nodes[node].x * side);
        const int row = (int)(graph->nodes[node].y * side);
        for (int near = 0; added && near < 9; near++)
            added =
                join_near(graph, &buckets, node, column + near % 3 - 1, row + near / 3 - 1, radius);
        buckets.previous[node] = buckets.last[row * side + column];
        buckets.last[row * side + column] = node + 1;
    }
    free(buckets.last);
    free(buckets.previous);
    return added ? FW_OK : fail_memory(error);
}

char *cell_name(int x, int y, char name[CELL_NAME_LENGTH])
{
    snprintf(name, CELL_NAME_LENGTH, "%d,%d", x, y);
    return name;
}

static bool add_cell(struct graph *graph, int x, int y, int height)
{
    char name[CELL_NAME_LENGTH];
    const int node = graph_add_node(graph, cell_name(x, y, name));
    if (node < 0)
        return false;
    graph->nodes[node].x = x;
    graph->nodes[node].y = height - 1 - y;
    return true;
}

fw_status generate_cells(struct graph *graph, int width, int height, const bool *open,
                         struct error *error)
{
    const int cells = width * height;
    bool added = true;
    for (int cell = 0; added && cell < cells; cell++)
        added = !open[cell] || add_cell(graph, cell % width, cell / width, height);
    /* `node` and `below` count the open cells before this one and before the one under it. */
    int node = 0, below = 0;
    for (int cell = 0; cell < width; cell++)
        below += open[cell];
    for (int cell = 0; added && cell < cells; cell++) {
        const bool right = (cell + 1) % width != 0 && open[cell + 1];
        const bool down = cell + width < cells && open[cell + width];
        if (open[cell])
            added = (!right || join(graph, node, node + 1)) && (!down || join(graph, node, below));
        node += open[cell];
        below += down;
    }
    return added ? FW_OK : fail_memory(error);
}

fw_status generate_grid_graph(struct graph *graph, int width, int height, double obstacles,
                              uint64_t seed, struct error *error)
{
    struct random stream = random_stream(seed, RANDOM_GRAPH, 0);
    const int cells = width * height;
    int to_block = (int)lround(obstacles * cells);
    bool *open = NEW_ARRAY(bool, cells);
    if (!open)
        return fail_memory(error);
    for (int cell = 0; cell < cells; cell++) {
        open[cell] = random_below(&stream, cells - cell) >= to_block;
        to_block -= !open[cell];
    }
    const fw_status status = generate_cells(graph, width, height, open, error);
    free(open);
    return status;
}
