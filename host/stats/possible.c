#include "stats/possible.h"

#include <limits.h>

#include "base/memory.h"

static bool can_leave(const struct world *world, int edge)
{
    for (int mode = 0; mode < world->switching.mode_count; mode++)
        if (world->switching.stay[mode] < 1)
            return true;
    return world->switching.mode_count == 0 && world->dynamics.stay[edge] < 1;
}

/* Sets reached[edge] to one more than the first step, up to `last_step`, at which an adversary can
 * stand there. Pursuit ignores stay probabilities and weights. */
static void breadth_first(const struct world *world, int last_step, int *reached, int *queue)
{
    const struct dynamics *dynamics = &world->dynamics;
    int length = 0;
    for (int j = 0; j < world->adversary_count; j++)
        for (int k = 0; k < world->adversaries[j].start_count; k++) {
            const int edge = world->adversaries[j].starts[k].edge;
            if (!reached[edge])
                queue[length++] = edge;
            reached[edge] = 1;
        }
    for (int head = 0; head < length && reached[queue[head]] <= last_step; head++) {
        const int edge = queue[head];
        if (world->pursuit == 0 && !can_leave(world, edge))
            continue;
        for (int i = dynamics->first[edge]; i < dynamics->first[edge + 1]; i++) {
            const int next = dynamics->next[i];
            if (!reached[next] &&
                (world->pursuit > 0 || !dynamics->share || dynamics->share[i] > 0)) {
                reached[next] = reached[edge] + 1;
                queue[length++] = next;
            }
        }
    }
}

fw_status possible_hits(const struct world *world, const struct crossings *crossings, int *most,
                        struct error *error)
{
    *most = 0;
    if (crossings->count == 0)
        return FW_OK;
    const size_t edges = (size_t)world->dynamics.edge_count;
    int *reached = NEW_ARRAY(int, 3 * edges + (size_t)crossings->count + 1);
    if (!reached)
        return fail_memory(error);
    int *queue = reached + edges, *robots_on = queue + edges;
    int *edges_with = robots_on + edges; /* [k]: the edges that k robots or more cross in a step */
    breadth_first(world, crossings->items[crossings->count - 1].step, reached, queue);
    for (int first = 0, end = 0; first < crossings->count; first = end) {
        const int step = crossings->items[first].step;
        for (; end < crossings->count && crossings->items[end].step == step; end++) {
            const struct crossing *crossing = &crossings->items[end];
            /* The busiest edges, one per adversary, have this many robots in all. */
            if ((crossing->supporter_count == 0 || world->support_failure > 0) &&
                reached[crossing->edge] && reached[crossing->edge] <= step + 1)
                *most += ++edges_with[++robots_on[crossing->edge]] <= world->adversary_count;
        }
        for (int c = first; c < end; c++)
            robots_on[crossings->items[c].edge] = edges_with[c - first + 1] = 0;
    }
    free(reached);
    return FW_OK;
}

int shared_steps(const struct world *world, const struct plan *a, const struct plan *b)
{
    /* Where robots stand at t decides where pursuers stand at t + 1. */
    for (int t = 0; world->pursuit > 0 && t <= a->steps && t <= b->steps; t++)
        for (int r = 0; r < a->robot_count; r++)
            if (plan_path(a, r)[t] != plan_path(b, r)[t])
                return t + 1;
    return INT_MAX;
}

/* Whether each supporter of `weak` also supports `strong`. A robot's support fails in both plans or
 * in neither, so `weak` is then uncovered whenever `strong` is. */
static bool is_covered_less(const struct crossings *of_weak, const struct crossing *weak,
                            const struct crossings *of_strong, const struct crossing *strong)
{
    int found = 0;
    for (int i = 0; i < strong->supporter_count && found < weak->supporter_count; i++)
        found += of_strong->supporters[strong->first_supporter + i] ==
                 of_weak->supporters[weak->first_supporter + found];
    return found == weak->supporter_count;
}

fw_status possible_excess(const struct world *world, const struct crossings *a,
                          const struct crossings *b, int shared, int *most, struct error *error)
{
    /* Per edge, b's crossings of the latest step. They all have the same supporters. */
    struct site {
        const struct crossing *crossing;
        int unmatched;
    } *sites = NEW_ARRAY(struct site, world->dynamics.edge_count);
    struct crossings rest = {.items = NEW_ARRAY(struct crossing, a->count)};
    for (int i = 0, k = 0; sites && rest.items && i < a->count; i++) {
        const struct crossing *own = &a->items[i];
        for (; k < b->count && b->items[k].step <= own->step; k++) {
            struct site *site = &sites[b->items[k].edge];
            const bool same_step = site->crossing && site->crossing->step == b->items[k].step;
            *site = (struct site){&b->items[k], same_step ? site->unmatched + 1 : 1};
        }
        struct site *site = &sites[own->edge];
        if (own->step < shared && site->unmatched > 0 && site->crossing->step == own->step &&
            is_covered_less(b, site->crossing, a, own))
            site->unmatched--;
        else
            rest.items[rest.count++] = *own;
    }
    const fw_status status =
        sites && rest.items ? possible_hits(world, &rest, most, error) : fail_memory(error);
    free(sites);
    free(rest.items);
    return status;
}
