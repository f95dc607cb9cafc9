/* The functions of a `struct cpu_kernels`. Each instruction set's source file includes this after
 * defining WIDTH and, if it has its own operations, NATIVE_LANES. */
#ifndef FOREWATCH_BACKEND_OPENMP_KERNELS_H
#define FOREWATCH_BACKEND_OPENMP_KERNELS_H

#include "backend/openmp/forecast_patch_step.h"
#include "backend/openmp/openmp.h"
#include "kernels/plain_walk.h"
#include "kernels/world_walk.h"
#ifdef NATIVE_LANES
#include "backend/openmp/narrow_walk.h"
#include "backend/openmp/tiny_walk.h"

static void simulate_in_halves(const struct program *program, u64 seed, u64 first, u64 end,
                               void *scratch, struct counters counters)
{
    for (u64 start = first / TILE * TILE; start < end; start += TILES * TILE) {
        halves hits[WORDS] = {0};
        const struct tile tile = tile_at(seed, start, first, end);
        if (program->tiny.edge_rows)
            tiny_walk(program, &tile, scratch, hits);
        else
            narrow_walk(program, &tile, scratch, hits);
        count_half_hits(start, first, end, hits, counters);
    }
}
#endif

static void simulate(const struct program *program, u64 seed, u64 first, u64 end, void *scratch,
                     u64 *counts)
{
    const struct places places = {scratch, SLOTS};
    const struct counters counters = {counts};
#ifdef NATIVE_LANES
    if (program->plain.margin) {
        simulate_in_halves(program, seed, first, end, scratch, counters);
        return;
    }
#endif
    for (u64 start = first / TILE * TILE; start < end; start += TILE) {
        const struct tile tile = tile_at(seed, start, first, end);
        if (program->walk == WALK_PLAIN)
            plain_walk(program, &tile, whole_trial(program), places, counters);
        else
            world_walk(program, &tile, whole_trial(program), places, counters);
    }
}

static void forecast(const struct forecast_rows *shared, u32 begin, u32 end)
{
    const struct forecast_rows rows = *shared;
    for (u32 edge = begin; rows.t > 0 && edge < end; edge++)
        if (rows.arrival[edge] <= rows.t)
            forecast_advance(rows.theta, edge, rows.q, rows.next);
    for (u32 edge = begin; edge < end; edge++)
        if (rows.arrival[edge] <= rows.t)
            rows.risk[edge] = forecast_fold(rows.risk[edge], edge, rows.next);
}

#define CPU_KERNELS(name)                                                                          \
    {                                                                                              \
        name, 2 * SLOTS * sizeof(lanes), simulate, forecast, forecast_patch                        \
    }

#endif
