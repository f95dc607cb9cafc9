#include "backend/trials.h"

#include "backend/reference.h"
#include "backend/specimen.h"
#include "base/memory.h"
#include "common/fixtures.h"

/* The trials cross 2^35, where the counter carries into its second word, and fill no whole tile. */
static const uint64_t FIRST = ((uint64_t)1 << 35) - 21;

static void check_shape(struct backend *backend, struct shape shape, bool tally, int trials)
{
    struct specimen specimen = specimen_make(shape, shape.features + (unsigned)shape.edges);
    const struct simulator_input input = specimen_input(&specimen, tally);
    expect_reference(backend, &input, FIRST, (uint64_t)trials | 1);
    specimen_free(&specimen);
}

/* Specimens of one seed share their graph and their world. These plans differ in their robots and
 * their steps, but the last is the first again. */
static void check_plans(struct backend *backend, struct shape shape, bool tally, int trials)
{
    enum { PLANS = 5 };
    const int steps[PLANS] = {shape.steps, shape.steps / 2, 0, shape.steps + 2, shape.steps};
    const int robots[PLANS] = {shape.robots, shape.robots + 2, 1, shape.robots, shape.robots};
    struct specimen specimens[PLANS];
    struct paired_plan plans[PLANS];
    for (int p = 0; p < PLANS; p++) {
        shape.steps = steps[p];
        shape.robots = robots[p];
        specimens[p] = specimen_make(shape, shape.features + (unsigned)shape.edges);
        plans[p] = (struct paired_plan){&specimens[p].plan, &specimens[p].crossings};
    }
    const struct scenario *scenario = specimens[0].scenario;
    const struct paired_input input = {scenario, &scenario->world, PLANS, plans, tally};
    expect_paired_reference(backend, &input, FIRST, (uint64_t)trials | 1);
    for (int p = 0; p < PLANS; p++)
        specimen_free(&specimens[p]);
}

static void check_plain(struct backend *backend, int effort)
{
    static const double stays[] = {0, 1e-9, 0.2, 0.5, 0.8, 0.97, 0.9995, 1 - 1e-5, 1 - 1e-10, 1};
    static const struct shape shapes[] = {
        {.nodes = 8, .edges = 9, .adversaries = 3, .robots = 2, .steps = 6},
        {.nodes = 24, .edges = 34, .adversaries = 5, .robots = 14, .steps = 9},
        {.nodes = 60, .edges = 100, .adversaries = 9, .robots = 5, .steps = 12, .hub = 40}};
    for (size_t s = 0; s < sizeof shapes / sizeof *shapes; s++)
        for (size_t k = 0; k<sizeof stays / sizeof *stays; k += effort> 1 ? 1 : 4) {
            struct shape shape = shapes[s];
            shape.stay = stays[k];
            check_shape(backend, shape, false, 30 * effort);
        }
}

static void check_extremes(struct backend *backend, int effort)
{
    static const struct shape shapes[] = {
        {.nodes = 8, .edges = 9, .adversaries = 0, .robots = 2, .steps = 3},
        {.nodes = 8, .edges = 9, .adversaries = 2, .robots = 2, .steps = 0},
        /* A hub too large for the plain walk; most adversaries too far away to matter; more
         * exposures in a step than bits in a word; more hits than counters in local memory; a hub
         * that nearly fills the half walk's table. */
        {.nodes = 300, .edges = 310, .adversaries = 9, .robots = 3, .steps = 5, .hub = 280},
        {.nodes = 400, .edges = 399, .adversaries = 60, .robots = 4, .steps = 5},
        {.nodes = 90, .edges = 140, .adversaries = 7, .robots = 90, .steps = 3},
        {.nodes = 5, .edges = 4, .adversaries = 12, .robots = 250, .steps = 14},
        {.nodes = 300, .edges = 620, .adversaries = 9, .robots = 30, .steps = 5, .hub = 225}};
    for (size_t s = 0; s < sizeof shapes / sizeof *shapes; s++) {
        struct shape shape = shapes[s];
        shape.stay = 0.3;
        check_shape(backend, shape, false, 3 * effort);
    }
}

/* Each regime alone, and in the company that changes its path, on a graph for each walk. */
static void check_regimes(struct backend *backend, int effort)
{
    static const unsigned features[] = {0,
                                        EDGE_STAY,
                                        WEIGHTS,
                                        UNCERTAIN_STARTS,
                                        SWITCHING,
                                        EXCLUSION,
                                        PURSUIT,
                                        FAILING_SUPPORT,
                                        EXCLUSION | PURSUIT,
                                        EDGE_STAY | WEIGHTS | EXCLUSION | PURSUIT | FAILING_SUPPORT,
                                        SWITCHING | EXCLUSION | PURSUIT | FAILING_SUPPORT,
                                        EDGE_STAY | UNCERTAIN_STARTS | PURSUIT,
                                        ALL_FEATURES};
    static const struct shape shapes[] = {
        {.nodes = 9, .edges = 12, .adversaries = 4, .robots = 3, .steps = 7},
        {.nodes = 36, .edges = 40, .adversaries = 11, .robots = 12, .steps = 4},
        {.nodes = 60, .edges = 100, .adversaries = 9, .robots = 14, .steps = 4, .hub = 30},
        {.nodes = 90, .edges = 150, .adversaries = 70, .robots = 3, .steps = 5}};
    for (size_t s = 0; s < (effort > 10 ? sizeof shapes / sizeof *shapes : 1); s++)
        for (size_t k = 0; k < sizeof features / sizeof *features; k++) {
            struct shape shape = shapes[s];
            shape.features = features[k];
            shape.stay = k % 3 ? 0.55 : 0;
            /* The reference searches the graph for each pursuer's every step. */
            const int trials = (shape.features & PURSUIT ? 1 : 3) * effort / (s == 3 ? 3 : 1);
            check_shape(backend, shape, k % 2, s ? trials : 10 * effort);
            if (shape.features == 0 || k >= 8)
                check_plans(backend, shape, k % 2, s ? trials / 8 : 3 * effort);
        }
    /* So many tests in a step that the world walk marks the occupied edges. */
    check_plans(backend, (struct shape){40, 70, 12, 30, 4, 0.5, FAILING_SUPPORT, 0}, true,
                3 * effort);
    check_shape(backend, (struct shape){60, 100, 36, 3, 3, 0.5, EXCLUSION | UNCERTAIN_STARTS, 0},
                true, effort);
}

/* Adversaries that can start on any edge: lists that are scanned, and lists that are searched. */
static void check_long_starts(struct backend *backend, int effort)
{
    for (int edges = 30; edges < 300; edges += 170) {
        struct specimen specimen =
            specimen_make((struct shape){edges - 4, edges, 3, 20, 3, 0.5, 0, 0}, 1);
        for (int j = 0; j < 3; j++) {
            struct adversary *adversary = &specimen.scenario->world.adversaries[j];
            struct start *starts = NEW_ARRAY(struct start, edges);
            for (int e = 0; e < edges; e++)
                starts[e] = (struct start){e, 2.0 * e / edges / edges + 1.0 / edges / edges};
            free(adversary->starts);
            adversary->starts = starts;
            adversary->start_count = edges;
        }
        const struct simulator_input input = specimen_input(&specimen, true);
        expect_reference(backend, &input, FIRST, 10 * (uint64_t)effort);
        specimen_free(&specimen);
    }
}

void check_trials(struct backend *backend, int effort)
{
    check_plain(backend, effort);
    check_extremes(backend, effort);
    check_regimes(backend, effort);
    check_long_starts(backend, effort);
}

void check_batch(struct backend *backend, int effort)
{
    enum { JOBS = 12 };
    struct backend *portable = open_backend(
        (struct backend_options){.kind = BACKEND_OPENMP, .simd = SIMD_PORTABLE, .threads = 1});
    struct simulator simulators[JOBS];
    struct trial_job jobs[JOBS];
    uint64_t *expected[JOBS];
    int counts[JOBS];
    struct error error;
    for (int i = 0; i < JOBS; i++) {
        const struct shape shape = {
            8 + 4 * i, 10 + 5 * i, 2 + i / 2, 3, 6, 0.07 * i, i % 3 == 1 ? PURSUIT : 0, 0};
        struct specimen specimen = specimen_make(shape, (uint64_t)i);
        const struct simulator_input input = specimen_input(&specimen, false);
        const uint64_t seed = (uint64_t)i, first = 1001 * seed,
                       trials = seed % 5 * (uint64_t)(effort * effort + 6);
        expected[i] = run_trials(portable, &input, seed, first, trials, &counts[i]);
        ASSERT_OK(simulator_init(&simulators[i], &input, &error), error);
        jobs[i] = (struct trial_job){simulators[i].program, seed, first, trials,
                                     NEW_ARRAY(uint64_t, counts[i])};
        specimen_free(&specimen);
    }
    ASSERT_OK(backend_simulate(backend, jobs, JOBS, NULL, &error), error);
    for (int i = 0; i < JOBS; i++) {
        cr_expect_arr_eq(jobs[i].counts, expected[i], (size_t)counts[i] * sizeof(uint64_t),
                         "job %d on %s", i, backend_device(backend));
        free(jobs[i].counts);
        free(expected[i]);
        simulator_free(&simulators[i]);
    }
    backend_close(portable);
}
