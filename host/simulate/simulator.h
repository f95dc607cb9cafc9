/* One plan or several in one world, compiled to a program that any back end can run. */
#ifndef FOREWATCH_SIMULATE_SIMULATOR_H
#define FOREWATCH_SIMULATE_SIMULATOR_H

#include "model/crossings.h"

struct simulator {
    uint32_t *program;
    /* A run adds to `counts` = `bins` + `tallies` counters: first the trials with 0, 1, ... hits,
     * then, if asked for, the trials in which each crossing of the crossings was hit. `bins` is one
     * more than the exposures, or than all crossings where support can fail. */
    int bins, tallies;
    size_t counters; /* of all plans and pairs; with one plan, bins + tallies */
};

struct simulator_input {
    const struct scenario *scenario;
    const struct world *world; /* the scenario's own, or a regime's */
    const struct plan *plan;
    const struct crossings *crossings;
    bool tally; /* count hits per crossing too, which is slower and changes no trial */
};

/* Run it with backend_simulate(). It keeps no pointer into the input. Safe on any thread. */
fw_status simulator_init(struct simulator *simulator, const struct simulator_input *input,
                         struct error *error);
void simulator_free(struct simulator *simulator);

struct paired_plan {
    const struct plan *plan;
    const struct crossings *crossings;
};

/* Plans that meet the same trials. They may differ in their steps and their robots. */
struct paired_input {
    const struct scenario *scenario; /* only its graph is used */
    const struct world *world;
    int plan_count; /* at least 1 */
    const struct paired_plan *plans;
    bool tally;
};

/* As simulator_init(). Each plan gets the very counts that it would get alone. */
fw_status simulator_init_paired(struct simulator *simulator, const struct paired_input *input,
                                struct error *error);

/* Where a histogram lies among the counters: counts[first + k] trials had the value least + k. */
struct counter_span {
    size_t first;
    int least, bins;
    int tallies; /* the counters per crossing that follow it */
};

struct counter_span simulator_hits(const struct simulator *simulator, int plan);

/* The hits of plan a less those of plan b, for a > b. */
struct counter_span simulator_differences(const struct simulator *simulator, int a, int b);

/* One trial in full, for t = 0..steps-1. */
struct trace {
    int steps, adversary_count;
    int *edges; /* [t * adversary_count + j]: where adversary j stands */
    int *modes; /* [t]; all 0 without switching */
    bool *hit;  /* per crossing: it paid the penalty */
};

fw_status simulator_trace(const struct simulator_input *input, uint64_t seed, uint64_t trial,
                          struct trace *trace, struct error *error);
void trace_free(struct trace *trace);

#endif
