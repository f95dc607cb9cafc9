/* Members of a document that this library built, for printing it as text. */
#ifndef FOREWATCH_RESULTS_JSON_READ_H
#define FOREWATCH_RESULTS_JSON_READ_H

#include <math.h>

#include <jansson.h>

/* NaN if it is null or absent. */
static inline double number_at(const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

static inline long long count_at(const json_t *object, const char *key)
{
    return json_integer_value(json_object_get(object, key));
}

/* NULL if it is null or absent. */
static inline const char *text_at(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

#endif
