#include "backend/policy.h"
#include "base/memory.h"

/* The entries of the transition table that the search for a numbering may go through. */
static const double SEARCH_WORK = 1e7;
static const u32 UNNUMBERED = UINT32_MAX;

static int degree_of(const struct dynamics *dynamics, u32 edge)
{
    return dynamics->first[edge + 1] - dynamics->first[edge];
}

/* The Cuthill-McKee order: breadth first from `root`, and among an edge's new neighbours the one of
 * least degree first. Fills `order`, theta->number and theta->reach; returns the sum of the last.
 */
static u64 number_edges(const struct dynamics *dynamics, u32 root, u32 *order,
                        struct transitions *theta)
{
    const u32 edges = (u32)dynamics->edge_count;
    for (u32 e = 0; e < edges; e++)
        theta->number[e] = UNNUMBERED;
    u64 sum = 0;
    for (u32 head = 0, tail = 0; head < edges; head++) {
        while (head == tail && theta->number[root] != UNNUMBERED)
            root = (root + 1) % edges;
        if (head == tail)
            order[tail++] = root;
        const u32 edge = order[head], known = tail;
        theta->number[edge] = head;
        for (int i = dynamics->first[edge]; i < dynamics->first[edge + 1]; i++) {
            const u32 next = (u32)dynamics->next[i];
            if (theta->number[next] != UNNUMBERED)
                continue;
            u32 at = theta->number[next] = tail++;
            for (; at > known && degree_of(dynamics, order[at - 1]) > degree_of(dynamics, next);
                 at--)
                order[at] = order[at - 1];
            order[at] = next;
        }
        sum += theta->reach[head] = tail;
    }
    return sum;
}

fw_status transitions_init(struct transitions *theta, const struct dynamics *dynamics,
                           struct error *error)
{
    const u32 edges = (u32)dynamics->edge_count;
    const size_t entries = (size_t)dynamics->first[edges] + edges;
    *theta = (struct transitions){NEW_ARRAY(u32, edges + 1), NEW_ARRAY(u32, entries),
                                  NEW_ARRAY(double, entries), NEW_ARRAY(u32, edges),
                                  NEW_ARRAY(u32, edges)};
    u32 *order = NEW_ARRAY(u32, edges);
    if (!theta->first || !theta->to || !theta->chance || !theta->reach || !theta->number ||
        !order) {
        free(order);
        return fail_memory(error);
    }
    const u32 stride = 1 + (u32)((double)edges * (double)entries / SEARCH_WORK);
    u64 least = UINT64_MAX;
    u32 best = 0;
    for (u32 root = 0; root < edges; root += stride) {
        const u64 sum = number_edges(dynamics, root, order, theta);
        best = sum < least ? root : best;
        least = sum < least ? sum : least;
    }
    number_edges(dynamics, best, order, theta);
    for (u32 from = 0, used = 0; from < edges; theta->first[++from] = used) {
        const int e = (int)order[from];
        for (int i = dynamics->first[e] - 1; i < dynamics->first[e + 1]; i++) {
            const bool stays = i < dynamics->first[e];
            theta->to[used] = theta->number[stays ? e : dynamics->next[i]];
            theta->chance[used] =
                stays ? dynamics_stay(dynamics, e) : dynamics_move(dynamics, e, i);
            used += theta->chance[used] > 0;
        }
    }
    free(order);
    return FW_OK;
}

void transitions_free(struct transitions *theta)
{
    free(theta->first);
    free(theta->to);
    free(theta->chance);
    free(theta->reach);
    free(theta->number);
    *theta = (struct transitions){0};
}
