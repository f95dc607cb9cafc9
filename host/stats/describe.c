#include "stats/describe.h"

#include <math.h>

#include "stats/gaffke.h"
#include "stats/special.h"
#include "stats/tails.h"

const double QUANTILE_LEVELS[QUANTILE_COUNT] = {0.05, 0.25, 0.5, 0.75, 0.95};
const char *const INTERVAL_METHOD_NAMES[] = {"certain",        "normal", "bernstein", "sequential",
                                             "exact-variance", "gaffke", NULL};

/* With fewer trials or less confidence, the steps of a discrete law decide the coverage of a normal
 * interval, even of one that knows the variance. */
enum { MIN_NORMAL_TRIALS = 30 };
static const double LEAST_NORMAL_CONFIDENCE = 0.9;

static struct interval price_interval(struct pricing pricing, struct interval hits)
{
    return (struct interval){pricing_cost(pricing, hits.low), pricing_cost(pricing, hits.high)};
}

static struct estimate price_estimate(struct pricing pricing, struct estimate hits)
{
    return (struct estimate){pricing_cost(pricing, hits.value),
                             price_interval(pricing, hits.interval)};
}

static bool exceeds(double cost, double budget)
{
    return cost > budget + DECIMAL_TIE * fabs(budget);
}

static struct estimate chance_over(const struct histogram *histogram, struct pricing pricing,
                                   double budget, double alpha)
{
    if (exceeds(pricing_cost(pricing, histogram->range.low), budget))
        return (struct estimate){1, {1, 1}};
    if (!exceeds(pricing_cost(pricing, histogram->range.high), budget))
        return (struct estimate){0, {0, 0}};
    uint64_t events = 0;
    for (int bin = histogram->first; bin <= histogram->last; bin++)
        if (exceeds(pricing_cost(pricing, histogram_value(histogram, bin)), budget))
            events += histogram->counts[bin];
    return clopper_pearson(events, histogram->trials, alpha);
}

static struct interval about_mean(const struct histogram *histogram, double margin)
{
    return histogram_clip(histogram,
                          (struct interval){histogram->mean - margin, histogram->mean + margin});
}

static void describe_mean(const struct histogram *histogram, const struct sequence *sequence,
                          double variance, struct pricing pricing, struct statistics *statistics)
{
    const double alpha = 1 - statistics->confidence, z = normal_critical_value(alpha);
    const double n = (double)histogram->trials, deviation = sqrt(histogram_variance(histogram));
    const double standard_error = deviation / sqrt(n);
    statistics->mean = pricing_cost(pricing, histogram->mean);
    statistics->deviation = pricing.penalty * deviation;
    statistics->standard_error = pricing.penalty * standard_error;
    /* Trials that all agree would give the normal interval no width, and prove nothing. */
    statistics->normal =
        price_interval(pricing, deviation > 0 ? about_mean(histogram, z * standard_error)
                                              : histogram_bernstein(histogram, alpha));
    statistics->dkw = price_interval(pricing, histogram_dkw(histogram, statistics->alpha));

    struct interval quoted = histogram->range;
    if (quoted.low == quoted.high || pricing.penalty == 0) {
        statistics->method = INTERVAL_CERTAIN;
    } else if (sequence) {
        statistics->method = INTERVAL_SEQUENTIAL;
        quoted = sequence_interval(sequence, histogram);
    } else if (variance > 0 && n >= MIN_NORMAL_TRIALS &&
               statistics->confidence >= LEAST_NORMAL_CONFIDENCE) {
        /* The exact deviation allows for a rare event that did not occur, and the sample's for one
         * that did. The 1 / n is the continuity correction of a fair coin. */
        statistics->method = INTERVAL_EXACT_VARIANCE;
        quoted = about_mean(histogram, fmax(deviation, sqrt(variance)) * (z / sqrt(n) + 1 / n));
    } else {
        statistics->method = INTERVAL_GAFFKE;
        quoted = gaffke_interval(histogram, alpha);
    }
    statistics->interval = price_interval(pricing, quoted);
}

struct statistics describe_histogram(const struct histogram *histogram,
                                     const struct sequence *sequence, double variance,
                                     struct pricing pricing,
                                     const struct statistics_options *options)
{
    const double alpha = (1 - options->confidence) * sequence_share_of_alpha(sequence);
    struct statistics statistics = {.trials = histogram->trials,
                                    .confidence = options->confidence,
                                    .alpha = alpha,
                                    .any_hit =
                                        chance_over(histogram, (struct pricing){0, 1}, 0, alpha),
                                    .has_budget = options->has_budget,
                                    .tail_count = options->level_count};
    if (options->has_budget) {
        statistics.budget = options->budget;
        statistics.over_budget = chance_over(histogram, pricing, options->budget, alpha);
    }
    describe_mean(histogram, sequence, variance, pricing, &statistics);
    for (int i = 0; i < QUANTILE_COUNT; i++)
        statistics.quantiles[i] =
            price_estimate(pricing, tail_quantile(histogram, QUANTILE_LEVELS[i], alpha));
    for (int i = 0; i < options->level_count; i++) {
        const double level = options->levels[i];
        statistics.tails[i] =
            (struct tail){level, price_estimate(pricing, tail_quantile(histogram, level, alpha)),
                          price_estimate(pricing, tail_cvar(histogram, level, alpha))};
    }
    return statistics;
}

/* Sums run down from the most hits, so that a far tail keeps its digits. */
struct exact_tail describe_law(const double *law, int bins, struct pricing pricing,
                               const struct statistics_options *options)
{
    struct exact_tail tail = {0};
    double above = 0; /* P(hits >= h) */
    for (int h = bins - 1; h > 0; h--) {
        above = fmin(1, above + law[h]);
        if (options->has_budget && exceeds(pricing_cost(pricing, h), options->budget))
            tail.over_budget = above;
        for (int i = 0; i < options->level_count; i++) {
            tail.var[i] += !tail_is_within(above, options->levels[i]);
            tail.cvar[i] += fmin(1, above / (1 - options->levels[i]));
        }
    }
    tail.any_hit = above;
    if (options->has_budget && exceeds(pricing.certain, options->budget))
        tail.over_budget = 1;
    for (int i = 0; i < options->level_count; i++) {
        tail.var[i] = pricing_cost(pricing, tail.var[i]);
        tail.cvar[i] = pricing_cost(pricing, tail.cvar[i]);
    }
    return tail;
}
