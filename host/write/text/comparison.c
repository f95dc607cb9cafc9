/* What compare prints for people: who is best, and then each candidate against the best. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "write/text/parts.h"
#include "write/text/summary.h"

enum { DIFFERENCE_CELLS = 5, LONG_NAME = 24 };

static const struct statistics *statistics_of(const struct comparison *comparison, int candidate,
                                              int world)
{
    return &comparison->runs[candidate].outcome.evaluations[world].statistics;
}

static double percent(const struct comparison *comparison)
{
    return 100 * comparison->runs->provenance.statistics.confidence;
}

static void print_candidate(const struct comparison *comparison, int candidate, FILE *stream)
{
    fprintf(stream, "%s (%d)", comparison->names[candidate], candidate);
}

static void print_lead(const struct comparison *comparison, int world,
                       const struct ranking *ranking, FILE *stream)
{
    const struct paired_difference lead =
        comparison_difference(comparison, world, ranking->runner_up, ranking->best);
    if (ranking->exact)
        fprintf(stream, " costs least: exactly %.5g less than ", lead.exact);
    else
        fprintf(stream, " costs least: %s (%s) less than ",
                phrase_value(lead.value, lead.interval).text, phrase_interval(lead.interval).text);
    print_candidate(comparison, ranking->runner_up, stream);
}

static void print_answer(const struct comparison *comparison, int world, FILE *stream)
{
    const struct ranking ranking = comparison_rank(comparison, world);
    fprintf(stream, HEADING "%s", world == 0 ? "Best" : "", world == 0 ? "" : "in ");
    if (world > 0) {
        text_print(comparison->runs->design.regimes[world], stream);
        fputs(", ", stream);
    }
    print_candidate(comparison, ranking.best, stream);
    if (ranking.contender_count == 1)
        print_lead(comparison, world, &ranking, stream);
    else
        fputs(ranking.tied ? " ties with " : " cannot be told from ", stream);
    for (int c = 0, left = ranking.contender_count - 1; c < comparison->count; c++)
        if (ranking.contends[c] && c != ranking.best) {
            print_candidate(comparison, c, stream);
            left--;
            fputs(left > 1 ? ", " : left == 0 ? "" : ranking.tied ? " and " : " or ", stream);
        }
    fputc('\n', stream);
}

/* A long path would split the table, and the table of plans has it in full. */
static void add_label(struct grid *grid, char mark, int candidate, const char *name)
{
    const char *slash = strrchr(name, '/');
    const bool cut = slash && strlen(name) > LONG_NAME;
    grid_add(grid, "%c %d %s%s", mark, candidate, cut ? "..." : "", cut ? slash : name);
}

static void add_difference(struct grid *grid, struct paired_difference d)
{
    grid_add(grid, "%s", phrase_difference(d.value, d.interval).text);
    grid_add(grid, "%s to %s", phrase_difference(d.interval.low, d.interval).text,
             phrase_difference(d.interval.high, d.interval).text);
    if (isnan(d.exact))
        grid_skip(grid);
    else
        grid_add(grid, d.exact == 0 ? "%g" : "%+.5g", d.exact);
    grid_add(grid, "%" PRIu64, d.lower);
    grid_add(grid, "%" PRIu64, d.higher);
}

static bool print_world(const struct comparison *comparison, int world, const struct page *page)
{
    const struct ranking ranking = comparison_rank(comparison, world);
    const int tail = main_tail(statistics_of(comparison, 0, world));
    struct grid grid = {.columns =
                            3 + DIFFERENCE_CELLS + statistics_of(comparison, 0, 0)->has_budget};
    grid_add(&grid, "%s", world ? comparison->runs->design.regimes[world] : "(planning model)");
    grid_add(&grid, "J_real");
    grid_add(&grid, "minus (%d)", ranking.best);
    grid_add(&grid, "%.10g%% interval", percent(comparison));
    grid_add(&grid, "exact");
    grid_add(&grid, "lower");
    grid_add(&grid, "higher");
    grid_add(&grid, "CVaR %.15g", statistics_of(comparison, 0, world)->tails[tail].level);
    if (grid.columns > 3 + DIFFERENCE_CELLS)
        grid_add(&grid, "P(cost > %.10g)", statistics_of(comparison, 0, 0)->budget);
    for (int c = 0; c < comparison->count; c++) {
        const struct statistics *statistics = statistics_of(comparison, c, world);
        const struct estimate cvar = statistics->tails[tail].cvar, over = statistics->over_budget;
        add_label(&grid, ranking.contends[c] ? '*' : ' ', c, comparison->names[c]);
        grid_add(&grid, "%s", phrase_value(statistics->mean, statistics->interval).text);
        for (int i = 0; c == ranking.best && i < DIFFERENCE_CELLS; i++)
            grid_skip(&grid);
        if (c != ranking.best)
            add_difference(&grid, comparison_difference(comparison, world, c, ranking.best));
        grid_add(&grid, "%s", phrase_value(cvar.value, cvar.interval).text);
        if (grid.columns > 3 + DIFFERENCE_CELLS)
            grid_add(&grid, "%s", phrase_value(over.value, over.interval).text);
    }
    return grid_print(&grid, page);
}

static bool print_pairs(const struct comparison *comparison, const struct page *page)
{
    struct grid grid =
        GRID_OF("world", "pair", "difference", "interval", "exact", "lower", "higher");
    grid.labels = 2;
    for (size_t row = 0; row < comparison_rows(comparison); row++) {
        const struct difference_place place = comparison_place(comparison, row);
        grid_add(&grid, "%s",
                 place.world ? comparison->runs->design.regimes[place.world] : "(planning model)");
        grid_add(&grid, "%d - %d", place.a, place.b);
        add_difference(&grid, comparison->differences[row]);
    }
    return grid_print(&grid, page);
}

static bool print_plans(const struct comparison *comparison, const struct page *page)
{
    struct grid grid = GRID_OF("candidate", "J_exp", "certain", "exposures", "steps", "plan");
    for (int c = 0; c < comparison->count; c++) {
        const struct outcome *outcome = &comparison->runs[c].outcome;
        grid_add(&grid, "  %d %s", c, comparison->names[c]);
        grid_add(&grid, "%.8g", outcome->j_exp);
        grid_add(&grid, "%.8g", outcome->crossings.certain);
        grid_add(&grid, "%d", outcome->crossings.exposure_count);
        grid_add(&grid, "%d", outcome->plan.steps);
        if (outcome->plan.status == PLAN_FEASIBLE)
            grid_add(&grid, "feasible, gap %.3g%% (%s)", 100 * comparison_gap(comparison, c),
                     OBJECTIVE_NAMES[outcome->scenario->objective.kind]);
        else
            grid_add(&grid, "%s", PLAN_STATUS_NAMES[outcome->plan.status]);
    }
    return grid_print(&grid, page);
}

static void print_cautions(const struct comparison *comparison, const struct page *page)
{
    const struct outcome *first = &comparison->runs->outcome;
    if (first->precision > 0)
        fprintf(page->stream, HEADING "+/-%g %s %s\n", "Precision", first->precision,
                first->precision_reached ? "reached after" : "NOT reached within the cap of",
                phrase_count(first->trials, "trial", "trials").text);
    if (first->scenario->policy.kind != POLICY_FIXED)
        fprintf(page->stream, HEADING "these are fixed plans; the policy \"%s\" takes no part\n",
                "Note", POLICY_NAMES[first->scenario->policy.kind]);
    const int suspect = comparison_suspect(comparison);
    if (suspect >= 0)
        fprintf(page->stream,
                HEADING "the trials of candidate %d contradict its exact figures; compare with "
                        "another --backend\n",
                "Warning", suspect);
}

bool comparison_print(const struct comparison *comparison, const struct page *page)
{
    const struct result *first = comparison->runs;
    if (comparison->count == 1)
        return run_print(first, page);
    for (int world = 0; world < comparison->worlds; world++)
        print_answer(comparison, world, page->stream);
    print_cautions(comparison, page);
    for (int world = 0; world < comparison->worlds; world++)
        if (!print_world(comparison, world, page))
            return false;
    if ((page->detail && !print_pairs(comparison, page)) || !print_plans(comparison, page))
        return false;
    const bool in_full =
        page->detail || first->outcome.has_trace || first->outcome.evaluations->crossing_hits;
    for (int c = 0; in_full && c < comparison->count; c++) {
        fprintf(page->stream, "\n" HEADING "%d, %s\n", "Candidate", c, comparison->names[c]);
        if (!run_print(&comparison->runs[c], page))
            return false;
    }
    fprintf(page->stream,
            "\n" HEADING "* marks those that cannot be told from the best: by exact means, or else "
            "at %.10g%% for all\n" HEADING
            "pairs at once. lower and higher count the trials that cost less and more than the "
            "best's\n" HEADING "the same %s for all, with seed %" PRIu64 "\n" HEADING,
            "Key", percent(comparison), "", "Simulation",
            phrase_count(first->outcome.trials, "trial", "trials").text, first->outcome.seed,
            "Back end");
    text_print(first->provenance.backend, page->stream);
    fprintf(page->stream, ": %s\n", first->provenance.device);
    if (!page->detail)
        fprintf(page->stream, HEADING "--detail gives every pair, and each candidate in full\n",
                "More");
    return true;
}
