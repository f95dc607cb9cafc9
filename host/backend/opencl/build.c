/* Kernels are built on first use, from a cached binary or else from source, and then tested. */
#include <string.h>

#include "backend/opencl/cache.h"
#include "backend/opencl/device.h"
#include "base/memory.h"

/* Two warps or one wavefront, and about the 500 trials of a small case. */
enum { GPU_GROUP = 64, OPTIONS_LENGTH = 128 };

/* The sources in kernels/, joined at build time. */
extern const char SIMULATE_SOURCE[], FORECAST_SOURCE[], EXPECTATION_SOURCE[], TABLE_SOURCE[];

static const struct recipe {
    const char *name, *source, *options, *entries[MAX_ENTRY_POINTS];
} RECIPES[KERNEL_COUNT] = {
    [KERNEL_PLAIN] = {"plain", SIMULATE_SOURCE, "-DWALK=plain_walk", {"simulate"}},
    [KERNEL_WORLD] = {"world", SIMULATE_SOURCE, "-DWALK=world_walk", {"simulate"}},
    [KERNEL_FORECAST] = {"forecast", FORECAST_SOURCE, "", {"forecast_start", "forecast_step"}},
    [KERNEL_EXPECTATION] = {"expectation",
                            EXPECTATION_SOURCE,
                            "",
                            {"expectation_transpose", "expectation_multiply"}},
    [KERNEL_TABLE] = {"table", TABLE_SOURCE, "", {"simulate_table"}}};

/* Writes the compiler's options, and returns the binary's key in the cache. */
static uint64_t identify(const struct device *device, const struct recipe *recipe,
                         char options[OPTIONS_LENGTH])
{
    snprintf(options, OPTIONS_LENGTH, "-cl-std=CL1.2 -w -DWIDTH=%u %s", device->width,
             recipe->options);
    const struct device_info *info = &device->info;
    return cache_key((const char *const[]){info->name, info->platform, info->driver, options,
                                           recipe->source, NULL});
}

bool device_has_cached(const struct device *device, enum kernel kernel)
{
    char options[OPTIONS_LENGTH];
    size_t size;
    unsigned char *binary = cache_load(identify(device, &RECIPES[kernel], options), &size);
    const bool cached = binary != NULL;
    free(binary);
    return cached;
}

void kernel_release(struct built_kernel *kernel)
{
    for (int e = 0; e < MAX_ENTRY_POINTS; e++)
        if (kernel->entries[e])
            clReleaseKernel(kernel->entries[e]);
    *kernel = (struct built_kernel){0};
}

static fw_status build_failure(const struct device *device, const struct recipe *recipe,
                               cl_program program, struct error *error)
{
    size_t size = 0;
    clGetProgramBuildInfo(program, device->id, CL_PROGRAM_BUILD_LOG, 0, NULL, &size);
    char *log = NEW_ARRAY(char, size + 1);
    if (!log)
        return fail_memory(error);
    clGetProgramBuildInfo(program, device->id, CL_PROGRAM_BUILD_LOG, size, log, NULL);
    for (char *end = strchr(log, '\n'); end; end = strchr(end, '\n'))
        *end = ' ';
    const bool pocl = strcmp(device->info.platform, POCL_PLATFORM) == 0;
    error_set(error, "the %s kernel did not build%s. Build log: %.600s", recipe->name,
              pocl ? " (PoCL needs a writable POCL_CACHE_DIR)" : "", log);
    free(log);
    return device_fail(device, error);
}

static fw_status build(struct device *device, enum kernel kernel, cl_program program,
                       const char *options, struct error *error)
{
    const struct recipe *recipe = &RECIPES[kernel];
    if (clBuildProgram(program, 1, &device->id, options, NULL, NULL) != CL_SUCCESS)
        return build_failure(device, recipe, program, error);
    struct built_kernel *built = &device->kernels[kernel];
    built->items = device->width == 1 ? GPU_GROUP : 1;
    cl_int code = CL_SUCCESS;
    for (int e = 0; code == CL_SUCCESS && e < MAX_ENTRY_POINTS && recipe->entries[e]; e++) {
        built->entries[e] = clCreateKernel(program, recipe->entries[e], &code);
        size_t allowed = 0;
        if (code == CL_SUCCESS)
            code =
                clGetKernelWorkGroupInfo(built->entries[e], device->id, CL_KERNEL_WORK_GROUP_SIZE,
                                         sizeof allowed, &allowed, NULL);
        while (built->items > 1 && built->items > allowed)
            built->items /= 2;
    }
    if (code != CL_SUCCESS)
        kernel_release(built);
    return device_check(device, code, "creating a kernel", error);
}

static void store_binary(cl_program program, uint64_t key)
{
    size_t size = 0;
    clGetProgramInfo(program, CL_PROGRAM_BINARY_SIZES, sizeof size, &size, NULL);
    unsigned char *binary = size ? malloc(size) : NULL;
    if (binary &&
        clGetProgramInfo(program, CL_PROGRAM_BINARIES, sizeof binary, &binary, NULL) == CL_SUCCESS)
        cache_store(key, binary, size);
    free(binary);
}

fw_status device_prepare(struct device *device, enum kernel kernel, struct error *error)
{
    if (device->faulty)
        return fail_wrong(device, error, "an earlier job failed a check");
    if (device->kernels[kernel].entries[0])
        return FW_OK;
    char options[OPTIONS_LENGTH];
    const uint64_t key = identify(device, &RECIPES[kernel], options);
    size_t size;
    cl_int code;
    cl_program program = NULL;
    unsigned char *binary = cache_load(key, &size);
    const unsigned char *bytes = binary;
    if (binary)
        program =
            clCreateProgramWithBinary(device->context, 1, &device->id, &size, &bytes, NULL, &code);
    const bool cached = program && build(device, kernel, program, options, error) == FW_OK;
    free(binary);
    fw_status status = FW_OK;
    if (!cached) {
        if (program)
            clReleaseProgram(program);
        const char *source = RECIPES[kernel].source;
        program = clCreateProgramWithSource(device->context, 1, &source, NULL, &code);
        TRY(device_check(device, code, "loading the kernels", error));
        status = build(device, kernel, program, options, error);
    }
    if (status == FW_OK) {
        status = known_answer_test(device, kernel, error);
        if (status != FW_OK) {
            error_set(error, "%s, in the known-answer test of the %s kernel", error->message,
                      RECIPES[kernel].name);
            kernel_release(&device->kernels[kernel]);
            cache_remove(key); /* the binary may be to blame */
        } else if (!cached) {
            store_binary(program, key);
        }
    }
    clReleaseProgram(program);
    return status;
}
