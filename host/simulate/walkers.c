#include <string.h>

#include "base/memory.h"
#include "simulate/pursuit.h"
#include "simulate/tables.h"

/* Marks the edges from which, starting at t = 0, a tested crossing can be reached in time: a
 * breadth-first search backwards from the last step, by one ring of adjacent edges a step. */
static void mark_dangerous(const struct tables *tables, const struct crossings *crossings,
                           bool *dangerous, int *queue)
{
    const struct dynamics *dynamics = tables->dynamics;
    int c = crossings->count, head = 0, tail = 0;
    for (int t = c ? crossings->items[c - 1].step : 0; t >= 0; t--) {
        for (const int ring_end = tail; head < ring_end; head++)
            for (int i = dynamics->first[queue[head]]; i < dynamics->first[queue[head] + 1]; i++)
                if (!dangerous[dynamics->next[i]])
                    dangerous[queue[tail++] = dynamics->next[i]] = true;
        for (; c > 0 && crossings->items[c - 1].step == t; c--) {
            const struct crossing *crossing = &crossings->items[c - 1];
            if (is_tested(tables, crossing) && !dangerous[crossing->edge])
                dangerous[queue[tail++] = crossing->edge] = true;
        }
    }
}

static bool starts_in(const struct adversary *adversary, const bool *edges)
{
    for (int k = 0; k < adversary->start_count; k++)
        if (edges[adversary->starts[k].edge])
            return true;
    return false;
}

/* Every start keeps at least one draw, since under exclusion it may be the only one left. */
static fw_status add_walker(struct tables *tables, int number)
{
    const struct adversary *adversary = &tables->input->world->adversaries[number];
    const u32 count = (u32)adversary->start_count;
    struct walker walker = {.adversary = (u32)number, .start_count = count};
    TRY(add_table(tables, count * WORDS_OF(struct range), &walker.starts));
    double sum = 0;
    u64 end = 0;
    for (u32 k = 0; k < count; k++) {
        sum += adversary->starts[k].probability;
        const u64 most = ALL_DRAWS - (count - 1 - k);
        end = draws_of(sum) > end ? draws_of(sum) : end + 1;
        end = end > most || k == count - 1 ? most : end;
        TABLE_OF(struct range, tables, walker.starts)
        [k] = (struct range){(u32)(end - 1), tables->places[adversary->starts[k].edge]};
    }
    struct program *header = &tables->header;
    TABLE_OF(struct walker, tables, header->walkers)[header->walker_count++] = walker;
    return FW_OK;
}

/* Marks the adversaries that can reach a tested crossing of some plan. */
static fw_status mark_walkers(const struct tables *tables, bool *walks)
{
    const struct paired_input *input = tables->input;
    const size_t edges = (size_t)tables->dynamics->edge_count;
    bool *dangerous = NEW_ARRAY(bool, edges);
    int *queue = NEW_ARRAY(int, edges);
    const fw_status status = dangerous && queue ? FW_OK : fail_memory(tables->error);
    for (int p = 0; status == FW_OK && p < input->plan_count; p++) {
        memset(dangerous, 0, edges * sizeof *dangerous);
        mark_dangerous(tables, input->plans[p].crossings, dangerous, queue);
        for (int j = 0; j < input->world->adversary_count; j++)
            walks[j] |= starts_in(&input->world->adversaries[j], dangerous);
    }
    free(dangerous);
    free(queue);
    return status;
}

/* Gives each plan a copy of the first crowd, which pursues its robots. */
static fw_status add_pursuers(struct tables *tables)
{
    struct program *header = &tables->header;
    const size_t moves = header->steps ? header->steps - 1 : 0;
    for (u32 p = 0; p < header->plan_count; p++) {
        u32 toward;
        TRY(add_table(tables, moves * (size_t)tables->dynamics->edge_count, &toward));
        TRY(pursuit_steps(tables->input->scenario->graph, tables->dynamics,
                          tables->input->plans[p].plan, moves, tables->words + toward,
                          tables->error));
        struct walker *walkers = TABLE_OF(struct walker, tables, header->walkers);
        const u32 crowd = p * header->crowd_size;
        for (u32 j = 0; j < header->crowd_size; j++) {
            walkers[crowd + j] = walkers[j];
            walkers[crowd + j].crowd = crowd;
            walkers[crowd + j].toward = toward;
        }
        header->walker_count = crowd + header->crowd_size;
    }
    return FW_OK;
}

fw_status add_walkers(struct tables *tables, bool all)
{
    const struct world *world = tables->input->world;
    struct program *header = &tables->header;
    const size_t adversaries = (size_t)world->adversary_count;
    const size_t crowds = world->pursuit > 0 && header->plan_count ? header->plan_count : 1;
    TRY(add_table(tables, crowds * adversaries * WORDS_OF(struct walker), &header->walkers));
    bool *walks = NEW_ARRAY(bool, adversaries);
    int *order = NEW_ARRAY(int, adversaries);
    fw_status status = walks && order ? mark_walkers(tables, walks) : fail_memory(tables->error);
    if (status == FW_OK && world->exclusion)
        status = world_placement_order(world, order, tables->error);
    for (int i = 0; status == FW_OK && i < world->adversary_count; i++) {
        /* Under exclusion even a distant adversary can block one that matters. */
        if (world->exclusion)
            status = add_walker(tables, order[i]);
        else if (all || walks[i])
            status = add_walker(tables, i);
    }
    free(walks);
    free(order);
    header->crowd_size = header->walker_count;
    return status == FW_OK && world->pursuit > 0 ? add_pursuers(tables) : status;
}
