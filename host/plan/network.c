#include "plan/network.h"

#include <math.h>
#include <string.h>

enum { WORK_PER_LINK = 4, WORK_PER_SORTED_ENTRY = 40 };

/* A node of the layer under construction. */
struct network_entry {
    int node;
    double spent, promise; /* the least cost of getting there, and that plus the distance left */
};

struct growth {
    struct network_builder *builder;
    const struct problem *problem;
    struct network *network;
    struct network_shape shape;
    int goal, entry_count, link_count;
};

bool network_builder_init(struct network_builder *builder, const struct problem *problem)
{
    const int nodes = problem->graph->node_count;
    *builder = (struct network_builder){0};
    return compass_init(&builder->compass, problem) &&
           BUDGET_NEW(problem->budget, builder->entry_at, nodes) &&
           BUDGET_NEW(problem->budget, builder->next, nodes) &&
           BUDGET_NEW(problem->budget, builder->spent, nodes);
}

void network_builder_free(struct network_builder *builder)
{
    struct budget *budget = builder->compass.problem->budget;
    compass_free(&builder->compass);
    budget_free(budget, builder->entry_at);
    budget_free(budget, builder->next);
    budget_free(budget, builder->spent);
}

/* `link.to` is a node here, until close_layer() numbers the vertices. */
static inline void try_link(struct growth *growth, struct link link, double spent)
{
    struct network_builder *builder = growth->builder;
    const struct posts *posts = &growth->problem->posts;
    const bool hopeful = !growth->shape.alone &&
                         (link.edge == STAY || posts->first[link.edge] < posts->end[link.edge]);
    spent += hopeful ? lesser(link.alone, link.helped) : link.alone;
    const double promise = spent + builder->compass.distance[link.to];
    const int steps_left = growth->problem->horizon - growth->network->depth - 1;
    if (promise >= growth->shape.limit || builder->compass.hops[link.to] > steps_left)
        return;
    growth->network->links[growth->link_count++] = link;
    int *entry = &builder->entry_at[link.to];
    if (!*entry)
        *entry = ++growth->entry_count;
    else if (builder->next[*entry - 1].spent <= spent)
        return;
    builder->next[*entry - 1] =
        (struct network_entry){.node = link.to, .spent = spent, .promise = promise};
}

static void add_links(struct growth *growth, int node, double spent)
{
    const struct graph *graph = growth->problem->graph;
    const struct costs *costs = &growth->problem->scenario->costs;
    const int t = growth->network->depth;
    struct link link = {.to = node, .edge = STAY};
    if (node != growth->goal) {
        link.alone = costs->wait[t];
        link.helped = costs->support[t];
    }
    try_link(growth, link, spent);
    for (int a = graph->first[node]; node != growth->goal && a < graph->first[node + 1]; a++) {
        link.to = graph->arcs[a].node;
        link.edge = graph->arcs[a].edge;
        link.helped = costs->move[link.edge];
        link.alone = link.helped + problem_risk(growth->problem, t, link.edge);
        try_link(growth, link, spent);
    }
}

static int by_promise(const void *a, const void *b)
{
    const struct network_entry *x = a, *y = b;
    return x->promise != y->promise ? (x->promise < y->promise ? -1 : 1) : x->node - y->node;
}

/* Keeps the most promising nodes of a layer that is too wide. */
static void narrow_layer(struct growth *growth)
{
    struct network_builder *builder = growth->builder;
    const int width = growth->shape.width;
    if (builder->entry_at[growth->goal])
        builder->next[builder->entry_at[growth->goal] - 1].promise = -1;
    qsort(builder->next, (size_t)growth->entry_count, sizeof *builder->next, by_promise);
    for (int k = 0; k < growth->entry_count; k++)
        builder->entry_at[builder->next[k].node] = k < width ? k + 1 : 0;
    growth->network->escape = lesser(growth->network->escape, builder->next[width].promise);
    budget_spend(growth->problem->budget, (uint64_t)growth->entry_count * WORK_PER_SORTED_ENTRY);
    growth->entry_count = width;
}

/* Points the last layer's links at vertices, and drops those whose node was not kept. */
static void aim_links(struct growth *growth)
{
    struct network *network = growth->network;
    const int begin = network->layer[network->depth], end = network->layer[network->depth + 1];
    int read = network->vertices[begin].first_link, write = read;
    for (int v = begin; v < end; v++) {
        const int last = v + 1 < end ? network->vertices[v + 1].first_link : growth->link_count;
        network->vertices[v].first_link = write;
        for (; read < last; read++) {
            const int entry = growth->builder->entry_at[network->links[read].to];
            network->links[write] = network->links[read];
            network->links[write].to = end + entry - 1;
            write += entry != 0;
        }
    }
    growth->link_count = write;
}

static bool close_layer(struct growth *growth)
{
    struct network_builder *builder = growth->builder;
    struct network *network = growth->network;
    struct budget *budget = growth->problem->budget;
    const int first = network_vertex_count(network), end = first + growth->entry_count;
    if (!BUDGET_RESERVE(budget, network->vertices, end + 1) ||
        !BUDGET_RESERVE(budget, network->layer, network->depth + 3))
        return false;
    for (int k = 0; k < growth->entry_count; k++) {
        network->vertices[first + k] = (struct vertex){builder->next[k].node, growth->link_count};
        builder->spent[k] = builder->next[k].spent;
        builder->entry_at[builder->next[k].node] = 0;
    }
    network->vertices[end].first_link = growth->link_count;
    network->layer[++network->depth + 1] = end;
    return true;
}

static bool add_layer(struct growth *growth)
{
    struct network *network = growth->network;
    struct budget *budget = growth->problem->budget;
    const int begin = network->layer[network->depth], end = network->layer[network->depth + 1];
    size_t links = 0;
    for (int v = begin; v < end; v++)
        links += 1 + (size_t)graph_degree(growth->problem->graph, network->vertices[v].node);
    if ((size_t)growth->link_count + links > INT_MAX / 2)
        budget_stop(budget, LIMIT_MEMORY);
    if (!budget_spend(budget, WORK_PER_LINK * links) ||
        !BUDGET_RESERVE(budget, network->links, (size_t)growth->link_count + links))
        return false;
    growth->entry_count = 0;
    for (int v = begin; v < end; v++) {
        network->vertices[v].first_link = growth->link_count;
        add_links(growth, network->vertices[v].node, growth->builder->spent[v - begin]);
    }
    if (growth->entry_count > growth->shape.width)
        narrow_layer(growth);
    aim_links(growth);
    return close_layer(growth);
}

static bool is_finished(const struct network *network, int goal)
{
    const int first = network->layer[network->depth], count = network_vertex_count(network) - first;
    return count == 0 || (count == 1 && network->vertices[first].node == goal);
}

bool network_build(struct network_builder *builder, int robot, struct network_shape shape,
                   struct network *network)
{
    const struct problem *problem = builder->compass.problem;
    struct growth growth = {.builder = builder,
                            .problem = problem,
                            .network = network,
                            .shape = shape,
                            .goal = problem->robots[robot].goal};
    *network = (struct network){.escape = INFINITY};
    if (!BUDGET_RESERVE(problem->budget, network->layer, 2) ||
        !BUDGET_RESERVE(problem->budget, network->vertices, 2) ||
        !BUDGET_RESERVE(problem->budget, network->links, 1))
        return false;
    compass_point(&builder->compass, growth.goal);
    network->layer[0] = 0;
    network->layer[1] = 1;
    network->vertices[0] = network->vertices[1] =
        (struct vertex){.node = problem->robots[robot].start};
    builder->spent[0] = 0;
    while (!is_finished(network, growth.goal))
        if (!add_layer(&growth))
            return false;
    return true;
}

bool network_extend(struct budget *budget, struct network *network, int depth)
{
    int vertex = network_vertex_count(network), link = network_link_count(network);
    const bool arrives = vertex > network->layer[network->depth];
    if (!BUDGET_RESERVE(budget, network->layer, depth + 2) ||
        !BUDGET_RESERVE(budget, network->vertices, vertex + depth - network->depth + 1) ||
        !BUDGET_RESERVE(budget, network->links, link + depth - network->depth))
        return false;
    while (network->depth < depth) {
        if (arrives) {
            network->links[link++] = (struct link){.to = vertex, .edge = STAY};
            network->vertices[vertex] = (struct vertex){network->vertices[vertex - 1].node, link};
            network->vertices[++vertex].first_link = link;
        }
        network->layer[++network->depth + 1] = vertex;
    }
    return true;
}

void network_free(struct budget *budget, struct network *network)
{
    budget_free(budget, network->layer);
    budget_free(budget, network->vertices);
    budget_free(budget, network->links);
    *network = (struct network){0};
}

/* Gives each vertex that is still reached its new number, and the others -1. */
static void renumber(struct network *network, int *number)
{
    const int count = network_vertex_count(network);
    memset(number, -1, (size_t)count * sizeof *number);
    number[0] = 0;
    int kept = 0;
    for (int t = 0, v = 0; t <= network->depth; t++) {
        for (; v < network->layer[t + 1]; v++) {
            if (number[v] < 0)
                continue;
            number[v] = kept++;
            for (const struct link *link = network_links(network, v);
                 link < network_links(network, v + 1); link++)
                if (link->to >= 0)
                    number[link->to] = 0;
        }
        network->layer[t + 1] = kept;
    }
}

void network_compact(struct network *network, int *scratch)
{
    const int count = network_vertex_count(network);
    renumber(network, scratch);
    int write = 0;
    for (int v = 0; v < count; v++) {
        if (scratch[v] < 0)
            continue;
        const struct link *link = network_links(network, v), *end = network_links(network, v + 1);
        network->vertices[scratch[v]] = (struct vertex){network->vertices[v].node, write};
        for (; link < end; link++)
            if (link->to >= 0) {
                network->links[write] = *link;
                network->links[write++].to = scratch[link->to];
            }
    }
    network->vertices[network_vertex_count(network)].first_link = write;
}
