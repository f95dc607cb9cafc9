/* The group /policy of a run's file: the reacting team's costs and gains, and its replayed trial.
 * Unlike the fixed plan's, that trial is stored, since a replay needs the solved policy. */
#include "write/policy.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "write/hdf5/hdf5.h"

enum { LISTS = 2 };

static const struct {
    const char *dimension, *values, *counts, *sizes, *description;
} LIST_NAMES[LISTS] = {{"/policy/cost_bin", "/policy/cost", "/policy/cost_trials",
                        "/policy/cost_bins", "cost of a trial, for each evaluation in turn"},
                       {"/policy/gain_bin", "/policy/gain", "/policy/gain_trials",
                        "/policy/gain_bins", "gain of a trial, for each evaluation in turn"}};

static struct cost_list *list_of(const struct outcome *outcome, int world, int list)
{
    struct reaction *reaction = &outcome->evaluations[world].reaction;
    return list == 0 ? &reaction->costs : &reaction->gains;
}

static void *add(struct arrays *arrays, const char *key, fw_type type, const char *dimension,
                 size_t length, const char *description)
{
    return arrays_add(arrays, (fw_array){key,
                                         NULL,
                                         type,
                                         1,
                                         {length},
                                         {dimension},
                                         type == FW_FLOAT64 ? "cost" : NULL,
                                         description});
}

static void add_list(struct arrays *arrays, const struct outcome *outcome, int l)
{
    size_t bins = 0;
    for (int w = 0; w < outcome->evaluation_count; w++)
        bins += (size_t)list_of(outcome, w, l)->size;
    double *values = add(arrays, LIST_NAMES[l].values, FW_FLOAT64, LIST_NAMES[l].dimension, bins,
                         LIST_NAMES[l].description);
    uint64_t *counts = add(arrays, LIST_NAMES[l].counts, FW_UINT64, LIST_NAMES[l].dimension, bins,
                           "trials with that value");
    int *sizes = add(arrays, LIST_NAMES[l].sizes, FW_INT32, "/evaluation",
                     (size_t)outcome->evaluation_count, "values of this evaluation");
    for (int w = 0; values && counts && sizes && w < outcome->evaluation_count; w++) {
        const struct cost_list *list = list_of(outcome, w, l);
        sizes[w] = list->size;
        for (int i = 0; i < list->size; i++) {
            *values++ = list->values[i];
            *counts++ = list->counts[i];
        }
    }
}

/* One array of a trace. The file holds it for each evaluation in turn. */
struct trace_array {
    const char *key, *dimension, *description;
    fw_type type;
    void *cells;
    size_t length;
    int least, bound; /* of an index */
};

enum { TRACE_ARRAYS = 8 };

static struct trace_array trace_array(const struct outcome *outcome, int world, int number)
{
    struct policy_trace *trace = &outcome->evaluations[world].reaction.trace;
    const struct graph *graph = outcome->scenario->graph;
    const size_t steps = (size_t)trace->plan.steps, robots = (size_t)trace->plan.robot_count,
                 places = steps * (size_t)trace->adversary_count;
    const struct trace_array all[TRACE_ARRAYS] = {
        {"/policy/trace_path", "/policy/trace_stop", "node, by evaluation, robot and time",
         FW_INT32, trace->plan.path, robots * (steps + 1), 0, graph->node_count},
        {"/policy/trace_action", "/policy/trace_turn", "0 wait, 1 move, 2 support", FW_UINT8,
         trace->plan.action, robots * steps, 0, ACTION_SUPPORT + 1},
        {"/policy/trace_hit", "/policy/trace_turn", "1 if the move paid the penalty", FW_BOOL,
         trace->hit, robots * steps, 0, 2},
        {"/policy/trace_replanned", "/policy/trace_step", "1 if the team sought a new plan",
         FW_BOOL, trace->replanned, steps, 0, 2},
        {"/policy/trace_edge", "/policy/trace_place", "edge, by evaluation, step and adversary",
         FW_INT32, trace->edges, places, 0, graph->edge_count},
        {"/policy/trace_seen", "/policy/trace_place", "edge reported to the team, or -1", FW_INT32,
         trace->seen, places, NOT_SEEN, graph->edge_count},
        {"/policy/trace_cost", "/evaluation", "cost to the reacting team", FW_FLOAT64, &trace->cost,
         1, 0, 0},
        {"/policy/trace_fixed_cost", "/evaluation", "cost under the fixed plan", FW_FLOAT64,
         &trace->fixed_cost, 1, 0, 0}};
    return all[number];
}

static size_t whole_length(const struct outcome *outcome, int number)
{
    size_t length = 0;
    for (int w = 0; w < outcome->evaluation_count; w++)
        length += trace_array(outcome, w, number).length;
    return length;
}

static void add_scalar(struct arrays *arrays, const char *key, fw_type type, const void *value,
                       const char *description)
{
    arrays_add(arrays, (fw_array){key,
                                  value,
                                  type,
                                  1,
                                  {1},
                                  {"/policy/policy"},
                                  type == FW_FLOAT64 ? "s" : NULL,
                                  description});
}

void policy_add_arrays(struct arrays *arrays, const struct result *run)
{
    const struct outcome *outcome = &run->outcome;
    add_scalar(arrays, "/policy/solve_seconds", FW_FLOAT64, &outcome->policy.seconds,
               "time spent before the trials");
    add_scalar(arrays, "/policy/interrupted", FW_BOOL, &outcome->policy.interrupted,
               "1 if the trials were cut short");
    add_scalar(arrays, "/policy/precision_reached", FW_BOOL, &outcome->policy.precision_reached,
               "1 if a precision was asked for and reached");
    for (int l = 0; l < LISTS; l++)
        add_list(arrays, outcome, l);
    for (int number = 0; outcome->has_trace && number < TRACE_ARRAYS; number++) {
        struct trace_array array = trace_array(outcome, 0, number);
        char *cells = add(arrays, array.key, array.type, array.dimension,
                          whole_length(outcome, number), array.description);
        for (int w = 0; cells && w < outcome->evaluation_count; w++) {
            array = trace_array(outcome, w, number);
            memcpy(cells, array.cells, array.length * type_size(array.type));
            cells += array.length * type_size(array.type);
        }
    }
}

static void load_scalar(struct store *store, const char *key, fw_type type, void *value)
{
    uint8_t *cell = store_read(store, key, type, 1, 1);
    if (cell && type == FW_BOOL)
        *(bool *)value = *cell;
    else if (cell)
        memcpy(value, cell, type_size(type));
    free(cell);
}

static void load_list(struct store *store, struct outcome *outcome, int l)
{
    const uint64_t bins = store_length(store, LIST_NAMES[l].values, NULL);
    double *values = store_read(store, LIST_NAMES[l].values, FW_FLOAT64, bins, 1);
    uint64_t *counts = store_read(store, LIST_NAMES[l].counts, FW_UINT64, bins, 1), at = 0;
    int *sizes = store_read(store, LIST_NAMES[l].sizes, FW_INT32, outcome->evaluation_count, 1);
    for (int w = 0; store->status == FW_OK && w < outcome->evaluation_count; w++) {
        struct cost_list *list = list_of(outcome, w, l);
        const uint64_t size = sizes[w] > 0 && (uint64_t)sizes[w] <= bins - at ? sizes[w] : 0;
        uint64_t trials = 0;
        *list = (struct cost_list){(int)size, store_allocate(store, size, sizeof *values),
                                   store_allocate(store, size, sizeof *counts)};
        for (uint64_t i = 0; list->values && list->counts && i < size; i++, at++) {
            list->values[i] = values[at];
            list->counts[i] = counts[at];
            trials += isfinite(values[at]) ? counts[at] : 0;
        }
        if (trials == 0 || trials != outcome->evaluations[w].reaction.statistics.trials)
            store_damaged(store, LIST_NAMES[l].counts);
    }
    free(values);
    free(counts);
    free(sizes);
}

static void load_trace_array(struct store *store, struct outcome *outcome, int number)
{
    struct trace_array array = trace_array(outcome, 0, number);
    const size_t length = whole_length(outcome, number), size = type_size(array.type);
    void *cells = store_read(store, array.key, array.type, length, 1);
    for (size_t i = 0; cells && array.type != FW_FLOAT64 && i < length; i++) {
        const int index = array.type == FW_INT32 ? ((int *)cells)[i] : ((uint8_t *)cells)[i];
        if (index < array.least || index >= array.bound)
            store_damaged(store, array.key);
    }
    const char *next = cells;
    for (int w = 0; next && store->status == FW_OK && w < outcome->evaluation_count; w++) {
        array = trace_array(outcome, w, number);
        memcpy(array.cells, next, array.length * size);
        next += array.length * size;
    }
    free(cells);
}

/* Its writers rely on a legal plan, in which only moves are hit. */
static void check_trace(struct store *store, const struct outcome *outcome,
                        const struct policy_trace *trace)
{
    struct crossings crossings = {0};
    struct error cause;
    bool sound = isfinite(trace->cost) && isfinite(trace->fixed_cost) &&
                 crossings_build(outcome->scenario, &outcome->allocation, &trace->plan, &crossings,
                                 &cause) == FW_OK;
    crossings_free(&crossings);
    for (int i = 0; sound && i < trace->plan.robot_count * trace->plan.steps; i++)
        sound = !trace->hit[i] || trace->plan.action[i] == ACTION_MOVE;
    if (!sound)
        store_damaged(store, "the policy's trace");
}

fw_status policy_load(struct hdf5_reader *reader, struct error *error)
{
    struct store *store = &reader->store;
    struct outcome *outcome = &reader->result.outcome;
    if (outcome->stage != STAGE_EVALUATION || !reader->result.design.has_policy)
        store_damaged(store, "policy");
    load_scalar(store, "/policy/solve_seconds", FW_FLOAT64, &outcome->policy.seconds);
    load_scalar(store, "/policy/interrupted", FW_BOOL, &outcome->policy.interrupted);
    load_scalar(store, "/policy/precision_reached", FW_BOOL, &outcome->policy.precision_reached);
    TRY(store_status(store, error));
    outcome->policy.evaluated = true;
    for (int l = 0; l < LISTS; l++)
        load_list(store, outcome, l);
    if (!outcome->has_trace)
        return store_status(store, error);
    for (int w = 0; w < outcome->evaluation_count; w++)
        TRY(policy_trace_init(&outcome->evaluations[w].reaction.trace, outcome->scenario,
                              scenario_world(outcome->scenario, w), error));
    for (int number = 0; number < TRACE_ARRAYS; number++)
        load_trace_array(store, outcome, number);
    for (int w = 0; store->status == FW_OK && w < outcome->evaluation_count; w++)
        check_trace(store, outcome, &outcome->evaluations[w].reaction.trace);
    return store_status(store, error);
}
