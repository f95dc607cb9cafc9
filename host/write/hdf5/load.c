/* The outcome of a stored run. What follows from the rest is worked out again, not read. Another
 * program may have changed the file, so every index is checked. */
#include <math.h>

#include "base/memory.h"
#include "read/named_files.h"
#include "read/read.h"
#include "stats/describe.h"
#include "write/hdf5/hdf5.h"
#include "write/parts.h"

/* Numbers from 0 to bound - 1, to be freed; NULL once the store has failed. */
static void *read_indices(struct store *store, const char *name, fw_type type, uint64_t rows,
                          uint64_t width, int bound)
{
    void *cells = store_read(store, name, type, rows, width);
    for (size_t i = 0; cells && i < rows * width; i++) {
        const int index = type == FW_INT32 ? ((int *)cells)[i] : ((uint8_t *)cells)[i];
        if (index < 0 || index >= bound) {
            store_damaged(store, name);
            free(cells);
            return NULL;
        }
    }
    return cells;
}

/* A check of the model's that fails here means that the file is damaged. */
static void require(struct store *store, fw_status status, const char *name,
                    const struct error *cause)
{
    if (status != FW_OK)
        store_fail(store, status == FW_FAILED ? status : FW_INVALID, "cannot read %s: %s", name,
                   cause->message);
}

static void read_forecast(struct store *store, struct outcome *outcome)
{
    const struct scenario *scenario = outcome->scenario;
    const int edges = scenario->graph->edge_count;
    if (store->status != FW_OK || !store_has_attribute(store, "forecast_omitted")) {
        outcome->forecast = (struct forecast){
            scenario->horizon, edges,
            store_read(store, "run/risk", FW_FLOAT64, (uint64_t)scenario->horizon + 1, edges),
            read_indices(store, "run/risky", FW_BOOL, edges, 1, 2)};
        return;
    }
    /* Every back end gives the same bits, so the host's are those of the run. */
    const struct forecast_request request = {&scenario->world, scenario->horizon,
                                             &outcome->forecast};
    struct backend *backend;
    struct error cause;
    fw_status status =
        backend_open(&(struct backend_options){.kind = BACKEND_OPENMP}, &backend, &cause);
    if (status == FW_OK)
        status = forecast_compute(backend, &request, 1, NULL, &cause);
    backend_close(backend);
    require(store, status, "the forecast", &cause);
}

static void read_plan(struct store *store, struct outcome *outcome)
{
    const struct scenario *scenario = outcome->scenario;
    const int nodes = scenario->graph->node_count, edges = scenario->graph->edge_count;
    const uint64_t pairs = store_length(store, "run/post", NULL),
                   steps = store_length(store, "run/step", NULL);
    if (pairs > INT_MAX || steps > (uint64_t)scenario->horizon)
        store_damaged(store, "the plan");
    struct allocation *allocation = &outcome->allocation;
    *allocation =
        (struct allocation){edges, store_allocate(store, (uint64_t)edges + 1, sizeof(int)),
                            read_indices(store, "run/post_node", FW_INT32, pairs, 1, nodes)};
    int *covered = read_indices(store, "run/post_edge", FW_INT32, pairs, 1, edges);
    for (int e = 0, i = 0; covered && allocation->first && e < edges; e++) {
        while (i < (int)pairs && covered[i] == e)
            i++;
        allocation->first[e + 1] = i;
    }
    free(covered);
    const int robots = scenario->robot_count;
    outcome->plan = (struct plan){
        .robot_count = robots,
        .steps = (int)steps,
        .path = read_indices(store, "run/path", FW_INT32, robots, steps + 1, nodes),
        .action = read_indices(store, "run/action", FW_UINT8, robots, steps, ACTION_SUPPORT + 1)};
    struct error cause;
    if (store->status == FW_OK)
        require(store,
                crossings_build(scenario, allocation, &outcome->plan, &outcome->crossings, &cause),
                "the plan", &cause);
}

struct loading {
    struct hdf5_reader *reader;
    uint64_t *hits, *crossing_hits;
    double *laws;
};

static fw_status take_row(void *user, const struct row *row, struct error *error)
{
    const struct loading *loading = user;
    struct store *store = &loading->reader->store;
    struct outcome *outcome = &loading->reader->result.outcome;
    const int world = outcome->evaluation_count, bins = row->evaluation.bins,
              crossings = outcome->crossings.count;
    if (!row_has_plan(row) || row->regime != world ||
        (outcome->stage == STAGE_EVALUATION) != (bins > 0 && row->evaluation.statistics.trials > 0))
        store_damaged(store, "the table of evaluations");
    TRY(store_status(store, error));
    outcome->plan.status = (enum plan_status)row->status;
    outcome->plan.limit = (enum plan_limit)row->limit;
    outcome->plan.lower_bound = row->lower_bound;
    outcome->plan.objective = row->objective;
    outcome->plan.seconds = row->plan_seconds;
    outcome->j_exp = row->j_exp;
    outcome->policy.expected = row->policy_expected;
    outcome->trials = row->evaluation.statistics.trials;
    if (outcome->stage < STAGE_EVALUATION)
        return FW_OK;

    struct evaluation *evaluation = &outcome->evaluations[outcome->evaluation_count++];
    *evaluation = row->evaluation;
    evaluation->regime = world ? outcome->scenario->regimes[world - 1].name : NULL;
    if (!evaluation->has_exact)
        evaluation->exact_p_value = 1;
    if (evaluation->has_exact && isnan(evaluation->exact_shift)) /* in files of 1.0.0 */
        evaluation->exact_shift =
            evaluation->verdict == VERDICT_CALIBRATED ? 0 : evaluation->exact_mean - row->j_exp;
    /* Files of 1.0.0 lack it. Only these two kinds of interval rule out repeated looks. */
    struct statistics *statistics = &evaluation->statistics;
    if (isnan(statistics->alpha) &&
        (statistics->method == INTERVAL_NORMAL || statistics->method == INTERVAL_BERNSTEIN))
        statistics->alpha = 1 - statistics->confidence;
    const struct simulator_input input = {outcome->scenario, outcome_world(outcome, evaluation),
                                          &outcome->plan, &outcome->crossings, false};
    if (outcome->has_trace)
        TRY(simulator_trace(&input, outcome->seed, outcome->trace_trial, &evaluation->trace,
                            error));
    evaluation->hits = memory_copy(loading->hits + row->first_bin, (size_t)bins, sizeof(uint64_t));
    if (!evaluation->hits)
        return fail_memory(error);
    if (loading->crossing_hits) {
        evaluation->crossing_hits = memory_copy(loading->crossing_hits + (size_t)world * crossings,
                                                (size_t)crossings, sizeof(uint64_t));
        if (!evaluation->crossing_hits)
            return fail_memory(error);
        outcome_score_exposures(outcome, evaluation);
    }
    if (isnan(loading->laws[row->first_bin]))
        return FW_OK;
    for (int h = 0; h < bins; h++)
        if (!(loading->laws[row->first_bin + h] >= 0))
            store_damaged(store, "histograms/exact_law");
    TRY(store_status(store, error));
    evaluation->exact_law =
        memory_copy(loading->laws + row->first_bin, (size_t)bins, sizeof(double));
    if (!evaluation->exact_law)
        return fail_memory(error);
    evaluation->exact_tail =
        describe_law(evaluation->exact_law, bins, (struct pricing){row->certain, row->penalty},
                     &loading->reader->result.provenance.statistics);
    return FW_OK;
}

fw_status hdf5_load_run(struct hdf5_reader *reader, struct error *error)
{
    struct store *store = &reader->store;
    struct outcome *outcome = &reader->result.outcome;
    *outcome = (struct outcome){.stage = reader->result.provenance.stage,
                                .seed = reader->result.provenance.seed};
    json_t *input = hdf5_read_input(reader);
    struct error cause;
    /* A resolved scenario names no file, and a result must not lead to reading one. */
    json_t *files = named_files(input, store->path);
    if (json_object_size(files) > 0)
        store_damaged(store, "input/json");
    json_decref(files);
    if (store->status == FW_OK)
        require(store,
                scenario_from_json(input, &(struct scenario_source){0}, &outcome->scenario, &cause),
                "input/json", &cause);
    json_decref(input);
    TRY(store_status(store, error));

    const struct scenario *scenario = outcome->scenario;
    const int worlds = scenario->regime_count + 1;
    if (outcome->stage < STAGE_FORECAST || reader->result.design.regime_count != worlds ||
        reader->row_count !=
            (uint64_t)(outcome->stage == STAGE_EVALUATION ? worlds : outcome->stage == STAGE_PLAN))
        store_damaged(store, "the table of evaluations");
    read_forecast(store, outcome);
    /* Users move nodes here, to get a better map. */
    double *x = store_read(store, "run/node_x", FW_FLOAT64, scenario->graph->node_count, 1);
    double *y = store_read(store, "run/node_y", FW_FLOAT64, scenario->graph->node_count, 1);
    for (int node = 0; x && y && node < scenario->graph->node_count; node++) {
        const bool known = isfinite(x[node]) && isfinite(y[node]);
        scenario->graph->nodes[node].x = known ? x[node] : NAN;
        scenario->graph->nodes[node].y = known ? y[node] : NAN;
    }
    free(x);
    free(y);
    if (outcome->stage >= STAGE_PLAN)
        read_plan(store, outcome);
    struct loading loading = {reader, NULL, NULL, NULL};
    if (outcome->stage == STAGE_EVALUATION) {
        outcome->evaluations = store_allocate(store, worlds, sizeof *outcome->evaluations);
        loading.hits = store_read(store, "histograms/hits", FW_UINT64, reader->bin_count, 1);
        loading.laws = store_read(store, "histograms/exact_law", FW_FLOAT64, reader->bin_count, 1);
        uint8_t reached = 0;
        if (store_has_attribute(store, "precision")) {
            store_get_number(store, "precision", FW_FLOAT64, &outcome->precision);
            store_get_number(store, "precision_reached", FW_BOOL, &reached);
        }
        outcome->precision_reached = reached;
        outcome->has_trace = store_has_attribute(store, "trace");
        if (outcome->has_trace)
            store_get_number(store, "trace", FW_UINT64, &outcome->trace_trial);
        if (store_has(store, "run/crossing_hits"))
            loading.crossing_hits =
                store_read(store, "run/crossing_hits", FW_UINT64, worlds, outcome->crossings.count);
    }
    fw_status status = store_status(store, error);
    if (status == FW_OK)
        status = hdf5_each_row(reader, take_row, &loading, error);
    free(loading.hits);
    free(loading.laws);
    free(loading.crossing_hits);
    for (const struct run_part *part = RUN_PARTS; status == FW_OK && part->group; part++)
        if (store_has(store, part->group))
            status = part->load(reader, error);
    return status == FW_OK ? store_status(store, error) : status;
}
