/* The worst that one more adversary can do to a fixed plan. */
#ifndef FOREWATCH_PIPELINE_STRESS_WORST_H
#define FOREWATCH_PIPELINE_STRESS_WORST_H

#include "pipeline/stress.h"

/* Fills in the extra and the informed adversary. */
fw_status worst_adversaries(const struct outcome *outcome, const struct monitor *monitor,
                            struct stress *stress, struct error *error);

#endif
