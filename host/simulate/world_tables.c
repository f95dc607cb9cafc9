#include <math.h>

#include "simulate/tables.h"

/* A guide table is made as fine as fits the first-level cache, within these
 * bounds. Uneven moves put more bounds into one cell, and may fill the second-level cache. */
enum { GUIDE_CELLS = 2048, UNEVEN_GUIDE_CELLS = 1 << 16, MIN_GUIDE_BITS = 4, MAX_GUIDE_BITS = 6 };

/* A crowd keeps a bit for each edge where that beats comparing places: if each move would be
 * compared so often, and the bits take no more than so many rows. */
enum { MAX_COMPARISONS = 32, MAX_OCCUPANCY_ROWS = 1 << 15 };
enum { MAX_ROWS_PER_EXCLUDED = 64, MAX_ROWS_PER_TESTED = 4 };

/* Writes a list of ranges in order. One that no draw falls in is left out. */
struct partition {
    struct range *next;
    u64 covered;
};

static void cut(struct partition *partition, u64 end, u32 value)
{
    if (end <= partition->covered)
        return;
    *partition->next++ = (struct range){(u32)(end - 1), value};
    partition->covered = end;
}

u32 cut_outcomes(const struct dynamics *dynamics, int edge, double stay, struct range *ranges)
{
    struct partition partition = {ranges, 0};
    const u64 staying = dynamics_can_move(dynamics, edge) ? draws_of(stay) : ALL_DRAWS;
    const u64 moving = ALL_DRAWS - staying;
    const int first = dynamics->first[edge], degree = dynamics->first[edge + 1] - first;
    cut(&partition, staying, 0);
    double share = 0;
    for (int k = 0; k < degree; k++) {
        share += dynamics->share ? dynamics->share[first + k] : 0;
        const u64 end = dynamics->share ? (u64)llround(fmin(share, 1) * (double)moving)
                                        : (moving * (u64)(k + 1) + (u64)degree - 1) / (u64)degree;
        cut(&partition, staying + end, k + 1);
    }
    partition.next[-1].last = UINT32_MAX;
    return (u32)(partition.next - ranges);
}

static double stay_in(const struct world *world, u32 mode, int edge)
{
    return world->switching.mode_count ? world->switching.stay[mode] : world->dynamics.stay[edge];
}

/* A mode as the kernels hold it. Its cells cover only the draws that can move. */
static u32 pack_mode(const struct world *world, u32 mode)
{
    u64 floor = UINT8_MAX;
    for (int e = 0; e < (world->switching.mode_count ? 1 : world->dynamics.edge_count); e++)
        if (draws_of(stay_in(world, mode, e)) >> 24 < floor)
            floor = draws_of(stay_in(world, mode, e)) >> 24;
    const u64 scale = (1U << SCALE_BITS) / (0x10000 - (floor << 8));
    return (u32)((scale < UINT8_MAX ? scale : UINT8_MAX) << 24 | floor << 16 | mode);
}

/* The least high half of a draw that falls into this cell or a later one. */
static u64 cell_begin(u32 mode, u32 bits, u64 cell)
{
    const u32 scale = mode >> 24;
    return (mode >> 8 & 0xff00) + ((cell << (SCALE_BITS - bits)) + scale - 1) / scale;
}

static void fill_guide(u32 *guide, u32 bits, u32 mode, const struct range *range)
{
    for (u32 cell = 0; cell < 1U << bits && cell_begin(mode, bits, cell) <= UINT16_MAX; cell++) {
        const u64 end = cell_begin(mode, bits, cell + 1) << 16;
        const u64 last = (end < ALL_DRAWS ? end : ALL_DRAWS) - 1;
        while (range->last < cell_begin(mode, bits, cell) << 16)
            range++;
        const u32 bound = range->last >> 16;
        const struct range *next = range;
        while (next->last < last && next->last >> 16 == bound)
            next++;
        const u32 below = range->value < SEARCH_EDGE ? range->value : SEARCH_EDGE;
        const u32 above =
            next->last >= last && next->value < SEARCH_EDGE ? next->value : SEARCH_EDGE;
        guide[2 * cell] = below << 8 | bound >> 8;
        guide[2 * cell + 1] = above << 8 | (bound & 0xff);
    }
}

static fw_status add_state(struct tables *tables, u32 mode, int edge)
{
    const struct dynamics *dynamics = tables->dynamics;
    struct world_rule *rule = &tables->header.world;
    const size_t state = (size_t)(mode & MODE_NUMBER) * rule->edge_count + (size_t)edge;
    const u32 outcomes = (u32)(dynamics->first[edge + 1] - dynamics->first[edge]) + 1;
    u32 list;
    TRY(add_table(tables, outcomes * WORDS_OF(struct range), &list));
    struct range *ranges = TABLE_OF(struct range, tables, list);
    const u32 count = cut_outcomes(dynamics, edge,
                                   stay_in(tables->input->world, mode & MODE_NUMBER, edge), ranges);
    for (u32 k = 0; k < outcomes; k++)
        if (k < count)
            ranges[k].value = (u32)half_target(dynamics, edge, (int)ranges[k].value);
        else
            ranges[k] = ranges[k - 1];
    tables->words[rule->lists + state] = list;
    tables->words[rule->lists + state + 1] = tables->header.words;
    rule->longest_list = outcomes > rule->longest_list ? outcomes : rule->longest_list;
    fill_guide(tables->words + rule->guide + (2 * state << rule->guide_bits), rule->guide_bits,
               mode, ranges);
    return FW_OK;
}

/* Lists of modes all have one length, so modes that no draw picks are padded on at the end. */
static void cut_modes(const struct world *world, const double *probabilities, struct range *list)
{
    const int count = world->switching.mode_count;
    struct partition partition = {list, 0};
    double sum = 0;
    for (int mode = 0; mode < count; mode++) {
        sum += probabilities[mode];
        cut(&partition, draws_of(sum), pack_mode(world, (u32)mode));
    }
    for (struct range *range = partition.next - 1; range < list + count; range++)
        *range = (struct range){UINT32_MAX, partition.next[-1].value};
}

static fw_status add_modes(struct tables *tables, const struct switching *switching)
{
    const size_t modes = (size_t)switching->mode_count;
    struct world_rule *rule = &tables->header.world;
    TRY(add_table(tables, (modes + 1) * modes * WORDS_OF(struct range), &rule->modes));
    struct range *lists = TABLE_OF(struct range, tables, rule->modes);
    for (size_t list = 0; modes && list <= modes; list++)
        cut_modes(tables->input->world,
                  list ? switching->transition + (list - 1) * modes : switching->initial,
                  lists + list * modes);
    return FW_OK;
}

fw_status add_world_tables(struct tables *tables)
{
    const struct world *world = tables->input->world;
    const struct switching *switching = &world->switching;
    const int edges = tables->dynamics->edge_count;
    struct world_rule *rule = &tables->header.world;
    *rule =
        (struct world_rule){.edge_count = (u32)edges,
                            .guide_bits = MAX_GUIDE_BITS,
                            .mode_count = switching->mode_count ? (u32)switching->mode_count : 1,
                            .only_mode = pack_mode(world, 0),
                            .exclusion = world->exclusion,
                            .pursuit = chance_of(world->pursuit),
                            .failure = chance_of(world->support_failure)};
    const size_t states = (size_t)rule->mode_count * (size_t)edges;
    const size_t cells = moves_are_uniform(world) ? GUIDE_CELLS : UNEVEN_GUIDE_CELLS;
    while (rule->guide_bits > MIN_GUIDE_BITS && states << rule->guide_bits > cells)
        rule->guide_bits--;
    TRY(add_table(tables, 2 * states << rule->guide_bits, &rule->guide));
    TRY(add_table(tables, states + 1, &rule->lists));
    for (u32 number = 0; number < rule->mode_count; number++) {
        const u32 mode = pack_mode(world, number);
        for (int e = 0; e < edges; e++) {
            tables->places[e] = (u32)e;
            TRY(add_state(tables, mode, e));
        }
    }
    return add_modes(tables, switching);
}

void add_occupancy(struct tables *tables)
{
    struct program *header = &tables->header;
    struct world_rule *rule = &header->world;
    if (header->test_count == 0)
        return;
    const u32 crowds = header->walker_count / header->crowd_size;
    const u32 comparisons =
        rule->exclusion ? header->crowd_size : header->test_count / header->steps / crowds;
    const u32 rows = rule->edge_count / 32 / header->crowd_size + 1;
    if (comparisons <= MAX_COMPARISONS ||
        (u64)rows * header->walker_count > MAX_OCCUPANCY_ROWS + (u64)header->walker_count ||
        rows > (rule->exclusion ? MAX_ROWS_PER_EXCLUDED : MAX_ROWS_PER_TESTED))
        return;
    rule->occupancy = header->rows;
    rule->occupancy_rows = rows;
    header->rows += rows * header->walker_count;
}
