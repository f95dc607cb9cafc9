/* The exact side of the planner, in instalments: it builds the trellises, takes a quick look, tunes
 * the prices, prunes, and searches. */
#ifndef FOREWATCH_PLAN_PROOF_H
#define FOREWATCH_PLAN_PROOF_H

#include "plan/search.h"

enum proof_stage { PROOF_BUILD, PROOF_GLANCE, PROOF_TUNE, PROOF_SEARCH, PROOF_REST };

struct proof {
    const struct problem *problem;
    struct routes *best; /* the plan to beat, replaced when it is beaten */
    double bound;        /* no plan costs less than both this and the best plan */
    enum proof_stage stage;
    int width;
    double stride, tuned_bound, tuned_cost;
    struct market market;
    struct tuner tuner;
    struct search search;
};

/* Allocates nothing. The proof must not be moved afterwards. */
void proof_init(struct proof *proof, const struct problem *problem, struct routes *best);
void proof_free(struct proof *proof);

/* Spends about this much work. Between calls, others may improve the best plan. */
void proof_advance(struct proof *proof, uint64_t work);

static inline bool proof_is_complete(const struct proof *proof)
{
    return proof->bound >= cutoff_of(proof->best->cost);
}

#endif
