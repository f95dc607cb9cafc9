/* The connected components of a graph, largest first. */
#ifndef FOREWATCH_MODEL_COMPONENTS_H
#define FOREWATCH_MODEL_COMPONENTS_H

#include "model/graph.h"

struct component {
    int *nodes; /* in breadth-first order from the lowest-numbered */
    int size;
};

struct components {
    int count;
    struct component *list;
    int *nodes; /* the storage behind the list */
};

fw_status components_find(const struct graph *graph, struct components *components,
                          struct error *error);
void components_free(struct components *components);

#endif
