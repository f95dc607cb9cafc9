#include "result/row.h"

#include <math.h>

#include "result/figures.h"

const char *const ROW_STATUS_NAMES[] = {"given",   "optimal", "feasible", "infeasible",
                                        "invalid", "refused", NULL};

_Static_assert((int)ROW_GIVEN == (int)PLAN_GIVEN && (int)ROW_OPTIMAL == (int)PLAN_OPTIMAL &&
                   (int)ROW_FEASIBLE == (int)PLAN_FEASIBLE,
               "a plan's status is its row's");

static const enum interval_method NO_METHOD = (enum interval_method) - 1;

static void forget(const struct figure *figure, struct row *row)
{
    const int width = figure_width(figure, &(struct statistics_options){.level_count = MAX_LEVELS});
    for (int i = 0; figure->type == FW_FLOAT64 && i < width; i++)
        figure_set(figure, i, row, &(double){NAN});
}

struct row row_blank(enum row_status status)
{
    struct row row = {.status = status,
                      .evaluation.statistics.method = NO_METHOD,
                      .evaluation.reaction.statistics.method = NO_METHOD};
    for (const struct figure *figure = FIGURES; figure->name; figure++)
        forget(figure, &row);
    return row;
}

void row_describe(struct row *row, const struct scenario *scenario)
{
    row->method = scenario->support.method;
    row->objective_kind = scenario->objective.kind;
    row->policy_kind = scenario->policy.kind;
    row->node_count = scenario->graph->node_count;
    row->edge_count = scenario->graph->edge_count;
    row->robot_count = scenario->robot_count;
    row->adversary_count = scenario->world.adversary_count;
    row->horizon = scenario->horizon;
    row->penalty = scenario->costs.penalty;
}

/* Files of 1.0.0 lack these figures, and their objective is always the mean. */
static void describe_mean_objective(struct row *row)
{
    if (row->objective_kind != OBJECTIVE_MEAN || !row_has_plan(row))
        return;
    row->objective_exact = true;
    row->objective = (struct objective_value){row->j_exp, row->lower_bound, 0, NAN};
}

struct row row_of_outcome(const struct outcome *outcome, int world)
{
    const struct plan *plan = &outcome->plan;
    struct row row = row_blank((enum row_status)plan->status);
    row_describe(&row, outcome->scenario);
    row.regime = world;
    row.adversary_count = scenario_world(outcome->scenario, world)->adversary_count;
    row.seed = outcome->seed;
    row.limit = plan->limit;
    row.exposure_count = outcome->crossings.exposure_count;
    row.certain = outcome->crossings.certain;
    row.j_exp = outcome->j_exp;
    row.lower_bound = plan->lower_bound;
    row.gap = outcome_gap(outcome);
    row.plan_seconds = plan->seconds;
    row.objective = plan->objective;
    row.objective_exact = plan->objective.trials == 0;
    describe_mean_objective(&row);
    row.policy_expected = outcome->policy.expected;
    if (outcome->stage == STAGE_EVALUATION)
        row.evaluation = outcome->evaluations[world];
    if (!outcome->policy.evaluated)
        row.evaluation.reaction.statistics.method = NO_METHOD;
    for (const struct figure *figure = FIGURES; figure->name; figure++)
        if (figure->need && !figure_applies(figure, &row))
            forget(figure, &row);
    return row;
}

static void restore_options(struct statistics *statistics, const struct statistics_options *options)
{
    statistics->confidence = options->confidence;
    statistics->has_budget = options->has_budget;
    statistics->budget = options->budget;
    statistics->tail_count = statistics->trials ? options->level_count : 0;
    for (int i = 0; i < options->level_count; i++)
        statistics->tails[i].level = options->levels[i];
}

void row_restore(struct row *row, const struct statistics_options *options)
{
    row->evaluation.has_exact = !isnan(row->evaluation.exact_mean);
    describe_mean_objective(row);
    restore_options(&row->evaluation.statistics, options);
    restore_options(&row->evaluation.reaction.statistics, options);
}
