#include "result/aggregate/break_even.h"

#include <math.h>

#include "base/random.h"
#include "common/fixtures.h"
#include "result/aggregate/average.h"

enum { MAX_POINTS = 8 };

/* At x = 0, 1, ..., each with an interval of the same half width. */
static int find(const double *values, int count, double half, struct break_even *found)
{
    struct curve_point points[MAX_POINTS];
    for (int i = 0; i < count; i++)
        points[i] = (struct curve_point){i, {values[i], {values[i] - half, values[i] + half}}};
    return break_even_find(points, count, found);
}

Test(break_even, a_straight_line_gives_its_root_and_those_of_its_band)
{
    struct break_even found[MAX_POINTS];
    cr_assert_eq(find((double[]){5, 3, 1, -1, -3}, 5, 1.5, found), 1);
    cr_assert(found->at == 2.5 && found->sign_below == 1 && found->clear);
    cr_assert(found->interval.low == 1.75 && found->interval.high == 3.25);
    cr_assert(found->between.low == 2 && found->between.high == 3);
}

Test(break_even, touching_zero_is_no_crossing_but_passing_through_it_is)
{
    struct break_even found[MAX_POINTS];
    cr_assert_eq(find((double[]){0, 1, 0, 2, 0}, 5, 0, found), 0);
    cr_assert_eq(find((double[]){-1, 0, 0, 7}, 4, 0, found), 1);
    cr_assert(found->at == 1.5 && found->sign_below == -1 && found->clear);
    cr_assert(found->interval.low == 1 && found->interval.high == 2);
}

Test(break_even, noise_is_not_clear)
{
    struct break_even found[MAX_POINTS];
    cr_assert_eq(find((double[]){3, -0.5, 3}, 3, 1, found), 2);
    cr_assert(!found[0].clear && !found[1].clear);
    cr_assert_eq(find((double[]){3, -0.5, 0.5, -3, 3}, 5, 1, found), 4);
    cr_assert(found[0].clear && !found[1].clear && !found[2].clear && found[3].clear);
    cr_assert_eq(find((double[]){3, -0.5}, 2, 1, found), 1);
    cr_assert(!found->clear && found->interval.low == 2 / 3.5 && isnan(found->interval.high));
    cr_assert_eq(find((double[]){3, -1}, 2, NAN, found), 1);
    cr_assert(!found->clear && found->at == 0.75 && isnan(found->interval.low));
}

/* Each repeat has a line of its own, and each point noise of its own. The mean line is 0 at 2.3. */
Test(break_even, the_interval_covers_the_true_crossing)
{
    enum { STUDIES = 2000, POINTS = 6 };
    struct random stream = random_stream(4, RANDOM_STUDY, 0);
    int clear = 0, covered = 0;
    for (int study = 0; study < STUDIES; study++) {
        struct average averages[POINTS] = {0};
        for (uint64_t repeat = 0; repeat < 12; repeat++) {
            const double slope = 0.5 + random_unit(&stream), lift = 2 * random_unit(&stream) - 1;
            for (int x = 0; x < POINTS; x++)
                average_add(&averages[x], repeat,
                            slope * (x - 2.3) + lift + random_unit(&stream) - 0.5);
        }
        struct curve_point points[POINTS];
        struct break_even found[POINTS];
        for (int x = 0; x < POINTS; x++)
            points[x] = (struct curve_point){x, average_estimate(&averages[x], 0.95)};
        if (break_even_find(points, POINTS, found) > 0 && found->clear) {
            clear++;
            covered += found->interval.low <= 2.3 && 2.3 <= found->interval.high;
        }
    }
    cr_assert_geq(clear, 0.99 * STUDIES);
    cr_assert(covered >= 0.94 * clear && covered < 0.99 * clear, "%d of %d", covered, clear);
}
