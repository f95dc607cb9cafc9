/* A policy as a table: an automaton whose states are a step and the robots' nodes, and whose input
 * is a sighting, the rank of the multiset of edges on which the adversaries were seen.
 *
 * It is two arrays of 32-bit words. One begins with a `struct table`, and holds the states, each
 * followed by its actions. The other holds the entries: a row for each state, which gives the
 * number of the action for each sighting. */
#ifndef FOREWATCH_KERNELS_TABLE_H
#define FOREWATCH_KERNELS_TABLE_H

#ifndef __OPENCL_VERSION__
#include "kernels/program.h"
#endif

struct table {
    u64 checksum;    /* of both arrays, by which a device knows that it has them */
    u64 penalty;     /* costs are whole numbers, in any unit */
    u64 least, most; /* that a trial can cost */
    u32 words, entry_words;
    u32 robots, horizon;
    u32 delay;        /* at most the horizon, and then nothing is ever seen */
    u32 entry_shift;  /* an entry has 32 >> entry_shift bits */
    u32 below, edges; /* as in struct multisets */
    u32 start, end;   /* states; in the second, all robots are at their goals for good */
    /* The fixed plan, up to its last move: a row of states that have one action each. */
    u32 fixed, fixed_steps;
};

/* The words of a state. A state with a single action has row 0, which is all zeros. */
enum {
    STATE_ENTRIES,
    STATE_TOWARD, /* a table, by edge, of where a pursuer goes; only if some regime has pursuit */
    STATE_ACTIONS
};

/* The words of an action, which end with ROBOT_WORDS for each robot. */
enum { ACTION_NEXT, ACTION_COST_LOW, ACTION_COST_HIGH, ACTION_ROBOTS };
enum {
    ROBOT_EDGE,       /* that it crosses, plus COVERED; or NO_CROSSING */
    ROBOT_SUPPORTERS, /* a bit for each robot that covers it */
    ROBOT_WORDS
};
enum { COVERED = 1 << 30, NO_CROSSING = COVERED - 1, MAX_TABLE_ROBOTS = 32 };

INLINE u32 action_words(u32 robots)
{
    return ACTION_ROBOTS + robots * ROBOT_WORDS;
}

INLINE u64 action_cost_of(GLOBAL const u32 *action)
{
    return (u64)action[ACTION_COST_HIGH] << 32 | action[ACTION_COST_LOW];
}

INLINE u32 fixed_state(GLOBAL const struct table *table, u32 t)
{
    return table->fixed + t * (STATE_ACTIONS + action_words(table->robots));
}

/* Whether a trial's cost may need more than 32 bits. */
INLINE bool is_wide(GLOBAL const struct table *table)
{
    return table->most >> 32 != 0;
}

/* What a trial leaves: the team's cost, and the fixed plan's hits or NOT_A_TRIAL. */
enum { RESULT_HITS, RESULT_COST_LOW, RESULT_COST_HIGH, RESULT_ROWS };
#define NOT_A_TRIAL 0xffffffffU

/* The rows of a tile's state, after the program's own. The last are a ring of delay + 1. */
enum { TEAM_ROW, TEAM_MODE_ROW, FIRST_SIGHTING_ROW };

INLINE u32 table_rows(GLOBAL const struct table *table)
{
    return FIRST_SIGHTING_ROW + (table->delay < table->horizon ? table->delay + 1 : 0);
}

/* The teams of one pass over a trial. Pursuers chase each where it is, so then it takes two. */
enum { TEAM_REACTS = 1, TEAM_FIXED = 2, BOTH_TEAMS = 3 };

INLINE u32 first_teams(GLOBAL const struct program *program)
{
    return program->world.pursuit.high | program->world.pursuit.low ? TEAM_REACTS : BOTH_TEAMS;
}

#endif
