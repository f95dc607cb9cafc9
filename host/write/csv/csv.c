#include "write/csv/csv.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "result/exact_text.h"
#include "result/figures.h"
#include "write/hdf5/hdf5.h"
#include "write/parts.h"

enum { MAX_CHARACTER_LENGTH = 4, UTF8_TAIL_MASK = 0xc0, UTF8_TAIL = 0x80 };

struct table {
    const struct result *result;
    FILE *stream;
};

static bool is_number(const char *text)
{
    json_t *value = json_loads(text, JSON_DECODE_ANY, NULL);
    const bool number = json_is_number(value);
    json_decref(value);
    return number;
}

/* A spreadsheet runs such a cell even if it is quoted. */
static bool looks_like_formula(const char *text)
{
    const char *first = text + strspn(text, " \t\r\n");
    return *first && strchr("=+-@", *first) && !is_number(text);
}

/* Writes one character, so that it cannot command a terminal, and returns its length. */
static size_t put_character(const char *at, FILE *stream)
{
    char character[MAX_CHARACTER_LENGTH + 1] = {*at};
    size_t length = 1;
    for (; length < MAX_CHARACTER_LENGTH && (at[length] & UTF8_TAIL_MASK) == UTF8_TAIL; length++)
        character[length] = at[length];
    if (*at == '"')
        fputs("\"\"", stream);
    else if (*at == '\n' || *at == '\t')
        fputs(character, stream);
    else
        text_print(character, stream);
    return length;
}

void csv_put_text(const char *text, FILE *stream)
{
    static const char PLAIN[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.-";
    if (!text[strspn(text, PLAIN)] && (!*text || !strchr("0123456789.-", *text))) {
        fputs(text, stream);
        return;
    }
    fputs(looks_like_formula(text) ? "\"'" : "\"", stream);
    while (*text)
        text += put_character(text, stream);
    fputc('"', stream);
}

void csv_put_number(double value, FILE *stream)
{
    char number[NUMBER_LENGTH];
    fputs(isnan(value) ? "" : exact_number(value, number), stream);
}

/* Without a row, the heading. */
static fw_status put_line(void *user, const struct row *row, struct error *error)
{
    const struct table *table = user;
    const struct design *design = &table->result->design;
    const struct statistics_options *options = &table->result->provenance.statistics;
    FILE *stream = table->stream;
    char number[NUMBER_LENGTH];
    for (int k = 0; k < design->key_count; k++) {
        const struct varied_key *key = &design->keys[k];
        const char *text = row ? key->labels[design_value(design, row->case_index, k)] : key->name;
        if (row && key->numbers)
            fputs(text, stream);
        else
            csv_put_text(text, stream);
        fputc(',', stream);
    }
    for (const struct figure *figure = FIGURES; figure->name; figure++)
        for (int i = 0; !figure->unexported && figure_is_stored(figure, design) &&
                        i < figure_width(figure, options);
             i++) {
            if (figure != FIGURES)
                fputc(',', stream);
            const union cell cell = row ? figure_get(figure, i, design, row) : (union cell){0};
            if (!row && figure->series) /* named by its level: cvar_0.95 */
                fprintf(stream, "%s_%s", strchr(figure->name, '/') + 1,
                        exact_number(figure_levels(figure, options)[i], number));
            else if (!row)
                fputs(figure->name, stream);
            else if (figure->type == FW_STRING)
                csv_put_text(cell.text, stream);
            else if (figure->type == FW_FLOAT64)
                csv_put_number(cell.real, stream);
            else if (figure->type == FW_INT32)
                fprintf(stream, "%d", cell.int32);
            else
                fprintf(stream, "%" PRIu64, cell.uint64);
        }
    fputc('\n', stream);
    if (ferror(stream))
        return fail(error, FW_FAILED, "cannot write the CSV: %s", strerror(errno));
    return FW_OK;
}

fw_status csv_evaluations(struct hdf5_reader *reader, FILE *stream, struct error *error)
{
    struct table table = {&reader->result, stream};
    /* A first pass, because a table that stops half way looks whole in a pipe. */
    TRY(hdf5_each_row(reader, NULL, NULL, error));
    TRY(put_line(&table, NULL, error));
    return hdf5_each_row(reader, put_line, &table, error);
}

static fw_status export_open(struct hdf5_reader *reader, FILE *stream, struct error *error)
{
    if (reader->result.provenance.kind == RESULT_COMPARISON) {
        struct comparison comparison = {0};
        const fw_status status = hdf5_load_comparison(reader, &comparison, error);
        if (status == FW_OK)
            csv_comparison(&comparison, stream);
        comparison_free(&comparison);
        return status;
    }
    for (const struct run_part *part = RUN_PARTS; part->group; part++)
        if (part->write_csv && reader->result.provenance.kind == RESULT_RUN &&
            store_has(&reader->store, part->group)) {
            TRY(hdf5_load_run(reader, error));
            return part->write_csv(reader, stream, error);
        }
    return csv_evaluations(reader, stream, error);
}

fw_status csv_export(const char *hdf5_path, FILE *stream, struct error *error)
{
    struct hdf5_reader reader;
    fw_status status = hdf5_open(hdf5_path, &reader, error);
    if (status == FW_OK)
        status = export_open(&reader, stream, error);
    hdf5_close(&reader);
    return status;
}
