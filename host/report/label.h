/* Short names for the values of a varied key. */
#ifndef FOREWATCH_REPORT_LABEL_H
#define FOREWATCH_REPORT_LABEL_H

#include "results/design.h"

/* Of an object, or a list of them, gives only the members that tell it from the key's other values:
 * "count 3, task sssg". NULL when out of memory. */
json_t *value_label(const struct varied_key *key, int value);

#endif
