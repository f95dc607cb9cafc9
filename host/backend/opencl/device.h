/* One open OpenCL device, and the calls that the forecast and the simulation share. */
#ifndef FOREWATCH_BACKEND_OPENCL_DEVICE_H
#define FOREWATCH_BACKEND_OPENCL_DEVICE_H

#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>

#include "backend/opencl/opencl.h"

/* Kept between calls, and only ever enlarged. */
struct buffer {
    cl_mem memory;
    size_t size;
};

struct device {
    cl_device_id id;
    struct device_info info;
    size_t largest_buffer;
    cl_context context;
    cl_command_queue queue;
    u32 width;    /* WIDTH of the simulation kernels */
    size_t items; /* in one of their work-groups */
    cl_kernel walks[WALK_COUNT];
    cl_kernel forecast; /* built when first needed */
    struct buffer programs, scratch;
};

struct opencl {
    int device_count;
    struct device devices[MAX_DEVICES];
};

/* The sources in kernels/, joined at build time. */
extern const char SIMULATE_SOURCE[], FORECAST_SOURCE[];

/* Every available device of every platform. */
int device_list(cl_device_id ids[MAX_DEVICES]);
struct device_info device_describe(cl_device_id id);

/* FW_OK for CL_SUCCESS; otherwise a message that names the device and what it was `doing`. */
fw_status device_check(const struct device *device, cl_int code, const char *doing,
                       struct error *error);

/* Compiles `source` and makes the kernels of the NULL-terminated `names`. */
fw_status device_build(const struct device *device, const char *source, const char *const *names,
                       cl_kernel *kernels, struct error *error);

/* Builds the simulation kernels for vectors of `width` lanes. */
fw_status device_build_walks(struct device *device, u32 width, struct error *error);

/* The work-group size to use: `wanted`, or less if the kernel allows no more. */
size_t device_group_size(const struct device *device, cl_kernel kernel, size_t wanted);

fw_status buffer_reserve(const struct device *device, struct buffer *buffer, size_t size,
                         struct error *error);
/* Reserves, and copies `data` in before it returns. */
fw_status buffer_upload(const struct device *device, struct buffer *buffer, const void *data,
                        size_t size, struct error *error);
/* Reserves, and queues a fill with zeros. */
fw_status buffer_clear(const struct device *device, struct buffer *buffer, size_t size,
                       struct error *error);
void buffer_free(struct buffer *buffer);

struct argument {
    size_t size;
    const void *value;
};
#define BUFFER_ARGUMENT(buffer)                                                                    \
    {                                                                                              \
        sizeof(cl_mem), &(buffer).memory                                                           \
    }

/* Queues `groups` work-groups of `items`. The list of arguments ends with a zeroed one. */
fw_status device_launch(const struct device *device, cl_kernel kernel,
                        const struct argument *arguments, size_t groups, size_t items,
                        cl_event *event, struct error *error);

#endif
