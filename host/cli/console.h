/* Standard error: errors, notes and progress. */
#ifndef FOREWATCH_CLI_CONSOLE_H
#define FOREWATCH_CLI_CONSOLE_H

#include <stdbool.h>

enum { STAGE_LENGTH = 64 };

struct console {
    bool quiet;
    bool terminal; /* progress is a bar that is redrawn; otherwise a rare line, for logs */
    bool bar_visible;
    char stage[STAGE_LENGTH];
    double shown_at;                   /* or the start of the stage */
    double first_time, first_fraction; /* the speed since then gives the time left */
    double log_interval;
};

struct console console_create(bool quiet);

/* Arguments may hold any of the user's text: control characters are shown as escapes. */
void console_error(const char *format, ...) __attribute__((format(printf, 1, 2)));
void console_note(struct console *console, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* True if standard output is a pipe that its reader has closed, as `head` does. That is a failure,
 * but not one to talk about. */
bool console_reader_left(void);

void console_progress(struct console *console, const char *stage, double fraction);

/* Erases the bar. Call it before anything else is printed. */
void console_clear(struct console *console);

#endif
