/* The table of evaluations, from rows to an array for each figure. */
#include <math.h>
#include <string.h>

#include "result/figures.h"
#include "result/result.h"

enum { KEY_LENGTH = 512 };

static const char *const LEVELS[] = {
    [SERIES_TAIL] = "/tails/level", [SERIES_QUANTILE] = "/quantiles/probability"};

static fw_type key_type(const struct varied_key *key)
{
    for (int i = 0; key->numbers && i < key->value_count; i++)
        if (key->numbers[i] != rint(key->numbers[i]) || fabs(key->numbers[i]) > 0x1p53)
            return FW_FLOAT64;
    return key->numbers ? FW_INT64 : FW_STRING;
}

struct array_node *table_add(struct arrays *arrays, const struct design *design,
                             const struct statistics_options *options, size_t rows)
{
    struct array_node *before = arrays->last;
    char name[KEY_LENGTH];
    for (const struct figure *figure = FIGURES; figure->name; figure++) {
        snprintf(name, sizeof name, "/%s", figure->name);
        const size_t width = (size_t)figure_width(figure, options);
        if (figure_is_stored(figure, design))
            arrays_add(arrays, (fw_array){name,
                                          NULL,
                                          figure->type,
                                          figure->series ? 2 : 1,
                                          {rows, width},
                                          {"/evaluation", LEVELS[figure->series]},
                                          figure->unit,
                                          figure->description});
    }
    for (int k = 0; k < design->key_count; k++) {
        const struct varied_key *key = &design->keys[k];
        snprintf(name, sizeof name, "/%s", key->name);
        for (char *slash = name; (slash = strchr(slash + 1, '/'));)
            *slash = '_';
        arrays_add(
            arrays,
            (fw_array){name, NULL, key_type(key), 1, {rows}, {"/evaluation"}, NULL, key->name});
    }
    return arrays->failed ? NULL : before ? before->next : arrays->first;
}

void table_put(struct array_node *table, const struct design *design, size_t index,
               const struct row *row)
{
    for (const struct figure *figure = FIGURES; figure->name; figure++) {
        if (!figure_is_stored(figure, design))
            continue;
        const size_t width = table->array.shape[1], size = type_size(figure->type);
        for (size_t i = 0; i < width; i++) {
            const union cell cell = figure_get(figure, (int)i, design, row);
            memcpy((char *)table->cells + (index * width + i) * size, &cell, size);
        }
        table = table->next;
    }
    for (int k = 0; k < design->key_count; k++, table = table->next) {
        const struct varied_key *key = &design->keys[k];
        const int value = design_value(design, row->case_index, k);
        if (table->array.type == FW_STRING)
            ((const char **)table->cells)[index] = key->labels[value];
        else if (table->array.type == FW_INT64)
            ((int64_t *)table->cells)[index] = (int64_t)key->numbers[value];
        else
            ((double *)table->cells)[index] = key->numbers[value];
    }
}

void table_add_heading(struct arrays *arrays, const struct design *design,
                       const struct statistics_options *options, const char *input)
{
    const char **text = arrays_add(
        arrays, (fw_array){"/input/json", NULL, FW_STRING, .description = "the resolved input"});
    if (text)
        *text = input;
    arrays_add(arrays, (fw_array){"/input/regime_name",
                                  design->regimes,
                                  FW_STRING,
                                  1,
                                  {design->regime_count},
                                  {"/input/world"},
                                  NULL,
                                  "every regime"});
    arrays_add(arrays, (fw_array){LEVELS[SERIES_TAIL],
                                  options->levels,
                                  FW_FLOAT64,
                                  1,
                                  {options->level_count},
                                  {LEVELS[SERIES_TAIL]},
                                  NULL,
                                  "level of VaR and CVaR"});
    arrays_add(arrays, (fw_array){LEVELS[SERIES_QUANTILE],
                                  QUANTILE_LEVELS,
                                  FW_FLOAT64,
                                  1,
                                  {QUANTILE_COUNT},
                                  {LEVELS[SERIES_QUANTILE]},
                                  NULL,
                                  "level of the quantile"});
}

fw_array table_histograms(size_t bins)
{
    return (fw_array){"/histograms/hits",
                      .type = FW_UINT64,
                      .rank = 1,
                      .shape = {bins},
                      .dimensions = {"/histograms/bin"},
                      .description = "trials with 0, 1, ... hits, for each evaluation in turn"};
}
