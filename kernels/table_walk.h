/* Trials of a team that follows a table, and of the fixed plan on the same draws, in any world. */
#ifndef FOREWATCH_KERNELS_TABLE_WALK_H
#define FOREWATCH_KERNELS_TABLE_WALK_H

#ifndef __OPENCL_VERSION__
#include "kernels/table.h"
#include "kernels/world_step.h"
#endif

/* Steps `first` up to `end` of one pass. A trial may be spread over launches. */
struct table_segment {
    u32 teams, first, end;
};

/* The rank of the multiset of the adversaries' edges. Counting gives each its place in their
 * order, so nothing has to be sorted. */
INLINE lanes rank_sighting(GLOBAL const struct table *table, struct places places, u32 walkers,
                           int slot)
{
    lanes rank = splat(0);
    for (u32 j = 0; j < walkers; j++) {
        const lanes edge = *place_of(places, j, slot);
        lanes order = splat(1);
        for (u32 k = 0; k < j; k++)
            order -= MASK(SIGNED(*place_of(places, k, slot)) <= SIGNED(edge));
        for (u32 k = j + 1; k < walkers; k++)
            order -= MASK(SIGNED(*place_of(places, k, slot)) < SIGNED(edge));
        rank += gather(TABLE(u32, table, table->below), order * (table->edges + 1) + edge);
    }
    return rank;
}

INLINE lanes look_up_action(GLOBAL const struct table *table, GLOBAL const u32 *entries,
                            lanes state, lanes sighting)
{
    const u32 shift = table->entry_shift, bits = 32U >> shift;
    const lanes row = gather(TABLE(u32, table, STATE_ENTRIES), state);
    const lanes word = gather(entries, row + (sighting >> shift));
    const lanes number = word >> (sighting << (5 - shift) & 31U) & ~0U >> (32 - bits);
    return state + (u32)STATE_ACTIONS + number * action_words(table->robots);
}

/* A mask of the trials in which a crossing pays. `working` has a bit for each robot whose support
 * would work. If support cannot fail, COVERED is left on the edge, and no adversary is there. */
INLINE lanes find_hits(struct places places, u32 walkers, int slot, lanes edge, bool can_fail,
                       lanes supporters, lanes working)
{
    if (can_fail)
        edge = choose(MASK((supporters & working) == 0U), edge & (u32)NO_CROSSING, edge);
    lanes hit = splat(0);
    for (u32 j = 0; j < walkers; j++)
        hit |= MASK(*place_of(places, j, slot) == edge);
    return hit;
}

INLINE void add_cost(lanes *low, lanes *high, lanes more_low, lanes more_high)
{
    *low += more_low;
    *high += more_high - MASK(*low < more_low);
}

INLINE void find_working(GLOBAL const struct program *program, const struct tile *tile, u32 robots,
                         u32 t, lanes working[SLOTS])
{
    for (u32 i = 0; i < robots; i++) {
        lanes fails[SLOTS];
        support_fails(program, tile, i, t, fails);
        UNROLL
        for (int s = 0; s < SLOTS; s++)
            working[s] |= ~fails[s] & 1U << i;
    }
}

/* The reacting team's step t in one slot. Adds its cost to the results, and returns its next state.
 */
INLINE lanes react(GLOBAL const struct program *program, GLOBAL const struct table *table,
                   GLOBAL const u32 *entries, struct places places, struct places results, int slot,
                   u32 t, lanes state, lanes working)
{
    const u32 walkers = program->walker_count, delay = table->delay;
    const u32 ring = program->rows + FIRST_SIGHTING_ROW;
    const bool can_fail = is_possible(program->world.failure);
    if (t + delay < table->horizon)
        *place_of(places, ring + t % (delay + 1), slot) =
            rank_sighting(table, places, walkers, slot);
    const lanes action =
        t < delay ? state + (u32)STATE_ACTIONS
                  : look_up_action(table, entries, state,
                                   *place_of(places, ring + (t + 1) % (delay + 1), slot));
    lanes low = *place_of(results, RESULT_COST_LOW, slot);
    lanes high = *place_of(results, RESULT_COST_HIGH, slot);
    add_cost(&low, &high, gather(TABLE(u32, table, ACTION_COST_LOW), action),
             is_wide(table) ? gather(TABLE(u32, table, ACTION_COST_HIGH), action) : splat(0));
    for (u32 i = 0; i < table->robots; i++) {
        GLOBAL const u32 *robot = TABLE(u32, table, ACTION_ROBOTS + i * ROBOT_WORDS);
        const lanes hit =
            find_hits(places, walkers, slot, gather(robot + ROBOT_EDGE, action), can_fail,
                      can_fail ? gather(robot + ROBOT_SUPPORTERS, action) : splat(0), working);
        add_cost(&low, &high, hit & (u32)table->penalty, hit & (u32)(table->penalty >> 32));
    }
    *place_of(results, RESULT_COST_LOW, slot) = low;
    *place_of(results, RESULT_COST_HIGH, slot) = high;
    return gather(TABLE(u32, table, ACTION_NEXT), action);
}

INLINE void follow_fixed(GLOBAL const struct program *program, GLOBAL const struct table *table,
                         struct places places, struct places results, u32 state,
                         const lanes working[SLOTS])
{
    const bool can_fail = is_possible(program->world.failure);
    GLOBAL const u32 *robot = TABLE(u32, table, state + STATE_ACTIONS + ACTION_ROBOTS);
    for (u32 i = 0; i < table->robots; i++, robot += ROBOT_WORDS) {
        const u32 edge = robot[ROBOT_EDGE], supporters = robot[ROBOT_SUPPORTERS];
        if (edge == NO_CROSSING || (supporters && !can_fail))
            continue;
        UNROLL
        for (int s = 0; s < SLOTS; s++)
            *place_of(results, RESULT_HITS, s) -=
                find_hits(places, program->walker_count, s, splat(edge), can_fail,
                          splat(supporters), working[s]);
    }
}

/* A pass ends as soon as its teams have arrived in all trials of the tile. */
WHOLE_WALK void table_walk(GLOBAL const struct program *program, GLOBAL const struct table *table,
                           GLOBAL const u32 *entries, const struct tile *tile,
                           struct table_segment segment, struct places places,
                           struct places results)
{
    const u32 walkers = program->walker_count;
    const bool reacts = segment.teams & TEAM_REACTS;
    const u32 fixed_steps = segment.teams & TEAM_FIXED ? table->fixed_steps : 0;
    lanes state[SLOTS], mode[SLOTS];
    if (segment.first == 0) {
        const struct segment all = {0, 1, 0, 0, 0, walkers};
        world_begin(program, tile, all, places, mode);
        UNROLL
        for (int s = 0; s < SLOTS; s++) {
            state[s] = splat(reacts ? table->start : table->end);
            if (reacts)
                *place_of(results, RESULT_HITS, s) = *place_of(results, RESULT_COST_LOW, s) =
                    *place_of(results, RESULT_COST_HIGH, s) = splat(0);
        }
    } else {
        load_row(places, program->rows + TEAM_ROW, state);
        load_row(places, program->rows + TEAM_MODE_ROW, mode);
    }
    lanes going = splat(0);
    UNROLL
    for (int s = 0; s < SLOTS; s++)
        going |= state[s] ^ table->end;
    for (u32 t = segment.first; t < segment.end && (t < fixed_steps || any_set(going)); t++) {
        const u32 fixed = fixed_state(table, t);
        lanes working[SLOTS] = {splat(0)}, chased[SLOTS] = {splat(0)};
        if (is_possible(program->world.failure))
            find_working(program, tile, table->robots, t, working);
        if (t < fixed_steps)
            follow_fixed(program, table, places, results, fixed, working);
        going = splat(0);
        UNROLL_ON_GPU
        for (int s = 0; s < SLOTS; s++) {
            if (is_possible(program->world.pursuit))
                chased[s] =
                    gather(TABLE(u32, table, STATE_TOWARD), reacts ? state[s] : splat(fixed));
            if (any_set(state[s] ^ table->end))
                state[s] =
                    react(program, table, entries, places, results, s, t, state[s], working[s]);
            going |= state[s] ^ table->end;
        }
        if (t + 1 >= fixed_steps && !any_set(going))
            break;
        for (u32 j = 0; j < walkers; j++) {
            lanes toward[SLOTS] = {splat(0)};
            if (is_possible(program->world.pursuit)) {
                UNROLL
                for (int s = 0; s < SLOTS; s++)
                    toward[s] = gather(TABLE(u32, table, 0), chased[s] + *place_of(places, j, s));
            }
            world_move(program, tile, places, j, t + 1, mode, toward);
        }
        switch_mode(program, tile, t + 1, mode);
    }
    if (segment.end < table->horizon) {
        store_row(places, program->rows + TEAM_ROW, state);
        store_row(places, program->rows + TEAM_MODE_ROW, mode);
    } else if (segment.teams & TEAM_FIXED) {
        UNROLL
        for (u32 s = 0; s < SLOTS; s++) {
            const lanes trial = lane_numbers() * (u32)SLOTS + s;
            *place_of(results, RESULT_HITS, (int)s) |=
                MASK(trial - (u32)tile->begin >= (u32)(tile->end - tile->begin));
        }
    }
}

#endif
