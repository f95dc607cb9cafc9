/* The view of a study, for page/study.html. */
#ifndef FOREWATCH_WRITE_REPORT_STUDY_STUDY_VIEW_H
#define FOREWATCH_WRITE_REPORT_STUDY_STUDY_VIEW_H

#include "base/monitor.h"
#include "write/hdf5/hdf5.h"
#include "write/report/study/arrangement.h"
#include "write/report/view.h"

fw_status study_view(struct hdf5_reader *reader, const struct monitor *monitor, json_t **view,
                     struct error *error);

/* Its tables. Each pivot table has an axis for each role. */

/* What became of some cases, and their means. */
json_t *group_view(const struct group *group, double confidence);

/* For page/script/panel.js. */
json_t *pivot_view(const struct pivot *pivot, double confidence);

/* The names of the keys that vary within a cell. */
json_t *pooled_keys(const struct pivot *pivot);

/* A line for each world, with each series' mean of J_real - J_exp. */
json_t *shifts_view(const struct pivot *totals, double confidence);

/* Table I of the paper, as arrange_table() lays it out. */
json_t *calibration_table_view(const struct pivot *table, double confidence);

/* The first of the paired differences over all other keys; null without a compared key. */
json_t *differences_view(const struct pairing *pairing, double confidence);

/* For each other key, the differences along it in the first worlds, shaped as by pivot_view(). */
json_t *curves_view(const struct pairing *pairing, int worlds, double confidence);

/* The first places at which they cross zero, the clear ones first. */
json_t *crossings_view(const struct pairing *pairing, double confidence);

#endif
