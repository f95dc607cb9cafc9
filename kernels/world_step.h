/* The adversaries of a tile in any world, one step at a time, as docs/regimes.md defines them.
 *
 * A place is an edge. Whoever simulates a team of their own takes a program from compile_world(),
 * gives these functions its `rows` rows of state, and follows this order:
 *
 *     world_begin(), with all walkers                        t = 0
 *     for t = 1, 2, ...
 *         world_move() for each walker j, in order           from t - 1 to t
 *         switch_mode()
 *
 * In between, row j holds the edges of adversary walkers[j].adversary, world_occupied() finds the
 * adversaries that a crossing meets, and support_fails() says whether its cover holds. */
#ifndef FOREWATCH_KERNELS_WORLD_STEP_H
#define FOREWATCH_KERNELS_WORLD_STEP_H

#ifndef __OPENCL_VERSION__
#include "kernels/walk.h"
#endif

/* Masks of the trials in which one of the walkers from `first` up to `end` stands on `edge`. */
INLINE void find_occupied(struct places places, u32 first, u32 end, const lanes edge[SLOTS],
                          lanes occupied[SLOTS])
{
    lanes found[SLOTS] = {splat(0)};
    for (u32 j = first; j < end; j++) {
        UNROLL
        for (int s = 0; s < SLOTS; s++)
            found[s] |= MASK(*place_of(places, j, s) == edge[s]);
    }
    UNROLL
    for (int s = 0; s < SLOTS; s++)
        occupied[s] = found[s];
}

/* The width of a start's range, or 0 if a walker from `first` up to `end` has taken its edge. */
static inline u64 free_width(GLOBAL const struct range *starts, u32 k, struct places places,
                             u32 first, u32 end, int slot, int lane)
{
    for (u32 j = first; j < end; j++)
        if (((GLOBAL const u32 *)place_of(places, j, slot))[lane] == starts[k].value)
            return 0;
    return k ? starts[k].last - starts[k - 1].last : (u64)starts[0].last + 1;
}

static inline u32 pick_free_start(GLOBAL const struct program *program, struct places places, u32 j,
                                  int slot, int lane, u32 u)
{
    const struct walker walker = TABLE(struct walker, program, program->walkers)[j];
    GLOBAL const struct range *starts = TABLE(struct range, program, walker.starts);
    u64 total = 0;
    for (u32 k = 0; k < walker.start_count; k++)
        total += free_width(starts, k, places, walker.crowd, j, slot, lane);
    const u64 target = total * u >> 32;
    u32 k = 0;
    for (u64 passed = 0; k + 1 < walker.start_count; k++) {
        passed += free_width(starts, k, places, walker.crowd, j, slot, lane);
        if (passed > target)
            break;
    }
    return starts[k].value;
}

/* Under exclusion, walker j draws again among its free start edges where its first was taken. */
static inline void avoid_taken_start(GLOBAL const struct program *program, const struct tile *tile,
                                     struct places places, u32 j)
{
    const struct walker walker = TABLE(struct walker, program, program->walkers)[j];
    if (walker.start_count == 1)
        return;
    lanes edge[SLOTS], taken[SLOTS], u[SLOTS];
    load_row(places, j, edge);
    find_occupied(places, walker.crowd, j, edge, taken);
    draw_whole(tile, STREAM_REDRAW + walker.adversary, 0, u);
    for (int s = 0; s < SLOTS; s++) {
        const lane_array again = {taken[s]}, draw = {u[s]};
        lane_array start = {edge[s]};
        for (int l = 0; l < WIDTH; l++)
            if (LANE(again, l))
                LANE(start, l) = pick_free_start(program, places, j, s, l, LANE(draw, l));
        *place_of(places, j, s) = start.all;
    }
}

/* Draws the mode at t, given the mode at t - 1. */
static inline void switch_mode(GLOBAL const struct program *program, const struct tile *tile, u32 t,
                               lanes mode[SLOTS])
{
    const u32 modes = program->world.mode_count;
    if (modes == 1)
        return;
    lanes u[SLOTS];
    draw_whole(tile, STREAM_MODE, t, u);
    for (int s = 0; s < SLOTS; s++)
        mode[s] = pick(TABLE(u32, program, program->world.modes),
                       t ? (mode[s] + 1) * modes : splat(0), modes, u[s]);
}

/* Places the segment's walkers, and after the last of all draws the first mode. */
static inline void world_begin(GLOBAL const struct program *program, const struct tile *tile,
                               struct segment segment, struct places places, lanes mode[SLOTS])
{
    for (u32 j = segment.first_walker; j < segment.end_walker; j++) {
        place_walker(program, tile, places, j);
        if (program->world.exclusion)
            avoid_taken_start(program, tile, places, j);
    }
    for (int s = 0; s < SLOTS; s++)
        mode[s] = splat(0);
    if (segment.end_walker == program->walker_count)
        switch_mode(program, tile, 0, mode);
}

/* Moves each offset in `range` on to the range that holds u. Returns a mask that is set if one of
 * them ends before u + 0xffff. */
INLINE lanes seek_ranges(GLOBAL const u32 *words, const lanes u[SLOTS], lanes range[SLOTS])
{
    lanes doubt = splat(0);
    for (int s = 0; s < SLOTS; s++) {
        lanes last = gather(words, range[s]);
        for (lanes past = MASK(u[s] > last); any_set(past); past = MASK(u[s] > last)) {
            range[s] += past & 2U;
            last = gather(words, range[s]);
        }
        doubt |= MASK((u[s] | 0xffffU) > last);
    }
    return doubt;
}

/* Where the stay-move chain takes walker j. */
INLINE void wander(GLOBAL const struct program *program, const struct tile *tile,
                   struct places places, u32 j, u32 stream, u32 t, const lanes mode[SLOTS],
                   lanes target[SLOTS])
{
    GLOBAL const u32 *words = TABLE(u32, program, 0);
    const u32 bits = program->world.guide_bits;
    lanes u[SLOTS], range[SLOTS];
    draw_halves(tile, stream, t, u);
    for (int s = 0; s < SLOTS; s++) {
        const lanes state = mode[s] * program->world.edge_count + *place_of(places, j, s);
        range[s] = gather(words + program->world.guide, state << bits | u[s] >> (16 - bits));
        u[s] <<= 16;
    }
    if (any_set(seek_ranges(words, u, range))) {
        draw_whole(tile, stream, t, u);
        seek_ranges(words, u, range);
    }
    for (int s = 0; s < SLOTS; s++)
        target[s] = gather(words + 1, range[s]);
}

INLINE bool is_possible(struct chance chance)
{
    return (chance.high | chance.low) != 0;
}

/* Masks of the trials in which a walker of this crowd, 0 for the first, stands on `edge`. */
INLINE void world_occupied(GLOBAL const struct program *program, struct places places, u32 crowd,
                           const lanes edge[SLOTS], lanes occupied[SLOTS])
{
    find_occupied(places, crowd, crowd + program->crowd_size, edge, occupied);
}

/* Moves walker j from t - 1 to t. `toward` is the edge that it takes if it pursues, given where it
 * and the robots stand at t - 1. That is read only if is_possible(program->world.pursuit). */
INLINE void world_move(GLOBAL const struct program *program, const struct tile *tile,
                       struct places places, u32 j, u32 t, const lanes mode[SLOTS],
                       const lanes toward[SLOTS])
{
    const struct walker walker = TABLE(struct walker, program, program->walkers)[j];
    lanes target[SLOTS], mask[SLOTS];
    wander(program, tile, places, j, STREAM_MOVE + walker.adversary, t, mode, target);
    if (is_possible(program->world.pursuit)) {
        draw_events(tile, STREAM_PURSUIT + walker.adversary, t, program->world.pursuit, mask);
        for (int s = 0; s < SLOTS; s++)
            target[s] = choose(mask[s], toward[s], target[s]);
    }
    if (program->world.exclusion) {
        world_occupied(program, places, walker.crowd, target, mask);
        for (int s = 0; s < SLOTS; s++)
            target[s] = choose(mask[s], *place_of(places, j, s), target[s]);
    }
    store_row(places, j, target);
}

/* Masks of the trials in which this robot's support at step t has no effect. */
INLINE void support_fails(GLOBAL const struct program *program, const struct tile *tile, u32 robot,
                          u32 t, lanes fails[SLOTS])
{
    draw_events(tile, STREAM_SUPPORT + robot, t, program->world.failure, fails);
}

#endif
