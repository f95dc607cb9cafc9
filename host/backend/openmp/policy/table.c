/* A table's trials on the host, and the counting of anyone's. */
#include <string.h>

#include "backend/openmp/policy/policy.h"
#include "base/memory.h"

/* Whole tiles on every instruction set. */
enum { CHUNK = 1024, SLOT_COUNT = 1 << COUNTER_BITS };

void counter_flush(struct table_counter *counter)
{
    struct table_counts *counts = counter->counts;
#pragma omp critical(table_counts)
    {
        counter->out_of_memory |= counter->used && !RESERVE(counts->items, counts->capacity,
                                                            counts->size + counter->used);
        for (size_t i = 0; !counter->out_of_memory && i < SLOT_COUNT; i++)
            if (counter->slots[i].trials)
                counts->items[counts->size++] = counter->slots[i];
    }
    memset(counter->slots, 0, sizeof counter->slots);
    counter->used = 0;
}

void counter_add(struct table_counter *counter, const struct table *table, const u32 *results,
                 size_t stride, size_t length)
{
    const u32 *low = results + RESULT_COST_LOW * stride,
              *high = results + RESULT_COST_HIGH * stride;
    const bool wide = is_wide(table);
    for (size_t i = 0; i < length; i++) {
        const u64 cost = wide ? (u64)high[i] << 32 | low[i] : low[i];
        const u32 hits = results[RESULT_HITS * stride + i];
        if (hits == NOT_A_TRIAL)
            continue;
        size_t at = (cost + ((u64)hits << 20)) * 0x9E3779B97F4A7C15U >> (64 - COUNTER_BITS);
        struct table_count *slots = counter->slots;
        while ((slots[at].cost != cost || slots[at].hits != hits) && slots[at].trials)
            at = (at + 1) % SLOT_COUNT;
        if (slots[at].trials++)
            continue;
        slots[at] = (struct table_count){cost, hits, 1};
        if (++counter->used == SLOT_COUNT / 2)
            counter_flush(counter);
    }
}

fw_status openmp_simulate_table(const struct openmp *openmp, const struct table_job *job,
                                struct error *error)
{
    const struct policy_kernels *kernels = policy_kernels(openmp);
    const struct program *program = (const struct program *)job->program;
    /* Enough for either walk. */
    const size_t rows = RESULT_ROWS + program->rows + program->half_walk.rows +
                        (size_t)table_rows(job_table(job)) * (1 + program->walker_count);
    const u64 origin = job->first / CHUNK * CHUNK, end = job->first + job->trials;
    const u64 chunks = (end - origin + CHUNK - 1) / CHUNK;
    bool failed = false;
    job->counts->size = 0;
#pragma omp parallel num_threads(openmp->threads) if (chunks > 4) reduction(| : failed)
    {
        void *scratch = memory_aligned(rows, kernels->row_bytes);
        struct table_counter counter = {.counts = job->counts, .out_of_memory = !scratch};
#pragma omp for schedule(dynamic) nowait
        for (u64 c = 0; c < chunks; c++)
            if (scratch)
                kernels->simulate(job, c ? origin + c * CHUNK : job->first,
                                  c + 1 < chunks ? origin + (c + 1) * CHUNK : end, scratch,
                                  &counter);
        counter_flush(&counter);
        failed |= counter.out_of_memory;
        free(scratch);
    }
    return failed ? fail_memory(error) : FW_OK;
}
