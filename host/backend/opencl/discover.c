#include <string.h>

#include "backend/opencl/device.h"
#include "base/text.h"

enum { MAX_PLATFORMS = 16, INFO_LENGTH = 1024 };

bool backend_has_opencl(void)
{
    return true;
}

static bool is_available(cl_device_id id)
{
    cl_bool available = CL_FALSE;
    clGetDeviceInfo(id, CL_DEVICE_AVAILABLE, sizeof available, &available, NULL);
    return available;
}

/* Any error means no devices there: without a driver, the loader itself returns -1001. */
int device_list(cl_device_id ids[MAX_DEVICES])
{
    cl_platform_id platforms[MAX_PLATFORMS];
    cl_uint platform_count = 0;
    int count = 0;
    if (clGetPlatformIDs(MAX_PLATFORMS, platforms, &platform_count) != CL_SUCCESS)
        return 0;
    for (cl_uint p = 0; p < platform_count && p < MAX_PLATFORMS; p++) {
        cl_device_id found[MAX_DEVICES];
        cl_uint total = 0;
        if (clGetDeviceIDs(platforms[p], CL_DEVICE_TYPE_ALL, MAX_DEVICES, found, &total))
            continue;
        for (cl_uint d = 0; d < total && d < MAX_DEVICES && count < MAX_DEVICES; d++)
            if (is_available(found[d]))
                ids[count++] = found[d];
    }
    return count;
}

static void read_text(cl_device_id id, cl_device_info name, char text[DEVICE_NAME_LENGTH])
{
    char raw[INFO_LENGTH] = "";
    clGetDeviceInfo(id, name, sizeof raw - 1, raw, NULL);
    text_printable(raw + strspn(raw, " "), text, DEVICE_NAME_LENGTH);
}

struct device_info device_describe(cl_device_id id)
{
    cl_platform_id platform = NULL;
    cl_device_type type = 0;
    cl_device_fp_config doubles = 0;
    cl_uint units = 1;
    cl_ulong memory = 0;
    char platform_name[INFO_LENGTH] = "";
    clGetDeviceInfo(id, CL_DEVICE_PLATFORM, sizeof(cl_platform_id), &platform, NULL);
    clGetDeviceInfo(id, CL_DEVICE_TYPE, sizeof type, &type, NULL);
    clGetDeviceInfo(id, CL_DEVICE_DOUBLE_FP_CONFIG, sizeof doubles, &doubles, NULL);
    clGetDeviceInfo(id, CL_DEVICE_MAX_COMPUTE_UNITS, sizeof units, &units, NULL);
    clGetDeviceInfo(id, CL_DEVICE_GLOBAL_MEM_SIZE, sizeof memory, &memory, NULL);
    clGetPlatformInfo(platform, CL_PLATFORM_NAME, sizeof platform_name - 1, platform_name, NULL);

    /* Anything less would not give the host's bits. */
    const cl_device_fp_config needed = CL_FP_DENORM | CL_FP_ROUND_TO_NEAREST;
    struct device_info info = {.type = type & CL_DEVICE_TYPE_GPU   ? "gpu"
                                       : type & CL_DEVICE_TYPE_CPU ? "cpu"
                                                                   : "accelerator",
                               .compute_units = (int)units,
                               .memory = memory,
                               .fp64 = (doubles & needed) == needed};
    read_text(id, CL_DEVICE_NAME, info.name);
    read_text(id, CL_DRIVER_VERSION, info.driver);
    text_printable(platform_name, info.platform, sizeof info.platform);
    return info;
}

int backend_devices(struct device_info devices[MAX_DEVICES])
{
    cl_device_id ids[MAX_DEVICES];
    const int count = device_list(ids);
    for (int d = 0; d < count; d++)
        devices[d] = device_describe(ids[d]);
    return count;
}
