/* `forewatch export --table`: a study's paired differences as CSV. */
#ifndef FOREWATCH_STUDY_EXPORT_TABLE_H
#define FOREWATCH_STUDY_EXPORT_TABLE_H

#include <stdio.h>

#include "pipeline/settings.h"

struct table_request {
    const char *hdf5_path;
    enum export_table table; /* not EXPORT_ROWS */
    const struct monitor *monitor;
};

/* Takes a table_request. Works from the rows, so a file of any release will do. The caller checks
 * the stream for errors. */
fw_status export_table(FILE *stream, const void *request, struct error *error);

#endif
