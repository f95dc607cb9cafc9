/* The OpenMP back end. */
#ifndef FOREWATCH_BACKEND_OPENMP_OPENMP_H
#define FOREWATCH_BACKEND_OPENMP_OPENMP_H

#include "backend/scheduler.h"
#include "kernels/forecast_step.h"

/* Step t of a forecast, on the edges from `begin` up to `end`. */
struct forecast_rows {
    struct theta theta;
    const int *arrival; /* before it, an edge's q is zero and is left alone */
    const double *q;
    double *next, *risk;
    int t;
};

struct patch_step;

/* The kernels, as compiled for one instruction set. */
struct cpu_kernels {
    const char *name;
    size_t scratch_per_walker; /* bytes, in a row of state */
    void (*simulate)(const struct program *program, u64 seed, u64 first, u64 end, void *scratch,
                     u64 *counts);
    void (*forecast)(const struct forecast_rows *rows, u32 begin, u32 end);
    u32 (*forecast_patch)(const struct patch_step *step, u32 patch, u32 upcoming);
};

extern const struct cpu_kernels PORTABLE_KERNELS, AVX2_KERNELS, AVX512_KERNELS;

struct openmp {
    const struct cpu_kernels *kernels;
    int threads;
};

/* NULL if this processor or this build lacks the instruction set. SIMD_AUTO takes the widest. */
const struct cpu_kernels *openmp_kernels(enum simd simd);

/* The processor's name, the instruction set and the threads. */
void openmp_describe(const struct openmp *openmp, char *text, size_t size);

fw_status openmp_forecast(const struct openmp *openmp, const struct forecast_job *jobs,
                          size_t count, const struct monitor *monitor, struct error *error);
fw_status openmp_simulate(const struct openmp *openmp, const struct trial_job *jobs, size_t count,
                          const struct monitor *monitor, struct error *error);

/* What one thread needs to pass to `simulate` for any job of a batch, or NULL. */
void *openmp_scratch(const struct openmp *openmp, const struct scheduler *scheduler);

#endif
