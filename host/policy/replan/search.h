/* One replan: the planner's own searches, from the present course and under a work limit. */
#ifndef FOREWATCH_POLICY_REPLAN_SEARCH_H
#define FOREWATCH_POLICY_REPLAN_SEARCH_H

#include "policy/replan/briefing.h"

struct search_request {
    const struct briefing *briefing;
    int steps;          /* from now, within which all must arrive; no fewer than the course's */
    const double *risk; /* [k * edge_count + e], k steps from now */
    double cost;        /* the course's, under these risks */
};

/* Replaces the course if it finds a cheaper one, in which goals are absorbing. It keeps nothing
 * between calls, so the outcome depends on the arguments alone. False means out of memory. */
bool search_course(const struct search_request *request, struct course *course);

#endif
