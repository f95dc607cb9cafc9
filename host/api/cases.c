/* The commands that take one scenario through the pipeline: forecast, plan, run and evaluate. */
#include "api/cases.h"

#include "api/result.h"
#include "model/same_world.h"
#include "study/identity.h"

static fw_status check_feasible(fw_context *context, const fw_scenario *scenario,
                                const struct outcome *outcome)
{
    const fw_status status = planner_check(outcome->scenario, &context->error);
    if (status == FW_INFEASIBLE)
        error_prefix(&context->error, "%s", scenario_name(scenario));
    return status;
}

/* All that can fail early and on one rank alone. */
static fw_status prepare(fw_context *context, const fw_scenario *scenario, struct goal goal,
                         struct outcome *outcome)
{
    TRY(goal.plan_path
            ? scenario_read_plan(context, scenario, goal.plan_path, goal.plan_text, outcome)
            : scenario_resolve_for(context, scenario, goal.team, &outcome->scenario));
    if (!goal.plan_path && goal.stage >= STAGE_PLAN)
        TRY(check_feasible(context, scenario, outcome));
    const fw_status status =
        goal.stage == STAGE_EVALUATION && !goal.skips_policy
            ? pipeline_check_policy(outcome->scenario, &context->settings, &context->error)
            : FW_OK;
    if (status != FW_OK)
        error_prefix(&context->error, "%s", scenario_name(scenario));
    return status == FW_OK ? context_open_backend(context) : status;
}

static fw_status adopt_plan(fw_context *context, const char *plan_path, struct outcome *outcome)
{
    const fw_status status = pipeline_adopt_plan(outcome, context->settings.add_support,
                                                 &context->monitor, &context->error);
    if (status == FW_INVALID)
        error_prefix(&context->error, "%s", plan_path);
    if (status == FW_OK && context->settings.add_support &&
        outcome->crossings.exposure_count == outcome->crossings.count)
        monitor_note(&context->monitor,
                     "%s: no support could be added, since no robot waits at a node that is "
                     "allocated to a teammate's crossing; see support.per_edge and support.hops",
                     plan_path);
    return context_agree(context, status);
}

/* The reader notes the regimes that change nothing whatever the plan. */
static void note_idle_support_failure(const struct outcome *outcome, const struct monitor *monitor)
{
    const struct scenario *scenario = outcome->scenario;
    for (int r = 0; r < scenario->regime_count; r++) {
        const struct world *world = &scenario->regimes[r].world;
        if (world->support_failure > 0 && world->adversary_count > 0 &&
            outcome->crossings.exposure_count == outcome->crossings.count &&
            world_moves_like(world, &scenario->world))
            monitor_note(
                monitor,
                "the regime \"%s\" changes nothing: this plan uses no support that could fail",
                scenario->regimes[r].name);
    }
}

struct pipeline case_pipeline(fw_context *context)
{
    return (struct pipeline){.backend = context->backend,
                             .settings = &context->settings,
                             .monitor = &context->monitor,
                             .cluster = context->cluster};
}

static fw_status run_stages(fw_context *context, struct goal goal, struct outcome *outcome)
{
    const struct pipeline pipeline = case_pipeline(context);
    struct error *error = &context->error;
    TRY(pipeline_forecast(&pipeline, &outcome, 1, error));
    if (goal.stage == STAGE_FORECAST)
        return FW_OK;
    TRY(goal.plan_path ? adopt_plan(context, goal.plan_path, outcome)
                       : pipeline_plan(&pipeline, outcome, error));
    if (goal.stage == STAGE_PLAN)
        return FW_OK;
    /* A team that reacts may use support that the fixed plan does not. */
    if (goal.skips_policy || outcome->scenario->policy.kind == POLICY_FIXED)
        note_idle_support_failure(outcome, &context->monitor);
    TRY(pipeline_evaluate(&pipeline, &outcome, 1, error));
    return goal.skips_policy ? FW_OK : pipeline_react(&pipeline, outcome, true, error);
}

fw_status case_open(fw_context *context, const fw_scenario *scenario, struct goal goal,
                    struct outcome *outcome)
{
    *outcome = (struct outcome){.seed = context->settings.seed, .trials = context->settings.trials};
    REQUIRE(context, scenario);
    TRY(context_agree(context, prepare(context, scenario, goal, outcome)));
    return identity_match_case(context->cluster, outcome, goal.stage, &context->settings,
                               scenario_name(scenario), &context->error);
}

fw_status case_run(fw_context *context, struct goal goal, struct outcome *outcome)
{
    return context_agree(context, run_stages(context, goal, outcome));
}

static fw_status reach(fw_context *context, const fw_scenario *scenario, struct goal goal,
                       fw_result **result)
{
    struct outcome outcome;
    fw_status status = case_open(context, scenario, goal, &outcome);
    if (status == FW_OK)
        status = case_run(context, goal, &outcome);
    if (status == FW_OK)
        return result_from_outcome(context, &outcome, scenario_name(scenario), result);
    outcome_free(&outcome);
    return status;
}

fw_status fw_forecast(fw_context *context, const fw_scenario *scenario, fw_result **result)
{
    const struct goal goal = {.stage = STAGE_FORECAST};
    return API_CREATE(context, result, reach(context, scenario, goal, result));
}

fw_status fw_plan(fw_context *context, const fw_scenario *scenario, fw_result **result)
{
    const struct goal goal = {.stage = STAGE_PLAN};
    return API_CREATE(context, result, reach(context, scenario, goal, result));
}

fw_status fw_run(fw_context *context, const fw_scenario *scenario, fw_result **result)
{
    const struct goal goal = {.stage = STAGE_EVALUATION};
    return API_CREATE(context, result, reach(context, scenario, goal, result));
}

fw_status fw_evaluate(fw_context *context, const fw_scenario *scenario, const char *plan_path,
                      fw_result **result)
{
    const struct goal goal = {.stage = STAGE_EVALUATION, .plan_path = plan_path};
    return API_CREATE(context, result,
                      plan_path ? reach(context, scenario, goal, result)
                                : fail_null(context, plan_path));
}

fw_status fw_evaluate_text(fw_context *context, const fw_scenario *scenario, const char *plan,
                           fw_result **result)
{
    const struct goal goal = {.stage = STAGE_EVALUATION, .plan_path = "Plan", .plan_text = plan};
    return API_CREATE(context, result,
                      plan ? reach(context, scenario, goal, result) : fail_null(context, plan));
}
