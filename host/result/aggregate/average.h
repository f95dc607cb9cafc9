/* A mean over cases, with an interval across the repeats. */
#ifndef FOREWATCH_RESULT_AGGREGATE_AVERAGE_H
#define FOREWATCH_RESULT_AGGREGATE_AVERAGE_H

#include "result/row.h"

/* What trials leave uncertain in a value. The repeats cannot show a rare event that none of them
 * met, so the interval takes this into account as well. */
struct noise {
    double variance;   /* of the value: the exact one, or else the sample's */
    double fall, rise; /* with the sample's: the most that one trial could move the value */
};

/* Of a row's J_real. */
struct noise noise_of(const struct row *row);

/* One of a row's figures. */
struct measure {
    double value;
    struct noise noise;
};

/* The team's mean cost in the row's own world: the reacting team's if it has a policy, and exact
 * where that is known. */
struct measure cost_of(const struct row *row);

/* What the policy saves on the fixed plan, likewise; 0 without one. */
struct measure gain_of(const struct row *row);
bool row_reacts(const struct row *row);

/* Of the fixed plan's trials, at the level nearest to 0.95; NULL without trials or levels. */
const struct tail *tail_of(const struct row *row);

/* The cases of one repeat share their graphs and tasks, so it is the repeats that are independent,
 * and the interval counts those. Starts zeroed. */
struct average {
    uint64_t count, repeats, last_repeat;
    double origin;               /* the first value; the sums are of distances from it */
    double open_sum, open_count; /* of the last repeat */
    double sum, sum_squares, sum_products, count_squares;
    struct noise noise; /* the sum of the variances, and the largest fall and rise */
};

/* Skips NaN. Repeats must not go back. */
void average_add(struct average *average, uint64_t repeat, double value);
void average_add_noisy(struct average *average, uint64_t repeat, double value, struct noise noise);

/* Student's interval, or that of the noise where it is wider. It is NaN with fewer than two
 * repeats, as is the value with none. */
struct estimate average_estimate(const struct average *average, double confidence);

/* Where other trials of the same cases could have put the mean. */
struct interval average_noise_interval(const struct average *average, double mean,
                                       double confidence);

/* -1, 0 or 1; 0 also where they differ by rounding alone. */
int compare_costs(double a, double b);

#endif
