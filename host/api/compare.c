/* fw_compare(): each candidate is planned or read as a case of its own, and then all meet the same
 * trials. */
#include <string.h>

#include "api/cases.h"
#include "api/result.h"
#include "base/text.h"

enum candidate_kind { CANDIDATE_PLAN, CANDIDATE_PLAN_TEXT, CANDIDATE_METHOD, CANDIDATE_OBJECTIVE };
static const char *const CANDIDATE_KINDS[] = {"plan", "plan-text", "method", "objective", NULL};

enum { LABEL_LENGTH = 32 };

struct candidate {
    const char *name;
    char label[LABEL_LENGTH]; /* the name of a text that was given none */
    struct settings settings;
    struct goal goal;
    struct outcome outcome;
};

struct request {
    const fw_scenario *scenario;
    size_t count;
    const char *const *kinds, *const *values, *const *names;
};

static fw_status define(fw_context *context, const struct request *request, size_t c,
                        struct candidate *candidate)
{
    const char *kind_name = request->kinds[c], *value = request->values[c];
    const int kind = kind_name && value ? text_index(kind_name, CANDIDATE_KINDS) : -1;
    if (kind < 0)
        return fail(&context->error, FW_INVALID,
                    "candidate %zu needs a value and one of the kinds \"plan\", \"plan-text\", "
                    "\"method\" and \"objective\"",
                    c);
    snprintf(candidate->label, sizeof candidate->label, "plan %zu", c);
    candidate->name = request->names && request->names[c] ? request->names[c]
                      : kind == CANDIDATE_PLAN_TEXT       ? candidate->label
                                                          : value;
    candidate->settings = context->settings;
    candidate->goal = (struct goal){.stage = STAGE_PLAN};
    if (kind == CANDIDATE_PLAN)
        candidate->goal.plan_path = value;
    else if (kind == CANDIDATE_PLAN_TEXT)
        candidate->goal =
            (struct goal){STAGE_PLAN, .plan_path = candidate->name, .plan_text = value};
    else
        return settings_set(&candidate->settings, kind_name, value, &context->error);
    return FW_OK;
}

static fw_status define_all(fw_context *context, const struct request *request,
                            struct candidate *candidates)
{
    if (request->count < 1 || request->count > MAX_CANDIDATES)
        return fail(&context->error, FW_INVALID, "a comparison takes 1 to %d candidates, not %zu",
                    MAX_CANDIDATES, request->count);
    const fw_scenario *scenario = request->scenario;
    const char *const *kinds = request->kinds, *const *values = request->values;
    REQUIRE(context, scenario);
    REQUIRE(context, kinds);
    REQUIRE(context, values);
    if (context->settings.policy_given && context->settings.policy != POLICY_FIXED)
        return fail(&context->error, FW_INVALID,
                    "--policy does not apply to a comparison, which is of fixed plans; `run` "
                    "gives a policy's gain over its plan");
    for (size_t c = 0; c < request->count; c++)
        TRY(define(context, request, c, &candidates[c]));
    return FW_OK;
}

static fw_status check_team(fw_context *context, const struct candidate *one,
                            const struct candidate *other)
{
    const struct scenario *a = one->outcome.scenario, *b = other->outcome.scenario;
    const struct node *nodes = a->graph->nodes;
    if (a->robot_count != b->robot_count)
        return fail(&context->error, FW_INVALID,
                    "%s: its team of %d is not the team of %d in %s, so their costs do not compare",
                    one->name, a->robot_count, b->robot_count, other->name);
    for (int r = 0; r < a->robot_count; r++)
        if (a->robots[r].start != b->robots[r].start || a->robots[r].goal != b->robots[r].goal)
            return fail(&context->error, FW_INVALID,
                        "%s: robot %d goes from \"%s\" to \"%s\", but in %s from \"%s\" to \"%s\", "
                        "so their costs do not compare",
                        one->name, r, nodes[a->robots[r].start].name, nodes[a->robots[r].goal].name,
                        other->name, nodes[b->robots[r].start].name, nodes[b->robots[r].goal].name);
    return FW_OK;
}

/* Given plans come first, since the longest of them lends its robots to a scenario without any. */
static fw_status open_all(fw_context *context, const fw_scenario *scenario,
                          struct candidate *candidates, int count)
{
    /* Ranks that went on with other candidates would wait for one another in different places. */
    uint64_t given = 0;
    for (int c = 0; c < count; c++)
        given |= (uint64_t)(candidates[c].goal.plan_path != NULL) << c;
    if (!cluster_match(context->cluster, (uint64_t)count) ||
        !cluster_match(context->cluster, given))
        return fail(&context->error, FW_INVALID,
                    "the processes of this run were given different candidates");

    const struct candidate *longest = NULL;
    for (struct candidate *one = candidates; one < candidates + count; one++) {
        if (!one->goal.plan_path)
            continue;
        context->settings = one->settings;
        TRY(case_open(context, scenario, one->goal, &one->outcome));
        TRY(longest ? check_team(context, one, longest) : FW_OK);
        if (!longest || one->outcome.plan.steps > longest->outcome.plan.steps)
            longest = one;
    }
    for (struct candidate *one = candidates; one < candidates + count; one++) {
        if (one->goal.plan_path)
            continue;
        context->settings = one->settings;
        if (longest && !scenario_has_robots(scenario))
            one->goal.team = &longest->outcome.plan;
        TRY(case_open(context, scenario, one->goal, &one->outcome));
    }
    return FW_OK;
}

/* The method no-risk takes the adversaries out of the world, and against other candidates its plan
 * would win by that alone. So the plan is made without them, and then evaluated among them. */
static fw_status restore_adversaries(fw_context *context, const fw_scenario *scenario,
                                     struct candidate *candidate)
{
    struct outcome *outcome = &candidate->outcome;
    if (!candidate->goal.plan_path) {
        TRY(case_run(context, candidate->goal, outcome));
        struct outcome blind = *outcome;
        *outcome = (struct outcome){.seed = blind.seed,
                                    .trials = blind.trials,
                                    .plan = {.robot_count = blind.plan.robot_count,
                                             .steps = blind.plan.steps,
                                             .path = blind.plan.path,
                                             .action = blind.plan.action}};
        blind.plan.path = NULL;
        blind.plan.action = NULL;
        outcome_free(&blind);
        candidate->goal.plan_path = candidate->name;
        context->settings.add_support = false;
    }
    monitor_note(&context->monitor,
                 "%s: its plan meets the same adversaries as the others, although `run --method "
                 "no-risk` has none",
                 candidate->name);
    context->settings.method_given = true;
    context->settings.method = METHOD_NONE;
    scenario_release(outcome->scenario);
    outcome->scenario = NULL;
    return context_agree(
        context, scenario_resolve_for(context, scenario, &outcome->plan, &outcome->scenario));
}

static bool is_blind(const struct candidate *candidate)
{
    return candidate->outcome.scenario->support.method == METHOD_NO_RISK;
}

static fw_status plan_all(fw_context *context, const fw_scenario *scenario,
                          struct candidate *candidates, int count)
{
    bool all_blind = true;
    for (int c = 0; c < count; c++)
        all_blind &= is_blind(&candidates[c]);
    const enum policy_kind policy = candidates->outcome.scenario->policy.kind;
    if (policy != POLICY_FIXED)
        monitor_note(&context->monitor,
                     "%s: the policy \"%s\" takes no part, since a comparison is of fixed plans",
                     scenario_name(scenario), POLICY_NAMES[policy]);
    for (struct candidate *one = candidates; one < candidates + count; one++) {
        context->settings = one->settings;
        if (is_blind(one) && !all_blind)
            TRY(restore_adversaries(context, scenario, one));
        TRY(case_run(context, one->goal, &one->outcome));
    }
    return FW_OK;
}

static fw_status evaluate_all(fw_context *context, struct candidate *candidates, int count,
                              struct comparison *comparison)
{
    struct error *error = &context->error;
    struct outcome *outcomes[MAX_CANDIDATES];
    for (int c = 0; c < count; c++)
        outcomes[c] = &candidates[c].outcome;
    const int worlds = candidates->outcome.scenario->regime_count + 1;
    TRY(context_agree(context, comparison_init(comparison, count, worlds, error)));
    const struct pipeline pipeline = case_pipeline(context);
    TRY(pipeline_compare(&pipeline, outcomes, count, comparison->differences, error));
    const struct provenance provenance =
        provenance_of(RESULT_RUN, STAGE_EVALUATION, &context->settings, context->backend);
    for (int c = 0; c < count; c++) {
        TRY(comparison_set_name(comparison, c, candidates[c].name, error));
        TRY(result_of_run(&comparison->runs[c], outcomes[c], &provenance, error));
    }
    return FW_OK;
}

static fw_status compare(fw_context *context, const struct request *request, fw_result **result)
{
    const struct settings callers = context->settings;
    const int count = (int)request->count;
    struct candidate *candidates = calloc(MAX_CANDIDATES, sizeof *candidates);
    struct comparison comparison = {0};
    fw_status status = context_agree(context, candidates ? define_all(context, request, candidates)
                                                         : fail_memory(&context->error));
    if (!candidates)
        return status;
    if (status == FW_OK)
        status = open_all(context, request->scenario, candidates, count);
    if (status == FW_OK)
        status = plan_all(context, request->scenario, candidates, count);
    context->settings = callers;
    if (status == FW_OK)
        status = evaluate_all(context, candidates, count, &comparison);
    if (status == FW_OK)
        status =
            result_from_comparison(context, &comparison, scenario_name(request->scenario), result);
    comparison_free(&comparison);
    for (int c = 0; c < MAX_CANDIDATES; c++)
        outcome_free(&candidates[c].outcome);
    free(candidates);
    return status;
}

fw_status fw_compare(fw_context *context, const fw_scenario *scenario, size_t count,
                     const char *const *kinds, const char *const *values, const char *const *names,
                     fw_result **result)
{
    const struct request request = {scenario, count, kinds, values, names};
    return API_CREATE(context, result, compare(context, &request, result));
}
