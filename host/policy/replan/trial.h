/* One trial of a team that replans, beside the same trial of the fixed plan. */
#ifndef FOREWATCH_POLICY_REPLAN_TRIAL_H
#define FOREWATCH_POLICY_REPLAN_TRIAL_H

#include "policy/replan/review.h"
#include "simulate/adversaries.h"

/* A team on its way. */
struct team {
    struct course course;
    struct adversary_walk *walk;
    int64_t ticks; /* paid so far */
    int64_t *owed; /* per robot, for its stays since it last moved: due if it moves again */
};

/* One thread's working space, for one world. */
struct trial {
    struct review *review;
    const struct world *world;
    struct team team, fixed;
    struct belief belief;
    int *edges, *nodes; /* [t * count + number]: where adversaries and robots have stood */
    int *fixed_edges;   /* where pursuers of the fixed plan stand */
    int *hops;
    bool *in_view;
};

/* `program` is compile_world()'s. Free it also after a failure. */
bool trial_init(struct trial *trial, struct review *review, const struct world *world,
                const uint32_t *program);
void trial_free(struct trial *trial);

/* Leaves the two costs in team.ticks and fixed.ticks. `trace` may be NULL. False means out of
 * memory. */
bool trial_run(struct trial *trial, uint64_t seed, uint64_t number, struct policy_trace *trace);

#endif
