#include "simulate/tables.h"

/* Stretches beyond this only arise where the high half of a draw can never decide a move. */
enum { WIDEST_STRETCH = 1 << 16 };

/* An edge with no neighbour lists itself, so that every place has a degree. */
static u32 listed_degree(const struct dynamics *dynamics, int edge)
{
    const int degree = dynamics->first[edge + 1] - dynamics->first[edge];
    return degree ? (u32)degree : 1;
}

bool plain_tables_fit(const struct tables *tables)
{
    const struct dynamics *dynamics = tables->dynamics;
    size_t words = tables->header.words;
    for (int e = 0; e < dynamics->edge_count; e++) {
        if (dynamics->stay[e] != dynamics->stay[0] || listed_degree(dynamics, e) > MAX_PLAIN_DEGREE)
            return false;
        words += 1 + listed_degree(dynamics, e);
    }
    return !dynamics->share && words < (size_t)1 << (32 - DEGREE_BITS);
}

/* `draws` of 2^32, spread by 2^32 / `moving` and counted in units of 2^16, rounded up. */
static u32 spread_of(u64 draws, u64 moving)
{
    const u64 units = ((draws << 16) + moving - 1) / moving;
    return (u32)(units < WIDEST_STRETCH ? units : WIDEST_STRETCH);
}

struct plain_rule plain_rule_of(double stay)
{
    struct plain_rule rule = {.stay = chance_of(stay)};
    const u64 moving = ALL_DRAWS - draws_of(stay);
    if (moving == 0)
        return rule;
    const u64 stretch = (ALL_DRAWS << 16) / moving;
    const bool exact = stretch * moving == ALL_DRAWS << 16 && stretch % 0x10000 == 0;
    rule.stretch = (u32)(stretch < UINT32_MAX ? stretch : UINT32_MAX);
    rule.below = spread_of(rule.stay.low, moving);
    /* Rounding the stretch down, and the product, each lose less than one unit. */
    rule.above = spread_of(0x10000 - rule.stay.low, moving) + (exact ? 0 : 2);
    return rule;
}

fw_status add_plain_tables(struct tables *tables)
{
    const struct dynamics *dynamics = tables->dynamics;
    for (int e = 0; e < dynamics->edge_count; e++) {
        u32 row;
        TRY(add_table(tables, 1 + listed_degree(dynamics, e), &row));
        tables->places[e] = (row + 1) << DEGREE_BITS | listed_degree(dynamics, e);
    }
    for (int e = 0; e < dynamics->edge_count; e++) {
        u32 *next = tables->words + (tables->places[e] >> DEGREE_BITS);
        next[-1] = next[0] = tables->places[e];
        for (int i = dynamics->first[e]; i < dynamics->first[e + 1]; i++)
            *next++ = tables->places[dynamics->next[i]];
    }
    tables->header.plain = plain_rule_of(dynamics->edge_count ? dynamics->stay[0] : 1);
    return FW_OK;
}
