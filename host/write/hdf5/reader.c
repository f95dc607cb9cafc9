#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "read/design.h"
#include "result/figures.h"
#include "write/hdf5/hdf5.h"

const char *const FILE_KIND_NAMES[] = {"run", "study", "comparison", NULL};
const char *const FILE_STAGE_NAMES[] = {"scenario", "forecast", "plan", "evaluation", NULL};

enum { WORD_LENGTH = 64, DOCUMENT_BYTES_PER_BYTE = 16 };

static void check_format(struct store *store)
{
    char type[WORD_LENGTH] = "";
    int version = 0;
    if (store_has_attribute(store, "file_type") && store_has_attribute(store, "format_version"))
        store_get_text(store, "file_type", type, sizeof type);
    if (strcmp(type, HDF5_FILE_TYPE) != 0)
        store_fail(store, FW_INVALID, "an HDF5 file, but not one that Forewatch wrote");
    store_get_number(store, "format_version", FW_INT32, &version);
    if (version > HDF5_FORMAT_VERSION)
        store_fail(store, FW_INVALID,
                   "format version %d is newer than this Forewatch reads (%d); update Forewatch",
                   version, HDF5_FORMAT_VERSION);
    if (version < 1)
        store_damaged(store, "format_version");
}

static int read_choice(struct store *store, const char *name, const char *const *choices)
{
    char word[WORD_LENGTH];
    store_get_text(store, name, word, sizeof word);
    const int index = text_index(word, choices);
    if (index < 0)
        store_damaged(store, name);
    return index < 0 ? 0 : index;
}

static void read_provenance(struct store *store, struct provenance *provenance)
{
    provenance->stage = (enum stage)read_choice(store, "stage", FILE_STAGE_NAMES);
    store_get_text(store, "program_version", provenance->program_version, VERSION_LENGTH);
    char versions[VERSIONS_LENGTH];
    store_get_text(store, store_has_attribute(store, "versions") ? "versions" : "program_version",
                   versions, sizeof versions);
    text_printable(versions, provenance->versions, sizeof provenance->versions);
    store_get_text(store, "backend", provenance->backend, BACKEND_LENGTH);
    char device[DEVICE_NAME_LENGTH];
    store_get_text(store, "device", device, sizeof device);
    text_printable(device, provenance->device, sizeof provenance->device);
    if (store_has_attribute(store, "driver")) {
        store_get_text(store, "driver", device, sizeof device);
        text_printable(device, provenance->driver, sizeof provenance->driver);
    }
    store_get_number(store, "seed", FW_UINT64, &provenance->seed);

    struct statistics_options *options = &provenance->statistics;
    store_get_number(store, "confidence", FW_FLOAT64, &options->confidence);
    if (!(options->confidence > 0 && options->confidence < 1))
        store_damaged(store, "confidence");
    options->has_budget = store_has_attribute(store, "budget");
    if (options->has_budget)
        store_get_number(store, "budget", FW_FLOAT64, &options->budget);
    struct dataset levels = store_find(store, "tails/level", FW_FLOAT64);
    if (levels.rows > MAX_LEVELS || levels.width != 1)
        store_damaged(store, "tails/level");
    else
        options->level_count = (int)levels.rows;
    store_get(store, &levels, 0, levels.rows, options->levels);
    dataset_close(&levels);
    for (int i = 0; i < options->level_count; i++)
        if (!(options->levels[i] > 0 && options->levels[i] < 1))
            store_damaged(store, "tails/level");
}

json_t *hdf5_read_input(struct hdf5_reader *reader)
{
    struct store *store = &reader->store;
    const uint64_t length = store_length(store, "input/json", NULL);
    if (store->status == FW_OK)
        store->status =
            memory_check((double)length * DOCUMENT_BYTES_PER_BYTE, store->path, &store->error);
    char *text = store_read(store, "input/json", FW_STRING, length, 1);
    json_t *document = text ? json_loadb(text, length, 0, NULL) : NULL;
    free(text);
    if (!document)
        store_damaged(store, "input/json");
    return document;
}

static void read_design(struct hdf5_reader *reader)
{
    struct store *store = &reader->store;
    struct design *design = &reader->result.design;
    if (reader->result.provenance.kind == RESULT_STUDY)
        reader->identity = hdf5_read_input(reader);
    json_t *study = json_object_get(reader->identity, "study");
    const json_int_t repeats =
        reader->identity ? json_integer_value(json_object_get(study, "repeats")) : 1;
    struct error ignored;
    if (repeats < 1 ||
        design_init(design, json_object_get(study, "vary"), (uint64_t)repeats, &ignored) != FW_OK ||
        design_compare(design, json_string_value(json_object_get(study, "compare")), &ignored) !=
            FW_OK)
        store_damaged(store, "input/json");
    design->has_policy = store_has(store, "policy_kind");
    uint64_t width = 0;
    const uint64_t count = store_length(store, "input/regime_name", &width);
    char *padded = store_read(store, "input/regime_name", FW_STRING, count, width);
    char *name = store_allocate(store, width + 1, 1);
    for (uint64_t r = 0; padded && name && r < count; r++)
        if (design_add_regime(design, memcpy(name, padded + r * width, width), &ignored) != FW_OK)
            store_fail(store, FW_FAILED, "out of memory");
    free(padded);
    free(name);
}

static fw_status read_heading(struct hdf5_reader *reader, struct error *error)
{
    struct store *store = &reader->store;
    check_format(store);
    reader->result.provenance.kind = (enum result_kind)read_choice(store, "kind", FILE_KIND_NAMES);
    if (reader->result.provenance.kind == RESULT_COMPARISON)
        return store_status(store, error);
    read_provenance(store, &reader->result.provenance);
    read_design(reader);
    reader->row_count = store_length(store, "evaluation", NULL);
    reader->bin_count = store_length(store, "histograms/hits", NULL);
    reader->columns = store_allocate(store, (uint64_t)FIGURE_COUNT, sizeof *reader->columns);
    for (int i = 0; reader->columns && i < FIGURE_COUNT; i++) {
        const struct figure *figure = &FIGURES[i];
        if (!figure_is_stored(figure, &reader->result.design) || figure->of_worlds ||
            (i >= FIGURES_OF_FORMAT_1 && !figure->of_policy && !store_has(store, figure->name)))
            continue;
        const struct dataset column = reader->columns[i] =
            store_find(store, figure->name, figure->type);
        const int width = figure_width(figure, &reader->result.provenance.statistics);
        if (column.rows != reader->row_count ||
            (figure->type != FW_STRING && column.width != (uint64_t)width))
            store_damaged(store, figure->name);
    }
    return store_status(store, error);
}

fw_status hdf5_open(const char *path, struct hdf5_reader *reader, struct error *error)
{
    *reader = (struct hdf5_reader){0};
    store_init(&reader->store, path);
    store_open(&reader->store);
    return read_heading(reader, error);
}

fw_status hdf5_open_within(struct store *parent, const char *group, struct hdf5_reader *reader,
                           struct error *error)
{
    *reader = (struct hdf5_reader){0};
    store_init(&reader->store, parent->path);
    store_open_group(&reader->store, parent, group);
    return read_heading(reader, error);
}

void hdf5_close(struct hdf5_reader *reader)
{
    for (int i = 0; reader->columns && i < FIGURE_COUNT; i++)
        dataset_close(&reader->columns[i]);
    free(reader->columns);
    store_close(&reader->store);
    json_decref(reader->identity);
    result_free(&reader->result);
}

static int word_number(const char *padded, size_t width, const char *const *words)
{
    for (int i = 0; words[i]; i++)
        if (strncmp(padded, words[i], width) == 0 && strlen(words[i]) <= width)
            return i;
    return -1;
}

static void read_rows(struct hdf5_reader *reader, uint64_t first, size_t count, struct row *rows)
{
    const struct row blank = row_blank(ROW_GIVEN);
    for (size_t r = 0; r < count; r++)
        rows[r] = blank;
    for (int c = 0; c < FIGURE_COUNT; c++) {
        const struct figure *figure = &FIGURES[c];
        const char *const *words = figure_words(figure, &reader->result.design);
        const size_t width = reader->columns[c].width, size = cell_size(figure->type);
        char *cells = width ? store_allocate(&reader->store, count, width * size) : NULL;
        store_get(&reader->store, &reader->columns[c], first, count, cells);
        for (size_t r = 0; cells && r < count; r++) {
            const char *own = cells + r * width * size;
            if (figure->type == FW_STRING)
                figure_set(figure, 0, &rows[r], &(int){word_number(own, width, words)});
            for (size_t i = 0; figure->type != FW_STRING && i < width; i++)
                figure_set(figure, (int)i, &rows[r], own + i * size);
        }
        free(cells);
    }
    for (struct row *row = rows; row < rows + count; row++) {
        const struct evaluation *evaluation = &row->evaluation;
        const bool named =
            row->regime >= 0 && row->status >= 0 && row->limit >= 0 && row->method >= 0 &&
            (int)evaluation->verdict >= 0 &&
            ((int)evaluation->statistics.method >= 0 || evaluation->statistics.trials == 0);
        if (!named || (uint64_t)row->case_index >= reader->result.design.case_count ||
            (uint64_t)row->first_bin > reader->bin_count ||
            (uint64_t)evaluation->bins > reader->bin_count - (uint64_t)row->first_bin)
            store_damaged(&reader->store, "the table of evaluations");
        row_restore(row, &reader->result.provenance.statistics);
    }
}

fw_status hdf5_each_row(struct hdf5_reader *reader, row_visitor visit, void *user,
                        struct error *error)
{
    const uint64_t total = reader->row_count;
    struct row *rows = NEW_ARRAY(struct row, total < BLOCK_ROWS ? total : BLOCK_ROWS);
    fw_status status = rows ? FW_OK : fail_memory(error);
    for (uint64_t first = 0; status == FW_OK && first < total; first += BLOCK_ROWS) {
        const size_t count = total - first < BLOCK_ROWS ? total - first : BLOCK_ROWS;
        read_rows(reader, first, count, rows);
        status = store_status(&reader->store, error);
        for (size_t r = 0; visit && status == FW_OK && r < count; r++)
            status = visit(user, &rows[r], error);
    }
    free(rows);
    return status;
}

struct table_cursor {
    struct array_node *table;
    const struct design *design;
    size_t index;
};

static fw_status put_row(void *user, const struct row *row, struct error *error)
{
    (void)error;
    struct table_cursor *cursor = user;
    table_put(cursor->table, cursor->design, cursor->index++, row);
    return FW_OK;
}

fw_status hdf5_read_table(struct hdf5_reader *reader, struct arrays *arrays, struct error *error)
{
    const struct result *result = &reader->result;
    TRY(memory_check((double)reader->row_count * sizeof(struct row), reader->store.path, error));
    struct table_cursor cursor = {
        table_add(arrays, &result->design, &result->provenance.statistics, reader->row_count),
        &result->design, 0};
    void *hits = arrays_add(arrays, table_histograms(reader->bin_count));
    if (!cursor.table || !hits)
        return fail_memory(error);
    struct dataset histograms = store_find(&reader->store, "histograms/hits", FW_UINT64);
    if (histograms.width != 1)
        store_damaged(&reader->store, "histograms/hits");
    store_get(&reader->store, &histograms, 0, reader->bin_count, hits);
    dataset_close(&histograms);
    TRY(store_status(&reader->store, error));
    return hdf5_each_row(reader, put_row, &cursor, error);
}
