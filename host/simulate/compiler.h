/* Compiles plans and a world to a program (kernels/program.h). Release it with free(). */
#ifndef FOREWATCH_SIMULATE_COMPILER_H
#define FOREWATCH_SIMULATE_COMPILER_H

#include "kernels/program.h"
#include "simulate/simulator.h"

/* For WALK_WORLD, with every adversary followed to the end of the plan. */
fw_status compile_in_full(const struct simulator_input *input, u32 **program, struct error *error);

/* All adversaries of a world and no plan, for kernels/world_step.h. It has no steps, tests or
 * counters, and half tables only without pursuit. Words may be appended to it, if `words` in its
 * header grows with them. */
fw_status compile_world(const struct world *world, u32 **program, struct error *error);

#endif
