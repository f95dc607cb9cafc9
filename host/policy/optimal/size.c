#include "policy/optimal/size.h"

#include <stdio.h>

#include "backend/policy.h"
#include "base/memory.h"

/* What one core does in a second, roughly. They are fixed, so that every machine refuses alike. */
static const double PRODUCTS_PER_SECOND = 3e9, COMPARISONS_PER_SECOND = 1e9;
static const double ACTIONS_PER_SECOND = 1.5e7, SCALARS_PER_SECOND = 3e8;
static const double MAX_SECONDS = 600; /* unless --time-limit is longer */
/* Kernels index the table by signed 32-bit numbers. */
static const double MAX_WORDS = 2147483647;

#define INSTEAD "The policy `replan` takes "

bool has_pursuit(const struct scenario *scenario)
{
    for (int r = 0; r < scenario->regime_count; r++)
        if (scenario->regimes[r].world.pursuit > 0)
            return true;
    return false;
}

static fw_status check_expressible(const struct scenario *scenario, struct error *error)
{
    if (scenario->policy.range != RANGE_UNLIMITED)
        return fail(error, FW_INVALID,
                    "policy.range: the optimal policy sees every edge. " INSTEAD "a limited range");
    if (scenario->policy.detection < 1)
        return fail(error, FW_INVALID,
                    "policy.detection: the optimal policy sees every adversary. " INSTEAD
                    "a detection below 1");
    for (int r = 0; r < scenario->regime_count; r++) {
        const struct regime *regime = &scenario->regimes[r];
        if (regime->world.adversary_count != scenario->world.adversary_count)
            return fail(error, FW_INVALID,
                        "regimes.%s: its number of adversaries is %d, and the optimal policy is a "
                        "table for the planning model's %d. " INSTEAD "any number",
                        regime->name, regime->world.adversary_count,
                        scenario->world.adversary_count);
    }
    return FW_OK;
}

/* One step of the whole team. Both are products over the robots. */
struct step_size {
    double states, actions;
};

static void add_span(struct step_size *changes, int first, int last, double states, double actions)
{
    if (first > last)
        return;
    changes[first].states += states;
    changes[first].actions += actions;
    changes[last + 1].states -= states;
    changes[last + 1].actions -= actions;
}

/* Multiplies `steps` by one robot's nodes and actions. Each is possible over a span of steps, so
 * their numbers are running sums. Paid support counts as an action wherever the robot can stay. */
static fw_status count_robot(const struct scenario *scenario, int robot, bool pays_support,
                             struct step_size *steps, double *most_actions, struct error *error)
{
    const struct graph *graph = scenario->graph;
    const int horizon = scenario->horizon, goal = scenario->robots[robot].goal;
    const struct scenario alone = {scenario->graph, 1, &scenario->robots[robot],
                                   .horizon = horizon};
    struct team team = {0};
    struct step_size *changes = NEW_ARRAY(struct step_size, horizon + 2), sum = {0};
    const fw_status status = changes ? team_init(&team, &alone, error) : fail_memory(error);
    int most = 1;
    for (int x = 0; status == FW_OK && x < graph->node_count; x++) {
        const int first = team.earliest[x], last = horizon - team.to_goal[x];
        const int stays = x != goal && pays_support ? 2 : 1;
        int actions = first < last ? stays : 0;
        add_span(changes, first, last, 1, 0);
        add_span(changes, first, last - 1, 0, stays);
        for (int a = graph->first[x]; x != goal && a < graph->first[x + 1]; a++) {
            const int latest = horizon - 1 - team.to_goal[graph->arcs[a].node];
            add_span(changes, first, latest, 0, 1);
            actions += first <= latest;
        }
        most = actions > most ? actions : most;
    }
    for (int t = 0; status == FW_OK && t <= horizon; t++) {
        steps[t].states *= sum.states += changes[t].states;
        sum.actions += changes[t].actions;
        steps[t].actions = t < horizon ? steps[t].actions * sum.actions : 0;
    }
    *most_actions *= most;
    team_free(&team);
    free(changes);
    return status;
}

static void add_up(const struct scenario *scenario, const struct step_size *steps,
                   struct problem_size *size)
{
    const int adversaries = scenario->world.adversary_count, horizon = scenario->horizon;
    const double edges = scenario->graph->edge_count, nodes = scenario->graph->node_count;
    const double entries = edges + scenario->world.dynamics.first[scenario->graph->edge_count];
    const bool sees = size->delay < horizon;
    const double products = sees ? expectation_work(edges, adversaries, entries) : 0;
    size->sightings = sees ? multisets_number(edges, adversaries) : 1;
    size->entry_shift = size->most_actions <= 0x1p8 ? 2 : size->most_actions <= 0x1p16 ? 1 : 0;
    const double row = ceil(size->sightings / (1 << size->entry_shift));
    size->entry_words = row;
    size->values = size->sightings;
    for (int t = 0; t < horizon; t++) {
        const double width = t < size->delay ? 1 : size->sightings;
        size->states += steps[t].states;
        size->entry_words += steps[t].states * (t < size->delay ? 1 : row);
        size->values = fmax(size->values, steps[t].states * width);
        size->seconds +=
            steps[t].actions * (width / COMPARISONS_PER_SECOND +
                                scenario->robot_count / 2.0 / ACTIONS_PER_SECOND) +
            (steps[t].states * width + 2 * nodes * scenario->robot_count) / SCALARS_PER_SECOND;
        if (t > size->delay)
            size->seconds += steps[t].states * products / PRODUCTS_PER_SECOND;
    }
    size->bytes = 4 * size->entry_words + 16 * size->values + 24 * nodes * scenario->robot_count;
    if (sees) {
        const double smaller = multisets_number(edges + 1, adversaries - 1);
        /* The risks, the power of Theta that they come from, and the ranks. */
        size->bytes += edges * (8 * size->sightings + 8 * edges + 4 * smaller) +
                       fmin(expectation_room(size->sightings, smaller + edges),
                            64 * (size->values + size->sightings));
        size->seconds += edges * (size->delay * entries + size->sightings) / SCALARS_PER_SECOND;
    }
    if (has_pursuit(scenario)) {
        size->bytes += 4 * size->states * edges;
        size->seconds += size->states * entries / SCALARS_PER_SECOND;
    }
}

enum { NUMBER_LENGTH = 32 };

static const char *spell(double number, char text[NUMBER_LENGTH])
{
    if (!isfinite(number))
        return "over 1e+308";
    if (number < 1e9)
        snprintf(text, NUMBER_LENGTH, "%.0f", ceil(number));
    else
        snprintf(text, NUMBER_LENGTH, "%.1e", number);
    return text;
}

static fw_status check_limits(const struct scenario *scenario,
                              const struct planner_options *options,
                              const struct problem_size *size, struct error *error)
{
    const double seconds = fmax(MAX_SECONDS, options->time_limit);
    fw_status status = FW_INVALID;
    if (!(size->bytes <= (double)options->memory_limit))
        error_set(error, "--memory-limit is %.0f MB", (double)options->memory_limit / 1e6);
    else if (size->entry_words > MAX_WORDS || size->sightings > MAX_WORDS)
        error_set(error, "a table may have %.0f MB", 4 * MAX_WORDS / 1e6);
    else if (scenario->robot_count > MAX_TABLE_ROBOTS ||
             (size->delay < scenario->horizon &&
              scenario->world.adversary_count > MAX_MULTISET_SIZE))
        error_set(error, "a table may have %d robots and %d adversaries", MAX_TABLE_ROBOTS,
                  MAX_MULTISET_SIZE);
    else if (!(size->seconds <= seconds))
        error_set(error, "it is allowed %.0f s, or a longer --time-limit", seconds);
    else
        status = memory_check(size->bytes, "it", error);
    char text[4][NUMBER_LENGTH];
    if (status != FW_OK)
        error_set(
            error,
            "the optimal policy is too large: %s team states times %s sightings would need %s "
            "MB of memory and %s s of one core; %s. " INSTEAD "any size",
            spell(size->states, text[0]), spell(size->sightings, text[1]),
            spell(size->bytes / 1e6, text[2]), spell(size->seconds, text[3]), error->message);
    return status;
}

fw_status size_check(const struct scenario *scenario, const struct planner_options *options,
                     struct problem_size *size, struct error *error)
{
    TRY(check_expressible(scenario, error));
    const int horizon = scenario->horizon, delay = scenario->policy.delay;
    *size = (struct problem_size){delay < horizon && scenario->world.adversary_count > 0 ? delay
                                                                                         : horizon,
                                  .most_actions = 1};
    struct step_size *steps = NEW_ARRAY(struct step_size, horizon + 1);
    if (!steps)
        return fail_memory(error);
    bool pays_support = false;
    for (int t = 0; t <= horizon; t++) {
        steps[t] = (struct step_size){1, 1};
        pays_support |= t < horizon && scenario->costs.support[t] > scenario->costs.wait[t];
    }
    fw_status status = FW_OK;
    for (int i = 0; status == FW_OK && i < scenario->robot_count; i++)
        status = count_robot(scenario, i, pays_support, steps, &size->most_actions, error);
    size->most_actions++; /* the fixed plan's comes twice */
    if (status == FW_OK)
        add_up(scenario, steps, size);
    free(steps);
    TRY(status);
    return check_limits(scenario, options, size, error);
}
