/* Builds a scenario in memory, plans, and evaluates the plan. */
#include <forewatch/forewatch.h>

static const char SCENARIO[] = "{\"graph\": {\"edges\": [[\"A\", \"B\"], [\"B\", \"C\"]]},"
                               " \"robots\": [{\"start\": \"A\", \"goal\": \"C\"}],"
                               " \"adversaries\": [{\"edge\": [\"B\", \"C\"]}],"
                               " \"dynamics\": {\"stay\": 0.8}, \"horizon\": 2}";

int main(void)
{
    fw_context *context = fw_context_create();
    if (!context)
        return FW_FAILED;
    fw_scenario *scenario = NULL;
    fw_result *result = NULL;
    double expected = 0, simulated = 0;

    fw_status status = fw_set(context, "trials", "1e6");
    if (status == FW_OK)
        status = fw_scenario_parse(context, SCENARIO, &scenario);
    if (status == FW_OK)
        status = fw_run(context, scenario, &result);
    if (status == FW_OK)
        status = fw_result_number(context, result, "plan.j_exp", &expected);
    if (status == FW_OK)
        status = fw_result_number(context, result, "evaluation.j_real", &simulated);

    if (status == FW_OK)
        printf("J_exp = %.1f, J_real = %.1f\n", expected, simulated);
    else
        fprintf(stderr, "%s\n", fw_error(context));
    fw_result_destroy(result);
    fw_scenario_destroy(scenario);
    fw_context_destroy(context);
    return (int)status;
}
