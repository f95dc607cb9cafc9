/* Every option of a command, as fw_set() leaves it. option_table.h declares them. */
#ifndef FOREWATCH_PIPELINE_SETTINGS_H
#define FOREWATCH_PIPELINE_SETTINGS_H

#include "backend/backend.h"
#include "model/graph_options.h"
#include "pipeline/option_value.h"
#include "planner/planner.h"
#include "stats/statistics.h"

/* After the rows come the lists of a study's summary, under their names there. */
enum export_table { EXPORT_ROWS, EXPORT_DIFFERENCES, EXPORT_DIFFERENCES_BY, EXPORT_BREAK_EVEN };
extern const char *const EXPORT_TABLE_NAMES[];

struct settings {
    struct backend_options backend;
    struct planner_options planner;
    struct statistics_options statistics;
    struct graph_options graph; /* for `graph` and `init`; a scenario has its own */
    uint64_t trials, seed;
    bool trials_given, seed_given; /* by the user: these override a study's own */
    bool method_given, time_limit_given;
    bool objective_given, policy_given;
    enum method method;
    enum objective_kind objective;
    enum policy_kind policy;
    double precision; /* simulate until the mean is known to within this; 0: off */
    bool exposures;   /* count hits per exposure */
    bool trace_given;
    uint64_t trace;
    bool add_support, swap_axes; /* for a given plan */
    uint64_t case_index;         /* for `export` */
    bool case_given;
    enum export_table table;
    bool resume, dry_run, detail, omit_forecast;
};

enum { MEGABYTE = 1000000 };

enum setting_type {
    TYPE_FLAG,
    TYPE_WHOLE,
    TYPE_COUNT_OR_AUTO, /* "auto" is 0 */
    TYPE_REAL,
    TYPE_MEGABYTES, /* held as bytes */
    TYPE_CHOICE,
    TYPE_TEXT, /* in an array of `most` + 1 bytes */
    TYPE_LEVEL_LIST,
    TYPE_DEVICE_LIST
};

/* The library's part of a row of option_table.h. */
struct setting {
    const char *name, *preset;
    enum { CHANGES_RESULTS, SAME_RESULTS } effect;
    enum setting_type type;
    size_t offset, given; /* in struct settings; `given` is 0 if there is no such flag */
    uint64_t least, most;
    const char *const *choices;
    enum real_range range;
};

/* Ends with a NULL name. */
extern const struct setting SETTINGS[];

struct settings settings_defaults(void);

/* Sets an option by its command-line name, without dashes. A refusal changes nothing. */
fw_status settings_set(struct settings *settings, const char *option, const char *value,
                       struct error *error);

#endif
