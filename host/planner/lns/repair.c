#include "planner/lns/repair.h"

#include <float.h>
#include <math.h>

enum { MAX_TUBE_GROWTH = 64 }; /* nodes per node of the path, against hubs */

struct tube_node {
    int node, hops;
    int from, until; /* the times at which the robot may be there */
    double noise;
    int latest; /* its latest label, or -1 */
};

/* The cheapest way found to a node at a time. Labels are stored by time. */
struct tube_label {
    double g;
    int place;      /* in the tube */
    int back, edge; /* the label before, and what led here from it */
};

bool repair_init(struct repair *repair, const struct problem *problem, struct random *random)
{
    struct budget *budget = problem->budget;
    const struct support_nodes *support = &problem->support;
    const int nodes = problem->graph->node_count, edges = problem->graph->edge_count;
    *repair = (struct repair){.problem = problem, .random = random};
    if (!BUDGET_NEW(budget, repair->first_served, nodes + 1) ||
        !BUDGET_NEW(budget, repair->served, support->first[edges]) ||
        !BUDGET_NEW(budget, repair->tube, nodes) ||
        !BUDGET_NEW(budget, repair->tube_index, nodes) ||
        !BUDGET_NEW(budget, repair->cover_cost, edges) ||
        !BUDGET_NEW(budget, repair->covered, edges) || !BUDGET_NEW(budget, repair->reward, nodes) ||
        !BUDGET_NEW(budget, repair->rewarded, nodes) ||
        !BUDGET_NEW(budget, repair->arrival, problem->robot_count))
        return false;
    int *first = repair->first_served;
    for (int p = 0; p < support->first[edges]; p++)
        first[support->nodes[p]]++;
    for (int x = 0; x < nodes; x++)
        first[x + 1] += first[x];
    for (int e = 0; e < edges; e++) {
        repair->cover_cost[e] = INFINITY;
        for (int p = support->first[e]; p < support->first[e + 1]; p++)
            repair->served[--first[support->nodes[p]]] = e;
    }
    return true;
}

void repair_free(struct repair *repair)
{
    if (repair->problem)
        BUDGET_FREE(repair->problem->budget, repair->first_served, repair->served, repair->tube,
                    repair->tube_index, repair->cover_cost, repair->covered, repair->reward,
                    repair->rewarded, repair->arrival, repair->labels);
    *repair = (struct repair){0};
}

static void add_to_tube(struct repair *repair, struct tube_node entry)
{
    int *index = &repair->tube_index[entry.node];
    if (!*index) {
        entry.latest = -1;
        repair->tube[repair->tube_count] = entry;
        *index = ++repair->tube_count;
    }
    struct tube_node *present = &repair->tube[*index - 1];
    if (present->hops == entry.hops) {
        present->from = entry.from < present->from ? entry.from : present->from;
        present->until = entry.until > present->until ? entry.until : present->until;
    }
}

/* A breadth-first search from the robot's path. */
static void lay_tube(struct repair *repair, int robot, const struct repair_options *options,
                     const struct paths *paths)
{
    const struct problem *problem = repair->problem;
    const struct graph *graph = problem->graph;
    const int arrival = repair->arrival[robot];
    repair->tube_count = 0;
    for (int t = 0; t <= arrival; t++)
        add_to_tube(repair, (struct tube_node){.node = paths->node[paths_index(problem, t, robot)],
                                               .from = t - options->drift,
                                               .until = t + options->drift});
    for (int k = 0; k < repair->tube_count && repair->tube[k].hops < options->radius &&
                    repair->tube_count / MAX_TUBE_GROWTH <= arrival;
         k++) {
        struct tube_node next = repair->tube[k];
        const int node = next.node;
        next.hops++;
        for (int a = graph->first[node]; a < graph->first[node + 1]; a++) {
            next.node = graph->arcs[a].node;
            add_to_tube(repair, next);
        }
    }
    for (int k = 0; options->noise > 0 && k < repair->tube_count; k++)
        repair->tube[k].noise = options->noise * random_unit(repair->random);
    struct tube_node *goal = &repair->tube[repair->tube_index[problem->robots[robot].goal] - 1];
    goal->from = 0;
    goal->until = problem->horizon;
}

static void cover_from(struct repair *repair, int node, double cost)
{
    const struct support_nodes *support = &repair->problem->support;
    const int first = repair->first_served[node], end = repair->first_served[node + 1];
    for (int s = first; s < end; s++) {
        const int edge = repair->served[s];
        if (cost >= repair->cover_cost[edge] || (support->end[edge] < support->first[edge + 1] &&
                                                 support_nodes_find(support, edge, node) < 0))
            continue;
        if (isinf(repair->cover_cost[edge]))
            repair->covered[repair->covered_count++] = edge;
        repair->cover_cost[edge] = cost;
    }
    repair->problem->budget->work += (uint64_t)(end - first);
}

/* Sets `cover_cost` and `reward` from what the teammates do in step t. */
static void survey_teammates(struct repair *repair, int robot, const struct repair_options *options,
                             const struct paths *paths, int t)
{
    const struct problem *problem = repair->problem;
    const int *node = paths->node + paths_index(problem, t, 0);
    const int *edge = paths->edge + paths_index(problem, t, 0);
    const double premium = greater(problem_premium(problem, t), 0);
    for (int j = 0; j < problem->robot_count; j++)
        if (j != robot && !options->removed[j] && edge[j] == STAY)
            cover_from(repair, node[j], t < repair->arrival[j] ? premium : 0);

    for (int j = 0; j < problem->robot_count; j++) {
        const int e = edge[j];
        if (j == robot || options->removed[j] || e == STAY)
            continue;
        double saving = -1;
        for (int p = problem->support.first[e]; p < problem->support.end[e]; p++) {
            const int x = problem->support.nodes[p];
            if (!repair->tube_index[x])
                continue;
            if (saving < 0) /* never quite zero: any crossing makes support valid */
                saving =
                    greater(lesser(problem_risk(problem, t, e), repair->cover_cost[e]), DBL_MIN);
            if (repair->reward[x] == 0)
                repair->rewarded[repair->rewarded_count++] = x;
            repair->reward[x] += saving;
        }
    }

    /* A removed teammate could be at a node of its path a little earlier or later than it is. */
    for (int j = 0; options->detour_cost >= 0 && j < problem->robot_count; j++) {
        if (j == robot || !options->removed[j])
            continue;
        const int arrival = repair->arrival[j];
        int moves = 0;
        for (int then = 0; then <= arrival && then <= t + options->drift && moves <= t; then++) {
            const size_t at = paths_index(problem, then, j);
            const int shift = then > t ? then - t : then == arrival ? 0 : t - then;
            const bool moving = paths->edge[at] != STAY;
            if (shift <= options->drift)
                cover_from(repair, paths->node[at], options->detour_cost * (shift + moving));
            moves += moving;
        }
        problem->budget->work += (uint64_t)moves;
    }
}

/* The labels of the time under construction run from `first` up to `*end`. */
static inline void relax(struct repair *repair, int first, int *end, struct tube_label label)
{
    struct tube_node *there = &repair->tube[label.place];
    if (there->latest < first)
        there->latest = (*end)++;
    else if (repair->labels[there->latest].g <= label.g)
        return;
    repair->labels[there->latest] = label;
}

bool repair_run(struct repair *repair, int robot, const struct repair_options *options,
                struct paths *paths)
{
    const struct problem *problem = repair->problem;
    const struct graph *graph = problem->graph;
    const struct costs *costs = &problem->scenario->costs;
    struct budget *budget = problem->budget;
    const struct tube_node *tube = repair->tube;
    int *tube_index = repair->tube_index;
    const int goal = problem->robots[robot].goal;
    for (int j = 0; j < problem->robot_count; j++)
        repair->arrival[j] = paths_arrival(problem, paths, j);
    lay_tube(repair, robot, options, paths);
    /* Once the robot must have arrived, all of its paths have the same rewards. */
    const int latest = repair->arrival[robot] + options->drift;
    const int steps = latest < problem->horizon ? latest : problem->horizon;

    bool ok = BUDGET_RESERVE(budget, repair->labels, 1);
    if (ok)
        repair->labels[0] = (struct tube_label){0};
    for (int t = 0, from = 0, end = 1; ok && t < steps; t++) {
        ok = budget_spend(budget, 2 * (uint64_t)problem->robot_count) &&
             BUDGET_RESERVE(budget, repair->labels, end + repair->tube_count);
        if (!ok)
            break;
        survey_teammates(repair, robot, options, paths, t);
        for (const int next = end; from < next; from++) {
            const struct tube_label here = repair->labels[from];
            const int node = tube[here.place].node;
            if (t < tube[here.place].until) {
                const double reward = repair->reward[node];
                const double cost = node == goal ? -reward
                                    : reward > 0
                                        ? lesser(costs->wait[t], costs->support[t] - reward)
                                        : costs->wait[t];
                relax(repair, next, &end,
                      (struct tube_label){here.g + cost, here.place, from, STAY});
            }
            const int degree = graph_degree(graph, node);
            const struct arc *arcs = graph->arcs + graph->first[node];
            for (int a = 0; node != goal && a < degree; a++) {
                const struct arc arc = arcs[a];
                const int place = tube_index[arc.node] - 1;
                if (place < 0 || t + 1 < tube[place].from || t + 1 > tube[place].until)
                    continue;
                const double cost =
                    problem_move(problem, t, arc.edge) + tube[place].noise +
                    lesser(problem_risk(problem, t, arc.edge), repair->cover_cost[arc.edge]);
                relax(repair, next, &end,
                      (struct tube_label){here.g + cost, place, from, arc.edge});
            }
            budget->work += 2 + (uint64_t)degree;
        }
        while (repair->covered_count)
            repair->cover_cost[repair->covered[--repair->covered_count]] = INFINITY;
        while (repair->rewarded_count)
            repair->reward[repair->rewarded[--repair->rewarded_count]] = 0;
    }

    int last = tube[tube_index[goal] - 1].latest;
    ok = ok && last >= 0;
    for (int t = steps - 1; ok && t >= 0; t--) {
        const struct tube_label *label = &repair->labels[last];
        last = label->back;
        paths_set(problem, paths, robot, t, tube[repair->labels[last].place].node, label->edge);
    }
    for (int k = 0; k < repair->tube_count; k++)
        tube_index[tube[k].node] = 0;
    return ok && budget_spend(budget, 8 * (uint64_t)(repair->tube_count + problem->robot_count));
}
