#include "study/record.h"

#include <stddef.h>

#include "study/checksum.h"

struct record_format record_format(uint32_t salt, const struct statistics_options *options)
{
    const size_t tails = offsetof(struct row, statistics.tails);
    return (struct record_format){salt, tails + options->level_count * sizeof(struct tail)};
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

struct draft {
    const struct record_format *format;
    const struct design *design;
    const struct study_case *finished;
    struct record_head head;
    struct bytes *records;
};

static bool add_row(struct draft *draft, struct row row, const char *regime, const uint64_t *hits)
{
    row.case_index = draft->finished->index;
    row.repeat = design_repeat(draft->design, row.case_index);
    row.seed = draft->finished->outcome.seed;
    row.instance_seed = draft->finished->instance_seed;
    row.regime = regime ? design_find_regime(draft->design, regime) : 0;
    draft->head.row_count++;

    return bytes_append(draft->records, &row, draft->format->row_size) &&
           (!hits || bytes_append(draft->records, hits, (size_t)row.bins * sizeof *hits));
}

static bool add_evaluations(struct draft *draft)
{
    const struct outcome *outcome = &draft->finished->outcome;
    for (int w = 0; w < outcome->evaluation_count; w++) {
        const struct evaluation *evaluation = &outcome->evaluations[w];
        if (!add_row(draft, row_of_outcome(outcome, w), evaluation->regime, evaluation->hits))
            return false;
    }
    return true;
}

/* One for each regime too, so that the table has no holes. */
static bool add_blanks(struct draft *draft, enum row_status status)
{
    struct row row = row_blank(status);
    if (draft->finished->outcome.scenario)
        row_describe(&row, draft->finished->outcome.scenario);
    bool added = add_row(draft, row, NULL, NULL);
    const char *name;
    json_t *regime;
    json_object_foreach (draft->finished->regimes, name, regime)
        added = added && add_row(draft, row, name, NULL);
    return added;
}

fw_status record_append(const struct record_format *format, const struct study *study,
                        const struct study_case *finished, fw_status result, struct bytes *records,
                        struct error *error)
{
    const size_t start = records->size;
    struct draft draft = {
        format, &study->design, finished, {.case_index = finished->index}, records};
    const enum row_status unplanned = result == FW_INFEASIBLE ? ROW_INFEASIBLE : ROW_INVALID;
    if (!bytes_append(records, &draft.head, sizeof draft.head) ||
        !(result == FW_OK ? add_evaluations(&draft) : add_blanks(&draft, unplanned)) ||
        records->size - start > INT32_MAX) {
        records->size = start;
        return fail_memory(error);
    }
    char *record = records->data + start;
    draft.head.size = (uint32_t)(records->size - start);
    memcpy(record, &draft.head, sizeof draft.head);
    draft.head.checksum = record_checksum(format, record);
    memcpy(record, &draft.head, sizeof draft.head);
    return FW_OK;
}

const void *record_next_row(const struct record_format *format, const char **cursor,
                            struct row *row)
{
    const char *hits = *cursor + format->row_size;
    memcpy(row, *cursor, format->row_size);
    *cursor = hits + (size_t)row->bins * sizeof(uint64_t);
    return hits;
}
