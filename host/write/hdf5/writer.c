#include <string.h>

#include "base/memory.h"
#include "read/read.h"
#include "result/exact_text.h"
#include "result/figures.h"
#include "write/hdf5/hdf5.h"
#include "write/parts.h"

struct hdf5_writer {
    struct store store;
    const struct provenance *provenance;
    const struct design *design;
    struct arrays table; /* one block */
    struct dataset *columns, histograms, row_indices, bin_indices;
    int column_count;
    uint64_t row_count, bin_count; /* appended so far */
    uint64_t held_rows, held_bins; /* the last of those, which are not written yet */
    uint64_t hits[BLOCK_ROWS];
};

void hdf5_write_kind(struct store *store, const struct provenance *provenance)
{
    store_set(store, "file_type", FW_STRING, HDF5_FILE_TYPE);
    store_set(store, "format_version", FW_INT32, &(int){HDF5_FORMAT_VERSION});
    store_set(store, "program_version", FW_STRING, provenance->program_version);
    store_set(store, "kind", FW_STRING, FILE_KIND_NAMES[provenance->kind]);
    store_set(store, "stage", FW_STRING, FILE_STAGE_NAMES[provenance->stage]);
    store_set(store, "seed", FW_UINT64, &provenance->seed);
    store_set(store, "confidence", FW_FLOAT64, &provenance->statistics.confidence);
}

static void write_heading(struct store *store, const struct provenance *provenance,
                          const struct design *design, const json_t *input)
{
    const struct statistics_options *options = &provenance->statistics;
    hdf5_write_kind(store, provenance);
    if (options->has_budget)
        store_set(store, "budget", FW_FLOAT64, &options->budget);
    char *text = input ? exact_json(input) : NULL;
    struct arrays heading = {0};
    table_add_heading(&heading, design, options, text);
    if (!text || heading.failed)
        store_fail(store, FW_FAILED, "out of memory");
    for (const struct array_node *node = heading.first; text && node; node = node->next)
        if (node->array.type == FW_STRING)
            store_write(store, &node->array);
        else
            store_dimension(store, node->array.key, node->array.shape[0], node->array.data);
    arrays_free(&heading);
    free(text);
}

/* With a parent, `path` is that of a group in it. */
static fw_status begin(struct store *parent, const char *path, const struct provenance *provenance,
                       const struct design *design, const json_t *input, struct hdf5_writer **made,
                       struct error *error)
{
    struct hdf5_writer *writer = *made = NEW_ARRAY(struct hdf5_writer, 1);
    if (!writer)
        return fail_memory(error);
    struct store *store = &writer->store;
    writer->provenance = provenance;
    writer->design = design;
    store_init(store, parent ? parent->path : path);
    if (parent)
        store_create_group(store, parent, path);
    else
        store_create(store);
    write_heading(store, provenance, design, input);
    writer->row_indices = store_growing_dimension(store, "/evaluation");
    writer->bin_indices = store_growing_dimension(store, "/histograms/bin");
    const fw_array histograms = table_histograms(0);
    writer->histograms = store_define(store, &histograms, NULL, 0);

    const struct array_node *node =
        table_add(&writer->table, design, &provenance->statistics, BLOCK_ROWS);
    writer->columns = NEW_ARRAY(struct dataset, FIGURE_COUNT + design->key_count);
    if (!node || !writer->columns)
        return fail_memory(error);
    /* A column of text is as wide as the longest that it could hold. */
    for (int i = 0; i < FIGURE_COUNT + design->key_count; i++) {
        const struct varied_key *key = i < FIGURE_COUNT ? NULL : &design->keys[i - FIGURE_COUNT];
        if (!key && !figure_is_stored(&FIGURES[i], design))
            continue;
        const char *const *texts =
            key ? (const char *const *)key->labels : figure_words(&FIGURES[i], design);
        size_t count = key ? (size_t)key->value_count : 0;
        while (!key && texts[count])
            count++;
        writer->columns[writer->column_count++] = store_define(store, &node->array, texts, count);
        node = node->next;
    }
    return store_status(store, error);
}

fw_status hdf5_begin(const char *path, const struct provenance *provenance,
                     const struct design *design, const json_t *input, struct hdf5_writer **made,
                     struct error *error)
{
    return begin(NULL, path, provenance, design, input, made, error);
}

static void put_rows(struct hdf5_writer *writer)
{
    const uint64_t first = writer->row_count - writer->held_rows;
    const struct dataset *column = writer->columns;
    store_put_indices(&writer->store, &writer->row_indices, first, writer->held_rows);
    for (const struct array_node *node = writer->table.first; node; node = node->next)
        store_put(&writer->store, column++, first, writer->held_rows, node->cells);
    writer->held_rows = 0;
}

static void put_hits(struct hdf5_writer *writer)
{
    const uint64_t first = writer->bin_count - writer->held_bins;
    store_put_indices(&writer->store, &writer->bin_indices, first, writer->held_bins);
    store_put(&writer->store, &writer->histograms, first, writer->held_bins, writer->hits);
    writer->held_bins = 0;
}

fw_status hdf5_append(struct hdf5_writer *writer, const struct row *row, const void *hits,
                      struct error *error)
{
    TRY(store_status(&writer->store, error));
    struct row placed = *row;
    placed.first_bin = (int64_t)writer->bin_count;
    table_put(writer->table.first, writer->design, writer->held_rows++, &placed);
    writer->row_count++;
    if (writer->held_rows == BLOCK_ROWS)
        put_rows(writer);
    for (int h = 0; h < row->evaluation.bins; h++) {
        memcpy(&writer->hits[writer->held_bins++],
               (const char *)hits + (size_t)h * sizeof(uint64_t), sizeof(uint64_t));
        writer->bin_count++;
        if (writer->held_bins == BLOCK_ROWS)
            put_hits(writer);
    }
    return store_status(&writer->store, error);
}

void hdf5_put_arrays(struct hdf5_writer *writer, const struct arrays *arrays)
{
    if (arrays->failed)
        store_fail(&writer->store, FW_FAILED, "out of memory");
    for (const struct array_node *node = arrays->first; node; node = node->next)
        if (!writer->provenance->omits_forecast || strcmp(node->array.key, "/run/risk") != 0)
            store_write(&writer->store, &node->array);
}

fw_status hdf5_end(struct hdf5_writer *writer, fw_status status, struct error *error)
{
    if (!writer)
        return status;
    if (status == FW_OK) {
        /* Only the end of a study settles these. */
        struct store *store = &writer->store;
        const struct provenance *provenance = writer->provenance;
        store_set(store, "backend", FW_STRING, provenance->backend);
        store_set(store, "device", FW_STRING, provenance->device);
        store_set(store, "driver", FW_STRING, provenance->driver);
        if (provenance->kind == RESULT_STUDY)
            store_set(store, "versions", FW_STRING, provenance->versions);
        put_rows(writer);
        put_hits(writer);
    }
    for (int c = 0; c < writer->column_count; c++)
        dataset_close(&writer->columns[c]);
    dataset_close(&writer->histograms);
    dataset_close(&writer->row_indices);
    dataset_close(&writer->bin_indices);
    if (status == FW_OK) {
        store_commit(&writer->store);
        status = store_status(&writer->store, error);
    }
    store_close(&writer->store);
    arrays_free(&writer->table);
    free(writer->columns);
    free(writer);
    return status;
}

fw_status hdf5_save_within(struct store *parent, const char *group, const struct result *run,
                           struct error *error)
{
    const struct outcome *outcome = &run->outcome;
    struct hdf5_writer *writer;
    json_t *input = scenario_to_json(outcome->scenario);
    fw_status status = begin(parent, group, &run->provenance, &run->design, input, &writer, error);
    json_decref(input);
    for (int w = 0; status == FW_OK && w < result_row_count(run); w++) {
        const struct row row = row_of_outcome(outcome, w);
        status = hdf5_append(writer, &row, row.evaluation.hits, error);
    }
    struct arrays arrays = {0};
    parts_arrays(&arrays, run);
    if (status == FW_OK && arrays.failed)
        status = fail_memory(error);
    if (status == FW_OK) {
        if (outcome->precision > 0) {
            store_set(&writer->store, "precision", FW_FLOAT64, &outcome->precision);
            store_set(&writer->store, "precision_reached", FW_BOOL, &outcome->precision_reached);
        }
        if (outcome->has_trace)
            store_set(&writer->store, "trace", FW_UINT64, &outcome->trace_trial);
        const bool omitted = run->provenance.omits_forecast;
        if (omitted)
            store_set(&writer->store, "forecast_omitted", FW_BOOL, &omitted);
        put_rows(writer);
        put_hits(writer);
        hdf5_put_arrays(writer, &arrays);
    }
    arrays_free(&arrays);
    return hdf5_end(writer, status, error);
}

fw_status hdf5_save(const char *path, const struct result *run, struct error *error)
{
    return hdf5_save_within(NULL, path, run, error);
}
