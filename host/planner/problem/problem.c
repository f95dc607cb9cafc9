#include "planner/problem/problem.h"

#include <string.h>

struct problem problem_of(const struct scenario *scenario, const struct forecast *forecast,
                          const struct allocation *allocation, struct budget *budget)
{
    return (struct problem){
        .scenario = scenario,
        .graph = scenario->graph,
        .forecast = forecast,
        .horizon = scenario->horizon,
        .robot_count = scenario->robot_count,
        .robots = scenario->robots,
        .support = {allocation->first, allocation->first + 1, allocation->nodes},
        .budget = budget};
}

double problem_lower_bound(const struct problem *problem)
{
    double sum = 0;
    for (int i = 0; i < problem->robot_count; i++)
        sum += problem->least[i];
    return sum;
}

static size_t paths_size(const struct problem *problem)
{
    return paths_index(problem, problem->horizon + 1, 0);
}

bool paths_init(const struct problem *problem, struct paths *paths)
{
    *paths = (struct paths){0};
    return BUDGET_NEW(problem->budget, paths->node, paths_size(problem)) &&
           BUDGET_NEW(problem->budget, paths->edge, paths_size(problem));
}

void paths_free(const struct problem *problem, struct paths *paths)
{
    BUDGET_FREE(problem->budget, paths->node, paths->edge);
    *paths = (struct paths){0};
}

void paths_copy(const struct problem *problem, struct paths *copy, const struct paths *paths)
{
    memcpy(copy->node, paths->node, paths_size(problem) * sizeof *copy->node);
    memcpy(copy->edge, paths->edge, paths_size(problem) * sizeof *copy->edge);
    copy->cost = paths->cost;
    budget_spend(problem->budget, paths_size(problem) / 16);
}

void paths_copy_robot(const struct problem *problem, struct paths *copy, const struct paths *paths,
                      int robot)
{
    const int goal = problem->robots[robot].goal;
    for (size_t at = (size_t)robot; copy->node[at] != goal || paths->node[at] != goal;
         at += (size_t)problem->robot_count) {
        copy->node[at] = paths->node[at];
        copy->edge[at] = paths->edge[at];
    }
}

void paths_park(const struct problem *problem, struct paths *paths, int robot, int t)
{
    for (; t <= problem->horizon; t++)
        paths_set(problem, paths, robot, t, problem->robots[robot].goal, STAY);
}

/* A goal is absorbing, so the arrival can be found by bisection. */
int paths_arrival(const struct problem *problem, const struct paths *paths, int robot)
{
    int low = 0, high = problem->horizon;
    while (low < high) {
        const int t = low + (high - low) / 2;
        if (paths->node[paths_index(problem, t, robot)] == problem->robots[robot].goal)
            high = t;
        else
            low = t + 1;
    }
    return low;
}

int paths_steps(const struct problem *problem, const struct paths *paths)
{
    int steps = 0;
    for (int i = 0; i < problem->robot_count; i++)
        if (paths->node[paths_index(problem, steps, i)] != problem->robots[i].goal)
            steps = paths_arrival(problem, paths, i);
    return steps;
}

bool paths_from_plan(const struct problem *problem, const struct plan *plan, struct paths *paths)
{
    if (plan->robot_count != problem->robot_count)
        return false;
    for (int i = 0; i < problem->robot_count; i++) {
        const int *path = plan_path(plan, i);
        if (path[0] != problem->robots[i].start)
            return false;
        int t = 0;
        for (; path[t] != problem->robots[i].goal; t++) {
            if (t == plan->steps || t == problem->horizon)
                return false;
            const bool stays = path[t] == path[t + 1];
            const int edge = stays ? STAY : graph_find_edge(problem->graph, path[t], path[t + 1]);
            if (!stays && edge < 0)
                return false;
            paths_set(problem, paths, i, t, path[t], edge);
        }
        paths_park(problem, paths, i, t);
    }
    return true;
}
