/* The outputs of a run whose team reacts. Its figures are in the table of figures. */
#ifndef FOREWATCH_WRITE_POLICY_H
#define FOREWATCH_WRITE_POLICY_H

#include "write/parts.h"

static inline bool policy_is_in(const struct result *run)
{
    return run->outcome.policy.evaluated;
}

void policy_add_arrays(struct arrays *arrays, const struct result *run);
fw_status policy_load(struct hdf5_reader *reader, struct error *error);
json_t *policy_add_json(json_t *document, const struct result *run);

/* "policy" without its evaluations. */
json_t *policy_facts_json(const struct outcome *outcome);

#endif
