#include "input/json_build.h"

#include <math.h>

void json_push(json_t **array, json_t *value)
{
    if (json_array_append_new(*array, value) != 0) {
        json_decref(*array);
        *array = NULL;
    }
}

void json_put(json_t **object, const char *key, json_t *value)
{
    if (json_object_set_new(*object, key, value) != 0) {
        json_decref(*object);
        *object = NULL;
    }
}

json_t *json_of_name(const struct graph *graph, int node)
{
    return json_string(graph->nodes[node].name);
}

json_t *json_of_edge(const struct graph *graph, int edge)
{
    return json_pack("[oo]", json_of_name(graph, graph->edges[edge].u),
                     json_of_name(graph, graph->edges[edge].v));
}

json_t *json_of_node(const struct node *node)
{
    json_t *object = json_pack("{ss,ss*}", "id", node->name, "label", node->label);
    if (!isnan(node->x)) {
        json_put(&object, "x", json_real(node->x));
        json_put(&object, "y", json_real(node->y));
    }
    return object;
}
