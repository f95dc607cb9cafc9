/* The optimal policy's jobs on an open device. */
#ifndef FOREWATCH_BACKEND_OPENCL_POLICY_H
#define FOREWATCH_BACKEND_OPENCL_POLICY_H

#include "backend/opencl/device.h"
#include "backend/openmp/policy/policy.h"

/* In device->policy. */
enum {
    BUFFER_CHANCE,
    BUFFER_FIRST,
    BUFFER_TO,
    BUFFER_JOINED,
    BUFFER_DONE,
    BUFFER_ROWS,
    BUFFER_CELLS,
    BUFFER_MORE_CELLS,
    BUFFER_PROGRAM,
    BUFFER_TABLE,
    BUFFER_ENTRIES,
    BUFFER_RESULTS,
    POLICY_BUFFER_COUNT
};
_Static_assert((int)POLICY_BUFFER_COUNT == (int)POLICY_BUFFERS, "device.h must have room for them");

/* As opencl_expect() and opencl_simulate_table(). */
fw_status device_expect(struct device *device, const struct expectation_job *job,
                        const struct monitor *monitor, struct error *error);
fw_status devices_simulate_table(struct device *devices, int device_count,
                                 const struct table_job *job, struct error *error);

/* The same for two lists of the same trials, in whatever order and however they are grouped. */
u64 counts_checksum(const struct table_counts *counts);

/* The known-answer tests, in a world of known_answers.c. */
fw_status test_expectation(struct device *device, const struct world *world, struct error *error);
fw_status test_table(struct device *device, const struct world *world, struct error *error);

#endif
