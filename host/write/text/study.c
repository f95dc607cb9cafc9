/* The summary of a study as text. The document has every table; this shows those that fit. */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "result/document.h"
#include "result/exact_text.h"
#include "write/json/study.h"
#include "write/text/summary.h"
#include "write/text/table.h"

enum { MAX_LINES = 64, BRIEF_LINES = 12, MAX_ACROSS = 6, MAX_DECIMALS = 6, PLAIN_DECIMALS = 3 };
enum { BRIEF_CROSSINGS = 4 };

/* Which figures a study's tables show beside J_exp and J_real. */
struct shown {
    bool reacts;       /* some case has a policy */
    double cvar_level; /* NaN unless the objective varies */
};

static struct phrase counted(const json_t *object, const char *key, const char *singular,
                             const char *plural)
{
    return phrase_count((uint64_t)count_at(object, key), singular, plural);
}

static void add_value(struct grid *grid, const json_t *value)
{
    char number[NUMBER_LENGTH];
    grid_add(grid, "%s",
             json_is_string(value) ? json_string_value(value)
                                   : exact_number(json_number_value(value), number));
}

/* "6.13 ± 0.42", with two digits of the interval's half width. */
static void add_average(struct grid *grid, const json_t *object, const char *key)
{
    const json_t *average = json_object_get(object, key);
    const json_t *high = json_array_get(json_object_get(average, "interval"), 1);
    const json_t *low = json_array_get(json_object_get(average, "interval"), 0);
    const double mean = number_at(average, "mean");
    const double half = fmax(json_number_value(high) - mean, mean - json_number_value(low));
    if (isnan(mean)) {
        grid_add(grid, "-");
    } else if (!high) {
        grid_add(grid, "%.*f", PLAIN_DECIMALS, mean);
    } else {
        const double wanted = half > 0 ? 1 - floor(log10(half)) : PLAIN_DECIMALS;
        const int decimals = wanted > MAX_DECIMALS ? PLAIN_DECIMALS : (int)fmax(wanted, 0);
        grid_add(grid, "%.*f ± %.*f", decimals, mean, decimals, half);
    }
}

static void add_regime(struct grid *grid, const json_t *item)
{
    const char *name = text_at(item, "regime");
    grid_add(grid, "%s", *name ? name : "(planning model)");
}

/* The planning model's items come first. */
static bool has_regimes(const json_t *items)
{
    const char *last = text_at(json_array_get(items, json_array_size(items) - 1), "regime");
    return last && *last;
}

static void print_design(const json_t *summary, const struct page *page)
{
    const char *key;
    json_t *count, *vary = json_object_get(summary, "vary");
    fprintf(page->stream, "Study        %s = ", counted(summary, "cases", "case", "cases").text);
    json_object_foreach (vary, key, count) {
        fprintf(page->stream, "%" JSON_INTEGER_FORMAT " ", json_integer_value(count));
        text_print(key, page->stream);
        fputs(" × ", page->stream);
    }
    fputs(counted(summary, "repeats", "repeat", "repeats").text, page->stream);
    if (json_is_integer(json_object_get(summary, "trials")))
        fprintf(page->stream, "; %s each", counted(summary, "trials", "trial", "trials").text);
    fputc('\n', page->stream);
}

static void print_plans(const json_t *summary, const struct page *page)
{
    const char *name, *separator = "Plans        ";
    json_t *count, *statuses = json_object_get(summary, "status");
    json_t *limits = json_object_get(summary, "limits");
    json_object_foreach (statuses, name, count)
        if (json_integer_value(count) > 0) {
            fprintf(page->stream, "%s%s", separator, counted(statuses, name, name, name).text);
            separator = ", ";
        }
    json_object_foreach (limits, name, count)
        if (json_integer_value(count) > 0)
            fprintf(page->stream, "; %s by the %s limit",
                    counted(limits, name, "ended", "ended").text, name);
    fputs(number_at(limits, "time") > 0
              ? " (a rerun may differ at the time limit; see --work-limit)\n"
          : number_at(limits, "progress") > 0 ? " (give --time-limit to search longer)\n"
                                              : "\n",
          page->stream);
}

static void print_calibration(const json_t *calibration, const struct page *page)
{
    if (number_at(calibration, "cases") == 0) {
        fputs("Calibration  not tested: no case was simulated\n", page->stream);
        return;
    }
    fprintf(page->stream, "Calibration  %s", text_at(calibration, "verdict"));
    if (json_is_string(json_object_get(calibration, "failed")))
        fprintf(page->stream, ": the %s test failed", text_at(calibration, "failed"));
    if (json_is_integer(json_object_get(calibration, "outlier")))
        fprintf(page->stream, "; see case %.0f", number_at(calibration, "outlier"));
    fprintf(page->stream, " (false alarms: at most 1 study in %.0f)\n",
            1 / number_at(calibration, "false_alarm_rate"));
    if (number_at(calibration, "tested") > 1)
        fprintf(page->stream,
                "             z has mean %.3f and deviation %.3f; %.1f%% lie beyond ±1.96 "
                "(if it is normal: 0, 1, 5%%)\n",
                number_at(calibration, "mean_z"), number_at(calibration, "stddev_z"),
                100 * number_at(calibration, "share_outside"));
    fprintf(page->stream, "             J_real is above J_exp in %s and below it in %s\n",
            counted(calibration, "above", "case", "cases").text,
            counted(calibration, "below", "case", "cases").text);
}

/* A line for each group. */
static void print_long(const json_t *table, struct shown shown, const struct page *page)
{
    const json_t *by = json_object_get(table, "by"), *groups = json_object_get(table, "groups");
    const bool regimes = has_regimes(groups);
    const bool tails = !isnan(shown.cvar_level);
    static const char *const TITLES[] = {"planned", "J_exp", "J_real", "team's cost", "gain"};
    const int titles = shown.reacts ? 5 : 3;
    struct grid grid = {.columns = (int)json_array_size(by) + regimes + titles + tails,
                        .labels = (int)json_array_size(by) + regimes};
    size_t g, k;
    json_t *group, *value;
    if (regimes)
        grid_add(&grid, "regime");
    json_array_foreach (by, k, value)
        add_value(&grid, value);
    for (int i = 0; i < titles; i++)
        grid_add(&grid, "%s", TITLES[i]);
    if (tails)
        grid_add(&grid, "CVaR %g", shown.cvar_level);
    json_array_foreach (groups, g, group) {
        if (regimes)
            add_regime(&grid, group);
        json_array_foreach (json_object_get(group, "values"), k, value)
            add_value(&grid, value);
        if (number_at(group, "planned") == number_at(group, "cases"))
            grid_add(&grid, "%.0f", number_at(group, "cases"));
        else
            grid_add(&grid, "%.0f of %.0f", number_at(group, "planned"), number_at(group, "cases"));
        add_average(&grid, group, "j_exp");
        add_average(&grid, group, "j_real");
        if (shown.reacts) {
            add_average(&grid, group, "cost");
            add_average(&grid, group, "gain");
        }
        if (tails)
            add_average(&grid, group, "cvar");
    }
    grid_print(&grid, page);
}

static const json_t *group_value(const json_t *groups, size_t group, size_t key)
{
    return json_array_get(json_object_get(json_array_get(groups, group), "values"), key);
}

/* One figure by two keys, of which the second has `across` values, as in the paper's figures. */
static void print_wide(const json_t *table, size_t across, const char *title, const char *figure,
                       const struct page *page)
{
    const json_t *groups = json_object_get(table, "groups");
    struct grid grid = {.columns = (int)across + 1};
    grid_add(&grid, "%s by %s", title,
             json_string_value(json_array_get(json_object_get(table, "by"), 0)));
    for (size_t g = 0; g < across; g++)
        add_value(&grid, group_value(groups, g, 1));
    for (size_t first = 0; first < json_array_size(groups); first += across) {
        add_value(&grid, group_value(groups, first, 0));
        for (size_t g = first; g < first + across; g++)
            add_average(&grid, json_array_get(groups, g), figure);
    }
    grid_print(&grid, page);
}

/* False if it is too long to show. `across` counts the compared key's values, or is 0. */
static bool print_table(const json_t *table, size_t across, struct shown shown,
                        const struct page *page)
{
    const json_t *groups = json_object_get(table, "groups");
    const bool wide = json_array_size(json_object_get(table, "by")) == 2 && across > 1 &&
                      across <= MAX_ACROSS && !has_regimes(groups) && isnan(shown.cvar_level);
    /* The table by the compared key alone is the answer, however many worlds it has. */
    const bool whole = page->detail || (across > 0 && across <= MAX_ACROSS &&
                                        json_array_size(json_object_get(table, "by")) == 1);
    if (json_array_size(groups) > (whole ? MAX_LINES : BRIEF_LINES) * (wide ? across : 1))
        return false;
    if (!wide) {
        print_long(table, shown, page);
    } else if (shown.reacts) {
        print_wide(table, across, "team's cost", "cost", page);
        print_wide(table, across, "gain", "gain", page);
    } else {
        print_wide(table, across, "J_exp", "j_exp", page);
    }
    return true;
}

/* Over all other keys, or with `by` for each value of that one. */
static bool print_differences(const json_t *differences, const char *by, struct shown shown,
                              const struct page *page)
{
    const size_t count = json_array_size(differences);
    if (count == 0 || count > (by && !page->detail ? BRIEF_LINES : MAX_LINES))
        return count == 0;
    const bool regimes = has_regimes(differences), tails = !isnan(shown.cvar_level);
    const bool costs = by || regimes || shown.reacts, plans = !by && !shown.reacts;
    const int labels = regimes + 2 + (by != NULL);
    struct grid grid = {.columns = labels + 3 + 2 * plans + costs + tails, .labels = labels};
    const char *const titles[] = {regimes ? "regime" : NULL,
                                  "paired",
                                  "minus",
                                  by,
                                  "pairs",
                                  plans ? "J_exp" : NULL,
                                  plans ? "J_real" : NULL,
                                  costs ? "cost" : NULL,
                                  "lower",
                                  "higher"};
    for (size_t t = 0; t < sizeof titles / sizeof *titles; t++)
        if (titles[t])
            grid_add(&grid, "%s", titles[t]);
    if (tails)
        grid_add(&grid, "CVaR %g", shown.cvar_level);
    size_t i;
    json_t *difference;
    json_array_foreach (differences, i, difference) {
        if (regimes)
            add_regime(&grid, difference);
        add_value(&grid, json_object_get(difference, "value"));
        add_value(&grid, json_object_get(difference, "minus"));
        if (by)
            add_value(&grid, json_object_get(difference, "at"));
        grid_add(&grid, "%.0f", number_at(difference, "pairs"));
        if (plans) {
            add_average(&grid, difference, "j_exp");
            add_average(&grid, difference, "j_real");
        }
        if (costs)
            add_average(&grid, difference, "cost");
        grid_add(&grid, "%.0f", number_at(difference, "lower"));
        grid_add(&grid, "%.0f", number_at(difference, "higher"));
        if (tails)
            add_average(&grid, difference, "cvar");
    }
    grid_print(&grid, page);
    return true;
}

static bool agree(const json_t *one, const json_t *other, const char *member)
{
    return json_equal(json_object_get(one, member), json_object_get(other, member));
}

/* The points of the curves along one key, less those of curves that it does not move: a key of one
 * regime says nothing of the others. */
static json_t *moving_points(const json_t *points, const char *by)
{
    json_t *kept = json_array();
    for (size_t first = 0, end = 0; first < json_array_size(points); first = end) {
        const json_t *head = json_array_get(points, first), *next;
        bool moves = false;
        for (; (next = json_array_get(points, end)) && agree(head, next, "by") &&
               agree(head, next, "regime") && agree(head, next, "value") &&
               agree(head, next, "minus");
             end++)
            moves = moves || !agree(head, next, "cost");
        for (size_t i = first; moves && strcmp(text_at(head, "by"), by) == 0 && i < end; i++)
            kept = with_item(kept, json_incref(json_array_get(points, i)));
    }
    return kept;
}

static void print_value(const json_t *value, FILE *stream)
{
    char number[NUMBER_LENGTH];
    text_print(json_is_string(value) ? json_string_value(value)
                                     : exact_number(json_number_value(value), number),
               stream);
}

/* Enough to place a crossing within a hundredth of the gap that holds it. */
static int crossing_decimals(const json_t *between)
{
    const double gap = json_number_value(json_array_get(between, 1)) -
                       json_number_value(json_array_get(between, 0));
    return (int)fmin(fmax(ceil(2 - log10(gap)), 0), 2 * MAX_DECIMALS);
}

static void print_crossing(const json_t *summary, const json_t *crossing, FILE *stream)
{
    const bool lower = strcmp(text_at(crossing, "below"), "lower") == 0;
    const json_t *interval = json_object_get(crossing, "interval"),
                 *between = json_object_get(crossing, "between");
    const int decimals = crossing_decimals(between);
    fputs("Break-even   ", stream);
    if (*text_at(crossing, "regime")) {
        fputs("in ", stream);
        text_print(text_at(crossing, "regime"), stream);
        fputs(", ", stream);
    }
    if (strcmp(text_at(summary, "compared"), "support.method") != 0) {
        text_print(text_at(summary, "compared"), stream);
        fputc(' ', stream);
    }
    print_value(json_object_get(crossing, lower ? "value" : "minus"), stream);
    fputs(" costs less than ", stream);
    print_value(json_object_get(crossing, lower ? "minus" : "value"), stream);
    fputs(" until ", stream);
    text_print(text_at(crossing, "by"), stream);
    fprintf(stream, " reaches %.*f\n             (", decimals, number_at(crossing, "at"));
    if (break_even_has_interval(crossing))
        fprintf(stream, "%g%% interval %.*f to %.*f%s; ", 100 * number_at(summary, "confidence"),
                decimals, json_number_value(json_array_get(interval, 0)), decimals,
                json_number_value(json_array_get(interval, 1)),
                number_at(summary, "repeats") > 1 ? "" : " for the trials of this one repeat");
    else if (!json_is_true(json_object_get(crossing, "clear")))
        fputs("this may be chance: more repeats would tell; ", stream);
    fprintf(stream, "interpolated between %g and %g)\n",
            json_number_value(json_array_get(between, 0)),
            json_number_value(json_array_get(between, 1)));
}

/* The clear ones first. */
static void print_break_even(const json_t *summary, const struct page *page)
{
    const json_t *crossings = json_object_get(summary, "break_even");
    const size_t most = page->detail ? MAX_LINES : BRIEF_CROSSINGS;
    size_t told = 0, i;
    json_t *item;
    for (int clear = 1; clear >= 0; clear--)
        json_array_foreach (crossings, i, item)
            if (json_is_true(json_object_get(item, "clear")) == clear &&
                !break_even_is_noise(item) && told++ < most)
                print_crossing(summary, item, page->stream);
    if (told > most)
        fprintf(page->stream, "             and %zu more, in --json\n", told - most);
    const char *last = NULL;
    json_array_foreach (json_object_get(summary, "differences_by"), i, item) {
        const char *by = text_at(item, "by");
        if (told > 0 || !json_is_number(json_object_get(item, "at")) ||
            (last && strcmp(by, last) == 0))
            continue;
        if (!last)
            fprintf(page->stream, "Break-even   none: no paired difference changes sign%s along ",
                    json_array_size(crossings) ? " beyond its interval" : "");
        fputs(last ? ", " : "", page->stream);
        text_print(by, page->stream);
        last = by;
    }
    if (last)
        fputc('\n', page->stream);
}

static struct shown shown_of(const json_t *summary)
{
    struct shown shown = {false, NAN};
    const json_t *first = json_array_get(json_object_get(summary, "means"), 0);
    const char *key;
    size_t i;
    json_t *item, *vary = json_object_get(summary, "vary");
    json_array_foreach (json_object_get(first, "groups"), i, item)
        shown.reacts = shown.reacts || json_object_get(item, "gain");
    json_object_foreach (vary, key, item)
        if (strncmp(key, "objective", strlen("objective")) == 0)
            shown.cvar_level = number_at(summary, "cvar_level");
    return shown;
}

/* False if some were too long to show. */
static bool print_pairs(const json_t *summary, struct shown shown, const struct page *page)
{
    const json_t *pooled = json_object_get(summary, "differences");
    if (json_array_size(pooled) > 0 && json_array_size(pooled) <= MAX_LINES)
        fprintf(page->stream,
                "\nPaired differences; lower and higher count the pairs by %s cost in that world\n",
                shown.reacts ? "the team's" : "their");
    bool complete = print_differences(pooled, NULL, shown, page);
    const char *key;
    json_t *count, *vary = json_object_get(summary, "vary");
    json_object_foreach (vary, key, count) {
        json_t *points = moving_points(json_object_get(summary, "differences_by"), key);
        complete = print_differences(points, key, shown, page) && points && complete;
        json_decref(points);
    }
    return complete;
}

static void print_tables(const json_t *summary, const struct page *page)
{
    const json_t *tables = json_object_get(summary, "means");
    const char *compared = text_at(summary, "compared");
    const size_t across =
        compared ? (size_t)number_at(json_object_get(summary, "vary"), compared) : 0;
    if (number_at(summary, "repeats") > 1)
        fprintf(page->stream,
                "\nMeans over the cases with a plan, ± a %g%% interval across the repeats\n",
                100 * number_at(summary, "confidence"));
    else
        fputs("\nMeans over the cases with a plan; intervals need two repeats or more\n",
              page->stream);
    const struct shown shown = shown_of(summary);
    bool complete = true;
    for (size_t t = 0; t < json_array_size(tables); t++)
        complete = print_table(json_array_get(tables, t), across, shown, page) && complete;
    if (!print_pairs(summary, shown, page) || !complete)
        fprintf(page->stream,
                "\nLonger tables are in %s--json, and every row is in `forewatch export`.\n",
                page->detail ? "" : "--detail and ");
}

bool study_print(const json_t *summary, const struct page *page)
{
    if (json_object_size(summary) == 0)
        return true;
    print_design(summary, page);
    if (!json_object_get(summary, "status")) {
        fputs("The study is valid. Nothing was run.\n", page->stream);
        return true;
    }
    print_break_even(summary, page);
    print_plans(summary, page);
    print_calibration(json_object_get(summary, "calibration"), page);
    if (json_object_get(summary, "seconds"))
        fprintf(page->stream, "Time         %s on ",
                phrase_seconds(number_at(summary, "seconds")).text);
    else
        fputs("Back end     ", page->stream);
    text_print(text_at(summary, "backend"), page->stream);
    if (number_at(summary, "ranks") > 1)
        fprintf(page->stream, " with %.0f ranks", number_at(summary, "ranks"));
    if (number_at(summary, "resumed") > 0)
        fprintf(page->stream, "; %s done before",
                counted(summary, "resumed", "case", "cases").text);
    fputc('\n', page->stream);
    print_tables(summary, page);
    return true;
}
