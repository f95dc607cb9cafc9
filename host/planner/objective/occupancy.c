/* Given the robots' paths, pursuers are independent chains whose transitions change with time.
 * Given the modes, so are adversaries under switching. The transition matrices of the modes
 * commute, so only the number of steps in each mode matters, and those counts can be listed. */
#include "planner/objective/occupancy.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "simulate/compiler.h"
#include "simulate/pursuit.h"

#define WIDTH 4
#include "kernels/world_step.h"

enum { MAX_CELLS = 1 << 22 };

struct chains {
    const struct occupancy_request *request;
    size_t edges, adversaries, cells; /* a distribution is [edge * adversaries + adversary] */
    double *spare;
    double *risk;
    /* Under switching, [counts * modes + mode]: the chance that the steps so far fell to the modes
     * in these counts, a digit each, and that this mode is next. */
    double *chance;
};

double occupancy_exact_work(const struct world *world, int steps)
{
    const int modes = world->switching.mode_count;
    const double edges = world->dynamics.edge_count, adversaries = world->adversary_count;
    if ((world->exclusion && adversaries > 1) || (modes && world->pursuit > 0) ||
        edges * adversaries * (modes + 1) > MAX_CELLS || pow(steps, modes) * modes > MAX_CELLS)
        return INFINITY;
    double passes = steps;
    for (int m = 1; m < modes; m++)
        passes *= (double)(steps + m) / (m + 1);
    return passes * (world->dynamics.first[world->dynamics.edge_count] + 4 * edges) *
           (4 + adversaries / 4);
}

/* Sets toward[edge] to where a pursuer goes from there at step t. */
static void aim(const struct occupancy_request *request, int t, int *scratch, int *toward)
{
    const struct graph *graph = request->graph;
    const struct plan *plan = request->plan;
    int *hops = scratch, *order = hops + graph->node_count, *robots = order + graph->node_count;
    for (int i = 0; i < plan->robot_count; i++)
        robots[i] = plan_path(plan, i)[t < plan->steps ? t : plan->steps];
    graph_hops(graph, robots, plan->robot_count, hops, order);
    for (int e = 0; e < graph->edge_count; e++)
        toward[e] = pursuit_step(graph, &request->world->dynamics, hops, e);
}

/* Per edge, followed by the scratch of aim(). */
static int *new_toward(const struct occupancy_request *request)
{
    const struct graph *graph = request->graph;
    return NEW_ARRAY(int, (size_t)graph->edge_count + 2 * (size_t)graph->node_count +
                              (size_t)(request->plan ? request->plan->robot_count : 0));
}

static void pour(const struct chains *chains, const double *restrict from, int edge, double share)
{
    double *restrict to = chains->spare + (size_t)edge * chains->adversaries;
#pragma omp simd
    for (size_t j = 0; j < chains->adversaries; j++)
        to[j] += share * from[j];
}

/* One step. `mode` is -1 without switching, and `toward` NULL without pursuit. */
static void advance(const struct chains *chains, double *mass, int mode, const int *toward)
{
    const struct world *world = chains->request->world;
    const struct dynamics *dynamics = &world->dynamics;
    const double wandering = toward ? 1 - world->pursuit : 1;
    memset(chains->spare, 0, chains->cells * sizeof *mass);
    for (int e = 0; e < dynamics->edge_count; e++) {
        const double *from = mass + (size_t)e * chains->adversaries;
        const int first = dynamics->first[e], end = dynamics->first[e + 1];
        const double stay = !dynamics_can_move(dynamics, e) ? 1
                            : mode < 0                      ? dynamics->stay[e]
                                                            : world->switching.stay[mode];
        pour(chains, from, e, wandering * stay);
        for (int i = first; stay < 1 && i < end; i++)
            pour(chains, from, dynamics->next[i],
                 wandering * (1 - stay) *
                     (dynamics->share ? dynamics->share[i] : 1.0 / (end - first)));
        if (toward)
            pour(chains, from, toward[e], world->pursuit);
    }
    memcpy(mass, chains->spare, chains->cells * sizeof *mass);
}

static void add_risk(const struct chains *chains, const double *mass, int t, double chance)
{
    for (size_t e = 0; e < chains->edges; e++) {
        double risk = 0;
        for (size_t j = 0; j < chains->adversaries; j++)
            risk += mass[e * chains->adversaries + j] * (1 - risk);
        chains->risk[(size_t)t * chains->edges + e] += chance * risk;
    }
}

/* The forward algorithm over the counts. A step only raises their number, so one pass does. */
static void count_modes(const struct switching *switching, size_t steps, size_t size,
                        double *chance)
{
    const size_t modes = (size_t)switching->mode_count;
    memcpy(chance, switching->initial, modes * sizeof *chance);
    for (size_t counts = 0; counts < size; counts++)
        for (size_t m = 0, digit = 1; m < modes; m++, digit *= steps)
            for (size_t next = 0; next < modes && counts / digit % steps + 1 < steps; next++)
                chance[(counts + digit) * modes + next] +=
                    chance[counts * modes + m] * switching->transition[m * modes + next];
}

/* Tries every count for `mode` and those after it. `mass` is at step t, with room for theirs. */
static bool list_counts(const struct chains *chains, double *mass, int mode, size_t digit,
                        size_t counts, int t)
{
    const struct occupancy_request *request = chains->request;
    const int modes = request->world->switching.mode_count;
    for (;; counts += digit) {
        if (mode + 1 < modes) {
            memcpy(mass + chains->cells, mass, chains->cells * sizeof *mass);
            if (!list_counts(chains, mass + chains->cells, mode + 1, digit * (size_t)request->steps,
                             counts, t))
                return false;
        } else {
            double chance = 0;
            for (int m = 0; m < modes; m++)
                chance += chains->chance[counts * (size_t)modes + (size_t)m];
            add_risk(chains, mass, t, chance);
        }
        if (++t == request->steps)
            return monitor_progress(request->monitor, "forecast", 0);
        advance(chains, mass, mode, NULL);
    }
}

fw_status occupancy_exact(const struct occupancy_request *request, double *risk,
                          struct error *error)
{
    const struct world *world = request->world;
    const size_t edges = (size_t)request->graph->edge_count, steps = (size_t)request->steps;
    const size_t adversaries = (size_t)world->adversary_count, cells = edges * adversaries;
    const size_t modes = (size_t)world->switching.mode_count;
    if (steps == 0)
        return FW_OK;
    size_t counts = 1;
    for (size_t m = 0; m < modes; m++)
        counts *= steps;
    const struct chains chains = {request,
                                  edges,
                                  adversaries,
                                  cells,
                                  NEW_ARRAY(double, cells),
                                  memset(risk, 0, steps * edges * sizeof *risk),
                                  NEW_ARRAY(double, counts *modes)};
    double *mass = NEW_ARRAY(double, cells *(modes ? modes : 1));
    int *toward = new_toward(request);
    fw_status status = chains.spare && chains.chance && mass && toward ? FW_OK : fail_memory(error);
    for (size_t j = 0; status == FW_OK && j < adversaries; j++)
        for (int k = 0; k < world->adversaries[j].start_count; k++) {
            const struct start start = world->adversaries[j].starts[k];
            mass[(size_t)start.edge * adversaries + j] = start.probability;
        }
    if (status == FW_OK && modes) {
        count_modes(&world->switching, steps, counts, chains.chance);
        if (!list_counts(&chains, mass, 0, 1, 0, 0))
            status = fail_cancelled(error);
    }
    for (int t = 0; status == FW_OK && !modes; t++) {
        add_risk(&chains, mass, t, 1);
        if (t + 1 == request->steps)
            break;
        if (world->pursuit > 0)
            aim(request, t, toward + edges, toward);
        advance(&chains, mass, -1, world->pursuit > 0 ? toward : NULL);
        if (!monitor_progress(request->monitor, "forecast", (double)t / request->steps))
            status = fail_cancelled(error);
    }
    free(chains.spare);
    free(chains.chance);
    free(mass);
    free(toward);
    return status;
}

/* Adds to counts[edge] the trials of the tile in which it is occupied. `seen` is zero per edge. */
static void count_occupied(const struct program *program, struct places places, u32 *seen,
                           double *counts)
{
    _Static_assert(TILE <= 32, "a trial is a bit of `seen`");
    for (u32 j = 0; j < program->walker_count; j++)
        for (int trial = 0; trial < TILE; trial++) {
            const u32 edge = (*place_of(places, j, trial % SLOTS))[trial / SLOTS];
            counts[edge] += !(seen[edge] >> trial & 1);
            seen[edge] |= 1U << trial;
        }
    for (u32 j = 0; j < program->walker_count; j++)
        for (int trial = 0; trial < TILE; trial++)
            seen[(*place_of(places, j, trial % SLOTS))[trial / SLOTS]] = 0;
}

fw_status occupancy_sample(const struct occupancy_request *request, uint64_t first, int trials,
                           double *risk, struct error *error)
{
    const size_t edges = (size_t)request->graph->edge_count, steps = (size_t)request->steps;
    const bool pursuit = request->world->pursuit > 0;
    u32 *words = NULL;
    TRY(compile_world(request->world, &words, error));
    const struct program *program = (const struct program *)words;
    const struct places places = {memory_aligned(program->rows, SLOTS * sizeof(lanes)), SLOTS};
    u32 *seen = NEW_ARRAY(u32, edges);
    int *scratch = new_toward(request), *toward = NEW_ARRAY(int, pursuit ? steps *edges : 0);
    fw_status status = places.base && seen && scratch && toward ? FW_OK : fail_memory(error);
    for (size_t t = 0; status == FW_OK && pursuit && t < steps; t++)
        aim(request, (int)t, scratch, toward + t * edges);
    memset(risk, 0, steps * edges * sizeof *risk);
    for (int done = 0; status == FW_OK && steps > 0 && done < trials; done += TILE) {
        const u64 start = first + (u64)done;
        const struct tile tile = tile_at(0, start, start, start + TILE);
        lanes mode[SLOTS], target[SLOTS];
        world_begin(program, &tile, whole_trial(program), places, mode);
        count_occupied(program, places, seen, risk);
        for (u32 t = 1; t < steps; t++) {
            for (u32 j = 0; j < program->walker_count; j++) {
                load_row(places, j, target);
                for (int s = 0; pursuit && s < SLOTS; s++)
                    target[s] = gather((const u32 *)toward + (t - 1) * edges, target[s]);
                world_move(program, &tile, places, j, t, mode, target);
            }
            switch_mode(program, &tile, t, mode);
            count_occupied(program, places, seen, risk + t * edges);
        }
        if (!monitor_progress(request->monitor, "forecast", (double)done / trials))
            status = fail_cancelled(error);
    }
    for (size_t at = 0; at < steps * edges; at++)
        risk[at] /= trials;
    free(words);
    free(places.base);
    free(seen);
    free(scratch);
    free(toward);
    return status;
}
