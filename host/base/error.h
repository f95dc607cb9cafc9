/* Failures travel up as a status, with a message for the user. */
#ifndef FOREWATCH_BASE_ERROR_H
#define FOREWATCH_BASE_ERROR_H

#include <forewatch/forewatch.h>

#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))

enum { ERROR_LENGTH = 1024 };

struct error {
    char message[ERROR_LENGTH];
};

/* Control characters are shown as escapes, so a message may quote anything from the input. */
void error_set(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* Puts "<text>: " before the message, to add the file or the place on the way up. */
void error_prefix(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* `return fail(error, FW_INVALID, ...)`. A macro, so that static analysis sees the status. */
#define fail(error, status, ...) (error_set((error), __VA_ARGS__), (fw_status)(status))
#define fail_memory(error) fail((error), FW_FAILED, "out of memory")
#define fail_cancelled(error) fail((error), FW_CANCELLED, "interrupted")

/* Returns early on failure. For functions that hold nothing that they would have to release. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const fw_status tried = (call);                                                            \
        if (tried != FW_OK)                                                                        \
            return tried;                                                                          \
    } while (0)

#endif
