#include "simulate/tables.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

fw_status add_table(struct tables *tables, size_t count, u32 *offset)
{
    const size_t used = tables->header.words;
    /* Gathers take signed 32-bit indices. */
    if (count > (size_t)INT32_MAX - used)
        return fail(tables->error, FW_FAILED, "the simulation's tables would pass 8 GB");
    TRY(memory_check((double)count * sizeof(u32), "the simulation", tables->error));
    if (!RESERVE(tables->words, tables->capacity, used + count))
        return fail_memory(tables->error);
    memset(tables->words + used, 0, count * sizeof(u32));
    *offset = (u32)used;
    tables->header.words += (u32)count;
    return FW_OK;
}

u64 draws_of(double p)
{
    return (u64)llround(fmin(p, 1) * (double)ALL_DRAWS);
}

struct chance chance_of(double p)
{
    const u64 draws = draws_of(p);
    return (struct chance){(u32)(draws >> 16), (u32)(draws & 0xffff)};
}

bool moves_are_uniform(const struct world *world)
{
    const struct dynamics *dynamics = &world->dynamics;
    for (int e = 0; !world->switching.mode_count && e < dynamics->edge_count; e++)
        if (dynamics->stay[e] != dynamics->stay[0])
            return false;
    return !dynamics->share;
}
