#include "model/scenario.h"

#include "base/memory.h"

const char *const METHOD_NAMES[] = {"forecast", "tcgre", "random", "none",
                                    "no-risk",  "joint", NULL};
const char *const SCORING_NAMES[] = {"risk-path", "risk-only", "path-only", "detour-only", NULL};
const char *const OBJECTIVE_NAMES[] = {"mean", "mixture", "worst", "cvar", NULL};
const char *const POLICY_NAMES[] = {"fixed", "optimal", "replan", NULL};

struct scenario *scenario_create(void)
{
    struct scenario *scenario = NEW_ARRAY(struct scenario, 1);
    if (scenario)
        atomic_init(&scenario->owners, 1);
    return scenario;
}

struct scenario *scenario_retain(struct scenario *scenario)
{
    atomic_fetch_add(&scenario->owners, 1);
    return scenario;
}

void world_free_adversaries(struct world *world)
{
    for (int j = 0; world->adversaries && j < world->adversary_count; j++)
        free(world->adversaries[j].starts);
    free(world->adversaries);
    world->adversaries = NULL;
    world->adversary_count = 0;
}

void world_free(struct world *world)
{
    world_free_adversaries(world);
    dynamics_free(&world->dynamics);
    free(world->switching.stay);
    free(world->switching.initial);
    free(world->switching.transition);
    *world = (struct world){0};
}

void scenario_release(struct scenario *scenario)
{
    if (!scenario || atomic_fetch_sub(&scenario->owners, 1) > 1)
        return;
    for (int r = 0; scenario->regimes && r < scenario->regime_count; r++) {
        free(scenario->regimes[r].name);
        world_free(&scenario->regimes[r].world);
    }
    for (int x = 0; scenario->support.reach && x < scenario->graph->node_count; x++)
        free(scenario->support.reach[x].edges);
    world_free(&scenario->world);
    graph_release(scenario->graph);
    free(scenario->regimes);
    free(scenario->objective.weights);
    free(scenario->support.reach);
    free(scenario->support.allowed);
    free(scenario->costs.move);
    free(scenario->costs.wait);
    free(scenario->costs.support);
    free(scenario->robots);
    free(scenario);
}

static int compare_edges(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

bool scenario_may_cover(const struct scenario *scenario, int node, int edge)
{
    const struct support_rules *rules = &scenario->support;
    if (rules->allowed && !rules->allowed[node])
        return false;
    if (!rules->reach || !rules->reach[node].limited)
        return true;
    const struct reach *reach = &rules->reach[node];
    return reach->edge_count > 0 &&
           bsearch(&edge, reach->edges, (size_t)reach->edge_count, sizeof edge, compare_edges);
}

double world_value(const struct world *world, const struct regime_key *key)
{
    const void *field = (const char *)world + key->offset;
    if (key->type == KEY_CHANCE)
        return *(const double *)field;
    return key->type == KEY_FLAG && *(const bool *)field;
}

bool world_is_independent(const struct world *world)
{
    for (int k = 0; k < REGIME_KEY_COUNT; k++)
        if (!REGIME_KEYS[k].keeps_chains && world_value(world, &REGIME_KEYS[k]) > 0)
            return false;
    return world->switching.mode_count == 0;
}

void world_arrivals(const struct world *world, int first, int count, int *arrival, int *queue)
{
    const struct dynamics *dynamics = &world->dynamics;
    int reached = 0;
    for (int e = 0; e < dynamics->edge_count; e++)
        arrival[e] = UNREACHABLE;
    for (int j = first; j < first + count; j++)
        for (int k = 0; k < world->adversaries[j].start_count; k++) {
            const int edge = world->adversaries[j].starts[k].edge;
            if (arrival[edge] != 0)
                queue[reached++] = edge;
            arrival[edge] = 0;
        }
    for (int done = 0; done < reached; done++) {
        const int edge = queue[done];
        for (int i = dynamics->first[edge]; i < dynamics->first[edge + 1]; i++) {
            const int next = dynamics->next[i];
            if (arrival[next] == UNREACHABLE && dynamics_move(dynamics, edge, i) > 0) {
                arrival[next] = arrival[edge] + 1;
                queue[reached++] = next;
            }
        }
    }
}
