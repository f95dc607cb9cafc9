#include "backend/openmp/policy/policy.h"
#include "backend/internal.h"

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
