#include "pipeline/outcome.h"

#include <math.h>
#include <stdlib.h>

#include "stats/calibration.h"
#include "stats/special.h"

const char *const VERDICT_NAMES[] = {"unknown", "calibrated", "not calibrated", NULL};

void cost_list_free(struct cost_list *list)
{
    free(list->values);
    free(list->counts);
    *list = (struct cost_list){0};
}

void outcome_free_evaluations(struct outcome *outcome)
{
    for (int i = 0; outcome->evaluations && i < outcome->evaluation_count; i++) {
        struct evaluation *evaluation = &outcome->evaluations[i];
        free(evaluation->hits);
        free(evaluation->crossing_hits);
        free(evaluation->exact_law);
        trace_free(&evaluation->trace);
        cost_list_free(&evaluation->reaction.costs);
        cost_list_free(&evaluation->reaction.gains);
        policy_trace_free(&evaluation->reaction.trace);
    }
    outcome->policy.evaluated = false;
    free(outcome->evaluations);
    outcome->evaluations = NULL;
    outcome->evaluation_count = 0;
}

void outcome_free(struct outcome *outcome)
{
    outcome_free_evaluations(outcome);
    crossings_free(&outcome->crossings);
    plan_free(&outcome->plan);
    allocation_free(&outcome->allocation);
    forecast_free(&outcome->forecast);
    scenario_release(outcome->scenario);
    *outcome = (struct outcome){0};
}

const struct world *outcome_world(const struct outcome *outcome,
                                  const struct evaluation *evaluation)
{
    return scenario_world(outcome->scenario, (int)(evaluation - outcome->evaluations));
}

double outcome_hit_forecast(const struct outcome *outcome, const struct crossing *crossing)
{
    return crossing->supporter_count > 0
               ? 0
               : forecast_risk(&outcome->forecast, crossing->step, crossing->edge);
}

double outcome_expected_hits(const struct outcome *outcome)
{
    double hits = 0;
    for (int c = 0; c < outcome->crossings.count; c++)
        hits += outcome_hit_forecast(outcome, &outcome->crossings.items[c]);
    return hits;
}

struct estimate evaluation_hit_frequency(const struct evaluation *evaluation, int c)
{
    if (isnan(evaluation->statistics.alpha))
        return (struct estimate){(double)evaluation->crossing_hits[c] /
                                     (double)evaluation->statistics.trials,
                                 {NAN, NAN}};
    return clopper_pearson(evaluation->crossing_hits[c], evaluation->statistics.trials,
                           evaluation->statistics.alpha);
}

void outcome_score_exposures(const struct outcome *outcome, struct evaluation *evaluation)
{
    evaluation->brier = evaluation->expected_brier = 0;
    int count = 0;
    for (int c = 0; c < outcome->crossings.count; c++) {
        const struct crossing *crossing = &outcome->crossings.items[c];
        if (!crossing_is_exposed(crossing, outcome_world(outcome, evaluation)))
            continue;
        const double forecast = outcome_hit_forecast(outcome, crossing);
        const double frequency = (double)evaluation->crossing_hits[c] / (double)outcome->trials;
        evaluation->brier += brier_score(forecast, frequency);
        evaluation->expected_brier += brier_score(forecast, forecast);
        count++;
    }
    if (count > 0) {
        evaluation->brier /= count;
        evaluation->expected_brier /= count;
    }
}

double outcome_cost(const struct outcome *outcome, double hits)
{
    return outcome->crossings.certain + outcome->scenario->costs.penalty * hits;
}

double outcome_gap(const struct outcome *outcome)
{
    const double excess = outcome->j_exp - outcome->plan.lower_bound;
    /* The best plan by another objective need not have the least J_exp. */
    const bool least = outcome->plan.status == PLAN_OPTIMAL && excess <= 1e-11 * outcome->j_exp;
    return outcome->plan.status != PLAN_GIVEN && !least && excess > 0 ? excess / outcome->j_exp : 0;
}
