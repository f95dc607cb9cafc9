#include "backend/reference.h"
#include "backend/specimen.h"
#include "base/memory.h"
#include "policy/optimal_brute_force.h"
#include "policy/optimal_case.h"

static struct backend *host;

static void open_host(void)
{
    host = open_backend((struct backend_options){.kind = BACKEND_OPENMP, .threads = 1});
}

static void close_host(void)
{
    backend_close(host);
}

TestSuite(optimal, .init = open_host, .fini = close_host);

Test(optimal, equals_the_oracle)
{
    json_t *cases = json_load_file(SOURCE_DIR "/bench/reference/objective_cases.json", 0, NULL);
    cr_assert_gt(json_array_size(cases), 0);
    for (size_t c = 0; c < json_array_size(cases); c++) {
        const json_t *known = json_object_get(json_array_get(cases, c), "policy_by_delay");
        char *text = json_dumps(json_object_get(json_array_get(cases, c), "scenario"), 0);
        struct optimal_case *one = optimal_case_plan(scenario_of(text));
        cr_assert_eq(json_array_size(known), 3);
        for (int delay = 0; delay < 3; delay++) {
            optimal_case_solve(one, delay, host);
            cr_expect_float_eq(one->facts.expected,
                               json_number_value(json_array_get(known, (size_t)delay)), 1e-10,
                               "case %zu, delay %d", c, delay);
        }
        optimal_case_free(one);
        free(text);
    }
    json_decref(cases);
}

/* A plan's cost in one trial of the plain simulator, which also fills edges[t * adversaries + j].
 */
static int64_t reference_ticks(const struct optimal_case *one, const struct world *world,
                               const struct plan *plan, uint64_t trial, int *edges,
                               const bool *hits)
{
    const struct scenario *scenario = one->input.scenario;
    const struct costs *costs = &scenario->costs;
    const double per_cost = one->input.ticks_per_cost;
    struct crossings crossings;
    struct error error;
    ASSERT_OK(crossings_build(scenario, one->input.allocation, plan, &crossings, &error), error);
    bool hit[64];
    const struct simulator_input input = {scenario, world, plan, &crossings, false};
    int64_t ticks = reference_trial(&input, OPTIMAL_SEED, trial, edges, hit) *
                    to_ticks(costs->penalty, per_cost);
    for (int c = 0; c < crossings.count; c++) {
        const struct crossing crossing = crossings.items[c];
        ticks += to_ticks(costs->move[crossing.edge], per_cost);
        if (hits && hits[crossing.robot * plan->steps + crossing.step] != hit[c])
            cr_assert_fail("the trace has another hit");
    }
    for (int i = 0; i < plan->robot_count; i++)
        for (int t = 0; t < plan_arrival(plan, i); t++) {
            const uint8_t action = plan_actions(plan, i)[t];
            if (action != ACTION_MOVE)
                ticks +=
                    to_ticks(action == ACTION_WAIT ? costs->wait[t] : costs->support[t], per_cost);
        }
    crossings_free(&crossings);
    return ticks;
}

/* What the team did in a replayed trial must be a legal plan, which meets the same adversaries in
 * the plain simulator; and each of its steps must be the best, given what that says the team saw.
 */
static void check_trial(const struct optimal_case *one, struct expectimax *search,
                        const struct world *world, uint64_t trial, struct optimal_counts *counts)
{
    const struct scenario *scenario = one->input.scenario;
    const int adversaries = world->adversary_count, delay = scenario->policy.delay;
    struct policy_trace trace;
    struct error error;
    ASSERT_OK(policy_trace_init(&trace, scenario, world, &error), error);
    ASSERT_OK(OPTIMAL_POLICY.replay(one->solver, world, OPTIMAL_SEED, trial, &trace, &error),
              error);
    int edges[64];
    const int64_t fixed = reference_ticks(one, world, one->input.plan, trial, edges, NULL);
    const int64_t cost = reference_ticks(one, world, &trace.plan, trial, edges, trace.hit);
    bool same = trace.cost == (double)cost / one->input.ticks_per_cost &&
                trace.fixed_cost == (double)fixed / one->input.ticks_per_cost &&
                one->facts.least <= trace.cost && trace.cost <= one->facts.most &&
                (cost == fixed || !one->facts.never_reacts);
    double regret = 0;
    for (int t = 0; t < scenario->horizon; t++) {
        const int *seen = t < delay ? NULL : edges + (t - delay) * adversaries;
        for (int j = 0; j < adversaries; j++)
            same &= trace.edges[t * adversaries + j] == edges[t * adversaries + j] &&
                    trace.seen[t * adversaries + j] == (seen ? seen[j] : NOT_SEEN);
        regret += expectimax_regret(search, &trace.plan, t, seen);
    }
    cr_assert(same && regret < 1e-10, "trial %lu at a delay of %d: regret %g", trial, delay,
              regret);
    cr_assert(tick_counts_add(&counts->costs, cost, 1) &&
              tick_counts_add(&counts->gains, fixed - cost, 1));
    policy_trace_free(&trace);
}

static void check_case(struct optimal_case *one, int delay, uint64_t first, uint64_t trials)
{
    const struct scenario *scenario = one->input.scenario;
    optimal_case_solve(one, delay, host);
    struct expectimax *search = expectimax_create(scenario, one->input.allocation);
    cr_assert_float_eq(one->facts.expected, expectimax_optimum(search), 1e-10);
    for (int w = 0; w <= scenario->regime_count; w++) {
        struct optimal_counts counts = {0};
        for (uint64_t trial = first; trial < first + trials; trial++)
            check_trial(one, search, scenario_world(scenario, w), trial, &counts);
        assert_same_counts(counts, optimal_case_simulate(one, w, first, trials));
    }
    expectimax_free(search);
}

Test(optimal, values_and_trials_equal_brute_force_in_every_regime)
{
    static const int shapes[][3] = {{6, 2, 2}, {7, 1, 2}, {5, 3, 1}, {5, 2, 3}, {6, 2, 1},
                                    {5, 3, 2}, {4, 4, 1}, {4, 1, 4}, {6, 2, 0}};
    for (int number = 0; number < 45; number++) {
        const int *shape = shapes[number % 9];
        struct optimal_case *one =
            optimal_case_plan(optimal_scenario(number, shape[0], shape[1], shape[2]));
        check_case(one, number % 2 ? 0 : 1 + number / 2 % shape[0],
                   ((uint64_t)number << 33) - 5 * (uint64_t)number, 21);
        optimal_case_free(one);
    }
}

Test(optimal, a_team_that_sees_nothing_follows_the_fixed_plan)
{
    for (int number = 0; number < 30; number++) {
        /* Too many adversaries for any table of sightings. */
        struct optimal_case *one =
            optimal_case_plan(optimal_scenario(number, 12, 1 + number % 3, number % 2 ? 12 : 2));
        optimal_case_solve(one, 12 + number % 2, host);
        cr_expect_float_eq(one->facts.expected, one->outcome.j_exp, 1e-10);
        cr_expect(one->facts.never_reacts, "case %d", number);
        for (int w = 0; w <= one->input.scenario->regime_count; w++) {
            struct optimal_counts counts = optimal_case_simulate(one, w, 0, 300), none = {0};
            tick_counts_free(&counts.costs);
            cr_assert(tick_counts_add(&none.gains, 0, 300));
            assert_same_counts(counts, none);
        }
        optimal_case_free(one);
    }
}

/* The z-score of the mean of some counts against a cost. */
static double z_of(struct tick_counts *counts, double per_cost, double mean)
{
    double sum = 0, squares = 0;
    for (size_t i = 0; i < counts->capacity; i++) {
        const double gap = (double)counts->slots[i].ticks / per_cost - mean;
        sum += (double)counts->slots[i].trials * gap;
        squares += (double)counts->slots[i].trials * gap * gap;
    }
    tick_counts_free(counts);
    return sum / sqrt(squares + 1e-6);
}

/* Large enough for several slabs of sightings, and for entries of two bytes. */
Test(optimal, trials_average_the_expected_cost_and_gain)
{
    static const int shapes[][3] = {{10, 1, 6}, {12, 2, 3}, {8, 4, 1}, {9, 3, 2}};
    for (int number = 0; number < 12; number++) {
        const int *shape = shapes[number % 4];
        struct optimal_case *one =
            optimal_case_plan(optimal_scenario(number, shape[0], shape[1], shape[2]));
        optimal_case_solve(one, number % 3, host);
        struct optimal_counts counts = optimal_case_simulate(one, 0, 0, 100000);
        const double expected = one->facts.expected, per_cost = one->input.ticks_per_cost;
        cr_expect_leq(expected, one->outcome.j_exp + 1e-10);
        cr_expect_lt(fabs(z_of(&counts.costs, per_cost, expected)), 4, "case %d", number);
        cr_expect_lt(fabs(z_of(&counts.gains, per_cost, one->outcome.j_exp - expected)), 4);
        optimal_case_free(one);
    }
}

Test(optimal, instruction_sets_and_threads_change_no_bit)
{
    for (int number = 0; number < 6; number++) {
        struct optimal_case *one =
            optimal_case_plan(optimal_scenario(number, 9, 2, 4 - number % 4));
        for (enum simd simd = SIMD_PORTABLE; simd <= SIMD_AVX512 && backend_has_simd(simd);
             simd++) {
            struct backend *other =
                open_backend((struct backend_options){BACKEND_OPENMP, simd, .threads = 3});
            optimal_case_solve(one, number % 2, host);
            const double expected = one->facts.expected;
            const int world = number;
            const struct optimal_counts counts = optimal_case_simulate(one, world, 77, 9001);
            optimal_case_solve(one, number % 2, other);
            cr_expect_eq(one->facts.expected, expected);
            assert_same_counts(counts, optimal_case_simulate(one, world, 77, 9001));
            backend_close(other);
        }
        optimal_case_free(one);
    }
}

#define SQUARE(keys)                                                                               \
    "{'graph': {'edges': [['A','B'], ['B','D'], ['A','C'], ['C','D'], ['X','Y']]},"                \
    " 'robots': [{'start': 'A', 'goal': 'D'}], 'adversaries': [{'edge': ['X','Y']}],"              \
    " 'dynamics': {'stay': 1}" keys "}"

static void give_path(struct optimal_case *one, const char *names)
{
    struct plan *plan = &one->outcome.plan;
    struct error error;
    plan_free(plan);
    crossings_free(&one->outcome.crossings);
    ASSERT_OK(plan_init(plan, 1, (int)strlen(names) - 1, &error), error);
    for (int t = 0; t <= plan->steps; t++) {
        plan->path[t] = graph_find_node(one->input.scenario->graph, (char[]){names[t], '\0'});
        if (t > 0)
            plan->action[t - 1] = names[t] == names[t - 1] ? ACTION_WAIT : ACTION_MOVE;
    }
    ASSERT_OK(pipeline_adopt_plan(&one->outcome, false, NULL, &error), error);
}

static void assert_every_trial(const struct optimal_case *one, int world, double cost, double gain)
{
    struct optimal_counts known = {0};
    cr_assert(tick_counts_add(&known.costs, to_ticks(cost, one->input.ticks_per_cost), 50) &&
              tick_counts_add(&known.gains, to_ticks(gain, one->input.ticks_per_cost), 50));
    assert_same_counts(known, optimal_case_simulate(one, world, 0, 50));
}

/* The model's adversary can never leave X-Y, and the regime's stands on B-D. */
Test(optimal, ties_go_to_the_fixed_plan_and_the_impossible_is_avoided_once_seen)
{
    struct optimal_case *one = optimal_case_plan(
        scenario_of(SQUARE(", 'regimes': {'ambush': {'adversaries': [{'edge': ['B','D']}]}}")));
    static const struct {
        const char *path;
        int delay;
        double gain, ambushed, ambushed_gain;
    } cases[] = {{"ABD", 0, 0, 2, 10}, {"ABD", 1, 0, 4, 8},      {"ABD", 2, 0, 12, 0},
                 {"ACD", 2, 0, 2, 0},  {"AACD", 0, 0.1, 2, 0.1}, {"ACDDBD", 2, 2.1, 2, 22.1}};
    for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
        give_path(one, cases[c].path);
        optimal_case_solve(one, cases[c].delay, host);
        cr_expect_eq(one->facts.expected, 2);
        assert_every_trial(one, 0, 2, cases[c].gain);
        assert_every_trial(one, 1, cases[c].ambushed, cases[c].ambushed_gain);
    }
    optimal_case_free(one);
}

Test(optimal, takes_the_smallest_scenarios)
{
    static const char *const scenarios[] = {
        "{'graph': {'nodes': ['A'], 'edges': []}, 'robots': [{'start': 'A', 'goal': 'A'}],"
        " 'adversaries': [], 'dynamics': {'stay': 0.5}}",
        "{'graph': {'edges': [['A','B']]}, 'robots': [{'start': 'A', 'goal': 'B'}], 'horizon': 1,"
        " 'adversaries': [{'edge': ['A','B']}, {'edge': ['A','B']}], 'dynamics': {'stay': 0.5}}",
        SQUARE(", 'costs': {'move': 0, 'wait': 0, 'support': 0, 'penalty': 0}"),
        PATROLLED(FOUR_REGIMES ", 'support': {'method': 'joint'}")};
    for (size_t s = 0; s < sizeof scenarios / sizeof *scenarios; s++) {
        struct optimal_case *one = optimal_case_plan(scenario_of(scenarios[s]));
        for (int delay = 0; delay < 2; delay++)
            check_case(one, delay, 0, 9);
        optimal_case_free(one);
    }
}

#define RANDOM(nodes, robots, adversaries, keys)                                                   \
    "{'graph': {'generate': 'random', 'ratio': 1.6, 'nodes': " #nodes                              \
    "}, 'robots': {'count': " #robots "}, 'adversaries': {'count': " #adversaries                  \
    "}, 'dynamics': {'stay': 0.5}" keys "}"

Test(optimal, refuses_what_a_table_cannot_hold)
{
    static const struct {
        const char *scenario, *options, *message;
    } cases[] = {
        {RANDOM(20, 2, 4, ""), "", NULL},
        {RANDOM(20, 2, 4, ""), "memory-limit=100", "52360 sightings"},
        {RANDOM(20, 2, 8, ""), "", "MB of memory"},
        {RANDOM(20, 2, 6, ""), "memory-limit=1000000", "a table may have"},
        {RANDOM(20, 2, 8, ", 'policy': {'delay': 20}"), "", NULL},
        {RANDOM(12, 6, 0, ""), "", "--time-limit"},
        {RANDOM(12, 6, 0, ""), "time-limit=1e9", NULL},
        {RANDOM(3000, 200, 2000, ""), "", "over 1e+308"},
        {SQUARE(", 'policy': {'range': 9}"), "", "policy.range"},
        {SQUARE(", 'policy': {'detection': 0.99}"), "", "policy.detection"},
        {SQUARE(", 'regimes': {'more': {'extra_adversaries': {'count': 1}}}"), "", "regimes.more"},
        {SQUARE(", 'regimes': {'none': {'adversaries': []}}"), "", "regimes.none"}};
    for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
        struct scenario *scenario = scenario_of(cases[c].scenario);
        const struct settings settings = settings_of(cases[c].options);
        struct error error = {""};
        const fw_status status = OPTIMAL_POLICY.check(scenario, &settings.planner, &error);
        cr_expect_eq(status, cases[c].message ? FW_INVALID : FW_OK, "%zu: %s", c, error.message);
        if (cases[c].message)
            cr_expect(strstr(error.message, cases[c].message) && strstr(error.message, "`replan`"),
                      "%zu: %s", c, error.message);
        scenario_release(scenario);
    }
}

static int stop_after(void *user, const char *stage, double fraction)
{
    (void)stage, (void)fraction;
    return (*(int *)user)-- <= 0;
}

Test(optimal, an_interruption_leaves_no_solver_and_only_whole_batches)
{
    struct optimal_case *one = optimal_case_plan(optimal_scenario(3, 6, 2, 2));
    optimal_case_solve(one, 1, host);
    struct error error;
    int calls;
    const struct monitor monitor = {.progress = stop_after, .progress_user = &calls};
    for (int allowed = 0; allowed < 4; allowed++) {
        struct policy_facts facts;
        void *solver;
        calls = allowed;
        cr_expect_eq(OPTIMAL_POLICY.solve(&one->input, &monitor, &solver, &facts, &error),
                     FW_CANCELLED);
        cr_expect_null(solver);
    }
    struct optimal_counts counts = {0};
    struct policy_job job = {&one->input.scenario->world, OPTIMAL_SEED,          5, 1000000000000,
                             .costs = &counts.costs,      .gains = &counts.gains};
    calls = 0;
    cr_assert_eq(OPTIMAL_POLICY.simulate(one->solver, &job, &monitor, &error), FW_CANCELLED);
    cr_assert_gt(job.done, 0);
    assert_same_counts(counts, optimal_case_simulate(one, 0, 5, job.done));
    optimal_case_free(one);
}
