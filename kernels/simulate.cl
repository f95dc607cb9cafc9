/* A work-group takes one slice, and its work-items take the slice's tiles in turn. `scratch` holds
 * `walkers` * SLOTS vectors for each work-item. */
INLINE void run_slice(enum walk walk, __global const u32 *programs,
                      __global const struct slice *slices, __global lanes *scratch, u32 walkers,
                      __global u32 *totals, __local u32 *sums)
{
    const struct slice slice = slices[get_group_id(0)];
    __global const struct program *program = TABLE(struct program, programs, slice.program);
    const struct counters counters = {sums, totals + slice.counters};
    const u32 item = get_local_id(0), items = get_local_size(0);
    const u32 summed = min(program->bins + program->tallies, (u32)LOCAL_COUNTERS);
#if WIDTH == 1
    const struct places places = {scratch + get_global_id(0), get_global_size(0)};
#else
    const struct places places = {scratch + get_global_id(0) * walkers * SLOTS, 1};
#endif

    for (u32 i = item; i < summed; i += items)
        sums[i] = 0;
    barrier(CLK_LOCAL_MEM_FENCE);
    for (u64 start = (slice.first / TILE + item) * TILE; start < slice.end; start += items * TILE) {
        const struct tile tile = tile_at(slice.seed, start, slice.first, slice.end);
        if (walk == WALK_PLAIN)
            plain_walk(program, &tile, places, counters);
        else
            world_walk(program, &tile, places, counters);
    }
    barrier(CLK_LOCAL_MEM_FENCE);
    for (u32 i = item; i < summed; i += items)
        if (sums[i])
            atomic_add(counters.device + i, sums[i]);
}

/* Two kernels, so that the plain walk is not given the registers that the regimes need. */
__kernel void simulate_plain(__global const u32 *programs, __global const struct slice *slices,
                             __global lanes *scratch, u32 walkers, __global u32 *totals)
{
    __local u32 sums[LOCAL_COUNTERS];
    run_slice(WALK_PLAIN, programs, slices, scratch, walkers, totals, sums);
}

__kernel void simulate_world(__global const u32 *programs, __global const struct slice *slices,
                             __global lanes *scratch, u32 walkers, __global u32 *totals)
{
    __local u32 sums[LOCAL_COUNTERS];
    run_slice(WALK_WORLD, programs, slices, scratch, walkers, totals, sums);
}
