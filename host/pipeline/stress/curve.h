/* Finding the turns of a curve, and where it crosses a level, from its scanned points. */
#ifndef FOREWATCH_PIPELINE_STRESS_CURVE_H
#define FOREWATCH_PIPELINE_STRESS_CURVE_H

#include "pipeline/stress.h"

/* The curve itself: sets point->mean for point->value. */
struct curve_function {
    fw_status (*evaluate)(void *user, struct stress_point *point, struct error *error);
    void *user;
};

/* -1, 0 or 1. A mean within rounding of the level ties with it, and is not over it. */
int curve_side(double mean, double level);

/* Keeps the points in order. One whose value is there already only adds its mark. */
fw_status curve_insert(struct curve *curve, struct stress_point point, struct error *error);

/* Adds the top of each peak and the bottom of each dip that the points show, so that a level which
 * cuts one off between two points is not missed. */
fw_status curve_add_turns(struct curve *curve, struct curve_function function, struct error *error);

/* Adds a point wherever the mean passes between being over the level and not, as a break-even if
 * `mark`. Sets *nearest to the value nearest to `centre` from which on it is over, or to NaN. */
fw_status curve_add_crossings(struct curve *curve, struct curve_function function, double level,
                              bool mark, double centre, double *nearest, struct error *error);

/* The same for a rising curve of whole numbers, which is followed beyond its last point. Its
 * crossing is the least count that is over the level, unless that is 0. */
fw_status curve_add_count_crossing(struct curve *curve, struct curve_function function,
                                   double level, bool mark, double *least, struct error *error);

#endif
