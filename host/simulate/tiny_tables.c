#include <string.h>

#include "simulate/tables.h"

static u32 rows_for(int entries)
{
    return (u32)(entries + TINY_ROW - 1) / TINY_ROW;
}

static fw_status add_rows(struct tables *tables, const uint8_t *values, u32 rows, u32 *offset)
{
    TRY(add_table(tables, (size_t)rows * TINY_ROW / sizeof(u32), offset));
    uint8_t *table = TABLE_OF(uint8_t, tables, *offset);
    for (u32 i = 0; i < rows * TINY_ROW; i++)
        table[i] = i / TINY_ROW % TINY_HALF ? values[i] ^ values[i - TINY_ROW] : values[i];
    return FW_OK;
}

static u32 edge_at(const struct tables *tables, u32 place)
{
    u32 edge = 0;
    while (tables->places[edge] != place)
        edge++;
    return edge;
}

/* Fills in the sizes, or returns false. A step's hits are summed in a byte. */
static bool measure(const struct tables *tables, struct tiny_rule *rule)
{
    const struct dynamics *dynamics = tables->dynamics;
    const struct program *header = &tables->header;
    if (header->plain.margin == 0 || dynamics->edge_count > TINY_MAX_EDGES ||
        tables->input->plans[0].plan->robot_count > UINT8_MAX)
        return false;
    for (u32 j = 0; j < header->walker_count; j++)
        if (TABLE_OF(struct walker, tables, header->walkers)[j].start_count > 1)
            return false;
    u32 entries = 0;
    for (int e = 0; e < dynamics->edge_count; e++)
        entries += tables->places[e] & MAX_PLAIN_DEGREE;
    rule->edge_rows = rows_for(dynamics->edge_count);
    rule->entry_rows = rows_for((int)entries);
    return entries <= TINY_MAX_ENTRIES;
}

static fw_status add_moves(struct tables *tables, struct tiny_rule *rule)
{
    const struct dynamics *dynamics = tables->dynamics;
    uint8_t degrees[TINY_MAX_EDGES] = {0}, firsts[TINY_MAX_EDGES] = {0};
    uint8_t nexts[TINY_MAX_ENTRIES] = {0};
    for (int e = 0, used = 0; e < dynamics->edge_count; used += degrees[e++]) {
        degrees[e] = (uint8_t)(tables->places[e] & MAX_PLAIN_DEGREE);
        firsts[e] = (uint8_t)used;
        nexts[used] = (uint8_t)e;
        for (int i = dynamics->first[e]; i < dynamics->first[e + 1]; i++)
            nexts[used + i - dynamics->first[e]] = (uint8_t)dynamics->next[i];
    }
    TRY(add_rows(tables, degrees, rule->edge_rows, &rule->degrees));
    TRY(add_rows(tables, firsts, rule->edge_rows, &rule->firsts));
    return add_rows(tables, nexts, rule->entry_rows, &rule->nexts);
}

/* Makes a batch of the tests from *done on, and moves *done past them. */
static fw_status add_batch(struct tables *tables, struct tiny_rule *rule, u32 *done)
{
    const struct hit_test *tests = TABLE_OF(struct hit_test, tables, tables->header.tests);
    struct tiny_batch batch = {.step = tests[*done].step};
    uint8_t bits[TINY_MAX_EDGES] = {0}, robots[2][TINY_ROW] = {0};
    for (u32 bit = 0;
         bit < TINY_TESTS && *done < tables->header.test_count && tests[*done].step == batch.step;
         bit++, ++*done) {
        bits[edge_at(tables, tests[*done].place)] = (uint8_t)(1U << bit);
        for (u32 met = 0; met < TINY_ROW; met++)
            if (met >> bit % 4 & 1)
                robots[bit / 4][met] += (uint8_t)tests[*done].robots;
    }
    TRY(add_rows(tables, bits, rule->edge_rows, &batch.bits));
    TRY(add_table(tables, sizeof robots / sizeof(u32), &batch.robots));
    memcpy(tables->words + batch.robots, robots, sizeof robots);
    TABLE_OF(struct tiny_batch, tables, rule->batches)[rule->batch_count++] = batch;
    return FW_OK;
}

fw_status add_tiny_tables(struct tables *tables)
{
    const struct program *header = &tables->header;
    struct tiny_rule rule = {0};
    if (!measure(tables, &rule))
        return FW_OK;
    TRY(add_moves(tables, &rule));
    TRY(add_table(tables, header->walker_count, &rule.starts));
    for (u32 j = 0; j < header->walker_count; j++) {
        const u32 adversary = TABLE_OF(struct walker, tables, header->walkers)[j].adversary;
        tables->words[rule.starts + j] =
            (u32)tables->input->world->adversaries[adversary].starts[0].edge;
    }
    TRY(add_table(tables, header->test_count * WORDS_OF(struct tiny_batch), &rule.batches));
    for (u32 done = 0; done < header->test_count;)
        TRY(add_batch(tables, &rule, &done));
    tables->header.tiny = rule;
    return FW_OK;
}
