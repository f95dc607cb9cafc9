/* The values of options, from text. A refusal quotes the text and says what was expected. */
#ifndef FOREWATCH_PIPELINE_OPTION_VALUE_H
#define FOREWATCH_PIPELINE_OPTION_VALUE_H

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

/* "1000", "1e9" or "2.5e6", exactly: a double would round counts above 2^53. */
fw_status option_whole(const char *text, uint64_t least, uint64_t most, uint64_t *value,
                       struct error *error);

enum real_range { REAL_NOT_NEGATIVE, REAL_POSITIVE, REAL_FRACTION /* strictly between 0 and 1 */ };

/* A finite decimal number. */
fw_status option_real(const char *text, enum real_range range, double *value, struct error *error);

/* One of the NULL-terminated `choices`. */
fw_status option_choice(const char *text, const char *const *choices, int *index,
                        struct error *error);

/* "true" or "false". */
fw_status option_flag(const char *text, bool *value, struct error *error);

#endif
