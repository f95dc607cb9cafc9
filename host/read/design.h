/* The "vary" of a study, as a design. */
#ifndef FOREWATCH_READ_DESIGN_H
#define FOREWATCH_READ_DESIGN_H

#include <jansson.h>

#include "result/design.h"

/* `vary` maps keys to lists of values, and may be NULL. Free the design also after a failure. */
fw_status design_init(struct design *design, json_t *vary, uint64_t repeats, struct error *error);

/* Makes the named key the compared one, in place of the default; NULL changes nothing. */
fw_status design_compare(struct design *design, const char *name, struct error *error);

#endif
