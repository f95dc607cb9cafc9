/* The half walk on graphs of the paper's size, without look-ups in memory: a place is an edge in
 * one byte of a vector, and tables are read by shuffles. */
#ifndef FOREWATCH_BACKEND_OPENMP_TINY_WALK_H
#define FOREWATCH_BACKEND_OPENMP_TINY_WALK_H

#include "backend/openmp/half_step.h"

INLINE bytes *tiny_edges(const struct half_crowd *crowd, u32 j)
{
    return (bytes *)crowd->places + j * VECTORS;
}

/* Under uniform moves, for vector v. */
INLINE void tiny_guess(const struct half_crowd *crowd, u32 pairs, int v, const bytes edge[VECTORS],
                       const struct half_draw *draw, halves outcome[WORDS], halves doubt[WORDS])
{
    const uint8_t *degrees = TABLE(uint8_t, crowd->program, crowd->program->tiny.degrees);
    const bytes degree = look_up_edge(degrees, pairs, edge[v]);
    UNROLL
    for (int w = 2 * v; w < 2 * v + 2; w++)
        outcome[w] = half_guess(&crowd->rules[w], unpack_bytes(degree, splat_byte(0), w % 2),
                                draw->high[w], &doubt[w]);
}

/* Under any moves, the outcome is the number of its edge's bounds that a draw has reached. */
INLINE void tiny_scan(const struct half_crowd *crowd, u32 pairs, const bytes edge[VECTORS],
                      const struct half_draw *draw, halves outcome[WORDS], halves doubt[WORDS])
{
    const struct tiny_rule *tiny = &crowd->program->tiny;
    const struct tiny_halves *bounds = TABLE(struct tiny_halves, crowd->program, tiny->bounds);
    enum { CHAINS = 4 }; /* AVX-512 has seven registers for flags */
    UNROLL
    for (int first = 0; first < WORDS; first += CHAINS) {
        half_flags sure[CHAINS];
        UNROLL
        for (int c = 0; c < CHAINS; c++) {
            sure[c] = ALL_HALVES;
            outcome[first + c] = splat_half(0);
        }
        for (u32 k = 0; k < tiny->bound_count; k++) {
#ifndef HAS_LOOK_UP_HALVES
            bytes low[VECTORS] = {0}, high[VECTORS] = {0};
            look_up(bounds[k].low, pairs, edge, low);
            look_up(bounds[k].high, pairs, edge, high);
#endif
            UNROLL
            for (int w = first; w < first + CHAINS; w++) {
#ifdef HAS_LOOK_UP_HALVES
                const halves bound = look_up_halves(bounds[k].whole, pairs, widen(edge, w));
#else
                const halves bound = unpack_bytes(low[w / 2], high[w / 2], w % 2);
#endif
                outcome[w] = count_flags(at_least(draw->high[w], bound), outcome[w]);
                sure[w - first] = halves_differ(sure[w - first], draw->high[w], bound);
            }
        }
        UNROLL
        for (int c = 0; c < CHAINS; c++)
            doubt[first + c] = choose_halves(sure[c], splat_half(0), splat_half(1));
    }
}

RARE void tiny_settle(const struct half_crowd *crowd, const bytes edge[VECTORS],
                      const struct half_draw *draw, bytes packed[VECTORS])
{
    const u32 pairs = crowd->program->tiny.edge_pairs;
    halves place[WORDS], outcome[WORDS], doubt[WORDS];
    const bool uniform = crowd->program->half_walk.rule_count > 0;
    for (int v = 0; uniform && v < VECTORS; v++)
        tiny_guess(crowd, pairs, v, edge, draw, outcome, doubt);
    if (!uniform)
        tiny_scan(crowd, pairs, edge, draw, outcome, doubt);
    for (int w = 0; w < WORDS; w++)
        place[w] = widen(edge, w);
    half_settle(crowd, draw, place, doubt, outcome);
    for (int v = 0; v < VECTORS; v++)
        packed[v] = pack_halves(outcome[2 * v], outcome[2 * v + 1]);
}

/* Where the stay-move chain takes each trial. */
INLINE void tiny_wander(const struct half_crowd *crowd, u32 pairs, bool uniform,
                        const bytes edge[VECTORS], const struct half_draw *draw,
                        bytes next[VECTORS])
{
    const struct program *program = crowd->program;
    halves outcome[WORDS], doubt[WORDS], any = {0};
    bytes packed[VECTORS], entry[VECTORS];
    if (!uniform)
        tiny_scan(crowd, pairs, edge, draw, outcome, doubt);
    UNROLL
    for (int v = 0; v < VECTORS; v++) {
        if (uniform)
            tiny_guess(crowd, pairs, v, edge, draw, outcome, doubt);
        packed[v] = pack_halves(outcome[2 * v], outcome[2 * v + 1]);
        any |= doubt[2 * v] | doubt[2 * v + 1];
        KEEP_IN_ORDER(packed[v]);
        KEEP_IN_ORDER(any);
    }
    if (__builtin_expect(any_set((lanes)any), 0)) {
        bytes settled[VECTORS]; /* an array whose address a call takes must live in memory */
        tiny_settle(crowd, edge, draw, settled);
        UNROLL
        for (int v = 0; v < VECTORS; v++)
            packed[v] = settled[v];
    }
    const uint8_t *nexts = TABLE(uint8_t, program, program->tiny.nexts);
    UNROLL
    for (int v = 0; v < VECTORS; v++) {
        entry[v] =
            look_up_edge(TABLE(uint8_t, program, program->tiny.firsts), pairs, edge[v]) + packed[v];
        next[v] = splat_byte(0);
    }
    look_up(nexts, program->tiny.entry_pairs, entry, next);
    if (program->tiny.entry_pairs > TINY_HALF / 2) {
        UNROLL
        for (int v = 0; v < VECTORS; v++)
            entry[v] ^= 0x80;
        look_up(nexts + TINY_HALF * TINY_ROW, program->tiny.entry_pairs - TINY_HALF / 2, entry,
                next);
    }
    UNROLL
    for (int v = 0; v < VECTORS; v++)
        next[v] = choose_bytes(bytes_differ(ALL_BYTES, packed[v], splat_byte(0)), next[v], edge[v]);
}

/* Clears `clear` in the trials where one of `count` walkers stands at `place`. */
INLINE void tiny_avoid(const bytes *edges, u32 count, const bytes *place, int stride,
                       byte_flags clear[VECTORS])
{
    byte_flags flags[VECTORS];
    UNROLL
    for (int v = 0; v < VECTORS; v++)
        flags[v] = clear[v];
    UNROLL_BATCH
    for (size_t j = 0; j < count; j++) {
        UNROLL
        for (int v = 0; v < VECTORS; v++)
            flags[v] = bytes_differ(flags[v], place[v * stride], edges[j * VECTORS + v]);
    }
    UNROLL
    for (int v = 0; v < VECTORS; v++)
        clear[v] = flags[v];
}

/* Moves walker j, which would wander to `next`, under pursuit or exclusion. */
WHOLE_WALK void tiny_react(const struct half_crowd *crowd, u32 j, const struct half_draw *pursuit,
                           bytes next[restrict VECTORS])
{
    const struct program *program = crowd->program;
    bytes *edge = tiny_edges(crowd, j);
    if (pursuit) {
        halves pursues[WORDS];
        bytes target[VECTORS] = {0};
        const u32 toward = crowd->toward + (pursuit->step - 1) * program->half_walk.toward_words;
        half_events(&crowd->tile, pursuit, program->world.pursuit, pursues);
        look_up(TABLE(uint8_t, program, toward), program->tiny.edge_pairs, edge, target);
        for (int v = 0; v < VECTORS; v++)
            next[v] ^= (next[v] ^ target[v]) & pack_halves(pursues[2 * v], pursues[2 * v + 1]);
    }
    byte_flags clear[VECTORS] = {ALL_BYTES, ALL_BYTES, ALL_BYTES, ALL_BYTES};
    if (program->world.exclusion)
        tiny_avoid(tiny_edges(crowd, 0), program->crowd_size, next, 1, clear);
    for (int v = 0; v < VECTORS; v++)
        edge[v] = choose_bytes(clear[v], next[v], edge[v]);
}

INLINE void tiny_step_as(const struct half_crowd *crowd, u32 pairs, bool uniform, u32 first,
                         u32 count, const struct half_draw *draws, const struct half_draw *pursuits)
{
    const bool reacts = pursuits || crowd->program->world.exclusion;
    for (u32 j = 0; j < count; j++) {
        bytes *edge = tiny_edges(crowd, first + j), next[VECTORS], wish[VECTORS];
        tiny_wander(crowd, pairs, uniform, edge, &draws[j], next);
        UNROLL
        for (int v = 0; v < VECTORS; v++)
            (reacts ? wish : edge)[v] = next[v];
        if (reacts)
            tiny_react(crowd, first + j, pursuits ? &pursuits[j] : NULL, wish);
    }
}

/* As narrow_step(). A constant number of rows lets the look-ups by edge run without branches. */
WHOLE_WALK void tiny_step(const struct half_crowd *crowd, u32 first, u32 count,
                          const struct half_draw *draws, const struct half_draw *pursuits)
{
    const bool uniform = crowd->program->half_walk.rule_count > 0;
    const bool few = crowd->program->tiny.edge_pairs == 1;
    if (uniform && few)
        tiny_step_as(crowd, 1, true, first, count, draws, pursuits);
    else if (uniform)
        tiny_step_as(crowd, 2, true, first, count, draws, pursuits);
    else if (few)
        tiny_step_as(crowd, 1, false, first, count, draws, pursuits);
    else
        tiny_step_as(crowd, 2, false, first, count, draws, pursuits);
}

#endif
