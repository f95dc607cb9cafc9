#include "planner/objective/weighted.h"

#include <math.h>
#include <string.h>

#include "planner/lns/lns.h"
#include "planner/planner.h"

/* The exposures on an edge so far, each fading as its adversary may move on. */
struct edge_use {
    int t;
    double risk;
};

static size_t table_size(const struct problem *problem)
{
    return (size_t)problem->horizon * (size_t)problem->graph->edge_count;
}

bool weighted_init(struct weighted *weighted, struct pool *pool)
{
    const struct worlds *worlds = pool->worlds;
    struct budget *budget = pool->budget;
    *weighted = (struct weighted){
        .pool = pool,
        .blend = *worlds->forecast,
        .problem = problem_of(worlds->scenario, &weighted->blend, pool->allocation, budget)};
    struct problem *problem = &weighted->problem;
    const bool ready =
        BUDGET_NEW(budget, weighted->blend.risk, table_size(problem)) &&
        (!worlds->support_fails || BUDGET_NEW(budget, weighted->residual, table_size(problem))) &&
        step_solver_init(&weighted->solver, problem) && paths_init(problem, &weighted->paths) &&
        BUDGET_NEW(budget, weighted->actions, paths_index(problem, problem->horizon, 0)) &&
        BUDGET_NEW(budget, weighted->supporters, problem->robot_count) &&
        BUDGET_NEW(budget, weighted->uses, problem->graph->edge_count) &&
        BUDGET_NEW(budget, weighted->losses, worlds->count);
    problem->residual = weighted->residual;
    return ready;
}

void weighted_free(struct weighted *weighted)
{
    step_solver_free(&weighted->solver);
    paths_free(&weighted->problem, &weighted->paths);
    BUDGET_FREE(weighted->pool->budget, weighted->blend.risk, weighted->residual, weighted->actions,
                weighted->supporters, weighted->losses, weighted->uses);
}

static void blend(struct weighted *weighted, const double *weights, double scale, bool optimistic)
{
    const struct worlds *worlds = weighted->pool->worlds;
    const size_t size = table_size(&weighted->problem);
    weighted->weights = weights;
    memset(weighted->blend.risk, 0, size * sizeof(double));
    if (weighted->residual)
        memset(weighted->residual, 0, size * sizeof(double));
    for (int w = 0; w < worlds->count; w++) {
        const struct world_risk *item = &worlds->items[w];
        const double *risk = optimistic && !world_has_exact_table(item) ? item->floor : item->risk;
        const int team = weighted->problem.robot_count;
        const double left = world_uncovered(item, optimistic && team > 2 ? team - 1 : 1);
        if (!risk || weights[w] == 0)
            continue;
        for (size_t at = 0; at < size; at++)
            weighted->blend.risk[at] += scale * weights[w] * (1 - left) * risk[at];
        for (size_t at = 0; weighted->residual && left > 0 && at < size; at++)
            weighted->residual[at] += scale * weights[w] * left * risk[at];
        budget_spend(weighted->pool->budget, size / 4);
    }
}

/* What one more supporter saves on a crossing that has this many. */
static double saving(const struct weighted *weighted, int t, int edge, int supporters)
{
    const struct worlds *worlds = weighted->pool->worlds;
    const size_t at = (size_t)t * (size_t)weighted->blend.edge_count + (size_t)edge;
    double hits = 0;
    for (int w = 0; w < worlds->count; w++) {
        const struct world_risk *item = &worlds->items[w];
        hits += weighted->weights[w] * item->risk[at] * world_uncovered(item, supporters) *
                (1 - item->world->support_failure);
    }
    return worlds->scenario->costs.penalty * hits;
}

static void count_supporter(struct weighted *weighted, const int *edge, int node)
{
    const struct problem *problem = &weighted->problem;
    for (int i = 0; i < problem->robot_count; i++)
        if (edge[i] != STAY && support_nodes_find(&problem->support, edge[i], node) >= 0)
            weighted->supporters[i]++;
}

/* Where support can fail, robots that wait join in one by one while that pays. */
static void choose_actions(struct weighted *weighted, int t, const int *node, const int *edge,
                           uint8_t *actions)
{
    const struct problem *problem = &weighted->problem;
    const int robots = problem->robot_count;
    step_cost(&weighted->solver, t, node, edge, actions);
    memset(weighted->supporters, 0, (size_t)robots * sizeof *weighted->supporters);
    for (int j = 0; j < robots; j++)
        if (actions[j] == ACTION_SUPPORT)
            count_supporter(weighted, edge, node[j]);
    for (int j = 0; weighted->residual && problem_premium(problem, t) > 0 && j < robots; j++) {
        double gain = 0;
        for (int i = 0; actions[j] == ACTION_WAIT && i < robots; i++)
            if (edge[i] != STAY && support_nodes_find(&problem->support, edge[i], node[j]) >= 0)
                gain += saving(weighted, t, edge[i], weighted->supporters[i]);
        if (gain > problem_premium(problem, t)) {
            actions[j] = ACTION_SUPPORT;
            count_supporter(weighted, edge, node[j]);
        }
    }
}

/* An exposure's variance, and its covariances with earlier ones on its edge. An adversary that
 * stays there hits them all, and that is most of what ties hits together. */
static void add_variance(struct weighted *weighted, int t, int edge)
{
    const struct worlds *worlds = weighted->pool->worlds;
    const double risk = forecast_risk(worlds->forecast, t, edge);
    struct edge_use *use = &weighted->uses[edge];
    for (; use->risk > 0 && use->t < t; use->t++)
        use->risk *= worlds->scenario->world.dynamics.stay[edge];
    weighted->variance += (risk + 2 * use->risk) * (1 - risk);
    *use = (struct edge_use){t, use->risk + risk};
}

/* Chooses the actions, and gives the objective by the worlds' tables. */
static double price(void *context, const struct paths *paths)
{
    struct weighted *weighted = context;
    const struct problem *problem = &weighted->problem;
    const struct worlds *worlds = weighted->pool->worlds;
    const struct costs *costs = &problem->scenario->costs;
    const int steps = paths_steps(problem, paths);
    const bool cvar = problem->scenario->objective.kind == OBJECTIVE_CVAR;
    double certain = weighted->variance = 0;
    memset(weighted->losses, 0, (size_t)worlds->count * sizeof *weighted->losses);
    for (int t = 0; t < steps; t++) {
        const size_t row = paths_index(problem, t, 0);
        const int *node = paths->node + row, *edge = paths->edge + row;
        uint8_t *actions = weighted->actions + row;
        choose_actions(weighted, t, node, edge, actions);
        for (int i = 0; i < problem->robot_count; i++) {
            if (edge[i] == STAY) {
                if (node[i] != problem->robots[i].goal)
                    certain += actions[i] == ACTION_SUPPORT ? costs->support[t] : costs->wait[t];
                continue;
            }
            const size_t at = (size_t)t * (size_t)weighted->blend.edge_count + (size_t)edge[i];
            certain += costs->move[edge[i]];
            if (cvar && weighted->supporters[i] == 0)
                add_variance(weighted, t, edge[i]);
            for (int w = 0; w < worlds->count; w++)
                weighted->losses[w] += costs->penalty * worlds->items[w].risk[at] *
                                       world_uncovered(&worlds->items[w], weighted->supporters[i]);
        }
    }
    budget_spend(problem->budget, (4 + (uint64_t)worlds->count) * paths_index(problem, steps, 0));
    for (size_t at = 0; cvar && at < paths_index(problem, steps, 0); at++)
        if (paths->edge[at] != STAY)
            weighted->uses[paths->edge[at]].risk = 0;
    return worlds_combine(worlds, certain, weighted->losses) +
           weighted->deviations * sqrt(weighted->variance);
}

static void offer_paths(struct weighted *weighted)
{
    const struct problem *problem = &weighted->problem;
    const struct paths *paths = &weighted->paths;
    struct pool *pool = weighted->pool;
    struct plan plan;
    price(weighted, paths);
    if (!pool_check(
            pool, plan_init(&plan, problem->robot_count, paths_steps(problem, paths), pool->error)))
        return;
    for (int i = 0; i < plan.robot_count; i++)
        for (int t = 0; t <= plan.steps; t++) {
            plan_path(&plan, i)[t] = paths->node[paths_index(problem, t, i)];
            if (t < plan.steps)
                plan_actions(&plan, i)[t] = weighted->actions[paths_index(problem, t, i)];
        }
    pool_offer(pool, &plan);
}

struct weighted_result weighted_solve(struct weighted *weighted, const double *weights,
                                      bool optimistic, uint64_t work)
{
    struct pool *pool = weighted->pool;
    struct budget *whole = pool->budget;
    struct weighted_result result = {0};
    if (!budget_spend(whole, 1))
        return result;
    blend(weighted, weights, 1, optimistic);
    const uint64_t left = budget_work_left(whole);
    struct planner_options options = *whole->options;
    options.work_limit = 1 + (work < left ? work : left);
    options.memory_limit = budget_room(whole);
    options.needs_progress &= work >= left;
    struct budget own = budget_start(&options, &pool->relay);
    budget_end_grace(&own);
    struct problem problem = weighted->problem;
    problem.budget = &own;

    double cost;
    struct plan plan = {0};
    const struct plan *start = &pool_cheapest(pool, weights, &cost)->plan;
    if (pool_check(pool, planner_search(problem, NULL, start, &plan, pool->error))) {
        paths_from_plan(&weighted->problem, &plan, &weighted->paths);
        offer_paths(weighted);
        result = (struct weighted_result){plan.lower_bound, plan.status == PLAN_OPTIMAL};
        weighted->cramped |= plan.limit == LIMIT_MEMORY;
        if (plan.limit == LIMIT_PROGRESS || plan.limit == LIMIT_TIME)
            budget_stop(whole, plan.limit);
        budget_spend(whole, plan.work);
    }
    plan_free(&plan);
    return result;
}

static double price_plan(struct weighted *weighted, const struct candidate *candidate)
{
    paths_from_plan(&weighted->problem, &candidate->plan, &weighted->paths);
    return price(weighted, &weighted->paths);
}

/* Fits the price to the CVaR of the best plan. If that rests on trials, their noise would hide the
 * small gains of earlier cycles, so the price says which plan to go on from. */
static const struct candidate *fit_deviations(struct weighted *weighted)
{
    const struct pool *pool = weighted->pool;
    const struct candidate *best = &pool->items[pool->best], *start = best;
    weighted->deviations = 0;
    const double spread = best->value - price_plan(weighted, best);
    if (spread > 0 && weighted->variance > 0)
        weighted->deviations = spread / sqrt(weighted->variance);
    double least = price_plan(weighted, best);
    for (int k = 0; !best->exact && k < pool->count; k++)
        if (price_plan(weighted, &pool->items[k]) < least) {
            least = price(weighted, &weighted->paths);
            start = &pool->items[k];
        }
    return start;
}

static void anneal(struct weighted *weighted, bool by_objective, int cycle, uint64_t work)
{
    struct lns lns;
    lns_init(&lns, &weighted->problem, &weighted->paths, NULL);
    lns.random = random_stream(0, RANDOM_SEARCH, weighted->pool->budget->work);
    lns.cycles = cycle;
    if (by_objective) {
        lns.price = price;
        lns.price_context = weighted;
        weighted->paths.cost = price(weighted, &weighted->paths);
    } else {
        step_cost_paths(&weighted->solver, &weighted->paths);
    }
    lns_run(&lns, work);
    lns_free(&lns);
}

void weighted_polish(struct weighted *weighted, const double *weights, double caution,
                     uint64_t work)
{
    struct pool *pool = weighted->pool;
    if (!budget_spend(pool->budget, 1))
        return;
    blend(weighted, weights, 1, false);
    const bool cvar = pool->worlds->scenario->objective.kind == OBJECTIVE_CVAR;
    price_plan(weighted, cvar ? fit_deviations(weighted) : &pool->items[pool->best]);
    if (caution > 1) {
        work /= 2;
        blend(weighted, weights, caution, false);
        anneal(weighted, false, 0, work);
        blend(weighted, weights, 1, false);
    }
    anneal(weighted, true, caution > 1 ? 1 : weighted->cycles++, work);
    offer_paths(weighted);
}
