/* From one world's histogram to its statistics, its exact figures and its verdict. */
#include <float.h>
#include <math.h>

#include "pipeline/run.h"
#include "stats/calibration.h"
#include "stats/describe.h"
#include "stats/possible.h"

/* Exact figures may take about two seconds, or a fraction of the time of a longer simulation. */
static const double LEAST_WORK_LIMIT = 2e9, WORK_PER_ADVERSARY_STEP = 0.125;

/* Two exact means this close, relative to their size, differ by rounding alone. */
static const double SAME_MEAN = 1e-9;

struct evidence {
    const struct outcome *outcome;
    const struct world *world;
    const struct sequence *sequence; /* NULL for a fixed number of trials */
    struct histogram histogram;
    struct exact exact;
    struct pricing pricing;
    double forecast_hits; /* the mean that J_exp counts */
    double rounding;      /* how far the simulator's probabilities may be from the model's */
};

static double adversary_steps(const struct outcome *outcome, const struct world *world)
{
    return (double)world->adversary_count * outcome->plan.steps;
}

static struct evidence gather(const struct run *run)
{
    const struct outcome *outcome = run->outcome;
    const struct world *world = outcome_world(outcome, run->evaluation);
    return (struct evidence){
        .outcome = outcome,
        .world = world,
        .sequence = outcome->precision > 0 ? &run->sequence : NULL,
        .histogram = histogram_of(run->evaluation->hits, run->evaluation->bins),
        .pricing = {outcome->crossings.certain, outcome->scenario->costs.penalty},
        .forecast_hits = outcome_expected_hits(outcome),
        .rounding = STEP_ROUNDING * (1 + adversary_steps(outcome, world))};
}

static fw_status find_exact(const struct pipeline *pipeline, struct evidence *evidence, int threads,
                            struct error *error)
{
    const struct outcome *outcome = evidence->outcome;
    const double steps = (double)outcome->trials * adversary_steps(outcome, evidence->world);
    const struct exact_request request = {
        .world = evidence->world,
        .crossings = &outcome->crossings,
        .law_bins = pipeline->skip_law ? 0 : evidence->histogram.bins,
        .work_limit = fmax(LEAST_WORK_LIMIT, WORK_PER_ADVERSARY_STEP * steps),
        .threads = threads,
        .monitor = pipeline->monitor};
    return exact_compute(&request, &evidence->exact, error);
}

/* Narrows the histogram's range to the hits that are possible. */
static fw_status find_range(struct evidence *evidence, struct run *run, struct error *error)
{
    const struct exact *exact = &evidence->exact;
    const struct histogram *histogram = &evidence->histogram;
    int least = 0, most = histogram->bins - 1;
    if (exact->law) {
        while (most > 0 && exact->law[most] == 0)
            most--;
        while (least < most && exact->law[least] == 0)
            least++;
    } else if (exact->known && exact->variance == 0) {
        least = most = (int)round(exact->mean);
    } else if (evidence->sequence) {
        most = (int)run->possible.high;
    } else {
        TRY(possible_hits(evidence->world, &evidence->outcome->crossings, &most, error));
    }
    run->possible = (struct interval){least, most};
    evidence->histogram =
        histogram_of_values(NULL, histogram->counts, histogram->bins, run->possible);
    return FW_OK;
}

static void record_exact(const struct evidence *evidence, const struct statistics_options *options,
                         struct evaluation *evaluation)
{
    const struct exact *exact = &evidence->exact;
    const struct pricing pricing = evidence->pricing;
    const double p_value = calibration_p_value(&evidence->histogram, exact, evidence->rounding);
    /* In hits, where a tiny shift is not lost beside the certain cost. */
    const double shift = exact->mean - evidence->forecast_hits;
    evaluation->has_exact = true;
    evaluation->exact_mean = pricing.certain + pricing.penalty * exact->mean;
    evaluation->exact_deviation = pricing.penalty * sqrt(exact->variance);
    if (fabs(shift) > SAME_MEAN * evidence->forecast_hits + DBL_MIN && pricing.penalty > 0)
        evaluation->exact_shift = pricing.penalty * shift;
    evaluation->exact_p_value = fmin(1, p_value / sequence_share_of_alpha(evidence->sequence));
    if (exact->law)
        evaluation->exact_tail = describe_law(exact->law, evaluation->bins, pricing, options);
}

static enum verdict judge(const struct evidence *evidence, const struct evaluation *evaluation)
{
    const double forecast = evidence->forecast_hits;
    if (evaluation->has_exact)
        return evaluation->exact_shift == 0 && evaluation->exact_p_value >= FALSE_ALARM_RATE
                   ? VERDICT_CALIBRATED
                   : VERDICT_NOT_CALIBRATED;
    if (evidence->pricing.penalty == 0)
        return VERDICT_CALIBRATED;
    if (evidence->histogram.range.high == 0)
        return forecast == 0 ? VERDICT_CALIBRATED : VERDICT_NOT_CALIBRATED;
    const struct interval mean = histogram_bernstein(
        &evidence->histogram, FALSE_ALARM_RATE * sequence_share_of_alpha(evidence->sequence));
    if (forecast < mean.low - evidence->rounding || forecast > mean.high + evidence->rounding)
        return VERDICT_NOT_CALIBRATED;
    return evaluation->regime ? VERDICT_UNKNOWN : VERDICT_CALIBRATED;
}

static void compare_with_forecast(const struct evidence *evidence, struct evaluation *evaluation)
{
    const struct statistics *statistics = &evaluation->statistics;
    const double j_exp = evidence->outcome->j_exp;
    evaluation->shift =
        (struct estimate){statistics->mean - j_exp,
                          {statistics->interval.low - j_exp, statistics->interval.high - j_exp}};
    if (evidence->pricing.penalty > 0)
        evaluation->z =
            calibration_z(&evidence->histogram, &evidence->exact, evidence->forecast_hits);
    evaluation->verdict = judge(evidence, evaluation);
}

fw_status run_assess(const struct pipeline *pipeline, struct run *run, int threads,
                     struct error *error)
{
    const struct statistics_options *options = &pipeline->settings->statistics;
    struct evaluation *evaluation = run->evaluation;
    struct evidence evidence = gather(run);
    if (world_is_independent(evidence.world))
        TRY(find_exact(pipeline, &evidence, threads, error));
    evaluation->exact_law = evidence.exact.law;
    TRY(find_range(&evidence, run, error));
    evaluation->statistics = describe_histogram(
        &evidence.histogram, evidence.sequence,
        evidence.exact.known ? evidence.exact.variance : NAN, evidence.pricing, options);
    evaluation->exact_p_value = 1;
    if (evidence.exact.known)
        record_exact(&evidence, options, evaluation);
    compare_with_forecast(&evidence, evaluation);
    if (evaluation->crossing_hits)
        outcome_score_exposures(run->outcome, evaluation);
    return FW_OK;
}
