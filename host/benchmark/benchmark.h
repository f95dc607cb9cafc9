/* `forewatch bench`: one verified figure of merit for each device. */
#ifndef FOREWATCH_BENCHMARK_BENCHMARK_H
#define FOREWATCH_BENCHMARK_BENCHMARK_H

#include <jansson.h>

#include "backend/backend.h"

/* Times OpenMP and every OpenCL device, or what `options` names. A wrong checksum is FW_FAILED. */
fw_status bench_run(const struct backend_options *options, const struct monitor *monitor,
                    json_t **document, struct error *error);
void bench_print(const json_t *document, FILE *stream);

#endif
