#include "backend/specimen.h"

#include "base/memory.h"
#include "common/fixtures.h"

/* The last two nodes form an edge on their own, whose adversary cannot move. */
static struct graph *random_graph(struct shape shape, struct random *random)
{
    struct graph *graph = graph_create();
    const int linked = shape.nodes - 2;
    for (int x = 0; x < shape.nodes; x++) {
        char name[16];
        snprintf(name, sizeof name, "%d", x);
        graph_add_node(graph, name);
    }
    graph_add_edge(graph, linked, linked + 1);
    for (int x = 1; x < linked; x++)
        graph_add_edge(graph, x, x <= shape.hub ? 0 : random_below(random, x));
    while (graph->edge_count < shape.edges) {
        const int u = random_below(random, linked), v = random_below(random, linked);
        if (u != v)
            graph_add_edge(graph, u, v);
    }
    struct error error;
    ASSERT_OK(graph_finish(graph, &error), error);
    return graph;
}

/* 0 and 1 are common, because they must be exact. */
static double random_probability(struct random *random)
{
    const int kind = random_below(random, 6);
    return kind < 2 ? kind : random_unit(random);
}

static void add_adversaries(struct world *world, struct shape shape, struct random *random)
{
    world->adversary_count = shape.adversaries;
    world->adversaries = NEW_ARRAY(struct adversary, shape.adversaries);
    const int offset = random_below(random, shape.edges);
    for (int j = 0; j < shape.adversaries; j++) {
        const int count = shape.features & UNCERTAIN_STARTS && j % 3 != 2 ? 4 - j % 3 : 1;
        struct start *starts = NEW_ARRAY(struct start, count);
        for (int k = 0; k < count; k++)
            starts[k] = (struct start){(offset + j + k) % shape.edges,
                                       2.0 * (k + 1) / (count * (count + 1))};
        /* In a crowd, each needs a start that no other can take. */
        if (shape.features & EXCLUSION && shape.adversaries > 4 && count > 1)
            starts[0].edge = (offset + shape.adversaries + 3 + j) % shape.edges;
        world->adversaries[j] = (struct adversary){count, starts};
    }
}

static void add_switching(struct switching *switching)
{
    static const double stay[] = {0.9, 0, 0.4}, initial[] = {0.6, 0, 0.4};
    static const double transition[] = {0.5, 0.5, 0, 0.1, 0.7, 0.2, 0, 1, 0};
    *switching = (struct switching){3, memory_copy(stay, 3, sizeof(double)),
                                    memory_copy(initial, 3, sizeof(double)),
                                    memory_copy(transition, 9, sizeof(double))};
}

static void make_world(struct scenario *scenario, struct shape shape, struct random *random)
{
    struct world *world = &scenario->world;
    struct error error;
    ASSERT_OK(dynamics_init(&world->dynamics, scenario->graph, shape.stay, &error), error);
    for (int e = 0; shape.features & EDGE_STAY && e < shape.edges; e++)
        world->dynamics.stay[e] = random_probability(random);
    if (shape.features & WEIGHTS) {
        const int entries = world->dynamics.first[shape.edges];
        double *weights = NEW_ARRAY(double, entries);
        for (int i = 0; i < entries; i++)
            weights[i] = random_probability(random);
        dynamics_set_weights(&world->dynamics, weights);
    }
    add_adversaries(world, shape, random);
    if (shape.features & SWITCHING)
        add_switching(&world->switching);
    world->exclusion = shape.features & EXCLUSION;
    world->pursuit = shape.features & PURSUIT ? 0.37 : 0;
    world->support_failure = shape.features & FAILING_SUPPORT ? 0.61 : 0;
}

static void walk_robots(struct specimen *specimen, struct shape shape, struct random *random)
{
    const struct graph *graph = specimen->scenario->graph;
    struct error error;
    ASSERT_OK(plan_init(&specimen->plan, shape.robots, shape.steps, &error), error);
    for (int i = 0; i < shape.robots; i++) {
        int *path = plan_path(&specimen->plan, i);
        path[0] = random_below(random, shape.nodes);
        for (int t = 0; t < shape.steps; t++) {
            const int arc =
                graph->first[path[t]] + random_below(random, graph_degree(graph, path[t]));
            path[t + 1] = random_below(random, 4) ? graph->arcs[arc].node : path[t];
        }
    }
}

/* Some robots that stand still cover a teammate's crossing. */
static void add_crossing(struct specimen *specimen, int robot, int t, int *supporters,
                         struct random *random)
{
    const struct plan *plan = &specimen->plan;
    const int *path = plan_path(plan, robot);
    struct crossings *crossings = &specimen->crossings;
    struct crossing crossing = {
        robot, t, graph_find_edge(specimen->scenario->graph, path[t], path[t + 1]), *supporters, 0};
    for (int mate = 0; mate < plan->robot_count && mate < 3; mate++)
        if (plan_path(plan, mate)[t] == plan_path(plan, mate)[t + 1] && random_below(random, 3))
            crossings->supporters[*supporters + crossing.supporter_count++] = mate;
    *supporters += crossing.supporter_count;
    crossings->exposure_count += crossing.supporter_count == 0;
    crossings->items[crossings->count++] = crossing;
}

struct specimen specimen_make(struct shape shape, uint64_t seed)
{
    struct random random = random_stream(seed, RANDOM_GRAPH, 0);
    struct specimen specimen = {.scenario = scenario_create()};
    specimen.scenario->graph = random_graph(shape, &random);
    make_world(specimen.scenario, shape, &random);
    walk_robots(&specimen, shape, &random);
    specimen.crossings.items = NEW_ARRAY(struct crossing, shape.robots * shape.steps);
    specimen.crossings.supporters = NEW_ARRAY(int, 3 * shape.robots * shape.steps);
    for (int t = 0, supporters = 0; t < shape.steps; t++)
        for (int i = 0; i < shape.robots; i++)
            if (plan_path(&specimen.plan, i)[t] != plan_path(&specimen.plan, i)[t + 1])
                add_crossing(&specimen, i, t, &supporters, &random);
    return specimen;
}

void specimen_free(struct specimen *specimen)
{
    scenario_release(specimen->scenario);
    plan_free(&specimen->plan);
    crossings_free(&specimen->crossings);
}

struct simulator_input specimen_input(const struct specimen *specimen, bool tally)
{
    return (struct simulator_input){specimen->scenario, &specimen->scenario->world, &specimen->plan,
                                    &specimen->crossings, tally};
}

struct backend *open_backend(struct backend_options options)
{
    struct backend *backend;
    struct error error;
    ASSERT_OK(backend_open(&options, &backend, &error), error);
    return backend;
}

uint64_t *run_trials(struct backend *backend, const struct simulator_input *input, uint64_t seed,
                     uint64_t first, uint64_t trials, int *count)
{
    struct simulator simulator;
    struct error error;
    ASSERT_OK(simulator_init(&simulator, input, &error), error);
    *count = simulator.bins + simulator.tallies;
    const struct trial_job job = {simulator.program, seed, first, trials,
                                  NEW_ARRAY(uint64_t, *count)};
    ASSERT_OK(backend_simulate(backend, &job, 1, NULL, &error), error);
    simulator_free(&simulator);
    return job.counts;
}
