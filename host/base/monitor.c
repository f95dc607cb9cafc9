#include "base/monitor.h"

#include <stdarg.h>

#include "base/text.h"

bool monitor_progress(const struct monitor *monitor, const char *stage, double fraction)
{
    return !monitor || !monitor->progress ||
           !monitor->progress(monitor->progress_user, stage, fraction);
}

void monitor_note(const struct monitor *monitor, const char *format, ...)
{
    if (!monitor || !monitor->note)
        return;
    char raw[ERROR_LENGTH], shown[ERROR_LENGTH];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(raw, sizeof raw, format, arguments);
    va_end(arguments);
    monitor->note(monitor->note_user, text_printable(raw, shown, sizeof shown));
}
