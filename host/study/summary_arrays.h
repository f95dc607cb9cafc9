/* A study's paired differences as datasets. */
#ifndef FOREWATCH_STUDY_SUMMARY_ARRAYS_H
#define FOREWATCH_STUDY_SUMMARY_ARRAYS_H

#include <jansson.h>

#include "pipeline/settings.h"
#include "result/array.h"

/* Adds a group for each of the lists of pairing_json() that is not empty. `summary` holds those
 * lists, and must outlive the arrays. */
void summary_arrays(struct arrays *arrays, const json_t *summary);

/* The columns of one list, even if it is empty. */
void summary_table(struct arrays *arrays, const json_t *summary, enum export_table table);

#endif
