#include "policy/replan/trial.h"

#include <string.h>

#include "base/memory.h"

static bool team_init(struct team *team, const struct policy_input *input,
                      const struct world *world, const uint32_t *program)
{
    team->walk = adversary_walk_create(input->scenario->graph, world, program);
    team->owed = NEW_ARRAY(int64_t, input->scenario->robot_count);
    return course_init(&team->course, input) && team->walk && team->owed;
}

static void team_free(struct team *team)
{
    course_free(&team->course);
    adversary_walk_free(team->walk);
    free(team->owed);
}

static void team_begin(struct team *team, const struct course *course)
{
    course_copy(&team->course, course);
    team->ticks = 0;
    memset(team->owed, 0, (size_t)course->robot_count * sizeof *team->owed);
}

bool trial_init(struct trial *trial, struct review *review, const struct world *world,
                const uint32_t *program)
{
    const struct policy_input *input = &review->briefing->input;
    const struct scenario *scenario = input->scenario;
    const size_t steps = (size_t)scenario->horizon + 1;
    const int real = world->adversary_count, known = scenario->world.adversary_count;
    *trial = (struct trial){.review = review,
                            .world = world,
                            .edges = NEW_ARRAY(int, steps *(size_t)real),
                            .nodes = NEW_ARRAY(int, steps *(size_t)scenario->robot_count),
                            .fixed_edges = NEW_ARRAY(int, real),
                            .hops = NEW_ARRAY(int, 2 * (size_t)scenario->graph->node_count),
                            .in_view = NEW_ARRAY(bool, scenario->graph->edge_count)};
    for (int e = 0; trial->in_view && e < scenario->graph->edge_count; e++)
        trial->in_view[e] = true;
    return trial->edges && trial->nodes && trial->fixed_edges && trial->hops && trial->in_view &&
           team_init(&trial->team, input, world, program) &&
           team_init(&trial->fixed, input, world, program) &&
           belief_init(&trial->belief, &review->briefing->chain, real > known ? real : known);
}

void trial_free(struct trial *trial)
{
    team_free(&trial->team);
    team_free(&trial->fixed);
    belief_free(&trial->belief);
    free(trial->edges);
    free(trial->nodes);
    free(trial->fixed_edges);
    free(trial->hops);
    free(trial->in_view);
    *trial = (struct trial){0};
}

/* Takes in what was seen at step `then`, and notes it in `seen` unless that is NULL. Returns
 * whether it was news. */
static bool watch(struct trial *trial, int then, int *seen)
{
    const struct scenario *scenario = trial->review->briefing->input.scenario;
    const struct graph *graph = scenario->graph;
    const struct policy *policy = &scenario->policy;
    const int real = trial->world->adversary_count, known = scenario->world.adversary_count;
    if (policy->range != RANGE_UNLIMITED) {
        const int *hops = trial->hops;
        const int range = policy->range < UNREACHABLE ? policy->range : UNREACHABLE - 1;
        graph_hops(graph, trial->nodes + (size_t)then * (size_t)scenario->robot_count,
                   scenario->robot_count, trial->hops, trial->hops + graph->node_count);
        for (int e = 0; e < graph->edge_count; e++)
            trial->in_view[e] =
                hops[graph->edges[e].u] <= range || hops[graph->edges[e].v] <= range;
    }
    if (then == 0)
        belief_start(&trial->belief, &scenario->world);
    else
        belief_advance(&trial->belief);
    bool news = false;
    for (int j = 0; j < real || j < known; j++) {
        int edge = j < real ? trial->edges[(size_t)then * (size_t)real + (size_t)j] : NOT_SEEN;
        if (edge != NOT_SEEN &&
            !(trial->in_view[edge] &&
              (policy->detection == 1 ||
               adversary_walk_is_detected(trial->team.walk, j, then, policy->detection))))
            edge = NOT_SEEN;
        news |= belief_observe(&trial->belief, j, edge, trial->in_view, policy->detection);
        if (seen && j < real)
            seen[j] = edge;
    }
    return news;
}

static bool is_hit(const struct trial *trial, const struct course *course, int edge,
                   const int *adversaries)
{
    const struct allocation *allocation = trial->review->briefing->input.allocation;
    const int32_t *moves = course_step(course, course->now);
    bool hit = false;
    for (int j = 0; j < trial->world->adversary_count; j++)
        hit |= adversaries[j] == edge;
    for (int i = 0; hit && i < course->robot_count; i++)
        if (moves[i] == COURSE_SUPPORT && allocation_covers(allocation, edge, course->at[i]))
            hit = trial->world->support_failure > 0 &&
                  adversary_walk_support_fails(trial->team.walk, i, course->now);
    return hit;
}

/* Takes the course's next step among these adversaries, and pays for it. */
static void act(const struct trial *trial, struct team *team, const int *adversaries,
                struct policy_trace *trace)
{
    const struct policy_input *input = &trial->review->briefing->input;
    const struct costs *costs = &input->scenario->costs;
    struct course *course = &team->course;
    const int t = course->now;
    const int32_t *moves = course_step(course, t);
    for (int i = 0; i < course->robot_count; i++) {
        const int move = moves[i];
        if (trace)
            plan_actions(&trace->plan, i)[t] = move >= 0             ? ACTION_MOVE
                                               : move == COURSE_WAIT ? ACTION_WAIT
                                                                     : ACTION_SUPPORT;
        if (move < 0) {
            const double cost = move == COURSE_WAIT ? costs->wait[t] : costs->support[t];
            team->owed[i] += to_ticks(cost, input->ticks_per_cost);
            continue;
        }
        team->ticks += team->owed[i] + to_ticks(costs->move[move], input->ticks_per_cost);
        team->owed[i] = 0;
        if (is_hit(trial, course, move, adversaries)) {
            team->ticks += to_ticks(costs->penalty, input->ticks_per_cost);
            if (trace)
                trace->hit[(size_t)i * (size_t)trace->plan.steps + (size_t)t] = true;
        }
        course->at[i] = course_follow(input->scenario->graph, course->at[i], move);
    }
    course->now++;
}

/* Pursuers of the fixed plan go elsewhere, so it has a walk of its own. */
static void run_pursued_plan(struct trial *trial, uint64_t seed, uint64_t number)
{
    struct team *fixed = &trial->fixed;
    const int robots = fixed->course.robot_count;
    adversary_walk_begin(fixed->walk, seed, number, trial->fixed_edges);
    while (fixed->course.now < fixed->course.end) {
        memcpy(trial->nodes, fixed->course.at, (size_t)robots * sizeof(int));
        act(trial, fixed, trial->fixed_edges, NULL);
        adversary_walk_step(fixed->walk, trial->nodes, robots, trial->fixed_edges);
    }
}

bool trial_run(struct trial *trial, uint64_t seed, uint64_t number, struct policy_trace *trace)
{
    const struct briefing *briefing = trial->review->briefing;
    const struct scenario *scenario = briefing->input.scenario;
    const size_t robots = (size_t)scenario->robot_count;
    const size_t adversaries = (size_t)trial->world->adversary_count;
    const int delay = scenario->policy.delay;
    struct team *team = &trial->team, *fixed = &trial->fixed;
    struct course *course = &team->course;
    team_begin(team, &briefing->fixed);
    team_begin(fixed, &briefing->fixed);
    review_begin(trial->review);
    adversary_walk_begin(team->walk, seed, number, trial->edges);
    if (trial->world->pursuit > 0)
        run_pursued_plan(trial, seed, number);

    for (int t = 0; t < course->end || fixed->course.now < fixed->course.end ||
                    (trace && t < scenario->horizon);
         t++) {
        int *edges = trial->edges + (size_t)t * adversaries;
        int *nodes = trial->nodes + (size_t)t * robots;
        memcpy(nodes, course->at, robots * sizeof *nodes);
        if (t > 0)
            adversary_walk_step(team->walk, nodes - robots, (int)robots, edges);
        bool replanned = false;
        if (t >= delay && (t < course->end || trace)) {
            int *seen = trace ? trace->seen + (size_t)t * adversaries : NULL;
            if (watch(trial, t - delay, seen) && t < course->end &&
                !review_course(trial->review, &trial->belief, course, &replanned))
                return false;
        }
        if (trace)
            trace->replanned[t] = replanned;
        if (t < course->end)
            act(trial, team, edges, trace);
        if (fixed->course.now < fixed->course.end)
            act(trial, fixed, edges, NULL);
    }

    if (trace) {
        memcpy(trace->edges, trial->edges, (size_t)scenario->horizon * adversaries * sizeof(int));
        for (size_t i = 0; i < robots; i++)
            for (int t = 0; t <= scenario->horizon; t++)
                plan_path(&trace->plan, (int)i)[t] =
                    t < scenario->horizon ? trial->nodes[(size_t)t * robots + i] : course->at[i];
        trace->cost = (double)team->ticks / briefing->input.ticks_per_cost;
        trace->fixed_cost = (double)fixed->ticks / briefing->input.ticks_per_cost;
    }
    return true;
}
