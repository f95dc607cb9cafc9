#include "policy/ticks.h"

#include <float.h>

#include "base/memory.h"

enum { FIRST_CAPACITY = 64, MAX_DECIMALS = 300 };

double ticks_per_cost(const struct scenario *scenario)
{
    const struct costs *costs = &scenario->costs;
    double action = 0;
    for (int e = 0; e < scenario->graph->edge_count; e++)
        action = fmax(action, costs->move[e] + costs->penalty);
    for (int t = 0; t < scenario->horizon; t++)
        action = fmax(action, fmax(costs->wait[t], costs->support[t]));
    /* The penalty alone must fit too, on a graph without edges. */
    const double most = fmax(action, costs->penalty) * scenario->horizon * scenario->robot_count;
    double per_cost = 1;
    while (most * per_cost >= 0x1p52)
        per_cost /= 10;
    for (int i = 0; most > 0 && i < MAX_DECIMALS && most * per_cost * 10 < 0x1p52; i++)
        per_cost *= 10;
    return per_cost;
}

double ticks_rounding(const struct scenario *scenario)
{
    const struct costs *costs = &scenario->costs;
    const double per_cost = ticks_per_cost(scenario);
    const int edges = scenario->graph->edge_count, steps = scenario->horizon;
    double dearest = DBL_MIN, change = 0;
    for (int i = 0; i < edges + 2 * steps; i++) {
        const double cost = i < edges           ? costs->move[i]
                            : i < edges + steps ? costs->wait[i - edges]
                                                : costs->support[i - edges - steps];
        dearest = fmax(dearest, cost);
        change = fmax(change, fabs((double)to_ticks(cost, per_cost) / per_cost - cost));
    }
    return fmax(change / dearest,
                fabs((double)to_ticks(costs->penalty, per_cost) / per_cost - costs->penalty) /
                    fmax(costs->penalty, DBL_MIN));
}

/* Linear probing, from a Fibonacci hash. */
static struct tick_count *slot_of(const struct tick_counts *counts, int64_t ticks)
{
    size_t i = (size_t)((uint64_t)ticks * 0x9E3779B97F4A7C15U >> 32) & (counts->capacity - 1);
    while (counts->slots[i].trials && counts->slots[i].ticks != ticks)
        i = (i + 1) & (counts->capacity - 1);
    return &counts->slots[i];
}

static bool grow(struct tick_counts *counts)
{
    const size_t capacity = counts->capacity ? 2 * counts->capacity : FIRST_CAPACITY;
    const struct tick_counts larger = {NEW_ARRAY(struct tick_count, capacity), capacity,
                                       counts->size};
    if (!larger.slots)
        return false;
    for (size_t i = 0; i < counts->capacity; i++)
        if (counts->slots[i].trials)
            *slot_of(&larger, counts->slots[i].ticks) = counts->slots[i];
    free(counts->slots);
    *counts = larger;
    return true;
}

bool tick_counts_add(struct tick_counts *counts, int64_t ticks, uint64_t trials)
{
    if (trials == 0)
        return true;
    if (2 * counts->size >= counts->capacity && !grow(counts))
        return false;
    struct tick_count *slot = slot_of(counts, ticks);
    counts->size += slot->trials == 0;
    *slot = (struct tick_count){ticks, slot->trials + trials};
    return true;
}

bool tick_counts_merge(struct tick_counts *counts, const struct tick_counts *other)
{
    for (size_t i = 0; i < other->capacity; i++)
        if (!tick_counts_add(counts, other->slots[i].ticks, other->slots[i].trials))
            return false;
    return true;
}

static int ascending(const void *a, const void *b)
{
    const struct tick_count *x = a, *y = b;
    return (x->ticks > y->ticks) - (x->ticks < y->ticks);
}

struct tick_count *tick_counts_sorted(const struct tick_counts *counts)
{
    struct tick_count *sorted = NEW_ARRAY(struct tick_count, counts->size);
    if (!sorted)
        return NULL;
    for (size_t i = 0, used = 0; i < counts->capacity; i++)
        if (counts->slots[i].trials)
            sorted[used++] = counts->slots[i];
    qsort(sorted, counts->size, sizeof *sorted, ascending);
    return sorted;
}

void tick_counts_free(struct tick_counts *counts)
{
    free(counts->slots);
    *counts = (struct tick_counts){0};
}
