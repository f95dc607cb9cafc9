/* One robot's time-expanded graph, cut down to what a plan below some cost could use. A vertex is a
 * node at a time, and a link is a move or a stay. Vertices are numbered by time; 0 is the start. */
#ifndef FOREWATCH_PLAN_NETWORK_H
#define FOREWATCH_PLAN_NETWORK_H

#include "plan/compass.h"

/* So that 16 bits name a vertex within its layer. */
enum { MAX_WIDTH = UINT16_MAX };

struct link {
    double alone;  /* a move with its risk, or a wait */
    double helped; /* a covered move, or a support action */
    int to, edge;  /* a vertex; an edge or STAY */
    int first_offer, offer_count; /* see market.h */
};

struct vertex {
    int node;
    int first_link; /* its links end at the next vertex's first; a stay comes first */
};

struct network {
    int depth;  /* the last layer, which holds the goal and has no links */
    int *layer; /* time t has vertices layer[t] up to layer[t + 1] */
    struct vertex *vertices;
    struct link *links;
    /* A route that is missing although it costs less than the limit costs at least this. */
    double escape;
};

struct network_shape {
    double limit; /* routes that cannot cost less are left out */
    int width;    /* the most vertices in a layer */
    bool alone;   /* count every risk, and not only those that no post covers */
};

/* Working space, for one robot after another. */
struct network_builder {
    struct compass compass;
    int *entry_at; /* per node, 1 + its index in `next` */
    struct network_entry *next;
    double *spent;
};

bool network_builder_init(struct network_builder *builder, const struct problem *problem);
void network_builder_free(struct network_builder *builder);

/* Each returns false if the budget stops it. Free the network either way. */
bool network_build(struct network_builder *builder, int robot, struct network_shape shape,
                   struct network *network);
/* Keeps the robot at its goal until `depth`. */
bool network_extend(struct budget *budget, struct network *network, int depth);
void network_free(struct budget *budget, struct network *network);

/* Drops the links whose `to` is negative, and what only they reach. `scratch` has an entry per
 * vertex. */
void network_compact(struct network *network, int *scratch);

static inline int network_vertex_count(const struct network *network)
{
    return network->layer[network->depth + 1];
}

static inline int network_link_count(const struct network *network)
{
    return network->vertices[network_vertex_count(network)].first_link;
}

/* A vertex's links run up to those of vertex + 1. */
static inline struct link *network_links(const struct network *network, int vertex)
{
    return network->links + network->vertices[vertex].first_link;
}

/* The vertex's stay, or NULL. */
static inline struct link *network_stay(const struct network *network, int vertex)
{
    struct link *first = network_links(network, vertex);
    return first < network_links(network, vertex + 1) && first->edge == STAY ? first : NULL;
}

#endif
