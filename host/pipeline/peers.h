/* What peers tell each other, all through their one sum. */
#ifndef FOREWATCH_PIPELINE_PEERS_H
#define FOREWATCH_PIPELINE_PEERS_H

#include "pipeline/pipeline.h"

/* Whether this holds on every peer. */
bool peers_all(const struct peers *peers, bool holds);

/* Whether every peer has this same value. */
bool peers_match(const struct peers *peers, uint64_t value);

/* Gives the others rank 0's plan and allocation. */
fw_status peers_share_plan(const struct pipeline *pipeline, struct outcome *outcome,
                           struct error *error);

#endif
