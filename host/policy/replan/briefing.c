#include "policy/replan/briefing.h"

#include <string.h>

#include "base/memory.h"
#include "planner/space/distance_table.h"

/* A forecast covers the steps for which it can go through so many entries of Theta, but never fewer
 * than the least. Risks further off barely matter, as the team will have looked again by then. */
enum { MAX_FORECAST_WORK = 1 << 20, MIN_LOOKAHEAD = 8 };

bool briefing_init(struct briefing *briefing, const struct policy_input *input)
{
    const struct scenario *scenario = input->scenario;
    const struct dynamics *dynamics = &scenario->world.dynamics;
    const size_t nodes = (size_t)scenario->graph->node_count;
    const double per_step = (1.0 + dynamics->first[dynamics->edge_count] + dynamics->edge_count) *
                            ceil(fmax(scenario->world.adversary_count, 1) / BELIEF_GROUP);
    *briefing =
        (struct briefing){.input = *input,
                          .distance = NEW_ARRAY(double, nodes *(size_t)scenario->robot_count),
                          .lookahead = (int)fmax(MIN_LOOKAHEAD, MAX_FORECAST_WORK / per_step)};

    const struct planner_options options = {.time_limit = INFINITY, .memory_limit = SIZE_MAX};
    struct budget budget = budget_start(&options, NULL);
    const struct problem problem =
        problem_of(scenario, input->forecast, input->allocation, &budget);
    struct distance_table table;
    const bool ok = distance_table_init(&table, &problem) && briefing->distance;
    for (int i = 0; ok && i < scenario->robot_count; i++) {
        distance_table_fill(&table, scenario->robots[i].goal);
        memcpy(briefing->distance + (size_t)i * nodes, table.distance, nodes * sizeof(double));
    }
    briefing->cheapest_move = table.cheapest;
    distance_table_free(&table);
    return ok && course_init(&briefing->fixed, input) && chain_init(&briefing->chain, dynamics);
}

void briefing_free(struct briefing *briefing)
{
    course_free(&briefing->fixed);
    chain_free(&briefing->chain);
    free(briefing->distance);
    *briefing = (struct briefing){0};
}
