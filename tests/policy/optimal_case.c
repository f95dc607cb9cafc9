#include "policy/optimal_case.h"

#include "backend/specimen.h"
#include "base/memory.h"

struct optimal_case *optimal_case_plan(struct scenario *scenario)
{
    struct optimal_case *one = NEW_ARRAY(struct optimal_case, 1);
    struct outcome *outcome = &one->outcome;
    one->settings = settings_of("");
    outcome->scenario = scenario;
    const struct pipeline pipeline = {open_backend(one->settings.backend),
                                      .settings = &one->settings};
    struct error error;
    ASSERT_OK(pipeline_forecast(&pipeline, &outcome, 1, &error), error);
    ASSERT_OK(pipeline_plan(&pipeline, outcome, &error), error);
    backend_close(pipeline.backend);
    one->input = (struct policy_input){.scenario = scenario,
                                       .forecast = &outcome->forecast,
                                       .allocation = &outcome->allocation,
                                       .plan = &outcome->plan,
                                       .crossings = &outcome->crossings,
                                       .options = &one->settings.planner,
                                       .ticks_per_cost = ticks_per_cost(scenario)};
    return one;
}

void optimal_case_solve(struct optimal_case *one, int delay, struct backend *backend)
{
    struct error error;
    OPTIMAL_POLICY.destroy(one->solver);
    one->outcome.scenario->policy.delay = delay;
    one->input.backend = backend;
    ASSERT_OK(OPTIMAL_POLICY.solve(&one->input, NULL, &one->solver, &one->facts, &error), error);
}

void optimal_case_free(struct optimal_case *one)
{
    OPTIMAL_POLICY.destroy(one->solver);
    outcome_free(&one->outcome);
    free(one);
}

static void vary_world(struct world *world, struct random *random)
{
    struct dynamics *dynamics = &world->dynamics;
    const int edges = dynamics->edge_count;
    for (int e = 0; e < edges; e++)
        dynamics->stay[e] = random_below(random, 4) ? random_unit(random) : random_below(random, 2);
    double *weights = NEW_ARRAY(double, dynamics->first[edges]);
    for (int i = 0; i < dynamics->first[edges]; i++)
        weights[i] = random_below(random, 4);
    dynamics_set_weights(dynamics, weights);
    for (int j = 0; j < world->adversary_count; j += 2) {
        struct adversary *adversary = &world->adversaries[j];
        const int edge = adversary->starts->edge;
        free(adversary->starts);
        adversary->start_count = 3;
        adversary->starts = NEW_ARRAY(struct start, 3);
        for (int k = 0; k < 3; k++)
            adversary->starts[k] = (struct start){(edge + k) % edges, (k + 1) / 6.0};
    }
}

struct scenario *optimal_scenario(int number, int nodes, int robots, int adversaries)
{
    char text[1024];
    snprintf(text, sizeof text,
             "{'graph': {'generate': 'random', 'nodes': %d, 'ratio': 1.3, 'seed': %d},"
             " 'robots': {'count': %d, 'seed': 1}, 'adversaries': {'count': %d, 'seed': %d},"
             " 'dynamics': {'stay': 0.%d}, 'support': {'per_edge': %d}, 'regimes': {"
             " 'misplaced': {'adversaries': {'count': %d, 'seed': 99999}, 'stay': 0.3},"
             " 'crowded': {'exclusion': true, 'switching': {'stay': [0, 0.6], 'transition':"
             " [[0.5, 0.5], [0.2, 0.8]]}},"
             " 'jammed': {'support_failure': 0.4}, 'hunted': {'pursuit': 0.5},"
             " 'all': {'pursuit': 0.3, 'support_failure': 0.5, 'exclusion': true, 'switching':"
             " {'stay': [0.9, 0.1], 'transition': [[0.7, 0.3], [0.4, 0.6]]}}}}",
             nodes, number, robots, adversaries, number, 1 + number % 9, 1 + number % 3,
             adversaries);
    struct scenario *scenario = scenario_of(text);
    struct random random = random_stream((uint64_t)number, RANDOM_STUDY, 0);
    /* Robots may share starts and goals, and start at their goals. */
    for (int i = 0; i < robots; i++)
        scenario->robots[i] =
            (struct robot){random_below(&random, nodes), random_below(&random, nodes)};
    if (random_below(&random, 2))
        vary_world(&scenario->world, &random);
    if (random_below(&random, 3) == 0)
        return scenario;
    struct costs *costs = &scenario->costs;
    costs->penalty = 1 + 9 * random_unit(&random);
    for (int e = 0; e < scenario->graph->edge_count; e++)
        costs->move[e] = 2 * random_unit(&random);
    for (int t = 0; t < scenario->horizon; t++) {
        costs->wait[t] = 0.3 * random_below(&random, 3);
        costs->support[t] = 0.3 * random_below(&random, 6);
    }
    return scenario;
}

struct optimal_counts optimal_case_simulate(const struct optimal_case *one, int world,
                                            uint64_t first, uint64_t trials)
{
    struct optimal_counts counts = {0};
    struct policy_job job = {.world = scenario_world(one->input.scenario, world),
                             .seed = OPTIMAL_SEED,
                             .first = first,
                             .trials = trials,
                             .costs = &counts.costs,
                             .gains = &counts.gains};
    struct error error;
    ASSERT_OK(OPTIMAL_POLICY.simulate(one->solver, &job, NULL, &error), error);
    cr_assert_eq(job.done, trials);
    return counts;
}

static void assert_same_ticks(struct tick_counts *a, struct tick_counts *b)
{
    struct tick_count *first = tick_counts_sorted(a), *second = tick_counts_sorted(b);
    cr_assert_eq(a->size, b->size);
    cr_assert_arr_eq(first, second, a->size * sizeof *first);
    free(first);
    free(second);
    tick_counts_free(a);
    tick_counts_free(b);
}

void assert_same_counts(struct optimal_counts a, struct optimal_counts b)
{
    assert_same_ticks(&a.costs, &b.costs);
    assert_same_ticks(&a.gains, &b.gains);
}
