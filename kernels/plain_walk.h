/* WALK_PLAIN: a step is a little arithmetic and one table look-up. */
#ifndef FOREWATCH_KERNELS_PLAIN_WALK_H
#define FOREWATCH_KERNELS_PLAIN_WALK_H

#ifndef __OPENCL_VERSION__
#include "kernels/walk.h"
#endif

/* Tests are taken this many at a time, a bit for each, with one walker's places in registers. */
enum { TESTS_AT_ONCE = 32 };

/* The step rule itself: the neighbour that u picks, or -1 to stay. */
static inline u32 plain_choice(struct chance stay, u32 degree, u32 u)
{
    const u64 threshold = (u64)stay.high << 16 | stay.low;
    return u < threshold ? ~0U : (u32)((u - threshold) * degree / (((u64)1 << 32) - threshold));
}

/* The choice that the high half of u makes. Sets upper bits of `doubt` if the low half matters. */
INLINE lanes plain_guess(struct plain_rule rule, lanes place, lanes high, lanes *doubt)
{
    const lanes degree = place & (u32)MAX_PLAIN_DEGREE;
    const lanes excess = high - rule.stay.high;
    const lanes stays = UNSIGNED(SIGNED(excess) >> 31);
    const lanes spread = excess * rule.stretch >> 16;
    const lanes least = (spread - rule.below) * degree, most = (spread + rule.above) * degree;
    *doubt |= (least ^ most) & ~stays;
    return least >> 16 | stays;
}

/* Turns places into choices from whole draws. One step in thousands needs it. */
RARE void plain_settle(GLOBAL const struct program *program, struct tile tile, u32 stream, u32 t,
                       lanes place[SLOTS])
{
    lanes u[SLOTS];
    draw_whole(&tile, stream, t, u);
    for (int s = 0; s < SLOTS; s++) {
        lanes doubt = splat(0);
        union lane_array choice = {plain_guess(program->plain, place[s], u[s] >> 16, &doubt)};
        if (any_set(doubt >> 16)) {
            const union lane_array degree = {place[s] & (u32)MAX_PLAIN_DEGREE}, draw = {u[s]};
            for (int l = 0; l < WIDTH; l++)
                choice.lane[l] = plain_choice(program->plain.stay, degree.lane[l], draw.lane[l]);
        }
        place[s] = choice.all;
    }
}

INLINE void plain_step(GLOBAL const struct program *program, const struct tile *tile, u32 stream,
                       u32 t, lanes place[SLOTS])
{
    lanes high[SLOTS], choice[SLOTS], doubt = splat(0);
    draw_halves(tile, stream, t, high);
    UNROLL
    for (int s = 0; s < SLOTS; s++)
        choice[s] = plain_guess(program->plain, place[s], high[s], &doubt);
    if (__builtin_expect(any_set(doubt >> 16), 0)) {
        lanes settled[SLOTS];
        UNROLL
        for (int s = 0; s < SLOTS; s++)
            settled[s] = place[s];
        plain_settle(program, *tile, stream, t, settled);
        UNROLL
        for (int s = 0; s < SLOTS; s++)
            choice[s] = settled[s];
    }
    UNROLL
    for (int s = 0; s < SLOTS; s++)
        place[s] = gather(TABLE(u32, program, 0), (place[s] >> DEGREE_BITS) + choice[s]);
}

/* Takes walker j from step t through the tests, and adds a bit to `met` for each that it meets. */
INLINE void plain_follow(GLOBAL const struct program *program, const struct tile *tile,
                         struct places places, u32 j, u32 t, GLOBAL const struct hit_test *tests,
                         u32 test_count, lanes met[SLOTS])
{
    const u32 stream = STREAM_MOVE + TABLE(struct walker, program, program->walkers)[j].adversary;
    lanes place[SLOTS];
    UNROLL
    for (int s = 0; s < SLOTS; s++)
        place[s] = *place_of(places, j, s);
    for (u32 k = 0; k < test_count; k++) {
        while (t < tests[k].step)
            plain_step(program, tile, stream, ++t, place);
        UNROLL
        for (int s = 0; s < SLOTS; s++)
            met[s] = mark_equal(met[s], place[s], tests[k].place, 1U << k);
    }
    UNROLL
    for (int s = 0; s < SLOTS; s++)
        *place_of(places, j, s) = place[s];
}

static inline void plain_walk(GLOBAL const struct program *program, const struct tile *tile,
                              struct places places, struct counters counters)
{
    lanes hits[SLOTS] = {splat(0)};
    for (u32 j = 0; j < program->walker_count; j++)
        place_walker(program, tile, places, j);
    for (u32 done = 0, t = 0; done < program->test_count; done += TESTS_AT_ONCE) {
        GLOBAL const struct hit_test *tests =
            TABLE(struct hit_test, program, program->tests) + done;
        const u32 left = program->test_count - done;
        const u32 test_count = left < TESTS_AT_ONCE ? left : TESTS_AT_ONCE;
        lanes met[SLOTS] = {splat(0)};
        for (u32 j = 0; j < program->walker_count; j++)
            plain_follow(program, tile, places, j, t, tests, test_count, met);
        for (u32 k = 0; k < test_count; k++) {
            UNROLL
            for (int s = 0; s < SLOTS; s++)
                hits[s] += (met[s] >> k & 1U) * tests[k].robots;
        }
        t = tests[test_count - 1].step;
    }
    count_hits(tile, hits, counters);
}

#endif
