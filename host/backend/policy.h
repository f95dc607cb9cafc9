/* The back ends' part in the optimal policy: the steps of backward induction, and the trials of its
 * table. What backend.h says of bits and of trust holds here too. */
#ifndef FOREWATCH_BACKEND_POLICY_H
#define FOREWATCH_BACKEND_POLICY_H

#include <math.h>

#include "backend/backend.h"
#include "backend/multisets.h"
#include "kernels/table.h"

/* Theta by columns: from edge e, an adversary is next on to[i] with chance[i], for i from first[e]
 * up to first[e + 1]. The edges are numbered afresh, so that neighbours have close numbers. */
struct transitions {
    u32 *first, *to;
    double *chance;
    u32 *reach;  /* from the edges up to e, it is next on one below reach[e] */
    u32 *number; /* here, of each edge of the graph */
};

/* Free them also after a failure. */
fw_status transitions_init(struct transitions *theta, const struct dynamics *dynamics,
                           struct error *error);
void transitions_free(struct transitions *theta);

/* The expectation of functions of the adversaries' edges, one step earlier. A row holds a value for
 * each multiset. It is multiplied by Theta along one adversary's axis after another, from the
 * highest edge of the result to the lowest, and each sum starts from 0 and keeps Theta's order.
 * Once a result's edge e is fixed, the other adversaries matter only on the edges below reach[e].
 */
struct expectation_job {
    const struct multisets *sets; /* of size 1 or more */
    const struct transitions *theta;
    size_t rows;
    const double *values;
    double *expected;
    double progress; /* to report meanwhile */
};

#define INDUCTION_STAGE "policy"

/* The most products for one row. */
static inline double expectation_work(double edges, int adversaries, double entries)
{
    return entries / edges *
           (multisets_number(2 * edges, adversaries) - multisets_number(edges, adversaries));
}

static inline double job_expectation_work(const struct expectation_job *job)
{
    const struct multisets *sets = job->sets;
    return expectation_work(sets->edges, (int)sets->size, job->theta->first[sets->edges]);
}

/* The most bytes that the host takes for a job, whose rows have `width` values, and for which there
 * are `smaller` multisets of fewer edges. */
static inline double expectation_room(double width, double smaller)
{
    return fmax(128 * fmax(width, 2 * smaller), 64e6);
}

fw_status backend_expect(struct backend *backend, const struct expectation_job *job,
                         const struct monitor *monitor, struct error *error);

/* One of a team's choices, with its cost for sighting s: certain + later[s] + the sum of
 * risks[k][s].
 */
struct alternative {
    double certain;
    const double *later;
    const double *const *risks;
    u32 risk_count;
};

/* For `length` sightings from `first` on, finds the cheapest alternative and its cost. One that is
 * not cheaper by more than rounding leaves an earlier one in place. On the host, on any thread. */
void backend_minimise(const struct backend *backend, const struct alternative *alternatives,
                      u32 count, size_t first, u32 length, double *costs, u32 *choices);

static inline u32 entry_get(const u32 *row, u32 shift, size_t sighting)
{
    return row[sighting >> shift] >> (sighting << (5 - shift) & 31) & ~0U >> (32 - (32 >> shift));
}

/* So many trials cost the team `cost` of the table's units, and gave the fixed plan `hits`. */
struct table_count {
    u64 cost;
    u32 hits, trials;
};

/* In no order, and a pair of cost and hits may come more than once. */
struct table_counts {
    struct table_count *items;
    size_t size, capacity;
};

/* Trials first..first + trials - 1 of a table, in the world of a program. */
struct table_job {
    const u32 *program; /* from compile_world() */
    const u32 *table, *entries;
    u64 seed, first;
    u32 trials;
    struct table_counts *counts; /* emptied first; free its items */
};

static inline const struct table *job_table(const struct table_job *job)
{
    return (const struct table *)job->table;
}

/* Against a plain step, if the team takes the whole horizon. */
double table_work_per_trial(const struct table_job *job);

fw_status backend_simulate_table(struct backend *backend, const struct table_job *job,
                                 const struct monitor *monitor, struct error *error);

#endif
