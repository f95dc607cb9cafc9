/* WALK_PLAIN on graphs of the paper's size, without gathers: a trial takes one byte of a vector,
 * and tables are read by byte shuffles. Two tiles go together, as four vectors. Vector v has the
 * trials of Philox word 2v in its even bytes and those of word 2v + 1 in its odd bytes. */
#ifndef FOREWATCH_BACKEND_OPENMP_TINY_WALK_H
#define FOREWATCH_BACKEND_OPENMP_TINY_WALK_H

#include "backend/openmp/half_step.h"

typedef uint8_t bytes __attribute__((vector_size(sizeof(lanes))));

enum { VECTORS = WORDS / 2 };

INLINE bytes splat_byte(u32 value)
{
    return (bytes){0} + (uint8_t)value;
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

/* The neighbour that each trial moves to, or a negative byte to stay. */
INLINE void tiny_choose(const struct program *program, u32 edge_rows, const struct tile *tile,
                        u32 stream, u32 t, const bytes edge[VECTORS], bytes choice[VECTORS])
{
    bytes found[VECTORS] = {0};
    halves degree[WORDS], chosen[WORDS];
    look_up(TABLE(u32, program, program->tiny.degrees), edge_rows, edge, found);
    UNROLL
    for (int w = 0; w < WORDS; w++)
        degree[w] = widen(found[w / 2], w % 2);
    half_choose(&program->plain, tile, stream, t, degree, chosen);
    UNROLL
    for (int v = 0; v < VECTORS; v++)
        choice[v] = (bytes)((chosen[2 * v] & 0xff) | chosen[2 * v + 1] << 8);
}

INLINE void tiny_step(const struct program *program, u32 edge_rows, const struct tile *tile,
                      u32 stream, u32 t, bytes edge[VECTORS])
{
    const u32 *nexts = TABLE(u32, program, program->tiny.nexts);
    const u32 rows = program->tiny.entry_rows;
    bytes choice[VECTORS], entry[VECTORS] = {0}, next[VECTORS] = {0};
    tiny_choose(program, edge_rows, tile, stream, t, edge, choice);
    look_up(TABLE(u32, program, program->tiny.firsts), edge_rows, edge, entry);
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

INLINE void tiny_test(const struct program *program, u32 edge_rows, struct tiny_batch batch,
                      const bytes *edges, halves hits[WORDS])
{
    bytes met[VECTORS] = {0};
    for (u32 j = 0; j < program->walker_count; j++) {
        bytes bits[VECTORS] = {0};
        look_up(TABLE(u32, program, batch.bits), edge_rows, edges + j * VECTORS, bits);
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

INLINE void tiny_walk_rows(const struct program *program, u32 edge_rows, const struct tile *tile,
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
                tiny_step(program, edge_rows, tile, STREAM_MOVE + walkers[j].adversary, t + 1,
                          edges + j * VECTORS);
        tiny_test(program, edge_rows, batch, edges, hits);
    }
}

/* A constant number of rows lets the look-ups by edge run without branches. */
static inline void tiny_walk(const struct program *program, const struct tile *tile, bytes *edges,
                             halves hits[WORDS])
{
    if (program->tiny.edge_rows == 1)
        tiny_walk_rows(program, 1, tile, edges, hits);
    else if (program->tiny.edge_rows == 2)
        tiny_walk_rows(program, 2, tile, edges, hits);
    else
        tiny_walk_rows(program, program->tiny.edge_rows, tile, edges, hits);
}

#endif
