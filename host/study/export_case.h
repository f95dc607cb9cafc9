/* `forewatch export --case N`: one case of a stored study, as a scenario that needs no study. */
#ifndef FOREWATCH_STUDY_EXPORT_CASE_H
#define FOREWATCH_STUDY_EXPORT_CASE_H

#include "study/definition.h"

/* Where a study names files, adds "source" to its identity: the way from the result to the study's
 * file, by which they are found again. It is no part of what must stay the same. */
fw_status export_note_source(json_t *identity, const struct study *study, const char *hdf5_path,
                             struct error *error);

struct exported_case {
    json_t *scenario;
    char *study_path;   /* where the study's file is, as far as its files show */
    char *command;      /* that gives the case's plan and trials again */
    const char *caveat; /* why the plan may yet differ, or NULL */
};

/* `scenario_path` is for the command, and may be NULL. Free the result also after a failure. */
fw_status export_case(const char *hdf5_path, uint64_t index, const char *scenario_path,
                      struct exported_case *exported, struct error *error);
void exported_case_free(struct exported_case *exported);

#endif
