/* Only the four operations and square roots are used, so every machine finds the same points. */
#include "pipeline/stress/curve.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

/* Each step of Ridders' method at least halves the bracket. */
enum { MAX_ROOT_STEPS = 50 };

static const double TURN_WIDTH = 1e-5;
static const double GOLDEN_SHARE = 0.3819660112501051;

/* A point that ties with a level is left by this share of the way to the next, to see if the curve
 * goes under first. */
static const double PROBE_SHARE = 1e-4;

int curve_side(double mean, double level)
{
    const double tie = DECIMAL_TIE * fabs(level);
    return (mean > level + tie) - (mean < level - tie);
}

static fw_status evaluate(struct curve_function function, double value, struct stress_point *point,
                          struct error *error)
{
    *point = (struct stress_point){.value = value};
    return function.evaluate(function.user, point, error);
}

fw_status curve_insert(struct curve *curve, struct stress_point point, struct error *error)
{
    size_t at = curve->count;
    while (at > 0 && curve->points[at - 1].value > point.value)
        at--;
    if (at > 0 && curve->points[at - 1].value == point.value) {
        curve->points[at - 1].break_even |= point.break_even;
        return FW_OK;
    }
    if (!RESERVE(curve->points, curve->capacity, curve->count + 1))
        return fail_memory(error);
    memmove(curve->points + at + 1, curve->points + at, (curve->count++ - at) * sizeof point);
    curve->points[at] = point;
    return FW_OK;
}

/* Golden-section search about *best, for a peak if `sign` is 1 and for a dip if it is -1. */
static fw_status find_turn(struct curve_function function, double low, double high, double sign,
                           struct stress_point *best, struct error *error)
{
    while (high - low > TURN_WIDTH) {
        const double far = high - best->value > best->value - low ? high : low;
        struct stress_point other;
        TRY(evaluate(function, best->value + GOLDEN_SHARE * (far - best->value), &other, error));
        if (sign * other.mean > sign * best->mean) {
            const struct stress_point beaten = *best;
            *best = other;
            other = beaten;
        }
        *(other.value < best->value ? &low : &high) = other.value;
    }
    return FW_OK;
}

fw_status curve_add_turns(struct curve *curve, struct curve_function function, struct error *error)
{
    /* From the right, so that an added point moves none that is still to be looked at. */
    for (size_t i = curve->count; i-- > 2;) {
        const struct stress_point left = curve->points[i - 2], right = curve->points[i];
        struct stress_point middle = curve->points[i - 1];
        const int sign = curve_side(middle.mean, left.mean);
        const double scanned = middle.value;
        if (sign == 0 || curve_side(middle.mean, right.mean) == -sign)
            continue;
        /* The start of a plateau is no turn, but a peak midway between two points is. */
        if (curve_side(middle.mean, right.mean) == 0 &&
            (i + 1 == curve->count || curve_side(right.mean, curve->points[i + 1].mean) != sign))
            continue;
        TRY(find_turn(function, left.value, right.value, sign, &middle, error));
        if (middle.value != scanned)
            TRY(curve_insert(curve, middle, error));
    }
    return FW_OK;
}

/* Ridders' method, between a point under the level and one over it. */
static fw_status find_root(struct curve_function function, double level, struct stress_point under,
                           struct stress_point over, struct stress_point *root, struct error *error)
{
    for (int step = 0; step < MAX_ROOT_STEPS; step++) {
        const double span = over.mean - under.mean, half = (over.value - under.value) / 2;
        const double product = (level - under.mean) / span * ((over.mean - level) / span);
        TRY(evaluate(function, under.value + half, root, error));
        if (curve_side(root->mean, level) == 0 || fabs(half) <= DECIMAL_TIE * root->value)
            break;
        const double excess = (root->mean - level) / span;
        const double guess = root->value - half * excess / sqrt(excess * excess + product);
        *(excess > 0 ? &over : &under) = *root;
        if (!((guess - under.value) * (over.value - guess) > 0))
            continue;
        TRY(evaluate(function, guess, root, error));
        if (curve_side(root->mean, level) == 0)
            break;
        *(root->mean > level ? &over : &under) = *root;
    }
    return FW_OK;
}

static fw_status find_crossing(struct curve_function function, double level,
                               struct stress_point within, struct stress_point over,
                               struct stress_point *crossing, struct error *error)
{
    *crossing = within;
    if (curve_side(within.mean, level) == 0)
        TRY(evaluate(function, within.value + PROBE_SHARE * (over.value - within.value), &within,
                     error));
    return curve_side(within.mean, level) < 0
               ? find_root(function, level, within, over, crossing, error)
               : FW_OK;
}

static void keep_nearer(double *nearest, double value, double centre)
{
    if (isnan(*nearest) || fabs(value - centre) <= fabs(*nearest - centre))
        *nearest = value;
}

fw_status curve_add_crossings(struct curve *curve, struct curve_function function, double level,
                              bool mark, double centre, double *nearest, struct error *error)
{
    *nearest = NAN;
    struct stress_point right = curve->points[curve->count - 1];
    for (size_t i = curve->count; i-- > 0;) {
        const struct stress_point left = curve->points[i];
        const bool falls = curve_side(left.mean, level) > 0;
        if (falls)
            keep_nearer(nearest, left.value, centre);
        if (falls != (curve_side(right.mean, level) > 0)) {
            struct stress_point crossing;
            TRY(find_crossing(function, level, falls ? right : left, falls ? left : right,
                              &crossing, error));
            crossing.break_even = mark;
            keep_nearer(nearest, crossing.value, centre);
            TRY(curve_insert(curve, crossing, error));
        }
        right = left;
    }
    return FW_OK;
}

/* The next of 1, 2, 5, 10, 20, ... */
static double next_round_count(double count)
{
    double power = 1;
    while (10 * power <= count)
        power *= 10;
    return power * (count < 2 * power ? 2 : count < 5 * power ? 5 : 10);
}

fw_status curve_add_count_crossing(struct curve *curve, struct curve_function function,
                                   double level, bool mark, double *least, struct error *error)
{
    struct stress_point over;
    TRY(evaluate(function, MAX_EXTRA_ADVERSARIES, &over, error));
    *least = NAN;
    if (curve_side(over.mean, level) <= 0)
        return FW_OK;
    size_t i = 0;
    for (; curve_side(curve->points[i].mean, level) <= 0; i++)
        if (i + 1 == curve->count) {
            TRY(evaluate(function, next_round_count(curve->points[i].value), &over, error));
            TRY(curve_insert(curve, over, error));
        }
    *least = 0;
    if (i == 0)
        return FW_OK;
    struct stress_point within = curve->points[i - 1], middle;
    for (over = curve->points[i]; over.value - within.value > 1;) {
        TRY(evaluate(function, floor((within.value + over.value) / 2), &middle, error));
        *(curve_side(middle.mean, level) > 0 ? &over : &within) = middle;
    }
    *least = over.value;
    over.break_even = mark;
    TRY(curve_insert(curve, within, error));
    return curve_insert(curve, over, error);
}
