/* The tables of a program (kernels/program.h) while it is being written. Each kind has its own
 * file, and compiler.c calls them in order. */
#ifndef FOREWATCH_SIMULATE_TABLES_H
#define FOREWATCH_SIMULATE_TABLES_H

#include "kernels/program.h"
#include "simulate/simulator.h"

struct tables {
    const struct paired_input *input;
    const struct dynamics *dynamics;
    struct program header;
    u32 *words;
    size_t capacity;
    u32 *places; /* per edge, set with the step tables */
    struct error *error;
};

/* Appends a table of `count` zeroed words. This may move tables->words. */
fw_status add_table(struct tables *tables, size_t count, u32 *offset);
#define WORDS_OF(type) (sizeof(type) / sizeof(u32))
#define TABLE_OF(type, tables, offset) ((type *)((tables)->words + (offset)))

#define ALL_DRAWS ((u64)1 << 32)

/* How many of the draws stand for probability p. */
u64 draws_of(double p);
struct chance chance_of(double p);

bool plain_tables_fit(const struct tables *tables);
fw_status add_plain_tables(struct tables *tables);
fw_status add_world_tables(struct tables *tables);
fw_status add_walkers(struct tables *tables, bool all);

/* Adds nothing unless the finished plain program is small enough. */
fw_status add_tiny_tables(struct tables *tables);

/* Whether a crossing can cost anything in this world. */
static inline bool is_tested(const struct tables *tables, const struct crossing *crossing)
{
    return crossing->supporter_count == 0 || tables->input->world->support_failure > 0;
}

#endif
