/* The hits that a plan can take in a world. Every interval that allows for an unseen trial allows
 * for one with this many. */
#ifndef FOREWATCH_STATS_POSSIBLE_H
#define FOREWATCH_STATS_POSSIBLE_H

#include "model/crossings.h"
#include "model/scenario.h"

/* An upper bound, in any regime. A crossing counts if it can be uncovered and an adversary can
 * reach its edge in time, and in one step no more edges count than there are adversaries. */
fw_status possible_hits(const struct world *world, const struct crossings *crossings, int *most,
                        struct error *error);

/* The steps in which two plans of one team meet the adversaries in the same places: all, unless
 * these pursue. */
int shared_steps(const struct world *world, const struct plan *a, const struct plan *b);

/* An upper bound on the hits of plan a less those of plan b in one trial. In the first `shared`
 * steps, a crossing of a's does not count if one of b's is hit whenever it is. */
fw_status possible_excess(const struct world *world, const struct crossings *a,
                          const struct crossings *b, int shared, int *most, struct error *error);

#endif
