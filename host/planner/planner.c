#include "planner/planner.h"

#include "base/clock.h"
#include "base/memory.h"
#include "planner/joint/joint.h"
#include "planner/portfolio/independence.h"
#include "planner/problem/step_cost.h"
#include "planner/space/single_agent.h"
#include "support/support.h"

const char *const HEURISTIC_NAMES[] = {"auto", "risk-blind", NULL};

/* Names the robot that needs the most, so that one change of the horizon is enough. */
fw_status planner_check(const struct scenario *scenario, struct error *error)
{
    const struct graph *graph = scenario->graph;
    int *hops = NEW_ARRAY(int, 2 * (size_t)graph->node_count);
    if (!hops)
        return fail_memory(error);
    int slowest = 0, most = 0;
    for (int i = 0; i < scenario->robot_count && most != UNREACHABLE; i++) {
        if (i == 0 || scenario->robots[i].goal != scenario->robots[i - 1].goal)
            graph_hops(graph, &scenario->robots[i].goal, 1, hops, hops + graph->node_count);
        if (hops[scenario->robots[i].start] > most) {
            most = hops[scenario->robots[i].start];
            slowest = i;
        }
    }
    free(hops);
    const char *start = graph->nodes[scenario->robots[slowest].start].name;
    const char *goal = graph->nodes[scenario->robots[slowest].goal].name;
    if (most == UNREACHABLE)
        return fail(error, FW_INFEASIBLE,
                    "no plan exists at any horizon: robot %d has no path from \"%s\" to \"%s\"",
                    slowest, start, goal);
    if (most > scenario->horizon)
        return fail(
            error, FW_INFEASIBLE,
            "no plan exists within the horizon of %d: robot %d needs a horizon of %d to get "
            "from \"%s\" to \"%s\"",
            scenario->horizon, slowest, most, start, goal);
    return FW_OK;
}

static fw_status write_plan(struct step_solver *solver, const struct paths *paths, uint8_t *actions,
                            struct plan *plan, struct error *error)
{
    const struct problem *problem = solver->problem;
    TRY(plan_init(plan, problem->robot_count, paths_steps(problem, paths), error));
    for (int t = 0; t <= plan->steps; t++) {
        const size_t row = paths_index(problem, t, 0);
        if (t < plan->steps)
            step_cost(solver, t, paths->node + row, paths->edge + row, actions);
        for (int i = 0; i < plan->robot_count; i++) {
            plan_path(plan, i)[t] = paths->node[row + (size_t)i];
            if (t < plan->steps)
                plan_actions(plan, i)[t] = actions[i];
        }
    }
    return FW_OK;
}

fw_status planner_search(struct problem problem, struct allocation *joint, const struct plan *start,
                         struct plan *plan, struct error *error)
{
    /* Whatever is needed to hand back some plan is allocated first, and past any limit. */
    struct budget *budget = problem.budget;
    struct step_solver solver;
    struct paths incumbent = {0}, given = {0};
    double *least = NULL;
    uint8_t *actions = NULL;
    const bool alone =
        problem.robot_count == 1 || problem.support.first[problem.graph->edge_count] == 0;
    fw_status status = FW_FAILED;
    if (step_solver_init(&solver, &problem) && paths_init(&problem, &incumbent) &&
        (!start || paths_init(&problem, &given)) &&
        BUDGET_NEW(budget, least, problem.robot_count) &&
        BUDGET_NEW(budget, actions, problem.robot_count))
        status = single_agent_paths(&problem, alone, &incumbent, least);

    if (status == FW_OK) {
        problem.least = least;
        step_cost_paths(&solver, &incumbent);
        if (start && paths_from_plan(&problem, start, &given)) {
            step_cost_paths(&solver, &given);
            if (cutoff_of(given.cost) <= incumbent.cost)
                paths_copy(&problem, &incumbent, &given);
        }
        if (budget->grace)
            budget_end_grace(budget);
        const double bound = joint && !alone ? joint_solve(&problem, joint, &incumbent)
                                             : independence_solve(&problem, &incumbent);
        const enum plan_limit limit = budget->limit;
        const uint64_t work = budget->work;
        step_cost_paths(&solver, &incumbent);
        status = write_plan(&solver, &incumbent, actions, plan, error);
        const bool proven = bound >= cutoff_of(incumbent.cost);
        plan->status = proven ? PLAN_OPTIMAL : PLAN_FEASIBLE;
        plan->limit = proven ? LIMIT_NONE : limit;
        plan->lower_bound = proven ? incumbent.cost : bound;
        plan->work = work;
    } else {
        status =
            status == FW_INFEASIBLE ? planner_check(problem.scenario, error) : fail_memory(error);
    }
    step_solver_free(&solver);
    paths_free(&problem, &incumbent);
    paths_free(&problem, &given);
    BUDGET_FREE(budget, least, actions);
    plan->seconds = clock_seconds() - budget->began;
    return status;
}

fw_status planner_solve(const struct scenario *scenario, const struct forecast *forecast,
                        const struct planner_options *options, const struct monitor *monitor,
                        struct allocation *allocation, struct plan *plan, struct error *error)
{
    struct budget budget = budget_start(options, monitor);
    *allocation = (struct allocation){0};
    *plan = (struct plan){0};
    TRY(support_allocate_monitored(scenario, forecast, monitor, allocation, error));
    const fw_status status = planner_search(
        problem_of(scenario, forecast, allocation, &budget),
        scenario->support.method == METHOD_JOINT ? allocation : NULL, NULL, plan, error);
    if (status != FW_OK)
        allocation_free(allocation);
    return status;
}

fw_status planner_solve_given(const struct scenario *scenario, const struct forecast *risk,
                              const struct allocation *allocation, const struct plan *start,
                              const struct planner_options *options, const struct monitor *monitor,
                              struct plan *plan, struct error *error)
{
    struct budget budget = budget_start(options, monitor);
    *plan = (struct plan){0};
    return planner_search(problem_of(scenario, risk, allocation, &budget), NULL, start, plan,
                          error);
}
