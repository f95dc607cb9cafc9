/* A finished case as bytes, the same in a message and in the journal: a head, and then for each row
 * its size, its cells in the order of result/figures.c, and its histogram. Figures are only ever
 * appended, so any version reads the cells that it knows. In format 1 a row was a struct. */
#ifndef FOREWATCH_STUDY_RECORD_H
#define FOREWATCH_STUDY_RECORD_H

#include "base/bytes.h"
#include "result/row.h"
#include "study/cases.h"

struct record_head {
    uint64_t previous; /* for the journal to fill in */
    uint32_t checksum; /* of all that follows it */
    uint32_t size;     /* with this head */
    uint32_t case_index, row_count;
};

struct record_format {
    uint32_t salt; /* of the checksums, so that a record of another study fails them */
    struct statistics_options options;
};

struct record_format record_format(uint32_t salt, const struct statistics_options *options);

/* Appends an evaluated case if `result` is FW_OK, else one that is FW_INFEASIBLE or FW_INVALID. */
fw_status record_append(const struct record_format *format, const struct study *study,
                        const struct study_case *finished, fw_status result, struct bytes *records,
                        struct error *error);

/* The same from stored rows with their histograms: each is added to a record that starts empty, and
 * the record is then sealed. */
fw_status record_add_row(const struct record_format *format, const struct row *row,
                         struct bytes *record, struct error *error);
void record_seal(const struct record_format *format, struct bytes *record);

/* Marks, which have one of these in place of a case's number, and hold text: the version that wrote
 * the records after it, or the repeats to which the study has grown. */
#define RECORD_OF_VERSION UINT32_MAX
#define RECORD_OF_REPEATS (UINT32_MAX - 1)
fw_status record_append_mark(const struct record_format *format, uint32_t kind, const char *text,
                             struct bytes *records, struct error *error);

/* Records need not be aligned. */
struct record_head record_head(const char *record);
bool record_is_intact(const struct record_format *format, const char *record);

/* Takes the row at `*cursor`, which starts just after the head, and returns its histogram. */
const void *record_next_row(const struct record_format *format, const char **cursor,
                            struct row *row);

#endif
