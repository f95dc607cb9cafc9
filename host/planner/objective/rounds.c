#include "planner/objective/rounds.h"

#include <math.h>
#include <string.h>

#include "planner/objective/labels.h"
#include "planner/objective/matrix_game.h"
#include "planner/objective/weighted.h"
#include "planner/portfolio/portfolio.h"

enum { MAX_SOLVES_PER_ROUND = 16, MAX_SCALES = 64 };
/* Scales of the risk that are tried are powers of this. */
static const double SCALE_STEP = 1.25;

struct rounds {
    struct pool *pool;
    struct weighted weighted;
    double bound;       /* a true one */
    double table_bound; /* by the tables, of which some may rest on trials */
    bool weighed;       /* no other weights can give a new plan */
    enum joint_result exact;
    double *weights, *other, *solved; /* per world; `solved` has given all the bound it can */
    double *costs;                    /* the pool's, for the matrix game */
    /* Under CVaR. */
    double riskless_bound;
    struct weighted_result steepest;
    struct weighted_result scales[MAX_SCALES]; /* by power; a value of 0 if it is untried */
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
}

static void weigh_worlds(struct rounds *rounds, uint64_t work)
{
    struct pool *pool = rounds->pool;
    struct worlds *worlds = pool->worlds;
    const bool worst = worlds->scenario->objective.kind == OBJECTIVE_WORST;
    const bool faithful = is_faithful(worlds);
    const size_t bytes = (size_t)worlds->count * sizeof(double);
    const uint64_t deadline = pool->budget->work + work;
    /* A mixture is then one weighted problem, which need never start again. */
    const uint64_t each = worst || worlds->pursued       ? work / 3
                          : faithful && !worlds->sampled ? UINT64_MAX - 1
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
        rounds->weighed = result.proven && !worlds->pursued &&
                          (!worst || result.bound >= cutoff_of(known) ||
                           (!faithful && n + 1 == MAX_SOLVES_PER_ROUND));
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

/* A plan that is best under some weights is seldom balanced between the worlds, and it counts no
 * second supporter. */
static void polish(struct rounds *rounds, uint64_t work)
{
    struct pool *pool = rounds->pool;
    const struct worlds *worlds = pool->worlds;
    choose_weights(rounds, false, rounds->weights);
    if (worlds->scenario->objective.kind == OBJECTIVE_WORST || !is_faithful(worlds))
        weighted_polish(&rounds->weighted, rounds->weights, work);
}

static void try_scale(struct rounds *rounds, int power, uint64_t work)
{
    const double steepest = 1 / (1 - rounds->pool->worlds->scenario->objective.level);
    double scale = 1;
    for (int k = 0; k < power; k++)
        scale *= SCALE_STEP;
    if (power < 1 || power >= MAX_SCALES || scale >= steepest || rounds->scales[power].proven ||
        is_settled(rounds))
        return;
    rounds->scales[power] = weighted_solve(&rounds->weighted, &scale, false, work);
    rounds->weighed &= rounds->scales[power].proven;
}

static int best_power(const struct rounds *rounds)
{
    int best = 0;
    for (int power = 1; power < MAX_SCALES; power++)
        if (rounds->scales[power].value > 0 &&
            (!best || rounds->scales[power].value < rounds->scales[best].value))
            best = power;
    return best;
}

/* In the tail a hit is likelier than on average, by a factor of up to 1 / (1 - level). So plans are
 * sought under scaled risks, around the scale that has done best. */
static void scale_risks(struct rounds *rounds, uint64_t work)
{
    const struct scenario *scenario = rounds->pool->worlds->scenario;
    const double steepest = 1 / (1 - scenario->objective.level);
    const bool first = rounds->steepest.value == 0;
    if (first)
        rounds->riskless_bound =
            weighted_solve(&rounds->weighted, &(double){0}, false, work / 8).bound;
    /* CVaR is either that of the steepest scale, or at least one whole hit. */
    const double one_hit = rounds->riskless_bound + scenario->costs.penalty;
    rounds->weighed = true;
    if (first || (!rounds->steepest.proven && one_hit > rounds->bound)) {
        rounds->steepest = weighted_solve(&rounds->weighted, &steepest, false, work / 4);
        rounds->bound = greater(rounds->bound, lesser(rounds->steepest.bound, one_hit));
        rounds->weighed = rounds->steepest.proven;
    }
    for (int power = 2; first && power <= 8; power += 2)
        try_scale(rounds, power, work / 4);
    const int best = best_power(rounds);
    for (int power = best - 1; power <= best + 1; power++)
        try_scale(rounds, power, work / 3);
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
                       BUDGET_NEW(budget, rounds.solved, worlds->count) &&
                       BUDGET_NEW(budget, rounds.costs, MAX_POOL * worlds->count);
    /* Smaller rounds would go on setting up and judging. */
    uint64_t work =
        4 * (FIRST_ROUND_WORK + pool->offer_work +
             (uint64_t)worlds->scenario->robot_count * (uint64_t)worlds->scenario->horizon *
                 (uint64_t)worlds->scenario->graph->edge_count);
    for (; ready && !is_settled(&rounds); work = portfolio_next_work(work)) {
        if (kind == OBJECTIVE_CVAR)
            scale_risks(&rounds, work);
        else
            weigh_worlds(&rounds, work);
        if (kind != OBJECTIVE_CVAR && !is_settled(&rounds))
            polish(&rounds, work / 2);
        if (rounds.exact == JOINT_NEEDS_WORK && !is_settled(&rounds)) {
            double found;
            rounds.exact =
                labels_search(pool, rounds.weights, rounds.weighed ? 2 * work : work / 2, &found);
            rounds.table_bound = greater(rounds.table_bound, found);
            if (!worlds->sampled)
                rounds.bound = greater(rounds.bound, found);
        }
        budget_judge_progress(budget, pool_value(pool), rounds.bound);
        if (rounds.weighted.cramped)
            budget_stop(budget, LIMIT_MEMORY);
        if (rounds.weighed && rounds.exact == JOINT_TOO_LARGE &&
            (kind == OBJECTIVE_CVAR || (kind == OBJECTIVE_MIXTURE && is_faithful(worlds))))
            break;
    }
    weighted_free(&rounds.weighted);
    BUDGET_FREE(budget, rounds.weights, rounds.other, rounds.solved, rounds.costs);
    return rounds.bound;
}
