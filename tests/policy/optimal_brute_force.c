#include "policy/optimal_brute_force.h"

#include "base/memory.h"

enum { MAX_ROBOTS = 4, MAX_EDGES = 16, MAX_STEPS = 16 };

/* A sighting is a number whose digits are the adversaries' edges; 0 while nothing has been seen. */
struct expectimax {
    const struct scenario *scenario;
    const struct allocation *allocation;
    int edges, sightings, teams;
    double power[MAX_STEPS + 1][MAX_EDGES][MAX_EDGES]; /* [steps][from][to] */
    double *value, *expected;                          /* the memos; NaN until known */
};

struct expectimax *expectimax_create(const struct scenario *scenario,
                                     const struct allocation *allocation)
{
    struct expectimax *search = NEW_ARRAY(struct expectimax, 1);
    const struct dynamics *dynamics = &scenario->world.dynamics;
    const int edges = search->edges = scenario->graph->edge_count;
    search->scenario = scenario;
    search->allocation = allocation;
    search->sightings = (int)pow(edges, scenario->world.adversary_count);
    search->teams = (int)pow(scenario->graph->node_count, scenario->robot_count);
    for (int e = 0; e < edges; e++) {
        search->power[0][e][e] = 1;
        search->power[1][e][e] = dynamics_stay(dynamics, e);
        for (int i = dynamics->first[e]; i < dynamics->first[e + 1]; i++)
            search->power[1][e][dynamics->next[i]] = dynamics_move(dynamics, e, i);
    }
    for (int t = 2; t <= MAX_STEPS; t++)
        for (int cell = 0; cell < edges * edges; cell++)
            for (int via = 0; via < edges; via++)
                search->power[t][cell / edges][cell % edges] +=
                    search->power[t - 1][cell / edges][via] * search->power[1][via][cell % edges];
    const int size = (scenario->horizon + 1) * search->teams * search->sightings;
    search->value = NEW_ARRAY(double, 2 * size);
    search->expected = search->value + size;
    for (int i = 0; i < 2 * size; i++)
        search->value[i] = NAN;
    return search;
}

void expectimax_free(struct expectimax *search)
{
    free(search->value);
    free(search);
}

/* The chance that adversary j is on an edge `steps` after a sighting, or else after the start. */
static double chance_on(const struct expectimax *search, int j, bool has_seen, int sighting,
                        int steps, int edge)
{
    const struct adversary *adversary = &search->scenario->world.adversaries[j];
    for (int k = 0; k < j; k++)
        sighting /= search->edges;
    if (has_seen)
        return search->power[steps][sighting % search->edges][edge];
    double chance = 0;
    for (int k = 0; k < adversary->start_count; k++)
        chance += adversary->starts[k].probability *
                  search->power[steps][adversary->starts[k].edge][edge];
    return chance;
}

static size_t memo_index(const struct expectimax *search, int t, const int *nodes, int sighting)
{
    int team = 0;
    for (int i = 0; i < search->scenario->robot_count; i++)
        team = team * search->scenario->graph->node_count + nodes[i];
    return (size_t)(t * search->teams + team) * (size_t)search->sightings + (size_t)sighting;
}

static double value_of(struct expectimax *search, int t, const int *nodes, int sighting);

/* The value at t, before its sighting comes in. */
static double expected_value(struct expectimax *search, int t, const int *nodes, int last)
{
    const struct scenario *scenario = search->scenario;
    const int delay = scenario->policy.delay;
    double *memo = &search->expected[memo_index(search, t, nodes, last)];
    if (t < delay)
        return value_of(search, t, nodes, 0);
    if (!isnan(*memo))
        return *memo;
    *memo = 0;
    for (int sighting = 0; sighting < search->sightings; sighting++) {
        double chance = 1;
        for (int j = 0, digits = sighting; j < scenario->world.adversary_count; j++) {
            chance *= chance_on(search, j, t > delay, last, t > delay, digits % search->edges);
            digits /= search->edges;
        }
        *memo += chance > 0 ? chance * value_of(search, t, nodes, sighting) : 0;
    }
    return *memo;
}

/* Infinite if the actions are not allowed. */
static double action_value(struct expectimax *search, int t, const int *from, const int *to,
                           const bool *supports, int sighting)
{
    const struct scenario *scenario = search->scenario;
    const int robots = scenario->robot_count, delay = scenario->policy.delay;
    bool useful[MAX_ROBOTS] = {false};
    double cost = 0;
    for (int i = 0; i < robots; i++) {
        if (from[i] == to[i])
            continue;
        const int edge = graph_find_edge(scenario->graph, from[i], to[i]);
        double clear = 1;
        for (int j = 0; j < scenario->world.adversary_count; j++)
            clear *= 1 - chance_on(search, j, t >= delay, sighting, t < delay ? t : delay, edge);
        for (int k = 0; k < robots; k++)
            if (supports[k] && allocation_covers(search->allocation, edge, from[k]))
                clear = useful[k] = true;
        cost += scenario->costs.move[edge] + scenario->costs.penalty * (1 - clear);
    }
    for (int i = 0; i < robots; i++) {
        const bool arrived = from[i] == scenario->robots[i].goal;
        if (supports[i] != useful[i] || (from[i] != to[i] && (arrived || supports[i])))
            return INFINITY;
        if (from[i] == to[i] && !arrived)
            cost += supports[i] ? scenario->costs.support[t] : scenario->costs.wait[t];
    }
    return cost + expected_value(search, t + 1, to, sighting);
}

static double best_action(struct expectimax *search, int t, const int *from, int *to,
                          bool *supports, int robot, int sighting)
{
    const struct graph *graph = search->scenario->graph;
    if (robot == search->scenario->robot_count)
        return action_value(search, t, from, to, supports, sighting);
    double best = INFINITY;
    for (int choice = -2; choice < graph_degree(graph, from[robot]); choice++) {
        supports[robot] = choice == -1;
        to[robot] = choice < 0 ? from[robot] : graph->arcs[graph->first[from[robot]] + choice].node;
        best = fmin(best, best_action(search, t, from, to, supports, robot + 1, sighting));
    }
    return best;
}

static double value_of(struct expectimax *search, int t, const int *nodes, int sighting)
{
    const struct scenario *scenario = search->scenario;
    if (t == scenario->horizon) {
        for (int i = 0; i < scenario->robot_count; i++)
            if (nodes[i] != scenario->robots[i].goal)
                return INFINITY;
        return 0;
    }
    double *memo = &search->value[memo_index(search, t, nodes, sighting)];
    int to[MAX_ROBOTS] = {0};
    bool supports[MAX_ROBOTS] = {false};
    if (isnan(*memo))
        *memo = best_action(search, t, nodes, to, supports, 0, sighting);
    return *memo;
}

double expectimax_optimum(struct expectimax *search)
{
    int starts[MAX_ROBOTS] = {0};
    for (int i = 0; i < search->scenario->robot_count; i++)
        starts[i] = search->scenario->robots[i].start;
    return expected_value(search, 0, starts, 0);
}

double expectimax_regret(struct expectimax *search, const struct plan *plan, int t, const int *seen)
{
    const struct scenario *scenario = search->scenario;
    int from[MAX_ROBOTS] = {0}, to[MAX_ROBOTS] = {0}, sighting = 0;
    bool supports[MAX_ROBOTS] = {false};
    for (int i = 0; i < scenario->robot_count; i++) {
        from[i] = plan_path(plan, i)[t];
        to[i] = plan_path(plan, i)[t + 1];
        supports[i] = plan_actions(plan, i)[t] == ACTION_SUPPORT;
    }
    for (int j = scenario->world.adversary_count - 1; t >= scenario->policy.delay && j >= 0; j--)
        sighting = sighting * search->edges + seen[j];
    return action_value(search, t, from, to, supports, sighting) -
           value_of(search, t, from, sighting);
}
