/* WALK_PLAIN where the table has fewer than 2^16 words, so that a place splits into two halves. */
#ifndef FOREWATCH_BACKEND_OPENMP_NARROW_WALK_H
#define FOREWATCH_BACKEND_OPENMP_NARROW_WALK_H

#include "backend/openmp/half_step.h"

/* One walker in two tiles. */
struct narrow_places {
    halves row[WORDS], degree[WORDS];
};

/* From the places of the even and the odd slot of word w. */
INLINE void narrow_store(struct narrow_places *places, int w, lanes even, lanes odd)
{
    places->row[w] =
        (halves)join_halves((native)(even >> DEGREE_BITS), (native)(odd << (16 - DEGREE_BITS)));
    places->degree[w] = (halves)join_halves((native)even, (native)(odd << 16)) & MAX_PLAIN_DEGREE;
}

INLINE void narrow_begin(const struct program *program, struct tile tile, u32 j,
                         struct narrow_places *places)
{
    for (int i = 0; i < TILES; i++, tile.block += WIDTH) {
        lanes start[SLOTS];
        draw_start(program, &tile, j, start);
        for (int w = 0; w < 4; w++)
            narrow_store(places, 4 * i + w, start[2 * w], start[2 * w + 1]);
    }
}

INLINE void narrow_step(const struct program *program, const struct tile *tile, u32 stream, u32 t,
                        struct narrow_places *places)
{
    halves choice[WORDS];
    half_choose(&program->plain, tile, stream, t, places->degree, choice);
    UNROLL
    for (int w = 0; w < WORDS; w++)
        places->row[w] += choice[w];
}

INLINE void narrow_look_up(const struct program *program, struct narrow_places *places)
{
    UNROLL
    for (int w = 0; w < WORDS; w++) {
        lanes even, odd;
        gather_halves(TABLE(u32, program, 0), (const uint16_t *)&places->row[w], &even, &odd);
        narrow_store(places, w, even, odd);
    }
}

INLINE void narrow_test(const struct program *program, struct hit_test test,
                        const struct narrow_places *places, halves hits[WORDS])
{
    const halves row = splat_half(test.place >> DEGREE_BITS);
    halves met[WORDS] = {0};
    for (u32 j = 0; j < program->walker_count; j++) {
        UNROLL
        for (int w = 0; w < WORDS; w++)
            met[w] |= (halves)(places[j].row[w] == row);
    }
    UNROLL
    for (int w = 0; w < WORDS; w++)
        hits[w] += met[w] & splat_half(test.robots);
}

static inline void narrow_walk(const struct program *program, const struct tile *tile,
                               struct narrow_places *restrict places, halves hits[WORDS])
{
    const struct walker *walkers = TABLE(struct walker, program, program->walkers);
    for (u32 j = 0; j < program->walker_count; j++)
        narrow_begin(program, *tile, j, &places[j]);
    for (u32 k = 0, t = 0; k < program->test_count; k++) {
        const struct hit_test test = TABLE(struct hit_test, program, program->tests)[k];
        for (; t < test.step; t++) {
            for (u32 j = 0; j < program->walker_count; j++)
                narrow_step(program, tile, STREAM_MOVE + walkers[j].adversary, t + 1, &places[j]);
            for (u32 j = 0; j < program->walker_count; j++)
                narrow_look_up(program, &places[j]);
        }
        narrow_test(program, test, places, hits);
    }
}

#endif
