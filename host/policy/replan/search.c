#include "policy/replan/search.h"

#include "planner/lns/lns.h"
#include "planner/portfolio/exact.h"
#include "planner/space/single_agent.h"

/* How far a best response strays from the path that it starts from. */
enum { NEAR_HOPS = 1, NEAR_STEPS = 3 };
/* A robot looks over the whole graph if it loses more than this share of its mean step's cost. */
static const double FAR_STAKE = 0.5;
/* Unless the scenario gives a limit, a replan may spend this much for each robot and step ahead. */
enum { MAX_WORK_PER_STEP = 8192 };
/* Of that, the joint search gets JOINT_WORK * s * min(s, LONG_PLAN) if s steps are planned in all,
 * and less in proportion if under FULL_GAP of the cost could be saved. Below MIN_JOINT_WORK it
 * finds nothing, except for one robot or two, whose exact search is cheap. */
enum { JOINT_WORK = 50, LONG_PLAN = 60, MIN_JOINT_WORK = 4000 };
static const double FULL_GAP = 0.25;
/* A course gives way only to one that is cheaper by more than rounding. */
static const double LEAST_GAIN = 1e-9;

/* What a robot pays for its moves, and risks on those that no teammate could cover. */
static double crossing_costs(const struct problem *problem, const struct paths *paths, int robot)
{
    double sum = 0;
    for (int t = 0, arrival = paths_arrival(problem, paths, robot); t < arrival; t++) {
        const size_t row = paths_index(problem, t, 0);
        const int edge = paths->edge[row + (size_t)robot];
        if (edge == STAY)
            continue;
        bool exposed = true;
        for (size_t at = row; exposed && at < row + (size_t)problem->robot_count; at++)
            exposed = paths->edge[at] != STAY ||
                      support_nodes_find(&problem->support, edge, paths->node[at]) < 0;
        sum += problem->scenario->costs.move[edge] + (exposed ? problem_risk(problem, t, edge) : 0);
    }
    return sum;
}

/* Gives the robot the best path that it has without support, anywhere in the graph. */
static bool go_alone(const struct problem *team, int robot, struct paths *paths)
{
    struct problem alone = *team;
    alone.robot_count = 1;
    alone.robots += robot;
    struct paths path;
    double least;
    const bool ok =
        paths_init(&alone, &path) && single_agent_paths(&alone, true, &path, &least) == FW_OK;
    for (int t = 0; ok && t <= team->horizon; t++)
        paths_set(team, paths, robot, t, path.node[t], path.edge[t]);
    paths_free(&alone, &path);
    return ok;
}

/* Keeps the trial's path for the robot if the team is better off with it, and else undoes it. */
static bool keep_if_better(struct step_solver *solver, int robot, struct paths *trial,
                           struct paths *best)
{
    step_cost_paths(solver, trial);
    const bool better = trial->cost < cutoff_of(best->cost);
    if (better)
        paths_copy(solver->problem, best, trial);
    else
        paths_copy_robot(solver->problem, trial, best, robot);
    return better;
}

/* Each robot's best response to the others, by the repair operator of LNS, until none has a better
 * one. That looks only near a path, so a robot with much to gain also tries its own best path. */
static void respond(const struct problem *problem, struct step_solver *solver, struct paths *best)
{
    struct budget *budget = problem->budget;
    const int robots = problem->robot_count;
    struct repair repair = {0};
    struct paths trial = {0};
    bool *removed = NULL;
    bool ok = repair_init(&repair, problem, NULL) && paths_init(problem, &trial) &&
              BUDGET_NEW(budget, removed, robots);
    if (ok)
        paths_copy(problem, &trial, best);
    const struct repair_options near = {NEAR_HOPS, NEAR_STEPS, removed, .detour_cost = -1};
    for (int turn = 0, settled = 0; ok && settled < robots; turn++, settled++) {
        const int i = turn % robots;
        ok = repair_run(&repair, i, &near, &trial);
        if (keep_if_better(solver, i, &trial, best))
            settled = 0;
        const double cost = turn < robots ? crossing_costs(problem, best, i) : 0;
        if (ok && !budget_stopped(budget) &&
            cost - problem->least[i] > FAR_STAKE * cost / paths_arrival(problem, best, i)) {
            ok = go_alone(problem, i, &trial) && repair_run(&repair, i, &near, &trial);
            if (keep_if_better(solver, i, &trial, best))
                settled = 0;
        }
        ok = ok && problem_lower_bound(problem) < cutoff_of(best->cost);
    }
    repair_free(&repair);
    paths_free(problem, &trial);
    budget_free(budget, removed);
}

static uint64_t automatic_work(const struct problem *problem, const struct paths *paths)
{
    double steps = 0;
    for (int i = 0; i < problem->robot_count; i++)
        steps += paths_arrival(problem, paths, i);
    const double gap = 1 - problem_lower_bound(problem) / paths->cost;
    const double work = JOINT_WORK * steps * lesser(steps, LONG_PLAN) * lesser(gap / FULL_GAP, 1);
    if (work >= MIN_JOINT_WORK)
        return (uint64_t)work;
    return problem->robot_count <= 2 ? MIN_JOINT_WORK : 0;
}

/* The joint search, for what robots can gain only by changing their paths together. */
static void cooperate(const struct problem *problem, struct paths *best)
{
    const double bound = problem_lower_bound(problem);
    if (bound >= cutoff_of(best->cost))
        return;
    const bool given = problem->scenario->policy.work > 0;
    uint64_t work = given ? MIN_JOINT_WORK : automatic_work(problem, best);
    if (work == 0)
        return;
    struct exact exact;
    struct lns lns;
    exact_init(&exact, problem, best, bound);
    lns_init(&lns, problem, best, NULL);
    /* A given limit is spent in rounds that double, until there is a proof. */
    do {
        if (given || problem->robot_count <= 2)
            exact_run(&exact, work);
        if (!exact_is_complete(&exact))
            lns_run(&lns, work);
        work *= 2;
    } while (given && !exact_is_complete(&exact) && !budget_stopped(problem->budget));
    exact_free(&exact);
    lns_free(&lns);
}

/* The course of the problem's robots, each up to its first arrival. */
static void read_course(const struct problem *problem, const int *members,
                        const struct course *course, struct paths *paths)
{
    for (int m = 0; m < problem->robot_count; m++) {
        int k = 0;
        for (int node = problem->robots[m].start; node != problem->robots[m].goal; k++) {
            const int move = course_step(course, course->now + k)[members[m]];
            paths_set(problem, paths, m, k, node, move < 0 ? STAY : move);
            node = course_follow(problem->graph, node, move);
        }
        paths_park(problem, paths, m, k);
    }
}

/* The robots that are not members stand at their goals, and support wherever that is valid. */
static void write_course(struct step_solver *solver, const struct allocation *allocation,
                         const int *members, const struct paths *paths, uint8_t *actions,
                         struct course *course)
{
    const struct problem *problem = solver->problem;
    course->end = course->now + paths_steps(problem, paths);
    for (int k = 0; k < course->end - course->now; k++) {
        const int *edges = paths->edge + paths_index(problem, k, 0);
        step_cost(solver, k, paths->node + paths_index(problem, k, 0), edges, actions);
        int32_t *moves = course_step(course, course->now + k);
        for (int i = 0; i < course->robot_count; i++) {
            moves[i] = COURSE_WAIT;
            for (int m = 0; m < problem->robot_count; m++)
                if (edges[m] != STAY && allocation_covers(allocation, edges[m], course->at[i]))
                    moves[i] = COURSE_SUPPORT;
        }
        for (int m = 0; m < problem->robot_count; m++)
            moves[members[m]] = actions[m] == ACTION_MOVE      ? edges[m]
                                : actions[m] == ACTION_SUPPORT ? COURSE_SUPPORT
                                                               : COURSE_WAIT;
    }
}

bool search_course(const struct search_request *request, struct course *course)
{
    const struct allocation *allocation = request->briefing->input.allocation;
    /* Nothing but work may end the search. */
    const uint64_t given = request->briefing->input.scenario->policy.work;
    const uint64_t ahead = (uint64_t)course->robot_count * (uint64_t)request->steps;
    const struct planner_options options = {.time_limit = INFINITY,
                                            .memory_limit = SIZE_MAX,
                                            .work_limit =
                                                given ? given : MAX_WORK_PER_STEP * ahead};
    struct budget budget = budget_start(&options, NULL);
    budget_end_grace(&budget);

    struct scenario rest = *request->briefing->input.scenario;
    const size_t nodes = (size_t)rest.graph->node_count, edges = (size_t)rest.graph->edge_count;
    struct forecast forecast = {
        .horizon = request->steps,
        .edge_count = (int)edges,
        .risk = BUDGET_COPY(&budget, request->risk, (size_t)request->steps * edges)};
    struct robot *robots = NULL;
    int *members = NULL;
    double *least = NULL;
    uint8_t *actions = NULL;
    bool *parked = NULL;
    bool ok = forecast.risk && BUDGET_NEW(&budget, robots, course->robot_count) &&
              BUDGET_NEW(&budget, members, course->robot_count) &&
              BUDGET_NEW(&budget, least, course->robot_count) &&
              BUDGET_NEW(&budget, actions, course->robot_count) &&
              BUDGET_NEW(&budget, parked, nodes);

    /* A robot at its goal stays and supports for nothing. So it leaves the problem, and the edges
     * that it covers lose their risk. */
    rest.robot_count = 0;
    for (int i = 0; ok && i < course->robot_count; i++) {
        const struct robot robot = {course->at[i], rest.robots[i].goal};
        if (robot.start == robot.goal) {
            parked[robot.goal] = true;
            continue;
        }
        members[rest.robot_count] = i;
        least[rest.robot_count] =
            request->briefing->distance[(size_t)i * nodes + (size_t)robot.start];
        robots[rest.robot_count++] = robot;
    }
    for (size_t e = 0; ok && e < edges; e++)
        for (int p = allocation->first[e]; p < allocation->first[e + 1]; p++)
            for (int k = 0; parked[allocation->nodes[p]] && k < request->steps; k++)
                forecast.risk[(size_t)k * edges + e] = 0;
    rest.robots = robots;
    rest.horizon = request->steps;
    rest.costs.wait += course->now;
    rest.costs.support += course->now;

    struct problem problem = problem_of(&rest, &forecast, allocation, &budget);
    struct step_solver solver = {0};
    struct paths paths = {0};
    problem.least = least;
    ok = ok && step_solver_init(&solver, &problem) && paths_init(&problem, &paths);
    if (ok) {
        read_course(&problem, members, course, &paths);
        step_cost_paths(&solver, &paths);
        respond(&problem, &solver, &paths);
        cooperate(&problem, &paths);
        ok = budget.limit != LIMIT_MEMORY;
        step_cost_paths(&solver, &paths);
        if (paths.cost < request->cost * (1 - LEAST_GAIN))
            write_course(&solver, allocation, members, &paths, actions, course);
    }
    step_solver_free(&solver);
    paths_free(&problem, &paths);
    BUDGET_FREE(&budget, forecast.risk, robots, members, least, actions, parked);
    return ok;
}
