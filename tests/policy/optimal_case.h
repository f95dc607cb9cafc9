/* Scenarios taken as far as the optimal policy, and random small ones that have every feature. */
#ifndef FOREWATCH_TESTS_POLICY_OPTIMAL_CASE_H
#define FOREWATCH_TESTS_POLICY_OPTIMAL_CASE_H

#include "common/case.h"
#include "policy/policy.h"

struct optimal_case {
    struct settings settings;
    struct outcome outcome; /* with the fixed plan */
    struct policy_input input;
    struct policy_facts facts;
    void *solver;
};

/* Takes over the scenario, and plans on the host. */
struct optimal_case *optimal_case_plan(struct scenario *scenario);

/* May be called again, for another delay or back end. The back end must outlive the solver's use.
 */
void optimal_case_solve(struct optimal_case *one, int delay, struct backend *backend);
void optimal_case_free(struct optimal_case *one);

/* The number decides the graph, the tasks, the costs and the dynamics. The regimes have every key
 * that keeps the number of adversaries. */
struct scenario *optimal_scenario(int number, int nodes, int robots, int adversaries);

struct optimal_counts {
    struct tick_counts costs, gains;
};

struct optimal_counts optimal_case_simulate(const struct optimal_case *one, int world,
                                            uint64_t first, uint64_t trials);

/* Frees both. */
void assert_same_counts(struct optimal_counts a, struct optimal_counts b);

#define OPTIMAL_SEED 0x452821e638d01377U

#endif
