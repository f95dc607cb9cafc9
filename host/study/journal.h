/* The checkpoint of a study: OUTPUT.journal, to which finished cases are appended in any order. It
 * starts with two lines of text, the format with the version that began it, and the study's
 * identity. A record that a crash cut short fails its checksum, and is dropped with all that
 * follows. */
#ifndef FOREWATCH_STUDY_JOURNAL_H
#define FOREWATCH_STUDY_JOURNAL_H

#include <aio.h>

#include "parallel/lock.h"
#include "result/result.h"
#include "study/record.h"

enum { SPAN_CASES = 4096 };

/* So many consecutive cases. Their records are chained in the file, each to the one before, so that
 * they can be put in order without an index of all cases. */
struct span {
    uint64_t last; /* offset, or 0 */
    uint32_t count;
};

struct journal {
    char *path;
    struct lock lock;
    struct record_format format;
    uint64_t start, end; /* of the records */
    uint64_t case_total, case_count;
    char versions[VERSIONS_LENGTH]; /* that have written to it, between spaces */
    uint8_t *done;                  /* a bit for each case */
    struct span *spans;
    struct bytes cache; /* of the file, from cache_offset on */
    uint64_t cache_offset;
    int write_error; /* errno; once it is set, nothing more is written */
    struct aiocb sync;
    bool syncing;
    double synced_at;
    uint64_t synced_end;
};

/* Takes the lock. Close the journal also after a failure. */
fw_status journal_open(struct journal *journal, const char *output, const struct study *study,
                       const struct monitor *monitor, struct error *error);

/* Removes the file if it is `spent`, or was never started. */
void journal_close(struct journal *journal, bool spent);

/* Takes up an earlier journal, if there is one: then journal->start is not 0. FW_INVALID if it is
 * of another study, of more repeats or of a later format. */
fw_status journal_resume(struct journal *journal, json_t *identity, struct error *error);

/* Begins anew. An earlier journal that holds cases becomes OUTPUT.journal.old, or .old.2 and
 * so on if that is taken. `earlier` lists the versions whose rows it is to take over, or is "". */
fw_status journal_start(struct journal *journal, json_t *identity, const char *earlier,
                        const struct monitor *monitor, struct error *error);

/* Adds those of some versions, between spaces, that it does not list yet. */
fw_status journal_credit(struct journal *journal, const char *versions, struct error *error);

/* Appended records outlive the process at once, and the machine within seconds, provided that this
 * is called often, be it with nothing to append. */
fw_status journal_append(struct journal *journal, char *records, size_t size, struct error *error);

static inline bool journal_has(const struct journal *journal, uint64_t case_index)
{
    return journal->done[case_index / 8] >> (case_index % 8) & 1;
}

/* Whether the span exists and all of its cases are done. */
bool journal_has_span(const struct journal *journal, uint64_t span);

/* Visits the records of such a span, in order of case. */
fw_status journal_replay(struct journal *journal, uint64_t span,
                         fw_status (*visit)(void *user, const char *record, struct error *error),
                         void *user, struct error *error);

#endif
