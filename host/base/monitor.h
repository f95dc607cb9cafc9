/* Progress, cancellation and notes. A NULL monitor is silent. Use one only on the thread that
 * called the library. */
#ifndef FOREWATCH_BASE_MONITOR_H
#define FOREWATCH_BASE_MONITOR_H

#include <stdbool.h>

#include "base/error.h"

struct monitor {
    fw_progress_fn progress;
    void *progress_user;
    fw_note_fn note;
    void *note_user;
    fw_note_fn device_note; /* with note_user; if NULL, `note` takes those too */
};

/* Returns false if the caller wants to stop. Long work calls this several times a second. */
bool monitor_progress(const struct monitor *monitor, const char *stage, double fraction);

void monitor_note(const struct monitor *monitor, const char *format, ...) PRINTF_LIKE(2, 3);

/* A note about a device of this process, which the other ranks of a job do not have. */
void monitor_device_note(const struct monitor *monitor, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
