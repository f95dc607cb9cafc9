/* Each curve is scanned, and then refined at its turns and crossings. Ranks share the scan, which
 * is most of the work, and each does the rest for itself. */
#include "pipeline/stress.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "pipeline/stress/curve.h"
#include "pipeline/stress/response.h"
#include "pipeline/stress/worst.h"

enum { SCANNED_COUNTS = 10 };

/* Over T steps a chance of 1 / T already tells, so the scan is finer near 0 and 1. */
static const double NEAR_ENDS[] = {0.001, 0.002, 0.005, 0.01, 0.99, 0.995, 0.998, 0.999};

/* The part of the progress that is done after each curve: two of them take nearly all the time. */
static const double DONE_BEFORE[DOUBT_COUNT + 1] = {0, 0.48, 0.5, 0.51, 0.99, 1};
static const double SCAN_SHARE = 0.7, REFINING_PACE = 0.05;

struct tracing {
    const struct pipeline *pipeline;
    struct response response;
    enum doubt doubt;
    double done; /* of this curve */
};

static int report(void *user, const char *stage, double fraction)
{
    (void)stage;
    (void)fraction;
    const struct tracing *tracing = user;
    const double from = DONE_BEFORE[tracing->doubt], to = DONE_BEFORE[tracing->doubt + 1];
    return !monitor_progress(tracing->pipeline->monitor, "stress",
                             from + (to - from) * tracing->done);
}

static fw_status evaluate(void *user, struct stress_point *point, struct error *error)
{
    struct tracing *tracing = user;
    if (report(tracing, NULL, 0))
        return fail_cancelled(error);
    if (tracing->done >= SCAN_SHARE)
        tracing->done += REFINING_PACE * (1 - tracing->done);
    return response_mean(&tracing->response, tracing->doubt, point->value, &point->mean, error);
}

static double model_centre(const struct outcome *outcome, enum doubt doubt)
{
    const struct interval model = stress_model(outcome, doubt);
    return (model.low + model.high) / 2;
}

static fw_status choose_values(const struct outcome *outcome, enum doubt doubt, struct curve *curve,
                               struct error *error)
{
    const bool counts = doubt == DOUBT_EXTRA_ADVERSARIES;
    const int parts = counts ? SCANNED_COUNTS : stress_scan_parts(outcome);
    for (int i = 0; i <= parts; i++)
        TRY(curve_insert(curve, (struct stress_point){.value = counts ? i : (double)i / parts},
                         error));
    for (size_t i = 0; !counts && i < sizeof NEAR_ENDS / sizeof *NEAR_ENDS; i++)
        TRY(curve_insert(curve, (struct stress_point){.value = NEAR_ENDS[i]}, error));
    return curve_insert(curve, (struct stress_point){.value = model_centre(outcome, doubt)}, error);
}

/* Collective. The ranks take a point each, and learn of a failure after each such round. */
static fw_status scan(struct tracing *tracing, struct curve *curve, struct error *error)
{
    const struct cluster *cluster = tracing->pipeline->cluster;
    const size_t ranks = (size_t)cluster_size(cluster), rank = (size_t)cluster_rank(cluster);
    fw_status status = choose_values(tracing->response.outcome, tracing->doubt, curve, error);
    uint64_t *bits = NEW_ARRAY(uint64_t, curve->count);
    status = cluster_agree(cluster, bits ? status : fail_memory(error), error);
    for (size_t first = 0; bits && status == FW_OK && first < curve->count; first += ranks) {
        const size_t own = first + rank;
        tracing->done = SCAN_SHARE * (double)first / (double)curve->count;
        if (own < curve->count) {
            status = evaluate(tracing, &curve->points[own], error);
            memcpy(&bits[own], &curve->points[own].mean, sizeof *bits);
        }
        status = cluster_agree(cluster, status, error);
    }
    if (bits && status == FW_OK) {
        cluster_sum(cluster, bits, curve->count);
        for (size_t i = 0; i < curve->count; i++)
            memcpy(&curve->points[i].mean, &bits[i], sizeof *bits);
    }
    free(bits);
    tracing->done = SCAN_SHARE;
    return status;
}

static fw_status add_crossings(struct tracing *tracing, struct curve *curve, double level,
                               bool mark, struct error *error)
{
    const struct curve_function function = {evaluate, tracing};
    const double centre = model_centre(tracing->response.outcome, tracing->doubt);
    return tracing->doubt == DOUBT_EXTRA_ADVERSARIES
               ? curve_add_count_crossing(curve, function, level, mark, &curve->breaks_at, error)
               : curve_add_crossings(curve, function, level, mark, centre, &curve->breaks_at,
                                     error);
}

static fw_status refine(struct tracing *tracing, struct stress *stress, struct error *error)
{
    const struct outcome *outcome = tracing->response.outcome;
    struct curve *curve = &stress->curves[tracing->doubt];
    if (tracing->doubt == DOUBT_EXTRA_ADVERSARIES)
        curve->highest = response_saturated(&tracing->response);
    else
        TRY(curve_add_turns(curve, (struct curve_function){evaluate, tracing}, error));
    if (stress->has_budget)
        TRY(add_crossings(tracing, curve, stress->budget, true, error));
    if (!stress_keeps_budget(stress, outcome))
        TRY(add_crossings(tracing, curve, stress_limit(stress, outcome), false, error));
    for (size_t i = 0; i < curve->count; i++)
        curve->highest = fmax(curve->highest, curve->points[i].mean);
    return FW_OK;
}

fw_status stress_compute(const struct pipeline *pipeline, const struct outcome *outcome,
                         struct stress *stress, struct error *error)
{
    const struct statistics_options *options = &pipeline->settings->statistics;
    *stress = (struct stress){.has_budget = options->has_budget, .budget = options->budget};
    struct tracing tracing = {.pipeline = pipeline};
    const struct monitor monitor = {.progress = report, .progress_user = &tracing};
    fw_status status = worst_adversaries(outcome, pipeline->monitor, stress, error);
    if (status == FW_OK)
        status = response_init(&tracing.response, outcome, backend_threads(pipeline->backend),
                               &monitor, error);
    status = cluster_agree(pipeline->cluster, status, error);
    for (int doubt = 0; status == FW_OK && doubt < DOUBT_COUNT; doubt++) {
        tracing.doubt = (enum doubt)doubt;
        status = scan(&tracing, &stress->curves[doubt], error);
        if (status == FW_OK)
            status = cluster_agree(pipeline->cluster, refine(&tracing, stress, error), error);
    }
    response_free(&tracing.response);
    return status;
}

void stress_free(struct stress *stress)
{
    for (int doubt = 0; doubt < DOUBT_COUNT; doubt++)
        free(stress->curves[doubt].points);
    free(stress->informed_edges);
    *stress = (struct stress){0};
}
