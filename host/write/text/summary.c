#include "write/text/summary.h"

#include <inttypes.h>

#include "base/memory.h"
#include "base/text.h"
#include "result/row.h"
#include "write/text/parts.h"

enum { EDGES_SHOWN = 12, TIMES_SHOWN = 7 };

static void print_scenario(const struct scenario *scenario, const struct page *page)
{
    fprintf(page->stream, HEADING "%s, %s, %s, %s, horizon %d\n", "Scenario",
            phrase_count(scenario->graph->node_count, "node", "nodes").text,
            phrase_count(scenario->graph->edge_count, "edge", "edges").text,
            phrase_count(scenario->robot_count, "robot", "robots").text,
            phrase_count(scenario->world.adversary_count, "adversary", "adversaries").text,
            scenario->horizon);
}

static bool print_riskiest_edges(const struct outcome *outcome, const double *means,
                                 const struct page *page)
{
    const struct forecast *forecast = &outcome->forecast;
    int top[EDGES_SHOWN];
    const int shown = highest_scores(means, forecast->edge_count, top, EDGES_SHOWN);
    const int gaps = forecast->horizon < TIMES_SHOWN ? forecast->horizon : TIMES_SHOWN - 1;
    if (shown == 0)
        return true;
    struct grid grid = {.columns = gaps + 3};
    grid_add(&grid, "riskiest edges");
    grid_add(&grid, "mean");
    int times[TIMES_SHOWN];
    for (int k = 0; k <= gaps; k++) {
        times[k] = gaps ? forecast->horizon * k / gaps : 0;
        grid_add(&grid, "t = %d", times[k]);
    }
    for (int i = 0; i < shown; i++) {
        grid_add_edge(&grid, outcome->scenario->graph, top[i]);
        grid_add(&grid, "%.3g", means[top[i]]);
        for (int k = 0; k <= gaps; k++)
            grid_add(&grid, "%.3g", forecast_risk(forecast, times[k], top[i]));
    }
    return grid_print(&grid, page);
}

static bool print_forecast(const struct outcome *outcome, const struct page *page)
{
    const struct forecast *forecast = &outcome->forecast;
    double *means = NEW_ARRAY(double, forecast->edge_count);
    if (!means)
        return false;
    int risky = 0;
    for (int t = 0; t <= forecast->horizon; t++)
        for (int e = 0; e < forecast->edge_count; e++)
            means[e] += forecast_risk(forecast, t, e);
    for (int e = 0; e < forecast->edge_count; e++) {
        means[e] /= forecast->horizon + 1;
        risky += forecast->risky[e];
    }
    fprintf(page->stream, HEADING "adversaries can reach %s by t = %d; --json gives every risk\n",
            "Forecast", phrase_count(risky, "edge", "edges").text, forecast->horizon);
    const bool printed = print_riskiest_edges(outcome, means, page);
    free(means);
    return printed;
}

static void print_plan_quality(const struct outcome *outcome, const struct page *page)
{
    static const char *const ENDINGS[] = {
        [LIMIT_NONE] = "not proved optimal",
        [LIMIT_TIME] = "stopped at the time limit, so another run may give another plan",
        [LIMIT_MEMORY] = "stopped at the memory limit",
        [LIMIT_WORK] = "stopped at the work limit",
        [LIMIT_INTERRUPT] = "interrupted, so another run may give another plan",
        [LIMIT_PROGRESS] = "stopped for lack of progress; give --time-limit to search longer"};
    const struct plan *plan = &outcome->plan;
    const struct phrase steps = phrase_count(plan->steps, "step", "steps");
    if (plan->status == PLAN_GIVEN) {
        fprintf(page->stream, HEADING "given and legal, %s\n", "Plan", steps.text);
        return;
    }
    fprintf(page->stream, HEADING "%s, %s, method %s, planned in %s\n", "Plan",
            PLAN_STATUS_NAMES[plan->status], steps.text,
            METHOD_NAMES[outcome->scenario->support.method], phrase_seconds(plan->seconds).text);
    if (plan->status != PLAN_FEASIBLE)
        return;
    const struct row row = row_of_outcome(outcome, 0);
    fprintf(page->stream, HEADING "lower bound %.6g%s, gap %.3g%%; %s\n", "",
            row.objective.lower_bound,
            row.objective_kind == OBJECTIVE_MEAN ? "" : " on the objective",
            100 * row_objective_gap(&row), ENDINGS[plan->limit]);
}

static void print_objective(const struct outcome *outcome, const struct page *page)
{
    const struct scenario *scenario = outcome->scenario;
    const struct objective *objective = &scenario->objective;
    const struct objective_value *worth = &outcome->plan.objective;
    if (objective->kind == OBJECTIVE_MEAN)
        return;
    int worlds = 0;
    for (int w = 0; objective->weights && w <= scenario->regime_count; w++)
        worlds += objective->weights[w] > 0;
    fprintf(page->stream, HEADING "%.8g = %s", "Objective", worth->value,
            OBJECTIVE_NAMES[objective->kind]);
    if (objective->kind == OBJECTIVE_CVAR)
        fprintf(page->stream, " at level %.15g", objective->level);
    else
        fprintf(page->stream, " of the mean costs in %s",
                phrase_count(worlds, "world", "worlds").text);
    if (worth->trials)
        fprintf(page->stream, "; standard error %.2g from %s\n", worth->standard_error,
                phrase_count(worth->trials, "trial", "trials").text);
    else
        fputs("; exact\n", page->stream);
}

static void print_j_exp(const struct outcome *outcome, const struct page *page)
{
    const struct crossings *crossings = &outcome->crossings;
    fprintf(page->stream, HEADING "%.8g = %.8g certain + penalty %g x %.6g expected hits (%s)\n",
            "J_exp", outcome->j_exp, crossings->certain, outcome->scenario->costs.penalty,
            outcome_expected_hits(outcome),
            phrase_count(crossings->exposure_count, "exposure", "exposures").text);
}

/* The answer comes first, then what was asked for by an option, and last how it was found. */
bool run_print(const struct result *run, const struct page *page)
{
    const struct outcome *outcome = &run->outcome;
    const bool evaluated = outcome->stage == STAGE_EVALUATION;
    if (outcome->stage < STAGE_PLAN) {
        print_scenario(outcome->scenario, page);
        return print_forecast(outcome, page);
    }
    if (outcome->policy.evaluated && !summary_policy(outcome, page))
        return false;
    if (evaluated)
        summary_mean(outcome, page);
    print_j_exp(outcome, page);
    print_objective(outcome, page);
    if (evaluated) {
        if (!summary_evaluation(outcome, page) ||
            (outcome->evaluation_count > 1 && !summary_regimes(outcome, page)) ||
            (outcome->evaluations->crossing_hits && !summary_exposures(outcome, page)))
            return false;
        for (int i = 0; outcome->has_trace && i < outcome->evaluation_count; i++) {
            summary_trace(outcome, &outcome->evaluations[i], page);
            if (outcome->policy.evaluated)
                summary_policy_trace(outcome, &outcome->evaluations[i], page);
        }
        fputc('\n', page->stream);
    }
    print_plan_quality(outcome, page);
    if (outcome->plan.steps > 0 && !summary_timeline(outcome, page))
        return false;
    fputc('\n', page->stream);
    print_scenario(outcome->scenario, page);
    if (!evaluated)
        return true;
    const double seconds = outcome->evaluations->seconds;
    fprintf(page->stream, HEADING "%s with seed %" PRIu64 " in %s: %s trials a second\n" HEADING,
            "Simulation", phrase_count(outcome->trials, "trial", "trials").text, outcome->seed,
            phrase_seconds(seconds).text, phrase_rate(outcome->trials, seconds).text, "Back end");
    text_print(run->provenance.backend, page->stream);
    fprintf(page->stream, ": %s\n", run->provenance.device);
    if (!page->detail)
        fprintf(page->stream, HEADING "--detail gives every tail figure and the whole plan\n",
                "More");
    return true;
}
