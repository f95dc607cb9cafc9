/* Paired differences between the values of a study's compared key. */
#ifndef FOREWATCH_RESULT_AGGREGATE_PAIRING_H
#define FOREWATCH_RESULT_AGGREGATE_PAIRING_H

#include "result/aggregate/pivot.h"

/* Cases that differ only in design.compared and both have a plan: `second` minus `first`. */
struct difference {
    int first, second, regime;
    struct average j_exp, j_real, cost, cvar;
    uint64_t lower, higher; /* the pairs in which the cost is so, beyond rounding */
};

/* The same differences, apart for each value of another key. */
struct curves {
    struct axis axis;          /* a bin for each value; numbers ascend */
    struct difference *points; /* [difference * bin_count + bin] */
};

struct pairing {
    const struct design *design;
    size_t count;                   /* 0 without a compared key */
    struct difference *differences; /* over all other keys; the regime runs fastest */
    int key_count;                  /* the other keys that vary, and whose tables fit */
    struct curves by_key[MAX_KEYS];
    int bases;           /* values below this are compared with every later one */
    struct paired *held; /* [base * regime_count + regime] */
};

/* Free the pairing also after a failure. */
fw_status pairing_init(struct pairing *pairing, const struct design *design, struct error *error);
void pairing_free(struct pairing *pairing);
void pairing_add(struct pairing *pairing, const struct row *row);

/* The points of one of pairing->differences. */
static inline struct difference *curve_of(const struct curves *curves, size_t difference)
{
    return curves->points + difference * (size_t)curves->axis.bin_count;
}

#endif
