#include "backend/openmp/policy/policy.h"
#include "backend/internal.h"
#include "base/memory.h"

fw_status transitions_init(struct transitions *theta, const struct dynamics *dynamics,
                           struct error *error)
{
    const int edges = dynamics->edge_count;
    const size_t most = (size_t)dynamics->first[edges] + (size_t)edges;
    *theta = (struct transitions){NEW_ARRAY(u32, edges + 1), NEW_ARRAY(u32, most),
                                  NEW_ARRAY(double, most)};
    if (!theta->first || !theta->to || !theta->chance)
        return fail_memory(error);
    u32 used = 0;
    for (int e = 0; e < edges; theta->first[++e] = used)
        for (int i = dynamics->first[e] - 1; i < dynamics->first[e + 1]; i++) {
            const bool stays = i < dynamics->first[e];
            theta->to[used] = (u32)(stays ? e : dynamics->next[i]);
            theta->chance[used] =
                stays ? dynamics_stay(dynamics, e) : dynamics_move(dynamics, e, i);
            used += theta->chance[used] > 0;
        }
    return FW_OK;
}

void transitions_free(struct transitions *theta)
{
    free(theta->first);
    free(theta->to);
    free(theta->chance);
    *theta = (struct transitions){0};
}

void backend_minimise(const struct backend *backend, const struct alternative *alternatives,
                      u32 count, size_t first, u32 length, double *costs, u32 *choices)
{
    policy_kernels(&backend->host)->minimise(alternatives, count, first, length, costs, choices);
}

double table_work_per_trial(const struct table_job *job)
{
    const struct table *table = job_table(job);
    const double walkers = ((const struct program *)job->program)->walker_count;
    return 4 * (walkers + table->robots + 2) * (table->horizon + 1);
}
