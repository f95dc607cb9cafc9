/* A scenario's top level, its horizon and its costs. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "read/scenario/reader.h"
#include "read/text/decode.h"
#include "read/text/json_text.h"

enum { LEAST_DEFAULT_HORIZON = 32, LIST_LENGTH = 300 };
static const double DEFAULT_MOVE = 1, DEFAULT_PENALTY = 10, DEFAULT_IDLE = 0.1;

/* Robots that cannot reach their goals are left for the planner to report. */
static fw_status longest_task(const struct scenario *scenario, int *longest, struct error *error)
{
    const int nodes = scenario->graph->node_count;
    int *hops = NEW_ARRAY(int, 2 * (size_t)nodes);
    if (!hops)
        return fail_memory(error);
    for (int i = 0; i < scenario->robot_count; i++) {
        const struct robot *robot = &scenario->robots[i];
        if (i == 0 || robot->goal != robot[-1].goal)
            graph_hops(scenario->graph, &robot->goal, 1, hops, hops + nodes);
        if (hops[robot->start] != UNREACHABLE && hops[robot->start] > *longest)
            *longest = hops[robot->start];
    }
    free(hops);
    return FW_OK;
}

static fw_status read_horizon(struct reader *reader, struct field horizon)
{
    struct scenario *scenario = reader->scenario;
    const int nodes = scenario->graph->node_count;
    int longest = 0;
    if (horizon.value)
        return field_int(horizon, 1, MAX_HORIZON, &scenario->horizon, reader->error);
    if (nodes > LEAST_DEFAULT_HORIZON)
        TRY(longest_task(scenario, &longest, reader->error));
    scenario->horizon = (int)fmin(nodes, fmax(LEAST_DEFAULT_HORIZON, 2 * longest));
    if (reader->source->plan && reader->source->plan->steps > scenario->horizon)
        scenario->horizon = reader->source->plan->steps;
    if (scenario->horizon > MAX_HORIZON)
        return field_fail(horizon, reader->error, "the default, %d, is more than the limit of %d",
                          scenario->horizon, MAX_HORIZON);
    return FW_OK;
}

/* A number, or a list with one for each step. */
static fw_status read_step_costs(struct field field, int horizon, double *costs,
                                 struct error *error)
{
    double cost = DEFAULT_IDLE;
    const bool listed = json_is_array(field.value);
    if (listed && field_size(field) < horizon)
        return field_fail(field, error,
                          "expected a cost for each of the horizon's %d steps, found %d", horizon,
                          field_size(field));
    if (!listed)
        TRY(field_number(field, 0, MAX_COST, &cost, error));
    for (int t = 0; t < (listed ? field_size(field) : horizon); t++) {
        if (listed)
            TRY(field_number(field_at(&field, t), 0, MAX_COST, &cost, error));
        if (t < horizon)
            costs[t] = cost;
    }
    return FW_OK;
}

static fw_status read_costs(struct reader *reader, struct field field)
{
    static const char *const KEYS[] = {"move", "penalty", "wait", "support", NULL};
    const int edges = reader->scenario->graph->edge_count, horizon = reader->scenario->horizon;
    struct costs *costs = &reader->scenario->costs;
    struct error *error = reader->error;
    TRY(field_object(field, KEYS, error));
    *costs = (struct costs){NEW_ARRAY(double, edges), DEFAULT_PENALTY, NEW_ARRAY(double, horizon),
                            NEW_ARRAY(double, horizon)};
    if (!costs->move || !costs->wait || !costs->support)
        return fail_memory(error);
    for (int e = 0; e < edges; e++)
        costs->move[e] = DEFAULT_MOVE;
    TRY(read_edge_values(reader, field_get(&field, "move"), MAX_COST, costs->move));
    TRY(field_number(field_get(&field, "penalty"), 0, MAX_COST, &costs->penalty, error));
    TRY(read_step_costs(field_get(&field, "wait"), horizon, costs->wait, error));
    return read_step_costs(field_get(&field, "support"), horizon, costs->support, error);
}

static fw_status read_world(struct reader *reader, const struct field *root)
{
    static const char *const KEYS[] = {"stay", "weight", "moves", NULL};
    const struct field dynamics = field_need(root, "dynamics");
    struct world *world = &reader->scenario->world;
    TRY(field_object(dynamics, KEYS, reader->error));
    if (!field_get(&dynamics, "stay").value)
        return field_expected(field_get(&dynamics, "stay"), "a number from 0 to 1", reader->error);
    TRY(dynamics_init(&world->dynamics, reader->scenario->graph, NAN, reader->error));
    TRY(read_dynamics(reader, dynamics, &world->dynamics));
    return read_adversaries(reader, field_need(root, "adversaries"), false, world);
}

static void note_unused_attributes(const struct reader *reader)
{
    char list[LIST_LENGTH] = "";
    for (int i = 0; i < reader->network->attribute_count; i++) {
        const char *name = reader->network->attributes[i].name;
        const size_t used = strlen(list);
        if (!reader->attribute_used[i] && reader->network->attributes[i].count)
            snprintf(list + used, sizeof list - used, "%s%s", used ? ", " : "", name);
    }
    if (*list)
        monitor_note(reader->source->monitor,
                     "unused edge weights or attributes: %s; to use one, set costs.move or "
                     "dynamics.stay to {\"attribute\": NAME}",
                     list);
}

/* The commonest mix-ups deserve better than "unknown key". */
static fw_status check_kind(const struct field *root, struct error *error)
{
    const char *kind = NULL;
    if (field_get(root, "base").value)
        kind = "a study";
    else if (field_get(root, "plan").value)
        kind = "a plan or a result";
    else if (json_is_array(field_get(root, "nodes").value))
        kind = "a graph; `forewatch init` writes a scenario for one";
    return kind ? fail(error, FW_INVALID, "expected a scenario, but this is %s", kind) : FW_OK;
}

static fw_status read_parts(struct reader *reader, json_t *document)
{
    static const char *const KEYS[] = {"graph",     "robots", "adversaries", "dynamics",
                                       "horizon",   "costs",  "support",     "regimes",
                                       "objective", "policy", "$schema",     NULL};
    const struct field root = field_root(document);
    if (!field_get(&root, "robots").value)
        TRY(check_kind(&root, reader->error));
    TRY(field_object(root, KEYS, reader->error));
    TRY(read_graph(reader, field_need(&root, "graph")));
    TRY(read_robots(reader, field_need(&root, "robots")));
    TRY(read_horizon(reader, field_get(&root, "horizon")));
    TRY(read_costs(reader, field_get(&root, "costs")));
    TRY(read_support(reader, field_get(&root, "support")));
    TRY(read_world(reader, &root));
    TRY(read_regimes(reader, field_get(&root, "regimes")));
    TRY(read_objective(reader, field_get(&root, "objective")));
    TRY(read_policy(reader, field_get(&root, "policy")));
    if (reader->scenario->support.method == METHOD_NO_RISK)
        world_free_adversaries(&reader->scenario->world);
    note_unused_attributes(reader);
    return FW_OK;
}

fw_status scenario_from_json(json_t *document, const struct scenario_source *source,
                             struct scenario **scenario, struct error *error)
{
    struct input_cache *own_cache = source->cache ? NULL : input_cache_create();
    struct reader reader = {.source = source,
                            .cache = source->cache ? source->cache : own_cache,
                            .scenario = scenario_create(),
                            .error = error};
    const fw_status status =
        reader.cache && reader.scenario ? read_parts(&reader, document) : fail_memory(error);
    names_free(&reader.names);
    network_free(&reader.own);
    input_cache_destroy(own_cache);
    *scenario = status == FW_OK ? reader.scenario : NULL;
    if (status != FW_OK)
        scenario_release(reader.scenario);
    if (status != FW_OK && source->path)
        error_prefix(error, "%s", source->path);
    return status;
}

fw_status scenario_from_text(const char *text, const struct scenario_source *source,
                             struct scenario **scenario, struct error *error)
{
    char *decoded = NULL;
    json_t *document = NULL;
    bool guessed = false;
    *scenario = NULL;
    fw_status status = decode_bytes(text, strlen(text), &decoded, &guessed, error);
    if (status == FW_OK)
        status = json_text_parse(decoded, &document, error);
    if (status == FW_OK)
        status = scenario_from_json(document, source, scenario, error);
    else if (source->path)
        error_prefix(error, "%s", source->path);
    free(decoded);
    json_decref(document);
    return status;
}
