#include "cli/console.h"

#include <math.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/text.h"

enum { MESSAGE_LENGTH = 4096, LINE_LENGTH = 160, DEFAULT_COLUMNS = 80, BAR_CELLS = 30 };
enum { MINUTE = 60, HOUR = 60 * MINUTE, DAY = 24 * HOUR };

/* In seconds. Stages that end sooner show nothing, and a log gets ever fewer lines. */
static const double BAR_INTERVAL = 0.2, FIRST_LOG_INTERVAL = 5, LAST_LOG_INTERVAL = 300;

struct console console_create(bool quiet)
{
    const char *kind = getenv("TERM");
    const bool dumb = kind && strcmp(kind, "dumb") == 0;
    return (struct console){.quiet = quiet, .terminal = isatty(STDERR_FILENO) && !dumb};
}

/* One write for the whole line, so that the lines of MPI ranks do not mix. */
__attribute__((format(printf, 2, 0))) static void print_line(const char *kind, const char *format,
                                                             va_list arguments)
{
    char raw[MESSAGE_LENGTH], shown[MESSAGE_LENGTH];
    vsnprintf(raw, sizeof raw, format, arguments);
    fprintf(stderr, "forewatch: %s%s\n", kind, text_printable(raw, shown, sizeof shown));
}

void console_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_line("error: ", format, arguments);
    va_end(arguments);
}

void console_note(struct console *console, const char *format, ...)
{
    if (console->quiet)
        return;
    console_clear(console);
    va_list arguments;
    va_start(arguments, format);
    print_line("", format, arguments);
    va_end(arguments);
}

bool console_reader_left(void)
{
    struct pollfd output = {.fd = STDOUT_FILENO};
    return poll(&output, 1, 0) == 1 && output.revents & POLLERR;
}

void console_clear(struct console *console)
{
    if (console->bar_visible)
        fputs("\r\033[K", stderr);
    console->bar_visible = false;
}

/* Such as ", 12 min left"; empty until there is a speed to go by. */
static void describe_time_left(const struct console *console, double fraction, char *text,
                               size_t size)
{
    const double gained = fraction - console->first_fraction;
    const double elapsed = console->shown_at - console->first_time;
    const double left = gained > 0 ? ceil(elapsed * (1 - fraction) / gained) : 0;
    if (left <= 0)
        *text = '\0';
    else if (left < 2 * MINUTE)
        snprintf(text, size, ", %.0f s left", left);
    else if (left < 2 * HOUR)
        snprintf(text, size, ", %.0f min left", left / MINUTE);
    else if (left < 2 * DAY)
        snprintf(text, size, ", %.1f h left", left / HOUR);
    else
        snprintf(text, size, ", %.0f days left", left / DAY);
}

static int terminal_columns(void)
{
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col ? size.ws_col
                                                                       : DEFAULT_COLUMNS;
}

static void show_progress(struct console *console, double fraction)
{
    char left[LINE_LENGTH / 4];
    describe_time_left(console, fraction, left, sizeof left);
    const int percent = (int)(100 * fraction);
    if (!console->terminal) {
        console_note(console, "%s: %d%%%s", console->stage, percent, left);
        console->log_interval = fmin(2 * console->log_interval, LAST_LOG_INTERVAL);
        return;
    }
    char bar[BAR_CELLS + 1] = "", line[LINE_LENGTH];
    for (int cell = 0; cell < BAR_CELLS; cell++)
        bar[cell] = cell < (int)(BAR_CELLS * fraction) ? '#' : '-';
    snprintf(line, sizeof line, "%s [%s] %d%%%s", console->stage, bar, percent, left);
    /* A line that wrapped could not be redrawn. */
    fprintf(stderr, "\r%.*s\033[K", terminal_columns() - 1, line);
    console->bar_visible = true;
}

void console_progress(struct console *console, const char *stage, double fraction)
{
    if (console->quiet)
        return;
    const double now = clock_seconds();
    fraction = fmin(fmax(fraction, 0), 1);
    if (strncmp(stage, console->stage, sizeof console->stage - 1) != 0) {
        console_clear(console);
        snprintf(console->stage, sizeof console->stage, "%s", stage);
        console->shown_at = now;
        console->log_interval = FIRST_LOG_INTERVAL;
        console->first_fraction = 0;
    }
    /* The first share done may hold set-up time, or the cases of a study that was resumed. */
    if (console->first_fraction == 0 || fraction < console->first_fraction) {
        console->first_time = now;
        console->first_fraction = fraction;
    }
    if (now - console->shown_at >= (console->terminal ? BAR_INTERVAL : console->log_interval)) {
        console->shown_at = now;
        show_progress(console, fraction);
    }
}
