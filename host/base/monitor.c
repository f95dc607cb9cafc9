#include "base/monitor.h"

#include <stdarg.h>

#include "base/text.h"

bool monitor_progress(const struct monitor *monitor, const char *stage, double fraction)
{
    return !monitor || !monitor->progress ||
           !monitor->progress(monitor->progress_user, stage, fraction);
}

PRINTF_LIKE(3, 0)
static void send(fw_note_fn note, void *user, const char *format, va_list arguments)
{
    if (!note)
        return;
    char raw[ERROR_LENGTH], shown[ERROR_LENGTH];
    vsnprintf(raw, sizeof raw, format, arguments);
    note(user, text_printable(raw, shown, sizeof shown));
}

void monitor_note(const struct monitor *monitor, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (monitor)
        send(monitor->note, monitor->note_user, format, arguments);
    va_end(arguments);
}

void monitor_device_note(const struct monitor *monitor, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (monitor)
        send(monitor->device_note ? monitor->device_note : monitor->note, monitor->note_user,
             format, arguments);
    va_end(arguments);
}
