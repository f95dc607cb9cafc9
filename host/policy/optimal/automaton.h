/* A solution as the table that kernels run (kernels/table.h). */
#ifndef FOREWATCH_POLICY_OPTIMAL_AUTOMATON_H
#define FOREWATCH_POLICY_OPTIMAL_AUTOMATON_H

#include "policy/optimal/induction.h"

struct automaton {
    u32 *table, *entries;
    int64_t unit;          /* the ticks in one of the table's units of cost */
    int64_t fixed_certain; /* in ticks, as is the penalty */
    int64_t penalty;
    bool never_reacts;
};

/* Keeps only the states and actions that some series of sightings leads to, however unlikely, and
 * takes over the solution's entries. Free it also after a failure. */
fw_status automaton_build(struct automaton *automaton, const struct policy_input *input,
                          struct solution *solution, const struct monitor *monitor,
                          struct error *error);
void automaton_free(struct automaton *automaton);

#endif
