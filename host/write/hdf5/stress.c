/* The group /stress of a result file. */
#include "write/stress.h"

#include <math.h>

#include "write/hdf5/hdf5.h"

static void *add(struct arrays *arrays, const char *key, fw_type type, const char *dimension,
                 size_t length, const void *data, const char *description)
{
    return arrays_add(arrays,
                      (fw_array){key, data, type, 1, {length}, {dimension}, NULL, description});
}

void stress_arrays(struct arrays *arrays, const struct result *run)
{
    static const char *const WORST_NAMES[] = {"extra_adversary", "informed_adversary"};
    const struct stress *stress = &run->stress;
    size_t count = 0;
    for (int doubt = 0; doubt < DOUBT_COUNT; doubt++)
        count += stress->curves[doubt].count;
    add(arrays, "/stress/curve_name", FW_STRING, "/stress/curve", DOUBT_COUNT, DOUBT_NAMES,
        "regime key that the curve varies");
    double *breaks_at = add(arrays, "/stress/breaks_at", FW_FLOAT64, "/stress/curve", DOUBT_COUNT,
                            NULL, "value nearest to the planning model at which the plan breaks");
    double *highest = add(arrays, "/stress/highest", FW_FLOAT64, "/stress/curve", DOUBT_COUNT, NULL,
                          "highest mean cost");
    int *curves =
        add(arrays, "/stress/point_curve", FW_INT32, "/stress/point", count, NULL, "curve");
    double *values =
        add(arrays, "/stress/value", FW_FLOAT64, "/stress/point", count, NULL, "value of the key");
    double *means =
        add(arrays, "/stress/j_real", FW_FLOAT64, "/stress/point", count, NULL, "exact mean cost");
    uint8_t *marks = add(arrays, "/stress/break_even", FW_BOOL, "/stress/point", count, NULL,
                         "1 where the mean cost crosses the budget");
    add(arrays, "/stress/worst_name", FW_STRING, "/stress/worst", 2, WORST_NAMES,
        "kind of further adversary");
    int *starts = add(arrays, "/stress/worst_start", FW_INT32, "/stress/worst", 2, NULL,
                      "its worst start edge, or -1");
    double *worst = add(arrays, "/stress/worst_mean", FW_FLOAT64, "/stress/worst", 2, NULL,
                        "exact mean cost with it");
    add(arrays, "/stress/informed_edge", FW_INT32, "/run/step", (size_t)stress->informed_steps,
        stress->informed_edges, "edge of the informed adversary");
    if (arrays->failed)
        return;
    for (int doubt = 0; doubt < DOUBT_COUNT; doubt++) {
        const struct curve *curve = &stress->curves[doubt];
        breaks_at[doubt] = curve->breaks_at;
        highest[doubt] = curve->highest;
        for (size_t i = 0; i < curve->count; i++) {
            *curves++ = doubt;
            *values++ = curve->points[i].value;
            *means++ = curve->points[i].mean;
            *marks++ = curve->points[i].break_even;
        }
    }
    starts[0] = stress->extra_edge;
    starts[1] = stress->informed_steps > 0 ? stress->informed_edges[0] : -1;
    worst[0] = stress->extra_mean;
    worst[1] = stress->informed_mean;
}

static bool is_value_of(int doubt, double value)
{
    return value >= 0 && value <= (doubt == DOUBT_EXTRA_ADVERSARIES ? MAX_EXTRA_ADVERSARIES : 1);
}

static void load_curves(struct store *store, struct stress *stress)
{
    const uint64_t count = store_length(store, "stress/point", NULL);
    int *curves = store_read(store, "stress/point_curve", FW_INT32, count, 1);
    double *values = store_read(store, "stress/value", FW_FLOAT64, count, 1);
    double *means = store_read(store, "stress/j_real", FW_FLOAT64, count, 1);
    uint8_t *marks = store_read(store, "stress/break_even", FW_BOOL, count, 1);
    double *breaks_at = store_read(store, "stress/breaks_at", FW_FLOAT64, DOUBT_COUNT, 1);
    double *highest = store_read(store, "stress/highest", FW_FLOAT64, DOUBT_COUNT, 1);
    size_t at = 0;
    for (int doubt = 0; store->status == FW_OK && doubt < DOUBT_COUNT; doubt++) {
        struct curve *curve = &stress->curves[doubt];
        *curve = (struct curve){.points = store_allocate(store, count, sizeof *curve->points),
                                .highest = highest[doubt],
                                .breaks_at = breaks_at[doubt]};
        bool sound = isfinite(curve->highest) &&
                     (isnan(curve->breaks_at) || is_value_of(doubt, curve->breaks_at));
        for (; curve->points && at < count && curves[at] == doubt; at++) {
            sound &= is_value_of(doubt, values[at]) && isfinite(means[at]) &&
                     (curve->count == 0 || values[at] > values[at - 1]);
            curve->points[curve->count++] = (struct stress_point){values[at], means[at], marks[at]};
        }
        if (!sound || curve->count == 0)
            store_damaged(store, "the curves of the stress test");
    }
    if (at != count)
        store_damaged(store, "stress/point_curve");
    free(curves);
    free(values);
    free(means);
    free(marks);
    free(breaks_at);
    free(highest);
}

static void load_worst(struct store *store, const struct outcome *outcome, struct stress *stress)
{
    const int edges = outcome->scenario->graph->edge_count;
    int *starts = store_read(store, "stress/worst_start", FW_INT32, 2, 1);
    double *means = store_read(store, "stress/worst_mean", FW_FLOAT64, 2, 1);
    stress->informed_steps = outcome->plan.steps;
    stress->informed_edges =
        store_read(store, "stress/informed_edge", FW_INT32, (uint64_t)outcome->plan.steps, 1);
    if (starts && means && stress->informed_edges) {
        stress->extra_edge = starts[0];
        stress->extra_mean = means[0];
        stress->informed_mean = means[1];
        const int least = edges > 0 ? 0 : -1;
        bool sound =
            starts[0] >= least && starts[0] < edges && isfinite(means[0]) && isfinite(means[1]);
        for (int t = 0; t < stress->informed_steps; t++)
            sound &= stress->informed_edges[t] >= 0 && stress->informed_edges[t] < edges;
        if (!sound)
            store_damaged(store, "the worst adversaries");
    }
    free(starts);
    free(means);
}

fw_status stress_load(struct hdf5_reader *reader, struct error *error)
{
    struct result *run = &reader->result;
    const struct statistics_options *options = &run->provenance.statistics;
    if (run->outcome.stage < STAGE_EVALUATION)
        store_damaged(&reader->store, "the stress test");
    run->stress = (struct stress){.has_budget = options->has_budget, .budget = options->budget};
    load_curves(&reader->store, &run->stress);
    load_worst(&reader->store, &run->outcome, &run->stress);
    return store_status(&reader->store, error);
}
