/* The mean, the quantiles and CVaR all rise with the survival function P(hits > h), so moving it
 * down and up by the DKW margin bounds them all at once. */
#include "stats/describe.h"

#include <float.h>
#include <math.h>

#include "base/memory.h"
#include "stats/special.h"

const double QUANTILE_LEVELS[QUANTILE_COUNT] = {0.05, 0.25, 0.5, 0.75, 0.95};
const char *const INTERVAL_METHOD_NAMES[] = {"certain", "normal", "bernstein", "sequential", NULL};

/* Sums of decimals such as 0.1 are off by this share, and must still tie with a level or budget. */
static const double TIE = 1e-12;

struct survival {
    int most;      /* hits */
    double *above; /* [h]: P(hits > h), for h < most */
    double margin; /* DKW */
    struct pricing pricing;
};

static double price(struct pricing pricing, double hits)
{
    return pricing.certain + pricing.penalty * hits;
}

static struct interval price_interval(struct pricing pricing, struct interval hits)
{
    return (struct interval){price(pricing, hits.low), price(pricing, hits.high)};
}

/* The least cost c with P(cost <= c) >= level. */
static double value_at_risk(const struct survival *survival, double level, double shift)
{
    const double allowed = (1 - level) * (1 + TIE) + DBL_EPSILON;
    int h = 0;
    while (h < survival->most && survival->above[h] + shift > allowed)
        h++;
    return price(survival->pricing, h);
}

/* The mean of the worst 1 - level of the trials; at level 0, the mean. */
static double conditional_value_at_risk(const struct survival *survival, double level, double shift)
{
    double hits = 0;
    for (int h = 0; h < survival->most; h++) {
        const double share = (survival->above[h] + shift) / (1 - level);
        hits += share < 0 ? 0 : share > 1 ? 1 : share;
    }
    return price(survival->pricing, hits);
}

static struct estimate bounded(double (*measure)(const struct survival *, double, double),
                               const struct survival *survival, double level)
{
    return (struct estimate){
        measure(survival, level, 0),
        {measure(survival, level, -survival->margin), measure(survival, level, survival->margin)}};
}

/* The fewest hits that cost more than the budget; `bins` if none do. */
static int first_over_budget(struct pricing pricing, int bins, double budget)
{
    int h = 0;
    while (h < bins && price(pricing, h) <= budget + TIE * fabs(budget))
        h++;
    return h;
}

static struct estimate chance_of_at_least(const struct histogram *histogram, int hits, double alpha)
{
    if (hits == 0)
        return (struct estimate){1, {1, 1}};
    if (hits >= histogram->bins)
        return (struct estimate){0, {0, 0}};
    uint64_t events = 0;
    for (int h = hits; h < histogram->bins; h++)
        events += histogram->counts[h];
    return clopper_pearson(events, histogram->trials, alpha);
}

static void describe_mean(const struct histogram *histogram, const struct sequence *sequence,
                          struct pricing pricing, struct statistics *statistics)
{
    const double alpha = 1 - statistics->confidence, mean = histogram->mean;
    const double deviation = sqrt(histogram_variance(histogram));
    const double standard_error = deviation / sqrt((double)histogram->trials);
    const double margin = normal_critical_value(alpha) * standard_error;
    const struct interval bernstein = histogram_bernstein(histogram, alpha);
    /* Trials that all agree would give the normal interval no width, and prove nothing. */
    const struct interval normal =
        deviation > 0 ? histogram_clip(histogram, (struct interval){mean - margin, mean + margin})
                      : bernstein;
    statistics->mean = price(pricing, mean);
    statistics->deviation = pricing.penalty * deviation;
    statistics->standard_error = pricing.penalty * standard_error;
    statistics->normal = statistics->interval = price_interval(pricing, normal);
    if (histogram->bins == 1 || pricing.penalty == 0) {
        statistics->method = INTERVAL_CERTAIN;
    } else if (sequence) {
        statistics->method = INTERVAL_SEQUENTIAL;
        statistics->interval = price_interval(pricing, sequence_interval(sequence, histogram));
    } else if (histogram_looks_normal(histogram)) {
        statistics->method = INTERVAL_NORMAL;
    } else {
        statistics->method = INTERVAL_BERNSTEIN;
        statistics->interval = price_interval(pricing, bernstein);
    }
}

static void describe_tails(const struct survival *survival,
                           const struct statistics_options *options, struct statistics *statistics)
{
    statistics->dkw = bounded(conditional_value_at_risk, survival, 0).interval;
    for (int i = 0; i < QUANTILE_COUNT; i++)
        statistics->quantiles[i] = bounded(value_at_risk, survival, QUANTILE_LEVELS[i]);
    statistics->tail_count = options->level_count;
    for (int i = 0; i < options->level_count; i++) {
        const double level = options->levels[i];
        statistics->tails[i] = (struct tail){level, bounded(value_at_risk, survival, level),
                                             bounded(conditional_value_at_risk, survival, level)};
    }
}

fw_status describe_histogram(const struct histogram *histogram, const struct sequence *sequence,
                             struct pricing pricing, const struct statistics_options *options,
                             struct statistics *statistics, struct error *error)
{
    const double alpha = (1 - options->confidence) * sequence_share_of_alpha(sequence);
    const double n = (double)histogram->trials;
    const struct survival survival = {.most = histogram->bins - 1,
                                      .above = NEW_ARRAY(double, histogram->bins),
                                      .margin = sqrt(log(2 / alpha) / (2 * n)),
                                      .pricing = pricing};
    if (!survival.above)
        return fail_memory(error);
    uint64_t above = 0;
    for (int h = survival.most; h > 0; h--) {
        above += histogram->counts[h];
        survival.above[h - 1] = (double)above / n;
    }
    *statistics = (struct statistics){.trials = histogram->trials,
                                      .confidence = options->confidence,
                                      .alpha = alpha,
                                      .any_hit = chance_of_at_least(histogram, 1, alpha),
                                      .has_budget = options->has_budget};
    if (options->has_budget) {
        statistics->budget = options->budget;
        statistics->over_budget = chance_of_at_least(
            histogram, first_over_budget(pricing, histogram->bins, options->budget), alpha);
    }
    describe_mean(histogram, sequence, pricing, statistics);
    describe_tails(&survival, options, statistics);
    free(survival.above);
    return FW_OK;
}

fw_status describe_law(const double *law, int bins, struct pricing pricing,
                       const struct statistics_options *options, struct exact_tail *tail,
                       struct error *error)
{
    const struct survival survival = {
        .most = bins - 1, .above = NEW_ARRAY(double, bins), .pricing = pricing};
    if (!survival.above)
        return fail_memory(error);
    for (int h = survival.most; h > 0; h--)
        survival.above[h - 1] = fmin(1, survival.above[h] + law[h]);
    *tail = (struct exact_tail){.any_hit = survival.above[0]};
    if (options->has_budget) {
        const int hits = first_over_budget(pricing, bins, options->budget);
        tail->over_budget = hits == 0 ? 1 : survival.above[hits - 1];
    }
    for (int i = 0; i < options->level_count; i++) {
        tail->var[i] = value_at_risk(&survival, options->levels[i], 0);
        tail->cvar[i] = conditional_value_at_risk(&survival, options->levels[i], 0);
    }
    free(survival.above);
    return FW_OK;
}
