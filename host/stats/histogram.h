/* Trials counted by their hits, and what can be said of the mean without a model. All in hits. */
#ifndef FOREWATCH_STATS_HISTOGRAM_H
#define FOREWATCH_STATS_HISTOGRAM_H

#include "stats/statistics.h"

struct histogram {
    int bins;
    const uint64_t *counts;
    uint64_t trials;
    double mean, squares; /* the sum of squared deviations from the mean */
};

/* Keeps the pointer. There must be at least one trial. */
struct histogram histogram_of(const uint64_t *counts, int bins);

/* The unbiased sample variance; 0 for one trial. */
double histogram_variance(const struct histogram *histogram);

/* The part of an interval that a mean can lie in. */
struct interval histogram_clip(const struct histogram *histogram, struct interval interval);

/* The empirical Bernstein interval of Maurer and Pontil: it misses at most alpha of the time,
 * whatever the law and however few the trials. */
struct interval histogram_bernstein(const struct histogram *histogram, double alpha);

/* Whether the sample is large and even enough for the normal interval to hold its confidence. */
bool histogram_looks_normal(const struct histogram *histogram);

#endif
