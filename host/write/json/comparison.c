/* What compare prints. */
#include "result/document.h"
#include "write/json/json.h"

static json_t *candidate_json(const struct comparison *comparison, int candidate)
{
    static const char *const OWN[] = {"horizon", "method",     "support",
                                      "plan",    "evaluation", "regimes"};
    json_t *run = run_json(&comparison->runs[candidate]);
    json_t *json = json_pack("{ss}", "name", comparison->names[candidate]);
    for (size_t i = 0; i < sizeof OWN / sizeof *OWN; i++)
        json = with_member(json, OWN[i], json_incref(json_object_get(run, OWN[i])));
    json_decref(run);
    return json;
}

json_t *paired_difference_json(json_t *object, struct paired_difference difference)
{
    return with_members(
        object, json_pack("{so so so so so so so}", "value", real_or_null(difference.value),
                          "stderr", real_or_null(difference.standard_error), "interval",
                          json_of_interval(difference.interval), "joint_interval",
                          json_of_interval(difference.joint), "exact",
                          real_or_null(difference.exact), "lower", whole_number(difference.lower),
                          "higher", whole_number(difference.higher)));
}

static json_t *ranking_json(const struct comparison *comparison, int world)
{
    const struct ranking ranking = comparison_rank(comparison, world);
    json_t *contenders = json_array();
    for (int c = 0; c < comparison->count; c++)
        if (ranking.contends[c])
            contenders = with_item(contenders, json_integer(c));
    return json_pack("{ss si so sb}", "regime", comparison->runs->design.regimes[world],
                     "candidate", ranking.best, "contenders", contenders, "exact", ranking.exact);
}

json_t *comparison_json(const struct comparison *comparison)
{
    const struct result *first = comparison->runs;
    json_t *candidates = json_array(), *differences = json_array(), *best = json_array();
    for (int c = 0; c < comparison->count; c++)
        candidates = with_item(candidates, candidate_json(comparison, c));
    for (size_t row = 0; row < comparison_rows(comparison); row++) {
        const struct difference_place place = comparison_place(comparison, row);
        json_t *item = json_pack("{si si ss}", "candidate", place.a, "minus", place.b, "regime",
                                 first->design.regimes[place.world]);
        differences =
            with_item(differences, paired_difference_json(item, comparison->differences[row]));
    }
    for (int world = 0; world < comparison->worlds; world++)
        best = with_item(best, ranking_json(comparison, world));

    const struct outcome *outcome = &first->outcome;
    const struct provenance *provenance = &first->provenance;
    json_t *json = json_pack(
        "{s{si si} ss ss ss so so sf}", "graph", "nodes", outcome->scenario->graph->node_count,
        "edges", outcome->scenario->graph->edge_count, "backend", provenance->backend, "device",
        provenance->device, "driver", provenance->driver, "seed", whole_number(outcome->seed),
        "trials", whole_number(outcome->trials), "confidence", provenance->statistics.confidence);
    if (outcome->scenario->policy.kind != POLICY_FIXED)
        json = with_member(json, "unused_policy",
                           json_string(POLICY_NAMES[outcome->scenario->policy.kind]));
    if (outcome->precision > 0)
        json = with_member(json, "precision",
                           json_pack("{sf sb}", "target", outcome->precision, "reached",
                                     outcome->precision_reached));
    return with_members(json, json_pack("{so so so}", "best", best, "differences", differences,
                                        "candidates", candidates));
}
