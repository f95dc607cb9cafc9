/* What a histogram of hits says about the cost, certain + penalty * hits. */
#ifndef FOREWATCH_STATS_STATISTICS_H
#define FOREWATCH_STATS_STATISTICS_H

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

enum { MAX_LEVELS = 8, QUANTILE_COUNT = 5 };

/* 0.05, 0.25, 0.5, 0.75 and 0.95. */
extern const double QUANTILE_LEVELS[QUANTILE_COUNT];

/* The confidence and the levels lie strictly between 0 and 1. */
struct statistics_options {
    double confidence;
    int level_count;
    double levels[MAX_LEVELS]; /* of VaR and CVaR */
    bool has_budget;
    double budget;
};

struct interval {
    double low, high;
};

struct estimate {
    double value;
    struct interval interval;
};

struct tail {
    double level;
    struct estimate var, cvar; /* with DKW bounds */
};

/* Where the interval that is quoted for the mean comes from. */
enum interval_method {
    INTERVAL_CERTAIN,   /* only one cost is possible */
    INTERVAL_NORMAL,    /* the sample is large and even enough for the central limit theorem */
    INTERVAL_BERNSTEIN, /* it is not: an empirical Bernstein bound */
    INTERVAL_SEQUENTIAL /* the confidence sequence that ended the run */
};

/* Indexed by the enum above, and NULL-terminated. */
extern const char *const INTERVAL_METHOD_NAMES[];

/* In units of cost. Never NaN. */
struct statistics {
    uint64_t trials;
    double confidence;
    double alpha; /* of each Clopper-Pearson and DKW bound: 1 - confidence, or less after looks */
    double mean, deviation, standard_error;
    struct interval interval; /* for the mean: the one to quote */
    enum interval_method method;
    struct interval normal, dkw;          /* for the mean */
    struct estimate any_hit, over_budget; /* with Clopper-Pearson intervals */
    bool has_budget;
    double budget;
    struct estimate quantiles[QUANTILE_COUNT]; /* with DKW bounds */
    int tail_count;
    struct tail tails[MAX_LEVELS];
};

/* The tail of an exact law of the hits, at the levels and the budget of the same options. */
struct exact_tail {
    double any_hit, over_budget;
    double var[MAX_LEVELS], cvar[MAX_LEVELS];
};

#endif
