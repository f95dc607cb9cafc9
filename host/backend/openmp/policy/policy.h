/* The optimal policy's jobs on the host. */
#ifndef FOREWATCH_BACKEND_OPENMP_POLICY_POLICY_H
#define FOREWATCH_BACKEND_OPENMP_POLICY_POLICY_H

#include "backend/openmp/openmp.h"
#include "backend/policy.h"

/* The values of several rows for one multiset, in a cache line. */
enum { CELL_ROWS = 8 };
struct cell {
    double rows[CELL_ROWS];
};

/* Counts trials by their results, in a hash table that is emptied into a list when half full. */
enum { COUNTER_BITS = 11 };
struct table_counter {
    struct table_count slots[1 << COUNTER_BITS];
    u32 used;
    struct table_counts *counts; /* which counters on other threads may share */
    bool out_of_memory;
};

/* `results` has rows of `length` words that lie `stride` apart, as in kernels/table.h. */
void counter_add(struct table_counter *counter, const struct table *table, const u32 *results,
                 size_t stride, size_t length);
void counter_flush(struct table_counter *counter);

/* As compiled for one instruction set. */
struct policy_kernels {
    /* Takes cells of multisets of k + 1 edges, and writes `rows` rows of the results whose highest
     * edge is `edge`. `scratch` has a cell for each smaller multiset, and one for each edge. */
    void (*expect)(const struct expectation_job *job, u32 k, u32 edge, const struct cell *in,
                   struct cell *scratch, size_t rows, double *out);
    void (*minimise)(const struct alternative *alternatives, u32 count, size_t first, u32 length,
                     double *costs, u32 *choices);
    void (*simulate)(const struct table_job *job, u64 first, u64 end, void *scratch,
                     struct table_counter *counter);
    size_t row_bytes; /* of a tile's state */
};

extern const struct policy_kernels PORTABLE_POLICY_KERNELS, AVX2_POLICY_KERNELS,
    AVX512_POLICY_KERNELS;

static inline const struct policy_kernels *policy_kernels(const struct openmp *openmp)
{
#ifdef FOREWATCH_X86
    if (openmp->kernels != &PORTABLE_KERNELS)
        return openmp->kernels == &AVX2_KERNELS ? &AVX2_POLICY_KERNELS : &AVX512_POLICY_KERNELS;
#endif
    (void)openmp;
    return &PORTABLE_POLICY_KERNELS;
}

fw_status openmp_expect(const struct openmp *openmp, const struct expectation_job *job,
                        const struct monitor *monitor, struct error *error);
fw_status openmp_simulate_table(const struct openmp *openmp, const struct table_job *job,
                                struct error *error);

#endif
