/* WALK_PLAIN on graphs of the paper's size, without gathers: a trial takes one byte of a vector,
 * and tables are read by byte shuffles. Two tiles go together, as four vectors. Vector v has the
 * trials of Philox word 2v in its even bytes and those of word 2v + 1 in its odd bytes. */
#ifndef FOREWATCH_BACKEND_OPENMP_TINY_WALK_H
#define FOREWATCH_BACKEND_OPENMP_TINY_WALK_H

#include <string.h>

#include "kernels/plain_walk.h"

typedef uint8_t bytes __attribute__((vector_size(sizeof(lanes))));
typedef uint16_t halves __attribute__((vector_size(sizeof(lanes))));

enum { TILES = 2, WORDS = 4 * TILES, VECTORS = WORDS / 2 };

INLINE bytes splat_byte(u32 value)
{
    return (bytes){0} + (uint8_t)value;
}

INLINE halves splat_half(u32 value)
{
    return (halves){0} + (uint16_t)value;
}

/* The bytes that belong to the first or the second of a vector's two words. */
INLINE halves widen(bytes v, int odd)
{
    return odd ? (halves)v >> 8 : (halves)v & 0xff;
}

/* XORs table[index] into `found`, for at most TINY_HALF rows; nothing for a negative index. An
 * index meets every row up to its own, which undoes the XORs in the table. */
INLINE void look_up(const u32 *table, u32 rows, const bytes index[VECTORS], bytes found[VECTORS])
{
    native rest[VECTORS];
    UNROLL
    for (int v = 0; v < VECTORS; v++)
        rest[v] = (native)index[v];
    UNROLL
    for (u32 row = 0; row < TINY_HALF; row++) {
        if (row == rows)
            break;
        UNROLL
        for (int v = 0; v < VECTORS; v++) {
            found[v] ^= (bytes)look_up_row((const uint8_t *)table + row * TINY_ROW, rest[v]);
            rest[v] = subtract_bytes_saturating(rest[v], (native)splat_byte(TINY_ROW));
        }
    }
}

/* plain_guess() in 16 bits. The larger `slack` is, the nearer the draw is to the next choice. */
INLINE halves tiny_guess(const struct plain_rule *rule, halves degree, halves high, halves *slack)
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

INLINE halves in_doubt(const struct program *program, halves slack)
{
    return (halves)(slack >= splat_half(0x10000 - program->tiny.margin));
}

struct tiny_draw {
    halves high[WORDS];
    bytes degree[VECTORS], choice[VECTORS];
};

/* Corrects the choices that the low half of the draw could change. */
RARE void tiny_settle(const struct program *program, struct tile tile, u32 stream, u32 t,
                      struct tiny_draw *draw)
{
    for (int w = 0; w < WORDS; w++) {
        const halves degree = widen(draw->degree[w / 2], w % 2);
        halves slack;
        tiny_guess(&program->plain, degree, draw->high[w], &slack);
        const halves doubt = in_doubt(program, slack);
        if (!any_set((lanes)doubt))
            continue;
        const struct tile own = {.seed = tile.seed, .block = tile.block + (u32)(w / 4) * WIDTH};
        lanes low[1][4];
        draw_words(&own, 1, stream | LOW_HALF, t, low);
        for (u64 left = byte_signs((native)(doubt & 0xff)); left; left &= left - 1) {
            const int n = __builtin_ctzll(left) / 2;
            const u32 u = (u32)draw->high[w][n] << 16 | ((halves)low[0][w % 4])[n];
            draw->choice[w / 2][2 * n + w % 2] =
                (uint8_t)plain_choice(program->plain.stay, degree[n], u);
        }
    }
}

/* The neighbour that each trial moves to, or a negative byte to stay. */
INLINE void tiny_choose(const struct program *program, const struct tile *tile, u32 stream, u32 t,
                        const bytes edge[VECTORS], bytes choice[VECTORS])
{
    lanes word[TILES][4];
    bytes degree[VECTORS] = {0};
    halves worst = {0};
    draw_words(tile, TILES, stream, t, word);
    look_up(TABLE(u32, program, program->tiny.degrees), program->tiny.edge_rows, edge, degree);
    UNROLL
    for (int v = 0; v < VECTORS; v++) {
        halves guess[2], slack;
        UNROLL
        for (int odd = 0; odd < 2; odd++) {
            const halves high = (halves)word[v / 2][v % 2 * 2 + odd];
            guess[odd] = tiny_guess(&program->plain, widen(degree[v], odd), high, &slack);
            worst = (halves)larger_halves((native)worst, (native)slack);
        }
        choice[v] = (bytes)((guess[0] & 0xff) | guess[1] << 8);
    }
    if (__builtin_expect(any_set((lanes)in_doubt(program, worst)), 0)) {
        struct tiny_draw draw;
        memcpy(draw.high, word, sizeof draw.high);
        memcpy(draw.degree, degree, sizeof draw.degree);
        memcpy(draw.choice, choice, sizeof draw.choice);
        tiny_settle(program, *tile, stream, t, &draw);
        memcpy(choice, draw.choice, sizeof draw.choice);
    }
}

INLINE void tiny_step(const struct program *program, const struct tile *tile, u32 stream, u32 t,
                      bytes edge[VECTORS])
{
    const u32 *nexts = TABLE(u32, program, program->tiny.nexts);
    const u32 rows = program->tiny.entry_rows;
    bytes choice[VECTORS], entry[VECTORS] = {0}, next[VECTORS] = {0};
    tiny_choose(program, tile, stream, t, edge, choice);
    look_up(TABLE(u32, program, program->tiny.firsts), program->tiny.edge_rows, edge, entry);
    UNROLL
    for (int v = 0; v < VECTORS; v++)
        entry[v] += choice[v];
    look_up(nexts, rows, entry, next);
    if (rows > TINY_HALF) {
        UNROLL
        for (int v = 0; v < VECTORS; v++)
            entry[v] ^= 0x80;
        look_up(nexts + TINY_HALF * TINY_ROW / sizeof(u32), rows - TINY_HALF, entry, next);
    }
    UNROLL
    for (int v = 0; v < VECTORS; v++)
        edge[v] = (bytes)choose_bytes((native)choice[v], (native)edge[v], (native)next[v]);
}

INLINE void tiny_test(const struct program *program, struct tiny_batch batch, const bytes *edges,
                      halves hits[WORDS])
{
    bytes met[VECTORS] = {0};
    for (u32 j = 0; j < program->walker_count; j++) {
        bytes bits[VECTORS] = {0};
        look_up(TABLE(u32, program, batch.bits), program->tiny.edge_rows, edges + j * VECTORS,
                bits);
        UNROLL
        for (int v = 0; v < VECTORS; v++)
            met[v] |= bits[v];
    }
    const uint8_t *robots = TABLE(uint8_t, program, batch.robots);
    UNROLL
    for (int v = 0; v < VECTORS; v++) {
        const bytes paying = (bytes)look_up_row(robots, (native)(met[v] & 15)) +
                             (bytes)look_up_row(robots + TINY_ROW, (native)(met[v] >> 4));
        hits[2 * v] += widen(paying, 0);
        hits[2 * v + 1] += widen(paying, 1);
    }
}

static inline void tiny_walk(const struct program *program, const struct tile *tile,
                             bytes *restrict edges, halves hits[WORDS])
{
    const struct walker *walkers = TABLE(struct walker, program, program->walkers);
    for (u32 j = 0; j < program->walker_count; j++)
        for (int v = 0; v < VECTORS; v++)
            edges[j * VECTORS + v] = splat_byte(TABLE(u32, program, program->tiny.starts)[j]);
    for (u32 b = 0, t = 0; b < program->tiny.batch_count; b++) {
        const struct tiny_batch batch = TABLE(struct tiny_batch, program, program->tiny.batches)[b];
        for (; t < batch.step; t++)
            for (u32 j = 0; j < program->walker_count; j++)
                tiny_step(program, tile, STREAM_MOVE + walkers[j].adversary, t + 1,
                          edges + j * VECTORS);
        tiny_test(program, batch, edges, hits);
    }
}

static void tiny_simulate(const struct program *program, u64 seed, u64 first, u64 end,
                          void *scratch, struct counters counters)
{
    for (u64 start = first / TILE * TILE; start < end; start += TILES * TILE) {
        halves hits[WORDS] = {0};
        const struct tile both = tile_at(seed, start, first, end);
        tiny_walk(program, &both, scratch, hits);
        for (u32 i = 0; i < TILES; i++) {
            const struct tile tile = tile_at(seed, start + i * TILE, first, end);
            lanes slots[SLOTS];
            for (u32 s = 0; s < SLOTS; s++)
                slots[s] = (lanes)hits[4 * i + s / 2] >> (s % 2 * 16) & 0xffff;
            count_hits(&tile, slots, counters);
        }
    }
}

#endif
