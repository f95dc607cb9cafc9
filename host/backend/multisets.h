/* Adversaries all follow one chain, so it matters only on which edges they stand, and not who
 * stands where. Such multisets of edges are ranked by the combinatorial number system: with
 * a_1 <= ... <= a_k, the rank is the sum of multisets_below(i, a_i). */
#ifndef FOREWATCH_BACKEND_MULTISETS_H
#define FOREWATCH_BACKEND_MULTISETS_H

#include "base/error.h"
#include "kernels/types.h"

enum { MAX_MULTISET_SIZE = 64 };

struct multisets {
    u32 edges, size;
    u32 *below; /* [k * (edges + 1) + a] for k = 0..size */
    /* For k = 0..size-1, [first_joined[k] + edge * multisets_count(k) + rank] is the rank of that
     * multiset of k with the edge added. */
    u32 *joined;
    size_t first_joined[MAX_MULTISET_SIZE + 1];
};

/* How many multisets of `size` there are, also where no table could hold them. */
double multisets_number(double edges, int size);

/* The caller has checked that there are fewer than 2^31. Free them also after a failure. */
fw_status multisets_init(struct multisets *sets, u32 edges, u32 size, struct error *error);
void multisets_free(struct multisets *sets);

/* The multisets of k edges whose numbers are all below `edge`. They have the first ranks. */
static inline u32 multisets_below(const struct multisets *sets, u32 k, u32 edge)
{
    return sets->below[(size_t)k * (sets->edges + 1) + edge];
}

static inline u32 multisets_count(const struct multisets *sets, u32 k)
{
    return multisets_below(sets, k, sets->edges);
}

static inline const u32 *multisets_joined(const struct multisets *sets, u32 k, u32 edge)
{
    return sets->joined + sets->first_joined[k] + (size_t)edge * multisets_count(sets, k);
}

#endif
