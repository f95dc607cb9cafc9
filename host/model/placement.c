#include "base/memory.h"
#include "model/scenario.h"

static int fewest_starts_first(const void *a, const void *b, void *adversaries)
{
    const struct adversary *list = adversaries;
    const int i = *(const int *)a, j = *(const int *)b;
    const int difference = list[i].start_count - list[j].start_count;
    return difference ? difference : i - j;
}

/* `claimed` marks the edges that the `placed` adversaries before this one may stand on. One of its
 * edges is surely free if it is unclaimed, or if the edges outnumber their claimants. */
static bool finds_room(const struct world *world, const int *order, int placed, const bool *claimed,
                       bool *mine)
{
    const struct adversary *adversary = &world->adversaries[order[placed]];
    for (int k = 0; k < adversary->start_count; k++)
        if (!claimed[adversary->starts[k].edge])
            return true;
    if (adversary->start_count > placed)
        return true;
    for (int k = 0; k < adversary->start_count; k++)
        mine[adversary->starts[k].edge] = true;
    int rivals = 0;
    for (int i = 0; i < placed; i++) {
        const struct adversary *other = &world->adversaries[order[i]];
        int k = 0;
        while (k < other->start_count && !mine[other->starts[k].edge])
            k++;
        rivals += k < other->start_count;
    }
    for (int k = 0; k < adversary->start_count; k++)
        mine[adversary->starts[k].edge] = false;
    return rivals < adversary->start_count;
}

fw_status world_placement_order(const struct world *world, int *order, struct error *error)
{
    const int count = world->adversary_count, edges = world->dynamics.edge_count;
    int *sorted = NEW_ARRAY(int, count);
    bool *claimed = NEW_ARRAY(bool, 2 * (size_t)edges);
    fw_status status = sorted && claimed ? FW_OK : fail_memory(error);
    if (status == FW_OK) {
        for (int j = 0; j < count; j++)
            sorted[j] = j;
        qsort_r(sorted, (size_t)count, sizeof *sorted, fewest_starts_first, world->adversaries);
    }
    for (int i = 0; status == FW_OK && i < count; i++) {
        const struct adversary *adversary = &world->adversaries[sorted[i]];
        if (!finds_room(world, sorted, i, claimed, claimed + edges))
            status = fail(error, FW_INVALID,
                          "exclusion allows one adversary on an edge, but others can take every "
                          "start edge of adversary %d; give it an edge of its own",
                          sorted[i]);
        for (int k = 0; k < adversary->start_count; k++)
            claimed[adversary->starts[k].edge] = true;
        if (order)
            order[i] = sorted[i];
    }
    free(sorted);
    free(claimed);
    return status;
}
