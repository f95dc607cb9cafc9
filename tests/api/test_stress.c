/* A stress test through the public API. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <criterion/criterion.h>
#include <forewatch/forewatch.h>

/* The robot crosses B-C at t = 1, so the mean cost is 2 + 10 stay. */
static const char LINE[] = "{\"graph\": {\"edges\": [[\"A\", \"B\"], [\"B\", \"C\"]]},"
                           " \"robots\": [{\"start\": \"A\", \"goal\": \"C\"}],"
                           " \"adversaries\": [{\"edge\": [\"B\", \"C\"]}],"
                           " \"dynamics\": {\"stay\": 0.2}, \"horizon\": 2}";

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
    OK(fw_set(context, "budget", "6.3"));
    OK(fw_scenario_parse(context, LINE, &scenario));
}

static void tear_down(void)
{
    fw_result_destroy(result);
    fw_scenario_destroy(scenario);
    fw_context_destroy(context);
}

TestSuite(stress, .init = set_up, .fini = tear_down);

static double number(const char *key)
{
    double value = NAN;
    OK(fw_result_number(context, result, key, &value));
    return value;
}

static char *printed(fw_format format)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    cr_assert_not_null(stream);
    OK(fw_result_print(context, result, format, stream));
    cr_assert_eq(fclose(stream), 0);
    return text;
}

Test(stress, takes_a_plan_in_memory)
{
    OK(fw_stress_text(context, scenario, "[[\"A\", \"B\", \"C\"]]", &result));
    cr_expect_float_eq(number("curves.stay.break_even.0"), 0.43, 1e-9);
    cr_expect_float_eq(number("worst.extra_adversary.mean"), 4 + 10 + 10 * 0.8 * 0.8, 1e-12);
    cr_expect_float_eq(number("worst.informed_adversary.mean"), 22, 1e-12);
}

Test(stress, refuses_what_is_missing_or_illegal)
{
    cr_expect_eq(fw_stress(context, NULL, NULL, &result), FW_INVALID);
    cr_expect_eq(fw_stress(context, scenario, NULL, NULL), FW_INVALID);
    cr_expect_eq(fw_stress_text(context, scenario, NULL, &result), FW_INVALID);
    cr_expect_eq(fw_stress_text(context, scenario, "[[\"A\", \"C\"]]", &result), FW_INVALID);
    cr_expect_null(result);
}

Test(stress, is_loaded_as_it_was_saved)
{
    char path[] = BINARY_DIR "/stress-XXXXXX";
    cr_assert_eq(close(mkstemp(path)), 0);
    OK(fw_stress(context, scenario, NULL, &result));
    char *before[] = {printed(FW_TEXT), printed(FW_JSON)};
    OK(fw_result_save(context, result, FW_HDF5, path));
    fw_result_destroy(result);
    OK(fw_set(context, "budget", "1"));
    OK(fw_result_load(context, path, &result));
    unlink(path);
    char *after[] = {printed(FW_TEXT), printed(FW_JSON)};
    for (int i = 0; i < 2; i++) {
        cr_expect_str_eq(after[i], before[i]);
        free(before[i]);
        free(after[i]);
    }
}

static int cancel_late(void *user, const char *stage, double fraction)
{
    return strcmp(stage, "stress") == 0 && fraction >= *(const double *)user;
}

Test(stress, can_be_cancelled_anywhere)
{
    double fractions[] = {0, 0.1, 0.34, 0.505, 0.9, 0.995};
    for (size_t i = 0; i < sizeof fractions / sizeof *fractions; i++) {
        fw_on_progress(context, cancel_late, &fractions[i]);
        cr_expect_eq(fw_stress(context, scenario, NULL, &result), FW_CANCELLED);
        cr_expect_null(result);
    }
}
