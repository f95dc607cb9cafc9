#include "planner/space/time_expanded.h"

#include <math.h>
#include <string.h>

enum { WORK_PER_ARC = 4, WORK_PER_SORTED_ENTRY = 40 };

struct beam_entry {
    int node;
    double g, f; /* the least cost of getting there, and that plus the distance left */
};

bool teg_builder_init(struct teg_builder *builder, const struct problem *problem)
{
    const int nodes = problem->graph->node_count;
    *builder = (struct teg_builder){0};
    return distance_table_init(&builder->distances, problem) &&
           BUDGET_NEW(problem->budget, builder->entry_at, nodes) &&
           BUDGET_NEW(problem->budget, builder->beam, nodes) &&
           BUDGET_NEW(problem->budget, builder->g, nodes);
}

void teg_builder_free(struct teg_builder *builder)
{
    BUDGET_FREE(builder->distances.problem->budget, builder->entry_at, builder->beam, builder->g);
    distance_table_free(&builder->distances);
}

static int by_f(const void *a, const void *b)
{
    const struct beam_entry *x = a, *y = b;
    return x->f != y->f ? (x->f < y->f ? -1 : 1) : x->node - y->node;
}

static bool add_layer(struct teg_builder *builder, int goal, struct teg_shape shape,
                      struct teg *teg)
{
    const struct problem *problem = builder->distances.problem;
    const struct graph *graph = problem->graph;
    const struct costs *costs = &problem->scenario->costs;
    struct budget *budget = problem->budget;
    const double *distance = builder->distances.distance;
    const int *hops = builder->distances.hops;
    struct beam_entry *beam = builder->beam;
    int *entry_at = builder->entry_at;
    const int t = teg->depth, begin = teg->layer[t], end = teg->layer[t + 1];
    const int first_arc = teg_arc_count(teg), steps_left = problem->horizon - t - 1;
    size_t most = 0;
    for (int v = begin; v < end; v++)
        most += 1 + (size_t)graph_degree(graph, teg->vertices[v].node);
    if ((size_t)first_arc + most > INT_MAX / 2)
        budget_stop(budget, LIMIT_MEMORY);
    if (!budget_spend(budget, WORK_PER_ARC * most) ||
        !BUDGET_RESERVE(budget, teg->arcs, (size_t)first_arc + most))
        return false;

    /* Generates each vertex's stay and then its moves. Until the beam is cut, `to` is a node. */
    struct teg_arc *arcs = teg->arcs;
    int width = 0, arc_count = first_arc;
    for (int v = begin; v < end; v++) {
        const int node = teg->vertices[v].node;
        const struct arc *move = graph->arcs + graph->first[node];
        const struct arc *last = node == goal ? move : graph->arcs + graph->first[node + 1];
        const double before = builder->g[v - begin];
        struct teg_arc arc = {.to = node, .edge = STAY};
        if (node != goal) {
            arc.cost = costs->wait[t];
            arc.with_support = costs->support[t];
        }
        teg->vertices[v].first_arc = arc_count;
        for (bool supported = !shape.alone;; move++) {
            const double g = before + (supported ? lesser(arc.cost, arc.with_support) : arc.cost);
            const double f = g + distance[arc.to];
            if (f < shape.cutoff && hops[arc.to] <= steps_left) {
                arcs[arc_count++] = arc;
                const bool is_new = !entry_at[arc.to];
                if (is_new)
                    entry_at[arc.to] = ++width;
                if (is_new || g < beam[entry_at[arc.to] - 1].g)
                    beam[entry_at[arc.to] - 1] = (struct beam_entry){arc.to, g, f};
            }
            if (move == last)
                break;
            arc.to = move->node;
            arc.edge = move->edge;
            arc.with_support = problem_move(problem, t, arc.edge);
            arc.cost = arc.with_support + problem_risk(problem, t, arc.edge);
            supported =
                !shape.alone && problem->support.first[arc.edge] < problem->support.end[arc.edge];
        }
    }
    teg->vertices[end].first_arc = arc_count;

    if (width > shape.width) {
        if (entry_at[goal])
            beam[entry_at[goal] - 1].f = -1; /* the goal is always kept */
        qsort(beam, (size_t)width, sizeof *beam, by_f);
        for (int k = 0; k < width; k++)
            entry_at[beam[k].node] = k < shape.width ? k + 1 : 0;
        teg->omitted_bound = lesser(teg->omitted_bound, beam[shape.width].f);
        budget_spend(budget, (uint64_t)width * WORK_PER_SORTED_ENTRY);
        width = shape.width;
    }

    /* Points the arcs at vertices, and drops those whose node was not kept. */
    arc_count = first_arc;
    for (int v = begin, read = first_arc; v < end; v++) {
        teg->vertices[v].first_arc = arc_count;
        for (const int last = teg->vertices[v + 1].first_arc; read < last; read++) {
            const int entry = entry_at[arcs[read].to];
            arcs[arc_count] = arcs[read];
            arcs[arc_count].to = end + entry - 1;
            arc_count += entry != 0;
        }
    }

    if (!BUDGET_RESERVE(budget, teg->vertices, end + width + 1) ||
        !BUDGET_RESERVE(budget, teg->layer, t + 3))
        return false;
    for (int k = 0; k < width; k++) {
        teg->vertices[end + k] = (struct teg_vertex){beam[k].node, arc_count, 0};
        builder->g[k] = beam[k].g;
        entry_at[beam[k].node] = 0;
    }
    teg->vertices[end + width].first_arc = arc_count;
    teg->layer[++teg->depth + 1] = end + width;
    return true;
}

bool teg_build(struct teg_builder *builder, int robot, struct teg_shape shape, struct teg *teg)
{
    const struct problem *problem = builder->distances.problem;
    const struct robot ends = problem->robots[robot];
    *teg = (struct teg){.omitted_bound = INFINITY};
    if (!BUDGET_RESERVE(problem->budget, teg->layer, 2) ||
        !BUDGET_RESERVE(problem->budget, teg->vertices, 2) ||
        !BUDGET_RESERVE(problem->budget, teg->arcs, 1))
        return false;
    distance_table_fill(&builder->distances, ends.goal);
    teg->layer[0] = 0;
    teg->layer[1] = 1;
    teg->vertices[0] = teg->vertices[1] = (struct teg_vertex){.node = ends.start};
    builder->g[0] = 0;
    for (;;) {
        const int width = teg_width(teg, teg->depth);
        if (width == 0 || (width == 1 && teg->vertices[teg->layer[teg->depth]].node == ends.goal))
            return true;
        if (!add_layer(builder, ends.goal, shape, teg))
            return false;
    }
}

bool teg_extend(struct budget *budget, struct teg *teg, int depth)
{
    int vertex = teg_vertex_count(teg), arc = teg_arc_count(teg);
    const bool arrives = vertex > teg->layer[teg->depth];
    if (!BUDGET_RESERVE(budget, teg->layer, depth + 2) ||
        !BUDGET_RESERVE(budget, teg->vertices, vertex + depth - teg->depth + 1) ||
        !BUDGET_RESERVE(budget, teg->arcs, arc + depth - teg->depth))
        return false;
    while (teg->depth < depth) {
        if (arrives) {
            teg->arcs[arc++] = (struct teg_arc){.to = vertex, .edge = STAY};
            teg->vertices[vertex] = (struct teg_vertex){teg->vertices[vertex - 1].node, arc, 0};
            teg->vertices[++vertex].first_arc = arc;
        }
        teg->layer[++teg->depth + 1] = vertex;
    }
    return true;
}

void teg_free(struct budget *budget, struct teg *teg)
{
    BUDGET_FREE(budget, teg->layer, teg->vertices, teg->arcs);
    *teg = (struct teg){0};
}

void teg_copy(struct budget *budget, struct teg *copy, const struct teg *teg)
{
    *copy = *teg;
    copy->layer = BUDGET_COPY(budget, teg->layer, teg->depth + 2);
    copy->vertices = BUDGET_COPY(budget, teg->vertices, teg_vertex_count(teg) + 1);
    copy->arcs = BUDGET_COPY(budget, teg->arcs, teg_arc_count(teg));
    budget_spend(budget, (uint64_t)teg_arc_count(teg));
}

bool teg_compact(struct budget *budget, struct teg *teg)
{
    const int count = teg_vertex_count(teg);
    int *number; /* per vertex, its new number, or -1 if it is not reached */
    if (!BUDGET_NEW(budget, number, count))
        return false;
    memset(number, -1, (size_t)count * sizeof *number);
    number[0] = 0;
    for (int t = 0, v = 0, kept = 0; t <= teg->depth; t++) {
        for (; v < teg->layer[t + 1]; v++) {
            if (number[v] < 0)
                continue;
            number[v] = kept++;
            for (const struct teg_arc *arc = teg_arcs(teg, v); arc < teg_arcs(teg, v + 1); arc++)
                if (arc->to >= 0)
                    number[arc->to] = 0;
        }
        teg->layer[t + 1] = kept;
    }
    int write = 0;
    for (int v = 0; v < count; v++) {
        if (number[v] < 0)
            continue;
        const struct teg_arc *arc = teg_arcs(teg, v), *end = teg_arcs(teg, v + 1);
        teg->vertices[number[v]] =
            (struct teg_vertex){teg->vertices[v].node, write, teg->vertices[v].forbidden};
        for (; arc < end; arc++)
            if (arc->to >= 0) {
                teg->arcs[write] = *arc;
                teg->arcs[write++].to = number[arc->to];
            }
    }
    teg->vertices[teg_vertex_count(teg)].first_arc = write;
    budget_free(budget, number);
    return true;
}
