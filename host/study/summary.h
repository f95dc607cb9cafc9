/* The document that `forewatch study --json` prints (docs/studies.md). */
#ifndef FOREWATCH_STUDY_SUMMARY_H
#define FOREWATCH_STUDY_SUMMARY_H

#include "study/definition.h"

/* All that a dry run prints. NULL when out of memory. */
json_t *summary_of_design(const struct study *study);

/* Adds what the finished file says, in one pass over its rows. */
fw_status summary_add_results(json_t *summary, const char *hdf5_path, struct error *error);

#endif
