/* "policy": what a reacting team costs, beside the fixed plan. */
#include "write/policy.h"

#include <math.h>

#include "result/document.h"
#include "write/json/json.h"

static json_t *list_json(const struct cost_list *list)
{
    json_t *values = json_array(), *counts = json_array();
    for (int i = 0; i < list->size; i++) {
        values = with_item(values, json_real(list->values[i]));
        counts = with_item(counts, whole_number(list->counts[i]));
    }
    return json_pack("{so so}", "values", values, "counts", counts);
}

/* A list for each step, with an edge or null for each adversary. */
static json_t *places_json(const struct graph *graph, const struct policy_trace *trace,
                           const int *edges)
{
    json_t *steps = json_array();
    for (int t = 0; t < trace->plan.steps; t++) {
        json_t *places = json_array();
        for (int j = 0; j < trace->adversary_count; j++, edges++)
            places =
                with_item(places, *edges == NOT_SEEN ? json_null() : json_of_edge(graph, *edges));
        steps = with_item(steps, places);
    }
    return steps;
}

static json_t *trace_json(const struct outcome *outcome, const struct policy_trace *trace)
{
    const struct graph *graph = outcome->scenario->graph;
    json_t *hits = json_array(), *replans = json_array();
    for (int t = 0; t < trace->plan.steps; t++) {
        if (trace->replanned[t])
            replans = with_item(replans, json_integer(t));
        for (int robot = 0; robot < trace->plan.robot_count; robot++) {
            const int *path = plan_path(&trace->plan, robot) + t;
            if (policy_trace_hit(trace, robot, t))
                hits = with_item(
                    hits, json_pack("{si si so}", "robot", robot, "step", t, "edge",
                                    json_of_edge(graph, graph_find_edge(graph, path[0], path[1]))));
        }
    }
    return json_pack("{sI sf sf so so so so so}", "trial", (json_int_t)outcome->trace_trial, "cost",
                     trace->cost, "fixed_cost", trace->fixed_cost, "robots",
                     robots_json(graph, &trace->plan), "hits", hits, "replans", replans,
                     "adversaries", places_json(graph, trace, trace->edges), "seen",
                     places_json(graph, trace, trace->seen));
}

static json_t *reaction_json(const struct result *run, int world)
{
    const struct outcome *outcome = &run->outcome;
    const struct reaction *reaction = &outcome->evaluations[world].reaction;
    const struct row row = row_of_outcome(outcome, world);
    json_t *json = with_members(row_policy_json(run, &row),
                                json_pack("{so so}", "costs", list_json(&reaction->costs), "gains",
                                          list_json(&reaction->gains)));
    return outcome->has_trace ? with_member(json, "trace", trace_json(outcome, &reaction->trace))
                              : json;
}

json_t *policy_facts_json(const struct outcome *outcome)
{
    const struct policy *policy = &outcome->scenario->policy;
    json_t *json = json_pack(
        "{ss si so sf sf sb}", "kind", POLICY_NAMES[policy->kind], "delay", policy->delay, "range",
        policy->range == RANGE_UNLIMITED ? json_null() : json_integer(policy->range), "detection",
        policy->detection, "seconds", outcome->policy.seconds, "interrupted",
        outcome->policy.interrupted);
    if (!isnan(outcome->policy.expected))
        json = with_member(json, "expected", json_real(outcome->policy.expected));
    if (outcome->precision > 0)
        json = with_member(json, "precision",
                           json_pack("{sf sb}", "target", outcome->precision, "reached",
                                     outcome->policy.precision_reached));
    return json;
}

json_t *policy_add_json(json_t *document, const struct result *run)
{
    const struct outcome *outcome = &run->outcome;
    json_t *json = policy_facts_json(outcome), *regimes = json_object();
    for (int w = 1; w < outcome->evaluation_count; w++)
        regimes = with_member(regimes, outcome->evaluations[w].regime, reaction_json(run, w));
    json = with_member(with_member(json, "evaluation", reaction_json(run, 0)), "regimes", regimes);
    return with_member(document, "policy", json);
}
