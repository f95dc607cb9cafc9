/* One scenario on its way through the pipeline, for the commands that build on a run. */
#ifndef FOREWATCH_API_CASES_H
#define FOREWATCH_API_CASES_H

#include "api/scenario.h"

struct goal {
    enum stage stage;        /* the last one to run */
    const char *plan_path;   /* in place of planning; or NULL */
    const char *plan_text;   /* what such a file would hold; `plan_path` is then only its name */
    const struct plan *team; /* gives its robots to a scenario without any; or NULL */
    bool skips_policy;       /* only the fixed plan is evaluated */
};

/* Valid once a case has been opened. */
struct pipeline case_pipeline(fw_context *context);

/* Both are collective. The first reads and checks all input, and the second does the work. Free the
 * outcome also after a failure. */
fw_status case_open(fw_context *context, const fw_scenario *scenario, struct goal goal,
                    struct outcome *outcome);
fw_status case_run(fw_context *context, struct goal goal, struct outcome *outcome);

#endif
