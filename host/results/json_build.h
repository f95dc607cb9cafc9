/* Building documents without a check at every line. Each function takes over the references that
 * it is given; if one of them is NULL, or memory runs out, it releases all and returns NULL. */
#ifndef FOREWATCH_RESULTS_JSON_BUILD_H
#define FOREWATCH_RESULTS_JSON_BUILD_H

#include <inttypes.h>
#include <math.h>

#include <jansson.h>

#include "pipeline/outcome.h"

static inline json_t *with_member(json_t *object, const char *key, json_t *value)
{
    if (json_object_set_new(object, key, value) == 0)
        return object;
    json_decref(object);
    return NULL;
}

static inline json_t *with_item(json_t *array, json_t *value)
{
    if (json_array_append_new(array, value) == 0)
        return array;
    json_decref(array);
    return NULL;
}

/* Jansson's integers are signed, so the upper half of the range goes as text. */
static inline json_t *whole_number(uint64_t value)
{
    return value <= INT64_MAX ? json_integer((json_int_t)value) : json_sprintf("%" PRIu64, value);
}

static inline json_t *real_or_null(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

static inline json_t *edge_names(const struct graph *graph, int edge)
{
    return json_pack("[ss]", graph->nodes[graph->edges[edge].u].name,
                     graph->nodes[graph->edges[edge].v].name);
}

json_t *evaluation_to_json(const struct outcome *outcome, const struct evaluation *evaluation);

#endif
