#include "planner/objective/measure.h"

#include <math.h>

#include "base/memory.h"
#include "simulate/simulator.h"
#include "stats/exact/law.h"

enum { MIN_TRIALS = 1 << 10, AMPLE_TRIALS = 1 << 18, AMPLE_TAIL_TRIALS = 1 << 12 };
/* A step of an adversary counts as a unit of work, but in the fastest kernel. */
static const double WORK_PER_PLAIN_STEP = 0.125;
static const double MAX_LAW_WORK = 5e8;

static struct tail_terms tail_of(const double *law, int bins, double level)
{
    struct tail_terms terms = {0};
    double above = 0;
    for (int h = bins - 1; h > 0; h--) {
        above += law[h];
        terms.rest += terms.first;
        terms.first = fmin(1, above / (1 - level));
    }
    return terms;
}

fw_status measure_exact_tail(struct worlds *worlds, const struct crossings *crossings,
                             struct tail_terms *terms, struct error *error)
{
    const struct scenario *scenario = worlds->scenario;
    double *uncovered = NEW_ARRAY(double, crossings->count), *law = NULL;
    if (!uncovered)
        return fail_memory(error);
    int exposures = 0;
    for (int c = 0; c < crossings->count; c++) {
        const struct crossing *crossing = &crossings->items[c];
        const bool exposed = crossing->supporter_count == 0 && scenario->costs.penalty > 0 &&
                             forecast_risk(worlds->forecast, crossing->step, crossing->edge) > 0;
        uncovered[c] = exposed;
        exposures += exposed;
    }
    const struct exact_request request = {.world = &scenario->world,
                                          .crossings = crossings,
                                          .law_bins = exposures + 1,
                                          .work_limit = MAX_LAW_WORK,
                                          .threads = 1};
    const fw_status status = exposures ? law_compute(&request, uncovered, &law, error) : FW_OK;
    *terms = law || !exposures ? tail_of(law, exposures + 1, scenario->objective.level)
                               : (struct tail_terms){NAN, NAN};
    if (law) {
        const double sites = fmin(exposures, MAX_LAW_SITES),
                     count = scenario->world.adversary_count;
        const double steps = crossings->items[crossings->count - 1].step + 1;
        worlds->work += (uint64_t)fmin(
            MAX_LAW_WORK, ldexp(sites * (sites + 9) * count / 16 + sites, (int)sites) +
                              (2 + count / 8) * steps * 4 * scenario->graph->edge_count);
    }
    free(uncovered);
    free(law);
    return status;
}

static bool is_simulated(const struct worlds *worlds, const struct world_risk *item,
                         const struct crossings *crossings)
{
    const int exposed =
        item->world->support_failure > 0 ? crossings->count : crossings->exposure_count;
    return worlds->scenario->objective.kind == OBJECTIVE_CVAR ||
           (!world_has_exact_table(item) && exposed > 0);
}

static double work_per_step(const struct worlds *worlds, const struct world_risk *item)
{
    const struct dynamics *dynamics = &item->world->dynamics;
    const double adversaries = 1 + item->world->adversary_count;
    if (worlds->scenario->objective.kind != OBJECTIVE_CVAR)
        return world_has_exact_table(item) ? 0 : adversaries;
    bool plain = !dynamics->share;
    for (int e = 1; e < dynamics->edge_count; e++)
        plain &= dynamics->stay[e] == dynamics->stay[0];
    return plain ? WORK_PER_PLAIN_STEP * adversaries : adversaries;
}

static double work_per_trial(const struct worlds *worlds)
{
    double work = 1;
    for (int w = 0; w < worlds->count; w++)
        work += work_per_step(worlds, &worlds->items[w]) * worlds->scenario->horizon;
    return work;
}

double measure_least_work(const struct worlds *worlds)
{
    return MIN_TRIALS * work_per_trial(worlds);
}

/* It does not depend on the plan, so that all plans meet the same trials. */
static uint64_t trials_per_batch(const struct worlds *worlds, double work)
{
    const struct objective *objective = &worlds->scenario->objective;
    const double per_trial = work_per_trial(worlds);
    double ample = AMPLE_TRIALS;
    if (objective->kind == OBJECTIVE_CVAR)
        ample = fmax(ample, AMPLE_TAIL_TRIALS / (1 - objective->level));
    uint64_t trials = MIN_TRIALS;
    while (2 * (double)trials <= fmin(ample, work / per_trial))
        trials *= 2;
    return trials / MEASURE_BATCHES;
}

/* The mean or the CVaR of the hits in all batches but one, or in all. */
static double hits_without(const struct objective *objective, const uint64_t *counts, int bins,
                           uint64_t batch, int left_out)
{
    const double trials = (double)batch * (MEASURE_BATCHES - (left_out < MEASURE_BATCHES));
    const double tail = objective->kind == OBJECTIVE_CVAR ? 1 - objective->level : 1;
    double above = 0, hits = 0;
    for (int h = bins - 1; h > 0; h--) {
        for (int b = 0; b < MEASURE_BATCHES; b++)
            above += b == left_out ? 0 : (double)counts[(size_t)b * (size_t)bins + (size_t)h];
        hits += fmin(1, above / trials / tail);
    }
    return hits;
}

/* Sets losses[left_out * worlds->count] for each batch, and last for none. */
static fw_status simulate(struct worlds *worlds, const struct simulator_input *input,
                          struct trial_job first, const struct monitor *monitor, double *losses,
                          struct error *error)
{
    const struct scenario *scenario = worlds->scenario;
    struct simulator simulator;
    TRY(worlds_open_backend(worlds, error));
    TRY(simulator_init(&simulator, input, error));
    const size_t bins = (size_t)simulator.bins;
    uint64_t *counts = NEW_ARRAY(uint64_t, MEASURE_BATCHES * bins);
    struct trial_job jobs[MEASURE_BATCHES];
    for (size_t b = 0; counts && b < MEASURE_BATCHES; b++) {
        jobs[b] = first;
        jobs[b].program = simulator.program;
        jobs[b].first += b * first.trials;
        jobs[b].counts = counts + b * bins;
    }
    const fw_status status =
        counts ? backend_simulate(worlds->backend, jobs, MEASURE_BATCHES, monitor, error)
               : fail_memory(error);
    for (int b = 0; status == FW_OK && b <= MEASURE_BATCHES; b++)
        losses[(size_t)b * (size_t)worlds->count] =
            scenario->costs.penalty *
            hits_without(&scenario->objective, counts, simulator.bins, first.trials, b);
    free(counts);
    simulator_free(&simulator);
    return status;
}

fw_status measure_plan(struct worlds *worlds, const struct plan *plan,
                       const struct crossings *crossings, struct measure_trials trials,
                       const struct monitor *monitor, struct measurement *measurement,
                       struct error *error)
{
    const struct scenario *scenario = worlds->scenario;
    const double penalty = scenario->costs.penalty;
    struct tail_terms tail = {NAN, NAN};
    if (scenario->objective.kind == OBJECTIVE_CVAR)
        TRY(measure_exact_tail(worlds, crossings, &tail, error));
    const size_t count = (size_t)worlds->count;
    double *losses = NEW_ARRAY(double, (MEASURE_BATCHES + 1) * count);
    if (!losses)
        return fail_memory(error);
    const struct trial_job batch = {.seed = trials.seed,
                                    .first = trials.first,
                                    .trials = trials_per_batch(worlds, trials.work)};
    fw_status status = FW_OK;
    measurement->trials = 0;
    for (size_t w = 0; status == FW_OK && w < count; w++) {
        const struct world_risk *item = &worlds->items[w];
        if (isnan(tail.first) && is_simulated(worlds, item, crossings)) {
            const struct simulator_input input = {
                .scenario = scenario, .world = item->world, .plan = plan, .crossings = crossings};
            measurement->trials = batch.trials * MEASURE_BATCHES;
            worlds->work +=
                (uint64_t)(work_per_step(worlds, item) * plan->steps * (double)measurement->trials);
            status = simulate(worlds, &input, batch, monitor, losses + w, error);
            continue;
        }
        const double hits = !isnan(tail.first)            ? tail.first + tail.rest
                            : world_has_exact_table(item) ? world_hits(item, item->risk, crossings)
                                                          : 0;
        for (size_t b = 0; b <= MEASURE_BATCHES; b++)
            losses[b * count + w] = penalty * hits;
    }
    for (size_t b = 0; b < MEASURE_BATCHES; b++)
        measurement->without[b] = worlds_combine(worlds, crossings->certain, losses + b * count);
    measurement->value =
        worlds_combine(worlds, crossings->certain, losses + MEASURE_BATCHES * count);
    free(losses);
    return status;
}

double measure_error(const struct measurement *a, const struct measurement *b)
{
    double values[MEASURE_BATCHES], mean = 0, squares = 0;
    for (int k = 0; k < MEASURE_BATCHES; k++) {
        values[k] = a->without[k] - a->value - (b ? b->without[k] - b->value : 0);
        mean += values[k] / MEASURE_BATCHES;
    }
    for (int k = 0; k < MEASURE_BATCHES; k++)
        squares += (values[k] - mean) * (values[k] - mean);
    return sqrt(squares * (MEASURE_BATCHES - 1) / MEASURE_BATCHES);
}
