/* The two halves of a step of backward induction, in vectors of any width. Lanes never meet, so the
 * width changes no bit. */
#ifndef FOREWATCH_BACKEND_OPENMP_POLICY_INDUCTION_H
#define FOREWATCH_BACKEND_OPENMP_POLICY_INDUCTION_H

#include "backend/openmp/policy/policy.h"
#include "kernels/lanes.h"

typedef double reals __attribute__((vector_size(4 * WIDTH), aligned(8), may_alias));
typedef int64_t real_mask __attribute__((vector_size(4 * WIDTH)));

/* So many sums are under way at once, to hide the adder's latency. */
enum { REALS = WIDTH / 2, CELL_VECTORS = CELL_ROWS / REALS, SUMS = 4 };

/* Equal costs, summed in other orders, differ by less than this factor. */
#define CLEARLY (1 + 0x1p-38)

/* `count` cells of the product along one axis, for an adversary on `edge` and k others. */
INLINE void multiply_cells(const struct expectation_job *job, u32 k, u32 edge, u32 rank, u32 count,
                           const struct cell *in, struct cell *out)
{
    const struct transitions theta = *job->theta;
    const u32 *joined = multisets_joined(job->sets, k, 0) + rank;
    const size_t stride = multisets_count(job->sets, k);
    reals sum[SUMS][CELL_VECTORS] = {0};
    for (u32 i = theta.first[edge]; i < theta.first[edge + 1]; i++) {
        const u32 *ranks = joined + theta.to[i] * stride;
        UNROLL
        for (u32 c = 0; c < count; c++) {
            UNROLL
            for (u32 v = 0; v < CELL_VECTORS; v++)
                sum[c][v] += theta.chance[i] * ((const reals *)&in[ranks[c]])[v];
        }
    }
    UNROLL
    for (u32 c = 0; c < count; c++) {
        UNROLL
        for (u32 v = 0; v < CELL_VECTORS; v++)
            ((reals *)&out[c])[v] = sum[c][v];
    }
}

/* Depth first, so that all but the first product stay in the cache. */
static void expect_cells(const struct expectation_job *job, u32 k, u32 edge, const struct cell *in,
                         struct cell *scratch, size_t rows, double *out)
{
    enum { AT_ONCE = CELL_VECTORS > 2 ? 2 : SUMS };
    const struct multisets *sets = job->sets;
    const u32 count = multisets_below(sets, k, job->theta->reach[edge]);
    u32 rank = 0;
    for (; rank + AT_ONCE <= count; rank += AT_ONCE)
        multiply_cells(job, k, edge, rank, AT_ONCE, in, scratch + rank);
    for (; rank < count; rank++)
        multiply_cells(job, k, edge, rank, 1, in, scratch + rank);
    out += multisets_below(sets, k + 1, edge);
    if (k > 1) {
        for (u32 lower = 0; lower <= edge; lower++)
            expect_cells(job, k - 1, lower, scratch, scratch + count, rows, out);
        return;
    }
    const struct cell *results = k ? scratch + count : scratch;
    for (u32 lower = 0; k && lower <= edge; lower++)
        multiply_cells(job, 0, lower, 0, 1, scratch, scratch + count + lower);
    const size_t width = multisets_count(sets, sets->size), length = k ? edge + 1 : 1;
    for (size_t row = 0; row < rows; row++)
        for (size_t c = 0; c < length; c++)
            out[row * width + c] = results[c].rows[row];
}

static void minimise(const struct alternative *alternatives, u32 count, size_t first, u32 length,
                     double *costs, u32 *choices)
{
    u32 s = 0;
    for (; s + SUMS * REALS <= length; s += SUMS * REALS) {
        reals best[SUMS], cost[SUMS];
        real_mask choice[SUMS] = {0};
        UNROLL
        for (int v = 0; v < SUMS; v++)
            best[v] = (reals){0} + INFINITY;
        for (u32 a = 0; a < count; a++) {
            const struct alternative one = alternatives[a];
            /* The rows are too many, and their runs too short, for the processor to foresee. */
            UNROLL
            for (int ahead = SUMS * REALS; ahead < 2 * SUMS * REALS; ahead += CELL_ROWS)
                __builtin_prefetch(one.later + first + s + ahead);
            UNROLL
            for (int v = 0; v < SUMS; v++)
                cost[v] = one.certain + ((const reals *)(one.later + first + s))[v];
            for (u32 k = 0; k < one.risk_count; k++) {
                UNROLL
                for (int v = 0; v < SUMS; v++)
                    cost[v] += ((const reals *)(one.risks[k] + first + s))[v];
            }
            UNROLL
            for (int v = 0; v < SUMS; v++) {
                const real_mask wins = cost[v] * CLEARLY < best[v];
                best[v] = (reals)(((real_mask)cost[v] & wins) | ((real_mask)best[v] & ~wins));
                choice[v] = (wins & (int64_t)a) | (choice[v] & ~wins);
            }
        }
        UNROLL
        for (int v = 0; v < SUMS; v++) {
            ((reals *)(costs + s))[v] = best[v];
            for (int l = 0; l < REALS; l++)
                choices[s + v * REALS + l] = (u32)choice[v][l];
        }
    }
    for (; s < length; s++) {
        double best = INFINITY;
        choices[s] = 0;
        for (u32 a = 0; a < count; a++) {
            double cost = alternatives[a].certain + alternatives[a].later[first + s];
            for (u32 k = 0; k < alternatives[a].risk_count; k++)
                cost += alternatives[a].risks[k][first + s];
            if (cost * CLEARLY < best) {
                best = cost;
                choices[s] = a;
            }
        }
        costs[s] = best;
    }
}

#endif
