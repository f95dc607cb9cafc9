/* Where a paired difference crosses zero, along a varied key. */
#ifndef FOREWATCH_RESULT_AGGREGATE_BREAK_EVEN_H
#define FOREWATCH_RESULT_AGGREGATE_BREAK_EVEN_H

#include "stats/statistics.h"

struct curve_point {
    double x;
    struct estimate difference;
};

/* On the straight lines that join the points, and the ends of their intervals. */
struct break_even {
    double at;
    struct interval between; /* the nearest points at which the difference is not 0 */
    /* Around it, where the intervals hold 0. An end is NaN if they do so to the last point. */
    struct interval interval;
    int sign_below; /* of the difference at between.low */
    /* The intervals show this sign before that stretch and the other after it. Of several crossings
     * in one stretch, only the first is clear. */
    bool clear;
};

/* The points ascend. Returns how many it found, which is less than `count`. */
int break_even_find(const struct curve_point *points, int count, struct break_even *found);

#endif
