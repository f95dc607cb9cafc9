/* What stands behind fw_scenario. */
#ifndef FOREWATCH_API_SCENARIO_H
#define FOREWATCH_API_SCENARIO_H

#include "api/context.h"
#include "pipeline/outcome.h"

/* The scenario under the context's present options, such as `method`, which may have been set after
 * it was loaded. The caller releases it. */
fw_status scenario_resolve(fw_context *context, const fw_scenario *handle,
                           struct scenario **scenario);

/* Reads a plan from `text`, or if that is NULL from `path`, into the outcome. Its scenario is
 * resolved likewise, with the robots and the horizon that it leaves to the plan. */
fw_status scenario_read_plan(fw_context *context, const fw_scenario *handle, const char *path,
                             const char *text, struct outcome *outcome);

/* Its path, or a word for one that came from text. */
const char *scenario_name(const fw_scenario *handle);

#endif
