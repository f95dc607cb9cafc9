/* A stress test as a part of a run (write/parts.h). */
#ifndef FOREWATCH_WRITE_STRESS_H
#define FOREWATCH_WRITE_STRESS_H

#include "write/parts.h"

static inline bool stress_is_in(const struct result *run)
{
    return run->stress.curves[0].count > 0;
}

/* The scenario's policy, which a stress test leaves out, or NULL if it has none. */
static inline const char *stress_untested_policy(const struct result *run)
{
    const enum policy_kind kind = run->outcome.scenario->policy.kind;
    return kind == POLICY_FIXED ? NULL : POLICY_NAMES[kind];
}

void stress_arrays(struct arrays *arrays, const struct result *run);
fw_status stress_load(struct hdf5_reader *reader, struct error *error);
json_t *stress_json(json_t *document, const struct result *run);
bool stress_print(const struct result *run, const struct page *page);
fw_status stress_csv(struct hdf5_reader *loaded, FILE *stream, struct error *error);

#endif
