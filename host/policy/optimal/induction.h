/* Backward induction (Eq. 5) over team states and sightings. */
#ifndef FOREWATCH_POLICY_OPTIMAL_INDUCTION_H
#define FOREWATCH_POLICY_OPTIMAL_INDUCTION_H

#include "backend/policy.h"
#include "policy/optimal/size.h"

struct solution {
    struct problem_size size;
    struct team team;
    struct multisets sets; /* empty if nothing is ever seen */
    /* A row of zeros, and then by step and team state a row that gives, for each sighting, the
     * number of the best action in the list of joint_actions_add(). */
    u32 *entries;
    /* Those rows number the edges as Theta does. By the rank of a sighting in the graph's numbers,
     * this is its place in them. */
    u32 *places;
    double expected;
};

/* Free the solution also after a failure. */
fw_status induction_solve(const struct policy_input *input, const struct monitor *monitor,
                          struct solution *solution, struct error *error);
void solution_free(struct solution *solution);

/* Packs `count` numbers, from the start of a word on. */
void entries_put(u32 *words, u32 shift, const u32 *numbers, size_t count);

#endif
