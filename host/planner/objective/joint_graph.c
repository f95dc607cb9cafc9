#include "planner/objective/joint_graph.h"

#include <math.h>
#include <string.h>

/* The graph may take this much, and half of what the memory limit leaves. */
enum { MAX_BYTES = 256 << 20, FIRST_SLOTS = 64 };

struct builder {
    struct joint_graph *graph;
    const struct problem *problem;
    const struct worlds *worlds;
    const struct weightings *weightings;
    size_t count; /* of the weightings */
    double cutoff;
    size_t last_byte;
    uint64_t deadline;
    enum joint_result result;
    /* Per robot, time, node and weighting: a bound on the robot's own costs from there on. */
    double *alone;
    int *slots, slot_count, first_new; /* a hash table of the vertices from first_new on */
    /* The vertex that is being expanded, and the step that is being put together. */
    int t, node[MAX_JOINT_ROBOTS];
    struct arc step[MAX_JOINT_ROBOTS];
    double before[MAX_WEIGHTINGS], rest[MAX_JOINT_ROBOTS + 1][MAX_WEIGHTINGS];
};

int joint_graph_node(const struct joint_graph *graph, int vertex, int robot)
{
    const uint64_t base = (uint64_t)graph->problem->graph->node_count;
    uint64_t places = graph->vertices[vertex].places;
    while (robot--)
        places /= base;
    return (int)(places % base);
}

static double *alone_at(const struct builder *builder, int robot, int t, int node)
{
    const struct problem *problem = builder->problem;
    const size_t row = (size_t)robot * ((size_t)problem->horizon + 1) + (size_t)t;
    return builder->alone +
           (row * (size_t)problem->graph->node_count + (size_t)node) * builder->count;
}

static void add_crossing(const struct builder *builder, int t, int edge, int supporters,
                         double *costs)
{
    const struct worlds *worlds = builder->worlds;
    const struct scenario *scenario = worlds->scenario;
    const size_t at = (size_t)t * (size_t)scenario->graph->edge_count + (size_t)edge;
    for (size_t k = 0; k < builder->count; k++)
        costs[k] += scenario->costs.move[edge];
    for (int w = 0; w < worlds->count; w++) {
        const struct world_risk *item = &worlds->items[w];
        const double *risk = item->pursued ? item->floor : item->risk;
        const double loss =
            risk ? scenario->costs.penalty * risk[at] * world_uncovered(item, supporters) : 0;
        for (size_t k = 0; loss > 0 && k < builder->count; k++)
            costs[k] += builder->weightings->weights[k * (size_t)worlds->count + (size_t)w] * loss;
    }
    builder->problem->budget->work += builder->count * (1 + (size_t)worlds->count) / 4;
}

/* Adds a robot's least cost for this step, with up to so many supporters, and from then on. */
static void add_option(const struct builder *builder, int robot, int t, struct arc arc,
                       int supporters, double *costs)
{
    const struct costs *prices = &builder->problem->scenario->costs;
    const double *after = alone_at(builder, robot, t + 1, arc.node);
    const bool waits = arc.edge == STAY && arc.node != builder->problem->robots[robot].goal;
    const double wait = waits ? lesser(prices->wait[t], prices->support[t]) : 0;
    for (size_t k = 0; k < builder->count; k++)
        costs[k] += wait + after[k];
    if (arc.edge != STAY && after[0] < INFINITY)
        add_crossing(builder, t, arc.edge, supporters, costs);
}

/* `hops` holds each robot's distances from its start, and then those to its goal. */
static int possible_supporters(const struct problem *problem, const int *hops, int robot, int t,
                               int edge)
{
    const struct support_nodes *support = &problem->support;
    const size_t nodes = (size_t)problem->graph->node_count;
    int count = 0;
    for (int j = 0; j < problem->robot_count; j++) {
        const int *from = hops + 2 * (size_t)j * nodes, *to = from + nodes;
        bool able = false;
        for (int p = support->first[edge]; j != robot && p < support->end[edge]; p++)
            able |= from[support->nodes[p]] <= t && to[support->nodes[p]] < problem->horizon - t;
        count += able;
    }
    return count;
}

/* A backward pass per robot, in which every teammate that could support does. */
static bool bound_robots(struct builder *builder)
{
    const struct problem *problem = builder->problem;
    const struct graph *graph = problem->graph;
    const size_t nodes = (size_t)graph->node_count, robots = (size_t)problem->robot_count;
    int *hops;
    if (!BUDGET_NEW(problem->budget, hops, (2 * robots + 1) * nodes))
        return false;
    for (size_t i = 0; i < 2 * robots; i++)
        graph_hops(graph, i % 2 ? &problem->robots[i / 2].goal : &problem->robots[i / 2].start, 1,
                   hops + i * nodes, hops + 2 * robots * nodes);
    for (int i = 0; i < problem->robot_count; i++)
        for (int t = problem->horizon; t >= 0 && budget_spend(problem->budget, nodes); t--)
            for (int x = 0; x < graph->node_count; x++) {
                const int *from = hops + 2 * (size_t)i * nodes, *to = from + nodes;
                double *least = alone_at(builder, i, t, x);
                for (size_t k = 0; k < builder->count; k++)
                    least[k] = to[x] == 0 ? 0 : INFINITY;
                if (to[x] == 0 || to[x] > problem->horizon - t || from[x] > t)
                    continue;
                for (int a = graph->first[x]; a <= graph->first[x + 1]; a++) {
                    const bool stays = a == graph->first[x + 1];
                    const struct arc arc = stays ? (struct arc){x, STAY} : graph->arcs[a];
                    double costs[MAX_WEIGHTINGS];
                    memset(costs, 0, builder->count * sizeof *costs);
                    add_option(builder, i, t, arc,
                               stays ? 0 : possible_supporters(problem, hops, i, t, arc.edge),
                               costs);
                    for (size_t k = 0; k < builder->count; k++)
                        least[k] = lesser(least[k], costs[k]);
                    problem->budget->work += builder->count + robots;
                }
            }
    budget_free(problem->budget, hops);
    return !budget_stopped(problem->budget);
}

static int *slot_of(const struct builder *builder, uint64_t places)
{
    const unsigned mask = (unsigned)builder->slot_count - 1;
    unsigned at = (unsigned)(places * 0x9E3779B97F4A7C15U >> 32) & mask;
    while (builder->slots[at] >= builder->first_new &&
           builder->graph->vertices[builder->slots[at]].places != places)
        at = (at + 1) & mask;
    return &builder->slots[at];
}

/* The vertex of the next step with these places, or -1 if out of memory. While the graph is built,
 * `to_go` holds the least costs of getting to a vertex. */
static int find_vertex(struct builder *builder, uint64_t places)
{
    struct joint_graph *graph = builder->graph;
    struct budget *budget = builder->problem->budget;
    if (2 * (graph->vertex_count - builder->first_new) >= builder->slot_count) {
        budget_free(budget, builder->slots);
        builder->slot_count = builder->slot_count ? 2 * builder->slot_count : FIRST_SLOTS;
        if (!BUDGET_NEW(budget, builder->slots, builder->slot_count))
            return -1;
        for (int v = builder->first_new; v < graph->vertex_count; v++)
            *slot_of(builder, graph->vertices[v].places) = v;
    }
    int *slot = slot_of(builder, places);
    if (*slot >= builder->first_new)
        return *slot;
    const size_t vertex = (size_t)graph->vertex_count;
    if (!BUDGET_RESERVE(budget, graph->vertices, vertex + 2) ||
        !BUDGET_RESERVE(budget, graph->to_go, (vertex + 1) * builder->count))
        return -1;
    graph->vertices[vertex].places = places;
    for (size_t k = 0; k < builder->count; k++)
        graph->to_go[vertex * builder->count + k] = INFINITY;
    return *slot = graph->vertex_count++;
}

static bool is_promising(const struct builder *builder, const double *costs)
{
    return weightings_bound(builder->weightings, costs, builder->problem->scenario->costs.penalty) <
           builder->cutoff;
}

/* able[i] has a bit for each robot that could cover robot i's crossing. */
static void add_arc(struct builder *builder, const unsigned *able, unsigned supporters)
{
    const struct problem *problem = builder->problem;
    const struct costs *prices = &problem->scenario->costs;
    const size_t count = builder->count;
    const int t = builder->t;
    double costs[MAX_WEIGHTINGS], total[MAX_WEIGHTINGS] = {0};
    memset(costs, 0, count * sizeof *costs);
    memcpy(total, builder->before, count * sizeof *total);
    uint64_t places = 0;
    double waits = 0;
    for (int i = problem->robot_count - 1; i >= 0; i--) {
        const struct arc arc = builder->step[i];
        places = places * (uint64_t)problem->graph->node_count + (uint64_t)arc.node;
        if (arc.edge != STAY)
            add_crossing(builder, t, arc.edge, __builtin_popcount(able[i] & supporters), costs);
        else if (arc.node != problem->robots[i].goal)
            waits += supporters >> i & 1 ? prices->support[t] : prices->wait[t];
        const double *after = alone_at(builder, i, t + 1, arc.node);
        for (size_t k = 0; k < count; k++)
            total[k] += after[k];
    }
    for (size_t k = 0; k < count; k++) {
        costs[k] += waits;
        total[k] += costs[k];
    }
    problem->budget->work += 8 + count * (size_t)problem->robot_count / 2;
    if (!is_promising(builder, total))
        return;
    struct joint_graph *graph = builder->graph;
    const size_t arc = (size_t)graph->arc_count;
    const int to = find_vertex(builder, places);
    if (to < 0 || problem->budget->bytes > builder->last_byte ||
        !BUDGET_RESERVE(problem->budget, graph->arcs, arc + 1) ||
        !BUDGET_RESERVE(problem->budget, graph->costs, (arc + 1) * count)) {
        builder->result = JOINT_TOO_LARGE;
        return;
    }
    graph->arcs[graph->arc_count++] = (struct joint_arc){to, supporters};
    for (size_t k = 0; k < count; k++) {
        double *least = &graph->to_go[(size_t)to * count + k];
        *least = lesser(*least, builder->before[k] + costs[k]);
        graph->costs[arc * count + k] = costs[k];
    }
    problem->budget->work += 8 + 2 * count;
}

/* A bit for each teammate that stands at a support node of the edge, and of the first `decided`
 * only those that stay. */
static unsigned able_to_cover(const struct builder *builder, int robot, int edge, int decided)
{
    unsigned able = 0;
    for (int j = 0; edge != STAY && j < builder->problem->robot_count; j++)
        if (j != robot && (j >= decided || builder->step[j].edge == STAY) &&
            support_nodes_find(&builder->problem->support, edge, builder->node[j]) >= 0)
            able |= 1U << j;
    return able;
}

/* Support never raises a loss, so it is a choice only where it costs more than waiting. */
static void add_arcs(struct builder *builder)
{
    const struct problem *problem = builder->problem;
    unsigned able[MAX_JOINT_ROBOTS], useful = 0, paid = 0;
    for (int i = 0; i < problem->robot_count; i++) {
        useful |= able[i] = able_to_cover(builder, i, builder->step[i].edge, problem->robot_count);
        if (problem_premium(problem, builder->t) > 0 && builder->node[i] != problem->robots[i].goal)
            paid |= 1U << i;
    }
    paid &= useful;
    for (unsigned idle = paid; builder->result == JOINT_DONE; idle = (idle - 1) & paid) {
        add_arc(builder, able, useful & ~idle);
        if (!idle)
            break;
    }
}

/* Tries each move of this robot. `spent` bounds the costs of the past and of the robots before. */
static void choose_move(struct builder *builder, int robot, const double *spent)
{
    const struct problem *problem = builder->problem;
    const struct graph *graph = problem->graph;
    if (robot == problem->robot_count) {
        add_arcs(builder);
        return;
    }
    const int x = builder->node[robot], end = graph->first[x + 1];
    for (int a = x == problem->robots[robot].goal ? end : graph->first[x];
         a <= end && builder->result == JOINT_DONE; a++) {
        const struct arc arc = builder->step[robot] =
            a == end ? (struct arc){x, STAY} : graph->arcs[a];
        double costs[MAX_WEIGHTINGS], total[MAX_WEIGHTINGS] = {0};
        memcpy(costs, spent, builder->count * sizeof *costs);
        add_option(builder, robot, builder->t, arc,
                   __builtin_popcount(able_to_cover(builder, robot, arc.edge, robot)), costs);
        for (size_t k = 0; k < builder->count; k++)
            total[k] = costs[k] + builder->rest[robot + 1][k];
        if (!budget_spend(problem->budget, 4 + builder->count) ||
            problem->budget->work > builder->deadline)
            builder->result = JOINT_NEEDS_WORK;
        else if (is_promising(builder, total))
            choose_move(builder, robot + 1, costs);
    }
}

static void expand(struct builder *builder, int vertex)
{
    const size_t count = builder->count;
    for (int i = builder->problem->robot_count - 1; i >= 0; i--) {
        builder->node[i] = joint_graph_node(builder->graph, vertex, i);
        const double *alone = alone_at(builder, i, builder->t, builder->node[i]);
        for (size_t k = 0; k < count; k++)
            builder->rest[i][k] = builder->rest[i + 1][k] + alone[k];
    }
    memcpy(builder->before, builder->graph->to_go + (size_t)vertex * count, count * sizeof(double));
    choose_move(builder, 0, builder->before);
}

static void find_costs_to_go(struct joint_graph *graph, size_t count)
{
    for (int v = graph->vertex_count - 1; v >= 0; v--) {
        double *to_go = graph->to_go + (size_t)v * count;
        for (size_t k = 0; k < count; k++)
            to_go[k] = graph->vertices[v].places == graph->goals ? 0 : INFINITY;
        for (int a = graph->vertices[v].first_arc; a < graph->vertices[v + 1].first_arc; a++)
            for (size_t k = 0; k < count; k++)
                to_go[k] =
                    lesser(to_go[k], graph->costs[(size_t)a * count + k] +
                                         graph->to_go[(size_t)graph->arcs[a].to * count + k]);
    }
    budget_spend(graph->problem->budget, (uint64_t)graph->arc_count * count);
}

enum joint_result joint_graph_build(struct joint_graph *graph, const struct problem *problem,
                                    const struct worlds *worlds,
                                    const struct weightings *weightings, double cutoff,
                                    uint64_t deadline)
{
    struct budget *budget = problem->budget;
    const size_t count = (size_t)weightings->count;
    const double bytes = lesser(MAX_BYTES, (double)budget_room(budget) / 2);
    const double cells = (double)problem->robot_count * (problem->horizon + 1) *
                         problem->graph->node_count * (double)count;
    *graph = (struct joint_graph){.problem = problem};
    if (problem->robot_count > MAX_JOINT_ROBOTS || cells * sizeof(double) > bytes / 2 ||
        pow(problem->graph->node_count, problem->robot_count) > 0x1p63)
        return JOINT_TOO_LARGE;
    if ((double)budget->work + 8 * cells > (double)deadline)
        return JOINT_NEEDS_WORK;
    struct builder builder = {.graph = graph,
                              .problem = problem,
                              .worlds = worlds,
                              .weightings = weightings,
                              .count = count,
                              .cutoff = cutoff,
                              .last_byte = budget->bytes + (size_t)bytes,
                              .deadline = deadline};
    if (BUDGET_NEW(budget, builder.alone, cells) && bound_robots(&builder) &&
        BUDGET_NEW(budget, graph->vertices, 2) && BUDGET_NEW(budget, graph->to_go, count)) {
        const uint64_t base = (uint64_t)problem->graph->node_count;
        for (int i = problem->robot_count - 1; i >= 0; i--) {
            graph->vertices->places =
                graph->vertices->places * base + (uint64_t)problem->robots[i].start;
            graph->goals = graph->goals * base + (uint64_t)problem->robots[i].goal;
        }
        builder.first_new = graph->vertex_count = 1;
    } else {
        builder.result = JOINT_TOO_LARGE;
    }
    for (int v = 0; builder.result == JOINT_DONE && v < graph->vertex_count; v++) {
        if (v == builder.first_new) {
            builder.first_new = graph->vertex_count;
            builder.t++;
        }
        graph->vertices[v].first_arc = graph->arc_count;
        if (graph->vertices[v].places != graph->goals)
            expand(&builder, v);
    }
    BUDGET_FREE(budget, builder.alone, builder.slots);
    if (builder.result == JOINT_DONE) {
        graph->vertices[graph->vertex_count].first_arc = graph->arc_count;
        find_costs_to_go(graph, count);
    }
    return builder.result;
}

void joint_graph_free(struct joint_graph *graph)
{
    BUDGET_FREE(graph->problem->budget, graph->vertices, graph->arcs, graph->costs, graph->to_go);
}
