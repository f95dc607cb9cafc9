/* Trials of a team that replans, against the plain simulator and against closed forms. */
#include <Random123/philox.h>

#include "backend/reference.h"
#include "base/memory.h"
#include "common/fixtures.h"
#include "planner/planner.h"
#include "policy/replan/trial.h"
#include "simulate/compiler.h"

static const uint64_t SEED = 0x9e3779b97f4a7c15, FIRST = (1ULL << 35) - 21;

/* A scenario with its fixed plan and its solver. It must not be moved. */
struct rig {
    struct scenario *scenario;
    struct forecast forecast;
    struct allocation allocation;
    struct plan plan;
    struct crossings crossings;
    struct planner_options options;
    struct policy_input input;
    struct policy_facts facts;
    void *solver;
};

/* `given` is the path of the only robot, as node numbers such as "0121"; NULL to plan. */
static void rig_open(struct rig *rig, const char *json, const char *given, int threads)
{
    struct error error;
    struct backend *backend;
    struct scenario *scenario = scenario_of(json);
    *rig = (struct rig){.scenario = scenario,
                        .options = {.time_limit = INFINITY, .memory_limit = 1 << 30}};
    const struct backend_options options = {.kind = BACKEND_OPENMP, .threads = threads};
    const struct forecast_request request = {
        .world = &scenario->world, .horizon = scenario->horizon, .forecast = &rig->forecast};
    ASSERT_OK(backend_open(&options, &backend, &error), error);
    ASSERT_OK(forecast_compute(backend, &request, 1, NULL, &error), error);
    ASSERT_OK(planner_solve(scenario, &rig->forecast, &rig->options, NULL, &rig->allocation,
                            &rig->plan, &error),
              error);
    if (given) {
        plan_free(&rig->plan);
        ASSERT_OK(plan_init(&rig->plan, 1, (int)strlen(given) - 1, &error), error);
        for (int t = 0; given[t]; t++) {
            rig->plan.path[t] = given[t] - '0';
            if (t > 0 && given[t] != given[t - 1])
                rig->plan.action[t - 1] = ACTION_MOVE;
        }
    }
    ASSERT_OK(crossings_build(scenario, &rig->allocation, &rig->plan, &rig->crossings, &error),
              error);
    rig->input = (struct policy_input){.scenario = scenario,
                                       .forecast = &rig->forecast,
                                       .allocation = &rig->allocation,
                                       .plan = &rig->plan,
                                       .crossings = &rig->crossings,
                                       .options = &rig->options,
                                       .backend = backend,
                                       .ticks_per_cost = ticks_per_cost(scenario)};
    ASSERT_OK(REPLAN_POLICY.check(scenario, &rig->options, &error), error);
    ASSERT_OK(REPLAN_POLICY.solve(&rig->input, NULL, &rig->solver, &rig->facts, &error), error);
}

static void rig_close(struct rig *rig)
{
    REPLAN_POLICY.destroy(rig->solver);
    backend_close(rig->input.backend);
    crossings_free(&rig->crossings);
    plan_free(&rig->plan);
    allocation_free(&rig->allocation);
    forecast_free(&rig->forecast);
    scenario_release(rig->scenario);
}

static struct policy_trace replay(const struct rig *rig, int number, uint64_t trial)
{
    const struct world *world = scenario_world(rig->scenario, number);
    struct policy_trace trace;
    struct error error;
    ASSERT_OK(policy_trace_init(&trace, rig->scenario, world, &error), error);
    ASSERT_OK(REPLAN_POLICY.replay(rig->solver, world, SEED, trial, &trace, &error), error);
    return trace;
}

struct tally {
    struct tick_counts costs, gains;
};

static void simulate(const struct rig *rig, int world, uint64_t first, uint64_t trials,
                     struct tally *tally)
{
    struct policy_job job = {.world = scenario_world(rig->scenario, world),
                             .seed = SEED,
                             .first = first,
                             .trials = trials,
                             .costs = &tally->costs,
                             .gains = &tally->gains};
    struct error error;
    ASSERT_OK(REPLAN_POLICY.simulate(rig->solver, &job, NULL, &error), error);
    cr_assert_eq(job.done, trials);
}

static void assert_same_counts(struct tick_counts *a, struct tick_counts *b)
{
    struct tick_count *first = tick_counts_sorted(a), *second = tick_counts_sorted(b);
    cr_assert_eq(a->size, b->size);
    cr_assert_arr_eq(first, second, a->size * sizeof *first);
    free(first);
    free(second);
    tick_counts_free(a);
    tick_counts_free(b);
}

/* Frees both. */
static void assert_same_tallies(struct tally *a, struct tally *b)
{
    assert_same_counts(&a->costs, &b->costs);
    assert_same_counts(&a->gains, &b->gains);
}

/* Three robots, with support that costs more than waiting, in every kind of regime. */
static const char *crowded(const char *policy, int seed)
{
    static char json[2048];
    snprintf(json, sizeof json,
             "{'graph': {'generate': 'random', 'nodes': 12, 'ratio': 1.5, 'seed': %d},"
             " 'robots': {'count': 3, 'seed': %d}, 'adversaries': {'count': 6, 'seed': %d},"
             " 'horizon': 9, 'dynamics': {'stay': 0.6}, 'support': {'per_edge': 2},"
             " 'costs': {'support': 0.3, 'wait': [0.1, 0.2, 0.1, 0.4, 0.1, 0, 0.1, 0.2, 0.3]},"
             " 'regimes': {'jammed': {'support_failure': 0.5, 'start_noise': 0.5},"
             "  'hunted': {'pursuit': 0.5, 'support_failure': 0.2},"
             "  'more': {'extra_adversaries': {'count': 4}, 'exclusion': false},"
             "  'apart': {'exclusion': true, 'pursuit': 0.2},"
             "  'fewer': {'adversaries': [{'starts': 'uniform'}]}, 'none': {'adversaries': []},"
             "  'moody': {'switching': {'stay': [1, 0], 'transition': [[0.7, 0.3], [0.4, 0.6]]}}},"
             " 'policy': {'kind': 'replan', %s}}",
             seed, seed, seed, policy);
    return json;
}

static const char *const SENSORS[] = {"'delay': 0", "'delay': 1, 'range': 1",
                                      "'range': 0, 'detection': 0.7",
                                      "'delay': 2, 'detection': 0.5, 'work': 20000", "'work': 300"};
enum { SENSOR_COUNT = sizeof SENSORS / sizeof *SENSORS };

/* What the plain simulator charges for a plan, which must be legal. With a trace of that plan, it
 * checks the adversaries and the hits too. */
static double price(const struct rig *rig, const struct world *world, const struct plan *plan,
                    uint64_t trial, const struct policy_trace *trace)
{
    struct crossings crossings;
    struct error error;
    ASSERT_OK(crossings_build(rig->scenario, &rig->allocation, plan, &crossings, &error), error);
    const struct simulator_input input = {
        .scenario = rig->scenario, .world = world, .plan = plan, .crossings = &crossings};
    int *edges = NEW_ARRAY(int, (plan->steps + 1) * world->adversary_count);
    bool *hit = NEW_ARRAY(bool, crossings.count);
    const int hits = reference_trial(&input, SEED, trial, edges, hit);
    if (trace) {
        cr_assert_arr_eq(trace->edges, edges, sizeof(int) * plan->steps * world->adversary_count);
        for (int c = 0; c < crossings.count; c++)
            cr_assert_eq(
                trace->hit[crossings.items[c].robot * plan->steps + crossings.items[c].step],
                hit[c]);
    }
    const double cost = crossings.certain + rig->scenario->costs.penalty * hits;
    crossings_free(&crossings);
    free(edges);
    free(hit);
    return cost;
}

static bool is_seen(const struct scenario *scenario, const struct policy_trace *trace,
                    uint64_t trial, int j, int t)
{
    const philox4x32_key_t key = {{(uint32_t)SEED, (uint32_t)(SEED >> 32)}};
    uint64_t u = 0;
    for (uint32_t low = 0; low < 2; low++) {
        const philox4x32_ctr_t counter = {{(uint32_t)(trial / 8), (uint32_t)t,
                                           (uint32_t)(trial / 8 >> 32),
                                           low << 30 | 5 << 24 | (uint32_t)j}};
        u = u << 16 | (philox4x32(counter, key).v[trial % 8 / 2] >> (trial % 2 * 16) & 0xffff);
    }
    const struct edge edge = scenario->graph->edges[trace->edges[t * trace->adversary_count + j]];
    int hops[32], order[32];
    graph_hops(scenario->graph, (int[]){edge.u, edge.v}, 2, hops, order);
    bool near = scenario->policy.range == RANGE_UNLIMITED;
    for (int i = 0; i < scenario->robot_count; i++)
        near |= hops[plan_path(&trace->plan, i)[t]] <= scenario->policy.range;
    return near && (double)u < round(scenario->policy.detection * 0x1p32);
}

static void check_sightings(const struct scenario *scenario, const struct policy_trace *trace,
                            uint64_t trial)
{
    const int count = trace->adversary_count;
    for (int t = 0; t < scenario->horizon; t++)
        for (int j = 0, then = t - scenario->policy.delay; j < count; j++)
            cr_assert_eq(trace->seen[t * count + j],
                         then >= 0 && is_seen(scenario, trace, trial, j, then)
                             ? trace->edges[then * count + j]
                             : NOT_SEEN);
}

Test(replan, trials_cost_what_the_plain_simulator_charges)
{
    int changed = 0;
    for (int k = 0; k < 2 * SENSOR_COUNT; k++) {
        struct rig rig;
        rig_open(&rig, crowded(SENSORS[k % SENSOR_COUNT], k), NULL, 1);
        const double per_cost = rig.input.ticks_per_cost;
        for (int w = 0; w <= rig.scenario->regime_count; w++) {
            const struct world *world = scenario_world(rig.scenario, w);
            struct tally replayed = {0}, simulated = {0};
            for (uint64_t trial = FIRST; trial < FIRST + 30; trial++) {
                struct policy_trace trace = replay(&rig, w, trial);
                const double cost = price(&rig, world, &trace.plan, trial, &trace);
                const double fixed = price(&rig, world, &rig.plan, trial, NULL);
                cr_assert_float_eq(trace.cost, cost, 1e-9);
                cr_assert_float_eq(trace.fixed_cost, fixed, 1e-9);
                cr_assert(rig.facts.least <= trace.cost && trace.cost <= rig.facts.most);
                check_sightings(rig.scenario, &trace, trial);
                for (int i = 0; i < rig.scenario->robot_count; i++)
                    for (int t = 0; t < plan_arrival(&trace.plan, i); t++)
                        cr_assert_neq(plan_path(&trace.plan, i)[t], rig.scenario->robots[i].goal);
                const int64_t ticks = to_ticks(trace.cost, per_cost);
                tick_counts_add(&replayed.costs, ticks, 1);
                tick_counts_add(&replayed.gains, to_ticks(trace.fixed_cost, per_cost) - ticks, 1);
                changed += trace.cost != trace.fixed_cost;
                policy_trace_free(&trace);
            }
            simulate(&rig, w, FIRST, 30, &simulated);
            assert_same_tallies(&replayed, &simulated);
        }
        rig_close(&rig);
    }
    cr_assert_gt(changed, 200, "only %d trials differ from the fixed plan's", changed);
}

/* Trials one by one and backwards, with a memo of this size; 0 for an empty one each time. */
static void run_backwards(const struct rig *rig, int number, int trials, size_t memo_bytes,
                          struct tally *tally)
{
    const struct world *world = scenario_world(rig->scenario, number);
    struct briefing briefing;
    struct review review = {0};
    struct trial trial;
    struct error error;
    uint32_t *program;
    ASSERT_OK(compile_world(world, &program, &error), error);
    cr_assert(briefing_init(&briefing, &rig->input));
    while (trials-- > 0) {
        if (!review.briefing || !memo_bytes) {
            review_free(&review);
            cr_assert(review_init(&review, &briefing, memo_bytes ? memo_bytes : 1024));
        }
        cr_assert(trial_init(&trial, &review, world, program));
        cr_assert(trial_run(&trial, SEED, FIRST + (uint64_t)trials, NULL));
        tick_counts_add(&tally->costs, trial.team.ticks, 1);
        tick_counts_add(&tally->gains, trial.fixed.ticks - trial.team.ticks, 1);
        trial_free(&trial);
    }
    review_free(&review);
    briefing_free(&briefing);
    free(program);
}

Test(replan, trials_depend_on_neither_threads_nor_order_nor_memo)
{
    for (int k = 0; k < SENSOR_COUNT; k++) {
        struct rig rig;
        rig_open(&rig, crowded(SENSORS[k], 20 + k), NULL, 3);
        /* The threads' memos serve one world after another. */
        for (int w = rig.scenario->regime_count; w >= 0; w--) {
            struct tally threaded = {0}, alone = {0};
            const int trials = w ? 60 : 400;
            simulate(&rig, w, FIRST + 17, (uint64_t)trials - 17, &threaded);
            simulate(&rig, w, FIRST, 17, &threaded);
            run_backwards(&rig, w, trials, w % 2 ? 4096 : 0, &alone);
            assert_same_tallies(&threaded, &alone);
        }
        rig_close(&rig);
    }
}

Test(replan, memo_is_bounded_and_never_confuses_keys)
{
    struct memo memo;
    cr_assert(memo_init(&memo, 4096));
    int found = 0;
    for (int32_t k = 0; k < 3000; k++) {
        const int32_t key[3] = {k / 7, k % 2};
        const size_t size = 2 + (size_t)(k % 3 == 0);
        const int32_t *value = memo_find(&memo, key, size);
        const int32_t expected = key[0] * 100 + key[1] * 10 + (int32_t)size;
        if (value)
            cr_assert_eq(*value, expected);
        else
            *memo_add(&memo, key, size, 1 + (size_t)k % 90) = expected;
        found += value != NULL;
        cr_assert_leq(memo.used, memo.capacity);
    }
    cr_assert_gt(found, 1000);
    cr_assert_null(memo_add(&memo, (int32_t[]){-1}, 1, 1024));
    memo_free(&memo);
}

static int stop_at_once(void *user, const char *stage, double fraction)
{
    (void)user, (void)stage, (void)fraction;
    return 1;
}

Test(replan, cancelling_keeps_a_prefix)
{
    struct rig rig;
    rig_open(&rig, crowded(SENSORS[0], 1), NULL, 3);
    struct tally stopped = {0}, prefix = {0};
    struct policy_job job = {.world = &rig.scenario->world,
                             .seed = SEED,
                             .first = FIRST,
                             .trials = 1ULL << 40,
                             .costs = &stopped.costs,
                             .gains = &stopped.gains};
    const struct monitor monitor = {.progress = stop_at_once};
    struct error error;
    cr_assert_eq(REPLAN_POLICY.simulate(rig.solver, &job, &monitor, &error), FW_CANCELLED);
    cr_assert(job.done > 0 && job.done < job.trials);
    simulate(&rig, 0, FIRST, job.done, &prefix);
    assert_same_tallies(&stopped, &prefix);
    rig_close(&rig);
}

Test(replan, nothing_to_learn_gains_nothing)
{
    static const char *const BLIND[] = {"'delay': 9", "'delay': 1000", "'detection': 0"};
    for (int k = 0; k < 3; k++) {
        struct rig rig;
        rig_open(&rig, crowded(BLIND[k], k), NULL, 1);
        cr_assert(rig.facts.never_reacts);
        for (int w = 0; w <= rig.scenario->regime_count; w++) {
            struct tally tally = {0}, zero = {0};
            simulate(&rig, w, FIRST, 200, &tally);
            tick_counts_add(&zero.gains, 0, 200);
            assert_same_counts(&tally.gains, &zero.gains);
            tick_counts_free(&tally.costs);
        }
        rig_close(&rig);
    }
}

Test(replan, closes_most_of_the_distance_to_the_optimum)
{
    enum { TRIALS = 4000 };
    json_t *cases = json_load_file(SOURCE_DIR "/bench/reference/objective_cases.json", 0, NULL);
    double gained = 0, possible = 0;
    for (size_t k = 0; k < 3 * json_array_size(cases); k++) {
        const json_t *known = json_array_get(cases, k / 3);
        json_t *document = json_object_get(known, "scenario");
        json_object_set_new(document, "policy",
                            json_pack("{sssi}", "kind", "replan", "delay", (int)(k % 3)));
        char *json = json_dumps(document, 0);
        struct rig rig;
        struct tally tally = {0};
        rig_open(&rig, json, NULL, 1);
        simulate(&rig, 0, k * TRIALS, TRIALS, &tally);
        double mean = 0, square = 0;
        for (size_t i = 0; i < tally.gains.capacity; i++) {
            const double gain = (double)tally.gains.slots[i].ticks / rig.input.ticks_per_cost;
            mean += gain * (double)tally.gains.slots[i].trials / TRIALS;
            square += gain * gain * (double)tally.gains.slots[i].trials / TRIALS;
        }
        const double most =
            json_number_value(json_object_get(known, "mean")) -
            json_number_value(json_array_get(json_object_get(known, "policy_by_delay"), k % 3));
        const double margin = 4.5 * sqrt(square / TRIALS) + 0.01;
        cr_assert(-margin <= mean && mean <= most + margin, "case %zu gains %g of %g", k, mean,
                  most);
        gained += mean;
        possible += most;
        tick_counts_free(&tally.costs);
        tick_counts_free(&tally.gains);
        rig_close(&rig);
        free(json);
    }
    cr_assert_gt(gained, 0.9 * possible, "%g of %g", gained, possible);
    json_decref(cases);
}

/* The fixed plan waits for the risk to fall. The team need only wait until the edge is clear. */
Test(replan, good_news_ends_a_wait)
{
    struct rig rig;
    rig_open(&rig,
             "{'graph': {'edges': [['A','B'], ['B','C']]}, 'robots': [{'start': 'A', 'goal': 'B'}],"
             " 'adversaries': [{'edge': ['A','B']}], 'dynamics': {'stay': 0.8}, 'horizon': 6,"
             " 'policy': {'kind': 'replan'}}",
             NULL, 1);
    cr_assert_eq(rig.plan.steps, 6);
    for (uint64_t trial = 0; trial < 200; trial++) {
        struct policy_trace trace = replay(&rig, 0, trial);
        int t = 0;
        while (t < 5 && trace.edges[t] == 0)
            t++;
        cr_assert_float_eq(trace.cost, 0.1 * t + 1 + (trace.edges[t] == 0 ? 10 : 0), 1e-12);
        policy_trace_free(&trace);
    }
    rig_close(&rig);
}

/* From A to C: by B in 2 moves, or round in 3. Nodes are A=0, B=1, C=2, D=3 and E=4. */
#define RING(keys)                                                                                 \
    "{'graph': {'edges': [['A','B'], ['B','C'], ['A','D'], ['D','E'], ['E','C'], ['X','Y'],"       \
    " ['Y','Z']]}, 'robots': [{'start': 'A', 'goal': 'C'}], 'horizon': 9, " keys "}"
#define STILL "'dynamics': {'stay': 1}, "
#define ON_BC "[{'edge': ['B','C']}]"
#define STRANGER STILL "'adversaries': [], 'regimes': {'r': {'extra_adversaries': " ON_BC "}}, "
#define MISSING STILL "'adversaries': " ON_BC ", 'regimes': {'r': {'adversaries': []}}, "
#define MISPLACED                                                                                  \
    STILL "'adversaries': [{'edge': ['X','Y']}], 'regimes': {'r': {'adversaries': " ON_BC "}}, "
#define AFAR "'dynamics': {'stay': 0.5}, 'adversaries': [{'edge': ['X','Y']}], "
#define REPLAN(keys) "'policy': {'kind': 'replan'" keys "}"

Test(replan, surprises_and_given_plans)
{
    static const struct {
        const char *scenario, *given;
        double cost, fixed_cost;
        bool replans;
    } CASES[] = {
        {RING(STRANGER REPLAN("")), NULL, 3, 12, true},
        {RING(MISPLACED REPLAN("")), NULL, 3, 12, true},
        /* It finds out at B, and goes back. */
        {RING(STRANGER REPLAN(", 'range': 0")), NULL, 5, 12, true},
        {RING(STRANGER REPLAN(", 'delay': 1")), NULL, 5, 12, true},
        /* The report that comes at B is of what could be seen from A. */
        {RING(STRANGER REPLAN(", 'delay': 1, 'range': 0")), NULL, 12, 12, false},
        {RING(MISSING REPLAN("")), NULL, 2, 3, true},
        /* A miss is no proof, and the model knows of no other place for it. */
        {RING(MISSING REPLAN(", 'detection': 0.99")), NULL, 3, 3, false},
        /* A given plan stands, however poor, until news touches it. */
        {RING(AFAR REPLAN("")), "00122122", 4.2, 4.2, false},
        {RING(STRANGER REPLAN("")), "00122122", 3, 34.2, true},
        /* The robot is at its goal by then, and stays. Its wait there is never paid. */
        {RING(STRANGER REPLAN(", 'delay': 4")), "03422122", 3, 25.1, true},
        /* By then it has left again, so that wait is paid. */
        {RING(STRANGER REPLAN(", 'delay': 5")), "03422122", 18.1, 25.1, true},
    };
    for (size_t k = 0; k < sizeof CASES / sizeof *CASES; k++) {
        struct rig rig;
        rig_open(&rig, CASES[k].scenario, CASES[k].given, 1);
        for (uint64_t trial = 0; trial < 8; trial++) {
            struct policy_trace trace = replay(&rig, rig.scenario->regime_count, trial);
            cr_assert_float_eq(trace.cost, CASES[k].cost, 1e-12, "case %zu: %g", k, trace.cost);
            cr_assert_float_eq(trace.fixed_cost, CASES[k].fixed_cost, 1e-12, "case %zu", k);
            cr_assert_eq(memchr(trace.replanned, true, 9) != NULL, CASES[k].replans, "case %zu", k);
            policy_trace_free(&trace);
        }
        rig_close(&rig);
    }
}

/* A ring of 40 nodes, on which the two ways from node 0 are far apart. */
static double cost_on_a_ring(int goal, const char *expected, const char *real)
{
    char json[1024] = "{'graph': {'edges': [";
    for (int x = 0; x < 40; x++)
        snprintf(json + strlen(json), 16, "%s[%d, %d]", x ? ", " : "", x, (x + 1) % 40);
    snprintf(json + strlen(json), 512,
             "]}, 'robots': [{'start': 0, 'goal': %d}], 'horizon': 50, 'costs': {'penalty': 100},"
             " 'adversaries': %s, 'regimes': {'r': {'adversaries': %s}}, " STILL REPLAN("") "}",
             goal, expected, real);
    struct rig rig;
    rig_open(&rig, json, NULL, 1);
    struct policy_trace trace = replay(&rig, 1, 0);
    const double cost = trace.cost;
    policy_trace_free(&trace);
    rig_close(&rig);
    return cost;
}

Test(replan, a_distant_way_is_found_if_it_pays)
{
    cr_assert_float_eq(cost_on_a_ring(1, "[]", "[{'edge': [0, 1]}]"), 39, 1e-12);
    cr_assert_float_eq(cost_on_a_ring(20, "[{'edge': [9, 10]}]", "[{'edge': [29, 30]}]"), 20,
                       1e-12);
    cr_assert_float_eq(cost_on_a_ring(19, "[{'edge': [9, 10]}]", "[]"), 19, 1e-12);
}
