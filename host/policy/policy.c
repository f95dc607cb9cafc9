#include "policy/policy.h"

#include "base/memory.h"

fw_status policy_trace_init(struct policy_trace *trace, const struct scenario *scenario,
                            const struct world *world, struct error *error)
{
    const size_t steps = (size_t)scenario->horizon, places = steps * (size_t)world->adversary_count;
    *trace = (struct policy_trace){.adversary_count = world->adversary_count,
                                   .edges = NEW_ARRAY(int, places),
                                   .seen = NEW_ARRAY(int, places),
                                   .hit = NEW_ARRAY(bool, steps *(size_t)scenario->robot_count),
                                   .replanned = NEW_ARRAY(bool, steps)};
    if (!trace->edges || !trace->seen || !trace->hit || !trace->replanned)
        return fail_memory(error);
    for (size_t i = 0; i < places; i++)
        trace->seen[i] = NOT_SEEN;
    return plan_init(&trace->plan, scenario->robot_count, scenario->horizon, error);
}

void policy_trace_free(struct policy_trace *trace)
{
    plan_free(&trace->plan);
    free(trace->edges);
    free(trace->seen);
    free(trace->hit);
    free(trace->replanned);
    *trace = (struct policy_trace){0};
}

int policy_trace_steps(const struct policy_trace *trace)
{
    int steps = 0;
    for (int robot = 0; robot < trace->plan.robot_count; robot++) {
        const int arrival = plan_arrival(&trace->plan, robot);
        steps = arrival > steps ? arrival : steps;
    }
    return steps;
}
