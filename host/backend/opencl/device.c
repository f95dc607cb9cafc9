#include "backend/opencl/device.h"

#include <string.h>

#include "base/memory.h"

/* Two warps or one wavefront, and about the 500 trials of a small case. */
enum { GPU_GROUP = 64, NARROWEST = 4, WIDEST = 16 };

static bool is_cpu(const struct device *device)
{
    return strcmp(device->info.type, "cpu") == 0;
}

/* A GPU's lanes are its work-items. A CPU needs them spelt out as vectors. */
static u32 best_width(const struct device *device)
{
    if (!is_cpu(device))
        return 1;
    cl_uint native = 0;
    clGetDeviceInfo(device->id, CL_DEVICE_NATIVE_VECTOR_WIDTH_INT, sizeof native, &native, NULL);
    u32 width = NARROWEST;
    while (width < native && width < WIDEST)
        width *= 2;
    return width;
}

static void release_kernel(cl_kernel *kernel)
{
    if (*kernel)
        clReleaseKernel(*kernel);
    *kernel = NULL;
}

fw_status device_build_walks(struct device *device, u32 width, struct error *error)
{
    static const char *const names[] = {
        [WALK_PLAIN] = "simulate_plain", [WALK_WORLD] = "simulate_world", [WALK_COUNT] = NULL};
    for (int walk = 0; walk < WALK_COUNT; walk++)
        release_kernel(&device->walks[walk]);
    device->width = width;
    TRY(device_build(device, SIMULATE_SOURCE, names, device->walks, error));
    device->items = width == 1 ? GPU_GROUP : 1;
    for (int walk = 0; walk < WALK_COUNT; walk++)
        device->items = device_group_size(device, device->walks[walk], device->items);
    return FW_OK;
}

/* Some drivers finish compiling at the first launch, which would then be timed as simulation.
 * Zeros make an empty slice of an empty program. */
static fw_status warm_up(struct device *device, struct error *error)
{
    const u32 walkers = 0;
    TRY(buffer_clear(device, &device->programs, sizeof(struct program), error));
    const struct argument zeros = BUFFER_ARGUMENT(device->programs);
    const struct argument arguments[] = {zeros, zeros, zeros, {sizeof walkers, &walkers},
                                         zeros, {0}};
    TRY(device_launch(device, device->walks[WALK_PLAIN], arguments, 1, device->items, NULL, error));
    return device_check(device, clFinish(device->queue), "starting up", error);
}

static fw_status open_device(struct device *device, cl_device_id id, struct error *error)
{
    device->id = id;
    device->info = device_describe(id);
    cl_ulong largest = 0;
    clGetDeviceInfo(id, CL_DEVICE_MAX_MEM_ALLOC_SIZE, sizeof largest, &largest, NULL);
    device->largest_buffer = (size_t)largest;
    cl_int code;
    device->context = clCreateContext(NULL, 1, &id, NULL, NULL, &code);
    TRY(device_check(device, code, "creating a context", error));
    device->queue = clCreateCommandQueue(device->context, id, CL_QUEUE_PROFILING_ENABLE, &code);
    TRY(device_check(device, code, "creating a queue", error));
    TRY(device_build_walks(device, best_width(device), error));
    return warm_up(device, error);
}

static void close_device(struct device *device)
{
    for (int walk = 0; walk < WALK_COUNT; walk++)
        release_kernel(&device->walks[walk]);
    release_kernel(&device->forecast);
    buffer_free(&device->programs);
    buffer_free(&device->scratch);
    if (device->queue)
        clReleaseCommandQueue(device->queue);
    if (device->context)
        clReleaseContext(device->context);
}

fw_status opencl_open(const int *numbers, int count, struct opencl **opencl, struct error *error)
{
    cl_device_id ids[MAX_DEVICES] = {0};
    device_list(ids);
    *opencl = NEW_ARRAY(struct opencl, 1);
    if (!*opencl)
        return fail_memory(error);
    (*opencl)->device_count = count;
    fw_status status = FW_OK;
    for (int d = 0; status == FW_OK && d < count; d++)
        status = open_device(&(*opencl)->devices[d], ids[numbers[d]], error);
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
