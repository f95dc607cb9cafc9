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

/* Whether each mode has one stay probability, and all of an edge's moves are equally likely. */
bool moves_are_uniform(const struct world *world);

struct plain_rule plain_rule_of(double stay);
bool plain_tables_fit(const struct tables *tables);
fw_status add_plain_tables(struct tables *tables);

/* The step rule for one edge, as ranges of outcomes: 0 to stay, and k for the k-th neighbour. One
 * that no draw picks is left out. Returns the ranges, which are at most the degree plus 1. */
u32 cut_outcomes(const struct dynamics *dynamics, int edge, double stay, struct range *ranges);
fw_status add_world_tables(struct tables *tables);
/* Adds the rows of world_rule.occupancy where they pay, once the walkers and tests are known. */
void add_occupancy(struct tables *tables);

fw_status add_walkers(struct tables *tables, bool all);

/* These two add nothing to a program that their walk cannot take. */
fw_status add_half_tables(struct tables *tables);
fw_status add_tiny_tables(struct tables *tables, const u32 *places);

/* As struct half_rule lists them: an edge's neighbours, and the edge that an outcome leads to. */
int half_degree(const struct dynamics *dynamics, int edge);
int half_target(const struct dynamics *dynamics, int edge, int outcome);
/* The high half of the last draw that gives this outcome or an earlier one; 0 if there is none. */
u32 half_bound(const struct range *outcomes, int outcome);
/* Turns plain bytes into a tiny table. */
void chain_tiny_rows(uint8_t *table, u32 entries);
/* Fills in the bytes from the whole halves. */
void split_tiny_halves(struct tiny_halves *table);

/* Whether a crossing can cost anything in this world. */
static inline bool is_tested(const struct tables *tables, const struct crossing *crossing)
{
    return crossing->supporter_count == 0 || tables->input->world->support_failure > 0;
}

#endif
