/* The expectation step on a device. The host then repeats a few rows, which must have the same
 * bits, and the sum of all rows, which by linearity must give the sum of the results. */
#include <float.h>
#include <string.h>

#include "backend/opencl/policy.h"
#include "base/memory.h"

/* The cells of a launch, unless one block of rows has more; and those of a CPU's work-item. */
static const double LAUNCH_CELLS = 1 << 21;
enum { CPU_SPAN = 512, SAMPLE_ROWS = CELL_ROWS - 1, ROTATION = 7919, SUMMED_AT_ONCE = 1024 };
enum { SPLIT_WORDS = 3 };

/* The most cells that one block of rows has at any stage. */
static double widest_stage(const struct multisets *sets)
{
    double cells = 0;
    for (u32 k = 0; k <= sets->size; k++)
        cells =
            fmax(cells, (double)multisets_count(sets, k) * multisets_count(sets, sets->size - k));
    return cells;
}

/* How many blocks of rows go through the device together; 0 if not even one fits. */
static size_t blocks_at_once(const struct device *device, const struct expectation_job *job)
{
    const double cells = widest_stage(job->sets), bytes = cells * sizeof(struct cell);
    const double wanted = fmin(ceil(LAUNCH_CELLS / cells), ceil((double)job->rows / CELL_ROWS));
    /* Two buffers of cells; the rows and the ranks take less than one more each. */
    const double room =
        fmin(device_room(device, 4 * wanted * bytes) / 4, (double)device->largest_buffer);
    return cells > INT32_MAX / 2 ? 0 : (size_t)(room / bytes);
}

bool opencl_can_expect(const struct opencl *opencl, const struct expectation_job *job)
{
    const struct device *device = opencl->devices;
    /* No sum has more terms than there are edges. */
    return device->info.fp64 && blocks_at_once(device, job) > 0 &&
           (device->max_rounds == 0 || job->sets->edges < device->max_rounds);
}

/* The table `done` of kernels/expectation.cl, for multisets of 1, 2, ... edges; or NULL. */
static u32 *split_multisets(const struct expectation_job *job, size_t *words)
{
    const struct multisets *sets = job->sets;
    *words = 0;
    for (u32 k = 1; k <= sets->size; k++)
        *words += SPLIT_WORDS * (size_t)multisets_count(sets, k);
    u32 *splits = NEW_ARRAY(u32, *words), *next = splits;
    for (u32 k = 1; splits && k <= sets->size; k++) {
        const u32 *smaller =
            k > 1 ? next - SPLIT_WORDS * (size_t)multisets_count(sets, k - 1) : NULL;
        for (u32 top = 0; top < sets->edges; top++)
            for (size_t rest = 0; rest < multisets_below(sets, k - 1, top + 1); rest++) {
                const u32 lowest = *next++ = smaller ? smaller[SPLIT_WORDS * rest] : top;
                *next++ = smaller
                              ? multisets_below(sets, k - 1, top) + smaller[SPLIT_WORDS * rest + 1]
                              : 0;
                *next++ = multisets_below(sets, sets->size - k, job->theta->reach[lowest]);
            }
    }
    return splits;
}

static fw_status queue_rows(struct device *device, const struct expectation_job *job, size_t first,
                            u32 rows, struct error *error)
{
    const struct multisets *sets = job->sets;
    const struct built_kernel *kernel = &device->kernels[KERNEL_EXPECTATION];
    struct buffer *buffers = device->policy, *cells = buffers + BUFFER_CELLS;
    const u32 width = multisets_count(sets, sets->size),
              blocks = (rows + CELL_ROWS - 1) / CELL_ROWS;
    const u32 span = device->width == 1 ? 1 : CPU_SPAN;
    const size_t per_group = span * kernel->items, bytes = (size_t)rows * width * sizeof(double);
    TRY(buffer_upload(device, &buffers[BUFFER_ROWS], job->values + first * width, bytes, error));
    u32 first_done = 0;
    for (u32 k = 0; k <= sets->size + 1; k++) {
        if (k == 0 || k > sets->size) {
            const u32 count = blocks * width, back = k > 0;
            const struct argument arguments[] = {BUFFER_ARGUMENT(buffers[BUFFER_ROWS]),
                                                 BUFFER_ARGUMENT(cells[(k - back) % 2]),
                                                 ARGUMENT(width),
                                                 ARGUMENT(rows),
                                                 ARGUMENT(count),
                                                 ARGUMENT(span),
                                                 ARGUMENT(back),
                                                 {0}};
            TRY(device_launch(device, kernel, 0, arguments, (count + per_group - 1) / per_group,
                              error));
            continue;
        }
        const u32 done_in = multisets_count(sets, k - 1), done_out = multisets_count(sets, k);
        const u32 rest_in = multisets_count(sets, sets->size - k + 1);
        const u32 rest_out = multisets_count(sets, sets->size - k);
        const u32 count = blocks * done_out * rest_out;
        const u32 first_joined = (u32)sets->first_joined[sets->size - k];
        const struct argument arguments[] = {BUFFER_ARGUMENT(cells[1 - k % 2]),
                                             BUFFER_ARGUMENT(cells[k % 2]),
                                             BUFFER_ARGUMENT(buffers[BUFFER_CHANCE]),
                                             BUFFER_ARGUMENT(buffers[BUFFER_FIRST]),
                                             BUFFER_ARGUMENT(buffers[BUFFER_TO]),
                                             BUFFER_ARGUMENT(buffers[BUFFER_JOINED]),
                                             ARGUMENT(first_joined),
                                             BUFFER_ARGUMENT(buffers[BUFFER_DONE]),
                                             ARGUMENT(first_done),
                                             ARGUMENT(done_in),
                                             ARGUMENT(rest_in),
                                             ARGUMENT(done_out),
                                             ARGUMENT(rest_out),
                                             ARGUMENT(count),
                                             ARGUMENT(span),
                                             {0}};
        TRY(device_launch(device, kernel, 1, arguments, (count + per_group - 1) / per_group,
                          error));
        first_done += done_out;
    }
    return buffer_download(device, &buffers[BUFFER_ROWS], 0, bytes, job->expected + first * width,
                           NULL, error);
}

static fw_status queue_tables(struct device *device, const struct expectation_job *job,
                              const u32 *splits, size_t words, size_t blocks, struct error *error)
{
    const struct multisets *sets = job->sets;
    const struct transitions *theta = job->theta;
    struct buffer *buffers = device->policy;
    const size_t entries = theta->first[sets->edges];
    const size_t bytes = blocks * (size_t)widest_stage(sets) * sizeof(struct cell);
    TRY(buffer_upload(device, &buffers[BUFFER_CHANCE], theta->chance, entries * sizeof(double),
                      error));
    TRY(buffer_upload(device, &buffers[BUFFER_FIRST], theta->first, (sets->edges + 1) * sizeof(u32),
                      error));
    TRY(buffer_upload(device, &buffers[BUFFER_TO], theta->to, entries * sizeof(u32), error));
    TRY(buffer_upload(device, &buffers[BUFFER_JOINED], sets->joined,
                      sets->first_joined[sets->size] * sizeof(u32), error));
    TRY(buffer_upload(device, &buffers[BUFFER_DONE], splits, words * sizeof(u32), error));
    TRY(buffer_reserve(device, &buffers[BUFFER_CELLS], bytes, error));
    return buffer_reserve(device, &buffers[BUFFER_MORE_CELLS], bytes, error);
}

/* Their mean, which unlike their sum cannot overflow. */
static void average_rows(const double *rows, size_t count, size_t width, int threads, double *mean)
{
    const double share = 1 / (double)count;
#pragma omp parallel for num_threads(threads) if (width > SUMMED_AT_ONCE)
    for (size_t begin = 0; begin < width; begin += SUMMED_AT_ONCE)
        for (size_t row = 0; row < count; row++)
            for (size_t s = begin; s < begin + SUMMED_AT_ONCE && s < width; s++)
                mean[s] += share * rows[row * width + s];
}

static fw_status check_rows(struct device *device, const struct expectation_job *job,
                            struct error *error)
{
    const size_t width = multisets_count(job->sets, job->sets->size);
    const size_t samples = job->rows < SAMPLE_ROWS ? job->rows : SAMPLE_ROWS;
    const size_t first = device->launches++ * ROTATION % (job->rows - samples + 1);
    double *values = NEW_ARRAY(double, (2 * samples + 3) * width);
    if (!values)
        return fail_memory(error);
    double *repeated = values + (samples + 1) * width, *mean = repeated + (samples + 1) * width;
    memcpy(values + width, job->values + first * width, samples * width * sizeof *values);
    average_rows(job->values, job->rows, width, device->host->threads, values);
    average_rows(job->expected, job->rows, width, device->host->threads, mean);
    const struct expectation_job sample = {job->sets, job->theta, samples + 1, values, repeated, 0};
    fw_status status = openmp_expect(device->host, &sample, NULL, error);
    if (status == FW_OK && memcmp(repeated + width, job->expected + first * width,
                                  samples * width * sizeof *values) != 0)
        status = fail_wrong(device, error, "expected values differ from the host's");
    /* No value is negative, so each term of each sum adds at most one rounding. */
    const double roundings = 2 * ((double)job->rows + job->sets->size * (job->sets->edges + 1.0));
    for (size_t s = 0; status == FW_OK && s < width; s++)
        if (!(fabs(mean[s] - repeated[s]) <= roundings * (DBL_EPSILON * repeated[s] + DBL_MIN)))
            status = fail_wrong(device, error, "expected values average %.17g for %.17g", mean[s],
                                repeated[s]);
    free(values);
    return status;
}

fw_status device_expect(struct device *device, const struct expectation_job *job,
                        const struct monitor *monitor, struct error *error)
{
    const size_t blocks = (size_t)fmax((double)blocks_at_once(device, job), 1);
    const size_t batch = blocks * CELL_ROWS;
    size_t words;
    u32 *splits = split_multisets(job, &words);
    fw_status status =
        splits ? queue_tables(device, job, splits, words, blocks, error) : fail_memory(error);
    for (size_t first = 0; status == FW_OK && first < job->rows; first += batch) {
        const size_t rows = job->rows - first < batch ? job->rows - first : batch;
        status = queue_rows(device, job, first, (u32)rows, error);
        if (status == FW_OK)
            status = device_check(device, clFinish(device->queue), "solving the policy", error);
        if (status == FW_OK && !monitor_progress(monitor, INDUCTION_STAGE, job->progress))
            status = fail_cancelled(error);
    }
    if (status != FW_OK)
        clFinish(device->queue);
    free(splits);
    TRY(status);
    return check_rows(device, job, error);
}

fw_status opencl_expect(struct opencl *opencl, const struct expectation_job *job,
                        const struct monitor *monitor, struct error *error)
{
    return device_expect(opencl->devices, job, monitor, error);
}
