/* A reacting team beside the fixed plan, and its replayed trial. */
#include <math.h>

#include "write/policy.h"
#include "write/report/run/run_view.h"
#include "write/text/table.h"

enum {
    MAX_CURVE_POINTS = 400,
    MAX_TRIAL_PLACES = 500000 /* of robots and adversaries at every step, over all worlds */
};

/* [cost, P(more than that)], flat. Of a long list, points are evenly spaced by cost. */
static json_t *exceedance_view(const struct cost_list *list, uint64_t trials)
{
    const double gap = list->size > MAX_CURVE_POINTS
                           ? (list->values[list->size - 1] - list->values[0]) / MAX_CURVE_POINTS
                           : 0;
    json_t *points = json_array();
    double next = -INFINITY;
    uint64_t above = trials;
    for (int i = 0; i < list->size; i++) {
        above -= list->counts[i];
        if (list->values[i] < next && i < list->size - 1)
            continue;
        next = list->values[i] + gap;
        points = with_item(points, json_real(list->values[i]));
        points = with_item(points, json_real((double)above / (double)trials));
    }
    return points;
}

static json_t *world_view(const struct result *run, int world)
{
    const struct row row = row_of_outcome(&run->outcome, world);
    const struct reaction *reaction = &row.evaluation.reaction;
    json_t *view = row_policy_json(run, &row);
    json_t *tail =
        json_array_get(json_object_get(view, "cvar"), (size_t)main_tail(&reaction->statistics));
    return with_members(
        view, json_pack("{so sO? sf so}", "name", view_world_name(&run->design, world), "ownTail",
                        tail, "fixed", row.evaluation.statistics.mean, "exceedance",
                        exceedance_view(&reaction->costs, reaction->statistics.trials)));
}

/* For each step, the two points of each adversary's edge, or -1 twice. */
static json_t *places_view(const struct graph *graph, const struct sketch *sketch,
                           const struct policy_trace *trace, const int *edges)
{
    json_t *steps = json_array();
    for (int t = 0, end = policy_trace_steps(trace); t < end; t++) {
        json_t *points = json_array();
        for (int j = 0; j < trace->adversary_count; j++, edges++) {
            const struct edge *edge = *edges == NOT_SEEN ? NULL : &graph->edges[*edges];
            points = with_item(points, json_integer(edge ? sketch->point_of[edge->u] : -1));
            points = with_item(points, json_integer(edge ? sketch->point_of[edge->v] : -1));
        }
        steps = with_item(steps, points);
    }
    return steps;
}

static json_t *trial_view(const struct result *run, const struct sketch *sketch, int world)
{
    const struct outcome *outcome = &run->outcome;
    const struct policy_trace *trace = &outcome->evaluations[world].reaction.trace;
    const struct graph *graph = outcome->scenario->graph;
    struct crossings crossings = {0};
    struct error ignored; /* the trial is legal, so only memory can run out */
    json_t *view = crossings_build(outcome->scenario, &outcome->allocation, &trace->plan,
                                   &crossings, &ignored) == FW_OK
                       ? team_view(outcome, sketch, &trace->plan, &crossings)
                       : NULL;
    crossings_free(&crossings);
    json_t *hits = json_array(), *replans = json_array();
    for (int t = 0; t < trace->plan.steps; t++) {
        if (trace->replanned[t])
            replans = with_item(replans, json_integer(t));
        for (int robot = 0; robot < trace->plan.robot_count; robot++)
            if (policy_trace_hit(trace, robot, t))
                hits = with_item(hits, json_pack("[ii]", robot, t));
    }
    return with_members(view,
                        json_pack("{so sf sf so so so so}", "name",
                                  view_world_name(&run->design, world), "cost", trace->cost,
                                  "fixedCost", trace->fixed_cost, "hits", hits, "replans", replans,
                                  "adversaries", places_view(graph, sketch, trace, trace->edges),
                                  "seen", places_view(graph, sketch, trace, trace->seen)));
}

json_t *policy_view(json_t *view, const struct result *run, const struct sketch *sketch)
{
    const struct outcome *outcome = &run->outcome;
    const struct scenario *scenario = outcome->scenario;
    if (!policy_is_in(run))
        return view;
    json_t *worlds = json_array(), *trials = json_array();
    double places = 0;
    for (int w = 0; w < outcome->evaluation_count; w++) {
        worlds = with_item(worlds, world_view(run, w));
        places += (double)scenario->horizon *
                  (scenario->robot_count + scenario_world(scenario, w)->adversary_count);
        if (outcome->has_trace && places <= MAX_TRIAL_PLACES)
            trials = with_item(trials, trial_view(run, sketch, w));
    }
    const int shown = (int)json_array_size(trials);
    json_t *policy = with_members(
        policy_facts_json(outcome),
        json_pack("{sO sO sb sb si}", "first", json_array_get(worlds, 0), "worlds", worlds,
                  "limited", scenario->policy.range != RANGE_UNLIMITED, "hasTrial", shown > 0,
                  "trialsLeftOut", outcome->has_trace ? outcome->evaluation_count - shown : 0));
    policy = with_member(policy, "trial", whole_number(outcome->trace_trial));
    json_t *plots = with_member(json_incref(json_object_get(view, "plots")), "policy",
                                json_pack("{so so si}", "worlds", worlds, "trials", trials, "delay",
                                          scenario->policy.delay));
    return with_member(with_member(view, "plots", plots), "policy", policy);
}
