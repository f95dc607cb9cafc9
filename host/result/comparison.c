#include "result/comparison.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "stats/calibration.h"

#define AT(field) offsetof(struct paired_difference, field)

const struct difference_column DIFFERENCE_COLUMNS[] = {
    {"/differences/value", FW_FLOAT64, AT(value), "mean of the differences, trial by trial"},
    {"/differences/stderr", FW_FLOAT64, AT(standard_error), "its standard error"},
    {"/differences/low", FW_FLOAT64, AT(interval.low), "lower end of its interval"},
    {"/differences/high", FW_FLOAT64, AT(interval.high), "upper end of its interval"},
    {"/differences/joint_low", FW_FLOAT64, AT(joint.low), "lower end, for all pairs at once"},
    {"/differences/joint_high", FW_FLOAT64, AT(joint.high), "upper end, for all pairs at once"},
    {"/differences/exact", FW_FLOAT64, AT(exact), "exact difference of the means"},
    {"/differences/lower", FW_UINT64, AT(lower), "trials in which the candidate cost less"},
    {"/differences/higher", FW_UINT64, AT(higher), "trials in which the candidate cost more"},
    {0}};

fw_status comparison_init(struct comparison *comparison, int count, int worlds, struct error *error)
{
    comparison->runs = NEW_ARRAY(struct result, count);
    comparison->differences =
        NEW_ARRAY(struct paired_difference, (size_t)worlds * (size_t)pair_count(count));
    if (!comparison->runs || !comparison->differences)
        return fail_memory(error);
    comparison->count = count;
    comparison->worlds = worlds;
    return FW_OK;
}

fw_status comparison_set_name(struct comparison *comparison, int candidate, const char *name,
                              struct error *error)
{
    const size_t size = strlen(name) * strlen("\\xNN") + 1;
    char *copy = comparison->names[candidate] = malloc(size);
    if (!copy)
        return fail_memory(error);
    text_printable(name, copy, size);
    return FW_OK;
}

void comparison_free(struct comparison *comparison)
{
    for (int c = 0; c < MAX_CANDIDATES; c++)
        free(comparison->names[c]);
    for (int c = 0; c < comparison->count; c++)
        result_free(&comparison->runs[c]);
    free(comparison->runs);
    free(comparison->differences);
    *comparison = (struct comparison){0};
}

/* 0 - x, since -x would print a tie as -0. */
static struct interval mirrored(struct interval interval)
{
    return (struct interval){0 - interval.high, 0 - interval.low};
}

struct paired_difference comparison_difference(const struct comparison *comparison, int world,
                                               int a, int b)
{
    if (a == b)
        return (struct paired_difference){0};
    if (a > b)
        return comparison->differences[difference_index(comparison->count, world, a, b)];
    const struct paired_difference d =
        comparison->differences[difference_index(comparison->count, world, b, a)];
    return (struct paired_difference){.value = 0 - d.value,
                                      .standard_error = d.standard_error,
                                      .interval = mirrored(d.interval),
                                      .joint = mirrored(d.joint),
                                      .exact = 0 - d.exact,
                                      .lower = d.higher,
                                      .higher = d.lower};
}

struct difference_place comparison_place(const struct comparison *comparison, size_t row)
{
    const size_t pairs = (size_t)pair_count(comparison->count);
    struct difference_place place = {(int)(row / pairs), 1, (int)(row % pairs)};
    while (place.b >= place.a)
        place.b -= place.a++;
    return place;
}

static int lowest(const struct comparison *comparison, int world, bool exact, int except)
{
    int found = -1;
    for (int c = 0; c < comparison->count; c++) {
        const struct paired_difference d =
            comparison_difference(comparison, world, c, found < 0 ? c : found);
        if (c != except && (found < 0 || (exact ? d.exact : d.value) < 0))
            found = c;
    }
    return found;
}

struct ranking comparison_rank(const struct comparison *comparison, int world)
{
    struct ranking ranking = {.exact = true, .tied = true};
    for (int a = 1; a < comparison->count; a++)
        for (int b = 0; b < a; b++)
            ranking.exact &= !isnan(comparison_difference(comparison, world, a, b).exact);
    ranking.best = lowest(comparison, world, ranking.exact, -1);
    ranking.runner_up = lowest(comparison, world, ranking.exact, ranking.best);
    for (int a = 0; a < comparison->count; a++) {
        bool beaten = false;
        for (int b = 0; a != ranking.best && b < comparison->count; b++) {
            const struct paired_difference d = comparison_difference(comparison, world, a, b);
            beaten |= (ranking.exact ? d.exact : d.joint.low) > 0;
        }
        ranking.contends[a] = !beaten;
        ranking.tied &=
            beaten || comparison_difference(comparison, world, a, ranking.best).exact == 0;
        ranking.contender_count += !beaten;
    }
    return ranking;
}

double comparison_gap(const struct comparison *comparison, int candidate)
{
    const struct row row = row_of_outcome(&comparison->runs[candidate].outcome, 0);
    return row_objective_gap(&row);
}

int comparison_suspect(const struct comparison *comparison)
{
    for (int c = 0; c < comparison->count; c++) {
        const struct evaluation *evaluations = comparison->runs[c].outcome.evaluations;
        for (int w = 0; w < comparison->worlds; w++)
            if (evaluations[w].exact_p_value < FALSE_ALARM_RATE ||
                evaluations->verdict == VERDICT_NOT_CALIBRATED)
                return c;
    }
    return -1;
}

static void *add_list(struct arrays *arrays, const char *key, fw_type type, const char *dimension,
                      size_t length, const char *description)
{
    return arrays_add(arrays,
                      (fw_array){key, NULL, type, 1, {length}, {dimension}, NULL, description});
}

static void add_differences(struct arrays *arrays, const struct comparison *comparison)
{
    static const char ROW[] = "/differences/difference";
    const size_t rows = comparison_rows(comparison);
    int *a = add_list(arrays, "/differences/candidate", FW_INT32, ROW, rows, "candidate");
    int *b = add_list(arrays, "/differences/minus", FW_INT32, ROW, rows, "candidate subtracted");
    const char **regimes = add_list(arrays, "/differences/regime", FW_STRING, ROW, rows,
                                    "regime; empty for the planning model");
    for (size_t r = 0; !arrays->failed && r < rows; r++) {
        const struct difference_place place = comparison_place(comparison, r);
        a[r] = place.a;
        b[r] = place.b;
        regimes[r] = comparison->runs->design.regimes[place.world];
    }
    for (const struct difference_column *column = DIFFERENCE_COLUMNS; column->key; column++) {
        char *cells = add_list(arrays, column->key, column->type, ROW, rows, column->description);
        for (size_t r = 0, size = type_size(column->type); cells && r < rows; r++)
            memcpy(cells + r * size, (const char *)&comparison->differences[r] + column->offset,
                   size);
    }
}

void comparison_arrays(struct arrays *arrays, const struct comparison *comparison)
{
    const size_t count = (size_t)comparison->count, worlds = (size_t)comparison->worlds;
    const char **names = add_list(arrays, "/name", FW_STRING, "/candidate", count, "name");
    const char **regimes = add_list(arrays, "/regime", FW_STRING, "/world", worlds,
                                    "regime; empty for the planning model");
    int *best = add_list(arrays, "/best", FW_INT32, "/world", worlds, "candidate of least mean");
    fw_array table = {.key = "/j_real",
                      .type = FW_FLOAT64,
                      .rank = 2,
                      .shape = {worlds, count},
                      .dimensions = {"/world", "/candidate"},
                      .description = "mean cost over the trials"};
    double *means = arrays_add(arrays, table);
    table.key = "/contender";
    table.type = FW_BOOL;
    table.description = "1 if it cannot be told from the best";
    uint8_t *contends = arrays_add(arrays, table);
    for (size_t w = 0; !arrays->failed && w < worlds; w++) {
        const struct ranking ranking = comparison_rank(comparison, (int)w);
        regimes[w] = comparison->runs->design.regimes[w];
        best[w] = ranking.best;
        for (size_t c = 0; c < count; c++) {
            names[c] = comparison->names[c];
            *means++ = comparison->runs[c].outcome.evaluations[w].statistics.mean;
            *contends++ = ranking.contends[c];
        }
    }
    add_differences(arrays, comparison);
}
