/* The step rule of WALK_PLAIN in 16-bit lanes, twice as many to a vector. A Philox word, seen as
 * halves, is the draws of two slots. Two tiles go together, as eight such vectors. */
#ifndef FOREWATCH_BACKEND_OPENMP_HALF_STEP_H
#define FOREWATCH_BACKEND_OPENMP_HALF_STEP_H

#include "kernels/plain_walk.h"

typedef uint16_t halves __attribute__((vector_size(sizeof(lanes))));

enum { TILES = 2, WORDS = 4 * TILES };

INLINE halves splat_half(u32 value)
{
    return (halves){0} + (uint16_t)value;
}

/* As plain_guess(). The larger `slack` is, the nearer the draw is to the next choice. */
INLINE halves half_guess(const struct plain_rule *rule, halves degree, halves high, halves *slack)
{
    const halves stay = splat_half(rule->stay.high);
    const halves clamped = (halves)larger_halves((native)high, (native)stay);
    const halves moves = (halves)(clamped == high), excess = clamped - stay;
    const halves fraction =
        (halves)multiply_halves_high((native)excess, (native)splat_half(rule->stretch));
    const halves least =
        excess * splat_half(rule->stretch >> 16) + fraction - splat_half(rule->below);
    *slack = least * degree & moves;
    return (halves)multiply_halves_high((native)least, (native)degree) | ~moves;
}

INLINE halves in_doubt(const struct plain_rule *rule, halves slack)
{
    return (halves)(slack >= splat_half(0x10000 - rule->margin));
}

struct half_draw {
    halves high[WORDS], degree[WORDS], choice[WORDS];
};

/* Fills in the choices, with the low half of the draw where it could change one. */
RARE void half_settle(const struct plain_rule *rule, struct tile tile, u32 stream, u32 t,
                      struct half_draw *draw)
{
    for (int w = 0; w < WORDS; w++) {
        halves slack;
        draw->choice[w] = half_guess(rule, draw->degree[w], draw->high[w], &slack);
        u64 doubts = byte_signs((native)(in_doubt(rule, slack) & 0xff));
        if (!doubts)
            continue;
        const struct tile own = {.seed = tile.seed, .block = tile.block + (u32)(w / 4) * WIDTH};
        lanes low[1][4];
        draw_words(&own, 1, stream | LOW_HALF, t, low);
        for (; doubts; doubts &= doubts - 1) {
            const int n = __builtin_ctzll(doubts) / 2;
            const u32 u = (u32)draw->high[w][n] << 16 | ((halves)low[0][w % 4])[n];
            draw->choice[w][n] = (uint16_t)plain_choice(rule->stay, draw->degree[w][n], u);
        }
    }
}

/* The neighbour that each trial moves to, or -1 to stay. */
INLINE void half_choose(const struct plain_rule *rule, const struct tile *tile, u32 stream, u32 t,
                        const halves degree[WORDS], halves choice[WORDS])
{
    lanes word[TILES][4];
    halves worst = {0}, slack;
    draw_words(tile, TILES, stream, t, word);
    UNROLL
    for (int w = 0; w < WORDS; w++) {
        choice[w] = half_guess(rule, degree[w], (halves)word[w / 4][w % 4], &slack);
        worst = (halves)larger_halves((native)worst, (native)slack);
    }
    if (__builtin_expect(!any_set((lanes)in_doubt(rule, worst)), 1))
        return;
    struct half_draw draw;
    UNROLL
    for (int w = 0; w < WORDS; w++) {
        draw.high[w] = (halves)word[w / 4][w % 4];
        draw.degree[w] = degree[w];
    }
    half_settle(rule, *tile, stream, t, &draw);
    UNROLL
    for (int w = 0; w < WORDS; w++)
        choice[w] = draw.choice[w];
}

/* Counts the hits of the two tiles that begin at trial `start`. */
static inline void count_half_hits(u64 start, u64 first, u64 end, const halves hits[WORDS],
                                   struct counters counters)
{
    for (u32 i = 0; i < TILES; i++) {
        const struct tile tile = tile_at(0, start + i * TILE, first, end);
        lanes slots[SLOTS];
        for (u32 s = 0; s < SLOTS; s++)
            slots[s] = (lanes)hits[4 * i + s / 2] >> (s % 2 * 16) & 0xffff;
        count_hits(&tile, slots, counters);
    }
}

#endif
