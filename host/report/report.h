/* A result file as one self-contained web page. */
#ifndef FOREWATCH_REPORT_REPORT_H
#define FOREWATCH_REPORT_REPORT_H

#include "base/monitor.h"

/* Reads the run or study in the HDF5 file `results` and writes its page to `html`, whole or not at
 * all. `monitor` may be NULL. */
fw_status report_write(const char *results, const char *html, const struct monitor *monitor,
                       struct error *error);

#endif
