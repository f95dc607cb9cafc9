/* The design of a study: its varied keys, and the numbering of its cases. A run is a study of one
 * case, with no keys. */
#ifndef FOREWATCH_RESULT_DESIGN_H
#define FOREWATCH_RESULT_DESIGN_H

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

enum { MAX_KEYS = 32, MAX_CASES = 100000000 };

struct varied_key {
    char *name; /* dotted: "dynamics.stay" */
    int value_count;
    char **labels;   /* each value as text; objects and arrays as compact JSON */
    double *numbers; /* each value, if all are numbers; else NULL */
    uint64_t stride; /* cases from one value to the next */
};

/* Cases run through the repeats slowest, then through the keys in order, and through the compared
 * key fastest, so that the cases of a pair are neighbours. */
struct design {
    int key_count;
    struct varied_key keys[MAX_KEYS];
    int compared;    /* the key by which cases are paired, or -1 */
    bool has_policy; /* some team reacts, so the table has the figures of policies */
    uint64_t repeats, combinations, case_count;
    int regime_count; /* over all cases; regime 0 is the planning model, named "" */
    char **regimes;   /* NULL-terminated */
    char **worlds;    /* the same, under names that no reader of CSV takes for anything but text */
};

void design_free(struct design *design);

/* Does nothing if the name is known. */
fw_status design_add_regime(struct design *design, const char *name, struct error *error);

/* Each gives an index, or -1. */
int design_find_regime(const struct design *design, const char *name);
int design_find_key(const struct design *design, const char *name);

/* Which of its values a key has in a case. */
static inline int design_value(const struct design *design, uint64_t case_index, int key)
{
    const struct varied_key *varied = &design->keys[key];
    return (int)(case_index / varied->stride % (uint64_t)varied->value_count);
}

static inline uint64_t design_repeat(const struct design *design, uint64_t case_index)
{
    return case_index / design->combinations;
}

#endif
