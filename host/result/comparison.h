/* Candidates that met the same trials: a run of each, and their differences. */
#ifndef FOREWATCH_RESULT_COMPARISON_H
#define FOREWATCH_RESULT_COMPARISON_H

#include "pipeline/compare.h"
#include "result/result.h"

struct comparison {
    int count, worlds;
    char *names[MAX_CANDIDATES];           /* printable */
    struct result *runs;                   /* [candidate] */
    struct paired_difference *differences; /* by difference_index() */
};

/* Makes room for the runs and the differences. Free it also after a failure. */
fw_status comparison_init(struct comparison *comparison, int count, int worlds,
                          struct error *error);
fw_status comparison_set_name(struct comparison *comparison, int candidate, const char *name,
                              struct error *error);
void comparison_free(struct comparison *comparison);

/* Candidate a less candidate b, in either order. */
struct paired_difference comparison_difference(const struct comparison *comparison, int world,
                                               int a, int b);

static inline size_t comparison_rows(const struct comparison *comparison)
{
    return (size_t)comparison->worlds * (size_t)pair_count(comparison->count);
}

/* What differences[row] is: candidate a less candidate b, in a world. */
struct difference_place {
    int world, a, b;
};

struct difference_place comparison_place(const struct comparison *comparison, size_t row);

/* Who costs least on average in one world. */
struct ranking {
    bool exact;    /* every difference is known exactly, so the trials have no say */
    bool tied;     /* the contenders' means are known to be equal */
    int best;      /* the first of the lowest means */
    int runner_up; /* the first of the lowest among the others, or -1 */
    int contender_count;
    bool contends[MAX_CANDIDATES]; /* no other is shown to cost less */
};

struct ranking comparison_rank(const struct comparison *comparison, int world);

/* The share of its own objective that a better plan could still save. */
double comparison_gap(const struct comparison *comparison, int candidate);

/* A candidate whose trials contradict what is known exactly, which points to a fault; or -1. */
int comparison_suspect(const struct comparison *comparison);

/* The datasets of its file, but for the runs. Their texts belong to the comparison. */
void comparison_arrays(struct arrays *arrays, const struct comparison *comparison);

/* A stored field of struct paired_difference, which is a double or a uint64_t. */
struct difference_column {
    const char *key;
    fw_type type;
    size_t offset;
    const char *description;
};

/* Ends with a NULL key. */
extern const struct difference_column DIFFERENCE_COLUMNS[];

#endif
