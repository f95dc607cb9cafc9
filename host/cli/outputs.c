#include "cli/outputs.h"

#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file_io.h"

static const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* From the last dot on; empty if the name has none. */
static const char *extension(const char *path)
{
    const char *name = base_name(path), *dot = strrchr(name, '.');
    return dot && dot != name ? dot : name + strlen(name);
}

static fw_format format_of(enum command command, const char *path)
{
    const bool has_arrays =
        command != COMMAND_GRAPH && command != COMMAND_DEVICES && command != COMMAND_BENCH;
    if (!has_arrays || strcasecmp(extension(path), ".json") == 0)
        return FW_JSON;
    return strcasecmp(extension(path), ".html") == 0 ? FW_HTML : FW_HDF5;
}

static void choose(const struct arguments *arguments, struct outputs *outputs)
{
    const enum command command = arguments->command;
    *outputs = (struct outputs){.result = arguments->options[OPTION_OUTPUT],
                                .report = arguments->options[OPTION_REPORT]};
    /* A comparison or a stress test must not replace the run of the same scenario. */
    static const char *const ENDINGS[COMMAND_COUNT] = {[COMMAND_RUN] = ".h5",
                                                       [COMMAND_EVALUATE] = ".h5",
                                                       [COMMAND_COMPARE] = ".compare.h5",
                                                       [COMMAND_STRESS] = ".stress.h5"};
    if (!outputs->result && !arguments->options[OPTION_JSON] && ENDINGS[command]) {
        const char *name =
            strcmp(arguments->operand, "-") == 0 ? "stdin" : base_name(arguments->operand);
        snprintf(outputs->default_name, sizeof outputs->default_name, "%.*s%s",
                 (int)(extension(name) - name), name, ENDINGS[command]);
        outputs->result = outputs->default_name;
    }
    if (outputs->result && strcmp(outputs->result, "-") == 0)
        outputs->result = NULL;
    if (outputs->result)
        outputs->format = format_of(command, outputs->result);
}

static bool stat_directory(const char *path, struct stat *directory)
{
    char name[PATH_MAX];
    snprintf(name, sizeof name, "%.*s.", (int)(base_name(path) - path), path);
    return stat(name, directory) == 0;
}

/* Neither file need exist yet. */
static bool same_place(const char *one, const char *other)
{
    char a[PATH_MAX], b[PATH_MAX];
    if (file_follow_links(one, a) == LINK_BROKEN || file_follow_links(other, b) == LINK_BROKEN)
        return false;
    struct stat first, second;
    const bool comparable = (stat(a, &first) == 0 && stat(b, &second) == 0) ||
                            (strcmp(base_name(a), base_name(b)) == 0 && stat_directory(a, &first) &&
                             stat_directory(b, &second));
    return comparable && first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

/* Such as /dev/stdout. */
static bool is_standard_output(const char *path)
{
    char end[PATH_MAX];
    struct stat named, own;
    return path && file_follow_links(path, end) == LINK_DESCRIPTOR && stat(path, &named) == 0 &&
           fstat(STDOUT_FILENO, &own) == 0 && named.st_dev == own.st_dev &&
           named.st_ino == own.st_ino;
}

static fw_status check(struct session *session, const char *path)
{
    if (!path)
        return FW_OK;
    const struct arguments *arguments = session->arguments;
    fw_status status = fw_check_output(session->context, path, arguments->operand);
    for (int i = 0; status == FW_OK && i < arguments->listed; i++)
        if (arguments->kinds[i] == OPTIONS[OPTION_PLAN].name)
            status = fw_check_output(session->context, path, arguments->values[i]);
    return session_check(session, status);
}

fw_status outputs_prepare(struct session *session, struct outputs *outputs)
{
    choose(session->arguments, outputs);
    if (outputs->result && outputs->report && same_place(outputs->result, outputs->report))
        return session_fail(session, FW_INVALID, "the result and the report need a file each");
    const bool streams_result = is_standard_output(outputs->result),
               streams_report = is_standard_output(outputs->report);
    outputs->takes_standard_output = streams_result || streams_report;
    const enum command command = session->arguments->command;
    if (session->arguments->options[OPTION_JSON] && command != COMMAND_REPORT &&
        command != COMMAND_INIT) {
        if (streams_report)
            return session_fail(session, FW_INVALID,
                                "--json and the report cannot both go to standard output");
        if (streams_result)
            outputs->format = FW_JSON;
    }
    const fw_status status = check(session, outputs->result);
    if (status != FW_OK && outputs->result == outputs->default_name)
        console_note(&session->console, "-o FILE saves the result elsewhere, and `-o -` nowhere");
    return status == FW_OK ? check(session, outputs->report) : status;
}

fw_status outputs_written(struct session *session, const char *path, fw_status status)
{
    if (status == FW_FAILED && !path && console_reader_left())
        return status;
    if (status == FW_OK && path)
        console_note(&session->console, "wrote %s", path);
    return session_check(session, status);
}
