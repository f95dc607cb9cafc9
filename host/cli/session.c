#include "cli/session.h"

#include <string.h>

#include "cli/signals.h"

/* The first Ctrl-C cancels only the stage that sees it. The library takes that as the end of the
 * search if the stage is planning, and as the end of the command otherwise. */
static int on_progress(void *user, const char *stage, double fraction)
{
    struct session *session = user;
    const enum request request = signals_request();
    if (request == REQUEST_END_STAGE && !*session->ended_stage)
        snprintf(session->ended_stage, sizeof session->ended_stage, "%s", stage);
    if (request == REQUEST_STOP ||
        (request == REQUEST_END_STAGE && strcmp(stage, session->ended_stage) == 0))
        return 1;
    console_progress(&session->console, stage, fraction);
    return 0;
}

/* Notes are the same on every rank, so only rank 0 gives them. */
static void on_note(void *user, const char *message)
{
    struct session *session = user;
    console_note(&session->console, "%s", message);
}

/* But a device is its own rank's. */
static void on_device_note(void *user, const char *message)
{
    struct session *session = user;
    struct console own = console_create(session->arguments->options[OPTION_QUIET]);
    if (session->rank > 0)
        console_note(&own, "rank %d: %s", session->rank, message);
    else
        on_note(session, message);
}

fw_status session_open(struct session *session, const struct arguments *arguments)
{
    *session = (struct session){.arguments = arguments,
                                .context = fw_context_create(),
                                .console = console_create(arguments->options[OPTION_QUIET])};
    if (!session->context)
        return session_fail(session, FW_FAILED, "out of memory");
    fw_on_progress(session->context, on_progress, session);
    fw_on_note(session->context, on_note, session);
    fw_on_device_note(session->context, on_device_note, session);
    fw_status status = FW_OK;
    for (int o = 0; o < OPTION_COUNT && status == FW_OK; o++)
        if (arguments->options[o] && OPTIONS[o].for_library &&
            !(arguments->command == COMMAND_COMPARE && option_is_listed((enum option)o)))
            status = fw_set(session->context, OPTIONS[o].name, arguments->options[o]);
    return session_check(session, status);
}

void session_close(struct session *session)
{
    signals_defer(true); /* all has been said; mpirun signals the slower ranks of a failed job */
    fw_context_destroy(session->context);
}

fw_status session_join_mpi(struct session *session)
{
    const fw_status status = fw_join_mpi(session->context, &session->rank);
    session->console.quiet |= session->rank > 0;
    return session_check(session, status);
}

fw_status session_check(struct session *session, fw_status status)
{
    console_clear(&session->console);
    return status == FW_OK ? FW_OK : session_fail(session, status, fw_error(session->context));
}

fw_status session_fail(struct session *session, fw_status status, const char *message)
{
    if (session->rank == 0)
        console_error("%s", message);
    return status;
}
