/* One evaluation, that is, one case in one world, as it is stored and exported. */
#ifndef FOREWATCH_RESULT_ROW_H
#define FOREWATCH_RESULT_ROW_H

#include "pipeline/outcome.h"

/* The first three are those of enum plan_status. A case is invalid when what its repeat drew
 * breaks a rule of the scenario, and refused when its policy cannot take it. */
enum row_status { ROW_GIVEN, ROW_OPTIMAL, ROW_FEASIBLE, ROW_INFEASIBLE, ROW_INVALID, ROW_REFUSED };

/* Indexed by the enum above, and NULL-terminated. */
extern const char *const ROW_STATUS_NAMES[];

/* Its figures are declared in figures.c. A real that is not known is NaN: all of them without a
 * plan, and those that come from trials where there were none. */
struct row {
    int64_t case_index, repeat;
    uint64_t seed, instance_seed; /* of the trials, and of a study's generators */
    int regime;                   /* in design.regimes; 0 is the planning model */
    int status, limit, method;    /* enum row_status, enum plan_limit, enum method */
    int node_count, edge_count, robot_count, adversary_count, horizon, exposure_count;
    int64_t first_bin;       /* where its histogram starts among those of the file */
    double certain, penalty; /* cost = certain + penalty * hits */
    double j_exp, lower_bound, gap, plan_seconds;
    int objective_kind, objective_exact; /* enum objective_kind; 0 or 1 */
    struct objective_value objective;
    int policy_kind; /* enum policy_kind */
    double policy_expected;
    struct evaluation evaluation; /* its arrays are the outcome's; NULL in a row that was read */
};

/* A row of a case without a plan. */
struct row row_blank(enum row_status status);

/* Fills in the sizes and the method. */
void row_describe(struct row *row, const struct scenario *scenario);

/* The row of a planned outcome in one world: 0 is the planning model, then come its regimes. */
struct row row_of_outcome(const struct outcome *outcome, int world);

/* Puts back into a row that was read what is the same in every row, and so is stored once. */
void row_restore(struct row *row, const struct statistics_options *options);

/* The share of its objective's value that a better plan could still save. */
static inline double row_objective_gap(const struct row *row)
{
    const double value = row->objective.value, bound = row->objective.lower_bound;
    return row->status == ROW_FEASIBLE && value > bound ? (value - bound) / value : 0;
}

static inline bool row_has_plan(const struct row *row)
{
    return row->status < ROW_INFEASIBLE;
}

/* Sees each row of a result in turn, until it fails. */
typedef fw_status (*row_visitor)(void *user, const struct row *row, struct error *error);

#endif
