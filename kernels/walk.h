/* What the walks share: where a tile's adversaries stand, and how its results are counted. */
#ifndef FOREWATCH_KERNELS_WALK_H
#define FOREWATCH_KERNELS_WALK_H

#ifndef __OPENCL_VERSION__
#include "kernels/philox.h"
#endif

/* The state of a tile, as rows of SLOTS vectors: one for the places of each walker, and then
 * those below. The work-items of a group interleave their rows, which lie `stride` apart. */
struct places {
    GLOBAL lanes *base;
    u32 stride;
};

/* What a walk must carry from one segment to the next, and each plan's hits so far. */
enum { CARRY_ROW, HITS_ROW };

INLINE GLOBAL lanes *place_of(struct places places, u32 row, int slot)
{
    return places.base + (u64)row * places.stride + slot;
}

INLINE void load_row(struct places places, u32 row, lanes values[SLOTS])
{
    UNROLL
    for (int s = 0; s < SLOTS; s++)
        values[s] = *place_of(places, row, s);
}

INLINE void store_row(struct places places, u32 row, const lanes values[SLOTS])
{
    UNROLL
    for (int s = 0; s < SLOTS; s++)
        *place_of(places, row, s) = values[s];
}

/* gather_row() sets found[s] to table[index[s]]. gather_pairs() does so for the two words from
 * there on, which it takes together. */
#if WIDTH == 1
INLINE void gather_row(GLOBAL const u32 *table, const lanes index[SLOTS], lanes found[SLOTS])
{
    UNROLL
    for (int s = 0; s < SLOTS; s++)
        found[s] = table[index[s]];
}

INLINE void gather_pairs(GLOBAL const u32 *table, const lanes index[SLOTS], lanes first[SLOTS],
                         lanes second[SLOTS])
{
    gather_row(table, index, first);
    gather_row(table + 1, index, second);
}
#else
/* Volatile keeps a CPU's compiler to plain loads and stores. The gather instruction is slower on
 * AMD, and on Intel since Downfall. */
RARE void gather_row(GLOBAL const volatile u32 *table, const lanes index[SLOTS], lanes found[SLOTS])
{
    const u32 *at = (const u32 *)index;
    volatile u32 *word = (u32 *)found;
    for (int lane = 0; lane < TILE; lane += SLOTS) {
        UNROLL
        for (int i = 0; i < SLOTS; i++)
            word[lane + i] = table[at[lane + i]];
    }
}

/* Two words of a program, wherever they lie. */
typedef u64 word_pair __attribute__((aligned(4), may_alias));

/* The even or the odd lanes of a and then of b. */
INLINE lanes every_other(lanes a, lanes b, int odd)
{
#ifdef __OPENCL_VERSION__
    return odd ? (lanes)(a.odd, b.odd) : (lanes)(a.even, b.even);
#else
    lanes both;
    UNROLL
    for (int l = 0; l < WIDTH; l++)
        both[l] = l < WIDTH / 2 ? a[2 * l + odd] : b[2 * l + odd - WIDTH];
    return both;
#endif
}

RARE void load_pairs(GLOBAL const u32 *table, const lanes index[SLOTS], volatile word_pair *pairs)
{
    const u32 *at = (const u32 *)index;
    for (int lane = 0; lane < TILE; lane += SLOTS) {
        UNROLL
        for (int i = 0; i < SLOTS; i++)
            pairs[lane + i] = *(GLOBAL const volatile word_pair *)(table + at[lane + i]);
    }
}

INLINE void gather_pairs(GLOBAL const u32 *table, const lanes index[SLOTS], lanes first[SLOTS],
                         lanes second[SLOTS])
{
    lanes pairs[2 * SLOTS];
    load_pairs(table, index, (word_pair *)pairs);
    UNROLL
    for (int s = 0; s < SLOTS; s++) {
        first[s] = every_other(pairs[2 * s], pairs[2 * s + 1], 0);
        second[s] = every_other(pairs[2 * s], pairs[2 * s + 1], 1);
    }
}
#endif

#ifdef __OPENCL_VERSION__
/* The first counters, which nearly all trials hit, are summed in local memory. On a CPU a
 * work-group is one work-item, which has them to itself. */
enum { LOCAL_COUNTERS = WIDTH == 1 ? 1024 : 6144 };

/* Pass it only to functions that are inlined: in any other, PoCL 3.1 loses the local memory. */
struct counters {
    __local u32 *group;
    __global u32 *device;
};

INLINE void add_count(struct counters counters, u32 index, u32 amount)
{
    if (index < (WIDTH > 1 ? LOCAL_COUNTERS : 0))
        counters.group[index] += amount;
    else if (index < LOCAL_COUNTERS)
        atomic_add(counters.group + index, amount);
    else
        atomic_add(counters.device + index, amount);
}
#else
struct counters {
    u64 *thread;
};

INLINE void add_count(struct counters counters, u32 index, u32 amount)
{
    counters.thread[index] += amount;
}
#endif

INLINE bool tile_counts(const struct tile *tile, u32 trial)
{
    return trial - (u32)tile->begin < (u32)(tile->end - tile->begin);
}

/* Adds 1 for each trial to the counter that it names. */
INLINE void count_hits(const struct tile *tile, const lanes hits[SLOTS], struct counters counters)
{
    for (u32 s = 0; s < SLOTS; s++) {
        const lane_array slot = {hits[s]};
        for (u32 l = 0; l < WIDTH; l++)
            if (tile_counts(tile, l * SLOTS + s))
                add_count(counters, LANE(slot, l), 1);
    }
}

/* Counts each plan's hits, and each pair's difference. */
INLINE void count_plans(GLOBAL const struct program *program, const struct tile *tile,
                        struct places places, struct counters counters)
{
    GLOBAL const struct plan_counters *plans = TABLE(struct plan_counters, program, program->plans);
    const u32 hits_row = program->walker_count + HITS_ROW;
    u32 pair = first_pair(program);
    for (u32 a = 0; a < program->plan_count; a++)
        for (u32 b = 0; b <= a; b++) {
            lanes counter[SLOTS];
            load_row(places, hits_row + a, counter);
            UNROLL
            for (int s = 0; s < SLOTS; s++)
                counter[s] += b == a
                                  ? splat(plans[a].first)
                                  : pair + plans[b].bins - 1 - *place_of(places, hits_row + b, s);
            count_hits(tile, counter, counters);
            pair += b == a ? 0 : plans[a].bins + plans[b].bins - 1;
        }
}

/* Where walker j stands at t = 0. */
static inline void draw_start(GLOBAL const struct program *program, const struct tile *tile, u32 j,
                              lanes start[SLOTS])
{
    const struct walker walker = TABLE(struct walker, program, program->walkers)[j];
    GLOBAL const u32 *starts = TABLE(u32, program, walker.starts);
    if (walker.start_count == 1) {
        for (int s = 0; s < SLOTS; s++)
            start[s] = splat(starts[1]);
        return;
    }
    draw_whole(tile, STREAM_MOVE + walker.adversary, 0, start);
    for (int s = 0; s < SLOTS; s++)
        start[s] = pick(starts, splat(0), walker.start_count, start[s]);
}

static inline void place_walker(GLOBAL const struct program *program, const struct tile *tile,
                                struct places places, u32 j)
{
    lanes start[SLOTS];
    draw_start(program, tile, j, start);
    store_row(places, j, start);
}

#endif
