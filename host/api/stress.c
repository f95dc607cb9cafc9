/* The command stress: a run, and the stress test of its plan. */
#include "write/stress.h"
#include "api/cases.h"
#include "api/result.h"

/* No curve rests on the trials, and a run's million would take longer than all of them. */
enum { USUAL_TRIALS = 100000 };

static fw_status test_run(fw_context *context, struct outcome *outcome, const char *source,
                          fw_result **result)
{
    const struct pipeline pipeline = case_pipeline(context);
    const struct provenance provenance =
        provenance_of(RESULT_RUN, outcome->stage, &context->settings, context->backend);
    struct result run;
    fw_status status =
        context_agree(context, result_of_run(&run, outcome, &provenance, &context->error));
    if (status == FW_OK && stress_untested_policy(&run))
        monitor_note(&context->monitor,
                     "%s: stress tests the fixed plan, not the policy \"%s\"; to test that, add "
                     "regimes and use `run`",
                     source, stress_untested_policy(&run));
    if (status == FW_OK)
        status = stress_compute(&pipeline, &run.outcome, &run.stress, &context->error);
    if (status == FW_OK)
        status = result_from_run(context, &run, source, result);
    result_free(&run);
    return status;
}

static fw_status stress(fw_context *context, const fw_scenario *scenario, struct goal goal,
                        fw_result **result)
{
    goal.skips_policy = true;
    struct outcome outcome;
    fw_status status = case_open(context, scenario, goal, &outcome);
    if (!context->settings.trials_given)
        outcome.trials = USUAL_TRIALS;
    if (status == FW_OK)
        status = case_run(context, goal, &outcome);
    if (status == FW_OK)
        status = test_run(context, &outcome, scenario_name(scenario), result);
    outcome_free(&outcome);
    return status;
}

fw_status fw_stress(fw_context *context, const fw_scenario *scenario, const char *plan_path,
                    fw_result **result)
{
    const struct goal goal = {.stage = STAGE_EVALUATION, .plan_path = plan_path};
    return API_CREATE(context, result, stress(context, scenario, goal, result));
}

fw_status fw_stress_text(fw_context *context, const fw_scenario *scenario, const char *plan,
                         fw_result **result)
{
    const struct goal goal = {.stage = STAGE_EVALUATION, .plan_path = "Plan", .plan_text = plan};
    return API_CREATE(context, result,
                      plan ? stress(context, scenario, goal, result) : fail_null(context, plan));
}
