/* A run or a study, with all that its outputs need. */
#ifndef FOREWATCH_RESULT_RESULT_H
#define FOREWATCH_RESULT_RESULT_H

#include "pipeline/settings.h"
#include "pipeline/stress.h"
#include "result/array.h"
#include "result/design.h"
#include "result/row.h"

enum { VERSION_LENGTH = 32, VERSIONS_LENGTH = 256, BACKEND_LENGTH = 16 };

enum result_kind { RESULT_RUN, RESULT_STUDY, RESULT_COMPARISON };

/* Where the numbers come from. */
struct provenance {
    enum result_kind kind;
    enum stage stage; /* the last one finished; a forecast has no rows */
    char program_version[VERSION_LENGTH];
    char versions[VERSIONS_LENGTH]; /* all that took part, in order, between spaces */
    char backend[BACKEND_LENGTH], device[DEVICE_NAME_LENGTH];
    char driver[DEVICE_NAME_LENGTH]; /* with its version; empty in files of 1.0.0 */
    bool omits_forecast;             /* from the file that is to be written */
    uint64_t seed;
    struct statistics_options statistics;
};

struct provenance provenance_of(enum result_kind kind, enum stage stage,
                                const struct settings *settings, const struct backend *backend);

struct result {
    struct provenance provenance;
    struct design design;
    struct outcome outcome; /* of a run; a study's rows stay in its file */
    struct stress stress;   /* of a run; without points unless it was asked for */
};

/* Takes over the outcome. Free the result also after a failure. */
fw_status result_of_run(struct result *result, struct outcome *outcome,
                        const struct provenance *provenance, struct error *error);
void result_free(struct result *result);

/* The rows of a run: none for a forecast, one for a plan, and else one for each world. */
static inline int result_row_count(const struct result *run)
{
    const struct outcome *outcome = &run->outcome;
    return outcome->stage == STAGE_EVALUATION ? outcome->evaluation_count
                                              : outcome->stage == STAGE_PLAN;
}

/* Adds the table of evaluations, with room for `rows`: an array for each stored figure, and then
 * one for each varied key. Returns the first, or NULL. Its texts belong to the design. */
struct array_node *table_add(struct arrays *arrays, const struct design *design,
                             const struct statistics_options *options, size_t rows);
void table_put(struct array_node *table, const struct design *design, size_t index,
               const struct row *row);

/* Adds the levels along the table's second dimensions, the regimes and the input as JSON text. All
 * three arguments must outlive the arrays. */
void table_add_heading(struct arrays *arrays, const struct design *design,
                       const struct statistics_options *options, const char *input);

/* The histograms of all rows, one after another. */
fw_array table_histograms(size_t bins);

/* Adds what only the file of a run has. Large arrays point into the outcome. */
void run_arrays(struct arrays *arrays, const struct outcome *outcome);

#endif
