/* The one group-by: a pivot table of a study's rows, by some varied keys and by world, averaged
 * over every other key. */
#ifndef FOREWATCH_RESULT_AGGREGATE_PIVOT_H
#define FOREWATCH_RESULT_AGGREGATE_PIVOT_H

#include "result/aggregate/average.h"
#include "result/design.h"
#include "result/row.h"

enum { NO_KEY = -1 };

/* A larger table is left to `export`, so that memory does not grow with the cases. */
enum { MAX_GROUPS = 4096 };

/* A varied key as one direction of the table. */
struct axis {
    int key;       /* NO_KEY gives one bin that holds every case */
    int bin_count; /* asked for: the most, or 0 for one bin for each value, as listed */
    int *sorted;   /* the key's values; under a limit, numbers ascend and neighbours are pooled */
    int *bin_of;   /* per value */
    const struct varied_key *varied; /* NULL for NO_KEY */
};

/* `most` is the bin_count that is asked for. Free the axis also after a failure. */
fw_status axis_init(struct axis *axis, const struct design *design, int key, int most,
                    struct error *error);
void axis_free(struct axis *axis);

/* The place in axis->sorted of a bin's first value. */
static inline int axis_bin_start(const struct axis *axis, int bin)
{
    return (int)((int64_t)bin * axis->varied->value_count / axis->bin_count);
}

/* Starts zeroed. */
struct group {
    uint64_t cases, statuses[ROW_REFUSED + 1], limits[LIMIT_PROGRESS + 1];
    uint64_t reacting;                                     /* the cases with a policy */
    struct average j_exp, j_real, shift, cost, gain, cvar; /* over those with a plan */
};

void group_add(struct group *group, const struct row *row);

struct pivot {
    const struct design *design;
    int axis_count, world_count; /* the worlds are the first of the design's regimes */
    struct axis axes[MAX_KEYS];
    size_t cell_count;    /* in one world; the last axis runs fastest */
    struct group *groups; /* [world * cell_count + cell] */
};

/* Takes the key and bin_count of each axis. Free the table also after a failure. */
fw_status pivot_init(struct pivot *pivot, const struct design *design, const struct axis *axes,
                     int axis_count, int world_count, struct error *error);
void pivot_free(struct pivot *pivot);

/* Takes every row, in the file's order. */
void pivot_add(struct pivot *pivot, const struct row *row);

/* By its bin on each axis. */
struct group *pivot_group(const struct pivot *pivot, int world, const int *bins);

/* A cell's bin on one axis. */
int pivot_bin(const struct pivot *pivot, size_t cell, int axis);

#endif
