/* The range of a difference in hits, against the traces of random pairs of plans. */
#include "base/random.h"
#include "common/case.h"
#include "stats/possible.h"

enum { PAIRS = 150, TRIALS = 40, ROBOTS = 2, STEPS = 5 };

/* A random walk of each robot, which keeps the first `kept` steps of `like`. */
static void wander(const struct outcome *outcome, const struct plan *like, int kept,
                   struct random *stream, struct plan *plan, struct crossings *crossings)
{
    struct error error;
    const struct graph *graph = outcome->scenario->graph;
    ASSERT_OK(plan_init(plan, ROBOTS, STEPS, &error), error);
    for (int r = 0; r < ROBOTS; r++) {
        int *path = plan_path(plan, r);
        path[0] = outcome->scenario->robots[r].start;
        for (int t = 0; t < STEPS; t++) {
            do
                path[t + 1] = t < kept ? plan_path(like, r)[t + 1]
                                       : (int)(random_unit(stream) * graph->node_count);
            while (path[t + 1] != path[t] && graph_find_edge(graph, path[t], path[t + 1]) < 0);
            plan_actions(plan, r)[t] = path[t + 1] == path[t] ? ACTION_WAIT : ACTION_MOVE;
        }
        outcome->scenario->robots[r].goal = path[STEPS];
    }
    if (random_unit(stream) < 0.7)
        ASSERT_OK(plan_add_support(plan, graph, &outcome->allocation, &error), error);
    ASSERT_OK(crossings_build(outcome->scenario, &outcome->allocation, plan, crossings, &error),
              error);
}

static int traced_hits(const struct simulator_input *input, uint64_t trial)
{
    struct error error;
    struct trace trace;
    ASSERT_OK(simulator_trace(input, 1, trial, &trace, &error), error);
    int hits = 0;
    for (int c = 0; c < input->crossings->count; c++)
        hits += trace.hit[c];
    trace_free(&trace);
    return hits;
}

Test(possible, no_trial_passes_the_excess_and_many_reach_it)
{
    struct outcome outcome = evaluated(
        PATROLLED(", 'support': {'hops': 4, 'per_edge': 7}, 'regimes': {'hunted': {'pursuit': 0.8},"
                  " 'jammed': {'support_failure': 0.5, 'start_noise': 0.9},"
                  " 'both': {'pursuit': 0.5, 'support_failure': 0.5, 'exclusion': true}}"),
        "trials=1");
    struct random stream = random_stream(8, RANDOM_STUDY, 0);
    struct error error;
    int reached = 0, narrowed = 0;
    for (int p = 0; p < PAIRS; p++) {
        struct plan a, b;
        struct crossings of_a, of_b;
        wander(&outcome, NULL, 0, &stream, &a, &of_a);
        wander(&outcome, &a, p % (STEPS + 1), &stream, &b, &of_b);
        for (int w = 0; w < outcome.evaluation_count; w++) {
            const struct world *world = scenario_world(outcome.scenario, w);
            const struct simulator_input one = {outcome.scenario, world, &a, &of_a, false},
                                         other = {outcome.scenario, world, &b, &of_b, false};
            int excess = 0, most = 0, seen = 0;
            ASSERT_OK(
                possible_excess(world, &of_a, &of_b, shared_steps(world, &a, &b), &excess, &error),
                error);
            ASSERT_OK(possible_hits(world, &of_a, &most, &error), error);
            for (uint64_t trial = 0; trial < TRIALS; trial++) {
                const int difference = traced_hits(&one, trial) - traced_hits(&other, trial);
                cr_assert_leq(difference, excess, "pair %d, world %d", p, w);
                seen |= difference == excess && excess > 0;
            }
            reached += seen;
            narrowed += excess < most;
        }
        crossings_free(&of_a);
        crossings_free(&of_b);
        plan_free(&a);
        plan_free(&b);
    }
    cr_assert(reached > PAIRS / 2 && narrowed > PAIRS / 2, "%d, %d", reached, narrowed);
    outcome_free(&outcome);
}
