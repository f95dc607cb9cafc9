#include "planner/objective/pool.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

/* The trials that judge a plan take no more than this, or this share of a work limit. */
enum { JUDGING_WORK = 1 << 25, JUDGING_SHARE = 32, WORK_PER_OFFER = 1000 };

static int relay_progress(void *user, const char *stage, double fraction)
{
    (void)stage;
    (void)fraction;
    struct budget *budget = user;
    const enum plan_limit limit = budget_watch(budget);
    if (limit != LIMIT_NONE)
        budget_stop(budget, limit);
    return limit != LIMIT_NONE;
}

void pool_init(struct pool *pool, struct worlds *worlds, const struct allocation *allocation,
               struct budget *budget, struct error *error)
{
    *pool = (struct pool){.worlds = worlds,
                          .allocation = allocation,
                          .budget = budget,
                          .relay = {.progress = relay_progress, .progress_user = budget},
                          .error = error};
}

void pool_free(struct pool *pool)
{
    for (int k = 0; k <= MAX_POOL; k++) {
        plan_free(&pool->items[k].plan);
        free(pool->items[k].losses);
    }
}

bool pool_check(struct pool *pool, fw_status status)
{
    budget_spend(pool->budget, pool->worlds->work);
    pool->worlds->work = 0;
    if (status != FW_OK && status != FW_CANCELLED) {
        pool->status = status;
        budget_stop(pool->budget, LIMIT_MEMORY);
    }
    return status == FW_OK;
}

static bool is_same_plan(const struct plan *a, const struct plan *b)
{
    const size_t robots = (size_t)a->robot_count, steps = (size_t)a->steps;
    return a->steps == b->steps &&
           memcmp(a->path, b->path, robots * (steps + 1) * sizeof *a->path) == 0 &&
           memcmp(a->action, b->action, robots * steps) == 0;
}

static fw_status judge(struct pool *pool, struct candidate *candidate)
{
    struct worlds *worlds = pool->worlds;
    if (!candidate->losses && !(candidate->losses = NEW_ARRAY(double, worlds->count)))
        return fail_memory(pool->error);
    struct crossings crossings;
    TRY(crossings_build(worlds->scenario, pool->allocation, &candidate->plan, &crossings,
                        pool->error));
    fw_status status = worlds_losses(worlds, &candidate->plan, &crossings, &pool->relay,
                                     candidate->losses, pool->error);
    candidate->certain = crossings.certain;
    candidate->value = worlds_combine(worlds, crossings.certain, candidate->losses);
    candidate->exact = !worlds->sampled;
    if (status == FW_OK && worlds->scenario->objective.kind == OBJECTIVE_CVAR) {
        const double share = (double)pool->budget->options->work_limit / JUDGING_SHARE;
        const struct measure_trials trials = {0, FIRST_CHOOSING_TRIAL,
                                              share > 0 ? fmin(share, JUDGING_WORK) : JUDGING_WORK};
        struct measurement measurement = {0};
        status = measure_plan(worlds, &candidate->plan, &crossings, trials, &pool->relay,
                              &measurement, pool->error);
        candidate->value = measurement.value;
        candidate->exact = measurement.trials == 0;
    }
    crossings_free(&crossings);
    return status;
}

double pool_offer(struct pool *pool, struct plan *plan)
{
    struct candidate *items = pool->items, *fresh = &items[pool->count];
    plan_free(&fresh->plan);
    fresh->plan = *plan;
    *plan = (struct plan){0};
    pool->worlds->work += WORK_PER_OFFER;
    for (int k = 0; k < pool->count; k++)
        if (is_same_plan(&items[k].plan, &fresh->plan)) {
            pool->latest = k;
            return items[k].value;
        }
    const uint64_t began = pool->budget->work;
    if (!pool_check(pool, judge(pool, fresh)))
        return INFINITY;
    const struct candidate judged = *fresh;
    int place = pool->count;
    if (pool->count < MAX_POOL) {
        pool->count++;
    } else {
        place = pool->best == 1 ? 2 : 1;
        for (int k = 1; k < MAX_POOL; k++)
            place = k != pool->best && items[k].value > items[place].value ? k : place;
        *fresh = items[place];
        items[place] = judged;
    }
    pool->latest = place;
    pool->offer_work = pool->budget->work - began;
    if (judged.value < cutoff_of(pool_value(pool)))
        pool->best = place;
    return judged.value;
}

const struct candidate *pool_cheapest(const struct pool *pool, const double *weights, double *cost)
{
    const struct candidate *cheapest = pool->items;
    *cost = INFINITY;
    for (const struct candidate *item = pool->items; item < pool->items + pool->count; item++) {
        double own = item->certain;
        for (int w = 0; w < pool->worlds->count; w++)
            own += weights[w] * item->losses[w];
        if (own < *cost) {
            *cost = own;
            cheapest = item;
        }
    }
    return cheapest;
}
