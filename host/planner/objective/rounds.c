#include "planner/objective/rounds.h"

#include <math.h>
#include <string.h>

#include "planner/objective/labels.h"
#include "planner/objective/matrix_game.h"
#include "planner/objective/weighted.h"
#include "planner/portfolio/portfolio.h"

enum { MAX_SOLVES_PER_ROUND = 16 };
static const double SCALE_STEP = 1.5, MAX_SCALE = 30;

struct rounds {
    struct pool *pool;
    struct weighted weighted;
    double bound;       /* a true one */
    double table_bound; /* by the tables, of which some may rest on trials */
    bool weighed;       /* no other weights can give a new plan */
    enum joint_result exact;
    double *weights, *other, *solved; /* per world; `solved` has given all the bound it can */
    double *costs;                    /* the pool's, for the matrix game */
    double *centre;                   /* the weights of the latest weighted problem */
    bool hard;                        /* that one went unproven */
    int count;                        /* of the rounds so far */
    /* Under CVaR: the next scale of the risks, and a bound on a plan's certain cost plus one hit.
     */
    double scale, one_hit;
};

static bool is_settled(const struct rounds *rounds)
{
    return greater(rounds->bound, rounds->table_bound) >= cutoff_of(pool_value(rounds->pool)) ||
           rounds->exact == JOINT_DONE || budget_stopped(rounds->pool->budget);
}

/* Whether the weighted problem prices every plan as the tables do. */
static bool is_faithful(const struct worlds *worlds)
{
    return !worlds->pursued && (!worlds->support_fails || worlds->scenario->robot_count <= 2);
}

/* Kelley's cutting-plane method: the next weights are the hardest for the plans found so far. */
static void choose_weights(struct rounds *rounds, bool exact_only, double *weights)
{
    struct pool *pool = rounds->pool;
    const struct worlds *worlds = pool->worlds;
    for (int w = 0; w < worlds->count; w++) {
        const bool counts = !exact_only || world_has_exact_table(&worlds->items[w]);
        weights[w] = worlds->items[w].weight;
        for (int k = 0; k < pool->count; k++)
            rounds->costs[k * worlds->count + w] =
                pool->items[k].certain + (counts ? pool->items[k].losses[w] : 0);
    }
    if (worlds->scenario->objective.kind == OBJECTIVE_WORST &&
        !matrix_game_solve(rounds->costs, pool->count, worlds->count, weights))
        budget_stop(pool->budget, LIMIT_MEMORY);
    /* Plans that are far from the best make these weights swing, so they are damped. */
    for (int w = 0; rounds->hard && !exact_only && w < worlds->count; w++)
        weights[w] = (weights[w] + rounds->centre[w]) / 2;
}

static void weigh_worlds(struct rounds *rounds, uint64_t work)
{
    struct pool *pool = rounds->pool;
    struct worlds *worlds = pool->worlds;
    const bool worst = worlds->scenario->objective.kind == OBJECTIVE_WORST;
    const bool faithful = is_faithful(worlds);
    const size_t bytes = (size_t)worlds->count * sizeof(double);
    const uint64_t deadline = pool->budget->work + work;
    /* A mixture may be one weighted problem, which need never start again. The first weights of
     * `worst` are rough, and later ones are worth a long search for their bound. */
    const uint64_t each = !worst && faithful && !worlds->sampled            ? UINT64_MAX - 1
                          : worlds->pursued || (worst && rounds->count < 2) ? work / 4
                                                                            : work;
    for (int n = 0; n < MAX_SOLVES_PER_ROUND && !rounds->weighed && !is_settled(rounds) &&
                    pool->budget->work < deadline;
         n++) {
        double known;
        choose_weights(rounds, false, rounds->weights);
        pool_cheapest(pool, rounds->weights, &known);
        const struct weighted_result result =
            weighted_solve(&rounds->weighted, rounds->weights, false, each);
        if (faithful)
            rounds->table_bound = greater(rounds->table_bound, result.bound);
        rounds->weighed = result.proven && !worlds->pursued && !(worst && rounds->hard) &&
                          (!worst || result.bound >= cutoff_of(known) ||
                           (!faithful && n + 1 == MAX_SOLVES_PER_ROUND));
        rounds->hard = !result.proven;
        for (int w = 0; w < worlds->count; w++)
            rounds->centre[w] =
                worst && rounds->count + n == 0 ? 1.0 / worlds->count : rounds->weights[w];
        if (worlds->pursued && !budget_stopped(pool->budget))
            pool_check(pool, worlds_estimate(worlds, &pool->items[pool->latest].plan, &pool->relay,
                                             pool->error));
    }
    if (faithful && !worlds->sampled) {
        rounds->bound = greater(rounds->bound, rounds->table_bound);
        return;
    }
    choose_weights(rounds, true, rounds->other);
    if (memcmp(rounds->other, rounds->solved, bytes) != 0) {
        const struct weighted_result result =
            weighted_solve(&rounds->weighted, rounds->other, true, work / 4);
        rounds->bound = greater(rounds->bound, result.bound);
        if (result.proven)
            memcpy(rounds->solved, rounds->other, bytes);
    }
}

/* In the tail a hit is likelier than on average, by a factor of up to 1 / (1 - level). So the best
 * plans under scaled risks are tried, for as long as they come cheaply. */
static void scale_risks(struct rounds *rounds, uint64_t work)
{
    struct weighted *weighted = &rounds->weighted;
    const struct scenario *scenario = rounds->pool->worlds->scenario;
    const double steepest = 1 / (1 - scenario->objective.level);
    if (rounds->scale == 0) {
        rounds->scale = SCALE_STEP;
        rounds->one_hit =
            weighted_solve(weighted, &(double){0}, false, work).bound + scenario->costs.penalty;
    }
    /* CVaR is either the cost under the steepest scale, or counts at least one whole hit. */
    if (rounds->one_hit > rounds->bound) {
        const struct weighted_result result = weighted_solve(weighted, &steepest, false, work / 4);
        rounds->bound = greater(rounds->bound, lesser(result.bound, rounds->one_hit));
        rounds->one_hit = result.proven ? 0 : rounds->one_hit;
    }
    while (rounds->scale < lesser(steepest, MAX_SCALE) && !is_settled(rounds) &&
           weighted_solve(weighted, &rounds->scale, false, work / 8).proven)
        rounds->scale *= SCALE_STEP;
    rounds->weighed = rounds->scale >= lesser(steepest, MAX_SCALE);
}

/* A plan that is best under some weights is seldom balanced between the worlds. Nor does it count a
 * second supporter, or the spread of its hits. */
static void polish(struct rounds *rounds, uint64_t work)
{
    const struct pool *pool = rounds->pool;
    const struct objective *objective = &pool->worlds->scenario->objective;
    choose_weights(rounds, false, rounds->weights);
    if (objective->kind == OBJECTIVE_CVAR) {
        /* The slope of CVaR against the mean, if the variance grows in step with it. */
        const struct candidate *best = &pool->items[pool->best];
        const double loss = best->losses[0], spread = best->value - best->certain - loss;
        rounds->weights[0] = lesser(loss > 0 ? 1 + greater(spread, 0) / (2 * loss) : INFINITY,
                                    1 / (1 - objective->level));
    }
    weighted_polish(&rounds->weighted, rounds->weights, rounds->count % 2 ? 3 : 2, 2 * work / 3);
    weighted_polish(&rounds->weighted, rounds->weights, 1, work / 3);
}

double rounds_search(struct pool *pool, double bound)
{
    struct budget *budget = pool->budget;
    const struct worlds *worlds = pool->worlds;
    const enum objective_kind kind = worlds->scenario->objective.kind;
    struct rounds rounds = {.pool = pool, .bound = bound, .exact = JOINT_NEEDS_WORK};
    if (is_settled(&rounds))
        return bound;
    const bool ready = weighted_init(&rounds.weighted, pool) &&
                       BUDGET_NEW(budget, rounds.weights, worlds->count) &&
                       BUDGET_NEW(budget, rounds.other, worlds->count) &&
                       BUDGET_NEW(budget, rounds.centre, worlds->count) &&
                       BUDGET_NEW(budget, rounds.solved, worlds->count) &&
                       BUDGET_NEW(budget, rounds.costs, MAX_POOL * worlds->count);
    /* Smaller rounds would go on setting up and judging. */
    uint64_t work =
        2 * (FIRST_ROUND_WORK + pool->offer_work +
             (uint64_t)worlds->scenario->robot_count * (uint64_t)worlds->scenario->horizon *
                 (uint64_t)worlds->scenario->graph->edge_count);
    for (; ready && !is_settled(&rounds); work = portfolio_next_work(work), rounds.count++) {
        if (kind == OBJECTIVE_CVAR)
            scale_risks(&rounds, work);
        else
            weigh_worlds(&rounds, work);
        const bool linear = kind == OBJECTIVE_MIXTURE && is_faithful(worlds);
        if (!linear && !is_settled(&rounds))
            polish(&rounds, rounds.exact == JOINT_TOO_LARGE || !rounds.weighed ? work : work / 4);
        if (rounds.exact == JOINT_NEEDS_WORK && !is_settled(&rounds)) {
            double found;
            rounds.exact =
                labels_search(pool, rounds.weights, rounds.weighed ? 2 * work : work / 4, &found);
            rounds.table_bound = greater(rounds.table_bound, found);
            if (!worlds->sampled)
                rounds.bound = greater(rounds.bound, found);
        }
        budget_judge_progress(budget, pool_value(pool), rounds.bound);
        if (rounds.weighted.cramped)
            budget_stop(budget, LIMIT_MEMORY);
        if (linear && rounds.weighed)
            break;
    }
    weighted_free(&rounds.weighted);
    BUDGET_FREE(budget, rounds.weights, rounds.other, rounds.centre, rounds.solved, rounds.costs);
    return rounds.bound;
}
