/* Objectives through the public API. */
#include <math.h>
#include <string.h>

#include <criterion/criterion.h>
#include <forewatch/forewatch.h>

/* Crossing B-C at t = 1 costs 2 + 10 stay, which is 4 in the model and 11 in the regime. At t = 2
 * it costs 2.1 + 10 (stay^2 + (1 - stay)^2), which is 8.9 and 10.3. */
static const char LINE[] =
    "{\"graph\": {\"edges\": [[\"A\", \"B\"], [\"B\", \"C\"]]},"
    " \"robots\": [{\"start\": \"A\", \"goal\": \"C\"}],"
    " \"adversaries\": [{\"edge\": [\"B\", \"C\"]}], \"dynamics\": {\"stay\": 0.2}, \"horizon\": 3,"
    " \"regimes\": {\"calm\": {\"switching\": {\"stay\": [0.9], \"transition\": [[1]]}}}}";
static const char DIRECT[] = "[[\"A\", \"B\", \"C\"]]";

static fw_context *context;
static fw_scenario *scenario;
static fw_result *result;

#define OK(call) cr_assert_eq((call), FW_OK, "%s", fw_error(context))

static void set_up(void)
{
    context = fw_context_create();
    cr_assert_not_null(context);
    OK(fw_set(context, "backend", "openmp"));
    OK(fw_set(context, "trials", "100"));
    OK(fw_set(context, "objective", "worst"));
    OK(fw_scenario_parse(context, LINE, &scenario));
}

static void tear_down(void)
{
    fw_result_destroy(result);
    fw_scenario_destroy(scenario);
    fw_context_destroy(context);
}

TestSuite(objective, .init = set_up, .fini = tear_down);

static double number(const char *key)
{
    double value = NAN;
    OK(fw_result_number(context, result, key, &value));
    return value;
}

Test(objective, is_minimised)
{
    OK(fw_plan(context, scenario, &result));
    cr_expect_float_eq(number("plan.objective.value"), 10.3, 1e-12);
    cr_expect_float_eq(number("plan.objective.lower_bound"), 10.3, 1e-12);
    cr_expect_float_eq(number("plan.j_exp"), 8.9, 1e-12);
}

static int count_forecasting(void *user, const char *stage, double fraction)
{
    (void)fraction;
    *(int *)user += strcmp(stage, "forecast") == 0;
    return 0;
}

/* Progress is also the caller's only chance to cancel. */
Test(objective, of_a_given_plan_is_found_with_progress)
{
    int with = 0, without = 0;
    fw_on_progress(context, count_forecasting, &with);
    OK(fw_evaluate_text(context, scenario, DIRECT, &result));
    cr_expect_float_eq(number("plan.objective.value"), 11, 1e-12);
    fw_result_destroy(result);
    OK(fw_set(context, "objective", "mean"));
    fw_on_progress(context, count_forecasting, &without);
    OK(fw_evaluate_text(context, scenario, DIRECT, &result));
    cr_expect_gt(with, without);
}
