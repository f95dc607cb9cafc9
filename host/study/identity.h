/* All that results depend on, as one document. A study's heads the journal and is stored in the
 * result, so that resuming can tell whether the study is still the same. Ranks compare theirs,
 * since each reads the files itself, and on another machine they may be stale copies. */
#ifndef FOREWATCH_STUDY_IDENTITY_H
#define FOREWATCH_STUDY_IDENTITY_H

#include "pipeline/pipeline.h"
#include "study/definition.h"

/* {"study": ..., "options": ..., "files": ..., "order": ...}. NULL when out of memory. */
json_t *identity_create(const struct study *study);

/* Its "options", and its "files" from its "study". A file that cannot be read has null. */
json_t *identity_options(const struct settings *settings);
json_t *identity_stamps(json_t *definition, const char *study_path);
uint64_t identity_repeats(const json_t *identity);

/* A flag among the options: a time limit that is given, even the default one, keeps slow progress
 * from ending a search. */
extern const char IDENTITY_PATIENT[];

/* FW_INVALID, with a message that lists what changed. More repeats are no change, since they only
 * add cases after the last. */
fw_status identity_compare(json_t *before, json_t *now, struct error *error);
fw_status identity_check_repeats(uint64_t before, uint64_t now, struct error *error);

/* Collective. FW_INVALID on all ranks, with what differs, unless they hold the same study; or the
 * same scenario, options, last stage and, if one is given, plan. `name` is the scenario's. */
fw_status identity_match_study(const struct cluster *cluster, const struct study *study,
                               json_t *identity, struct error *error);
fw_status identity_match_case(const struct cluster *cluster, const struct outcome *outcome,
                              enum stage goal, const struct settings *settings, const char *name,
                              struct error *error);

#endif
