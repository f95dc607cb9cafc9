/* The costs of a reacting team's trials, counted exactly. Each action's cost is rounded once, to a
 * whole number of ticks, so that a trial's cost is the same in any order of adding, and a team that
 * does what the fixed plan does gains exactly 0. */
#ifndef FOREWATCH_POLICY_TICKS_H
#define FOREWATCH_POLICY_TICKS_H

#include <math.h>

#include "model/scenario.h"

/* The ticks in a cost of 1: the greatest power of ten under which no trial can reach 2^53 ticks. So
 * decimal costs such as 0.1 are exact, and any other is right to 1e-15 of the greatest cost. */
double ticks_per_cost(const struct scenario *scenario);

/* The most that ticks change the cost of an action, as a share of the dearest action's, or the
 * penalty, as a share of itself. */
double ticks_rounding(const struct scenario *scenario);

static inline int64_t to_ticks(double cost, double per_cost)
{
    return llround(cost * per_cost);
}

struct tick_count {
    int64_t ticks;
    uint64_t trials; /* 0 in an empty slot */
};

/* Trials counted by their ticks, in a hash table. All zero is empty. */
struct tick_counts {
    struct tick_count *slots;
    size_t capacity, size;
};

/* These return false when out of memory. */
bool tick_counts_add(struct tick_counts *counts, int64_t ticks, uint64_t trials);
bool tick_counts_merge(struct tick_counts *counts, const struct tick_counts *other);

/* The counts->size entries in ascending order, or NULL. Free them. */
struct tick_count *tick_counts_sorted(const struct tick_counts *counts);

void tick_counts_free(struct tick_counts *counts);

#endif
