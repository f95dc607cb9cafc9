/* A resolved scenario as JSON, in the shortest form that reads back to the same bits. */
#include <inttypes.h>
#include <math.h>

#include "base/memory.h"
#include "read/graph/image_json.h"
#include "read/read.h"
#include "result/document.h"

enum { SEED_LENGTH = 24 };

static json_t *numbers(const double *values, int count)
{
    json_t *list = json_array();
    for (int i = 0; i < count; i++)
        list = with_item(list, json_real(values[i]));
    return list;
}

static bool are_equal(const double *a, const double *b, int count)
{
    for (int i = 0; i < count; i++)
        if (a[i] != b[i])
            return false;
    return true;
}

static bool is_constant(const double *values, int count)
{
    return are_equal(values, values + 1, count - 1);
}

static json_t *write_node(const struct node *node)
{
    return node->label || !isnan(node->x) ? json_of_node(node) : json_string(node->name);
}

static json_t *write_graph(const struct graph *graph)
{
    json_t *nodes = json_array(), *edges = json_array();
    for (int x = 0; x < graph->node_count; x++)
        nodes = with_item(nodes, write_node(&graph->nodes[x]));
    for (int e = 0; e < graph->edge_count; e++)
        edges = with_item(edges, json_of_edge(graph, e));
    json_t *object = json_pack("{so,so}", "nodes", nodes, "edges", edges);
    return graph->image.pixels ? with_member(object, "image", image_to_json(&graph->image))
                               : object;
}

static json_t *write_robots(const struct scenario *scenario)
{
    json_t *list = json_array();
    for (int i = 0; i < scenario->robot_count; i++)
        list = with_item(list,
                         json_pack("{so,so}", "start",
                                   json_of_name(scenario->graph, scenario->robots[i].start), "goal",
                                   json_of_name(scenario->graph, scenario->robots[i].goal)));
    return list;
}

/* The value that most have, if there is one (Boyer and Moore); otherwise some value. */
static double majority(const double *values, int count)
{
    double leader = 1;
    for (int i = 0, lead = 0; i < count; i++) {
        leader = lead ? leader : values[i];
        lead += values[i] == leader ? 1 : -1;
    }
    return leader;
}

static json_t *write_edge_values(const struct graph *graph, const double *values)
{
    const double usual = majority(values, graph->edge_count);
    if (is_constant(values, graph->edge_count))
        return json_real(usual);
    json_t *list = json_array();
    for (int e = 0; e < graph->edge_count; e++)
        if (values[e] != usual)
            list = with_item(
                list, json_pack("{so,sf}", "edge", json_of_edge(graph, e), "value", values[e]));
    return json_pack("{sf,so}", "default", usual, "edges", list);
}

static const double *move_weights(const struct dynamics *dynamics)
{
    return dynamics->weight ? dynamics->weight : dynamics->share;
}

/* Gives each edge the weight of one move onto it, and lists the moves that have another. */
static void put_weights(json_t **object, const struct graph *graph, const struct dynamics *dynamics)
{
    const double *weights = move_weights(dynamics);
    double *onto = NEW_ARRAY(double, graph->edge_count);
    json_t *moves = json_array();
    for (int i = 0; onto && i < dynamics->first[graph->edge_count]; i++)
        onto[dynamics->next[i]] = weights[i];
    for (int e = 0; onto && e < graph->edge_count; e++)
        for (int i = dynamics->first[e]; i < dynamics->first[e + 1]; i++)
            if (weights[i] != onto[dynamics->next[i]])
                moves = with_item(moves, json_pack("{so,so,sf}", "from", json_of_edge(graph, e),
                                                   "to", json_of_edge(graph, dynamics->next[i]),
                                                   "weight", weights[i]));
    *object = with_member(*object, "weight", onto ? write_edge_values(graph, onto) : NULL);
    *object = with_member(*object, "moves", moves);
    free(onto);
}

static json_t *write_dynamics(const struct graph *graph, const struct dynamics *dynamics)
{
    json_t *object = json_pack("{so}", "stay", write_edge_values(graph, dynamics->stay));
    if (dynamics->share)
        put_weights(&object, graph, dynamics);
    return object;
}

static bool is_uniform(const struct graph *graph, const struct adversary *adversary)
{
    bool uniform = adversary->start_count == graph->edge_count;
    for (int k = 0; uniform && k < adversary->start_count; k++)
        uniform = adversary->starts[k].edge == k &&
                  adversary->starts[k].probability == 1.0 / graph->edge_count;
    return uniform;
}

static json_t *write_adversary(const struct graph *graph, const struct adversary *adversary)
{
    if (adversary->start_count == 1)
        return json_pack("{so}", "edge", json_of_edge(graph, adversary->starts[0].edge));
    if (is_uniform(graph, adversary))
        return json_pack("{ss}", "starts", "uniform");
    json_t *starts = json_array();
    for (int k = 0; k < adversary->start_count; k++)
        starts = with_item(starts, json_pack("{so,sf}", "edge",
                                             json_of_edge(graph, adversary->starts[k].edge),
                                             "probability", adversary->starts[k].probability));
    return json_pack("{so}", "starts", starts);
}

static json_t *write_adversaries(const struct graph *graph, const struct world *world)
{
    json_t *list = json_array();
    for (int j = 0; j < world->adversary_count; j++)
        list = with_item(list, write_adversary(graph, &world->adversaries[j]));
    return list;
}

static json_t *write_step_costs(const double *costs, int horizon)
{
    return is_constant(costs, horizon) ? json_real(costs[0]) : numbers(costs, horizon);
}

static json_t *write_costs(const struct scenario *scenario)
{
    const struct costs *costs = &scenario->costs;
    return json_pack("{so,sf,so,so}", "move", write_edge_values(scenario->graph, costs->move),
                     "penalty", costs->penalty, "wait",
                     write_step_costs(costs->wait, scenario->horizon), "support",
                     write_step_costs(costs->support, scenario->horizon));
}

static json_t *write_seed(uint64_t seed)
{
    char digits[SEED_LENGTH];
    snprintf(digits, sizeof digits, "%" PRIu64, seed);
    return seed <= INT64_MAX ? json_integer((json_int_t)seed) : json_string(digits);
}

static json_t *write_allowed(const struct graph *graph, const bool *allowed)
{
    json_t *list = json_array();
    for (int x = 0; x < graph->node_count; x++)
        if (allowed[x])
            list = with_item(list, json_of_name(graph, x));
    return list;
}

static json_t *write_reach(const struct graph *graph, const struct reach *reach)
{
    json_t *list = json_array();
    for (int x = 0; x < graph->node_count; x++) {
        if (!reach[x].limited)
            continue;
        json_t *edges = json_array();
        for (int i = 0; i < reach[x].edge_count; i++)
            edges = with_item(edges, json_of_edge(graph, reach[x].edges[i]));
        list =
            with_item(list, json_pack("{so,so}", "node", json_of_name(graph, x), "edges", edges));
    }
    return list;
}

static json_t *write_support(const struct graph *graph, const struct support_rules *rules)
{
    json_t *object =
        json_pack("{ss,ss,si,si,sf,sf,so}", "method", METHOD_NAMES[rules->method], "scoring",
                  SCORING_NAMES[rules->scoring], "hops", rules->hops, "per_edge", rules->per_edge,
                  "alpha", rules->alpha, "beta", rules->beta, "seed", write_seed(rules->seed));
    if (rules->allowed)
        object = with_member(object, "nodes", write_allowed(graph, rules->allowed));
    if (rules->reach)
        object = with_member(object, "reach", write_reach(graph, rules->reach));
    return object;
}

static json_t *write_switching(const struct switching *switching)
{
    const int modes = switching->mode_count;
    json_t *rows = json_array();
    for (int mode = 0; mode < modes; mode++)
        rows = with_item(rows, numbers(switching->transition + (size_t)mode * modes, modes));
    return json_pack("{so,so,so}", "stay", numbers(switching->stay, modes), "transition", rows,
                     "initial", numbers(switching->initial, modes));
}

static void put_changed_dynamics(json_t **regime, const struct graph *graph,
                                 const struct dynamics *own, const struct dynamics *planned)
{
    if (!are_equal(own->stay, planned->stay, graph->edge_count))
        *regime = with_member(*regime, "stay", write_edge_values(graph, own->stay));
    if (!own->share && planned->share)
        *regime = with_member(*regime, "weight", json_real(1));
    else if (own->share && (!planned->share || !are_equal(move_weights(own), move_weights(planned),
                                                          own->first[graph->edge_count])))
        put_weights(regime, graph, own);
}

/* Only what differs from the planning model, whose adversaries are `planned`. */
static json_t *write_regime(const struct scenario *scenario, const struct world *world,
                            const json_t *planned)
{
    json_t *regime = json_object(), *adversaries = write_adversaries(scenario->graph, world);
    put_changed_dynamics(&regime, scenario->graph, &world->dynamics, &scenario->world.dynamics);
    if (json_equal(adversaries, planned))
        json_decref(adversaries);
    else
        regime = with_member(regime, "adversaries", adversaries);
    if (world->switching.mode_count)
        regime = with_member(regime, "switching", write_switching(&world->switching));
    for (const struct regime_key *key = REGIME_KEYS; key < REGIME_KEYS + REGIME_KEY_COUNT; key++) {
        const double value = world_value(world, key);
        if (value > 0)
            regime = with_member(regime, key->name,
                                 key->type == KEY_FLAG ? json_true() : json_real(value));
    }
    return regime;
}

static json_t *write_objective(const struct scenario *scenario)
{
    const struct objective *objective = &scenario->objective;
    json_t *object = json_pack("{ss}", "minimize", OBJECTIVE_NAMES[objective->kind]);
    if (objective->kind == OBJECTIVE_CVAR)
        return with_member(object, "level", json_real(objective->level));
    const bool mixed = objective->kind == OBJECTIVE_MIXTURE;
    json_t *regimes = mixed ? json_object() : json_array();
    for (int r = 0; r < scenario->regime_count; r++) {
        const char *name = scenario->regimes[r].name;
        if (mixed)
            regimes = with_member(regimes, name, json_real(objective->weights[r + 1]));
        else if (objective->weights[r + 1] > 0)
            regimes = with_item(regimes, json_string(name));
    }
    return with_member(object, mixed ? "weights" : "regimes", regimes);
}

static json_t *write_policy(const struct policy *policy)
{
    json_t *object = json_pack("{ss,si,sf}", "kind", POLICY_NAMES[policy->kind], "delay",
                               policy->delay, "detection", policy->detection);
    if (policy->work)
        object = with_member(object, "work", json_integer((json_int_t)policy->work));
    return policy->range == RANGE_UNLIMITED
               ? object
               : with_member(object, "range", json_integer(policy->range));
}

json_t *scenario_to_json(const struct scenario *scenario)
{
    const struct graph *graph = scenario->graph;
    json_t *document = json_object();
    document = with_member(document, "graph", write_graph(graph));
    document = with_member(document, "robots", write_robots(scenario));
    document = with_member(document, "adversaries", write_adversaries(graph, &scenario->world));
    document = with_member(document, "dynamics", write_dynamics(graph, &scenario->world.dynamics));
    document = with_member(document, "horizon", json_integer(scenario->horizon));
    document = with_member(document, "costs", write_costs(scenario));
    document = with_member(document, "support", write_support(graph, &scenario->support));
    if (scenario->objective.kind != OBJECTIVE_MEAN)
        document = with_member(document, "objective", write_objective(scenario));
    if (scenario->policy.kind != POLICY_FIXED)
        document = with_member(document, "policy", write_policy(&scenario->policy));
    if (scenario->regime_count == 0)
        return document;
    json_t *regimes = json_object();
    for (int r = 0; r < scenario->regime_count; r++)
        regimes = with_member(regimes, scenario->regimes[r].name,
                              write_regime(scenario, &scenario->regimes[r].world,
                                           json_object_get(document, "adversaries")));
    document = with_member(document, "regimes", regimes);
    return document;
}
