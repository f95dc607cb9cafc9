/* One plan in one world, while it is being evaluated. */
#ifndef FOREWATCH_PIPELINE_RUN_H
#define FOREWATCH_PIPELINE_RUN_H

#include "pipeline/pipeline.h"
#include "stats/sequence.h"

struct run {
    struct outcome *outcome;
    struct evaluation *evaluation;
    struct simulator simulator;
    struct counter_span span; /* of its own counts among the simulator's */
    struct sequence sequence; /* if the outcome has a precision */
    struct interval possible; /* hits: known early under a precision, else once it is assessed */
    uint64_t cap;             /* the most trials */
    bool finished;
    uint64_t *pending; /* the simulator's counts of the round under way */
};

/* The runs of each case follow one another, in the order of its evaluations. */
struct batch {
    const struct pipeline *pipeline;
    size_t case_count, run_count;
    struct run *runs;
};

/* Makes the runs, without simulators. Call batch_end() also after a failure. */
fw_status batch_begin(struct batch *batch, struct outcome *const *outcomes, struct error *error);
void batch_end(struct batch *batch, struct outcome *const *outcomes, fw_status status);

/* Makes room for the counts of a compiled plan, and takes any trace. */
fw_status run_begin(const struct pipeline *pipeline, struct run *run, struct counter_span span,
                    struct error *error);

/* What the means of one case say of its precision. Start with {.precise = true}. */
struct outlook {
    bool precise;
    double trials_needed;
};

void outlook_look(struct outlook *outlook, struct sequence *sequence, struct histogram round,
                  struct histogram total);

/* Adds its part of a simulator's counts to the run's hits and, under a precision, looks at them. */
void run_add_round(struct run *run, const uint64_t *counts, struct outlook *outlook);

/* Takes in the pending counts of one case's runs, which make `trials` with the earlier ones. */
typedef struct outlook round_adder(void *user, struct run *runs, uint64_t trials);

/* Collective. Fills in the seconds and the number of trials. */
fw_status batch_simulate(const struct batch *batch, round_adder *add_round, void *user,
                         struct error *error);

/* Collective. Calls run_assess() for each run. */
fw_status batch_assess(const struct batch *batch, struct error *error);

/* Fills in all that follows from the hits, on up to `threads` threads. */
fw_status run_assess(const struct pipeline *pipeline, struct run *run, int threads,
                     struct error *error);

#endif
