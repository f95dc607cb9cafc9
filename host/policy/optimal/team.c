#include "policy/optimal/team.h"

#include "base/memory.h"

static void find_earliest(const struct graph *graph, struct robot robot, int *hops, int *queue)
{
    for (int x = 0; x < graph->node_count; x++)
        hops[x] = UNREACHABLE;
    hops[queue[0] = robot.start] = 0;
    for (int head = 0, tail = 1; head < tail; head++) {
        const int x = queue[head];
        for (int a = graph->first[x]; x != robot.goal && a < graph->first[x + 1]; a++)
            if (hops[graph->arcs[a].node] == UNREACHABLE)
                hops[queue[tail++] = graph->arcs[a].node] = hops[x] + 1;
    }
}

fw_status team_init(struct team *team, const struct scenario *scenario, struct error *error)
{
    const size_t nodes = (size_t)scenario->graph->node_count;
    const size_t robots = (size_t)scenario->robot_count;
    *team = (struct team){scenario, NEW_ARRAY(int, robots *nodes), NEW_ARRAY(int, robots *nodes)};
    int *queue = NEW_ARRAY(int, nodes);
    const bool made = team->earliest && team->to_goal && queue;
    for (size_t i = 0; made && i < robots; i++) {
        find_earliest(scenario->graph, scenario->robots[i], team->earliest + i * nodes, queue);
        graph_hops(scenario->graph, &scenario->robots[i].goal, 1, team->to_goal + i * nodes, queue);
    }
    free(queue);
    return made ? FW_OK : fail_memory(error);
}

void team_free(struct team *team)
{
    free(team->earliest);
    free(team->to_goal);
    *team = (struct team){0};
}

fw_status layer_set(struct layer *layer, const struct team *team, int t, struct error *error)
{
    const struct scenario *scenario = team->scenario;
    const size_t nodes = (size_t)scenario->graph->node_count;
    if (!layer->nodes) {
        layer->nodes = NEW_ARRAY(int, nodes *(size_t)scenario->robot_count);
        layer->places = NEW_ARRAY(int, nodes *(size_t)scenario->robot_count);
    }
    if (!layer->nodes || !layer->places)
        return fail_memory(error);
    layer->t = t;
    layer->states = 1;
    for (int i = 0; i < scenario->robot_count; i++) {
        const size_t row = (size_t)i * nodes;
        int count = 0;
        for (size_t x = 0; x < nodes; x++) {
            const bool possible =
                team->earliest[row + x] <= t && team->to_goal[row + x] <= scenario->horizon - t;
            layer->places[row + x] = possible ? count : -1;
            if (possible)
                layer->nodes[row + (size_t)count++] = (int)x;
        }
        layer->place_count[i] = count;
        layer->stride[i] = layer->states;
        layer->states *= (size_t)count;
    }
    return FW_OK;
}

void layer_free(struct layer *layer)
{
    free(layer->nodes);
    free(layer->places);
    *layer = (struct layer){0};
}

void layer_nodes(const struct layer *layer, const struct team *team, size_t state, int *nodes)
{
    const size_t node_count = (size_t)team->scenario->graph->node_count;
    for (int i = 0; i < team->scenario->robot_count; i++)
        nodes[i] = layer->nodes[(size_t)i * node_count +
                                state / layer->stride[i] % (size_t)layer->place_count[i]];
}

static double action_cost(const struct scenario *scenario, int t, u32 edge, bool supports,
                          bool has_arrived)
{
    const struct costs *costs = &scenario->costs;
    if (edge != NO_CROSSING)
        return costs->move[edge % COVERED];
    return has_arrived ? 0 : supports ? costs->support[t] : costs->wait[t];
}

double robot_cost(const struct scenario *scenario, int t, const u32 *robots, int robot, int node)
{
    return action_cost(scenario, t, robots[robot * ROBOT_WORDS + ROBOT_EDGE],
                       supporters_of(robots, scenario->robot_count) >> robot & 1,
                       node == scenario->robots[robot].goal);
}

/* A joint move while it is being chosen, robot by robot. */
struct joint_move {
    struct joint_actions *actions;
    const struct policy_input *input;
    const struct team *team;
    const struct layer *next;
    int nodes[MAX_TABLE_ROBOTS];
    u32 edges[MAX_TABLE_ROBOTS];
    u32 covers[MAX_TABLE_ROBOTS]; /* a bit for each robot that stays where it could cover this one
                                   */
};

static void find_covers(struct joint_move *move)
{
    const int robots = move->input->scenario->robot_count;
    for (int i = 0; i < robots; i++) {
        move->covers[i] = 0;
        for (int k = 0; move->edges[i] != NO_CROSSING && k < robots; k++)
            if (move->edges[k] == NO_CROSSING &&
                allocation_covers(move->input->allocation, (int)move->edges[i], move->nodes[k]))
                move->covers[i] |= 1U << k;
    }
}

static bool add_action(const struct joint_move *move, size_t next, u32 supporters, bool is_fixed)
{
    const struct scenario *scenario = move->input->scenario;
    struct joint_actions *actions = move->actions;
    const size_t words = (size_t)scenario->robot_count * ROBOT_WORDS, count = actions->count + 1;
    if (count > actions->capacity && !RESERVE(actions->items, actions->capacity, count))
        return false;
    if (count * words > actions->robot_capacity &&
        !RESERVE(actions->robots, actions->robot_capacity, count * words))
        return false;
    u32 *robot = actions->robots + actions->count * words;
    double certain = 0;
    for (int i = 0; i < scenario->robot_count; i++, robot += ROBOT_WORDS) {
        robot[ROBOT_SUPPORTERS] = move->covers[i] & supporters;
        robot[ROBOT_EDGE] = move->edges[i] + (robot[ROBOT_SUPPORTERS] ? COVERED : 0);
        certain += action_cost(scenario, move->next->t - 1, move->edges[i], supporters >> i & 1,
                               move->nodes[i] == scenario->robots[i].goal);
    }
    actions->items[actions->count++] = (struct joint_action){next, certain, is_fixed};
    return true;
}

/* Support that is valid and costs nothing extra is always given, as in the fixed plan. Whether the
 * rest is worth its price depends on the sighting, so each set of such supporters is an action. */
static bool add_supports(struct joint_move *move, size_t next)
{
    const struct scenario *scenario = move->input->scenario;
    const int t = move->next->t - 1;
    find_covers(move);
    u32 unpaid = scenario->costs.support[t] <= scenario->costs.wait[t] ? ~0U : 0, useful = 0;
    for (int i = 0; i < scenario->robot_count; i++) {
        unpaid |= (u32)(move->nodes[i] == scenario->robots[i].goal) << i;
        useful |= move->covers[i];
    }
    u32 paid = 0;
    for (int i = 0; i < scenario->robot_count; i++)
        paid |= move->covers[i] & unpaid ? 0 : move->covers[i];
    u32 subset = 0;
    do {
        if (!add_action(move, next, (useful & unpaid) | subset, false))
            return false;
        subset = (subset - paid) & paid;
    } while (subset);
    return true;
}

static bool add_moves(struct joint_move *move, int robot, size_t next)
{
    const struct scenario *scenario = move->input->scenario;
    if (robot == scenario->robot_count)
        return add_supports(move, next);
    const struct graph *graph = scenario->graph;
    const size_t row = (size_t)robot * (size_t)graph->node_count;
    const int x = move->nodes[robot], *to_goal = move->team->to_goal + row;
    const int *places = move->next->places + row;
    const int end = x == scenario->robots[robot].goal ? graph->first[x] : graph->first[x + 1];
    for (int hops = to_goal[x] - 1; hops <= to_goal[x] + 1; hops++)
        for (int a = graph->first[x] - 1; a < end; a++) {
            const struct arc arc =
                a < graph->first[x] ? (struct arc){x, NO_CROSSING} : graph->arcs[a];
            if (to_goal[arc.node] != hops || places[arc.node] < 0)
                continue;
            move->edges[robot] = (u32)arc.edge;
            if (!add_moves(move, robot + 1,
                           next + (size_t)places[arc.node] * move->next->stride[robot]))
                return false;
        }
    return true;
}

/* Adds nothing if the fixed plan is elsewhere, or takes a robot away from its goal. */
static bool add_fixed_action(struct joint_move *move)
{
    const struct scenario *scenario = move->input->scenario;
    const struct plan *plan = move->input->plan;
    const int t = move->next->t - 1;
    size_t next = 0;
    u32 supporters = 0;
    if (t >= plan->steps)
        return true;
    for (int i = 0; i < scenario->robot_count; i++) {
        const int from = plan_path(plan, i)[t], to = plan_path(plan, i)[t + 1];
        const int place =
            move->next->places[(size_t)i * (size_t)scenario->graph->node_count + (size_t)to];
        if (from != move->nodes[i] || place < 0 || (from != to && from == scenario->robots[i].goal))
            return true;
        next += (size_t)place * move->next->stride[i];
        move->edges[i] = from == to ? NO_CROSSING : (u32)graph_find_edge(scenario->graph, from, to);
        supporters |= (u32)(plan_actions(plan, i)[t] == ACTION_SUPPORT) << i;
    }
    find_covers(move);
    return add_action(move, next, supporters, true);
}

bool joint_actions_add(struct joint_actions *actions, const struct policy_input *input,
                       const struct team *team, const struct layer *layer, const struct layer *next,
                       size_t state)
{
    struct joint_move move = {actions, input, team, .next = next};
    layer_nodes(layer, team, state, move.nodes);
    return add_fixed_action(&move) && add_moves(&move, 0, 0);
}

void joint_actions_free(struct joint_actions *actions)
{
    free(actions->items);
    free(actions->robots);
    *actions = (struct joint_actions){0};
}
