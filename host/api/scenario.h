/* What stands behind fw_scenario. */
#ifndef FOREWATCH_API_SCENARIO_H
#define FOREWATCH_API_SCENARIO_H

#include "api/context.h"

/* The scenario under the context's present `method` and `seed`, which may have been set after it
 * was loaded. The caller releases it. */
fw_status scenario_resolve(fw_context *context, const fw_scenario *handle,
                           struct scenario **scenario);

/* Its path, or a word for one that came from text. */
const char *scenario_name(const fw_scenario *handle);

#endif
