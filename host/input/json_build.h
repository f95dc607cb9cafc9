/* Building JSON in which running out of memory shows as a NULL at the top: these functions, like
 * json_pack("o"), take a NULL value as a failure. */
#ifndef FOREWATCH_INPUT_JSON_BUILD_H
#define FOREWATCH_INPUT_JSON_BUILD_H

#include <jansson.h>

#include "model/graph.h"

/* These take over `value`, and on failure release the container and leave NULL. */
void json_push(json_t **array, json_t *value);
void json_put(json_t **object, const char *key, json_t *value);

/* As a scenario names a node or an edge. */
json_t *json_of_name(const struct graph *graph, int node);
json_t *json_of_edge(const struct graph *graph, int edge);

/* An object with the id and any label and coordinates. */
json_t *json_of_node(const struct node *node);

#endif
