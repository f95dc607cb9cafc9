/* What a histogram of hits says about the cost, certain + penalty * hits. */
#ifndef FOREWATCH_STATS_STATISTICS_H
#define FOREWATCH_STATS_STATISTICS_H

#include <stdbool.h>
#include <stdint.h>

enum { MAX_LEVELS = 8 };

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

/* In units of cost. Never NaN. */
struct statistics {
    uint64_t trials;
    double mean, deviation, standard_error;
    struct interval normal, dkw;          /* for the mean */
    struct estimate any_hit, over_budget; /* with Clopper-Pearson intervals */
    int tail_count;
    struct tail tails[MAX_LEVELS];
};

#endif
