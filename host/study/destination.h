/* The result file of a study, and the journal that leads to it. For rank 0. */
#ifndef FOREWATCH_STUDY_DESTINATION_H
#define FOREWATCH_STUDY_DESTINATION_H

#include "study/journal.h"

struct destination {
    char *path; /* with symbolic links followed, so that one file has one journal */
    struct journal journal;
    bool finished; /* the file holds this study */
};

/* Locks the output, and resumes or starts its journal, unless it is to be resumed and is finished.
 * Close it also after a failure. */
fw_status destination_open(struct destination *output, const char *path, const struct study *study,
                           json_t *identity, const struct monitor *monitor, struct error *error);

/* Turns the complete journal into the file. */
fw_status destination_write(struct destination *output, const struct study *study,
                            const json_t *identity, const struct backend *backend,
                            const struct monitor *monitor, struct error *error);

/* Keeps the journal unless the file is finished. Accepts a zeroed output. */
void destination_close(struct destination *output);

#endif
