/* One plan in one world, while it is being evaluated. */
#ifndef FOREWATCH_PIPELINE_RUN_H
#define FOREWATCH_PIPELINE_RUN_H

#include "pipeline/pipeline.h"
#include "stats/sequence.h"

struct run {
    struct outcome *outcome;
    struct evaluation *evaluation;
    struct simulator simulator;
    struct sequence sequence; /* if the outcome has a precision */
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

/* Fills in the hits, the seconds and the number of trials. */
fw_status batch_simulate(const struct batch *batch, struct error *error);

/* Fills in all that follows from the hits, on up to `threads` threads. */
fw_status run_assess(const struct pipeline *pipeline, const struct run *run, int threads,
                     struct error *error);

#endif
