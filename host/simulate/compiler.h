/* The parts of the compiler from a plan and a world to a program (kernels/program.h). */
#ifndef FOREWATCH_SIMULATE_COMPILER_H
#define FOREWATCH_SIMULATE_COMPILER_H

#include "kernels/program.h"
#include "simulate/simulator.h"

struct compiler {
    const struct simulator_input *input;
    const struct dynamics *dynamics;
    struct program header;
    u32 *words;
    size_t capacity;
    u32 *places; /* per edge, set with the step tables */
    struct error *error;
};

/* For a trace, every adversary is followed to the end of the plan and every crossing is tallied. */
fw_status compile_program(const struct simulator_input *input, bool for_trace, u32 **program,
                          struct error *error);

/* Appends a table of `count` zeroed words. This may move compiler->words. */
fw_status add_table(struct compiler *compiler, size_t count, u32 *offset);
#define WORDS_OF(type) (sizeof(type) / sizeof(u32))
#define TABLE_OF(type, compiler, offset) ((type *)((compiler)->words + (offset)))

#define ALL_DRAWS ((u64)1 << 32)

/* How many of the draws stand for probability p. */
u64 draws_of(double p);
struct chance chance_of(double p);

bool plain_tables_fit(const struct compiler *compiler);
fw_status add_plain_tables(struct compiler *compiler);
fw_status add_world_tables(struct compiler *compiler);
fw_status add_pursuit_table(struct compiler *compiler);
fw_status add_walkers(struct compiler *compiler, bool all);

/* Adds nothing unless the finished plain program is small enough. */
fw_status add_tiny_tables(struct compiler *compiler);

/* Whether a crossing can cost anything in this world. */
static inline bool is_tested(const struct compiler *compiler, const struct crossing *crossing)
{
    return crossing->supporter_count == 0 || compiler->input->world->support_failure > 0;
}

#endif
