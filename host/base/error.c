#include "base/error.h"

#include <stdarg.h>

#include "base/text.h"

void error_set(struct error *error, const char *format, ...)
{
    char raw[ERROR_LENGTH];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(raw, sizeof raw, format, arguments);
    va_end(arguments);
    text_printable(raw, error->message, sizeof error->message);
}

void error_prefix(struct error *error, const char *format, ...)
{
    char prefix[ERROR_LENGTH / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(prefix, sizeof prefix, format, arguments);
    va_end(arguments);
    error_set(error, "%s: %s", prefix, error->message);
}
