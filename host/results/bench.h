/* `forewatch bench`: one verified figure of merit for each device. */
#ifndef FOREWATCH_RESULTS_BENCH_H
#define FOREWATCH_RESULTS_BENCH_H

#include <jansson.h>

#include "backend/backend.h"

/* Times OpenMP and every OpenCL device, or what `options` names. FW_FAILED if a checksum is wrong.
 */
fw_status bench_run(const struct backend_options *options, const struct monitor *monitor,
                    json_t **document, struct error *error);
void bench_print(const json_t *document, FILE *stream);

#endif
