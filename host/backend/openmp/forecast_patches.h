/* A graph's edges, cut into compact patches, so that a forecast can pass over those that are empty.
 * An edge's place is its index in the order of the patches. */
#ifndef FOREWATCH_BACKEND_OPENMP_FORECAST_PATCHES_H
#define FOREWATCH_BACKEND_OPENMP_FORECAST_PATCHES_H

#include "kernels/types.h"
#include "model/dynamics.h"

/* A set of one patch's edges is a u32. Only the last patch may have fewer. */
enum { PATCH_EDGES = 32 };

struct patch_border {
    u32 patch; /* a neighbour */
    u32 edges; /* one's own that share a node with one of the neighbour's */
};

struct patches {
    u32 count, edge_count;
    u32 *edge;  /* by place, with zeros to fill the last patch */
    u32 *place; /* by edge */
    /* Nodes are numbered by the last patch that touches them: patch p is the last for the nodes
     * from first_node[p] up to first_node[p + 1]. */
    struct edge *ends; /* by place, filled likewise */
    u32 *first_node;
    size_t *first_border;
    struct patch_border *borders;
};

/* False when out of memory. Free them also then. */
bool patches_build(struct patches *patches, const struct dynamics *dynamics);
void patches_free(struct patches *patches);

static inline u32 patch_size(const struct patches *patches, u32 patch)
{
    const u32 left = patches->edge_count - patch * PATCH_EDGES;
    return left < PATCH_EDGES ? left : PATCH_EDGES;
}

#endif
