/* The stages up to the plan. */
#include "pipeline/pipeline.h"

#include "base/memory.h"
#include "planner/objective/objective.h"
#include "support/support.h"

double pipeline_forecast_bytes(const struct scenario *scenario)
{
    return (scenario->horizon + 1.0) * scenario->graph->edge_count * sizeof(double);
}

fw_status pipeline_forecast(const struct pipeline *pipeline, struct outcome *const *outcomes,
                            size_t count, struct error *error)
{
    /* Every rank makes the forecasts, and none may begin before all have looked. */
    if (pipeline->cluster) {
        double bytes = 0;
        for (size_t i = 0; i < count; i++)
            bytes += pipeline_forecast_bytes(outcomes[i]->scenario);
        const int neighbours = cluster_machine_size(pipeline->cluster);
        TRY(cluster_agree(pipeline->cluster,
                          memory_check_share(bytes, neighbours, "the forecast", error), error));
    }
    struct forecast_request *requests = NEW_ARRAY(struct forecast_request, count);
    for (size_t i = 0; requests && i < count; i++)
        requests[i] = (struct forecast_request){.world = &outcomes[i]->scenario->world,
                                                .horizon = outcomes[i]->scenario->horizon,
                                                .forecast = &outcomes[i]->forecast};
    const fw_status status =
        requests ? forecast_compute(pipeline->backend, requests, count, pipeline->monitor, error)
                 : fail_memory(error);
    free(requests);
    TRY(cluster_agree(pipeline->cluster, status, error));
    for (size_t i = 0; i < count; i++)
        outcomes[i]->stage = STAGE_FORECAST;
    return FW_OK;
}

static fw_status price_plan(struct outcome *outcome, struct error *error)
{
    const struct scenario *scenario = outcome->scenario;
    TRY(crossings_build(scenario, &outcome->allocation, &outcome->plan, &outcome->crossings,
                        error));
    outcome->j_exp =
        forecast_expected_cost(&outcome->crossings, &outcome->forecast, scenario->costs.penalty);
    outcome->stage = STAGE_PLAN;
    return FW_OK;
}

/* Gives the other ranks rank 0's plan and allocation. */
static fw_status share_plan(const struct cluster *cluster, struct outcome *outcome,
                            struct error *error)
{
    struct allocation *allocation = &outcome->allocation;
    struct plan *plan = &outcome->plan, outline = *plan;
    const int edges = outcome->scenario->graph->edge_count;
    int nodes = cluster->rank == 0 ? allocation->first[edges] : 0;
    if (!cluster_match(cluster, (uint64_t)edges) ||
        !cluster_match(cluster, (uint64_t)outcome->scenario->robot_count))
        return fail(error, FW_INVALID, "the processes of this run read different scenarios");
    cluster_broadcast(cluster, &outline, sizeof outline);
    cluster_broadcast(cluster, &nodes, sizeof nodes);
    fw_status status = FW_OK;
    if (cluster->rank != 0) {
        *allocation = (struct allocation){.edge_count = edges,
                                          .first = NEW_ARRAY(int, edges + 1),
                                          .nodes = NEW_ARRAY(int, nodes)};
        status = allocation->first && allocation->nodes
                     ? plan_init(plan, outline.robot_count, outline.steps, error)
                     : fail_memory(error);
        /* Rank 0's pointers mean nothing here. */
        outline.path = plan->path;
        outline.action = plan->action;
        *plan = outline;
    }
    TRY(cluster_agree(cluster, status, error));
    const size_t robots = (size_t)plan->robot_count, steps = (size_t)plan->steps;
    cluster_broadcast(cluster, plan->path, robots * (steps + 1) * sizeof *plan->path);
    cluster_broadcast(cluster, plan->action, robots * steps * sizeof *plan->action);
    cluster_broadcast(cluster, allocation->first, ((size_t)edges + 1) * sizeof(int));
    cluster_broadcast(cluster, allocation->nodes, (size_t)nodes * sizeof(int));
    return FW_OK;
}

fw_status pipeline_plan(const struct pipeline *pipeline, struct outcome *outcome,
                        struct error *error)
{
    struct planner_options options = pipeline->settings->planner;
    options.needs_progress = !pipeline->settings->time_limit_given && options.work_limit == 0;
    /* A study's workers plan without a back end, each on its own thread. */
    options.threads = pipeline->backend ? backend_threads(pipeline->backend) : 1;
    fw_status status = FW_OK;
    if (cluster_rank(pipeline->cluster) == 0)
        status = objective_solve(outcome->scenario, &outcome->forecast, outcome->seed, &options,
                                 pipeline->monitor, &outcome->allocation, &outcome->plan, error);
    TRY(cluster_agree(pipeline->cluster, status, error));
    if (pipeline->cluster)
        TRY(share_plan(pipeline->cluster, outcome, error));
    return cluster_agree(pipeline->cluster, price_plan(outcome, error), error);
}

fw_status pipeline_adopt_plan(struct outcome *outcome, bool add_support,
                              const struct monitor *monitor, struct error *error)
{
    if (!outcome->allocation.first)
        TRY(support_allocate(outcome->scenario, &outcome->forecast, &outcome->allocation, error));
    if (add_support)
        TRY(plan_add_support(&outcome->plan, outcome->scenario->graph, &outcome->allocation,
                             error));
    outcome->plan.status = PLAN_GIVEN;
    TRY(price_plan(outcome, error));
    return objective_measure(outcome->scenario, &outcome->forecast, outcome->seed,
                             &outcome->crossings, &outcome->plan, monitor, error);
}
