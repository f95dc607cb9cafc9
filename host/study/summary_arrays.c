#include "study/summary_arrays.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { KEY_LENGTH = 64, PLAIN = -1 };

enum {
    POINTS = 1 << EXPORT_DIFFERENCES_BY,
    CROSSINGS = 1 << EXPORT_BREAK_EVEN,
    MEANS = 1 << EXPORT_DIFFERENCES | POINTS,
    ALL = MEANS | CROSSINGS
};

struct column {
    int tables; /* that have it */
    int item;   /* of the list that is found at `member` and `inner`, or PLAIN */
    const char *name, *member, *inner; /* `inner` is a member of that member, or NULL */
    const char *unit, *description;
};

/* clang-format off */
#define VALUE(tables, name, description) {tables, PLAIN, name, name, NULL, NULL, description}
#define AVERAGE(name, what)                                                                        \
    {MEANS, PLAIN, name, name, "mean", "cost", "mean difference in " what},                        \
    {MEANS, 0, name "_low", name, "interval", "cost", "lower bound on the difference in " what},   \
    {MEANS, 1, name "_high", name, "interval", "cost", "upper bound on the difference in " what}

static const struct column COLUMNS[] = {
    VALUE(POINTS | CROSSINGS, "by", "the varied key"),
    VALUE(POINTS | CROSSINGS, "at", "its value, where that is a number"),
    {POINTS, PLAIN, "at_name", "at", NULL, NULL, "its value, where that is no number"},
    VALUE(ALL, "value", "value of the compared key"),
    VALUE(ALL, "minus", "value of the compared key that is subtracted"),
    VALUE(ALL, "regime", "world; empty for the planning model"),
    VALUE(MEANS, "pairs", "pairs in which both cases have a plan"),
    VALUE(MEANS, "lower", "pairs in which the difference in cost is negative"),
    VALUE(MEANS, "higher", "pairs in which it is positive"),
    AVERAGE("j_exp", "j_exp"),
    AVERAGE("j_real", "j_real"),
    AVERAGE("cost", "the cost in this world"),
    AVERAGE("cvar", "CVaR"),
    {CROSSINGS, 0, "at_low", "interval", NULL, NULL, "lower bound on the crossing"},
    {CROSSINGS, 1, "at_high", "interval", NULL, NULL, "upper bound on the crossing"},
    {CROSSINGS, 0, "between_low", "between", NULL, NULL, "the studied value below the crossing"},
    {CROSSINGS, 1, "between_high", "between", NULL, NULL, "the studied value above it"},
    VALUE(CROSSINGS, "below", "how the cost compares below the crossing"),
    VALUE(CROSSINGS, "clear", "1 if the intervals show the change of sign"),
    {0}};
/* clang-format on */

/* The values of a key are numbers or text, and those of several keys may be both. */
static fw_type column_type(const struct column *column, const json_t *first)
{
    if (strcmp(column->member, "at") == 0)
        return strcmp(column->name, "at") == 0 ? FW_FLOAT64 : FW_STRING;
    const bool is_label = strcmp(column->name, "value") == 0 || strcmp(column->name, "minus") == 0;
    if (json_is_string(first))
        return FW_STRING;
    return !is_label && (json_is_integer(first) || json_is_boolean(first)) ? FW_INT64 : FW_FLOAT64;
}

static void add_column(struct arrays *arrays, enum export_table table, const json_t *list,
                       const struct column *column)
{
    static const char *const DIMENSIONS[] = {[EXPORT_DIFFERENCES] = "/differences/difference",
                                             [EXPORT_DIFFERENCES_BY] = "/differences_by/point",
                                             [EXPORT_BREAK_EVEN] = "/break_even/crossing"};
    char key[KEY_LENGTH];
    snprintf(key, sizeof key, "/%s/%s", EXPORT_TABLE_NAMES[table], column->name);
    const fw_type type =
        column_type(column, json_object_get(json_array_get(list, 0), column->member));
    const size_t count = json_array_size(list);
    void *cells = arrays_add(
        arrays,
        (fw_array){
            key, NULL, type, 1, {count}, {DIMENSIONS[table]}, column->unit, column->description});
    for (size_t i = 0; cells && i < count; i++) {
        const json_t *value = json_object_get(json_array_get(list, i), column->member);
        if (column->inner)
            value = json_object_get(value, column->inner);
        if (column->item != PLAIN)
            value = json_array_get(value, (size_t)column->item);
        if (type == FW_STRING)
            ((const char **)cells)[i] = json_is_string(value) ? json_string_value(value) : "";
        else if (type == FW_INT64)
            ((int64_t *)cells)[i] = json_integer_value(value) + json_is_true(value);
        else
            ((double *)cells)[i] = json_is_number(value) ? json_number_value(value) : NAN;
    }
}

void summary_table(struct arrays *arrays, const json_t *summary, enum export_table table)
{
    for (const struct column *column = COLUMNS; column->name; column++)
        if (column->tables & 1 << table)
            add_column(arrays, table, json_object_get(summary, EXPORT_TABLE_NAMES[table]), column);
}

void summary_arrays(struct arrays *arrays, const json_t *summary)
{
    for (enum export_table table = EXPORT_DIFFERENCES; table <= EXPORT_BREAK_EVEN; table++)
        if (json_array_size(json_object_get(summary, EXPORT_TABLE_NAMES[table])) > 0)
            summary_table(arrays, summary, table);
}
