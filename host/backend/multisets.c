#include "backend/multisets.h"

#include <math.h>

#include "base/memory.h"

double multisets_number(double edges, int size)
{
    double number = 1;
    for (int k = 1; k <= size; k++)
        number = round(number * (edges + k - 1) / k);
    return number;
}

fw_status multisets_init(struct multisets *sets, u32 edges, u32 size, struct error *error)
{
    const size_t row = (size_t)edges + 1;
    *sets = (struct multisets){edges, size, .below = NEW_ARRAY(u32, (size + 1) * row)};
    if (!sets->below)
        return fail_memory(error);
    for (u32 k = 0; k <= size; k++)
        for (u32 a = k > 0; a <= edges; a++)
            sets->below[k * row + a] =
                k ? multisets_below(sets, k, a - 1) + multisets_below(sets, k - 1, a) : 1;
    for (u32 k = 0; k < size; k++)
        sets->first_joined[k + 1] =
            sets->first_joined[k] + (size_t)edges * multisets_count(sets, k);
    u32 *joined = sets->joined = NEW_ARRAY(u32, sets->first_joined[size]);
    if (!joined)
        return fail_memory(error);
    for (u32 edge = 0; size > 0 && edge < edges; edge++)
        *joined++ = edge;
    /* In the order of ranks, a multiset is its highest edge and then one of those up to that. */
    for (u32 k = 1; k < size; k++)
        for (u32 edge = 0; edge < edges; edge++)
            for (u32 top = 0, rank = 0; top < edges; top++)
                for (u32 rest = 0; rest < multisets_below(sets, k - 1, top + 1); rest++, rank++)
                    *joined++ = edge >= top ? multisets_below(sets, k + 1, edge) + rank
                                            : multisets_below(sets, k + 1, top) +
                                                  multisets_joined(sets, k - 1, edge)[rest];
    return FW_OK;
}

void multisets_free(struct multisets *sets)
{
    free(sets->below);
    free(sets->joined);
    *sets = (struct multisets){0};
}
