/* Ctrl-C and a scheduler's SIGTERM, turned into requests that the progress callback passes on. */
#ifndef FOREWATCH_CLI_SIGNALS_H
#define FOREWATCH_CLI_SIGNALS_H

#include <stdbool.h>

enum request {
    REQUEST_NONE,
    REQUEST_END_STAGE, /* one Ctrl-C */
    REQUEST_STOP       /* a second one, SIGTERM or SIGHUP */
};

/* From now on a signal ends the program at once, with status 1. A closed pipe or a file size limit
 * becomes a write error. */
void signals_install(void);

/* While there is work to keep or a temporary file to remove, a signal should only make a request.
 * A third Ctrl-C still ends the program at once. */
void signals_defer(bool defer);

enum request signals_request(void);

#endif
