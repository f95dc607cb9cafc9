/* From a histogram or an exact law to the statistics of the cost. */
#ifndef FOREWATCH_STATS_DESCRIBE_H
#define FOREWATCH_STATS_DESCRIBE_H

#include "stats/histogram.h"
#include "stats/sequence.h"

/* cost = certain + penalty * hits. A histogram of costs has the pricing {0, 1}. */
struct pricing {
    double certain, penalty;
};

static inline double pricing_cost(struct pricing pricing, double hits)
{
    return pricing.certain + pricing.penalty * hits;
}

/* `sequence` is the one that chose the number of trials, or NULL if that was fixed beforehand.
 * `variance` is the exact one of a trial's value, or NaN. */
struct statistics describe_histogram(const struct histogram *histogram,
                                     const struct sequence *sequence, double variance,
                                     struct pricing pricing,
                                     const struct statistics_options *options);

struct exact_tail describe_law(const double *law, int bins, struct pricing pricing,
                               const struct statistics_options *options);

#endif
