/* What `stress` prints besides the run. */
#include "write/stress.h"

#include <math.h>

#include "result/document.h"

static json_t *value_json(enum doubt doubt, double value)
{
    return doubt == DOUBT_EXTRA_ADVERSARIES && !isnan(value) ? json_integer((json_int_t)value)
                                                             : real_or_null(value);
}

static json_t *curve_json(const struct result *run, enum doubt doubt)
{
    const struct curve *curve = &run->stress.curves[doubt];
    json_t *points = json_array(), *break_even = json_array();
    for (const struct stress_point *point = curve->points; point < curve->points + curve->count;
         point++) {
        points = with_item(points, json_pack("{so sf s[ff] sb}", "value",
                                             value_json(doubt, point->value), "j_real", point->mean,
                                             "interval", point->mean, point->mean, "exact", true));
        if (point->break_even)
            break_even = with_item(break_even, value_json(doubt, point->value));
    }
    const struct interval model = stress_model(&run->outcome, doubt);
    const int parts = doubt == DOUBT_EXTRA_ADVERSARIES ? 1 : stress_scan_parts(&run->outcome);
    return json_pack("{so so so so sf so so}", "model",
                     value_json(doubt, model.low == model.high ? model.low : NAN), "break_even",
                     break_even, "breaks_at", value_json(doubt, curve->breaks_at), "change",
                     real_or_null(stress_change(&run->stress, &run->outcome, doubt)), "highest",
                     curve->highest, "resolution", value_json(doubt, 1.0 / parts), "points",
                     points);
}

static json_t *worst_json(const struct stress *stress, const struct outcome *outcome)
{
    const struct graph *graph = outcome->scenario->graph;
    json_t *edges = json_array(), *hits = json_array();
    for (int t = 0; t < stress->informed_steps; t++)
        edges = with_item(edges, json_of_edge(graph, stress->informed_edges[t]));
    for (int c = 0; c < outcome->crossings.count; c++) {
        const struct crossing *crossing = &outcome->crossings.items[c];
        if (stress_informed_hits(stress, crossing))
            hits = with_item(
                hits, json_pack("{si si}", "robot", crossing->robot, "step", crossing->step));
    }
    return json_pack("{s{so sf} s{so sf so}}", "extra_adversary", "edge",
                     stress->extra_edge < 0 ? json_null() : json_of_edge(graph, stress->extra_edge),
                     "mean", stress->extra_mean, "informed_adversary", "edges", edges, "mean",
                     stress->informed_mean, "hits", hits);
}

json_t *stress_json(json_t *document, const struct result *run)
{
    const struct stress *stress = &run->stress;
    enum doubt order[DOUBT_COUNT];
    stress_rank(stress, &run->outcome, order);
    json_t *curves = json_object(), *names = json_array();
    for (int doubt = 0; doubt < DOUBT_COUNT; doubt++) {
        curves = with_member(curves, DOUBT_NAMES[doubt], curve_json(run, (enum doubt)doubt));
        if (!isnan(stress->curves[order[doubt]].breaks_at))
            names = with_item(names, json_string(DOUBT_NAMES[order[doubt]]));
    }
    return with_members(document,
                        json_pack("{s{so sf so ss?} so so}", "breaks", "budget",
                                  real_or_null(stress->has_budget ? stress->budget : NAN), "limit",
                                  stress_limit(stress, &run->outcome), "order", names,
                                  "untested_policy", stress_untested_policy(run), "curves", curves,
                                  "worst", worst_json(stress, &run->outcome)));
}
