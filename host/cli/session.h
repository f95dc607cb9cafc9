/* One command in progress: a library context, wired to the console and to signals. */
#ifndef FOREWATCH_CLI_SESSION_H
#define FOREWATCH_CLI_SESSION_H

#include <forewatch/forewatch.h>

#include "cli/arguments.h"
#include "cli/console.h"

struct session {
    const struct arguments *arguments;
    fw_context *context;
    struct console console;
    int rank;                       /* in an MPI job, only rank 0 speaks */
    char ended_stage[STAGE_LENGTH]; /* the one that the first Ctrl-C ended */
};

/* Creates the context and sets the options. Close the session also after a failure. */
fw_status session_open(struct session *session, const struct arguments *arguments);
void session_close(struct session *session);

fw_status session_join_mpi(struct session *session);

/* Takes the status of a library call, prints its error if it failed, and returns it. */
fw_status session_check(struct session *session, fw_status status);

/* Prints a failure that the program itself found, and returns `status`. */
fw_status session_fail(struct session *session, fw_status status, const char *message);

#endif
