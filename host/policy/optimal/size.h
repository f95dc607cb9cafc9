/* How large the optimal policy's problem is, and whether it is taken on. */
#ifndef FOREWATCH_POLICY_OPTIMAL_SIZE_H
#define FOREWATCH_POLICY_OPTIMAL_SIZE_H

#include "policy/optimal/team.h"

/* In doubles, since a problem that is refused may be of any size. */
struct problem_size {
    int delay;           /* the horizon, if nothing is ever seen */
    double sightings;    /* in a step that has any */
    double states;       /* of the team, over all steps */
    double most_actions; /* a bound, for one state */
    u32 entry_shift;     /* as in struct table */
    double entry_words;
    double values; /* of the largest step */
    double bytes, seconds;
};

/* Takes time in proportion to the robots times the graph. FW_INVALID if a table cannot express the
 * scenario, or would pass the limits. */
fw_status size_check(const struct scenario *scenario, const struct planner_options *options,
                     struct problem_size *size, struct error *error);

static inline size_t size_sightings(const struct problem_size *size, int t)
{
    return t < size->delay ? 1 : (size_t)size->sightings;
}

/* The words of one state's entries. */
static inline size_t size_row(const struct problem_size *size, int t)
{
    return ((size_sightings(size, t) - 1) >> size->entry_shift) + 1;
}

bool has_pursuit(const struct scenario *scenario);

#endif
