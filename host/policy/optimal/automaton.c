#include "policy/optimal/automaton.h"

#include <string.h>

#include "base/memory.h"
#include "simulate/pursuit.h"

enum { HEADER_WORDS = sizeof(struct table) / sizeof(u32) };
static const size_t ENTRIES_PER_REPORT = 20000000;

/* What a team can have paid on reaching a state, in the table's units. */
struct arrival {
    u64 least, most;
    u32 state; /* its place in the table, once it has one */
    bool reached;
};

struct builder {
    const struct policy_input *input;
    const struct solution *solution;
    struct automaton *automaton;
    struct table header;
    size_t capacity;
    int *hops; /* and a queue; NULL unless some regime has pursuit */
    bool support_fails;
    struct joint_actions actions;
    u32 *numbers; /* of a state's actions, in the table */
    u32 *choices; /* a row, unpacked */
    struct error *error;
};

static int64_t common_divisor(int64_t a, int64_t b)
{
    return b ? common_divisor(b, a % b) : a;
}

/* The greatest unit in which all costs are whole, so that most tables need only 32 bits for them.
 */
static int64_t find_unit(const struct scenario *scenario, double per_cost)
{
    const struct costs *costs = &scenario->costs;
    int64_t unit = to_ticks(costs->penalty, per_cost);
    for (int e = 0; e < scenario->graph->edge_count; e++)
        unit = common_divisor(to_ticks(costs->move[e], per_cost), unit);
    for (int t = 0; t < scenario->horizon; t++) {
        unit = common_divisor(to_ticks(costs->wait[t], per_cost), unit);
        unit = common_divisor(to_ticks(costs->support[t], per_cost), unit);
    }
    return unit ? unit : 1;
}

/* Appends zeroed words. This may move the table. */
static fw_status add_words(struct builder *builder, size_t count, u32 *offset)
{
    const size_t used = builder->header.words;
    const double bytes = 4 * ((double)used + (double)count + builder->solution->size.entry_words);
    if (count > INT32_MAX - used || bytes > (double)builder->input->options->memory_limit)
        return fail(
            builder->error, FW_INVALID,
            "the optimal policy is too large: its actions need over %.0f MB of memory, more "
            "than --memory-limit or a table allows. The policy `replan` takes any size",
            bytes / 1e6);
    if (!RESERVE(builder->automaton->table, builder->capacity, used + count))
        return fail_memory(builder->error);
    memset(builder->automaton->table + used, 0, count * sizeof(u32));
    *offset = (u32)used;
    builder->header.words += (u32)count;
    return FW_OK;
}

static fw_status add_toward(struct builder *builder, u32 state, const int *nodes)
{
    const struct scenario *scenario = builder->input->scenario;
    const struct graph *graph = scenario->graph;
    u32 toward;
    if (!builder->hops)
        return FW_OK;
    TRY(add_words(builder, (size_t)graph->edge_count, &toward));
    u32 *words = builder->automaton->table;
    words[state + STATE_TOWARD] = toward;
    graph_hops(graph, nodes, scenario->robot_count, builder->hops,
               builder->hops + graph->node_count);
    for (int e = 0; e < graph->edge_count; e++)
        words[toward + (u32)e] =
            (u32)pursuit_step(graph, &scenario->world.dynamics, builder->hops, e);
    return FW_OK;
}

/* Adds `count` states that have one action each, in which nobody moves. */
static fw_status add_idle_states(struct builder *builder, u32 count, u32 *first)
{
    const u32 robots = builder->header.robots, words = STATE_ACTIONS + action_words(robots);
    TRY(add_words(builder, (size_t)count * words, first));
    for (u32 state = *first; state < builder->header.words; state += words) {
        u32 *action = builder->automaton->table + state + STATE_ACTIONS;
        action[ACTION_NEXT] = state;
        for (u32 i = 0; i < robots; i++)
            action[ACTION_ROBOTS + i * ROBOT_WORDS + ROBOT_EDGE] = NO_CROSSING;
    }
    return FW_OK;
}

static fw_status add_fixed_plan(struct builder *builder)
{
    const struct policy_input *input = builder->input;
    const struct crossings *crossings = input->crossings;
    const struct costs *costs = &input->scenario->costs;
    const struct plan *plan = input->plan;
    struct table *header = &builder->header;

    header->fixed_steps =
        crossings->count ? (u32)crossings->items[crossings->count - 1].step + 1 : 0;
    TRY(add_idle_states(builder, header->fixed_steps, &header->fixed));
    int64_t *certain = &builder->automaton->fixed_certain;
    for (int c = 0; c < crossings->count; c++) {
        const struct crossing crossing = crossings->items[c];
        u32 *robot = builder->automaton->table + fixed_state(header, (u32)crossing.step) +
                     STATE_ACTIONS + ACTION_ROBOTS + crossing.robot * ROBOT_WORDS;
        robot[ROBOT_EDGE] = (u32)crossing.edge + (crossing.supporter_count ? COVERED : 0);
        for (int k = 0; k < crossing.supporter_count; k++)
            robot[ROBOT_SUPPORTERS] |= 1U << crossings->supporters[crossing.first_supporter + k];
        *certain += to_ticks(costs->move[crossing.edge], input->ticks_per_cost);
    }
    for (int i = 0; i < plan->robot_count; i++)
        for (int t = plan_arrival(plan, i) - 1; t >= 0; t--) {
            const uint8_t action = plan_actions(plan, i)[t];
            if (action != ACTION_MOVE)
                *certain += to_ticks(action == ACTION_WAIT ? costs->wait[t] : costs->support[t],
                                     input->ticks_per_cost);
        }
    for (u32 t = 0; t < header->fixed_steps; t++) {
        int nodes[MAX_TABLE_ROBOTS];
        for (int i = 0; i < plan->robot_count; i++)
            nodes[i] = plan_path(plan, i)[t];
        TRY(add_toward(builder, fixed_state(header, t), nodes));
    }
    return FW_OK;
}

/* Numbers the actions that a row uses from 1, and the others 0. If it uses several, the row is
 * written with those numbers, in the order of ranks, after the rows kept so far. Returns how many
 * it uses. */
static u32 keep_row(struct builder *builder, const u32 *row, int t, u32 *place)
{
    const struct problem_size *size = &builder->solution->size;
    const size_t width = size_sightings(size, t);
    const u32 shift = size->entry_shift, *places = builder->solution->places;
    u32 *numbers = builder->numbers, *choices = builder->choices, used = 0;
    memset(numbers, 0, builder->actions.count * sizeof *numbers);
    for (size_t s = 0; s < width; s++)
        numbers[choices[s] = entry_get(row, shift, width > 1 ? places[s] : 0)] = 1;
    for (size_t a = 0; a < builder->actions.count; a++)
        numbers[a] = numbers[a] ? ++used : 0;
    *place = used > 1 ? builder->header.entry_words : 0;
    if (used == 1)
        return used;
    for (size_t s = 0; s < width; s++)
        choices[s] = numbers[choices[s]] - 1;
    entries_put(builder->automaton->entries + *place, shift, choices, width);
    builder->header.entry_words += (u32)size_row(size, t);
    return used;
}

/* The places of the next states are not yet known, so ACTION_NEXT gets their numbers in the layer.
 */
static fw_status add_state(struct builder *builder, const struct layer *layer,
                           const struct layer *next, size_t number, const u32 *row,
                           struct arrival *here, struct arrival *there)
{
    const struct policy_input *input = builder->input;
    const struct joint_actions *actions = &builder->actions;
    const int robots = input->scenario->robot_count;
    int nodes[MAX_TABLE_ROBOTS];
    layer_nodes(layer, &builder->solution->team, number, nodes);
    builder->actions.count = 0;
    if (!joint_actions_add(&builder->actions, input, &builder->solution->team, layer, next, number))
        return fail_memory(builder->error);
    u32 place;
    const u32 used = keep_row(builder, row, layer->t, &place), words = action_words((u32)robots);
    builder->automaton->never_reacts &=
        used == 1 && builder->numbers[0] && actions->items->is_fixed;
    /* The word before a state counts its actions. */
    TRY(add_words(builder, 1 + STATE_ACTIONS + (size_t)used * words, &here->state));
    u32 *state = builder->automaton->table + ++here->state, *action = state + STATE_ACTIONS;
    state[-1] = used;
    state[STATE_ENTRIES] = place;
    for (size_t a = 0; a < actions->count; a++) {
        if (!builder->numbers[a])
            continue;
        const u32 *robot = actions->robots + a * (size_t)robots * ROBOT_WORDS;
        u64 cost = 0, penalties = 0;
        for (int i = 0; i < robots; i++) {
            const u32 edge = robot[i * ROBOT_WORDS + ROBOT_EDGE];
            cost += (u64)(to_ticks(robot_cost(input->scenario, layer->t, robot, i, nodes[i]),
                                   input->ticks_per_cost) /
                          builder->automaton->unit);
            if (edge < NO_CROSSING || (edge > NO_CROSSING && builder->support_fails))
                penalties += builder->header.penalty;
        }
        action[ACTION_NEXT] = (u32)actions->items[a].next;
        action[ACTION_COST_LOW] = (u32)cost;
        action[ACTION_COST_HIGH] = (u32)(cost >> 32);
        memcpy(action + ACTION_ROBOTS, robot, (words - ACTION_ROBOTS) * sizeof *robot);
        action += words;
        struct arrival *after = &there[actions->items[a].next];
        if (!after->reached || here->least + cost < after->least)
            after->least = here->least + cost;
        if (here->most + cost + penalties > after->most)
            after->most = here->most + cost + penalties;
        after->reached = true;
    }
    return add_toward(builder, here->state, nodes);
}

/* Gives the actions of one layer's states the places of the next layer's. */
static void link_states(struct builder *builder, const struct arrival *before, size_t count,
                        const struct arrival *after)
{
    const u32 words = action_words(builder->header.robots);
    for (size_t i = 0; i < count; i++) {
        if (!before[i].reached || before[i].state == builder->header.end)
            continue;
        u32 *state = builder->automaton->table + before[i].state;
        for (u32 a = 0; a < state[-1]; a++) {
            u32 *next = state + STATE_ACTIONS + a * words + ACTION_NEXT;
            *next = after[*next].state;
        }
    }
}

static size_t goal_state(const struct scenario *scenario, const struct layer *layer)
{
    size_t state = 0;
    for (int i = 0; i < scenario->robot_count; i++) {
        const int place = layer->places[(size_t)i * (size_t)scenario->graph->node_count +
                                        (size_t)scenario->robots[i].goal];
        if (place < 0)
            return SIZE_MAX;
        state += (size_t)place * layer->stride[i];
    }
    return state;
}

/* Forwards from the start, a layer at a time. */
static fw_status add_states(struct builder *builder, const struct monitor *monitor)
{
    const struct scenario *scenario = builder->input->scenario;
    const struct problem_size *size = &builder->solution->size;
    struct table *header = &builder->header;
    struct layer layers[2] = {0};
    struct arrival *before = NULL, *here = NEW_ARRAY(struct arrival, 1);
    const u32 *row = builder->automaton->entries + header->entry_words;
    size_t states_before = 0, unreported = 0;
    fw_status status = here ? layer_set(layers, &builder->solution->team, 0, builder->error)
                            : fail_memory(builder->error);
    if (status == FW_OK)
        here->reached = true;
    header->least = UINT64_MAX;
    for (int t = 0; status == FW_OK && t <= scenario->horizon; t++) {
        struct layer *layer = &layers[t % 2], *next = &layers[1 - t % 2];
        if (t < scenario->horizon)
            status = layer_set(next, &builder->solution->team, t + 1, builder->error);
        struct arrival *after = NEW_ARRAY(struct arrival, next->states);
        if (status == FW_OK && !after)
            status = fail_memory(builder->error);
        const size_t goal = goal_state(scenario, layer);
        for (size_t i = 0; status == FW_OK && i < layer->states; i++) {
            if (here[i].reached && i == goal) {
                here[i].state = header->end;
                header->least = here[i].least < header->least ? here[i].least : header->least;
                header->most = here[i].most > header->most ? here[i].most : header->most;
                builder->automaton->never_reacts &= (u32)t >= header->fixed_steps;
            } else if (here[i].reached) {
                status = add_state(builder, layer, next, i, row + i * size_row(size, t), &here[i],
                                   after);
                unreported += size_sightings(size, t) + 100 * builder->actions.count;
            }
            if (unreported > ENTRIES_PER_REPORT && !monitor_progress(monitor, INDUCTION_STAGE, 1))
                status = fail_cancelled(builder->error);
            unreported = unreported > ENTRIES_PER_REPORT ? 0 : unreported;
        }
        if (status == FW_OK)
            link_states(builder, before, states_before, here);
        header->start = t ? header->start : here->state;
        row += t < scenario->horizon ? layer->states * size_row(size, t) : 0;
        states_before = layer->states;
        free(before);
        before = here;
        here = after;
    }
    free(before);
    free(here);
    layer_free(&layers[0]);
    layer_free(&layers[1]);
    return status;
}

static u64 add_to_checksum(u64 sum, const u32 *words, size_t count)
{
    for (size_t i = 0; i < count; i++)
        sum = ((sum << 23 | sum >> 41) ^ words[i]) * 0x9E3779B97F4A7C15U;
    return sum;
}

static fw_status write_table(struct builder *builder, const struct monitor *monitor)
{
    struct automaton *automaton = builder->automaton;
    struct table *header = &builder->header;
    const struct multisets *sets = &builder->solution->sets;
    const size_t ranks = sets->below ? (sets->size + 1) * ((size_t)sets->edges + 1) : 0;
    u32 first;
    TRY(add_words(builder, HEADER_WORDS, &first));
    TRY(add_words(builder, ranks, &header->below));
    if (ranks)
        memcpy(automaton->table + header->below, sets->below, ranks * sizeof(u32));
    int goals[MAX_TABLE_ROBOTS];
    for (u32 i = 0; i < header->robots; i++)
        goals[i] = builder->input->scenario->robots[i].goal;
    TRY(add_idle_states(builder, 1, &header->end));
    TRY(add_toward(builder, header->end, goals));
    TRY(add_fixed_plan(builder));
    TRY(add_states(builder, monitor));
    u32 *kept = realloc(automaton->entries, header->entry_words * sizeof(u32));
    automaton->entries = kept ? kept : automaton->entries;
    memcpy(automaton->table, header, sizeof *header);
    header->checksum = add_to_checksum(add_to_checksum(1, automaton->table, header->words),
                                       automaton->entries, header->entry_words);
    memcpy(automaton->table, header, sizeof *header);
    return FW_OK;
}

fw_status automaton_build(struct automaton *automaton, const struct policy_input *input,
                          struct solution *solution, const struct monitor *monitor,
                          struct error *error)
{
    const struct scenario *scenario = input->scenario;
    const struct problem_size *size = &solution->size;
    *automaton =
        (struct automaton){.entries = solution->entries,
                           .unit = find_unit(scenario, input->ticks_per_cost),
                           .penalty = to_ticks(scenario->costs.penalty, input->ticks_per_cost),
                           .never_reacts = true};
    solution->entries = NULL;
    const bool pursued = has_pursuit(scenario), threatened = scenario->world.adversary_count > 0;
    struct builder builder = {
        input,
        solution,
        automaton,
        {.penalty = threatened ? (u64)(automaton->penalty / automaton->unit) : 0,
         .entry_words = (u32)size_row(size, size->delay),
         .robots = (u32)scenario->robot_count,
         .horizon = (u32)scenario->horizon,
         .delay = (u32)size->delay,
         .entry_shift = size->entry_shift,
         .edges = (u32)scenario->graph->edge_count},
        .hops = pursued ? NEW_ARRAY(int, 2 * (size_t)scenario->graph->node_count) : NULL,
        .numbers = NEW_ARRAY(u32, size->most_actions),
        .choices = NEW_ARRAY(u32, size->sightings),
        .error = error};
    for (int r = 0; r < scenario->regime_count; r++)
        builder.support_fails |= scenario->regimes[r].world.support_failure > 0;
    const fw_status status = builder.numbers && builder.choices && (builder.hops || !pursued)
                                 ? write_table(&builder, monitor)
                                 : fail_memory(error);
    joint_actions_free(&builder.actions);
    free(builder.hops);
    free(builder.numbers);
    free(builder.choices);
    return status;
}

void automaton_free(struct automaton *automaton)
{
    free(automaton->table);
    free(automaton->entries);
    *automaton = (struct automaton){0};
}
