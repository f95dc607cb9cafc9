/* What the team believes of each adversary: the exact filter of a hidden Markov model, whose chain
 * is the planning model's. Adversaries and their sightings are independent, so the joint belief is
 * the product of these. */
#ifndef FOREWATCH_POLICY_REPLAN_BELIEF_H
#define FOREWATCH_POLICY_REPLAN_BELIEF_H

#include "policy/policy.h"

/* Adversaries go through the chain this many at a time. */
enum { BELIEF_GROUP = 8 };

/* Theta by rows: edge e keeps stay[e] of its own mass, and gets inflow[i] of that of edge
 * dynamics->next[i], for each entry i of its row. */
struct chain {
    const struct dynamics *dynamics;
    double *stay, *inflow;
};

/* Free it also after a failure. */
bool chain_init(struct chain *chain, const struct dynamics *dynamics);
void chain_free(struct chain *chain);

struct belief {
    const struct chain *chain;
    int edge_count, group_count;
    /* Read it with belief_of(). All zero for an adversary that the team does not know of. */
    double *mass;
    double *scratch[2];
};

static inline size_t belief_size(const struct belief *belief)
{
    return (size_t)belief->group_count * (size_t)belief->edge_count * BELIEF_GROUP;
}

/* The chance that the adversary is on edge e is at [e * BELIEF_GROUP]. */
static inline double *belief_of(const struct belief *belief, int adversary)
{
    return belief->mass + adversary % BELIEF_GROUP +
           (size_t)(adversary / BELIEF_GROUP) * (size_t)belief->edge_count * BELIEF_GROUP;
}

/* With room for so many adversaries. Free it also after a failure. */
bool belief_init(struct belief *belief, const struct chain *chain, int adversary_count);
void belief_free(struct belief *belief);

/* The belief about t = 0, before any sighting. */
void belief_start(struct belief *belief, const struct world *model);

/* From a belief about t to one about t + 1. */
void belief_advance(struct belief *belief);

/* Bayes' rule, for an adversary that was seen on an edge or NOT_SEEN while the edges `in_view` were
 * watched. What the belief calls impossible is taken as true: a sighting as it stands, and an
 * absence as an equal chance on each edge out of view. Returns false if the belief is unchanged. */
bool belief_observe(struct belief *belief, int adversary, int seen, const bool *in_view,
                    double detection);

/* Fills risk[k * edge_count + e], for k = 0..rows-1, with the chance that some adversary is on edge
 * e, `age` + k steps after the time that the belief is about. */
void belief_forecast(const struct belief *belief, int age, int rows, double *risk);

#endif
