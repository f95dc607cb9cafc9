/* Stands in for this directory in a build without OpenCL. No device is listed, so none opens. */
#include "backend/opencl/opencl.h"

static fw_status absent(struct error *error)
{
    return fail(error, FW_FAILED, "this build has no OpenCL");
}

bool backend_has_opencl(void)
{
    return false;
}

int backend_devices(struct device_info devices[MAX_DEVICES])
{
    (void)devices;
    return 0;
}

void backend_advice(char *text, size_t size)
{
    snprintf(text, size, "This build has no OpenCL: install ocl-icd-opencl-dev and build again.");
}

fw_status opencl_open(const int *numbers, int count, const struct openmp *host,
                      struct opencl **opencl, struct error *error)
{
    (void)numbers, (void)count, (void)host, (void)opencl;
    return absent(error);
}

void opencl_close(struct opencl *opencl)
{
    (void)opencl;
}

bool opencl_is_cached(int number, enum kernel kernel)
{
    (void)number, (void)kernel;
    return false;
}

fw_status opencl_prepare(struct opencl *opencl, enum kernel kernel, struct error *error)
{
    (void)opencl, (void)kernel;
    return absent(error);
}

bool opencl_can_forecast(const struct opencl *opencl, const struct forecast_job *jobs, size_t count)
{
    (void)opencl, (void)jobs, (void)count;
    return false;
}

fw_status opencl_forecast(struct opencl *opencl, const struct forecast_job *jobs, size_t count,
                          const struct monitor *monitor, struct error *error)
{
    (void)opencl, (void)jobs, (void)count, (void)monitor;
    return absent(error);
}

fw_status opencl_simulate(struct opencl *opencl, const struct trial_job *jobs, size_t count,
                          const struct monitor *monitor, struct error *error)
{
    (void)opencl, (void)jobs, (void)count, (void)monitor;
    return absent(error);
}

bool opencl_can_expect(const struct opencl *opencl, const struct expectation_job *job)
{
    (void)opencl, (void)job;
    return false;
}

bool opencl_can_simulate_table(const struct opencl *opencl, const struct table_job *job)
{
    (void)opencl, (void)job;
    return false;
}

fw_status opencl_expect(struct opencl *opencl, const struct expectation_job *job,
                        const struct monitor *monitor, struct error *error)
{
    (void)opencl, (void)job, (void)monitor;
    return absent(error);
}

fw_status opencl_simulate_table(struct opencl *opencl, const struct table_job *job,
                                struct error *error)
{
    (void)opencl, (void)job;
    return absent(error);
}
