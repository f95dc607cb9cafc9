/* What the parts of the scenario reader share. */
#ifndef FOREWATCH_READ_SCENARIO_READER_H
#define FOREWATCH_READ_SCENARIO_READER_H

#include "read/graph/names.h"
#include "read/graph/network.h"
#include "read/read.h"

enum { DEFAULT_SEED = 1 };

struct reader {
    const struct scenario_source *source;
    struct input_cache *cache;
    struct scenario *scenario;     /* filled in as the parts are read */
    const struct network *network; /* the cache's, or `own` */
    struct network own;
    struct names names;
    bool attribute_used[MAX_ATTRIBUTES];
    struct error *error;
};

/* In the order in which they depend on each other. */
fw_status read_graph(struct reader *reader, struct field graph);
fw_status read_robots(struct reader *reader, struct field robots);
fw_status read_support(struct reader *reader, struct field support);
fw_status read_regimes(struct reader *reader, struct field regimes);
fw_status read_objective(struct reader *reader, struct field field);
fw_status read_policy(struct reader *reader, struct field field);

/* Says so, and why, if a regime with these keys is the planning model all the same. */
void note_idle_regime(const struct reader *reader, const struct regime *regime, json_t *keys);

/* Changes `dynamics` by whichever of "stay", "weight" and "moves" the object has. */
fw_status read_dynamics(struct reader *reader, struct field object, struct dynamics *dynamics);

/* Appends to the world's adversaries. Generated `extra` ones keep off the others' start edges. */
fw_status read_adversaries(struct reader *reader, struct field adversaries, bool extra,
                           struct world *world);

/* Refuses a world whose adversaries have this many start edges in all. */
fw_status check_start_edges(double count, struct error *error);

/* A number, or {"default", "attribute", "scale", "edges"}, from 0 to `most`. `values` comes with
 * what an edge has if the field gives it nothing, which is NaN where that is an error. */
fw_status read_edge_values(struct reader *reader, struct field field, double most, double *values);

/* The "seed" of a generator. */
fw_status read_seed(struct reader *reader, const struct field *object, uint64_t *seed);

/* A file's name, made relative to the scenario. Free `*path`. */
fw_status read_path(struct reader *reader, struct field field, char **path);

/* Scales probabilities to sum to 1; fails at `field` unless they nearly do. */
fw_status normalise_probabilities(struct field field, double *probabilities, int count,
                                  struct error *error);

#endif
