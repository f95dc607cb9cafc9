/* The team's side of the problem: where the robots can be at each step, and what they can do there.
 */
#ifndef FOREWATCH_POLICY_OPTIMAL_TEAM_H
#define FOREWATCH_POLICY_OPTIMAL_TEAM_H

#include "kernels/table.h"
#include "policy/policy.h"

/* A robot can be at a node from step `earliest` to the horizon less `to_goal`. Its goal is
 * absorbing, so no way leads through it. Both are [robot * node_count + node]. */
struct team {
    const struct scenario *scenario;
    int *earliest, *to_goal;
};

/* Free it also after a failure. */
fw_status team_init(struct team *team, const struct scenario *scenario, struct error *error);
void team_free(struct team *team);

/* The team states of one step, numbered in a mixed radix whose digits are the robots' places. */
struct layer {
    int t;
    size_t states;
    int place_count[MAX_TABLE_ROBOTS];
    size_t stride[MAX_TABLE_ROBOTS];
    int *nodes;  /* [robot * node_count + place] */
    int *places; /* [robot * node_count + node], or -1 */
};

/* All zero at first. Free it also after a failure. */
fw_status layer_set(struct layer *layer, const struct team *team, int t, struct error *error);
void layer_free(struct layer *layer);
void layer_nodes(const struct layer *layer, const struct team *team, size_t state, int *nodes);

/* What the whole team does in one step. */
struct joint_action {
    size_t next; /* its state in the next layer */
    double certain;
    bool is_fixed; /* the fixed plan does this here */
};

/* A growing list. All zero is empty. */
struct joint_actions {
    struct joint_action *items;
    u32 *robots; /* for each item, ROBOT_WORDS for each robot, as in kernels/table.h */
    size_t count, capacity, robot_capacity;
};

/* Appends a state's actions in the order of preference among equals: the fixed plan's, and then
 * those that bring robots nearer to their goals. False when out of memory. */
bool joint_actions_add(struct joint_actions *actions, const struct policy_input *input,
                       const struct team *team, const struct layer *layer, const struct layer *next,
                       size_t state);
void joint_actions_free(struct joint_actions *actions);

/* What a robot pays for certain, given the words of all robots. */
double robot_cost(const struct scenario *scenario, int t, const u32 *robots, int robot, int node);

/* A bit for each robot that supports. */
static inline u32 supporters_of(const u32 *robots, int robot_count)
{
    u32 supporters = 0;
    for (int i = 0; i < robot_count; i++)
        supporters |= robots[i * ROBOT_WORDS + ROBOT_SUPPORTERS];
    return supporters;
}

#endif
