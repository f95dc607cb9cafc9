/* Reads scenarios, plans and graphs. Errors name the file, the place and the cause. */
#ifndef FOREWATCH_READ_READ_H
#define FOREWATCH_READ_READ_H

#include <jansson.h>

#include "base/monitor.h"
#include "model/graph_options.h"
#include "model/plan.h"
#include "model/scenario.h"

/* A JSON file, in any of the encodings that users save. */
fw_status input_json_file(const char *path, const struct monitor *monitor, json_t **document,
                          struct error *error);

/* Graph and task files that were read once, for the cases of a study. Safe on many threads. */
struct input_cache;
struct input_cache *input_cache_create(void);
void input_cache_destroy(struct input_cache *cache);

struct scenario_source {
    const char *path;          /* for messages and relative paths; NULL for text in memory */
    const enum method *method; /* replaces support.method; may be NULL */
    const enum objective_kind *objective; /* replaces objective.minimize; may be NULL */
    const enum policy_kind *policy;       /* replaces policy.kind; may be NULL */
    uint64_t support_seed;                /* the default of support.seed */
    struct input_cache *cache;            /* may be NULL */
    const struct monitor *monitor;        /* takes the notes; may be NULL */
    /* Lets a scenario without robots pass with a robot_count of 0, fit only to read a plan on. */
    bool robots_optional;
    /* Gives the robots if the scenario has none, and the least default horizon; may be NULL. */
    const struct plan *plan;
    json_t **agents; /* gets the list of an instance's agents, which `cache` owns; may be NULL */
};

/* From a parsed document, which is only read, or from JSON text. */
fw_status scenario_from_json(json_t *document, const struct scenario_source *source,
                             struct scenario **scenario, struct error *error);
fw_status scenario_from_text(const char *text, const struct scenario_source *source,
                             struct scenario **scenario, struct error *error);

/* The resolved scenario, written out in full: reading it back needs no other file and gives the
 * same results. NULL when out of memory. */
json_t *scenario_to_json(const struct scenario *scenario);

/* The path of the image that a ROS map's description names; NULL for any other file. Free it. */
char *graph_file_image(const char *path);

/* What `forewatch graph --json` prints. */
fw_status graph_describe(const char *path, const struct graph_options *options,
                         const struct monitor *monitor, json_t **description, struct error *error);

/* A scenario that runs, for `forewatch init`. Either path may be NULL; the graph's is written
 * relative to the scenario's. */
fw_status scenario_starter(const char *graph_path, const struct graph_options *options,
                           const char *scenario_path, const struct monitor *monitor,
                           json_t **document, struct error *error);

#endif
