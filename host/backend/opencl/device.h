/* One open OpenCL device, and the calls that the forecast and the simulation share. */
#ifndef FOREWATCH_BACKEND_OPENCL_DEVICE_H
#define FOREWATCH_BACKEND_OPENCL_DEVICE_H

#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>

#include "backend/opencl/opencl.h"

#define POCL_PLATFORM "Portable Computing Language"

enum { MAX_ENTRY_POINTS = 2, IN_FLIGHT = 2, FORECAST_BUFFERS = 9, POLICY_BUFFERS = 12 };

/* Kept between calls, and only ever enlarged. */
struct buffer {
    cl_mem memory;
    size_t size;
};

struct built_kernel {
    cl_kernel entries[MAX_ENTRY_POINTS]; /* NULL until it is built */
    size_t items;                        /* in a work-group */
    double budget; /* of a walk: what a work-item may do in one launch (segments.h) */
};

/* The programs of the last batch that needed an upload, one after another. */
struct resident_programs {
    struct buffer buffer;
    u32 *words; /* the host's copy */
    size_t size, capacity;
};

struct device {
    cl_device_id id;
    struct device_info info;
    const struct openmp *host;
    size_t largest_buffer;
    u32 width;         /* WIDTH of the kernels */
    double max_rounds; /* of all loops of one work-item together; 0: no limit */
    cl_context context;
    cl_command_queue queue;
    struct built_kernel kernels[KERNEL_COUNT];
    struct resident_programs programs;
    struct buffer scratch, slices[IN_FLIGHT], totals[IN_FLIGHT], forecast[FORECAST_BUFFERS];
    struct buffer policy[POLICY_BUFFERS];
    bool has_table; /* among those; the one with this checksum */
    u64 table_checksum;
    double fixed_budget; /* for known-answer tests: if not 0, it stands in for the kernels' own */
    size_t batches, launches; /* so far; they move the samples on */
    double checking_credit;   /* seconds that the host may still spend on samples */
    bool faulty;              /* it gave a wrong result, and gets no more work */
};

struct opencl {
    int device_count;
    struct device devices[MAX_DEVICES];
};

/* Every available device of every platform. */
int device_list(cl_device_id ids[MAX_DEVICES]);
struct device_info device_describe(cl_device_id id);

/* FW_FAILED, with the device and its driver put before the message. */
fw_status device_fail(const struct device *device, struct error *error);

/* `return fail_wrong(device, error, ...)` says which check a result failed, and retires the device.
 */
#define fail_wrong(device, error, ...)                                                             \
    (error_set((error), __VA_ARGS__), device_retire((device), (error)), FW_FAILED)
void device_retire(struct device *device, struct error *error);

/* FW_OK for CL_SUCCESS; otherwise a message that names the device and what it was `doing`. */
fw_status device_check(const struct device *device, cl_int code, const char *doing,
                       struct error *error);

/* How many of the `wanted` bytes one job may take, in all its buffers. */
double device_room(const struct device *device, double wanted);

/* As opencl_prepare(). */
fw_status device_prepare(struct device *device, enum kernel kernel, struct error *error);
bool device_has_cached(const struct device *device, enum kernel kernel);
void kernel_release(struct built_kernel *kernel);
fw_status known_answer_test(struct device *device, enum kernel kernel, struct error *error);

/* As opencl_forecast() and opencl_simulate(). */
fw_status device_forecast(struct device *device, const struct forecast_job *jobs, size_t count,
                          const struct monitor *monitor, struct error *error);
fw_status devices_simulate(struct device *devices, int device_count, const struct trial_job *jobs,
                           size_t count, const struct monitor *monitor, struct error *error);

/* The work-groups of a launch that fills the device. */
double device_full_groups(const struct device *device);

/* Takes trials from the scheduler until none are left. `counters` gives each job's offset in a row
 * of all counters, and then the total. */
fw_status device_dispatch(struct device *device, struct scheduler *scheduler,
                          const size_t *counters, int device_count, struct error *error);

/* What was in a buffer is lost if it has to grow. */
fw_status buffer_reserve(const struct device *device, struct buffer *buffer, size_t size,
                         struct error *error);
/* Reserves, and queues a copy. `data` must last until the queue has been waited for. */
fw_status buffer_upload(const struct device *device, struct buffer *buffer, const void *data,
                        size_t size, struct error *error);
/* Reserves, and queues a fill with zeros. */
fw_status buffer_clear(const struct device *device, struct buffer *buffer, size_t size,
                       struct error *error);
/* Queues a copy to `data`. */
fw_status buffer_download(const struct device *device, const struct buffer *buffer, size_t offset,
                          size_t size, void *data, cl_event *event, struct error *error);
void buffer_free(struct buffer *buffer);

struct argument {
    size_t size;
    const void *value;
};
#define ARGUMENT(variable) ((struct argument){sizeof(variable), &(variable)})
#define BUFFER_ARGUMENT(buffer) ((struct argument){sizeof(cl_mem), &(buffer).memory})

/* Queues `groups` work-groups. The list of arguments ends with a zeroed one. */
fw_status device_launch(const struct device *device, const struct built_kernel *kernel, int entry,
                        const struct argument *arguments, size_t groups, struct error *error);

#endif
