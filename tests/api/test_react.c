/* The trials of a reacting team, through the public API. */
#include <string.h>

#include <criterion/criterion.h>
#include <forewatch/forewatch.h>

static int ask_once(void *user, const char *stage, double fraction)
{
    (void)fraction;
    int *calls = user;
    return strcmp(stage, "react") == 0 && (*calls)++ == 0;
}

Test(react, one_request_to_stop_is_enough_even_in_the_first_pass)
{
    fw_context *context = fw_context_create();
    fw_scenario *scenario;
    fw_result *result;
    int calls = 0;
    double trials;
    cr_assert_eq(fw_set(context, "backend", "openmp"), FW_OK);
    cr_assert_eq(fw_set(context, "threads", "1"), FW_OK);
    cr_assert_eq(fw_set(context, "trials", "1000"), FW_OK);
    cr_assert_eq(fw_set(context, "policy", "replan"), FW_OK);
    cr_assert_eq(fw_scenario_load(context, SOURCE_DIR "/data/corridor.json", &scenario), FW_OK);
    fw_on_progress(context, ask_once, &calls);
    cr_assert_eq(fw_run(context, scenario, &result), FW_OK, "%s", fw_error(context));
    cr_assert_eq(fw_result_number(context, result, "policy.evaluation.trials", &trials), FW_OK);
    cr_expect_eq(trials, 1);
    fw_result_destroy(result);
    fw_scenario_destroy(scenario);
    fw_context_destroy(context);
}
