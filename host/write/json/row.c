/* The figures of a row, each at its dotted key. */
#include <stdlib.h>
#include <string.h>

#include "result/document.h"
#include "result/figures.h"
#include "write/json/json.h"

/* Puts `value` at `path` below `parent`, which is NULL until it is first needed. A digit or #
 * numbers an item of a list; they come in order, and each # starts with its level. */
static json_t *with_path(json_t *parent, const char *path, int index, double level, json_t *value)
{
    const size_t length = strcspn(path, ".");
    const bool listed = *path == '#' || (*path >= '0' && *path <= '9');
    if (!parent)
        parent = listed ? json_array() : json_object();
    json_t *child =
        listed ? json_array_get(parent, *path == '#' ? (size_t)index : (size_t)(*path - '0'))
               : json_object_getn(parent, path, length);
    if (path[length]) {
        json_t *inner =
            child || *path != '#' ? json_incref(child) : json_pack("{sf}", "level", level);
        value = with_path(inner, path + length + 1, index, level, value);
    }
    if (value && value == child)
        json_decref(value);
    else if (listed ? json_array_append_new(parent, value)
                    : json_object_setn_new(parent, path, length, value))
        return json_decref(parent), NULL;
    return parent;
}

static const char PLAN[] = "plan.", POLICY[] = "policy.", EVALUATION[] = "";

static const char *section_of(const struct figure *figure)
{
    if (figure->of_policy)
        return POLICY;
    return strncmp(figure->json, PLAN, strlen(PLAN)) == 0 ? PLAN : EVALUATION;
}

static json_t *section_json(const struct result *run, const struct row *row, const char *section)
{
    const struct statistics_options *options = &run->provenance.statistics;
    json_t *json = json_object();
    for (const struct figure *figure = FIGURES; json && figure->name; figure++) {
        if (!figure->json || section_of(figure) != section || !figure_applies(figure, row))
            continue;
        for (int i = 0; json && i < figure_width(figure, options); i++) {
            const union cell cell = figure_get(figure, i, &run->design, row);
            json_t *value = figure->type == FW_STRING    ? json_string(cell.text)
                            : figure->flag               ? json_boolean(cell.int32)
                            : figure->type == FW_FLOAT64 ? real_or_null(cell.real)
                            : figure->type == FW_INT32   ? json_integer(cell.int32)
                                                         : whole_number(cell.uint64);
            json = with_path(json, figure->json + strlen(section), i,
                             figure_levels(figure, options)[i], value);
        }
    }
    if (section == PLAN || !json)
        return json;
    if (options->has_budget)
        json = with_path(json, "over_budget.budget", 0, 0, real_or_null(options->budget));
    if (section == EVALUATION && !row->evaluation.has_exact)
        json = with_member(json, "exact", json_null());
    return with_member(json, "confidence", json_real(options->confidence));
}

json_t *row_json(const struct result *run, const struct row *row, bool of_plan)
{
    return section_json(run, row, of_plan ? PLAN : EVALUATION);
}

json_t *row_policy_json(const struct result *run, const struct row *row)
{
    return section_json(run, row, POLICY);
}
