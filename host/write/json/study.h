/* The paired differences of a study, for its summary, its file and its page. NULL when out of
 * memory. */
#ifndef FOREWATCH_WRITE_JSON_STUDY_H
#define FOREWATCH_WRITE_JSON_STUDY_H

#include <jansson.h>

#include "result/aggregate/pairing.h"

/* The summary's members "differences", "differences_by" and "break_even". */
json_t *pairing_json(const struct pairing *pairing, double confidence);

/* A list of the places at which one curve crosses zero; empty unless its key is a number. */
json_t *break_even_json(const struct curves *curves, size_t difference, uint64_t repeats,
                        double confidence);

/* Whether the intervals hold zero all along the curve of such an item, which makes it no news. */
bool break_even_is_noise(const json_t *crossing);

/* Whether it has an interval to show: exact costs of one instance leave it no width. */
bool break_even_has_interval(const json_t *crossing);

#endif
