#include <string.h>

#include "simulate/compiler.h"

static u32 rows_for(int entries)
{
    return (u32)(entries + TINY_ROW - 1) / TINY_ROW;
}

static fw_status add_rows(struct compiler *compiler, const uint8_t *values, u32 rows, u32 *offset)
{
    TRY(add_table(compiler, (size_t)rows * TINY_ROW / sizeof(u32), offset));
    uint8_t *table = TABLE_OF(uint8_t, compiler, *offset);
    for (u32 i = 0; i < rows * TINY_ROW; i++)
        table[i] = i / TINY_ROW % TINY_HALF ? values[i] ^ values[i - TINY_ROW] : values[i];
    return FW_OK;
}

static u32 edge_at(const struct compiler *compiler, u32 place)
{
    u32 edge = 0;
    while (compiler->places[edge] != place)
        edge++;
    return edge;
}

/* Fills in the sizes, or returns false. A step's hits are summed in a byte. */
static bool measure(const struct compiler *compiler, struct tiny_rule *rule)
{
    const struct dynamics *dynamics = compiler->dynamics;
    const struct program *header = &compiler->header;
    if (header->plain.margin == 0 || dynamics->edge_count > TINY_MAX_EDGES ||
        compiler->input->plan->robot_count > UINT8_MAX)
        return false;
    for (u32 j = 0; j < header->walker_count; j++)
        if (TABLE_OF(struct walker, compiler, header->walkers)[j].start_count > 1)
            return false;
    u32 entries = 0;
    for (int e = 0; e < dynamics->edge_count; e++)
        entries += compiler->places[e] & MAX_PLAIN_DEGREE;
    rule->edge_rows = rows_for(dynamics->edge_count);
    rule->entry_rows = rows_for((int)entries);
    return entries <= TINY_MAX_ENTRIES;
}

static fw_status add_moves(struct compiler *compiler, struct tiny_rule *rule)
{
    const struct dynamics *dynamics = compiler->dynamics;
    uint8_t degrees[TINY_MAX_EDGES] = {0}, firsts[TINY_MAX_EDGES] = {0};
    uint8_t nexts[TINY_MAX_ENTRIES] = {0};
    for (int e = 0, used = 0; e < dynamics->edge_count; used += degrees[e++]) {
        degrees[e] = (uint8_t)(compiler->places[e] & MAX_PLAIN_DEGREE);
        firsts[e] = (uint8_t)used;
        nexts[used] = (uint8_t)e;
        for (int i = dynamics->first[e]; i < dynamics->first[e + 1]; i++)
            nexts[used + i - dynamics->first[e]] = (uint8_t)dynamics->next[i];
    }
    TRY(add_rows(compiler, degrees, rule->edge_rows, &rule->degrees));
    TRY(add_rows(compiler, firsts, rule->edge_rows, &rule->firsts));
    return add_rows(compiler, nexts, rule->entry_rows, &rule->nexts);
}

/* Makes a batch of the tests from *done on, and moves *done past them. */
static fw_status add_batch(struct compiler *compiler, struct tiny_rule *rule, u32 *done)
{
    const struct hit_test *tests = TABLE_OF(struct hit_test, compiler, compiler->header.tests);
    struct tiny_batch batch = {.step = tests[*done].step};
    uint8_t bits[TINY_MAX_EDGES] = {0}, robots[2][TINY_ROW] = {0};
    for (u32 bit = 0;
         bit < TINY_TESTS && *done < compiler->header.test_count && tests[*done].step == batch.step;
         bit++, ++*done) {
        bits[edge_at(compiler, tests[*done].place)] = (uint8_t)(1U << bit);
        for (u32 met = 0; met < TINY_ROW; met++)
            if (met >> bit % 4 & 1)
                robots[bit / 4][met] += (uint8_t)tests[*done].robots;
    }
    TRY(add_rows(compiler, bits, rule->edge_rows, &batch.bits));
    TRY(add_table(compiler, sizeof robots / sizeof(u32), &batch.robots));
    memcpy(compiler->words + batch.robots, robots, sizeof robots);
    TABLE_OF(struct tiny_batch, compiler, rule->batches)[rule->batch_count++] = batch;
    return FW_OK;
}

fw_status add_tiny_tables(struct compiler *compiler)
{
    const struct program *header = &compiler->header;
    struct tiny_rule rule = {0};
    if (!measure(compiler, &rule))
        return FW_OK;
    TRY(add_moves(compiler, &rule));
    TRY(add_table(compiler, header->walker_count, &rule.starts));
    for (u32 j = 0; j < header->walker_count; j++) {
        const u32 adversary = TABLE_OF(struct walker, compiler, header->walkers)[j].adversary;
        compiler->words[rule.starts + j] =
            (u32)compiler->input->world->adversaries[adversary].starts[0].edge;
    }
    TRY(add_table(compiler, header->test_count * WORDS_OF(struct tiny_batch), &rule.batches));
    for (u32 done = 0; done < header->test_count;)
        TRY(add_batch(compiler, &rule, &done));
    compiler->header.tiny = rule;
    return FW_OK;
}
