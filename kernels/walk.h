/* What the walks share: where a tile's adversaries stand, and how its results are counted. */
#ifndef FOREWATCH_KERNELS_WALK_H
#define FOREWATCH_KERNELS_WALK_H

#ifndef __OPENCL_VERSION__
#include "kernels/philox.h"
#endif

/* The place of every walker in every trial of a tile. On a GPU, work-items interleave theirs by
 * `stride`, so that neighbours touch neighbouring words. */
struct places {
    GLOBAL lanes *base;
    u32 stride;
};

INLINE GLOBAL lanes *place_of(struct places places, u32 walker, int slot)
{
#if WIDTH == 1
    return places.base + (walker * SLOTS + slot) * places.stride;
#else
    return places.base + (u64)walker * SLOTS + slot;
#endif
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

static inline void count_hits(const struct tile *tile, const lanes hits[SLOTS],
                              struct counters counters)
{
    for (u32 s = 0; s < SLOTS; s++) {
        const union lane_array slot = {hits[s]};
        for (u32 l = 0; l < WIDTH; l++)
            if (tile_counts(tile, l * SLOTS + s))
                add_count(counters, slot.lane[l], 1);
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
    for (int s = 0; s < SLOTS; s++)
        *place_of(places, j, s) = start[s];
}

#endif
