/* The "objective" and the "policy" of a scenario. */
#include "common/reading.h"

#define REGIMES "'regimes': {'a': {'stay': 0.1}, 'b': {'stay': 0.2}, 'c': {'stay': 0.3}}, "

static struct scenario *written_and_read(const struct scenario *scenario)
{
    json_t *document = scenario_to_json(scenario);
    struct scenario *copy = NULL;
    struct error error;
    ASSERT_OK(scenario_from_json(document, &(struct scenario_source){0}, &copy, &error), error);
    json_decref(document);
    return copy;
}

Test(objective, leaves_the_rest_of_the_weight_to_the_planning_model)
{
    static const struct {
        const char *text;
        double weights[4];
    } CASES[] = {
        {REGIMES "'objective': {'minimize': 'mixture'}", {0.25, 0.25, 0.25, 0.25}},
        {REGIMES "'objective': {'minimize': 'mixture', 'regimes': ['c']}", {0.5, 0, 0, 0.5}},
        {REGIMES "'objective': {'minimize': 'mixture', 'weights': {'b': 0.125}}",
         {0.875, 0, 0.125, 0}},
        {REGIMES "'objective': {'minimize': 'mixture', 'weights': {'a': 0.7, 'b': 0.2, 'c': 0.1}}",
         {0, 0.7, 0.2, 0.1}},
        {REGIMES "'objective': {'minimize': 'worst', 'regimes': ['b', 'a'], 'weights': {'a': 0.5, "
                 "'b': 0}}",
         {1, 1, 1, 0}}};
    for (size_t i = 0; i < COUNT(CASES); i++) {
        struct scenario *scenario = changed(CASES[i].text), *copy = written_and_read(scenario);
        for (int w = 0; w < 4; w++) {
            cr_expect_eq(scenario->objective.weights[w], CASES[i].weights[w], "%s", CASES[i].text);
            cr_expect_eq(copy->objective.weights[w], CASES[i].weights[w], "%s", CASES[i].text);
        }
        scenario_release(scenario);
        scenario_release(copy);
    }
}

Test(objective, and_the_policy_are_written_back)
{
    struct scenario *scenario =
        changed("'objective': {'minimize': 'cvar', 'level': 0.7}, 'policy': {'kind': 'replan', "
                "'delay': 3, 'range': 0, 'detection': 0.25, 'work': 500}");
    struct scenario *copy = written_and_read(scenario);
    cr_expect(copy->objective.kind == OBJECTIVE_CVAR && copy->objective.level == 0.7);
    cr_expect(copy->policy.kind == POLICY_REPLAN && copy->policy.delay == 3 &&
              copy->policy.range == 0 && copy->policy.detection == 0.25 &&
              copy->policy.work == 500);
    scenario_release(scenario);
    scenario_release(copy);
}

Test(objective, and_the_policy_are_refused_with_the_cause)
{
    static const struct example EXAMPLES[] = {
        {"'objective': {'minimize': 'worst'}", "needs at least one regime"},
        {REGIMES "'objective': {'minimize': 'worst', 'regimes': []}", "lists none"},
        {REGIMES "'objective': {'regimes': ['d']}", "objective.regimes[0]: unknown regime \"d\""},
        {REGIMES "'objective': {'regimes': ['a', 'a']}", "listed twice"},
        {REGIMES "'objective': {'weights': {'d': 0.1}}", "unknown regime \"d\""},
        {REGIMES "'objective': {'weights': {'a': 0.6, 'b': 0.5}}", "they sum to 1.1"},
        {REGIMES "'objective': {'weights': {'a': -0.1}}", "objective.weights.a"},
        {REGIMES "'objective': {'regimes': ['a'], 'weights': {'b': 0.5}}",
         "leaves this regime out"},
        {REGIMES "'objective': {'regimes': ['a', 'b'], 'weights': {'b': 0.5}}", "has no weight"},
        {"'objective': {'level': 1}", "above 0 and below 1"},
        {"'objective': {'level': 95}", "above 0 and below 1"},
        {"'policy': {'kind': 'smart'}", "policy.kind"},
        {"'policy': {'delay': 0.5}", "policy.delay"},
        {"'policy': {'range': -1}", "or \"unlimited\""},
        {"'policy': {'detection': 1.5}", "policy.detection"}};
    expect_scenario_refusals(EXAMPLES, COUNT(EXAMPLES));
}
