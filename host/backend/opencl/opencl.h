/* The OpenCL back end, without OpenCL's types. In a build without OpenCL there are no devices. */
#ifndef FOREWATCH_BACKEND_OPENCL_OPENCL_H
#define FOREWATCH_BACKEND_OPENCL_OPENCL_H

#include "backend/openmp/openmp.h"
#include "backend/policy.h"

/* What is built, tested and cached as one. A new one needs a row in build.c and a problem in
 * known_answers.c. */
enum kernel {
    KERNEL_PLAIN,
    KERNEL_WORLD,
    KERNEL_FORECAST,
    KERNEL_EXPECTATION,
    KERNEL_TABLE,
    KERNEL_COUNT
};

static inline enum kernel job_kernel(const struct trial_job *job)
{
    return job_program(job)->walk == WALK_PLAIN ? KERNEL_PLAIN : KERNEL_WORLD;
}

struct opencl;

/* `numbers` are indices into what backend_devices() lists. `host` checks what they compute. */
fw_status opencl_open(const int *numbers, int count, const struct openmp *host,
                      struct opencl **opencl, struct error *error);
void opencl_close(struct opencl *opencl);

/* Whether an earlier run has left a binary for that device, which need not be open. */
bool opencl_is_cached(int number, enum kernel kernel);

/* Builds a kernel and gives it its known-answer test, unless that is done. Jobs need this first. */
fw_status opencl_prepare(struct opencl *opencl, enum kernel kernel, struct error *error);

/* False if the first device lacks fp64 or the memory. */
bool opencl_can_forecast(const struct opencl *opencl, const struct forecast_job *jobs,
                         size_t count);

/* On failure, these two leave the jobs' outputs as they found them. */
fw_status opencl_forecast(struct opencl *opencl, const struct forecast_job *jobs, size_t count,
                          const struct monitor *monitor, struct error *error);
fw_status opencl_simulate(struct opencl *opencl, const struct trial_job *jobs, size_t count,
                          const struct monitor *monitor, struct error *error);

/* False if the first device lacks fp64 or the memory; and if any lacks the memory, or would end a
 * step's loops early. */
bool opencl_can_expect(const struct opencl *opencl, const struct expectation_job *job);
bool opencl_can_simulate_table(const struct opencl *opencl, const struct table_job *job);

/* On failure, the outputs of these two mean nothing. */
fw_status opencl_expect(struct opencl *opencl, const struct expectation_job *job,
                        const struct monitor *monitor, struct error *error);
fw_status opencl_simulate_table(struct opencl *opencl, const struct table_job *job,
                                struct error *error);

#endif
