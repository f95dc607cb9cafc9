/* The schema: every figure of a row, declared once. JSON, HDF5, CSV, the report, a study's records
 * and the API's arrays all follow this table. */
#ifndef FOREWATCH_RESULT_FIGURES_H
#define FOREWATCH_RESULT_FIGURES_H

#include "result/design.h"
#include "result/row.h"

/* The figures that every file and journal has. One added since is unknown in an older file. */
enum { FIGURES_OF_FORMAT_1 = 56 };

/* A figure has one cell in each row, or one for each level of the tail or of the quantiles. */
enum series { SERIES_NONE, SERIES_TAIL, SERIES_QUANTILE };

/* Where one of these is lacking, a figure that needs it is NaN, and left out of the JSON. */
enum {
    NEED_SEARCH = 1, /* the plan was not given */
    NEED_LIMIT = 2,  /* a limit ended that search */
    NEED_BUDGET = 4,
    NEED_EXACT = 8,   /* the exact moments */
    NEED_LAW = 16,    /* the exact law */
    NEED_TALLY = 32,  /* --exposures */
    NEED_SAMPLE = 64, /* the objective's value rests on trials */
    NEED_POLICY = 128 /* the team reacts */
};

struct figure {
    const char *name; /* of its dataset, and after any group, of its CSV column */
    const char
        *json; /* its dotted key below "plan" or an evaluation, with # for a level; or NULL */
    size_t offset, stride;    /* in struct row; from one level to the next */
    const char *const *words; /* NULL-terminated; NULL for the regimes of the design */
    const char *unit, *description;
    fw_type type; /* FW_STRING: an int in the row, which numbers one of `words`; -1 is "" */
    enum series series;
    unsigned need;
    bool flag;       /* 0 or 1, and in JSON false or true */
    bool of_policy;  /* only in tables whose design has a policy */
    bool unexported; /* not in CSV */
    bool of_worlds;  /* the regime once more, under the design's other name; written, and never read
                      */
    bool derived;    /* not in HDF5 or CSV: loading a run works it out again */
};

/* Ends with a NULL name. */
extern const struct figure FIGURES[];
extern const int FIGURE_COUNT;

/* Whether the table of this design has it, in HDF5 and the API. */
static inline bool figure_is_stored(const struct figure *figure, const struct design *design)
{
    return !figure->derived && (!figure->of_policy || design->has_policy);
}

/* The levels of a series. SERIES_NONE has one cell, and no levels. */
int figure_width(const struct figure *figure, const struct statistics_options *options);
const double *figure_levels(const struct figure *figure, const struct statistics_options *options);

size_t figure_size(const struct figure *figure); /* of one cell in the row */
bool figure_applies(const struct figure *figure, const struct row *row);
const char *const *figure_words(const struct figure *figure, const struct design *design);

union cell {
    int32_t int32;
    uint64_t uint64; /* also FW_INT64, which is never negative */
    double real;
    const char *text;
};

/* Without a design, a word is given as its number. */
union cell figure_get(const struct figure *figure, int level, const struct design *design,
                      const struct row *row);

/* From the bytes that the row holds, which for a word are its number. */
void figure_set(const struct figure *figure, int level, struct row *row, const void *bytes);

#endif
