#include "result/aggregate/break_even.h"

#include <math.h>

/* The sign that the interval shows; 0 if it holds zero or is not known. */
static int shown_sign(const struct curve_point *point)
{
    return (point->difference.interval.low > 0) - (point->difference.interval.high < 0);
}

static double root(double x0, double y0, double x1, double y1)
{
    return x0 + (x1 - x0) * (y0 / (y0 - y1));
}

/* Goes from point `from` in steps of 1 or -1 to the first that shows a sign, and returns that sign.
 * `end` is where the band of the intervals leaves zero on the way. */
static int leave_zero(const struct curve_point *points, int count, int from, int step, double *end)
{
    *end = NAN;
    for (int i = from; i >= 0 && i < count; i += step) {
        const int sign = shown_sign(&points[i]);
        if (sign == 0)
            continue;
        const struct interval outer = points[i].difference.interval,
                              inner = points[i - step].difference.interval;
        *end = sign > 0 ? root(points[i].x, outer.low, points[i - step].x, inner.low)
                        : root(points[i].x, outer.high, points[i - step].x, inner.high);
        if (isnan(*end)) /* its neighbour has a single repeat */
            *end = points[i].x;
        return sign;
    }
    return 0;
}

int break_even_find(const struct curve_point *points, int count, struct break_even *found)
{
    int total = 0, last = -1;
    bool told = false; /* a clear crossing, since a point last showed its sign */
    for (int i = 0; i < count; i++) {
        const double value = points[i].difference.value;
        if (value == 0)
            continue;
        if (last >= 0 && (value > 0) != (points[last].difference.value > 0)) {
            struct break_even *own = &found[total++];
            own->at = i == last + 1
                          ? root(points[last].x, points[last].difference.value, points[i].x, value)
                          : (points[last + 1].x + points[i - 1].x) / 2;
            own->between = (struct interval){points[last].x, points[i].x};
            own->sign_below = value > 0 ? -1 : 1;
            const int before = leave_zero(points, count, last, -1, &own->interval.low);
            const int after = leave_zero(points, count, i, 1, &own->interval.high);
            own->clear = !told && before == own->sign_below && after == -own->sign_below;
            told = told || own->clear;
        }
        told = told && shown_sign(&points[i]) == 0;
        last = i;
    }
    return total;
}
