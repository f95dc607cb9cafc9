/* What a reacting team costs and gains, and one of its trials. */
#include <inttypes.h>
#include <math.h>

#include "base/text.h"
#include "write/text/parts.h"

enum { SIGHTINGS_SHOWN = 6 };

/* The gain's interval is explained if it spans more standard errors than this. */
static const double WIDE_INTERVAL = 20;

static void print_sensing(const struct policy *policy, const struct page *page)
{
    fprintf(page->stream, HEADING "%s, with a delay of %s, ", "Policy", POLICY_NAMES[policy->kind],
            phrase_count(policy->delay, "step", "steps").text);
    if (policy->range == RANGE_UNLIMITED)
        fputs("unlimited range", page->stream);
    else
        fprintf(page->stream, "a range of %s", phrase_count(policy->range, "hop", "hops").text);
    fprintf(page->stream, " and detection %.15g\n", policy->detection);
}

static bool print_worlds(const struct outcome *outcome, const struct page *page)
{
    const struct statistics *first = &outcome->evaluations->statistics;
    const int tail = main_tail(first);
    char cvar[PHRASE_LENGTH];
    snprintf(cvar, sizeof cvar, "CVaR %.15g", first->tails[tail].level);
    struct grid grid =
        GRID_OF("regime", "fixed plan", "policy", "gain", "interval", cvar, "trials");
    for (int w = 0; w < outcome->evaluation_count; w++) {
        const struct evaluation *fixed = &outcome->evaluations[w];
        const struct statistics *own = &fixed->reaction.statistics;
        const struct paired_difference *gain = &fixed->reaction.gain;
        grid_add(&grid, "%s", fixed->regime ? fixed->regime : "(planning model)");
        grid_add(&grid, "%s",
                 phrase_value(fixed->statistics.mean, fixed->statistics.interval).text);
        grid_add(&grid, "%s", phrase_value(own->mean, own->interval).text);
        grid_add(&grid, "%s", phrase_difference(gain->value, gain->interval).text);
        grid_add(&grid, "%s to %s", phrase_difference(gain->interval.low, gain->interval).text,
                 phrase_difference(gain->interval.high, gain->interval).text);
        grid_add(&grid, "%s",
                 phrase_value(own->tails[tail].cvar.value, own->tails[tail].cvar.interval).text);
        grid_add(&grid, "%" PRIu64, own->trials);
    }
    return grid_print(&grid, page);
}

static void print_estimate(struct estimate estimate, const struct page *page)
{
    fprintf(page->stream, " = %s, interval %s\n",
            phrase_value(estimate.value, estimate.interval).text,
            phrase_interval(estimate.interval).text);
}

bool summary_policy(const struct outcome *outcome, const struct page *page)
{
    const struct reaction *reaction = &outcome->evaluations->reaction;
    const struct statistics *statistics = &reaction->statistics;
    const struct paired_difference *gain = &reaction->gain;
    print_sensing(&outcome->scenario->policy, page);
    fprintf(page->stream, HEADING "%s, %.10g%% interval %s", "Its cost",
            phrase_value(statistics->mean, statistics->interval).text, 100 * statistics->confidence,
            phrase_interval(statistics->interval).text);
    if (!isnan(outcome->policy.expected))
        fprintf(page->stream, ", exact %.8g", outcome->policy.expected);
    fprintf(page->stream, "\n" HEADING "%s on the fixed plan, interval %s to %s\n", "Its gain",
            phrase_difference(gain->value, gain->interval).text,
            phrase_difference(gain->interval.low, gain->interval).text,
            phrase_difference(gain->interval.high, gain->interval).text);
    fprintf(page->stream, HEADING "cheaper in %" PRIu64 " and dearer in %" PRIu64 " of %s%s\n", "",
            gain->higher, gain->lower, phrase_count(statistics->trials, "trial", "trials").text,
            outcome->policy.interrupted ? "; INTERRUPTED, so another run may give other figures"
            : statistics->trials < outcome->trials && outcome->precision == 0
                ? "; --trials sets their number"
                : "");
    if (gain->standard_error > 0 &&
        gain->interval.high - gain->interval.low > WIDE_INTERVAL * gain->standard_error)
        fprintf(page->stream,
                HEADING "standard errors %.3g (cost) and %.3g (gain); the intervals also allow for "
                        "rare trials\n",
                "", statistics->standard_error, gain->standard_error);
    if (outcome->precision > 0 && !outcome->policy.precision_reached)
        fprintf(page->stream, HEADING "the precision of +/-%g was NOT reached\n", "",
                outcome->precision);
    const char *subject = "Its tail";
    if (statistics->has_budget) {
        fprintf(page->stream, HEADING "P(cost > %.10g)", subject, statistics->budget);
        print_estimate(statistics->over_budget, page);
        subject = "";
    }
    for (int i = 0; i < statistics->tail_count; i++) {
        if (page->detail) {
            fprintf(page->stream, HEADING "VaR %.15g", subject, statistics->tails[i].level);
            print_estimate(statistics->tails[i].var, page);
            subject = "";
        }
        if (page->detail || i == main_tail(statistics)) {
            fprintf(page->stream, HEADING "CVaR %.15g", subject, statistics->tails[i].level);
            print_estimate(statistics->tails[i].cvar, page);
        }
    }
    if (outcome->evaluation_count > 1 && !print_worlds(outcome, page))
        return false;
    fputs("\nAll that follows is of the fixed plan, unless it names the policy.\n\n", page->stream);
    return true;
}

static void print_node(const struct graph *graph, const char *before, int node,
                       const struct page *page)
{
    fputs(before, page->stream);
    text_print(graph->nodes[node].name, page->stream);
}

static void print_sightings(const struct graph *graph, const struct policy_trace *trace, int step,
                            int delay, const struct page *page)
{
    const int *seen = trace->seen + (size_t)step * (size_t)trace->adversary_count;
    int count = 0;
    for (int j = 0; j < trace->adversary_count; j++) {
        if (seen[j] == NOT_SEEN || (count++ >= SIGHTINGS_SHOWN && !page->detail))
            continue;
        if (count == 1)
            fprintf(page->stream, "learns of step %d: adversary %d", step - delay, j);
        else
            fprintf(page->stream, ", %d", j);
        print_node(graph, " on ", graph->edges[seen[j]].u, page);
        print_node(graph, " - ", graph->edges[seen[j]].v, page);
    }
    if (count > SIGHTINGS_SHOWN && !page->detail)
        fprintf(page->stream, " and %d more", count - SIGHTINGS_SHOWN);
    fprintf(page->stream, "%s%s\n", count ? "" : "sees nobody",
            trace->replanned[step] ? "; replans" : "");
}

void summary_policy_trace(const struct outcome *outcome, const struct evaluation *evaluation,
                          const struct page *page)
{
    const struct graph *graph = outcome->scenario->graph;
    const struct policy_trace *trace = &evaluation->reaction.trace;
    const struct plan *plan = &trace->plan;
    fprintf(page->stream, "\n" HEADING "trial %" PRIu64 " in ", "Trace", outcome->trace_trial);
    text_print(evaluation->regime ? evaluation->regime : "the planning model", page->stream);
    fprintf(page->stream, " under the policy: cost %.8g, against the fixed plan's %.8g\n",
            trace->cost, trace->fixed_cost);
    for (int t = 0, steps = policy_trace_steps(trace); t < steps; t++) {
        fprintf(page->stream, "  step %-4d ", t);
        print_sightings(graph, trace, t, outcome->scenario->policy.delay, page);
        for (int robot = 0; robot < plan->robot_count; robot++) {
            const int *path = plan_path(plan, robot) + t, action = plan_actions(plan, robot)[t];
            if (action == ACTION_WAIT && t >= plan_arrival(plan, robot))
                continue;
            fprintf(page->stream, HEADING "robot %d ", "", robot);
            print_node(graph,
                       action == ACTION_MOVE   ? "moves "
                       : action == ACTION_WAIT ? "waits at "
                                               : "supports from ",
                       path[0], page);
            if (action == ACTION_MOVE)
                print_node(graph, " -> ", path[1], page);
            fputs(policy_trace_hit(trace, robot, t) ? ": HIT\n" : "\n", page->stream);
        }
    }
}
