/* From the number of a case to its scenario and seeds. Safe on any thread. */
#ifndef FOREWATCH_STUDY_CASES_H
#define FOREWATCH_STUDY_CASES_H

#include "pipeline/outcome.h"
#include "study/definition.h"

struct study_case {
    uint32_t index;
    uint64_t instance_seed;
    json_t *document;       /* the scenario, with the case's values and seeds */
    char *plan_path;        /* NULL unless the plan is given; the outcome then holds it */
    json_t *agents;         /* by whose names that plan was read, or NULL; the study owns them */
    json_t *regimes;        /* as the document has them, for a case that has no scenario */
    bool refused;           /* by its policy; the status is then FW_INVALID */
    struct outcome outcome; /* ready for pipeline_forecast() */
};

/* An error names the case. FW_INFEASIBLE if no plan exists. Free the case also after a failure. */
fw_status case_build(const struct study *study, uint32_t index, const struct monitor *monitor,
                     struct study_case *built, struct error *error);
void case_free(struct study_case *built);

/* Adds the varied values and the repeat of a case to a message. */
void case_name(const struct study *study, uint32_t index, struct error *error);

#endif
