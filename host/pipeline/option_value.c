#include "pipeline/option_value.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

static const char DIGITS[] = "0123456789";

/* Far beyond any 64-bit number, and small enough to count up to. */
enum { LARGEST_EXPONENT = 1000 };

/* Reads "", "e9" or "E-2", to the end of the text. */
static bool read_exponent(const char *text, long *exponent)
{
    *exponent = 0;
    if (!*text)
        return true;
    if (*text != 'e' && *text != 'E')
        return false;
    const char *digits = text + 1 + (text[1] == '+' || text[1] == '-');
    if (!*digits || digits[strspn(digits, DIGITS)])
        return false;
    *exponent = strtol(text + 1, NULL, 10);
    return *exponent >= -LARGEST_EXPONENT && *exponent <= LARGEST_EXPONENT;
}

static bool append_digit(uint64_t *value, unsigned digit)
{
    if (*value > (UINT64_MAX - digit) / 10)
        return false;
    *value = *value * 10 + digit;
    return true;
}

static bool read_whole(const char *text, uint64_t *value)
{
    const size_t before = strspn(text, DIGITS);
    const char *fraction = text + before + (text[before] == '.');
    const char *end = fraction + strspn(fraction, DIGITS);
    long exponent = 0;
    if (before == 0 || !read_exponent(end, &exponent))
        return false;

    /* The digits left of the point, once the exponent has moved it. The others must be zeros. */
    long places = (long)before + exponent;
    *value = 0;
    for (const char *at = text; at < end; at++)
        if (*at != '.' && (places-- > 0 ? !append_digit(value, (unsigned)(*at - '0')) : *at != '0'))
            return false;
    for (; places > 0; places--)
        if (!append_digit(value, 0))
            return false;
    return true;
}

fw_status option_whole(const char *text, uint64_t least, uint64_t most, uint64_t *value,
                       struct error *error)
{
    if (read_whole(text, value) && *value >= least && *value <= most)
        return FW_OK;
    return fail(error, FW_INVALID,
                "expected a whole number from %" PRIu64 " to %" PRIu64 ", not \"%s\"", least, most,
                text);
}

fw_status option_real(const char *text, enum real_range range, double *value, struct error *error)
{
    static const char *const expected[] = {"of at least 0", "above 0", "above 0 and below 1"};
    char *end = NULL;
    *value = strtod(text, &end);
    const bool decimal = end != text && !*end && !strpbrk(text, "xX") && isfinite(*value);
    const bool large_enough = range == REAL_NOT_NEGATIVE ? *value >= 0 : *value > 0;
    if (decimal && large_enough && (range != REAL_FRACTION || *value < 1))
        return FW_OK;
    return fail(error, FW_INVALID, "expected a number %s, not \"%s\"", expected[range], text);
}

fw_status option_choice(const char *text, const char *const *choices, int *index,
                        struct error *error)
{
    *index = text_index(text, choices);
    if (*index >= 0)
        return FW_OK;
    char list[ERROR_LENGTH / 2] = "";
    for (int i = 0; choices[i]; i++) {
        const char *separator = choices[i + 1] ? ", " : " or ";
        const size_t used = strlen(list);
        snprintf(list + used, sizeof list - used, "%s%s", i ? separator : "", choices[i]);
    }
    return fail(error, FW_INVALID, "expected %s, not \"%s\"; did you mean \"%s\"?", list, text,
                text_nearest(text, choices));
}

fw_status option_flag(const char *text, bool *value, struct error *error)
{
    *value = strcmp(text, "true") == 0;
    if (*value || strcmp(text, "false") == 0)
        return FW_OK;
    return fail(error, FW_INVALID, "expected true or false, not \"%s\"", text);
}
