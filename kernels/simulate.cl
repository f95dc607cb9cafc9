/* Built once for each WALK, so that no walk pays for another's registers or build time. */
#ifndef WALK
#define WALK plain_walk
#endif

/* A work-group takes one slice, and its work-items take the slice's tiles in turn. Without the
 * hint, Intel's compiler spends a minute on vectorising what is in vectors already. */
__kernel __attribute__((vec_type_hint(lanes))) void
simulate(__global const u32 *restrict programs, __global const struct slice *restrict slices,
         u32 first_slice, __global lanes *restrict scratch, __global u32 *restrict totals)
{
    __local u32 sums[LOCAL_COUNTERS];
    const struct slice slice = slices[first_slice + get_group_id(0)];
    __global const struct program *program = TABLE(struct program, programs, slice.program);
    const struct counters counters = {sums, totals + slice.counters};
    const u32 item = get_local_id(0), items = get_local_size(0);
    const u32 summed = min(program->counters, (u32)LOCAL_COUNTERS);
    const struct places places = {scratch + slice.scratch + item * SLOTS,
                                  WIDTH == 1 ? items * SLOTS : SLOTS};

    for (u32 i = item; i < summed; i += items)
        sums[i] = 0;
    barrier(CLK_LOCAL_MEM_FENCE);
    const u64 origin = slice.first / TILE * TILE;
    for (u32 ahead = item * TILE; ahead < (u32)(slice.end - origin); ahead += items * TILE) {
        const struct tile tile = tile_at(slice.seed, origin + ahead, slice.first, slice.end);
        WALK(program, &tile, slice.segment, places, counters);
    }
    barrier(CLK_LOCAL_MEM_FENCE);
    /* The first round adds nothing. Once llvmpipe has run out of rounds it leaves every loop after
     * one, so what it cut short is missing from the launch's sum and cannot pass for a result. */
    for (int i = (int)(summed + item); i >= 0; i -= (int)items)
        if ((u32)i < summed && sums[i])
            atomic_add(counters.device + i, sums[i]);
}
