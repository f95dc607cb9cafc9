/* The view of a run, for page/run.html. */
#ifndef FOREWATCH_WRITE_REPORT_RUN_RUN_VIEW_H
#define FOREWATCH_WRITE_REPORT_RUN_RUN_VIEW_H

#include "write/report/run/sketch.h"
#include "write/report/view.h"

fw_status run_view(const struct result *run, json_t **view, struct error *error);

/* Its parts. */

/* "robots" and "crossings", of the outcome's plan or of another. */
json_t *team_view(const struct outcome *outcome, const struct sketch *sketch,
                  const struct plan *plan, const struct crossings *crossings);

/* Adds "policy" to a view and to its plots, if the team reacts. Takes over the view. */
json_t *policy_view(json_t *view, const struct result *run, const struct sketch *sketch);

/* What the script needs to draw the map: "map", "risk", "robots" and "crossings". */
json_t *map_view(const struct outcome *outcome, const struct sketch *sketch);

/* The plan's cost and status, its riskiest exposures and a line for each robot. */
json_t *plan_view(const struct result *run);

/* Takes over the view, and adds the run's stress test, if it has one, there and to its "plots". */
json_t *stress_view(json_t *view, const struct result *run, const struct sketch *sketch);

#endif
