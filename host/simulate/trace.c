#include "base/memory.h"
#include "kernels/world_walk.h"
#include "simulate/compiler.h"

/* Runs the tile that holds the trial through the kernel's own steps, and watches one lane. */
static void replay(const struct program *program, uint64_t seed, uint64_t trial, lanes *scratch,
                   struct trace *trace)
{
    const struct tile tile = tile_at(seed, trial / TILE * TILE, trial, trial + 1);
    const int slot = (int)(trial % SLOTS), lane = (int)(trial % TILE / SLOTS);
    const struct places places = {scratch, SLOTS};
    const struct segment whole = whole_trial(program);
    const struct walker *walkers = TABLE(struct walker, program, program->walkers);
    const struct hit_test *tests = TABLE(struct hit_test, program, program->tests);
    lanes mode[SLOTS], hit[SLOTS];
    world_begin(program, &tile, whole, places, mode);
    for (u32 t = 0, k = 0; t < program->steps; t++) {
        if (t > 0)
            world_step(program, &tile, whole, places, t, mode);
        trace->modes[t] = (int)(mode[slot][lane] & MODE_NUMBER);
        int *edges = trace->edges + (size_t)t * (size_t)trace->adversary_count;
        for (u32 j = 0; j < program->walker_count; j++)
            edges[walkers[j].adversary] = (int)(*place_of(places, j, slot))[lane];
        for (; k < program->test_count && tests[k].step == t; k++) {
            world_test(program, &tile, places, tests[k], hit);
            trace->hit[tests[k].tally - program->bins] = hit[slot][lane];
        }
    }
}

fw_status simulator_trace(const struct simulator_input *input, uint64_t seed, uint64_t trial,
                          struct trace *trace, struct error *error)
{
    const int steps = input->plan->steps, adversaries = input->world->adversary_count;
    *trace = (struct trace){.steps = steps,
                            .adversary_count = adversaries,
                            .edges = NEW_ARRAY(int, (size_t)steps *(size_t)adversaries),
                            .modes = NEW_ARRAY(int, steps),
                            .hit = NEW_ARRAY(bool, input->crossings->count)};
    struct simulator_input tallied = *input;
    tallied.tally = true;
    u32 *program = NULL;
    fw_status status = trace->edges && trace->modes && trace->hit
                           ? compile_in_full(&tallied, &program, error)
                           : fail_memory(error);
    lanes *scratch =
        program ? memory_aligned(((const struct program *)program)->rows, SLOTS * sizeof(lanes))
                : NULL;
    if (status == FW_OK && !scratch)
        status = fail_memory(error);
    if (status == FW_OK)
        replay((const struct program *)program, seed, trial, scratch, trace);
    else
        trace_free(trace);
    free(program);
    free(scratch);
    return status;
}

void trace_free(struct trace *trace)
{
    free(trace->edges);
    free(trace->modes);
    free(trace->hit);
    *trace = (struct trace){0};
}
