/* What the team knows before any trial. Threads share it. */
#ifndef FOREWATCH_POLICY_REPLAN_BRIEFING_H
#define FOREWATCH_POLICY_REPLAN_BRIEFING_H

#include "policy/replan/belief.h"
#include "policy/replan/course.h"

struct briefing {
    struct policy_input input;
    struct course fixed;
    struct chain chain;
    double *distance;     /* [robot * node_count + node]: to its goal, in move costs */
    double cheapest_move; /* of all edges */
    int lookahead; /* the steps for which it forecasts; later ones take the last one's risks */
};

/* Free it also after a failure. */
bool briefing_init(struct briefing *briefing, const struct policy_input *input);
void briefing_free(struct briefing *briefing);

#endif
