/* The parts of the objectives that the program's own tests cannot reach. */
#include "common/reading.h"
#include "planner/instance.h"
#include "planner/objective/matrix_game.h"
#include "planner/objective/objective.h"

Test(objective, a_matrix_game_finds_the_hardest_weights)
{
    double weights[3];
    /* 4w + (1 - w) = 2w + 5(1 - w) at w = 2/3; the third plan and the third world do not count. */
    const double costs[] = {4, 1, 0, 2, 5, 1, 6, 6, 2};
    cr_assert(matrix_game_solve(costs, 3, 3, weights));
    cr_assert_float_eq(weights[0], 2.0 / 3, 1e-12);
    cr_assert_float_eq(weights[1], 1.0 / 3, 1e-12);
    cr_assert_eq(weights[2], 0);

    const double ties[] = {7, 7, 7, 7, 7, 7};
    cr_assert(matrix_game_solve(ties, 2, 3, weights));
    cr_assert_float_eq(weights[0] + weights[1] + weights[2], 1, 1e-12);
}

static int count_down(void *user, const char *stage, double fraction)
{
    (void)fraction;
    int *calls_left = user;
    return strcmp(stage, "plan") == 0 && --*calls_left == 0;
}

/* Without a limit, only the monitor can end these searches. It asks just once. */
Test(objective, an_interrupt_leaves_a_plan_and_its_value)
{
    static const char *const names[] = {"mixture", "worst", "cvar"};
    for (int k = 0; k < 6; k++) {
        char members[512];
        snprintf(members, sizeof members,
                 "'graph': {'generate': 'grid', 'width': 12}, 'robots': {'count': 20},"
                 " 'adversaries': {'count': 30}, 'objective': {'minimize': '%s'},"
                 " 'regimes': {'a': {'pursuit': 0.1}, 'b': {'support_failure': 0.5}}",
                 names[k % 3]);
        struct scenario *scenario = changed(members);
        struct error error;
        struct backend *backend = NULL;
        struct forecast forecast;
        const struct forecast_request request = {
            .world = &scenario->world, .horizon = scenario->horizon, .forecast = &forecast};
        const struct backend_options host = {.kind = BACKEND_OPENMP, .threads = 1};
        cr_assert_eq(backend_open(&host, &backend, &error), FW_OK);
        cr_assert_eq(forecast_compute(backend, &request, 1, NULL, &error), FW_OK);

        int calls_left = k < 3 ? 1 : 4;
        const struct monitor monitor = {.progress = count_down, .progress_user = &calls_left};
        struct solution found;
        struct crossings crossings;
        cr_assert_eq(objective_solve(scenario, &forecast, 0, &NO_LIMITS, &monitor,
                                     &found.allocation, &found.plan, &error),
                     FW_OK);
        cr_assert_eq(found.plan.limit, LIMIT_INTERRUPT);
        cr_assert_eq(crossings_build(scenario, &found.allocation, &found.plan, &crossings, &error),
                     FW_OK);
        cr_assert_gt(found.plan.objective.value,
                     forecast_expected_cost(&crossings, &forecast, scenario->costs.penalty));
        cr_assert_lt(found.plan.objective.lower_bound, found.plan.objective.value);
        crossings_free(&crossings);
        solution_free(&found);
        forecast_free(&forecast);
        backend_close(backend);
        scenario_release(scenario);
    }
}
