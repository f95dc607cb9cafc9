/* A team's plan in the form in which a trial follows, prices and remembers it. */
#ifndef FOREWATCH_POLICY_REPLAN_COURSE_H
#define FOREWATCH_POLICY_REPLAN_COURSE_H

#include "policy/policy.h"

/* In place of the edge that a robot crosses. */
enum { COURSE_WAIT = -1, COURSE_SUPPORT = -2 };

struct course {
    int robot_count;
    int now, end;   /* the present step, and the end of the last move */
    int32_t *at;    /* [robot], now */
    int32_t *moves; /* [t * robot_count + robot], for t = now..end-1 */
};

/* With room for the whole horizon, and set to the start of the fixed plan. Free it also after a
 * failure. */
bool course_init(struct course *course, const struct policy_input *input);
void course_free(struct course *course);
void course_copy(struct course *copy, const struct course *course);

static inline int32_t *course_step(const struct course *course, int t)
{
    return course->moves + (size_t)t * (size_t)course->robot_count;
}

/* Where a robot at `node` is after one of its moves. */
static inline int course_follow(const struct graph *graph, int node, int move)
{
    return move < 0 ? node : graph->edges[move].u + graph->edges[move].v - node;
}

#endif
