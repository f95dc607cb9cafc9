#include "study/export_table.h"

#include <inttypes.h>
#include <string.h>

#include "result/aggregate/digest.h"
#include "result/document.h"
#include "study/summary_arrays.h"
#include "write/csv/csv.h"
#include "write/hdf5/hdf5.h"
#include "write/json/study.h"

static void put_table(const struct arrays *columns, const json_t *list, const struct design *design,
                      FILE *stream)
{
    for (const struct array_node *node = columns->first; node; node = node->next)
        fprintf(stream, "%s,", strrchr(node->array.key, '/') + 1);
    fputs("world\n", stream);
    for (size_t i = 0; i < json_array_size(list); i++) {
        for (const struct array_node *node = columns->first; node; node = node->next) {
            const fw_array *column = &node->array;
            if (column->type == FW_STRING)
                csv_put_text(((const char *const *)column->data)[i], stream);
            else if (column->type == FW_INT64)
                fprintf(stream, "%" PRId64, ((const int64_t *)column->data)[i]);
            else
                csv_put_number(((const double *)column->data)[i], stream);
            fputc(',', stream);
        }
        const char *regime = text_at(json_array_get(list, i), "regime");
        csv_put_text(design->worlds[design_find_regime(design, regime)], stream);
        fputc('\n', stream);
    }
}

/* A table without a key must not be read as one in which nothing crosses. */
static void note_omissions(const struct pairing *pairing, const struct monitor *monitor)
{
    const struct design *design = pairing->design;
    for (int key = 0, kept = 0; key < design->key_count; key++)
        if (kept < pairing->key_count && pairing->by_key[kept].axis.key == key)
            kept++;
        else if (key != design->compared && design->keys[key].value_count > 1)
            monitor_note(monitor, "%s is left out, since it would have more than %d differences",
                         design->keys[key].name, MAX_GROUPS);
}

static fw_status export_open(struct hdf5_reader *reader, const struct table_request *request,
                             FILE *stream, struct error *error)
{
    const struct design *design = &reader->result.design;
    if (reader->result.provenance.kind != RESULT_STUDY)
        return fail(error, FW_INVALID, "%s: --table is for a study, and this file holds none",
                    request->hdf5_path);
    if (design->compared < 0 || design->keys[design->compared].value_count < 2)
        return fail(error, FW_INVALID,
                    "%s: this study has no pairs; \"compare\" in its file names the varied key by "
                    "which cases are paired",
                    request->hdf5_path);
    struct digest *digest;
    json_t *lists = NULL;
    struct arrays columns = {0};
    fw_status status = digest_create(design, &digest, error);
    if (status == FW_OK)
        status = hdf5_each_row(reader, digest_row, digest, error);
    if (status == FW_OK) {
        lists = pairing_json(&digest->pairing, reader->result.provenance.statistics.confidence);
        summary_table(&columns, lists, request->table);
        if (!lists || columns.failed)
            status = fail_memory(error);
    }
    if (status == FW_OK && request->table != EXPORT_DIFFERENCES)
        note_omissions(&digest->pairing, request->monitor);
    if (status == FW_OK)
        put_table(&columns, json_object_get(lists, EXPORT_TABLE_NAMES[request->table]), design,
                  stream);
    arrays_free(&columns);
    json_decref(lists);
    digest_destroy(digest);
    return status;
}

fw_status export_table(FILE *stream, const void *request, struct error *error)
{
    const struct table_request *own = request;
    struct hdf5_reader reader;
    fw_status status = hdf5_open(own->hdf5_path, &reader, error);
    if (status == FW_OK)
        status = export_open(&reader, own, stream, error);
    hdf5_close(&reader);
    return status;
}
