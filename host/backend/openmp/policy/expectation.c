/* The expectation step on the host. Rows go through it CELL_ROWS at a time, as the lanes of a
 * vector, and a thread takes the results that have one highest edge. */
#include <omp.h>

#include "backend/huge_pages.h"
#include "backend/openmp/policy/policy.h"
#include "base/memory.h"

/* The products, per thread, between two reports of progress; and those worth a task of its own. */
static const double WAVE_WORK = 2e8, TASK_WORK = 1e5;
enum { TRANSPOSED_AT_ONCE = 256 };

static void transpose(const double *values, size_t width, size_t rows, size_t begin,
                      struct cell *cells)
{
    const size_t end = begin + TRANSPOSED_AT_ONCE < width ? begin + TRANSPOSED_AT_ONCE : width;
    for (size_t row = 0; row < CELL_ROWS; row++)
        for (size_t s = begin; s < end; s++)
            cells[s].rows[row] = row < rows ? values[row * width + s] : 0;
}

static size_t rows_from(const struct expectation_job *job, size_t block)
{
    const size_t left = job->rows - block * CELL_ROWS;
    return left < CELL_ROWS ? left : CELL_ROWS;
}

fw_status openmp_expect(const struct openmp *openmp, const struct expectation_job *job,
                        const struct monitor *monitor, struct error *error)
{
    const struct multisets *sets = job->sets;
    const size_t width = multisets_count(sets, sets->size), edges = sets->edges;
    const size_t blocks = (job->rows + CELL_ROWS - 1) / CELL_ROWS;
    size_t own = edges;
    for (u32 k = 0; k < sets->size; k++)
        own += multisets_count(sets, k);
    const double work = CELL_ROWS * job_expectation_work(job);
    const double room = expectation_room((double)width, (double)own) / sizeof(struct cell) / 2;
    const int threads = (int)fmin(fmin(openmp->threads, room / (double)own),
                                  ceil(work * (double)blocks / TASK_WORK));
    const size_t wave =
        (size_t)fmin(fmin(ceil(WAVE_WORK * threads / work), room / (double)width), (double)blocks);

    const size_t bytes = (wave * width + (size_t)threads * own) * sizeof(struct cell);
    struct cell *cells = prefer_huge_pages(memory_aligned(bytes, 1), bytes);
    if (!cells)
        return fail_memory(error);
    bool going = true;
    for (size_t first = 0; going && first < blocks; first += wave) {
        const size_t count = first + wave < blocks ? wave : blocks - first;
#pragma omp parallel num_threads(threads)
        {
#pragma omp for collapse(2)
            for (size_t b = 0; b < count; b++)
                for (size_t s = 0; s < width; s += TRANSPOSED_AT_ONCE)
                    transpose(job->values + (first + b) * CELL_ROWS * width, width,
                              rows_from(job, first + b), s, cells + b * width);
            struct cell *scratch = cells + wave * width + (size_t)omp_get_thread_num() * own;
            /* The highest edges have the most results, and go first. */
#pragma omp for collapse(2) schedule(dynamic, (size_t)(TASK_WORK * (double)edges / work) + 1)
            for (size_t b = 0; b < count; b++)
                for (size_t e = 1; e <= edges; e++)
                    policy_kernels(openmp)->expect(
                        job, sets->size - 1, (u32)(edges - e), cells + b * width, scratch,
                        rows_from(job, first + b), job->expected + (first + b) * CELL_ROWS * width);
        }
        going = monitor_progress(monitor, INDUCTION_STAGE, job->progress);
    }
    free(cells);
    return going ? FW_OK : fail_cancelled(error);
}
