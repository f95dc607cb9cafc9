#include "study/destination.h"

#include <errno.h>
#include <inttypes.h>
#include <sys/stat.h>

#include "base/atomic_file.h"
#include "base/file_io.h"
#include "study/export_case.h"
#include "study/extend.h"
#include "study/identity.h"
#include "study/summary_arrays.h"
#include "write/json/study.h"

static fw_status check_target(const char *path, const char *study_path, struct error *error)
{
    struct stat target, study;
    if (stat(path, &target) != 0)
        return FW_OK;
    if (!S_ISREG(target.st_mode))
        return fail(error, FW_INVALID, "%s: cannot write: not a regular file", path);
    if (stat(study_path, &study) == 0 && target.st_dev == study.st_dev &&
        target.st_ino == study.st_ino)
        return fail(error, FW_INVALID, "%s: this is the study itself; choose another output", path);
    return FW_OK;
}

static fw_status compare_file(const struct hdf5_reader *reader, const char *path, json_t *identity,
                              struct error *error)
{
    const fw_status status =
        reader->identity
            ? identity_compare(reader->identity, identity, error)
            : fail(error, FW_INVALID, "cannot resume, because it holds %s, not a study",
                   reader->result.provenance.kind == RESULT_COMPARISON ? "a comparison" : "a run");
    if (status != FW_OK)
        error_prefix(error, "%s", path);
    return status;
}

/* Now, not after hours of work; and no sooner, since a finished file may be protected. */
static fw_status begin_work(struct destination *destination, const char *earlier_versions,
                            struct error *error)
{
    struct atomic_file attempt;
    TRY(atomic_file_begin(&attempt, destination->path, error));
    atomic_file_abandon(&attempt);
    return destination->journal.start > 0
               ? FW_OK
               : journal_start(&destination->journal, destination->identity, earlier_versions,
                               destination->monitor, error);
}

/* The file holds this study, or its first repeats. It stays as it is until the longer one is whole.
 */
static fw_status take_up_file(struct destination *destination, struct hdf5_reader *reader,
                              struct error *error)
{
    const char *versions = reader->result.provenance.versions;
    const uint64_t before = reader->result.design.repeats, now = destination->study->design.repeats;
    if (before < now) {
        TRY(begin_work(destination, versions, error));
        monitor_note(destination->monitor, "extending %s from %" PRIu64 " to %" PRIu64 " repeats",
                     destination->path, before, now);
        return extend_journal(&destination->journal, reader, destination->monitor, error);
    }
    if (destination->journal.start > 0) /* it was started afresh */
        return begin_work(destination, "", error);
    TRY(hdf5_each_row(reader, digest_row, destination->digest, error));
    memcpy(destination->provenance.versions, versions, VERSIONS_LENGTH);
    destination->finished = true;
    return FW_OK;
}

/* A file that is anything but this study is refused, not replaced, unless a journal shows that the
 * study was started over it. */
static fw_status resume(struct destination *destination, struct error *error)
{
    TRY(journal_resume(&destination->journal, destination->identity, error));
    struct stat about;
    if (stat(destination->path, &about) != 0 || about.st_size == 0)
        return begin_work(destination, "", error);
    struct hdf5_reader reader;
    fw_status status = hdf5_open(destination->path, &reader, error);
    if (status == FW_OK)
        status = compare_file(&reader, destination->path, destination->identity, error);
    if (status == FW_OK)
        status = take_up_file(destination, &reader, error);
    else if (destination->journal.start > 0)
        status = begin_work(destination, "", error);
    hdf5_close(&reader);
    return status;
}

fw_status destination_open(struct destination *destination, const char *path, struct error *error)
{
    const struct study *study = destination->study;
    const struct monitor *monitor = destination->monitor;
    struct journal *journal = &destination->journal;
    char followed[PATH_MAX];
    const enum link_end end = file_follow_links(path, followed);
    if (end == LINK_BROKEN)
        return fail(error, FW_FAILED, "%s: cannot write: %s", path, strerror(errno));
    if (end == LINK_DESCRIPTOR)
        return fail(error, FW_INVALID,
                    "%s: a study needs a file of its own, to keep its journal beside", path);
    destination->path = strdup(followed);
    if (!destination->path)
        return fail_memory(error);
    TRY(digest_for_summary(&study->design, &destination->digest, error));
    TRY(check_target(path, study->path, error));
    TRY(journal_open(journal, destination->path, study, monitor, error));
    if (journal->lock.held)
        atomic_file_sweep(destination->path);

    TRY(export_note_source(destination->identity, study, destination->path, error));
    if (!study->settings.resume)
        return begin_work(destination, "", error);
    TRY(resume(destination, error));
    if (destination->finished) {
        monitor_note(monitor, "%s already holds the whole study", destination->path);
        return FW_OK;
    }
    if (journal->case_count > 0)
        monitor_note(monitor, "resuming: %" PRIu64 " of %" PRIu64 " cases are done",
                     journal->case_count, journal->case_total);
    if (strchr(journal->versions, ' '))
        monitor_note(monitor,
                     "several versions take part (%s); each row keeps the figures of the one that "
                     "computed it",
                     journal->versions);
    return FW_OK;
}

static fw_status transcribe(void *user, const char *record, struct error *error)
{
    const struct destination *destination = user;
    const char *cursor = record + sizeof(struct record_head);
    struct row row;
    for (uint32_t r = 0; r < record_head(record).row_count; r++) {
        const void *hits = record_next_row(&destination->journal.format, &cursor, &row);
        TRY(hdf5_append(destination->writer, &row, hits, error));
        TRY(digest_row(destination->digest, &row, error));
    }
    return FW_OK;
}

bool destination_lags(const struct destination *destination)
{
    return journal_has_span(&destination->journal, destination->written_spans);
}

fw_status destination_advance(struct destination *destination, struct error *error)
{
    if (!destination->writer)
        TRY(hdf5_begin(destination->path, &destination->provenance, &destination->study->design,
                       destination->identity, &destination->writer, error));
    return journal_replay(&destination->journal, destination->written_spans++, transcribe,
                          destination, error);
}

fw_status destination_finish(struct destination *destination, struct error *error)
{
    const double total = (double)destination->journal.case_total;
    while (destination_lags(destination)) {
        const double written = (double)(destination->written_spans * SPAN_CASES);
        if (!monitor_progress(destination->monitor, "writing", written / total))
            return fail_cancelled(error);
        TRY(destination_advance(destination, error));
    }
    memcpy(destination->provenance.versions, destination->journal.versions, VERSIONS_LENGTH);
    json_t *pairs =
        pairing_json(&destination->digest->pairing, destination->provenance.statistics.confidence);
    struct arrays arrays = {.failed = !pairs};
    summary_arrays(&arrays, pairs);
    hdf5_put_arrays(destination->writer, &arrays);
    arrays_free(&arrays);
    json_decref(pairs);
    const fw_status status = hdf5_end(destination->writer, FW_OK, error);
    destination->writer = NULL;
    destination->finished = status == FW_OK;
    return status;
}

void destination_close(struct destination *destination)
{
    hdf5_end(destination->writer, FW_CANCELLED, NULL);
    journal_close(&destination->journal, destination->finished);
    digest_destroy(destination->digest);
    free(destination->path);
    *destination = (struct destination){0};
}
