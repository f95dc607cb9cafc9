/* The draws of a row of trials. Their high halves decide in vectors; the few trials that these
 * leave in doubt are settled one by one, from the whole draw. */
#ifndef FOREWATCH_BACKEND_OPENMP_HALF_DRAWS_H
#define FOREWATCH_BACKEND_OPENMP_HALF_DRAWS_H

#include "backend/openmp/half_lanes.h"

/* The draws of one stream at one step. */
struct half_draw {
    halves high[WORDS];
    u32 stream, step;
};

/* Stream `kind` of several walkers, which share some of the first rounds. */
WHOLE_WALK void draw_walkers(const struct tile *shared, u32 kind, const struct walker *walkers,
                             u32 count, u32 step, struct half_draw *restrict draws)
{
    const struct tile tile = *shared;
    for (u32 j = 0; j < count; j++) {
        lanes word[TILES][4];
        draws[j].stream = kind + walkers[j].adversary;
        draws[j].step = step;
        draw_words(&tile, TILES, draws[j].stream, step, word);
        UNROLL
        for (int w = 0; w < WORDS; w++)
            draws[j].high[w] = (halves)word[w / 4][w % 4];
    }
}

static inline void draw_stream(const struct tile *tile, u32 stream, u32 step,
                               struct half_draw *draw)
{
    draw_walkers(tile, stream, &(struct walker){0}, 1, step, draw);
}

INLINE void draw_low(const struct tile *tile, const struct half_draw *draw, struct half_draw *low)
{
    draw_stream(tile, draw->stream | LOW_HALF, draw->step, low);
}

INLINE u32 whole_draw(const struct half_draw *draw, const struct half_draw *low, int w, int n)
{
    return (u32)draw->high[w][n] << 16 | low->high[w][n];
}

/* Masks of the trials whose draw is below `chance`. */
WHOLE_WALK void half_events(const struct tile *tile, const struct half_draw *draw,
                            struct chance chance, halves happens[restrict WORDS])
{
    const bool certain = chance.high > UINT16_MAX;
    const halves bound = splat_half(chance.high);
    half_flags sure = ALL_HALVES;
    UNROLL
    for (int w = 0; w < WORDS; w++) {
        happens[w] = (halves)(draw->high[w] < bound) | splat_half(certain ? UINT16_MAX : 0);
        sure = halves_differ(sure, draw->high[w], bound);
    }
    if (certain || all_halves(sure))
        return;
    struct half_draw low;
    draw_low(tile, draw, &low);
    for (int w = 0; w < WORDS; w++)
        happens[w] |= (halves)((draw->high[w] == bound) & (low.high[w] < splat_half(chance.low)));
}

/* In a longer list, a binary search for each trial beats comparing all of them with each range. */
enum { MAX_SCANNED_RANGES = 128 };

/* What the draws pick from a list of ranges: the low half of its value. */
WHOLE_WALK void half_pick(const struct tile *tile, const struct half_draw *draw,
                          const struct range *ranges, u32 count, halves picked[restrict WORDS])
{
    halves doubt[WORDS], any = {0};
    const bool scan = count <= MAX_SCANNED_RANGES;
    for (int w = 0; w < WORDS; w++) {
        halves value = splat_half(ranges[0].value);
        half_flags sure = ALL_HALVES;
        for (u32 k = 1; scan && k < count; k++) {
            const halves bound = splat_half(ranges[k - 1].last >> 16);
            value =
                choose_halves(at_least(draw->high[w], bound), splat_half(ranges[k].value), value);
            sure = halves_differ(sure, draw->high[w], bound);
        }
        picked[w] = value;
        any |= doubt[w] = choose_halves(sure, splat_half(!scan), splat_half(1));
    }
    if (!any_set((lanes)any))
        return;
    struct half_draw low;
    draw_low(tile, draw, &low);
    for (int w = 0; w < WORDS; w++)
        for (u64 bits = half_bits(doubt[w]); bits;) {
            const int n = next_half(&bits);
            picked[w][n] = (u16)find_range(ranges, count, whole_draw(draw, &low, w, n))->value;
        }
}

#endif
