#include <string.h>

#include "backend/opencl/device.h"
#include "base/memory.h"

fw_status device_check(const struct device *device, cl_int code, const char *doing,
                       struct error *error)
{
    if (code == CL_SUCCESS)
        return FW_OK;
    const bool memory = code == CL_MEM_OBJECT_ALLOCATION_FAILURE || code == CL_OUT_OF_RESOURCES ||
                        code == CL_OUT_OF_HOST_MEMORY || code == CL_INVALID_BUFFER_SIZE;
    return fail(error, FW_FAILED,
                "%s: OpenCL error %d%s while %s; --backend openmp needs no device",
                device->info.name, code, memory ? " (out of memory or resources)" : "", doing);
}

static fw_status build_failure(const struct device *device, cl_program program, struct error *error)
{
    size_t size = 0;
    clGetProgramBuildInfo(program, device->id, CL_PROGRAM_BUILD_LOG, 0, NULL, &size);
    char *log = NEW_ARRAY(char, size + 1);
    if (!log)
        return fail_memory(error);
    clGetProgramBuildInfo(program, device->id, CL_PROGRAM_BUILD_LOG, size, log, NULL);
    for (char *end = strchr(log, '\n'); end; end = strchr(end, '\n'))
        *end = ' ';
    error_set(error,
              "%s: the kernels did not build (PoCL needs a writable POCL_CACHE_DIR; --backend "
              "openmp needs no device). Build log: %s",
              device->info.name, log);
    free(log);
    return FW_FAILED;
}

fw_status device_build(const struct device *device, const char *source, const char *const *names,
                       cl_kernel *kernels, struct error *error)
{
    char options[64];
    snprintf(options, sizeof options, "-cl-std=CL1.2 -w -DWIDTH=%u", device->width);
    cl_int code;
    cl_program program = clCreateProgramWithSource(device->context, 1, &source, NULL, &code);
    TRY(device_check(device, code, "loading the kernels", error));
    fw_status status = FW_OK;
    if (clBuildProgram(program, 1, &device->id, options, NULL, NULL) != CL_SUCCESS)
        status = build_failure(device, program, error);
    for (int k = 0; status == FW_OK && names[k]; k++) {
        kernels[k] = clCreateKernel(program, names[k], &code);
        status = device_check(device, code, "creating a kernel", error);
    }
    clReleaseProgram(program);
    return status;
}

size_t device_group_size(const struct device *device, cl_kernel kernel, size_t wanted)
{
    size_t most = 1;
    clGetKernelWorkGroupInfo(kernel, device->id, CL_KERNEL_WORK_GROUP_SIZE, sizeof most, &most,
                             NULL);
    return wanted < most ? wanted : most;
}

fw_status buffer_reserve(const struct device *device, struct buffer *buffer, size_t size,
                         struct error *error)
{
    if (buffer->memory && size <= buffer->size)
        return FW_OK;
    buffer_free(buffer);
    cl_int code;
    buffer->memory =
        clCreateBuffer(device->context, CL_MEM_READ_WRITE, size ? size : 1, NULL, &code);
    buffer->size = size;
    return device_check(device, code, "allocating a buffer", error);
}

fw_status buffer_upload(const struct device *device, struct buffer *buffer, const void *data,
                        size_t size, struct error *error)
{
    TRY(buffer_reserve(device, buffer, size, error));
    const cl_int code = size ? clEnqueueWriteBuffer(device->queue, buffer->memory, CL_TRUE, 0, size,
                                                    data, 0, NULL, NULL)
                             : CL_SUCCESS;
    return device_check(device, code, "copying to the device", error);
}

fw_status buffer_clear(const struct device *device, struct buffer *buffer, size_t size,
                       struct error *error)
{
    TRY(buffer_reserve(device, buffer, size, error));
    const cl_uint zero = 0;
    const cl_int code = clEnqueueFillBuffer(device->queue, buffer->memory, &zero, sizeof zero, 0,
                                            size, 0, NULL, NULL);
    return device_check(device, code, "clearing a buffer", error);
}

void buffer_free(struct buffer *buffer)
{
    if (buffer->memory)
        clReleaseMemObject(buffer->memory);
    *buffer = (struct buffer){0};
}

fw_status device_launch(const struct device *device, cl_kernel kernel,
                        const struct argument *arguments, size_t groups, size_t items,
                        cl_event *event, struct error *error)
{
    cl_int code = CL_SUCCESS;
    for (cl_uint i = 0; code == CL_SUCCESS && arguments[i].size; i++)
        code = clSetKernelArg(kernel, i, arguments[i].size, arguments[i].value);
    const size_t total = groups * items;
    if (code == CL_SUCCESS)
        code =
            clEnqueueNDRangeKernel(device->queue, kernel, 1, NULL, &total, &items, 0, NULL, event);
    return device_check(device, code, "launching a kernel", error);
}
