/* Known-answer tests: a fixed problem that takes a kernel down all its paths, and whose answer the
 * host knows. The graph is a wheel with a tail. At its hub many moves need the low half of a draw,
 * and along its tail the forecast falls to subnormal numbers. */
#include <string.h>

#include "backend/opencl/policy.h"
#include "backend/opencl/segments.h"
#include "backend/theta.h"
#include "base/memory.h"
#include "kernels/philox.h"
#include "simulate/simulator.h"

enum { SPOKES = 40, TAIL = 30, NODES = 1 + SPOKES + TAIL, FIRST_TAIL_EDGE = 2 * SPOKES };
enum { ROBOTS = 3, STEPS = 16, WALKERS = 5, ADVERSARIES = 19, CROWD = 35, MODES = 2 };
enum { TRIALS = 4099, FEW_TRIALS = 203, FEW_STEPS = 3, MAX_COUNTERS = 1 + 2 * STEPS * ROBOTS };

/* The trials cross 2^35, where the counter carries into its second word, and begin inside a tile.
 */
static const uint64_t SEED = 0x9e3779b97f4a7c15U, CARRY = (uint64_t)1 << 35;

/* Node 0 is the hub, and edge s the spoke to node s + 1. */
static fw_status make_graph(struct graph *graph, struct error *error)
{
    bool made = true;
    for (int x = 0; x < NODES; x++)
        made = made && graph_add_node(graph, (char[]){(char)('0' + x), '\0'}) >= 0;
    for (int s = 0; s < SPOKES; s++)
        made = made && graph_add_edge(graph, 0, s + 1) >= 0;
    for (int s = 0; s < SPOKES; s++)
        made = made && graph_add_edge(graph, s + 1, (s + 1) % SPOKES + 1) >= 0;
    for (int x = SPOKES; x + 1 < NODES; x++)
        made = made && graph_add_edge(graph, x, x + 1) >= 0;
    return made ? graph_finish(graph, error) : fail_memory(error);
}

static fw_status test_forecast(struct device *device, struct world *world, struct error *error)
{
    for (int e = FIRST_TAIL_EDGE; e < world->dynamics.edge_count; e++)
        world->dynamics.stay[e] = 1 - 0x1p-40;
    struct world few = *world;
    few.adversary_count = WALKERS;
    struct forecast_job jobs[] = {{&few, STEPS - 1, NULL}, {world, TAIL, NULL}};
    const size_t cells = job_cells(&jobs[0]) + job_cells(&jobs[1]);
    double *risk = NEW_ARRAY(double, 2 * cells);
    fw_status status = risk ? FW_OK : fail_memory(error);
    for (size_t side = 0; status == FW_OK && side < 2; side++) {
        jobs[0].risk = risk + side * cells;
        jobs[1].risk = jobs[0].risk + job_cells(&jobs[0]);
        status = side ? device_forecast(device, jobs, 2, NULL, error)
                      : openmp_forecast(device->host, jobs, 2, NULL, error);
    }
    for (size_t c = 0; status == FW_OK && c < cells; c++)
        if (risk[cells + c] != risk[c])
            status =
                fail_wrong(device, error, "a risk is %.17g for %.17g", risk[cells + c], risk[c]);
    free(risk);
    return status;
}

/* Robots go from the hub to the rim, along it and back. Every fourth crossing is covered. A second
 * plan is the first less its last step. */
static fw_status compile_walk(const struct scenario *scenario, int steps, int plan_count,
                              bool tally, struct simulator *simulator, struct error *error)
{
    int path[ROBOTS][STEPS + 1], supporters[] = {1, 2, 0};
    struct crossing items[STEPS * ROBOTS];
    for (int i = 0; i < ROBOTS; i++)
        for (int t = 0; t <= STEPS; t++)
            path[i][t] = t % 3 ? (13 * i + 5 * (t / 3)) % (SPOKES - 1) + t % 3 : 0;
    for (int c = 0; c < STEPS * ROBOTS; c++) {
        const int i = c % ROBOTS, t = c / ROBOTS;
        const int edge = graph_find_edge(scenario->graph, path[i][t], path[i][t + 1]);
        items[c] =
            (struct crossing){i, t, edge, .first_supporter = i, .supporter_count = c % 4 == 0};
    }
    const struct plan plan = {.robot_count = ROBOTS, .steps = STEPS, .path = path[0]};
    const struct crossings crossings = {
        .count = steps * ROBOTS, .items = items, .supporters = supporters};
    const struct crossings fewer = {
        .count = (steps - 1) * ROBOTS, .items = items, .supporters = supporters};
    const struct paired_plan plans[] = {{&plan, &crossings}, {&plan, &fewer}};
    const struct paired_input input = {scenario, &scenario->world, plan_count, plans, tally};
    return simulator_init_paired(simulator, &input, error);
}

static fw_status test_walk(struct device *device, enum kernel kernel, struct scenario *scenario,
                           struct error *error)
{
    double stay[MODES] = {0.8, 0.1}, initial[MODES] = {0.6, 0.4};
    double transition[MODES * MODES] = {0.7, 0.3, 0.45, 0.55};
    struct scenario own = {.graph = scenario->graph, .world = scenario->world};
    if (kernel == KERNEL_WORLD) {
        own.world.switching = (struct switching){MODES, stay, initial, transition};
        own.world.exclusion = true;
        own.world.pursuit = 0.21;
        own.world.support_failure = 0.43;
    }
    /* In whole trials; in segments of several steps, and of a few walkers; in a launch that
     * fills the device and gives each work-item two tiles; and in the world walk, for two plans
     * among so many adversaries that it marks the occupied edges. */
    const uint64_t filling = 2 * (uint64_t)device_full_groups(device) *
                             device->kernels[kernel].items * SLOTS * device->width;
    const struct {
        int steps;
        uint64_t trials;
        double share; /* of a trial, in one launch */
        int adversaries, plans;
    } runs[] = {{STEPS, TRIALS, 2, WALKERS, 1},
                {STEPS, FEW_TRIALS, 1.0 / 3, WALKERS, 1},
                {FEW_STEPS, FEW_TRIALS, 1.0 / 6, WALKERS, 1},
                {FEW_STEPS, filling, 2.01, WALKERS, 1},
                {FEW_STEPS, FEW_TRIALS, 1.0 / 2, CROWD, 2}};
    const double budget = device->fixed_budget;
    fw_status status = FW_OK;
    for (size_t r = 0; status == FW_OK && r < sizeof runs / sizeof *runs; r++) {
        struct simulator simulator;
        if (runs[r].plans > 1 && kernel != KERNEL_WORLD)
            continue;
        own.world.adversary_count = runs[r].adversaries;
        TRY(compile_walk(&own, runs[r].steps, runs[r].plans, kernel == KERNEL_WORLD, &simulator,
                         error));
        uint64_t known[MAX_COUNTERS] = {0}, counts[MAX_COUNTERS] = {0};
        struct trial_job job = {simulator.program, SEED, CARRY - runs[r].trials / 2, runs[r].trials,
                                known};
        status = openmp_simulate(device->host, &job, 1, NULL, error);
        job.counts = counts;
        device->fixed_budget =
            runs[r].share * walk_costs(job_program(&job), device->max_rounds > 0).whole;
        if (status == FW_OK)
            status = devices_simulate(device, 1, &job, 1, NULL, error);
        if (status == FW_OK && memcmp(counts, known, sizeof known) != 0)
            status = fail_wrong(device, error, "the histogram is not the known one");
        device->fixed_budget = budget;
        simulator_free(&simulator);
    }
    return status;
}

fw_status known_answer_test(struct device *device, enum kernel kernel, struct error *error)
{
    /* Every other adversary has three starts, which overlap those of the next such. */
    struct start starts[CROWD][3];
    struct adversary adversaries[CROWD];
    for (int j = 0; j < CROWD; j++) {
        for (int k = 0; k < 3; k++)
            starts[j][k] =
                j % 2 ? (struct start){SPOKES + j, 1} : (struct start){j / 2 + k, (k + 1) / 6.0};
        adversaries[j] = (struct adversary){j % 2 ? 1 : 3, starts[j]};
    }
    struct scenario scenario = {
        .graph = graph_create(),
        .world = {.adversary_count = ADVERSARIES, .adversaries = adversaries}};
    fw_status status = scenario.graph ? make_graph(scenario.graph, error) : fail_memory(error);
    if (status == FW_OK)
        status = dynamics_init(&scenario.world.dynamics, scenario.graph, 0.37, error);
    if (status == FW_OK)
        status = kernel == KERNEL_FORECAST      ? test_forecast(device, &scenario.world, error)
                 : kernel == KERNEL_EXPECTATION ? test_expectation(device, &scenario.world, error)
                 : kernel == KERNEL_TABLE       ? test_table(device, &scenario.world, error)
                                                : test_walk(device, kernel, &scenario, error);
    dynamics_free(&scenario.world.dynamics);
    graph_release(scenario.graph);
    return status;
}
