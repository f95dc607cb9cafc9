/* The half walk: any program that has a half_rule, for a row of trials at a time. The tiny or the
 * narrow walk moves the walkers; placing, testing and counting are the same for both. */
#ifndef FOREWATCH_BACKEND_OPENMP_HALF_WALK_H
#define FOREWATCH_BACKEND_OPENMP_HALF_WALK_H

#include <string.h>

#include "backend/openmp/narrow_walk.h"
#include "backend/openmp/tiny_walk.h"
#include "kernels/world_step.h"

/* The trials in which no walker has been found at a spot. */
union vacancy {
    half_flags narrow[WORDS];
    byte_flags tiny[VECTORS];
};

static inline void half_begin(struct half_crowd *crowd)
{
    const struct program *program = crowd->program;
    if (crowd->occupancy)
        memset(crowd->occupancy, 0, program->half_walk.occupancy_rows * sizeof(halves[WORDS]));
    for (u32 j = 0; j < program->crowd_size; j++) {
        const struct walker walker = crowd->walkers[j];
        const struct range *starts = TABLE(struct range, program, walker.half_starts);
        halves start[WORDS];
        if (walker.start_count > 1) {
            struct half_draw draw;
            draw_stream(&crowd->tile, STREAM_MOVE + walker.adversary, 0, &draw);
            half_pick(&crowd->tile, &draw, starts, walker.start_count, start);
        } else {
            for (int w = 0; w < WORDS; w++)
                start[w] = splat_half(starts->value);
        }
        if (!program->tiny.edge_pairs)
            narrow_place(crowd, j, start);
        for (int v = 0; program->tiny.edge_pairs && v < VECTORS; v++)
            tiny_edges(crowd, j)[v] = pack_halves(start[2 * v], start[2 * v + 1]);
    }
}

/* Looks for `count` walkers, from `first` on, at each spot. */
INLINE void half_look(const struct half_crowd *crowd, u32 first, u32 count,
                      const struct spot *spots, u32 spot_count, union vacancy *restrict vacancies)
{
    const bool tiny = crowd->program->tiny.edge_pairs;
    for (u32 k = 0; tiny && k < spot_count; k++) {
        const bytes edge = splat_byte(spots[k].place);
        byte_flags *clear = vacancies[k].tiny;
        for (int v = 0; first == 0 && v < VECTORS; v++)
            clear[v] = ALL_BYTES;
        tiny_avoid(tiny_edges(crowd, first), count, &edge, 0, clear);
    }
    for (u32 k = 0; !tiny && k < spot_count; k++) {
        const halves place = splat_half(spots[k].place);
        half_flags *clear = vacancies[k].narrow;
        for (int w = 0; first == 0 && w < WORDS; w++)
            clear[w] = ALL_HALVES;
        narrow_avoid(crowd->places + first, count, &place, 0, clear);
    }
}

/* Brings the crowd to step t, and looks for it at that step's spots. */
WHOLE_WALK void half_advance(struct half_crowd *crowd, u32 t, const struct spot *spots,
                             u32 spot_count, union vacancy *vacancies)
{
    const struct program *program = crowd->program;
    const bool tiny = program->tiny.edge_pairs, pursuit = is_possible(program->world.pursuit);
    for (u32 first = 0; first < program->crowd_size; first += BATCH) {
        const u32 count = program->crowd_size - first < BATCH ? program->crowd_size - first : BATCH;
        if (t > 0) {
            struct half_draw draws[BATCH], pursuits[BATCH];
            draw_walkers(&crowd->tile, STREAM_MOVE, crowd->walkers + first, count, t, draws);
            if (pursuit)
                draw_walkers(&crowd->tile, STREAM_PURSUIT, crowd->walkers + first, count, t,
                             pursuits);
            if (tiny)
                tiny_step(crowd, first, count, draws, pursuit ? pursuits : NULL);
            else
                narrow_step(crowd, first, count, draws, pursuit ? pursuits : NULL);
        }
        if (count == BATCH)
            half_look(crowd, first, BATCH, spots, spot_count, vacancies);
        else
            half_look(crowd, first, count, spots, spot_count, vacancies);
    }
    if (t == 0 || program->half_walk.rule_count > 1)
        half_switch_mode(crowd, t);
}

/* Masks of the trials in which all of a crossing's supporters fail. */
RARE void half_cover_fails(const struct half_crowd *crowd, const struct hit_test *test,
                           halves all[WORDS])
{
    const struct program *program = crowd->program;
    for (u32 k = 0; k < test->supporter_count; k++) {
        struct half_draw draw;
        halves fails[WORDS];
        draw_stream(&crowd->tile, STREAM_SUPPORT + TABLE(u32, program, test->supporters)[k],
                    test->step, &draw);
        half_events(&crowd->tile, &draw, program->world.failure, fails);
        for (int w = 0; w < WORDS; w++)
            all[w] = k ? all[w] & fails[w] : fails[w];
    }
}

/* Adds what a crossing pays to its plan's hits. `valid` masks the trials that count. */
INLINE void half_test(const struct half_crowd *crowd, const struct hit_test *test,
                      const union vacancy *vacancy, const halves valid[WORDS],
                      halves hits[restrict WORDS], u64 *counts)
{
    const struct program *program = crowd->program;
    halves hit[WORDS];
    if (program->tiny.edge_pairs) {
        UNROLL
        for (int w = 0; w < WORDS; w++) {
            const bytes met = choose_bytes(vacancy->tiny[w / 2], splat_byte(0), splat_byte(0xff));
            hit[w] = unpack_bytes(met, met, w % 2);
        }
    } else {
        UNROLL
        for (int w = 0; w < WORDS; w++)
            hit[w] = choose_halves(vacancy->narrow[w], splat_half(0), splat_half(0xffff));
    }
    if (test->supporter_count) {
        halves fails[WORDS];
        half_cover_fails(crowd, test, fails);
        UNROLL
        for (int w = 0; w < WORDS; w++)
            hit[w] &= fails[w];
    }
    const halves robots = splat_half(test->robots);
    UNROLL
    for (int w = 0; w < WORDS; w++)
        hits[w] += hit[w] & robots;
    if (!test->tally)
        return;
    u64 trials = 0;
    UNROLL
    for (int w = 0; w < WORDS; w += 2)
        trials += (u64)__builtin_popcountll(
            byte_signs(pack_halves(hit[w] & valid[w], hit[w + 1] & valid[w + 1])));
    counts[test->tally] += trials;
}

/* Beyond this many different values, counting trial by trial is faster than value by value. */
enum { MAX_COUNTED_VALUES = 3 * WIDTH };

/* Adds the trials to a histogram. `valid` is NULL if all of them count. */
WHOLE_WALK void half_count(const halves values[WORDS], const halves *valid, u64 *histogram)
{
    const u16 *value = (const u16 *)values;
    u16 least = UINT16_MAX, most = 0;
    for (int i = 0; i < ROW_TRIALS; i++) {
        least = value[i] < least ? value[i] : least;
        most = value[i] > most ? value[i] : most;
    }
    if (valid || most - least >= MAX_COUNTED_VALUES) {
        for (int i = 0; i < ROW_TRIALS; i++)
            histogram[value[i]] += !valid || ((const u16 *)valid)[i];
        return;
    }
    bytes rest[VECTORS];
    for (int v = 0; v < VECTORS; v++)
        rest[v] = pack_halves(values[2 * v] - least, values[2 * v + 1] - least);
    /* Each round makes the trials of one more value negative. */
    for (u64 bin = least, counted = 0; bin <= most; bin++) {
        u64 negative = 0;
        UNROLL
        for (int v = 0; v < VECTORS; v++) {
            rest[v] -= 1;
            negative += (u64)__builtin_popcountll(byte_signs(rest[v]));
        }
        histogram[bin] += negative - counted;
        counted = negative;
    }
}

/* As count_plans(). */
static inline void half_count_plans(const struct program *program, halves (*hits)[WORDS],
                                    const halves *valid, u64 *counts)
{
    const struct plan_counters *plans = TABLE(struct plan_counters, program, program->plans);
    u64 *pair = counts + first_pair(program);
    for (u32 a = 0; a < program->plan_count; a++) {
        half_count(hits[a], valid, counts + plans[a].first);
        for (u32 b = 0; b < a; b++) {
            halves difference[WORDS];
            for (int w = 0; w < WORDS; w++)
                difference[w] = hits[a][w] - hits[b][w] + splat_half(plans[b].bins - 1);
            half_count(difference, valid, pair);
            pair += plans[a].bins + plans[b].bins - 1;
        }
    }
}

/* `rows` has half_rule.rows rows, which add_half_tables() counts. */
WHOLE_WALK void half_walk(const struct program *program, const struct tile *tile,
                          halves (*rows)[WORDS], u64 *counts)
{
    const struct half_rule *half = &program->half_walk;
    const struct hit_test *tests = TABLE(struct hit_test, program, program->tests);
    const struct spot *spots = TABLE(struct spot, program, half->spots);
    halves(*hits)[WORDS] = rows + program->crowd_size;
    union vacancy *vacancies = (union vacancy *)(hits + program->plan_count + half->occupancy_rows);
    struct half_crowd crowd = {
        .program = program,
        .tile = *tile,
        .toward = half->toward,
        .places = rows,

        .occupancy = half->occupancy_rows ? (uint8_t *)(hits + program->plan_count) : NULL};
    halves valid[WORDS];
    const bool ragged = tile->begin > 0 || tile->end < ROW_TRIALS;
    memset(valid, 0xff, sizeof valid);
    for (int i = 0; ragged && i < ROW_TRIALS; i++)
        if (!tile_counts(tile, trial_of(i / HALVES, i % HALVES)))
            valid[i / HALVES][i % HALVES] = 0;
    memset(hits, 0, program->plan_count * sizeof *hits);

    for (u32 first = 0; first < program->walker_count; first += program->crowd_size) {
        crowd.walkers = TABLE(struct walker, program, program->walkers) + first;
        half_begin(&crowd);
        for (u32 t = 0, k = 0; t < program->steps; t++) {
            u32 count = 0;
            while (spots[count].step == t && spots[count].crowd == first)
                count++;
            half_advance(&crowd, t, spots, count, vacancies);
            spots += count;
            for (; k < program->test_count && tests[k].step == t; k++)
                if (tests[k].crowd == first)
                    half_test(&crowd, &tests[k], &vacancies[tests[k].spot], valid,
                              hits[tests[k].plan], counts);
        }
        crowd.toward += (program->steps - 1) * half->toward_words;
    }
    half_count_plans(program, hits, ragged ? valid : NULL, counts);
}

#endif
