/* The functions of a `struct policy_kernels`. Each instruction set's source file includes this
 * after defining WIDTH and, if it has its own operations, NATIVE_LANES. */
#ifndef FOREWATCH_BACKEND_OPENMP_POLICY_KERNELS_H
#define FOREWATCH_BACKEND_OPENMP_POLICY_KERNELS_H

#include "backend/openmp/policy/induction.h"
#include "kernels/table_walk.h"
#ifdef NATIVE_LANES
#include "backend/openmp/policy/tiny_table_walk.h"
#endif

static void simulate_table(const struct table_job *job, u64 first, u64 end, void *scratch,
                           struct table_counter *counter)
{
    const struct program *program = (const struct program *)job->program;
    const struct table *table = job_table(job);
    const struct places results = {scratch, SLOTS};
    const struct places places = {place_of(results, RESULT_ROWS, 0), SLOTS};
#ifdef NATIVE_LANES
    if (takes_tiny_table_walk(program)) {
        for (u64 start = first / TILE * TILE; start < end; start += ROW_TRIALS) {
            const struct tile tile = tile_at(job->seed, start, first, end);
            tiny_table_walk(job, &tile, scratch, counter);
        }
        return;
    }
#endif
    for (u64 start = first / TILE * TILE; start < end; start += TILE) {
        const struct tile tile = tile_at(job->seed, start, first, end);
        struct table_segment pass = {first_teams(program), 0, table->horizon};
        table_walk(program, table, job->entries, &tile, pass, places, results);
        if (pass.teams != BOTH_TEAMS) {
            pass.teams = TEAM_FIXED;
            table_walk(program, table, job->entries, &tile, pass, places, results);
        }
        counter_add(counter, table, scratch, TILE, TILE);
    }
}

#define POLICY_KERNELS                                                                             \
    {                                                                                              \
        expect_cells, minimise, simulate_table, SLOTS * sizeof(lanes)                              \
    }

#endif
