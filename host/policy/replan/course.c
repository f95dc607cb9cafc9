#include "policy/replan/course.h"

#include <string.h>

#include "base/memory.h"

bool course_init(struct course *course, const struct policy_input *input)
{
    const struct plan *plan = input->plan;
    const size_t robots = (size_t)plan->robot_count;
    *course = (struct course){.robot_count = plan->robot_count,
                              .at = NEW_ARRAY(int32_t, robots),
                              .moves = NEW_ARRAY(int32_t, robots * input->scenario->horizon)};
    if (!course->at || !course->moves)
        return false;
    for (int i = 0; i < plan->robot_count; i++) {
        course->at[i] = plan_path(plan, i)[0];
        for (int t = 0; t < plan->steps; t++)
            course_step(course, t)[i] =
                plan_actions(plan, i)[t] == ACTION_SUPPORT ? COURSE_SUPPORT : COURSE_WAIT;
    }
    for (int c = 0; c < input->crossings->count; c++) {
        const struct crossing *crossing = &input->crossings->items[c];
        course_step(course, crossing->step)[crossing->robot] = crossing->edge;
        course->end = crossing->step + 1;
    }
    return true;
}

void course_free(struct course *course)
{
    free(course->at);
    free(course->moves);
    *course = (struct course){0};
}

void course_copy(struct course *copy, const struct course *course)
{
    const size_t row = (size_t)course->robot_count * sizeof(int32_t);
    copy->now = course->now;
    copy->end = course->end;
    memcpy(copy->at, course->at, row);
    memcpy(course_step(copy, course->now), course_step(course, course->now),
           (size_t)(course->end - course->now) * row);
}
