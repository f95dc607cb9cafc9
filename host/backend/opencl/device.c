#include "backend/opencl/device.h"

#include <string.h>

#include "base/memory.h"

enum { NARROWEST = 4, WIDEST = 16 };

/* llvmpipe guards against endless loops by counting the rounds of all loops of a work-item. After
 * 65,535 it leaves each loop early, without an error. This leaves some for the kernel's frame. */
static const double LLVMPIPE_ROUNDS = 60000;

/* A GPU's lanes are its work-items, and so are llvmpipe's. A CPU needs them spelt out as vectors.
 */
static u32 best_width(const struct device *device)
{
    if (strcmp(device->info.type, "cpu") != 0 || device->max_rounds > 0)
        return 1;
    cl_uint native = 0;
    clGetDeviceInfo(device->id, CL_DEVICE_NATIVE_VECTOR_WIDTH_INT, sizeof native, &native, NULL);
    u32 width = NARROWEST;
    while (width < native && width < WIDEST)
        width *= 2;
    return width;
}

/* All that can be known without a context, which takes some drivers a while. */
static struct device find_device(int number)
{
    cl_device_id ids[MAX_DEVICES] = {0};
    device_list(ids);
    struct device device = {.id = ids[number], .info = device_describe(ids[number])};
    cl_ulong largest = 0;
    clGetDeviceInfo(device.id, CL_DEVICE_MAX_MEM_ALLOC_SIZE, sizeof largest, &largest, NULL);
    device.largest_buffer = (size_t)largest;
    device.max_rounds = strstr(device.info.name, "llvmpipe") ? LLVMPIPE_ROUNDS : 0;
    device.width = best_width(&device);
    return device;
}

static fw_status open_device(struct device *device, struct error *error)
{
    if (*device->info.unfit) {
        error_set(error, "%s", device->info.unfit);
        return device_fail(device, error);
    }
    cl_int code;
    device->context = clCreateContext(NULL, 1, &device->id, NULL, NULL, &code);
    TRY(device_check(device, code, "creating a context", error));
    device->queue = clCreateCommandQueue(device->context, device->id, 0, &code);
    return device_check(device, code, "creating a queue", error);
}

static void close_device(struct device *device)
{
    for (int k = 0; k < KERNEL_COUNT; k++)
        kernel_release(&device->kernels[k]);
    free(device->programs.words);
    buffer_free(&device->programs.buffer);
    buffer_free(&device->scratch);
    for (int turn = 0; turn < IN_FLIGHT; turn++) {
        buffer_free(&device->slices[turn]);
        buffer_free(&device->totals[turn]);
    }
    for (int b = 0; b < FORECAST_BUFFERS; b++)
        buffer_free(&device->forecast[b]);
    for (int b = 0; b < POLICY_BUFFERS; b++)
        buffer_free(&device->policy[b]);
    if (device->queue)
        clReleaseCommandQueue(device->queue);
    if (device->context)
        clReleaseContext(device->context);
}

fw_status opencl_open(const int *numbers, int count, const struct openmp *host,
                      struct opencl **opencl, struct error *error)
{
    *opencl = NEW_ARRAY(struct opencl, 1);
    if (!*opencl)
        return fail_memory(error);
    (*opencl)->device_count = count;
    fw_status status = FW_OK;
    for (int d = 0; status == FW_OK && d < count; d++) {
        struct device *device = &(*opencl)->devices[d];
        *device = find_device(numbers[d]);
        device->host = host;
        status = open_device(device, error);
    }
    if (status != FW_OK) {
        opencl_close(*opencl);
        *opencl = NULL;
    }
    return status;
}

void opencl_close(struct opencl *opencl)
{
    for (int d = 0; opencl && d < opencl->device_count; d++)
        close_device(&opencl->devices[d]);
    free(opencl);
}

bool opencl_is_cached(int number, enum kernel kernel)
{
    const struct device device = find_device(number);
    return device_has_cached(&device, kernel);
}

fw_status opencl_prepare(struct opencl *opencl, enum kernel kernel, struct error *error)
{
    const bool first_alone = kernel == KERNEL_FORECAST || kernel == KERNEL_EXPECTATION;
    for (int d = 0; d < (first_alone ? 1 : opencl->device_count); d++)
        TRY(device_prepare(&opencl->devices[d], kernel, error));
    return FW_OK;
}

fw_status opencl_forecast(struct opencl *opencl, const struct forecast_job *jobs, size_t count,
                          const struct monitor *monitor, struct error *error)
{
    return device_forecast(opencl->devices, jobs, count, monitor, error);
}

fw_status opencl_simulate(struct opencl *opencl, const struct trial_job *jobs, size_t count,
                          const struct monitor *monitor, struct error *error)
{
    return devices_simulate(opencl->devices, opencl->device_count, jobs, count, monitor, error);
}
