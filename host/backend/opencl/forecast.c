#include <string.h>

#include "backend/opencl/device.h"
#include "backend/theta.h"
#include "base/memory.h"

enum { GROUP_ITEMS = 64, STEPS_BETWEEN_REPORTS = 32 };
enum { STAY, INFLOW, FIRST, FROM, COLUMNS, RISK, Q_EVEN, Q_ODD, BUFFER_COUNT };

/* The sizes of a batch. */
struct extent {
    size_t edges, entries, cells;
    int adversaries, horizon; /* the most of any job */
};

struct batch {
    struct device *device;
    const struct forecast_job *jobs;
    size_t count;
    struct extent extent;
    struct buffer buffers[BUFFER_COUNT];
    double *start; /* q(0) */
};

static size_t job_edges(const struct forecast_job *job)
{
    return (size_t)job->world->dynamics.edge_count;
}

static size_t job_cells(const struct forecast_job *job)
{
    return job_edges(job) * ((size_t)job->horizon + 1);
}

static struct extent measure(const struct forecast_job *jobs, size_t count)
{
    struct extent extent = {0};
    for (const struct forecast_job *job = jobs; job < jobs + count; job++) {
        extent.edges += job_edges(job);
        extent.entries += (size_t)job->world->dynamics.first[job_edges(job)];
        extent.cells += job_cells(job);
        if (job->world->adversary_count > extent.adversaries)
            extent.adversaries = job->world->adversary_count;
        if (job->horizon > extent.horizon)
            extent.horizon = job->horizon;
    }
    return extent;
}

bool opencl_can_forecast(const struct opencl *opencl, const struct forecast_job *jobs, size_t count)
{
    const struct device *device = &opencl->devices[0];
    const struct extent extent = measure(jobs, count);
    const size_t doubles = extent.cells + 2 * extent.entries + 3 * extent.edges * FORECAST_GROUP;
    return device->info.fp64 && extent.edges > 0 && extent.entries < UINT32_MAX &&
           doubles * sizeof(double) <= device->largest_buffer;
}

static fw_status upload_columns(struct batch *batch, struct error *error)
{
    struct risk_column *columns = NEW_ARRAY(struct risk_column, batch->extent.edges);
    if (!columns)
        return fail_memory(error);
    size_t edge = 0, offset = 0;
    for (const struct forecast_job *job = batch->jobs; job < batch->jobs + batch->count; job++) {
        for (size_t e = 0; e < job_edges(job); e++)
            columns[edge++] =
                (struct risk_column){offset + e, (u32)job_edges(job), (u32)job->horizon};
        offset += job_cells(job);
    }
    const fw_status status = buffer_upload(batch->device, &batch->buffers[COLUMNS], columns,
                                           edge * sizeof *columns, error);
    free(columns);
    return status;
}

static fw_status upload_theta(struct batch *batch, struct error *error)
{
    struct theta_table table;
    TRY(theta_build(&table, batch->jobs, batch->count, error));
    const struct argument parts[] = {[STAY] = {table.edges * sizeof(double), table.stay},
                                     [INFLOW] = {table.entries * sizeof(double), table.inflow},
                                     [FIRST] = {(table.edges + 1) * sizeof(u32), table.first},
                                     [FROM] = {table.entries * sizeof(u32), table.from}};
    fw_status status = FW_OK;
    for (int b = STAY; status == FW_OK && b <= FROM; b++)
        status =
            buffer_upload(batch->device, &batch->buffers[b], parts[b].value, parts[b].size, error);
    theta_free(&table);
    return status;
}

static fw_status upload_start(struct batch *batch, int first, struct error *error)
{
    double *q = batch->start;
    for (size_t i = 0; i < batch->count; q += job_edges(&batch->jobs[i++]) * FORECAST_GROUP)
        theta_start(batch->jobs[i].world, first, q);
    const size_t size = batch->extent.edges * FORECAST_GROUP * sizeof(double);
    TRY(buffer_reserve(batch->device, &batch->buffers[Q_ODD], size, error));
    return buffer_upload(batch->device, &batch->buffers[Q_EVEN], batch->start, size, error);
}

static fw_status launch_step(const struct batch *batch, u32 t, struct error *error)
{
    const struct buffer *buffers = batch->buffers;
    const u32 edges = (u32)batch->extent.edges;
    const struct argument arguments[] = {BUFFER_ARGUMENT(buffers[STAY]),
                                         BUFFER_ARGUMENT(buffers[INFLOW]),
                                         BUFFER_ARGUMENT(buffers[FIRST]),
                                         BUFFER_ARGUMENT(buffers[FROM]),
                                         BUFFER_ARGUMENT(buffers[COLUMNS]),
                                         BUFFER_ARGUMENT(buffers[RISK]),
                                         BUFFER_ARGUMENT(buffers[Q_ODD - t % 2]),
                                         BUFFER_ARGUMENT(buffers[Q_EVEN + t % 2]),
                                         {sizeof edges, &edges},
                                         {sizeof t, &t},
                                         {0}};
    cl_kernel kernel = batch->device->forecast;
    const size_t items = device_group_size(batch->device, kernel, GROUP_ITEMS);
    return device_launch(batch->device, kernel, arguments, (edges + items - 1) / items, items, NULL,
                         error);
}

static fw_status sweep_group(struct batch *batch, int first, const struct monitor *monitor,
                             struct error *error)
{
    const struct extent *extent = &batch->extent;
    TRY(upload_start(batch, first, error));
    for (int t = 0; t <= extent->horizon; t++) {
        TRY(launch_step(batch, (u32)t, error));
        if (t % STEPS_BETWEEN_REPORTS != 0)
            continue;
        TRY(device_check(batch->device, clFinish(batch->device->queue), "forecasting", error));
        if (!monitor_progress(monitor, "forecast", (double)first / extent->adversaries))
            return fail_cancelled(error);
    }
    return FW_OK;
}

static fw_status download(const struct batch *batch, struct error *error)
{
    cl_command_queue queue = batch->device->queue;
    cl_int code = CL_SUCCESS;
    size_t offset = 0;
    for (size_t i = 0; code == CL_SUCCESS && i < batch->count; i++) {
        const size_t size = job_cells(&batch->jobs[i]) * sizeof(double);
        if (size)
            code = clEnqueueReadBuffer(queue, batch->buffers[RISK].memory, CL_FALSE, offset, size,
                                       batch->jobs[i].risk, 0, NULL, NULL);
        offset += size;
    }
    const cl_int finished = clFinish(queue);
    return device_check(batch->device, code ? code : finished, "reading the forecast", error);
}

static fw_status run_batch(struct batch *batch, const struct monitor *monitor, struct error *error)
{
    static const char *const names[] = {"forecast_step", NULL};
    struct device *device = batch->device;
    if (!device->forecast)
        TRY(device_build(device, FORECAST_SOURCE, names, &device->forecast, error));
    TRY(upload_theta(batch, error));
    TRY(upload_columns(batch, error));
    TRY(buffer_clear(device, &batch->buffers[RISK], batch->extent.cells * sizeof(double), error));
    for (int first = 0; first < batch->extent.adversaries; first += FORECAST_GROUP)
        TRY(sweep_group(batch, first, monitor, error));
    return download(batch, error);
}

fw_status opencl_forecast(struct opencl *opencl, const struct forecast_job *jobs, size_t count,
                          const struct monitor *monitor, struct error *error)
{
    struct batch batch = {.device = &opencl->devices[0],
                          .jobs = jobs,
                          .count = count,
                          .extent = measure(jobs, count)};
    batch.start = NEW_ARRAY(double, batch.extent.edges *FORECAST_GROUP);
    const fw_status status = batch.start ? run_batch(&batch, monitor, error) : fail_memory(error);
    clFinish(batch.device->queue);
    for (int b = 0; b < BUFFER_COUNT; b++)
        buffer_free(&batch.buffers[b]);
    free(batch.start);
    return status;
}
