#include "planner/objective/objective.h"

#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "planner/objective/rounds.h"

/* The mean's plan gets this share of a limit, and at most this much work. */
enum { MEAN_SHARE = 3, MAX_MEAN_WORK = 1 << 28 };
/* For the trials that report a value; as much again may go to confirm the plan. */
static const double REPORTING_WORK = 0x1p27, INTERRUPTED_WORK = 0x1p23;
/* Both together are cut to this share of a short time limit, on a core of this speed. */
static const double TRIALS_SHARE = 0.15, WORK_PER_SECOND = 1e8;
/* A plan chosen on trials must beat the mean's by so many standard errors on fresh ones. */
static const double CONFIRMING_ERRORS = 1;
/* With fewer trials than this in its tail, a CVaR is little more than the dearest of them. */
static const double THIN_TAIL_TRIALS = 10;

/* The mean's search reports its progress as part of the whole. */
static int report_first(void *user, const char *stage, double fraction)
{
    const struct pool *pool = user;
    return !monitor_progress(strcmp(stage, "plan") == 0 ? &pool->relay : pool->budget->monitor,
                             stage, fraction);
}

static fw_status measure(const struct pool *pool, const struct plan *plan,
                         struct measure_trials trials, struct measurement *measurement)
{
    struct crossings crossings;
    TRY(crossings_build(pool->worlds->scenario, pool->allocation, plan, &crossings, pool->error));
    const fw_status status =
        measure_plan(pool->worlds, plan, &crossings, trials, NULL, measurement, pool->error);
    crossings_free(&crossings);
    return status;
}

static struct objective_value value_of(const struct measurement *measurement)
{
    return (struct objective_value){.value = measurement->value,
                                    .trials = measurement->trials,
                                    .standard_error = measure_error(measurement, NULL)};
}

static void note_thin_tail(const struct scenario *scenario, const struct plan *plan,
                           const struct monitor *monitor)
{
    const double trials = (double)plan->objective.trials;
    if (scenario->objective.kind == OBJECTIVE_CVAR && trials > 0 &&
        trials * (1 - scenario->objective.level) < THIN_TAIL_TRIALS)
        monitor_note(monitor,
                     "the objective's %.0f trials are too few for a CVaR at level %.15g: the true "
                     "value may be far higher than its standard error suggests",
                     trials, scenario->objective.level);
}

/* Falls back on the mean's plan unless the best is surely better. */
static fw_status confirm(struct pool *pool, double work)
{
    const struct candidate *mean = pool->items, *best = &pool->items[pool->best];
    if (best == mean || (best->exact && mean->exact))
        return FW_OK;
    const struct measure_trials trials = {0, FIRST_CONFIRMING_TRIAL, work};
    struct measurement of_best, of_mean;
    TRY(measure(pool, &best->plan, trials, &of_best));
    TRY(measure(pool, &mean->plan, trials, &of_mean));
    if (of_best.value + CONFIRMING_ERRORS * measure_error(&of_best, &of_mean) >= of_mean.value)
        pool->best = 0;
    return FW_OK;
}

/* Replaces the mean's plan with the best by the objective. */
static fw_status improve(struct pool *pool, uint64_t seed, struct planner_options *options,
                         struct plan *plan)
{
    struct budget *budget = pool->budget;
    struct worlds *worlds = pool->worlds;
    const struct plan mean = *plan;
    /* The mean in the planning model is never above the worst world's, or CVaR. */
    const struct objective *objective = &worlds->scenario->objective;
    double bound =
        mean.lower_bound * (objective->kind == OBJECTIVE_MIXTURE ? objective->weights[0] : 1);
    double work = fmin(REPORTING_WORK, TRIALS_SHARE * options->time_limit * WORK_PER_SECOND / 2);
    /* Time is kept back for the trials at the end: one set reports, and two confirm. */
    const double least = measure_least_work(worlds);
    const double kept = (fmax(work, least) + 2 * fmax(work / 2, least)) / WORK_PER_SECOND;
    const bool of_trials = worlds->pursued || worlds->sampled;
    if (of_trials)
        options->time_limit -= kept;
    const bool estimated =
        !budget_stopped(budget) &&
        pool_check(pool, worlds_estimate(worlds, plan, &pool->relay, pool->error));
    if (estimated) {
        pool_offer(pool, plan);
        if (!of_trials && !pool->items->exact)
            options->time_limit -= kept;
    }
    if (pool->count > 0)
        bound = rounds_search(pool, bound);
    TRY(pool->status);

    if (budget->limit == LIMIT_INTERRUPT)
        work = fmin(work, INTERRUPTED_WORK);
    if (estimated) {
        TRY(confirm(pool, work / 2));
        *plan = pool->items[pool->best].plan;
        pool->items[pool->best].plan = (struct plan){0};
    }
    struct measurement measurement;
    TRY(measure(pool, plan, (struct measure_trials){seed, 0, work}, &measurement));
    const bool proven = measurement.trials == 0 && bound >= cutoff_of(cutoff_of(measurement.value));
    plan->objective = value_of(&measurement);
    plan->objective.lower_bound = proven ? measurement.value : fmin(bound, measurement.value);
    plan->status = proven ? PLAN_OPTIMAL : PLAN_FEASIBLE;
    /* If the clock cut the mean's search short, another run may go another way. */
    plan->limit = proven                                                         ? LIMIT_NONE
                  : mean.limit == LIMIT_TIME && budget->limit != LIMIT_INTERRUPT ? LIMIT_TIME
                                                                                 : budget->limit;
    plan->lower_bound = mean.lower_bound;
    plan->work = budget->work;
    return FW_OK;
}

fw_status objective_solve(const struct scenario *scenario, const struct forecast *forecast,
                          uint64_t seed, const struct planner_options *options,
                          const struct monitor *monitor, struct allocation *allocation,
                          struct plan *plan, struct error *error)
{
    if (scenario->objective.kind == OBJECTIVE_MEAN)
        return planner_solve(scenario, forecast, options, monitor, allocation, plan, error);
    *allocation = (struct allocation){0};
    *plan = (struct plan){0};
    struct worlds worlds;
    fw_status status = worlds_init(&worlds, scenario, forecast, options->threads, monitor, error);

    struct planner_options whole = *options, first = *options;
    struct budget budget = budget_start(&whole, monitor);
    budget_end_grace(&budget);
    budget.essential = false;
    struct pool pool;
    pool_init(&pool, &worlds, allocation, &budget, error);
    first.time_limit /= MEAN_SHARE;
    first.work_limit =
        (uint64_t)fmin(MAX_MEAN_WORK, (double)budget_work_left(&budget) / MEAN_SHARE + 1);
    const struct monitor relay = {.progress = report_first, .progress_user = &pool};
    if (status == FW_OK)
        status = planner_solve(scenario, forecast, &first, &relay, allocation, plan, error);
    if (status == FW_OK) {
        budget_spend(&budget, plan->work);
        status = improve(&pool, seed, &whole, plan);
    }
    pool_free(&pool);
    worlds_free(&worlds);
    if (status == FW_OK) {
        note_thin_tail(scenario, plan, monitor);
    } else {
        plan_free(plan);
        allocation_free(allocation);
    }
    plan->seconds = clock_seconds() - budget.began;
    return status;
}

fw_status objective_measure(const struct scenario *scenario, const struct forecast *forecast,
                            uint64_t seed, const struct crossings *crossings, struct plan *plan,
                            const struct monitor *monitor, struct error *error)
{
    if (scenario->objective.kind == OBJECTIVE_MEAN)
        return FW_OK;
    struct worlds worlds;
    struct measurement measurement;
    const struct measure_trials trials = {seed, 0, REPORTING_WORK};
    fw_status status = worlds_init(&worlds, scenario, forecast, 1, monitor, error);
    if (status == FW_OK)
        status = measure_plan(&worlds, plan, crossings, trials, monitor, &measurement, error);
    if (status == FW_OK) {
        plan->objective = value_of(&measurement);
        note_thin_tail(scenario, plan, monitor);
    }
    worlds_free(&worlds);
    return status;
}
