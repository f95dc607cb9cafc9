/* What forecast, plan, run and evaluate print. */
#include "result/document.h"
#include "write/json/json.h"

static json_t *node_names(const struct graph *graph, const int *nodes, int count)
{
    json_t *names = json_array();
    for (int i = 0; i < count; i++)
        names = with_item(names, json_string(graph->nodes[nodes[i]].name));
    return names;
}

/* Those listed, or without a list the first `count`. */
static json_t *edge_names(const struct graph *graph, const int *edges, int count)
{
    json_t *names = json_array();
    for (int i = 0; i < count; i++)
        names = with_item(names, json_of_edge(graph, edges ? edges[i] : i));
    return names;
}

static json_t *support_json(const struct graph *graph, const struct allocation *allocation)
{
    json_t *support = json_array();
    for (int e = 0; e < allocation->edge_count; e++) {
        const int first = allocation->first[e], count = allocation->first[e + 1] - first;
        if (count > 0)
            support =
                with_item(support, json_pack("{so so}", "edge", json_of_edge(graph, e), "nodes",
                                             node_names(graph, allocation->nodes + first, count)));
    }
    return support;
}

json_t *robots_json(const struct graph *graph, const struct plan *plan)
{
    json_t *robots = json_array();
    for (int i = 0; i < plan->robot_count; i++) {
        json_t *actions = json_array();
        for (int t = 0; t < plan->steps; t++)
            actions = with_item(actions, json_string(ACTION_NAMES[plan_actions(plan, i)[t]]));
        robots = with_item(robots, json_pack("{so so}", "path",
                                             node_names(graph, plan_path(plan, i), plan->steps + 1),
                                             "actions", actions));
    }
    return robots;
}

static json_t *crossing_json(const struct outcome *outcome, const struct crossing *crossing)
{
    return json_pack("{si si so sb}", "robot", crossing->robot, "step", crossing->step, "edge",
                     json_of_edge(outcome->scenario->graph, crossing->edge), "covered",
                     crossing->supporter_count > 0);
}

static json_t *exposures_json(const struct outcome *outcome, const struct evaluation *evaluation)
{
    json_t *exposures = json_array();
    for (int c = 0; c < outcome->crossings.count; c++) {
        const struct crossing *crossing = &outcome->crossings.items[c];
        if (!crossing_is_exposed(crossing, outcome_world(outcome, evaluation)))
            continue;
        const struct estimate observed = evaluation_hit_frequency(evaluation, c);
        json_t *item = crossing_json(outcome, crossing);
        item = with_member(item, "forecast", real_or_null(outcome_hit_forecast(outcome, crossing)));
        item = with_member(item, "observed", real_or_null(observed.value));
        exposures = with_item(exposures,
                              with_member(item, "interval", json_of_interval(observed.interval)));
    }
    return exposures;
}

static json_t *trace_json(const struct outcome *outcome, const struct evaluation *evaluation)
{
    const struct trace *trace = &evaluation->trace;
    json_t *hits = json_array(), *places = json_array(), *modes = json_array();
    for (int c = 0; c < outcome->crossings.count; c++)
        if (trace->hit[c])
            hits = with_item(hits, crossing_json(outcome, &outcome->crossings.items[c]));
    for (int t = 0; t < trace->steps; t++) {
        const int *edges = trace->edges + (size_t)t * (size_t)trace->adversary_count;
        places =
            with_item(places, edge_names(outcome->scenario->graph, edges, trace->adversary_count));
        modes = with_item(modes, json_integer(trace->modes[t]));
    }
    json_t *json = json_pack("{sI sf so so so}", "trial", (json_int_t)outcome->trace_trial, "cost",
                             outcome_cost(outcome, (double)json_array_size(hits)), "hits", hits,
                             "adversaries", places, "modes", modes);
    if (outcome_world(outcome, evaluation)->switching.mode_count == 0)
        json_object_del(json, "modes");
    return json;
}

json_t *histogram_json(json_t *json, const struct evaluation *evaluation, int bins)
{
    json_t *hits = json_array(), *law = json_array();
    for (int h = 0; h < bins; h++) {
        hits = with_item(hits, whole_number(evaluation->hits[h]));
        if (evaluation->exact_law)
            law = with_item(law, real_or_null(evaluation->exact_law[h]));
    }
    json_t *exact = json_incref(json_object_get(json, "exact"));
    json = with_member(json, "exact",
                       evaluation->exact_law ? with_member(exact, "law", json_incref(law)) : exact);
    json_decref(law);
    return with_member(json, "hits", hits);
}

static json_t *evaluation_json(const struct result *run, int world)
{
    const struct outcome *outcome = &run->outcome;
    const struct evaluation *evaluation = &outcome->evaluations[world];
    const struct row row = row_of_outcome(outcome, world);
    json_t *json = histogram_json(row_json(run, &row, false), evaluation, evaluation->bins);
    if (evaluation->crossing_hits)
        json = with_member(json, "exposures", exposures_json(outcome, evaluation));
    return outcome->has_trace ? with_member(json, "trace", trace_json(outcome, evaluation)) : json;
}

json_t *run_json(const struct result *run)
{
    const struct outcome *outcome = &run->outcome;
    const struct scenario *scenario = outcome->scenario;
    const struct graph *graph = scenario->graph;
    json_t *json = json_pack("{s{si si} si ss ss}", "graph", "nodes", graph->node_count, "edges",
                             graph->edge_count, "horizon", scenario->horizon, "backend",
                             run->provenance.backend, "device", run->provenance.device);
    json = with_member(json, "driver", json_string(run->provenance.driver));
    if (outcome->stage < STAGE_PLAN)
        return with_member(json, "edges", edge_names(graph, NULL, graph->edge_count));
    const struct row row = row_of_outcome(outcome, 0);
    json = with_member(json, "method", json_string(METHOD_NAMES[scenario->support.method]));
    json = with_member(json, "support", support_json(graph, &outcome->allocation));
    json = with_member(
        json, "plan",
        with_member(row_json(run, &row, true), "robots", robots_json(graph, &outcome->plan)));
    if (outcome->stage < STAGE_EVALUATION)
        return json;
    json = with_member(json, "seed", whole_number(outcome->seed));
    if (outcome->precision > 0)
        json = with_member(json, "precision",
                           json_pack("{sf sb}", "target", outcome->precision, "reached",
                                     outcome->precision_reached));
    json_t *regimes = json_object();
    for (int w = 1; w < outcome->evaluation_count; w++)
        regimes = with_member(regimes, outcome->evaluations[w].regime, evaluation_json(run, w));
    return with_member(with_member(json, "evaluation", evaluation_json(run, 0)), "regimes",
                       regimes);
}
