/* The half walk with a place in 16 bits, and one look-up in memory for a step. */
#ifndef FOREWATCH_BACKEND_OPENMP_NARROW_WALK_H
#define FOREWATCH_BACKEND_OPENMP_NARROW_WALK_H

#include "backend/openmp/half_step.h"

/* The degrees at the places of words 2v and 2v + 1, from blocks that fill `pairs` pairs of rows. */
INLINE void block_degrees(const struct program *program, u32 pairs, const halves place[2],
                          halves degree[2])
{
    const struct tiny_halves *table =
        TABLE(struct tiny_halves, program, program->half_walk.degrees);
    const int shift = (int)program->half_walk.degree_shift;
    UNROLL
    for (int w = 0; w < 2; w++)
#ifdef HAS_LOOK_UP_HALVES
        degree[w] = look_up_halves(table->whole, pairs, place[w] >> shift);
#else
        degree[w] = unpack_bytes(
            look_up_edge(table->low, pairs, pack_halves(place[0] >> shift, place[1] >> shift)),
            splat_byte(0), w);
#endif
}

RARE void narrow_degrees(const struct program *program, const halves place[WORDS],
                         halves degree[WORDS])
{
    const struct half_rule *half = &program->half_walk;
    for (int w = 0; w < WORDS; w++)
        degree[w] = place[w] >> (int)half->degree_shift;
    look_up_memory(TABLE(u16, program, half->degrees), degree, degree);
}

RARE void narrow_settle(const struct half_crowd *crowd, u32 j, const struct half_draw *draw,
                        halves entry[WORDS])
{
    halves degree[WORDS], doubt[WORDS], outcome[WORDS];
    const u32 pairs = crowd->program->half_walk.degree_pairs;
    if (pairs == 0)
        narrow_degrees(crowd->program, crowd->places[j], degree);
    for (int w = 0; pairs > 0 && w < WORDS; w += 2)
        block_degrees(crowd->program, 2, crowd->places[j] + w, degree + w);
    for (int w = 0; w < WORDS; w++)
        outcome[w] = half_guess(&crowd->rules[w], degree[w], draw->high[w], &doubt[w]);
    half_settle(crowd, draw, crowd->places[j], doubt, outcome);
    for (int w = 0; w < WORDS; w++)
        entry[w] = crowd->places[j][w] + outcome[w];
}

/* Under uniform moves: the entries of the table of moves that `count` walkers take. */
INLINE void narrow_guess(const struct half_crowd *restrict crowd, u32 pairs, u32 first, u32 count,
                         const struct half_draw *draws, halves (*restrict entries)[WORDS])
{
    for (u32 j = 0; j < count; j++) {
        const halves *place = crowd->places[first + j];
        halves any = {0}, doubt, degree[WORDS];
        halves listed[WORDS];
        if (pairs == 0)
            narrow_degrees(crowd->program, place, listed);
        UNROLL
        for (int w = 0; w < WORDS; w++) {
            if (pairs > 0 && w % 2 == 0)
                block_degrees(crowd->program, pairs, place + w, degree + w);
            entries[j][w] = place[w] + half_guess(&crowd->rules[w], pairs ? degree[w] : listed[w],
                                                  draws[j].high[w], &doubt);
            any |= doubt;
            KEEP_IN_ORDER(any);
        }
        if (__builtin_expect(any_set((lanes)any), 0))
            narrow_settle(crowd, first + j, &draws[j], entries[j]);
    }
}

#ifdef HAS_LIST_HALVES
/* Where at least so many draws of 2^16 surely stay, only the others are worth a look-up. */
enum { SPARSE_MOVES = 0x7000, SPARSE_SEARCHES = 0x4000 };

/* Trials as pairs of a value and a tag. Lists are taken GROUP trials at a time. */
enum { GROUP = 8 };
struct trial_list {
    union {
        u32 word;
        struct {
            u16 value, tag;
        };
    } items[ROW_TRIALS + WIDTH];
    size_t count;
};

/* Lists the flagged trials, tagged with their word * HALVES + tags. The last one pads the list. */
INLINE void list_trials(const half_flags flags[WORDS], const halves values[WORDS], halves tags,
                        struct trial_list *list)
{
    u32 *const begin = &list->items[0].word, *end = begin;
    UNROLL
    for (int w = 0; w < WORDS; w++)
        end = list_halves(end, flags[w], values[w], tags + splat_half((u32)w * HALVES));
    list->count = (size_t)(end - begin);
    const lanes last = splat(list->count ? end[-1] : 0);
    __builtin_memcpy(end, &last, sizeof last);
}

INLINE halves half_numbers(void)
{
    return (halves)(lane_numbers() * 0x20002U + 0x10000U);
}

/* As look_up_memory() for `count` walkers, but `found` is left alone in the trials that stay. */
WHOLE_WALK void look_up_movers(const u16 *moves, halves (*places)[WORDS], u32 count,
                               halves (*entries)[WORDS], halves (*found)[WORDS])
{
    struct trial_list lists[BATCH];
    for (u32 j = 0; j < count; j++) {
        half_flags moved[WORDS];
        UNROLL
        for (int w = 0; w < WORDS; w++)
            moved[w] = halves_differ(ALL_HALVES, entries[j][w], places[j][w]);
        list_trials(moved, entries[j], half_numbers(), &lists[j]);
    }
    for (u32 j = 0; j < count; j++) {
        u16 *to = (u16 *)found[j];
        __asm__("" : "+r"(to) : : "memory");
        for (size_t at = 0; at < lists[j].count; at += GROUP) {
            UNROLL
            for (size_t i = 0; i < GROUP; i++)
                to[lists[j].items[at + i].tag] = moves[lists[j].items[at + i].value];
        }
    }
}
#endif

/* Finds the word of half_rule.searches for each trial's key, at least in those that `moves` flags.
 * Keys and words lie in two vectors for each word of halves, those of the even halves first. */
WHOLE_WALK void search_rows(const u32 *searches, const halves places[WORDS],
                            const half_flags moves[WORDS], u32 floor, const lanes *keys,
                            lanes *words)
{
    const u32 *key = (const u32 *)keys;
    u32 *word = (u32 *)words;
#ifdef HAS_LIST_HALVES
    if (floor >= SPARSE_SEARCHES) {
        struct trial_list list;
        list_trials(moves, places, (half_numbers() >> 1) + (half_numbers() & 1) * WIDTH, &list);
        for (size_t at = 0; at < list.count; at += GROUP) {
            UNROLL
            for (size_t i = 0; i < GROUP; i++) {
                const u32 *row = searches + list.items[at + i].value;
                const size_t tag = list.items[at + i].tag;
                word[tag] = row[first_above(row, key[tag])];
            }
        }
        return;
    }
#endif
    (void)moves;
    (void)floor;
    for (const u16 *place = (const u16 *)places; place < (const u16 *)(places + WORDS);
         place += HALVES, key += HALVES, word += HALVES) {
        __asm__("" : "+r"(word), "+r"(key), "+r"(place));
        UNROLL
        for (int l = 0; l < WIDTH; l++) {
            UNROLL
            for (int odd = 0; odd < 2; odd++) {
                const u32 *row = searches + place[2 * l + odd];
                ((volatile u32 *)word)[odd * WIDTH + l] =
                    row[first_above(row, key[odd * WIDTH + l])];
            }
        }
    }
}

/* Under any moves: where walker j goes. Each trial compares its draw with the bounds of its place's
 * first SEARCH_WORDS outcomes at once. */
WHOLE_WALK void narrow_search(const struct half_crowd *crowd, u32 j, const struct half_draw *draw,
                              halves next[restrict WORDS])
{
    const struct program *program = crowd->program;
    const u32 *searches = TABLE(u32, program, program->half_walk.searches);
    lanes keys[WORDS][2], words[WORDS][2];
    for (int w = 0; w < WORDS; w++) {
        const lanes high = (lanes)(draw->high[w] ^ BOUND_SIGN);
        keys[w][0] = high << 16;
        keys[w][1] = high & 0xffff0000U;
    }
    half_flags moves[WORDS];
    for (int w = 0; w < WORDS; w++)
        moves[w] = at_least(draw->high[w], splat_half(program->half_walk.floor));
    search_rows(searches, crowd->places[j], moves, program->half_walk.floor, keys[0], words[0]);
    halves doubt[WORDS], outcome[WORDS];
    half_flags sure = ALL_HALVES;
    UNROLL
    for (int w = 0; w < WORDS; w++) {
        const halves found = choose_halves(moves[w], join_halves(words[w][0], words[w][1] << 16),
                                           crowd->places[j][w]);
        const halves bound = choose_halves(
            moves[w], join_halves(words[w][0] >> 16, words[w][1]) ^ BOUND_SIGN, ~draw->high[w]);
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

/* The places that the entries lead to. `found` is `entries` or `places`. */
INLINE void narrow_look_up(const struct program *program, halves (*places)[WORDS], u32 count,
                           halves (*entries)[WORDS], halves (*found)[WORDS])
{
    const u16 *moves = TABLE(u16, program, program->half_walk.moves);
#ifdef HAS_LIST_HALVES
    if (program->half_walk.floor >= SPARSE_MOVES) {
        look_up_movers(moves, places, count, entries, found);
        return;
    }
#endif
    (void)places;
    for (u32 j = 0; j < count; j++)
        look_up_memory(moves, entries[j], found[j]);
}

/* Moves `count` walkers from `first` on. `pursuits` is NULL without pursuit. */
WHOLE_WALK void narrow_step(struct half_crowd *crowd, u32 first, u32 count,
                            const struct half_draw *draws, const struct half_draw *pursuits)
{
    const struct program *program = crowd->program;
    const bool uniform = program->half_walk.rule_count > 0, exclusion = program->world.exclusion;
    /* Stage by stage, as a vector is slow to read just after its halves were written. */
    halves next[BATCH][WORDS];
    if (uniform && program->half_walk.degree_pairs == 1)
        narrow_guess(crowd, 1, first, count, draws, next);
    else if (uniform && program->half_walk.degree_pairs == 2)
        narrow_guess(crowd, 2, first, count, draws, next);
    else if (uniform)
        narrow_guess(crowd, 0, first, count, draws, next);
    for (u32 j = 0; !uniform && j < count; j++)
        narrow_search(crowd, first + j, &draws[j], next[j]);
    for (u32 j = 0; pursuits && j < count; j++)
        narrow_pursue(crowd, first + j, &pursuits[j], next[j]);
    if (uniform)
        narrow_look_up(program, crowd->places + first, count, next,
                       exclusion ? next : crowd->places + first);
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
