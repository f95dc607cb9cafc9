#include "planner/objective/worlds.h"

#include <math.h>

#include "base/memory.h"
#include "model/same_world.h"
#include "planner/objective/occupancy.h"

/* A table of switching is made once, and one of pursuit for every plan. */
static const double MAX_SWITCHING_WORK = 2e9, MAX_PURSUIT_WORK = 3e8;
/* In steps of an adversary. */
static const double SAMPLED_STEPS = 4e7, SAMPLED_STEPS_PER_PLAN = 4e6;
enum { TRIALS_PER_BLOCK = 32, MAX_BLOCKS = 2048, MAX_BLOCKS_PER_PLAN = 128, WORK_PER_STEP = 3 };

static size_t table_size(const struct worlds *worlds)
{
    return (size_t)worlds->scenario->horizon * (size_t)worlds->scenario->graph->edge_count;
}

static fw_status new_table(const struct worlds *worlds, double **table, struct error *error)
{
    TRY(memory_check((double)table_size(worlds) * sizeof(double), "a regime's forecast", error));
    *table = NEW_ARRAY(double, table_size(worlds));
    return *table ? FW_OK : fail_memory(error);
}

fw_status worlds_open_backend(struct worlds *worlds, struct error *error)
{
    const struct backend_options host = {.kind = BACKEND_OPENMP, .threads = worlds->threads};
    return worlds->backend ? FW_OK : backend_open(&host, &worlds->backend, error);
}

/* As if its adversaries were independent. */
static fw_status forecast_world(struct worlds *worlds, const struct world *world,
                                const struct monitor *monitor, double **table, struct error *error)
{
    struct forecast forecast;
    const struct forecast_request request = {
        .world = world, .horizon = worlds->scenario->horizon, .forecast = &forecast};
    TRY(worlds_open_backend(worlds, error));
    TRY(forecast_compute(worlds->backend, &request, 1, monitor, error));
    *table = forecast.risk;
    forecast.risk = NULL;
    forecast_free(&forecast);
    return FW_OK;
}

/* An adversary that has not pursued in t steps has wandered, and the risk is concave in that
 * chance. */
static fw_status find_floor(struct worlds *worlds, struct world_risk *item,
                            const struct monitor *monitor, struct error *error)
{
    TRY(forecast_world(worlds, item->world, monitor, &item->floor, error));
    const size_t edges = (size_t)worlds->scenario->graph->edge_count;
    double wandered = 1;
    for (size_t row = 0; row < table_size(worlds); row += edges) {
        for (size_t e = 0; e < edges; e++)
            item->floor[row + e] *= wandered;
        wandered *= 1 - item->world->pursuit;
    }
    return FW_OK;
}

static fw_status add_world(struct worlds *worlds, const struct world *world, double weight,
                           const struct monitor *monitor, struct error *error)
{
    const struct scenario *scenario = worlds->scenario;
    struct world_risk *item = &worlds->items[worlds->count++];
    *item = (struct world_risk){.world = world, .weight = weight};
    worlds->support_fails |= world->support_failure > 0;
    if (world == &scenario->world || scenario->costs.penalty == 0 ||
        world_moves_like(world, &scenario->world)) {
        item->risk = worlds->forecast->risk;
        return FW_OK;
    }
    const bool blocking = world->exclusion && world->adversary_count > 1;
    const bool switching = world->switching.mode_count > 0;
    if (world->adversary_count == 0 || (!blocking && !switching && world->pursuit == 0)) {
        TRY(forecast_world(worlds, world, monitor, &item->owned, error));
        item->risk = item->owned;
        return FW_OK;
    }
    item->pursued = world->pursuit > 0;
    item->sampled = occupancy_exact_work(world, scenario->horizon) >
                    (item->pursued ? MAX_PURSUIT_WORK : MAX_SWITCHING_WORK);
    worlds->pursued |= item->pursued;
    worlds->sampled |= item->sampled;
    if (!world_has_exact_table(item))
        return FW_OK;
    TRY(new_table(worlds, &item->owned, error));
    item->risk = item->owned;
    const struct occupancy_request request = {scenario->graph, world, NULL, scenario->horizon,
                                              monitor};
    return occupancy_exact(&request, item->owned, error);
}

fw_status worlds_init(struct worlds *worlds, const struct scenario *scenario,
                      const struct forecast *forecast, int threads, const struct monitor *monitor,
                      struct error *error)
{
    *worlds = (struct worlds){.scenario = scenario,
                              .forecast = forecast,
                              .threads = threads > 1 ? threads : 1,
                              .items = NEW_ARRAY(struct world_risk, scenario->regime_count + 1)};
    if (!worlds->items)
        return fail_memory(error);
    if (scenario->objective.kind == OBJECTIVE_CVAR)
        return add_world(worlds, &scenario->world, 1, monitor, error);
    for (int w = 0; w <= scenario->regime_count; w++)
        if (scenario->objective.weights[w] > 0)
            TRY(add_world(worlds, scenario_world(scenario, w), scenario->objective.weights[w],
                          monitor, error));
    return FW_OK;
}

void worlds_free(struct worlds *worlds)
{
    for (int w = 0; w < worlds->count; w++) {
        free(worlds->items[w].owned);
        free(worlds->items[w].floor);
    }
    free(worlds->items);
    free(worlds->scratch);
    backend_close(worlds->backend);
    *worlds = (struct worlds){0};
}

/* The risks that a plan meets in its first `steps`, in a world without an exact table. */
static fw_status find_risks(struct worlds *worlds, const struct world_risk *item,
                            const struct plan *plan, int steps, const struct monitor *monitor,
                            double *risk, struct error *error)
{
    const struct scenario *scenario = worlds->scenario;
    const struct occupancy_request request = {scenario->graph, item->world, plan, steps, monitor};
    if (!item->sampled) {
        worlds->work += (uint64_t)occupancy_exact_work(item->world, steps);
        return occupancy_exact(&request, risk, error);
    }
    const double per_block = (double)TRIALS_PER_BLOCK * item->world->adversary_count;
    const double blocks = fmin(item->pursued ? MAX_BLOCKS_PER_PLAN : MAX_BLOCKS,
                               ceil((item->pursued ? SAMPLED_STEPS_PER_PLAN : SAMPLED_STEPS) /
                                    (per_block * (scenario->horizon + 1))));
    worlds->work += (uint64_t)(WORK_PER_STEP * blocks * per_block * steps);
    return occupancy_sample(&request, FIRST_CHOOSING_TRIAL, TRIALS_PER_BLOCK * (int)blocks, risk,
                            error);
}

fw_status worlds_estimate(struct worlds *worlds, const struct plan *plan,
                          const struct monitor *monitor, struct error *error)
{
    /* Pursuers follow any change of plan, so their table forgets the earlier plans only slowly. */
    static const double NEW_SHARE = 0.3;
    const int horizon = worlds->scenario->horizon;
    if (worlds->pursued && !worlds->scratch)
        TRY(new_table(worlds, &worlds->scratch, error));
    for (struct world_risk *item = worlds->items; item < worlds->items + worlds->count; item++) {
        const struct world *world = item->world;
        if (!item->risk) {
            TRY(new_table(worlds, &item->owned, error));
            item->risk = item->owned;
            TRY(find_risks(worlds, item, plan, horizon, monitor, item->owned, error));
            if (item->pursued && !world->exclusion && !world->switching.mode_count)
                TRY(find_floor(worlds, item, monitor, error));
        } else if (item->pursued) {
            TRY(find_risks(worlds, item, plan, horizon, monitor, worlds->scratch, error));
            for (size_t at = 0; at < table_size(worlds); at++)
                item->owned[at] += NEW_SHARE * (worlds->scratch[at] - item->owned[at]);
        }
    }
    return FW_OK;
}

double world_hits(const struct world_risk *item, const double *risk,
                  const struct crossings *crossings)
{
    const size_t edges = (size_t)item->world->dynamics.edge_count;
    double hits = 0;
    for (const struct crossing *c = crossings->items; c < crossings->items + crossings->count; c++)
        hits += risk[(size_t)c->step * edges + (size_t)c->edge] *
                world_uncovered(item, c->supporter_count);
    return hits;
}

fw_status worlds_losses(struct worlds *worlds, const struct plan *plan,
                        const struct crossings *crossings, const struct monitor *monitor,
                        double *losses, struct error *error)
{
    for (int w = 0; w < worlds->count; w++) {
        const struct world_risk *item = &worlds->items[w];
        if (item->pursued)
            TRY(find_risks(worlds, item, plan, plan->steps, monitor, worlds->scratch, error));
        losses[w] = worlds->scenario->costs.penalty *
                    world_hits(item, item->pursued ? worlds->scratch : item->risk, crossings);
        worlds->work += 4 * (uint64_t)crossings->count;
    }
    return FW_OK;
}

double worlds_combine(const struct worlds *worlds, double certain, const double *losses)
{
    double loss = 0;
    for (int w = 0; w < worlds->count; w++)
        loss = worlds->scenario->objective.kind == OBJECTIVE_WORST
                   ? fmax(loss, losses[w])
                   : loss + worlds->items[w].weight * losses[w];
    return certain + loss;
}
