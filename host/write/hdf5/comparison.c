/* The file of a comparison. Each candidate has a group that is laid out as the file of a run. */
#include <math.h>
#include <string.h>

#include "write/hdf5/hdf5.h"

void hdf5_candidate_group(int candidate, char group[CANDIDATE_GROUP_LENGTH])
{
    snprintf(group, CANDIDATE_GROUP_LENGTH, "/candidates/%d", candidate);
}

fw_status hdf5_save_comparison(const char *path, const struct comparison *comparison,
                               struct error *error)
{
    struct provenance provenance = comparison->runs->provenance;
    provenance.kind = RESULT_COMPARISON;
    struct store store;
    store_init(&store, path);
    store_create(&store);
    hdf5_write_kind(&store, &provenance);
    struct arrays arrays = {0};
    comparison_arrays(&arrays, comparison);
    if (arrays.failed)
        store_fail(&store, FW_FAILED, "out of memory");
    for (const struct array_node *node = arrays.first; !arrays.failed && node; node = node->next)
        store_write(&store, &node->array);
    arrays_free(&arrays);
    fw_status status = store_status(&store, error);
    for (int c = 0; status == FW_OK && c < comparison->count; c++) {
        char group[CANDIDATE_GROUP_LENGTH];
        hdf5_candidate_group(c, group);
        status = hdf5_save_within(&store, group, &comparison->runs[c], error);
    }
    if (status == FW_OK) {
        store_commit(&store);
        status = store_status(&store, error);
    }
    store_close(&store);
    return status;
}

static fw_status load_candidate(struct store *store, int candidate, struct result *run,
                                struct error *error)
{
    char group[CANDIDATE_GROUP_LENGTH];
    hdf5_candidate_group(candidate, group);
    struct hdf5_reader reader;
    fw_status status = hdf5_open_within(store, group, &reader, error);
    const struct provenance *provenance = &reader.result.provenance;
    if (status == FW_OK &&
        (provenance->kind != RESULT_RUN || provenance->stage != STAGE_EVALUATION))
        store_damaged(&reader.store, group);
    if (status == FW_OK)
        status = hdf5_load_run(&reader, error);
    *run = reader.result;
    reader.result = (struct result){0};
    hdf5_close(&reader);
    return status;
}

/* Its rows must be in the order in which they were written. */
static void load_differences(struct store *store, struct comparison *comparison)
{
    const size_t rows = comparison_rows(comparison);
    int *a = store_read(store, "differences/candidate", FW_INT32, rows, 1);
    int *b = store_read(store, "differences/minus", FW_INT32, rows, 1);
    for (size_t r = 0; a && b && r < rows; r++)
        if (a[r] != comparison_place(comparison, r).a || b[r] != comparison_place(comparison, r).b)
            store_damaged(store, "differences/candidate");
    free(a);
    free(b);
    for (const struct difference_column *column = DIFFERENCE_COLUMNS; column->key; column++) {
        const size_t size = type_size(column->type);
        char *cells = store_read(store, column->key, column->type, rows, 1);
        for (size_t r = 0; cells && r < rows; r++)
            memcpy((char *)&comparison->differences[r] + column->offset, cells + r * size, size);
        free(cells);
    }
    for (const struct paired_difference *d = comparison->differences;
         d < comparison->differences + rows; d++)
        if (!isfinite(d->value + d->standard_error + d->joint.high - d->joint.low) ||
            !isfinite(d->interval.high - d->interval.low) || isinf(d->exact) ||
            d->lower > comparison->runs->outcome.trials ||
            d->higher > comparison->runs->outcome.trials - d->lower)
            store_damaged(store, "differences");
}

fw_status hdf5_load_comparison(struct hdf5_reader *reader, struct comparison *comparison,
                               struct error *error)
{
    struct store *store = &reader->store;
    uint64_t width = 0;
    const uint64_t count = store_length(store, "name", &width),
                   worlds = store_length(store, "regime", NULL);
    if (count < 1 || count > MAX_CANDIDATES || worlds < 1 || worlds > INT_MAX)
        store_damaged(store, "name");
    TRY(store_status(store, error));
    TRY(comparison_init(comparison, (int)count, (int)worlds, error));
    for (int c = 0; c < comparison->count; c++) {
        const struct result *run = &comparison->runs[c];
        TRY(load_candidate(store, c, &comparison->runs[c], error));
        if (run->outcome.evaluation_count != comparison->worlds ||
            run->provenance.statistics.level_count < 1)
            store_damaged(store, "regime");
    }
    char *padded = store_read(store, "name", FW_STRING, count, width);
    char *name = store_allocate(store, width + 1, 1);
    fw_status status = store_status(store, error);
    for (int c = 0; padded && name && status == FW_OK && c < comparison->count; c++)
        status = comparison_set_name(comparison, c, memcpy(name, padded + c * width, width), error);
    free(padded);
    free(name);
    TRY(status);
    load_differences(store, comparison);
    return store_status(store, error);
}
