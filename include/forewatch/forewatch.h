/* Forewatch: Monte Carlo evaluation of multi-robot plans under moving adversaries.
 *
 * A context holds the options, the open devices and the last error. Use it from one thread at a
 * time; contexts are independent. The library writes only to the streams and paths it is given.
 * Text is UTF-8. When a call fails, it sets the handle that it would have returned to NULL. */
#ifndef FOREWATCH_FOREWATCH_H
#define FOREWATCH_FOREWATCH_H

#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define FW_API __attribute__((visibility("default")))
#else
#define FW_API
#endif

typedef enum fw_status {
    FW_OK = 0,
    FW_FAILED = 1,     /* at run time: memory, disk or device */
    FW_INVALID = 2,    /* a bad argument, option or input file */
    FW_INFEASIBLE = 3, /* no plan exists within the horizon */
    FW_CANCELLED = 4   /* the progress callback asked to stop */
} fw_status;

typedef enum fw_format { FW_TEXT = 0, FW_JSON = 1 } fw_format;

typedef struct fw_context fw_context;
typedef struct fw_scenario fw_scenario;
typedef struct fw_result fw_result;

/* Called on the calling thread. `fraction` runs from 0 to 1 in each stage. Nonzero cancels. */
typedef int (*fw_progress_fn)(void *user, const char *stage, double fraction);
/* Called with a one-line remark or warning, such as the number of edges folded away. */
typedef void (*fw_note_fn)(void *user, const char *message);

FW_API const char *fw_version(void);

/* Returns NULL when out of memory. The destroy functions accept NULL. */
FW_API fw_context *fw_context_create(void);
FW_API void fw_context_destroy(fw_context *context);
/* Why the last call failed. Valid until the next call with this context. */
FW_API const char *fw_error(const fw_context *context);
/* Sets an option by its command-line name, without dashes: fw_set(context, "trials", "1e9"). */
FW_API fw_status fw_set(fw_context *context, const char *option, const char *value);
FW_API void fw_on_progress(fw_context *context, fw_progress_fn callback, void *user);
FW_API void fw_on_note(fw_context *context, fw_note_fn callback, void *user);

/* A scenario from a file, or from JSON text whose paths are relative to the working directory. */
FW_API fw_status fw_scenario_load(fw_context *context, const char *path, fw_scenario **scenario);
FW_API fw_status fw_scenario_parse(fw_context *context, const char *json, fw_scenario **scenario);
FW_API void fw_scenario_destroy(fw_scenario *scenario);

/* The commands of the same names. A result stays valid after its scenario is destroyed. */
FW_API fw_status fw_forecast(fw_context *context, const fw_scenario *scenario, fw_result **result);
FW_API fw_status fw_plan(fw_context *context, const fw_scenario *scenario, fw_result **result);
FW_API fw_status fw_run(fw_context *context, const fw_scenario *scenario, fw_result **result);
FW_API fw_status fw_evaluate(fw_context *context, const fw_scenario *scenario,
                             const char *plan_path, fw_result **result);
FW_API fw_status fw_study(fw_context *context, const char *study_path, const char *hdf5_path,
                          fw_result **result);
FW_API fw_status fw_graph(fw_context *context, const char *graph_path, fw_result **result);
FW_API fw_status fw_devices(fw_context *context, fw_result **result);
FW_API fw_status fw_bench(fw_context *context, fw_result **result);
FW_API fw_status fw_report(fw_context *context, const char *hdf5_path, const char *html_path);
FW_API fw_status fw_export(fw_context *context, const char *hdf5_path, FILE *csv);
/* `graph_path` may be NULL. A NULL `scenario_path` writes to `stream` instead of a new file. */
FW_API fw_status fw_init(fw_context *context, const char *graph_path, const char *scenario_path,
                         FILE *stream);

/* A number from the result's JSON form, by dotted key: "plan.j_exp", "evaluation.hits.0". */
FW_API fw_status fw_result_number(fw_context *context, const fw_result *result, const char *key,
                                  double *value);
FW_API fw_status fw_result_print(fw_context *context, const fw_result *result, fw_format format,
                                 FILE *stream);
/* Writes a forecast, plan or evaluation as HDF5. An existing file is replaced whole or not at all.
 */
FW_API fw_status fw_result_save(fw_context *context, const fw_result *result,
                                const char *hdf5_path);
FW_API void fw_result_destroy(fw_result *result);

#ifdef __cplusplus
}
#endif

#endif
