/* From a histogram or an exact law of the hits to the statistics of the cost. */
#ifndef FOREWATCH_STATS_DESCRIBE_H
#define FOREWATCH_STATS_DESCRIBE_H

#include "stats/histogram.h"
#include "stats/sequence.h"

/* cost = certain + penalty * hits */
struct pricing {
    double certain, penalty;
};

/* `sequence` is the one that chose the number of trials, or NULL if that was fixed beforehand. */
fw_status describe_histogram(const struct histogram *histogram, const struct sequence *sequence,
                             struct pricing pricing, const struct statistics_options *options,
                             struct statistics *statistics, struct error *error);

fw_status describe_law(const double *law, int bins, struct pricing pricing,
                       const struct statistics_options *options, struct exact_tail *tail,
                       struct error *error);

#endif
