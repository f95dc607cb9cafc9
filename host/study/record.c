#include "study/record.h"

#include <stddef.h>

#include "result/figures.h"
#include "study/checksum.h"

/* Format 1: where each figure lay in a row, which ended with as many tails as there were levels. */
static const uint16_t FORMAT_1_OFFSETS[FIGURES_OF_FORMAT_1] = {
    8,   32,  36,  112, 224, 240, 128, 0,   44,  40,  120, 200, 232, 248, 256, 52,  272, 280, 288,
    296, 136, 144, 152, 48,  160, 168, 176, 304, 312, 320, 328, 336, 344, 504, 512, 520, 528, 536,
    544, 368, 376, 384, 96,  104, 76,  56,  60,  64,  68,  72,  16,  24,  88,  80,  184, 192};
static const uint16_t FORMAT_1_STRIDES[] = {[SERIES_TAIL] = 56, [SERIES_QUANTILE] = 24};
enum { FORMAT_1_TAILS = 496 };

struct record_format record_format(uint32_t salt, const struct statistics_options *options)
{
    return (struct record_format){salt, *options};
}

struct record_head record_head(const char *record)
{
    struct record_head head;
    memcpy(&head, record, sizeof head);
    return head;
}

static uint32_t record_checksum(const struct record_format *format, const char *record)
{
    const size_t skipped = offsetof(struct record_head, size);
    return checksum(format->salt, record + skipped, record_head(record).size - skipped);
}

bool record_is_intact(const struct record_format *format, const char *record)
{
    return record_checksum(format, record) == record_head(record).checksum;
}

/* Gives a record its head, once the rest is in place. */
static void seal(const struct record_format *format, struct record_head head, char *record,
                 size_t size)
{
    head.size = (uint32_t)size;
    memcpy(record, &head, sizeof head);
    head.checksum = record_checksum(format, record);
    memcpy(record, &head, sizeof head);
}

fw_status record_append_mark(const struct record_format *format, uint32_t kind, const char *text,
                             struct bytes *records, struct error *error)
{
    const struct record_head head = {.case_index = kind};
    const size_t start = records->size;
    if (!bytes_append(records, &head, sizeof head) || !bytes_append(records, text, strlen(text)))
        return fail_memory(error);
    seal(format, head, records->data + start, records->size - start);
    return FW_OK;
}

/* Most rows have no policy, and need no room for its figures. The kind precedes them. */
static bool has_cells(const struct figure *figure, const struct row *row)
{
    return !(figure->need & NEED_POLICY) || row->policy_kind != POLICY_FIXED;
}

static bool append_row(const struct record_format *format, const struct row *row,
                       struct bytes *records)
{
    /* The size is negated, to tell it from the number of a case, which began a row of format 1. */
    char cells[sizeof(int32_t) + 2 * sizeof *row];
    size_t size = sizeof(int32_t);
    for (const struct figure *figure = FIGURES; figure->name; figure++)
        for (int i = 0, width = figure_width(figure, &format->options);
             i < width && has_cells(figure, row); i++) {
            const union cell cell = figure_get(figure, i, NULL, row);
            memcpy(cells + size, &cell, sizeof cell);
            size += figure_size(figure);
        }
    memcpy(cells, &(int32_t){-(int32_t)size}, sizeof(int32_t));
    const struct evaluation *evaluation = &row->evaluation;
    return bytes_append(records, cells, size) &&
           (!evaluation->hits ||
            bytes_append(records, evaluation->hits, (size_t)evaluation->bins * sizeof(uint64_t)));
}

fw_status record_add_row(const struct record_format *format, const struct row *row,
                         struct bytes *record, struct error *error)
{
    struct record_head head = {.case_index = (uint32_t)row->case_index};
    if ((record->size == 0 && !bytes_append(record, &head, sizeof head)) ||
        !append_row(format, row, record) || record->size > INT32_MAX)
        return fail_memory(error);
    head.row_count = record_head(record->data).row_count + 1;
    memcpy(record->data, &head, sizeof head);
    return FW_OK;
}

void record_seal(const struct record_format *format, struct bytes *record)
{
    seal(format, record_head(record->data), record->data, record->size);
}

fw_status record_append(const struct record_format *format, const struct study *study,
                        const struct study_case *finished, fw_status result, struct bytes *records,
                        struct error *error)
{
    const struct outcome *outcome = &finished->outcome;
    const size_t start = records->size;
    /* A case without a plan has a row for each regime too, so that the table has no holes. */
    struct record_head head = {
        .case_index = finished->index,
        .row_count = result == FW_OK ? (uint32_t)outcome->evaluation_count
                                     : 1 + (uint32_t)json_object_size(finished->regimes)};
    void *regime = json_object_iter(finished->regimes);
    bool added = bytes_append(records, &head, sizeof head);
    for (int w = 0; added && w < (int)head.row_count; w++) {
        struct row row = result == FW_OK ? row_of_outcome(outcome, w)
                                         : row_blank(finished->refused         ? ROW_REFUSED
                                                     : result == FW_INFEASIBLE ? ROW_INFEASIBLE
                                                                               : ROW_INVALID);
        if (result != FW_OK && outcome->scenario)
            row_describe(&row, outcome->scenario);
        if (w > 0) {
            row.regime =
                design_find_regime(&study->design, result == FW_OK ? row.evaluation.regime
                                                                   : json_object_iter_key(regime));
            regime = json_object_iter_next(finished->regimes, regime);
        }
        row.case_index = finished->index;
        row.repeat = (int64_t)design_repeat(&study->design, finished->index);
        row.seed = outcome->seed;
        row.instance_seed = finished->instance_seed;
        added = append_row(format, &row, records);
    }
    if (!added || records->size - start > INT32_MAX) {
        records->size = start;
        return fail_memory(error);
    }
    seal(format, head, records->data + start, records->size - start);
    return FW_OK;
}

const void *record_next_row(const struct record_format *format, const char **cursor,
                            struct row *row)
{
    int32_t first;
    memcpy(&first, *cursor, sizeof first);
    const bool is_format_1 = first >= 0;
    const char *cell = *cursor + sizeof first;
    const char *hits = *cursor + (is_format_1 ? FORMAT_1_TAILS + format->options.level_count *
                                                                     FORMAT_1_STRIDES[SERIES_TAIL]
                                              : -first);
    *row = row_blank(ROW_GIVEN);
    for (int f = 0; f < (is_format_1 ? FIGURES_OF_FORMAT_1 : FIGURE_COUNT); f++)
        for (int i = 0, width = figure_width(&FIGURES[f], &format->options);
             i < width && has_cells(&FIGURES[f], row); i++) {
            if (is_format_1)
                cell = *cursor + FORMAT_1_OFFSETS[f] + i * FORMAT_1_STRIDES[FIGURES[f].series];
            if (cell >= hits)
                break;
            figure_set(&FIGURES[f], i, row, cell);
            cell += figure_size(&FIGURES[f]);
        }
    row_restore(row, &format->options);
    *cursor = hits + (size_t)row->evaluation.bins * sizeof(uint64_t);
    return hits;
}
