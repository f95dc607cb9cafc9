/* WALK_WORLD: fixed plans, under any dynamics and in every regime. */
#ifndef FOREWATCH_KERNELS_WORLD_WALK_H
#define FOREWATCH_KERNELS_WORLD_WALK_H

#ifndef __OPENCL_VERSION__
#include "kernels/world_step.h"
#endif

/* Moves the segment's walkers, and after the last of all the mode, from t - 1 to t. */
static inline void world_step(GLOBAL const struct program *program, const struct tile *tile,
                              struct segment segment, struct places places, u32 t,
                              lanes mode[SLOTS])
{
    for (u32 j = segment.first_walker; j < segment.end_walker; j++) {
        const u32 table = TABLE(struct walker, program, program->walkers)[j].toward +
                          (t - 1) * program->world.edge_count;
        lanes edge[SLOTS], toward[SLOTS];
        load_row(places, j, toward);
        if (is_possible(program->world.pursuit)) {
            load_row(places, j, edge);
            gather_row(TABLE(u32, program, table), edge, toward);
        }
        world_move(program, tile, places, j, t, mode, toward);
    }
    if (segment.end_walker == program->walker_count)
        switch_mode(program, tile, t, mode);
}

/* Masks of the trials in which the crossing of this test pays the penalty. */
static inline void world_test(GLOBAL const struct program *program, const struct tile *tile,
                              struct places places, struct hit_test test, lanes hit[SLOTS])
{
    lanes edge[SLOTS], fails[SLOTS];
    for (int s = 0; s < SLOTS; s++)
        edge[s] = splat(test.place);
    if (program->world.occupancy) {
        load_row(places, occupancy_row(program, test.crowd, test.place), hit);
        for (int s = 0; s < SLOTS; s++)
            hit[s] = MASK((hit[s] & 1U << test.place % 32) != 0U);
    } else {
        world_occupied(program, places, test.crowd, edge, hit);
    }
    for (u32 k = 0; k < test.supporter_count; k++) {
        const u32 robot = TABLE(u32, program, test.supporters)[k];
        support_fails(program, tile, robot, test.step, fails);
        for (int s = 0; s < SLOTS; s++)
            hit[s] &= fails[s];
    }
}

static inline u32 trials_with(const struct tile *tile, const lanes mask[SLOTS])
{
    lane_array sum = {splat(0)};
    for (u32 s = 0; s < SLOTS; s++) {
        const lanes trial = lane_numbers() * (u32)SLOTS + s;
        sum.all -= mask[s] & MASK(trial - (u32)tile->begin < (u32)(tile->end - tile->begin));
    }
    u32 total = 0;
    for (int l = 0; l < WIDTH; l++)
        total += LANE(sum, l);
    return total;
}

/* A test always takes all walkers. */
WHOLE_WALK void world_walk(GLOBAL const struct program *program, const struct tile *tile,
                           struct segment segment, struct places places, struct counters counters)
{
    GLOBAL const struct hit_test *tests = TABLE(struct hit_test, program, program->tests);
    const u32 hits_row = program->walker_count + HITS_ROW;
    lanes mode[SLOTS], hit[SLOTS] = {splat(0)};
    if (segment.first_step == 0) {
        for (u32 p = 0; p < program->plan_count; p++)
            store_row(places, hits_row + p, hit);
        world_begin(program, tile, segment, places, mode);
    } else {
        load_row(places, program->walker_count + CARRY_ROW, mode);
    }
    for (u32 k = segment.first_test, t = segment.first_step ? segment.first_step - 1 : 0;;) {
        for (; k < segment.end_test && tests[k].step == t; k++) {
            const struct hit_test test = tests[k];
            world_test(program, tile, places, test, hit);
            for (int s = 0; s < SLOTS; s++)
                *place_of(places, hits_row + test.plan, s) += hit[s] & test.robots;
            if (test.tally)
                add_count(counters, test.tally, trials_with(tile, hit));
        }
        if (++t == segment.end_step)
            break;
        world_step(program, tile, segment, places, t, mode);
    }
    if (ends_trial(program, segment))
        count_plans(program, tile, places, counters);
    else
        store_row(places, program->walker_count + CARRY_ROW, mode);
}

#endif
