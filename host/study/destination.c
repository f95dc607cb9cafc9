#include "study/destination.h"

#include <inttypes.h>
#include <sys/stat.h>

#include "base/atomic_file.h"
#include "results/hdf5_writer.h"
#include "study/identity.h"

enum { CASES_BETWEEN_PROGRESS = 1024 };

/* Now, not after hours of work. */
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

static fw_status compare_file(struct hdf5_reader *reader, const char *path, json_t *identity,
                              struct error *error)
{
    if (hdf5_contents(reader)->provenance.kind != FILE_STUDY)
        return fail(error, FW_INVALID, "%s: cannot resume, because it holds a run, not a study",
                    path);
    json_t *before;
    TRY(hdf5_read_input(reader, &before, error));
    const fw_status status = identity_compare(before, identity, error);
    json_decref(before);
    if (status != FW_OK)
        error_prefix(error, "%s", path);
    return status;
}

/* A file that is anything but this study is refused, not replaced. */
static fw_status find_finished(struct destination *output, json_t *identity, struct error *error)
{
    struct stat about;
    if (stat(output->path, &about) != 0 || about.st_size == 0)
        return FW_OK;
    struct hdf5_reader *reader;
    TRY(hdf5_open(output->path, &reader, error));
    const fw_status status = compare_file(reader, output->path, identity, error);
    hdf5_close(reader);
    output->finished = status == FW_OK;
    return status;
}

static fw_status resume(struct destination *output, json_t *identity, const struct monitor *monitor,
                        struct error *error)
{
    struct journal *journal = &output->journal;
    TRY(journal_resume(journal, identity, error));
    if (journal->start > 0) {
        monitor_note(monitor, "resuming: %" PRIu64 " of %" PRIu64 " cases are done",
                     journal->case_count, journal->case_total);
        return FW_OK;
    }
    TRY(find_finished(output, identity, error));
    if (!output->finished)
        return journal_start(journal, identity, monitor, error);
    monitor_note(monitor, "%s already holds the whole study", output->path);
    return FW_OK;
}

fw_status destination_open(struct destination *output, const char *path, const struct study *study,
                           json_t *identity, const struct monitor *monitor, struct error *error)
{
    struct stat about;
    const bool is_link = lstat(path, &about) == 0 && S_ISLNK(about.st_mode);
    *output = (struct destination){.path = is_link ? realpath(path, NULL) : NULL};
    if (!output->path)
        output->path = strdup(path);
    if (!output->path)
        return fail_memory(error);
    TRY(check_target(path, study->path, error));
    TRY(journal_open(&output->journal, output->path, study, monitor, error));
    if (output->journal.lock.held)
        atomic_file_sweep(output->path);
    return study->settings.resume ? resume(output, identity, monitor, error)
                                  : journal_start(&output->journal, identity, monitor, error);
}

struct transcript {
    const struct journal *journal;
    struct hdf5_writer *writer;
    const struct monitor *monitor;
};

static fw_status transcribe(void *user, const char *record, struct error *error)
{
    const struct transcript *transcript = user;
    const struct record_head head = record_head(record);
    const double fraction = head.case_index / (double)transcript->journal->case_total;
    if (head.case_index % CASES_BETWEEN_PROGRESS == 0 &&
        !monitor_progress(transcript->monitor, "writing", fraction))
        return fail_cancelled(error);
    const char *cursor = record + sizeof head;
    struct row row = {0};
    for (uint32_t r = 0; r < head.row_count; r++) {
        const void *hits = record_next_row(&transcript->journal->format, &cursor, &row);
        TRY(hdf5_append(transcript->writer, &row, hits, error));
    }
    return FW_OK;
}

fw_status destination_write(struct destination *output, const struct study *study,
                            const json_t *identity, const struct backend *backend,
                            const struct monitor *monitor, struct error *error)
{
    struct journal *journal = &output->journal;
    const struct provenance provenance =
        provenance_of(FILE_STUDY, STAGE_EVALUATION, study->settings.seed, &study->settings,
                      backend_name(backend), backend_device(backend));
    const struct hdf5_heading heading = {&provenance, &study->design, identity, journal->row_count,
                                         journal->bin_count};
    struct transcript transcript = {.journal = journal, .monitor = monitor};
    fw_status status = hdf5_begin(output->path, &heading, &transcript.writer, error);
    if (status == FW_OK)
        status = journal_replay(journal, transcribe, &transcript, error);
    status = hdf5_end(transcript.writer, status, error);
    output->finished = status == FW_OK;
    return status;
}

void destination_close(struct destination *output)
{
    journal_close(&output->journal, output->finished);
    free(output->path);
    *output = (struct destination){0};
}
