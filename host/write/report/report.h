/* A result as one self-contained web page. */
#ifndef FOREWATCH_WRITE_REPORT_REPORT_H
#define FOREWATCH_WRITE_REPORT_REPORT_H

#include "base/monitor.h"
#include "write/hdf5/hdf5.h"

/* Each writes the page to `html`, whole or not at all, headed by the file name `source`. */
fw_status report_run(const struct result *run, const char *source, const char *html,
                     struct error *error);
fw_status report_comparison(const struct comparison *comparison, const char *source,
                            const char *html, struct error *error);
fw_status report_study(struct hdf5_reader *reader, const char *source, const char *html,
                       const struct monitor *monitor, struct error *error);

#endif
