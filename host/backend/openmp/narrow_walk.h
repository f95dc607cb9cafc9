/* The half walk with a place in 16 bits, and one look-up in memory for a step. */
#ifndef FOREWATCH_BACKEND_OPENMP_NARROW_WALK_H
#define FOREWATCH_BACKEND_OPENMP_NARROW_WALK_H

#include "backend/openmp/half_step.h"

INLINE void narrow_degrees(const struct program *program, const halves place[WORDS],
                           halves degree[WORDS])
{
    const struct tiny_halves *table =
        TABLE(struct tiny_halves, program, program->half_walk.degrees);
    const int shift = (int)program->half_walk.degree_shift;
    if (shift == 1) {
        halves index[WORDS];
        for (int w = 0; w < WORDS; w++)
            index[w] = place[w] >> 1;
        look_up_memory((const u16 *)table, index, index);
        UNROLL
        for (int w = 0; w < WORDS; w++)
            degree[w] = index[w];
        return;
    }
#ifdef HAS_LOOK_UP_HALVES
    UNROLL
    for (int w = 0; w < WORDS; w++)
        degree[w] = look_up_halves(table->whole, 2, place[w] >> shift);
#else
    bytes block[VECTORS], found[VECTORS] = {0};
    UNROLL
    for (int v = 0; v < VECTORS; v++)
        block[v] = pack_halves(place[2 * v] >> shift, place[2 * v + 1] >> shift);
    look_up(table->low, 2, block, found);
    UNROLL
    for (int w = 0; w < WORDS; w++)
        degree[w] = widen(found, w);
#endif
}

RARE void narrow_settle(const struct half_crowd *crowd, u32 j, const struct half_draw *draw,
                        halves entry[WORDS])
{
    halves degree[WORDS], doubt[WORDS], outcome[WORDS];
    narrow_degrees(crowd->program, crowd->places[j], degree);
    for (int w = 0; w < WORDS; w++)
        outcome[w] = half_guess(&crowd->rules[w], degree[w], draw->high[w], &doubt[w]);
    half_settle(crowd, draw, crowd->places[j], doubt, outcome);
    for (int w = 0; w < WORDS; w++)
        entry[w] = crowd->places[j][w] + outcome[w];
}

/* Under uniform moves: the entry of the table of moves that walker j takes. */
INLINE void narrow_guess(const struct half_crowd *crowd, u32 j, const struct half_draw *draw,
                         halves entry[restrict WORDS])
{
    const halves *place = crowd->places[j];
    halves any = {0}, doubt, degree[WORDS];
    narrow_degrees(crowd->program, place, degree);
    UNROLL
    for (int w = 0; w < WORDS; w++) {
        entry[w] = place[w] + half_guess(&crowd->rules[w], degree[w], draw->high[w], &doubt);
        any |= doubt;
    }
    if (__builtin_expect(any_set((lanes)any), 0))
        narrow_settle(crowd, j, draw, entry);
}

/* Under any moves: where walker j goes. Each trial compares its draw with the bounds of its place's
 * first SEARCH_WORDS outcomes at once. */
WHOLE_WALK void narrow_search(const struct half_crowd *crowd, u32 j, const struct half_draw *draw,
                              halves next[restrict WORDS])
{
    const struct program *program = crowd->program;
    const u32 *searches = TABLE(u32, program, program->half_walk.searches);
    __asm__("" : "+r"(searches)); /* or its offset would be added for each trial */
    /* A word for each trial, those of the even halves apart: first the draw, then what it found. */
    lanes words[WORDS][2];
    for (int w = 0; w < WORDS; w++) {
        const lanes high = (lanes)(draw->high[w] ^ BOUND_SIGN);
        words[w][0] = high << 16;
        words[w][1] = high & 0xffff0000U;
    }
    const u16 *place = (const u16 *)crowd->places[j];
    for (u32 *word = (u32 *)words; word < (u32 *)(words + WORDS); word += HALVES, place += HALVES) {
        __asm__("" : "+r"(word), "+r"(place) : : "memory");
        UNROLL
        for (int l = 0; l < WIDTH; l++) {
            UNROLL
            for (int odd = 0; odd < 2; odd++) {
                const u32 *row = searches + place[2 * l + odd];
                u32 *own = word + odd * WIDTH + l;
                *(volatile u32 *)own = row[first_above(row, *own)];
            }
        }
    }
    halves doubt[WORDS], outcome[WORDS];
    half_flags sure = ALL_HALVES;
    UNROLL
    for (int w = 0; w < WORDS; w++) {
        const halves found = join_halves(words[w][0], words[w][1] << 16);
        const halves bound = join_halves(words[w][0] >> 16, words[w][1]) ^ BOUND_SIGN;
        const half_flags own = halves_differ(halves_differ(ALL_HALVES, bound, draw->high[w]), found,
                                             splat_half(NO_PLACE));
        next[w] = found;
        doubt[w] = choose_halves(own, splat_half(0), splat_half(1));
        sure &= own;
    }
    if (all_halves(sure))
        return;
    half_settle(crowd, draw, crowd->places[j], doubt, outcome);
    for (int w = 0; w < WORDS; w++)
        for (u64 bits = half_bits(doubt[w]); bits;) {
            const int n = next_half(&bits);
            next[w][n] = TABLE(u16, program,
                               program->half_walk.moves)[crowd->places[j][w][n] + outcome[w][n]];
        }
}

/* Sends the trials in which walker j pursues toward the robots. A place is also an entry of the
 * table of moves, the one that stays there. */
WHOLE_WALK void narrow_pursue(const struct half_crowd *crowd, u32 j, const struct half_draw *draw,
                              halves next[restrict WORDS])
{
    const struct program *program = crowd->program;
    const u16 *toward =
        TABLE(u16, program, crowd->toward + (draw->step - 1) * program->half_walk.toward_words);
    halves pursues[WORDS], target[WORDS];
    for (int w = 0; w < WORDS; w++)
        target[w] = crowd->places[j][w] >> 1;
    look_up_memory(toward, target, target);
    half_events(&crowd->tile, draw, program->world.pursuit, pursues);
    for (int w = 0; w < WORDS; w++)
        next[w] = (target[w] & pursues[w]) | (next[w] & ~pursues[w]);
}

/* Clears `clear` in the trials where one of `count` walkers stands at `place`. */
INLINE void narrow_avoid(halves (*places)[WORDS], u32 count, const halves *place, int stride,
                         half_flags clear[WORDS])
{
    enum { CHAINS = 4 }; /* AVX-512 has seven registers for flags */
    UNROLL
    for (int first = 0; first < WORDS; first += CHAINS) {
        half_flags flags[CHAINS];
        UNROLL
        for (int c = 0; c < CHAINS; c++)
            flags[c] = clear[first + c];
        UNROLL_BATCH
        for (u32 j = 0; j < count; j++) {
            UNROLL
            for (int c = 0; c < CHAINS; c++)
                flags[c] =
                    halves_differ(flags[c], place[(first + c) * stride], places[j][first + c]);
        }
        UNROLL
        for (int c = 0; c < CHAINS; c++)
            clear[first + c] = flags[c];
    }
}

INLINE uint8_t *occupancy_of(uint8_t *occupancy, size_t place, size_t i)
{
    return occupancy + place / 2 * (ROW_TRIALS / 8) + i / 8;
}

/* Clears `clear` where walker j may not go to `next`, and elsewhere moves its mark there. */
WHOLE_WALK void narrow_exclude(const struct half_crowd *crowd, u32 j, const halves next[WORDS],
                               half_flags clear[restrict WORDS])
{
    uint8_t *occupancy = crowd->occupancy;
    if (!occupancy) {
        narrow_avoid(crowd->places, crowd->program->crowd_size, next, 1, clear);
        return;
    }
    halves moved[WORDS];
    const u16 *from = (const u16 *)crowd->places[j], *to = (const u16 *)next;
    for (size_t byte = 0; byte < ROW_TRIALS / 8; byte++) {
        UNROLL
        for (size_t bit = 0; bit < 8; bit++) {
            const size_t i = 8 * byte + bit;
            uint8_t *there = occupancy_of(occupancy, to[i], 8 * byte);
            const uint8_t vacant = (uint8_t)(~*there & 1U << bit);
            *there ^= vacant;
            *occupancy_of(occupancy, from[i], 8 * byte) ^= vacant;
            ((u16 *)moved)[i] = vacant;
        }
    }
    for (int w = 0; w < WORDS; w++)
        clear[w] = at_least(moved[w], splat_half(1));
}

static inline void narrow_place(struct half_crowd *crowd, u32 j, const halves start[WORDS])
{
    for (int w = 0; w < WORDS; w++)
        crowd->places[j][w] = start[w];
    /* Under exclusion all trials have the same start. */
    for (size_t byte = 0; crowd->occupancy && byte < ROW_TRIALS / 8; byte++)
        *occupancy_of(crowd->occupancy, start[0][0], 8 * byte) = UINT8_MAX;
}

/* Moves `count` walkers from `first` on. `pursuits` is NULL without pursuit. */
WHOLE_WALK void narrow_step(struct half_crowd *crowd, u32 first, u32 count,
                            const struct half_draw *draws, const struct half_draw *pursuits)
{
    const struct program *program = crowd->program;
    const bool uniform = program->half_walk.rule_count > 0, exclusion = program->world.exclusion;
    /* Stage by stage, as a vector is slow to read just after its halves were written. */
    halves next[BATCH][WORDS];
    for (u32 j = 0; j < count; j++) {
        if (uniform)
            narrow_guess(crowd, first + j, &draws[j], next[j]);
        else
            narrow_search(crowd, first + j, &draws[j], next[j]);
        if (pursuits)
            narrow_pursue(crowd, first + j, &pursuits[j], next[j]);
    }
    for (u32 j = 0; uniform && j < count; j++)
        look_up_memory(TABLE(u16, program, program->half_walk.moves), next[j],
                       exclusion ? next[j] : crowd->places[first + j]);
    for (u32 j = 0; (exclusion || !uniform) && j < count; j++) {
        halves *place = crowd->places[first + j];
        half_flags clear[WORDS];
        for (int w = 0; w < WORDS; w++)
            clear[w] = ALL_HALVES;
        if (exclusion)
            narrow_exclude(crowd, first + j, next[j], clear);
        for (int w = 0; w < WORDS; w++)
            place[w] = choose_halves(clear[w], next[j][w], place[w]);
    }
}

#endif
