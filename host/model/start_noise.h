/* Starts that are known only to within one edge. */
#ifndef FOREWATCH_MODEL_START_NOISE_H
#define FOREWATCH_MODEL_START_NOISE_H

#include "model/scenario.h"

/* Moves this share of each start's probability evenly onto the adjacent edges, if it has any. */
fw_status start_noise_apply(struct world *world, double noise, struct error *error);

/* At most how many start edges the adversaries then have in all. */
double start_noise_size(const struct world *world);

#endif
