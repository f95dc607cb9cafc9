/* Support allocation: Algorithm 1 and the baselines of V-B. */
#ifndef FOREWATCH_SUPPORT_SUPPORT_H
#define FOREWATCH_SUPPORT_SUPPORT_H

#include "forecast/forecast.h"
#include "support/allocation.h"

/* Allocates by scenario->support. METHOD_JOINT gets Algorithm 1's allocation here; its own is
 * chosen with the plan. */
fw_status support_allocate(const struct scenario *scenario, const struct forecast *forecast,
                           struct allocation *allocation, struct error *error);

#endif
