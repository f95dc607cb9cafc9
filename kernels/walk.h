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

#ifdef __OPENCL_VERSION__
/* The first counters, which nearly all trials hit, are summed in local memory. */
enum { LOCAL_COUNTERS = 1024 };

struct counters {
    __local u32 *group;
    __global u32 *device;
};

INLINE void add_count(struct counters counters, u32 index, u32 amount)
{
    if (index < LOCAL_COUNTERS)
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
static inline void count_hits(const struct tile *tile, const lanes hits[SLOTS],
                              struct counters counters)
{
    for (u32 s = 0; s < SLOTS; s++) {
        const lane_array slot = {hits[s]};
        for (u32 l = 0; l < WIDTH; l++)
            if (tile_counts(tile, l * SLOTS + s))
                add_count(counters, LANE(slot, l), 1);
    }
}

/* Counts each plan's hits, and each pair's difference. */
static inline void count_plans(GLOBAL const struct program *program, const struct tile *tile,
                               struct places places, struct counters counters)
{
    GLOBAL const struct plan_counters *plans = TABLE(struct plan_counters, program, program->plans);
    const u32 hits_row = program->walker_count + HITS_ROW, last = program->plan_count - 1;
    u32 pair = plans[last].first + plans[last].bins + plans[last].tallies;
    for (u32 a = 0; a <= last; a++)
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
