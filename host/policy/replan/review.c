#include "policy/replan/review.h"

#include <string.h>

#include "base/memory.h"
#include "planner/problem/problem.h"
#include "policy/replan/search.h"

/* A new course may end this much later than the present one, or more if a detour could pay. */
enum { SPARE_STEPS = 5 };
/* A longer key holds beliefs so detailed that they will hardly come again. */
enum { MAX_KEY_WORDS = 4096 };
/* News touches a crossing if it changes its expected cost by this share of a planned move's. */
static const double LEAST_CHANGE = 1e-3;

bool review_init(struct review *review, const struct briefing *briefing, size_t memo_bytes)
{
    const struct scenario *scenario = briefing->input.scenario;
    const size_t nodes = (size_t)scenario->graph->node_count;
    const size_t cells = (size_t)scenario->horizon * (size_t)scenario->graph->edge_count;
    *review = (struct review){.briefing = briefing,
                              .tables = {NEW_ARRAY(double, cells), NEW_ARRAY(double, cells)},
                              .key = NEW_ARRAY(int32_t, MAX_KEY_WORDS),
                              .at = NEW_ARRAY(int, scenario->robot_count),
                              .frontier = NEW_ARRAY(int, nodes),
                              .spent = NEW_ARRAY(double, 2 * nodes),
                              .exposure = NEW_ARRAY(double, scenario->robot_count)};
    return review->tables[0] && review->tables[1] && review->key && review->at &&
           review->frontier && review->spent && review->exposure &&
           memo_init(&review->memo, memo_bytes);
}

void review_free(struct review *review)
{
    memo_free(&review->memo);
    free(review->tables[0]);
    free(review->tables[1]);
    free(review->key);
    free(review->at);
    free(review->frontier);
    free(review->spent);
    free(review->exposure);
    *review = (struct review){0};
}

void review_begin(struct review *review)
{
    const struct forecast *forecast = review->briefing->input.forecast;
    review->basis = (struct outlook){0, forecast->horizon, forecast->risk};
}

static const double *outlook_row(const struct outlook *outlook, int t, int edge_count)
{
    const int k = t - outlook->first < outlook->steps ? t - outlook->first : outlook->steps - 1;
    return outlook->risk + (size_t)k * (size_t)edge_count;
}

/* Lengthens the outlook to so many steps, or to the horizon. */
static void look_ahead(const struct review *review, const struct belief *belief, double steps,
                       struct outlook *outlook)
{
    const struct scenario *scenario = review->briefing->input.scenario;
    const size_t edges = (size_t)belief->edge_count;
    const int rows = (int)lesser(steps, scenario->horizon - outlook->first);
    const int exact = (int)lesser(rows, review->briefing->lookahead);
    double *risk = review->tables[review->basis.risk == review->tables[0]];
    outlook->risk = risk;
    if (outlook->steps < exact) {
        belief_forecast(belief, scenario->policy.delay, exact, risk);
        outlook->steps = exact;
    }
    for (; outlook->steps < rows; outlook->steps++) {
        double *row = risk + (size_t)outlook->steps * edges;
        memcpy(row, row - edges, edges * sizeof *row);
    }
}

struct appraisal {
    double cost; /* expected, from now on */
    int moves;
    double rise;  /* the most by which an exposure costs more than it did in the basis */
    double steps; /* the most that a robot could take, if it spent on moves what it risks */
};

static struct appraisal appraise(const struct review *review, const struct outlook *outlook,
                                 const struct course *course)
{
    const struct briefing *briefing = review->briefing;
    const struct scenario *scenario = briefing->input.scenario;
    const struct costs *costs = &scenario->costs;
    const int robots = course->robot_count, edges = scenario->graph->edge_count;
    int *at = review->at;
    struct appraisal appraisal = {0};
    for (int i = 0; i < robots; i++) {
        at[i] = course->at[i];
        review->exposure[i] = 0;
    }
    for (int t = course->now; t < course->end; t++) {
        const int32_t *moves = course_step(course, t);
        const double *risk = outlook_row(outlook, t, edges);
        const double *before = outlook_row(&review->basis, t, edges);
        for (int i = 0; i < robots; i++) {
            const int edge = moves[i];
            if (edge < 0) {
                if (at[i] != scenario->robots[i].goal)
                    appraisal.cost += edge == COURSE_WAIT ? costs->wait[t] : costs->support[t];
                continue;
            }
            at[i] = course_follow(scenario->graph, at[i], edge);
            appraisal.cost += costs->move[edge];
            appraisal.moves++;
            bool covered = false;
            for (int j = 0; j < robots && !covered; j++)
                covered = moves[j] == COURSE_SUPPORT &&
                          allocation_covers(briefing->input.allocation, edge, at[j]);
            if (!covered) {
                appraisal.cost += costs->penalty * risk[edge];
                review->exposure[i] += costs->penalty * risk[edge];
                appraisal.rise =
                    greater(appraisal.rise, costs->penalty * (risk[edge] - before[edge]));
            }
            if (review->exposure[i] > 0)
                appraisal.steps =
                    greater(appraisal.steps,
                            t + 1 - course->now + review->exposure[i] / briefing->cheapest_move);
        }
    }
    return appraisal;
}

/* Whether the robot, spending under `slack` more than its distance, could make a crossing whose
 * expected penalty has fallen by more than `change`. A forward dynamic programme without risks. */
static bool could_profit(const struct review *review, const struct outlook *outlook, int robot,
                         int start, double slack, double change)
{
    const struct scenario *scenario = review->briefing->input.scenario;
    const struct graph *graph = scenario->graph;
    const struct costs *costs = &scenario->costs;
    const double *distance = review->briefing->distance + (size_t)robot * (size_t)graph->node_count;
    const double most = distance[start] + slack;
    double *spent = review->spent, *next = spent + graph->node_count;
    int *reached = review->frontier, count = 0;
    for (int x = 0; x < graph->node_count; x++)
        next[x] = INFINITY;
    next[reached[count++] = start] = 0;
    for (int t = outlook->first; t < outlook->first + outlook->steps; t++) {
        const double *risk = outlook_row(outlook, t, graph->edge_count);
        const double *before = outlook_row(&review->basis, t, graph->edge_count);
        const int known = count;
        for (int k = 0; k < known; k++) {
            spent[reached[k]] = next[reached[k]];
            next[reached[k]] += lesser(costs->wait[t], costs->support[t]);
        }
        for (int k = 0; k < known; k++) {
            const int x = reached[k];
            for (int a = graph->first[x];
                 x != scenario->robots[robot].goal && a < graph->first[x + 1]; a++) {
                const struct arc arc = graph->arcs[a];
                const double g = spent[x] + costs->move[arc.edge];
                if (g + distance[arc.node] >= most)
                    continue;
                if (costs->penalty * (before[arc.edge] - risk[arc.edge]) > change)
                    return true;
                if (isinf(next[arc.node]))
                    reached[count++] = arc.node;
                next[arc.node] = lesser(next[arc.node], g);
            }
        }
    }
    return false;
}

/* Another course can have overtaken this one only if one of its own exposures has become dearer, or
 * if a crossing has become cheaper that is within reach of a course that costs less. */
static bool is_touched(const struct review *review, const struct outlook *outlook,
                       const struct course *course, struct appraisal appraisal)
{
    const size_t nodes = (size_t)review->briefing->input.scenario->graph->node_count;
    const double change = LEAST_CHANGE * appraisal.cost / appraisal.moves;
    double slack = appraisal.cost;
    for (int i = 0; i < course->robot_count; i++)
        slack -= review->briefing->distance[(size_t)i * nodes + (size_t)course->at[i]];
    if (slack <= change)
        return false;
    bool touched = appraisal.rise > change;
    for (int i = 0; i < course->robot_count && !touched; i++)
        touched = could_profit(review, outlook, i, course->at[i], slack, change);
    return touched;
}

/* All that a replan depends on: the time, the course and the belief. Returns its size, or 0 if it
 * is too long. */
static size_t write_key(const struct belief *belief, const struct course *course, int32_t *key)
{
    const size_t robots = (size_t)course->robot_count;
    const size_t moves = (size_t)(course->end - course->now) * robots;
    size_t size = 2 + robots + moves;
    if (size > MAX_KEY_WORDS || belief_size(belief) > INT32_MAX)
        return 0;
    key[0] = course->now;
    key[1] = course->end;
    memcpy(key + 2, course->at, robots * sizeof *key);
    memcpy(key + 2 + robots, course_step(course, course->now), moves * sizeof *key);
    for (size_t i = 0, count = belief_size(belief); i < count; i++)
        if (belief->mass[i] > 0) {
            if (size + 3 > MAX_KEY_WORDS)
                return 0;
            key[size] = (int32_t)i;
            memcpy(key + size + 1, &belief->mass[i], sizeof(double));
            size += 3;
        }
    return size;
}

bool review_course(struct review *review, const struct belief *belief, struct course *course,
                   bool *replanned)
{
    const struct briefing *briefing = review->briefing;
    const int now = course->now;
    struct outlook outlook = {.first = now};
    look_ahead(review, belief, course->end - now + SPARE_STEPS, &outlook);
    const struct appraisal appraisal = appraise(review, &outlook, course);
    look_ahead(review, belief, appraisal.steps, &outlook);
    *replanned = is_touched(review, &outlook, course, appraisal);
    if (!*replanned)
        return true;
    review->basis = outlook;

    const size_t key_size = write_key(belief, course, review->key);
    const size_t robots = (size_t)course->robot_count;
    const int32_t *known = key_size ? memo_find(&review->memo, review->key, key_size) : NULL;
    if (known) {
        course->end = known[0];
        memcpy(course_step(course, now), known + 1,
               (size_t)(course->end - now) * robots * sizeof *known);
        return true;
    }
    const struct search_request request = {briefing, outlook.steps, outlook.risk, appraisal.cost};
    if (!search_course(&request, course))
        return false;
    const size_t moves = (size_t)(course->end - now) * robots;
    int32_t *value = key_size ? memo_add(&review->memo, review->key, key_size, 1 + moves) : NULL;
    if (value) {
        value[0] = course->end;
        memcpy(value + 1, course_step(course, now), moves * sizeof *value);
    }
    return true;
}
