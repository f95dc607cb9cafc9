#include "write/report/study/label.h"
#include "write/report/study/study_view.h"

json_t *group_view(const struct group *group, double confidence)
{
    const uint64_t missing = group->cases - group->j_exp.count,
                   unproven = group->statuses[ROW_FEASIBLE];
    json_t *view = json_pack("{sb so so so}", "partial", missing + unproven > 0, "missing",
                             whole_number(missing), "otherLimit",
                             whole_number(unproven - group->limits[LIMIT_TIME]), "shift",
                             average_json(&group->shift, confidence));
    view = with_member(view, "given", whole_number(group->statuses[ROW_GIVEN]));
    view = with_member(view, "refused", whole_number(group->statuses[ROW_REFUSED]));
    view = with_member(view, "gain", average_json(&group->gain, confidence));
    return census_json(means_json(view, group, confidence), group);
}

/* One of a group's averages, by world and cell. */
static json_t *worlds_view(const struct pivot *pivot, size_t member, double confidence)
{
    json_t *worlds = json_array();
    const struct group *group = pivot->groups;
    for (int world = 0; world < pivot->world_count; world++) {
        json_t *means = json_array();
        for (size_t i = 0; i < pivot->cell_count; i++, group++)
            means = with_item(
                means, view_average((const void *)((const char *)group + member), confidence));
        worlds = with_item(worlds, means);
    }
    return worlds;
}

/* Lists by cell: "counts" of [cases, missing, unproven] and "j_exp"; and per world "j_real", and
 * with a policy "cost" and "gain". */
json_t *pivot_view(const struct pivot *pivot, double confidence)
{
    static const char *const ROLE_NAMES[ROLE_COUNT] = {"rows", "columns", "x", "series"};
    json_t *axes = json_object(), *counts = json_array(), *j_exp = json_array();
    bool reacts = false;
    for (int role = 0; role < ROLE_COUNT; role++)
        axes = with_member(axes, ROLE_NAMES[role], axis_view(&pivot->axes[role]));
    for (const struct group *group = pivot->groups; group < pivot->groups + pivot->cell_count;
         group++) {
        counts = with_item(counts, json_pack("[ooo]", whole_number(group->cases),
                                             whole_number(group->cases - group->j_exp.count),
                                             whole_number(group->statuses[ROW_FEASIBLE])));
        j_exp = with_item(j_exp, view_average(&group->j_exp, confidence));
        reacts = reacts || group->reacting > 0;
    }
    json_t *view =
        json_pack("{so so so so}", "axes", axes, "counts", counts, "j_exp", j_exp, "j_real",
                  worlds_view(pivot, offsetof(struct group, j_real), confidence));
    if (!reacts)
        return view;
    view = with_member(view, "cost", worlds_view(pivot, offsetof(struct group, cost), confidence));
    return with_member(view, "gain", worlds_view(pivot, offsetof(struct group, gain), confidence));
}

json_t *pooled_keys(const struct pivot *pivot)
{
    json_t *names = json_array();
    for (int key = 0; key < pivot->design->key_count; key++) {
        bool pooled = pivot->design->keys[key].value_count > 1;
        for (int role = 0; role < ROLE_COUNT; role++)
            pooled = pooled && pivot->axes[role].key != key;
        if (pooled)
            names = with_item(names, view_text(pivot->design->keys[key].name));
    }
    return names;
}

json_t *shifts_view(const struct pivot *totals, double confidence)
{
    json_t *lines = json_array();
    const struct group *group = totals->groups;
    for (int world = 0; world < totals->world_count; world++) {
        json_t *estimates = json_array();
        for (size_t series = 0; series < totals->cell_count; series++)
            estimates = with_item(estimates, view_average(&group++->shift, confidence));
        lines =
            with_item(lines, json_pack("{so so}", "name", view_world_name(totals->design, world),
                                       "estimates", estimates));
    }
    return lines;
}

json_t *calibration_table_view(const struct pivot *table, double confidence)
{
    const struct axis *axes = table->axes;
    json_t *sheets = json_array(), *row_keys = json_array();
    for (int series = 0; series < axes[ROLE_SERIES].bin_count; series++) {
        json_t *rows = json_array();
        for (int line = 0; line < axes[ROLE_ROWS].bin_count * axes[ROLE_COLUMNS].bin_count;
             line++) {
            int bins[ROLE_COUNT] = {line / axes[ROLE_COLUMNS].bin_count,
                                    line % axes[ROLE_COLUMNS].bin_count, 0, series};
            json_t *labels = json_array(), *cells = json_array();
            for (int role = ROLE_ROWS; role <= ROLE_COLUMNS; role++)
                if (axes[role].varied)
                    labels = with_item(labels, axis_label(&axes[role], bins[role]));
            for (; bins[ROLE_X] < axes[ROLE_X].bin_count; bins[ROLE_X]++)
                cells = with_item(cells, group_view(pivot_group(table, 0, bins), confidence));
            rows = with_item(rows, json_pack("{so so}", "labels", labels, "cells", cells));
        }
        sheets = with_item(sheets,
                           json_pack("{so sb so}", "label", axis_label(&axes[ROLE_SERIES], series),
                                     "isFirst", series == 0, "rows", rows));
    }
    for (int role = ROLE_ROWS; role <= ROLE_COLUMNS; role++)
        if (axes[role].varied)
            row_keys = with_item(row_keys, axis_name(&axes[role]));
    return json_pack("{so so so so so}", "sheets", sheets, "rowKeys", row_keys, "series",
                     axis_name(&axes[ROLE_SERIES]), "x", axis_view(&axes[ROLE_X]), "pooled",
                     pooled_keys(table));
}
