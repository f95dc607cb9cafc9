/* What stands behind fw_scenario. */
#ifndef FOREWATCH_API_SCENARIO_H
#define FOREWATCH_API_SCENARIO_H

#include "api/context.h"
#include "pipeline/outcome.h"

/* The scenario under the context's present options, such as `method`, which may have been set after
 * it was loaded. `plan`, unless NULL, gives the robots and the horizon that it leaves open. The
 * caller releases it. */
fw_status scenario_resolve_for(fw_context *context, const fw_scenario *handle,
                               const struct plan *plan, struct scenario **scenario);

/* Reads a plan from `text`, or if that is NULL from `path`, into the outcome. Its scenario is
 * resolved likewise, for that plan. */
fw_status scenario_read_plan(fw_context *context, const fw_scenario *handle, const char *path,
                             const char *text, struct outcome *outcome);

bool scenario_has_robots(const fw_scenario *handle);

/* Its path, or a word for one that came from text. */
const char *scenario_name(const fw_scenario *handle);

#endif
