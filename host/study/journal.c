#include "study/journal.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/file_io.h"
#include "result/exact_text.h"
#include "study/checksum.h"
#include "study/identity.h"

enum { CACHE_BYTES = 32768 };

static const char MAGIC[] = "forewatch journal ";
/* The first lines of the two formats are equally long, so that one can take the other's place. In
 * the second, the version that began the journal fills the rest. */
static const char FORMAT_1[] = "forewatch journal 1.0.0, rows of 944 bytes\n";
static const char FORMAT_2[] = "forewatch journal format 2 by ";
enum { FIRST_LINE = sizeof FORMAT_1 - 1, VERSION_ROOM = FIRST_LINE - sizeof FORMAT_2 };
_Static_assert(sizeof FOREWATCH_VERSION <= VERSION_ROOM + 1, "records must stay where they are");

static const double SYNC_SECONDS = 2;

/* A killed study's ranks can outlive mpirun by a second or two. */
static const double RESUME_PATIENCE = 5, START_PATIENCE = 0.1;

static fw_status cannot_write(const struct journal *journal, int cause, struct error *error)
{
    return fail(error, FW_FAILED, "%s: cannot write: %s", journal->path, strerror(cause));
}

fw_status journal_open(struct journal *journal, const char *output, const struct study *study,
                       const struct monitor *monitor, struct error *error)
{
    const uint64_t cases = study->design.case_count;
    *journal = (struct journal){.lock = {.descriptor = -1},
                                .format = record_format(0, &study->settings.statistics),
                                .case_total = cases,
                                .done = NEW_ARRAY(uint8_t, cases / 8 + 1),
                                .spans = NEW_ARRAY(struct span, cases / SPAN_CASES + 1)};
    if (asprintf(&journal->path, "%s.journal", output) < 0)
        journal->path = NULL;
    if (!journal->path || !journal->done || !journal->spans)
        return fail_memory(error);
    TRY(lock_file(journal->path, study->settings.resume ? RESUME_PATIENCE : START_PATIENCE,
                  &journal->lock, error));
    if (!journal->lock.held)
        monitor_note(monitor, "%s: this file system has no locks; start no other study on it",
                     journal->path);
    return FW_OK;
}

/* The errno of the sync that was under way, or 0. */
static int await_sync(struct journal *journal)
{
    if (!journal->syncing)
        return 0;
    int cause;
    while ((cause = aio_error(&journal->sync)) == EINPROGRESS)
        aio_suspend((const struct aiocb *[]){&journal->sync}, 1, NULL);
    aio_return(&journal->sync);
    journal->syncing = false;
    return file_cannot_sync(cause) ? 0 : cause;
}

static uint64_t file_size(const struct journal *journal)
{
    struct stat about;
    return fstat(journal->lock.descriptor, &about) == 0 ? (uint64_t)about.st_size : 0;
}

void journal_close(struct journal *journal, bool spent)
{
    if (journal->path && journal->lock.descriptor >= 0) {
        await_sync(journal);
        if (!spent && file_size(journal) > 0)
            fdatasync(journal->lock.descriptor);
        else if (lock_is_at(&journal->lock, journal->path))
            unlink(journal->path);
        close(journal->lock.descriptor);
    }
    free(journal->path);
    free(journal->done);
    free(journal->spans);
    free(journal->cache.data);
    *journal = (struct journal){0};
}

/* Bytes of the file, valid until the next call; NULL if they cannot be read. */
static const char *peek(struct journal *journal, uint64_t offset, size_t size)
{
    struct bytes *cache = &journal->cache;
    if (offset > journal->end || size > journal->end - offset)
        return NULL;
    if (offset < journal->cache_offset || offset + size > journal->cache_offset + cache->size) {
        /* Around them, since chains are read backwards. */
        const uint64_t from = offset > CACHE_BYTES / 2 ? offset - CACHE_BYTES / 2 : 0;
        const ssize_t count =
            RESERVE(cache->data, cache->capacity, size + CACHE_BYTES)
                ? file_read_at(journal->lock.descriptor, cache->data, size + CACHE_BYTES, from)
                : -1;
        cache->size = count < 0 ? 0 : (size_t)count;
        journal->cache_offset = from;
        if (from + cache->size < offset + size)
            return NULL;
    }
    return cache->data + (offset - journal->cache_offset);
}

/* The whole record, not yet verified, or NULL. */
static const char *peek_record(struct journal *journal, uint64_t offset)
{
    const char *start = peek(journal, offset, sizeof(struct record_head));
    if (!start)
        return NULL;
    const struct record_head head = record_head(start);
    const bool plausible = head.size >= sizeof head && (head.case_index < journal->case_total ||
                                                        head.case_index >= RECORD_OF_REPEATS);
    return plausible ? peek(journal, offset, head.size) : NULL;
}

/* The line at `*offset` with its newline, to be freed, moving past it; NULL if it has no end. */
static char *read_line(struct journal *journal, uint64_t *offset)
{
    size_t length = 0;
    const char *last;
    do
        last = peek(journal, *offset + length++, 1);
    while (last && *last != '\n');
    const char *line = last ? peek(journal, *offset, length) : NULL;
    *offset += length;
    return line ? strndup(line, length) : NULL;
}

static struct span *span_of(const struct journal *journal, struct record_head head)
{
    return &journal->spans[head.case_index / SPAN_CASES];
}

static void enter(struct journal *journal, struct record_head head, uint64_t offset)
{
    span_of(journal, head)->last = offset;
    span_of(journal, head)->count++;
    journal->done[head.case_index / 8] |= (uint8_t)(1U << (head.case_index % 8));
    journal->case_count++;
}

static fw_status cut_at(struct journal *journal, uint64_t end, struct error *error)
{
    journal->end = end;
    journal->cache.size = 0;
    if (ftruncate(journal->lock.descriptor, (off_t)end) != 0)
        return cannot_write(journal, errno, error);
    return FW_OK;
}

/* False if it was there already. The first line has no checksum, so only plain text is taken. */
static bool add_version(struct journal *journal, const char *text, size_t size)
{
    char version[VERSION_ROOM + 1], word[VERSION_ROOM + 3], list[VERSIONS_LENGTH + 2];
    snprintf(version, sizeof version, "%.*s", (int)size, text);
    version[strspn(version, "0123456789.+-abcdefghijklmnopqrstuvwxyz")] = '\0';
    snprintf(word, sizeof word, " %s ", version);
    snprintf(list, sizeof list, " %s ", journal->versions);
    const size_t used = strlen(journal->versions);
    if (!*version || strstr(list, word) || used + strlen(word) > sizeof journal->versions)
        return false;
    snprintf(journal->versions + used, sizeof journal->versions - used, "%s%s", used ? " " : "",
             version);
    return true;
}

static bool write_first_line(const struct journal *journal, const char *version)
{
    char line[FIRST_LINE + 1];
    snprintf(line, sizeof line, "%s%-*.*s\n", FORMAT_2, VERSION_ROOM, VERSION_ROOM, version);
    return file_write_at(journal->lock.descriptor, line, FIRST_LINE, 0);
}

static fw_status append_mark(struct journal *journal, uint32_t kind, const char *text,
                             struct error *error)
{
    struct bytes mark = {0};
    fw_status status = record_append_mark(&journal->format, kind, text, &mark, error);
    if (status == FW_OK &&
        !file_write_at(journal->lock.descriptor, mark.data, mark.size, journal->end))
        status = cannot_write(journal, errno, error);
    journal->end += mark.size;
    free(mark.data);
    return status;
}

fw_status journal_credit(struct journal *journal, const char *versions, struct error *error)
{
    for (const char *at = versions; *at; at += strcspn(at, " "), at += strspn(at, " ")) {
        char version[VERSION_ROOM + 1];
        snprintf(version, sizeof version, "%.*s", (int)strcspn(at, " "), at);
        if (add_version(journal, version, VERSION_ROOM))
            TRY(append_mark(journal, RECORD_OF_VERSION, version, error));
    }
    return FW_OK;
}

/* Raises `repeats` to the most that the study has grown to. The mark precedes the cases that it
 * added, so a study that has shrunk again is refused before any of them is cut off. */
static fw_status recover_records(struct journal *journal, uint64_t wanted, uint64_t *repeats,
                                 struct error *error)
{
    uint64_t offset = journal->start;
    const char *record;
    while ((record = peek_record(journal, offset)) && record_is_intact(&journal->format, record)) {
        const struct record_head head = record_head(record);
        if (head.case_index == RECORD_OF_VERSION) {
            add_version(journal, record + sizeof head, head.size - sizeof head);
        } else if (head.case_index == RECORD_OF_REPEATS) {
            char digits[NUMBER_LENGTH];
            snprintf(digits, sizeof digits, "%.*s", (int)(head.size - sizeof head),
                     record + sizeof head);
            *repeats = strtoull(digits, NULL, 10);
            const fw_status status = identity_check_repeats(*repeats, wanted, error);
            if (status != FW_OK) {
                error_prefix(error, "%s", journal->path);
                return status;
            }
        } else if (head.previous == span_of(journal, head)->last &&
                   !journal_has(journal, head.case_index)) {
            enter(journal, head, offset);
        } else {
            break;
        }
        offset += head.size;
    }
    return cut_at(journal, offset, error);
}

/* Takes up the records that follow the first line, `format`, and leaves this start's marks. */
static fw_status take_over(struct journal *journal, const char *format, uint64_t repeats,
                           uint64_t wanted, struct error *error)
{
    const bool is_format_1 = strcmp(format, FORMAT_1) == 0;
    add_version(journal, is_format_1 ? "1.0.0" : format + strlen(FORMAT_2), VERSION_ROOM);
    TRY(recover_records(journal, wanted, &repeats, error));
    /* Version 1.0.0 would misread the records that are about to be added. */
    if (is_format_1 && !(write_first_line(journal, "1.0.0") && file_sync(journal->lock.descriptor)))
        return cannot_write(journal, errno, error);
    file_sync_name(journal->path); /* the user may have just renamed it back */
    char digits[NUMBER_LENGTH];
    snprintf(digits, sizeof digits, "%" PRIu64, wanted);
    if (wanted > repeats)
        TRY(append_mark(journal, RECORD_OF_REPEATS, digits, error));
    return journal_credit(journal, FOREWATCH_VERSION, error);
}

fw_status journal_resume(struct journal *journal, json_t *identity, struct error *error)
{
    uint64_t offset = 0;
    journal->end = file_size(journal);
    char *format = read_line(journal, &offset), *text = read_line(journal, &offset);
    json_t *before = NULL;
    fw_status status = FW_OK;
    if (format && strlen(format) == FIRST_LINE &&
        (strcmp(format, FORMAT_1) == 0 || strncmp(format, FORMAT_2, strlen(FORMAT_2)) == 0))
        before = text ? json_loads(text, 0, NULL) : NULL;
    else if (format && strncmp(format, MAGIC, strlen(MAGIC)) == 0)
        status = fail(error, FW_INVALID,
                      "cannot resume, because this version does not know its format (%.*s). Finish "
                      "with the version that wrote it, or start afresh without --resume",
                      (int)strcspn(format, "\n"), format);
    if (json_is_object(before))
        status = identity_compare(before, identity, error);
    if (status != FW_OK) {
        error_prefix(error, "%s", journal->path);
    } else if (json_is_object(before)) {
        journal->start = offset;
        journal->format.salt = checksum(0, text, strlen(text));
        status =
            take_over(journal, format, identity_repeats(before), identity_repeats(identity), error);
    }
    json_decref(before);
    free(format);
    free(text);
    return status;
}

/* Anything but a journal without cases is worth keeping. */
static bool is_disposable(struct journal *journal)
{
    uint64_t offset = 0;
    journal->end = file_size(journal);
    const char *magic = peek(journal, 0, strlen(MAGIC));
    if (!magic || memcmp(magic, MAGIC, strlen(MAGIC)) != 0)
        return journal->end == 0;
    free(read_line(journal, &offset));
    free(read_line(journal, &offset));
    return offset >= journal->end;
}

/* Forgetting --resume must not cost a week of work, however often it happens. The lock keeps other
 * studies from choosing the same name. */
static fw_status set_aside(struct journal *journal, const struct monitor *monitor,
                           struct error *error)
{
    char old[PATH_MAX + sizeof ".old.2147483647"];
    struct stat taken;
    snprintf(old, sizeof old, "%s.old", journal->path);
    for (int number = 2; lstat(old, &taken) == 0; number++)
        snprintf(old, sizeof old, "%s.old.%d", journal->path, number);
    if (errno != ENOENT || rename(journal->path, old) != 0)
        return cannot_write(journal, errno, error);
    monitor_note(monitor,
                 "starting afresh; an earlier checkpoint is kept as %s (to go on from it, "
                 "rename it back and use --resume)",
                 old);
    close(journal->lock.descriptor);
    return lock_file(journal->path, START_PATIENCE, &journal->lock, error);
}

fw_status journal_start(struct journal *journal, json_t *identity, const char *earlier,
                        const struct monitor *monitor, struct error *error)
{
    if (!is_disposable(journal))
        TRY(set_aside(journal, monitor, error));
    TRY(cut_at(journal, 0, error));
    char *text = exact_json(identity);
    if (!text)
        return fail_memory(error);
    const size_t length = strlen(text) + 1;
    text[length - 1] = '\n';
    journal->start = journal->end = FIRST_LINE + length;
    journal->format.salt = checksum(0, text, length);
    if (!add_version(journal, earlier, VERSION_ROOM))
        add_version(journal, FOREWATCH_VERSION, VERSION_ROOM);
    const bool written = write_first_line(journal, journal->versions) &&
                         file_write_at(journal->lock.descriptor, text, length, FIRST_LINE);
    const int cause = errno;
    free(text);
    if (written) {
        /* Synced records are of no use in a file that a power cut leaves without a name. */
        file_sync_name(journal->path);
        TRY(journal_credit(journal, earlier, error));
        return journal_credit(journal, FOREWATCH_VERSION, error);
    }
    TRY(cut_at(journal, 0, error));
    return cannot_write(journal, cause, error);
}

/* In the background, since the thread that writes also hands out the cases. */
static fw_status sync_when_due(struct journal *journal, struct error *error)
{
    if (clock_seconds() - journal->synced_at < SYNC_SECONDS ||
        (journal->syncing && aio_error(&journal->sync) == EINPROGRESS))
        return FW_OK;
    const int cause = await_sync(journal);
    if (cause)
        return cannot_write(journal, cause, error);
    if (journal->synced_end == journal->end)
        return FW_OK;
    journal->sync = (struct aiocb){.aio_fildes = journal->lock.descriptor,
                                   .aio_sigevent = {.sigev_notify = SIGEV_NONE}};
    journal->syncing = aio_fsync(O_DSYNC, &journal->sync) == 0;
    journal->synced_at = clock_seconds();
    journal->synced_end = journal->syncing ? journal->end : 0;
    return FW_OK;
}

fw_status journal_append(struct journal *journal, char *records, size_t size, struct error *error)
{
    if (journal->write_error)
        return cannot_write(journal, journal->write_error, error);
    const uint64_t before = journal->case_count;
    for (size_t at = 0; at < size; at += record_head(records + at).size) {
        struct record_head head = record_head(records + at);
        head.previous = span_of(journal, head)->last;
        memcpy(records + at, &head, sizeof head);
        enter(journal, head, journal->end + at);
    }
    if (!file_write_at(journal->lock.descriptor, records, size, journal->end)) {
        journal->write_error = errno;
        journal->case_count = before;
        return cannot_write(journal, journal->write_error, error);
    }
    journal->end += size;
    return sync_when_due(journal, error);
}

bool journal_has_span(const struct journal *journal, uint64_t span)
{
    const uint64_t first = span * SPAN_CASES;
    return first < journal->case_total &&
           (journal->spans[span].count == SPAN_CASES ||
            journal->spans[span].count == journal->case_total - first);
}

/* Fills in the offset of each case of one span. */
static void follow_chain(struct journal *journal, const struct span *span,
                         uint64_t offsets[SPAN_CASES])
{
    uint64_t offset = span->last;
    const char *record;
    for (uint32_t i = 0; i < span->count && (record = peek_record(journal, offset)); i++) {
        offsets[record_head(record).case_index % SPAN_CASES] = offset;
        offset = record_head(record).previous;
    }
}

fw_status journal_replay(struct journal *journal, uint64_t span,
                         fw_status (*visit)(void *user, const char *record, struct error *error),
                         void *user, struct error *error)
{
    uint64_t offsets[SPAN_CASES] = {0};
    follow_chain(journal, &journal->spans[span], offsets);
    for (uint32_t i = 0; i < journal->spans[span].count; i++) {
        const char *record = peek_record(journal, offsets[i]);
        if (!record || !record_is_intact(&journal->format, record) ||
            record_head(record).case_index != span * SPAN_CASES + i)
            return fail(error, FW_FAILED, "%s: damaged, or changed by another process",
                        journal->path);
        TRY(visit(user, record, error));
    }
    return FW_OK;
}
