#include "backend/reference.h"

#include <math.h>

#include <Random123/philox.h>

#include "backend/specimen.h"
#include "base/memory.h"
#include "common/fixtures.h"

enum { MOVE, PURSUE, MODE, SUPPORT, REDRAW, MOST = 640 };
static const double DRAWS = 0x1p32;
static const uint64_t SEED = 0x243f6a8885a308d3;

struct trial {
    const struct simulator_input *input;
    uint64_t seed, number;
};

static uint64_t draw(struct trial trial, uint32_t kind, int who, int t)
{
    const philox4x32_key_t key = {{(uint32_t)trial.seed, (uint32_t)(trial.seed >> 32)}};
    const uint64_t block = trial.number / 8, half = trial.number % 8;
    uint64_t u = 0;
    for (uint32_t low = 0; low < 2; low++) {
        const philox4x32_ctr_t counter = {{(uint32_t)block, (uint32_t)t, (uint32_t)(block >> 32),
                                           low << 30 | kind << 24 | (uint32_t)who}};
        u = u << 16 | (philox4x32(counter, key).v[half / 2] >> (half % 2 * 16) & 0xffff);
    }
    return u;
}

static int choose(const double *weights, int count, double target, double range)
{
    double sum = 0;
    for (int k = 0; k < count - 1; k++) {
        sum += weights[k];
        if (target < round(sum * range))
            return k;
    }
    return count - 1;
}

static bool is_occupied(const int *edges, int count, int edge)
{
    for (int j = 0; j < count; j++)
        if (edges[j] == edge)
            return true;
    return false;
}

static int start_edge(struct trial trial, int j, const int *edges)
{
    const struct world *world = trial.input->world;
    const struct adversary *adversary = &world->adversaries[j];
    double weights[MOST] = {0}, free_mass = 0;
    for (int k = 0; k < adversary->start_count; k++)
        weights[k] = adversary->starts[k].probability;
    int k = choose(weights, adversary->start_count, (double)draw(trial, MOVE, j, 0), DRAWS);
    if (world->exclusion && is_occupied(edges, world->adversary_count, adversary->starts[k].edge)) {
        for (k = 0; k < adversary->start_count; k++) {
            if (is_occupied(edges, world->adversary_count, adversary->starts[k].edge))
                weights[k] = 0;
            free_mass += weights[k];
        }
        k = choose(weights, adversary->start_count, (double)draw(trial, REDRAW, j, 0),
                   DRAWS / free_mass);
    }
    return adversary->starts[k].edge;
}

static int wander(const struct dynamics *dynamics, int edge, double stay, uint64_t u)
{
    const uint64_t staying = (uint64_t)round(stay * DRAWS), moving = (uint64_t)DRAWS - staying;
    const int first = dynamics->first[edge], degree = dynamics->first[edge + 1] - first;
    if (u < staying || !dynamics_can_move(dynamics, edge))
        return edge;
    if (!dynamics->share)
        return dynamics->next[first + (u - staying) * (uint64_t)degree / moving];
    return dynamics->next[first + choose(dynamics->share + first, degree, (double)(u - staying),
                                         (double)moving)];
}

int reference_pursuit(const struct simulator_input *input, int t, int edge)
{
    const struct graph *graph = input->scenario->graph;
    int hops[MOST], order[MOST], distance[MOST];
    for (int e = 0; e < graph->edge_count; e++)
        distance[e] = UNREACHABLE;
    for (int i = 0; i < input->plan->robot_count; i++) {
        graph_hops(graph, &plan_path(input->plan, i)[t], 1, hops, order);
        for (int e = 0; e < graph->edge_count; e++)
            distance[e] =
                (int)fmin(distance[e], fmin(hops[graph->edges[e].u], hops[graph->edges[e].v]));
    }
    const struct edge here = graph->edges[edge];
    int best = edge;
    for (int e = 0; e < graph->edge_count; e++) {
        const struct edge there = graph->edges[e];
        const bool adjacent =
            here.u == there.u || here.u == there.v || here.v == there.u || here.v == there.v;
        if (adjacent && distance[e] < distance[best])
            best = e;
    }
    return best;
}

static void move_adversaries(struct trial trial, int t, int mode, const int *order, int *edges)
{
    const struct world *world = trial.input->world;
    for (int i = 0; i < world->adversary_count; i++) {
        const int j = order[i];
        const double stay = world->switching.mode_count ? world->switching.stay[mode]
                                                        : world->dynamics.stay[edges[j]];
        const bool pursues =
            world->pursuit > 0 && (double)draw(trial, PURSUE, j, t) < round(world->pursuit * DRAWS);
        const int target = pursues
                               ? reference_pursuit(trial.input, t - 1, edges[j])
                               : wander(&world->dynamics, edges[j], stay, draw(trial, MOVE, j, t));
        if (!world->exclusion || !is_occupied(edges, world->adversary_count, target))
            edges[j] = target;
    }
}

static bool is_covered(struct trial trial, const struct crossing *crossing)
{
    const int *supporters = trial.input->crossings->supporters + crossing->first_supporter;
    for (int k = 0; k < crossing->supporter_count; k++)
        if ((double)draw(trial, SUPPORT, supporters[k], crossing->step) >=
            round(trial.input->world->support_failure * DRAWS))
            return true;
    return false;
}

static void place_adversaries(struct trial trial, int *order, int *edges)
{
    const struct world *world = trial.input->world;
    for (int j = 0; j < world->adversary_count; j++)
        edges[j] = -1;
    for (int starts = 1, placed = 0; placed < world->adversary_count; starts++)
        for (int j = 0; j < world->adversary_count; j++)
            if (world->adversaries[j].start_count == starts) {
                edges[j] = start_edge(trial, j, edges);
                order[placed++] = j;
            }
}

int reference_trial(const struct simulator_input *input, uint64_t seed, uint64_t number, int *edges,
                    bool *hit)
{
    const struct trial trial = {input, seed, number};
    const struct switching *switching = &input->world->switching;
    const int count = input->world->adversary_count, modes = switching->mode_count;
    int order[MOST] = {0}, mode = 0, hits = 0;
    place_adversaries(trial, order, edges);
    for (int t = 0; t < input->plan->steps; t++) {
        if (t > 0) {
            memcpy(edges + t * count, edges + (t - 1) * count, (size_t)count * sizeof *edges);
            move_adversaries(trial, t, mode, order, edges + t * count);
        }
        if (modes)
            mode = choose(t ? switching->transition + mode * modes : switching->initial, modes,
                          (double)draw(trial, MODE, 0, t), DRAWS);
    }
    for (int c = 0; c < input->crossings->count; c++) {
        const struct crossing *crossing = &input->crossings->items[c];
        hit[c] = is_occupied(edges + crossing->step * count, count, crossing->edge) &&
                 !is_covered(trial, crossing);
        hits += hit[c];
    }
    return hits;
}

/* Adds one trial of one plan to its counters, and returns its hits. */
static int count_trial(const struct paired_input *input, int p, uint64_t trial, uint64_t *hits,
                       uint64_t *tallies)
{
    const struct simulator_input own = {input->scenario, input->world, input->plans[p].plan,
                                        input->plans[p].crossings, input->tally};
    int *edges = NEW_ARRAY(int, (own.plan->steps + 1) * own.world->adversary_count);
    bool *hit = NEW_ARRAY(bool, own.crossings->count);
    const int count = reference_trial(&own, SEED, trial, edges, hit);
    hits[count]++;
    for (int c = 0; own.tally && c < own.crossings->count; c++)
        tallies[c] += hit[c];
    free(edges);
    free(hit);
    return count;
}

void expect_paired_reference(struct backend *backend, const struct paired_input *input,
                             uint64_t first, uint64_t trials)
{
    struct simulator simulator;
    struct error error;
    ASSERT_OK(simulator_init_paired(&simulator, input, &error), error);
    uint64_t *counts = NEW_ARRAY(uint64_t, simulator.counters);
    uint64_t *expected = NEW_ARRAY(uint64_t, simulator.counters);
    const struct trial_job job = {simulator.program, SEED, first, trials, counts};
    ASSERT_OK(backend_simulate(backend, &job, 1, NULL, &error), error);
    int hits[MOST];
    for (uint64_t trial = first; trial < first + trials; trial++)
        for (int a = 0; a < input->plan_count; a++) {
            const struct counter_span own = simulator_hits(&simulator, a);
            hits[a] =
                count_trial(input, a, trial, expected + own.first, expected + own.first + own.bins);
            for (int b = 0; b < a; b++) {
                const struct counter_span pair = simulator_differences(&simulator, a, b);
                expected[pair.first + (size_t)(hits[a] - hits[b] - pair.least)]++;
            }
        }
    cr_assert_arr_eq(counts, expected, simulator.counters * sizeof *counts,
                     "%s, %d plans on %d edges with stay %.10g", backend_device(backend),
                     input->plan_count, input->world->dynamics.edge_count,
                     input->world->dynamics.stay[0]);
    free(counts);
    free(expected);
    simulator_free(&simulator);
}

void expect_reference(struct backend *backend, const struct simulator_input *input, uint64_t first,
                      uint64_t trials)
{
    const struct paired_plan plan = {input->plan, input->crossings};
    const struct paired_input one = {input->scenario, input->world, 1, &plan, input->tally};
    expect_paired_reference(backend, &one, first, trials);
}
