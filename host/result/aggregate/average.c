#include "result/aggregate/average.h"

#include <math.h>

#include "stats/special.h"

/* Costs closer than this, relative to their size, differ by rounding alone. */
static const double ROUNDING = 1e-9;

static const double USUAL_LEVEL = 0.95;

static void close_repeat(struct average *average)
{
    average->sum += average->open_sum;
    average->sum_squares += average->open_sum * average->open_sum;
    average->sum_products += average->open_sum * average->open_count;
    average->count_squares += average->open_count * average->open_count;
    average->open_sum = average->open_count = 0;
}

void average_add(struct average *average, uint64_t repeat, double value)
{
    if (isnan(value))
        return;
    if (average->count == 0)
        average->origin = value;
    if (average->count == 0 || repeat != average->last_repeat) {
        close_repeat(average);
        average->last_repeat = repeat;
        average->repeats++;
    }
    average->count++;
    average->open_sum += value - average->origin;
    average->open_count++;
}

struct noise noise_of(const struct row *row)
{
    const struct statistics *statistics = &row->evaluation.statistics;
    const double trials = (double)statistics->trials, deviation = row->evaluation.exact_deviation;
    if (trials == 0 || statistics->method == INTERVAL_CERTAIN)
        return (struct noise){0};
    if (!isnan(deviation))
        return (struct noise){.variance = deviation * deviation / trials};
    const double highest = row->certain + row->penalty * (row->evaluation.bins - 1);
    return (struct noise){.variance = statistics->deviation * statistics->deviation / trials,
                          .fall = (statistics->mean - row->certain) / trials,
                          .rise = (highest - statistics->mean) / trials};
}

bool row_reacts(const struct row *row)
{
    return row->evaluation.reaction.statistics.trials > 0;
}

/* No exact variance tells of a rare cost that a reacting team's trials missed, so one trial is
 * allowed to move the mean as far as the fixed plan's hits could. */
static struct noise reaction_noise(const struct row *row, double standard_error)
{
    const double hits = fmax(row->evaluation.bins - 1, 1);
    const double step =
        row->adversary_count > 0
            ? row->penalty * hits / (double)row->evaluation.reaction.statistics.trials
            : 0;
    return (struct noise){isfinite(standard_error) ? standard_error * standard_error : 0, step,
                          step};
}

struct measure cost_of(const struct row *row)
{
    const struct statistics *reacting = &row->evaluation.reaction.statistics;
    const double exact = row->regime == 0 ? row->j_exp : row->evaluation.exact_mean;
    if (!row_reacts(row))
        return isnan(exact) ? (struct measure){row->evaluation.statistics.mean, noise_of(row)}
                            : (struct measure){.value = exact};
    if (row->regime == 0 && !isnan(row->policy_expected))
        return (struct measure){.value = row->policy_expected};
    return (struct measure){reacting->mean, reaction_noise(row, reacting->standard_error)};
}

struct measure gain_of(const struct row *row)
{
    const struct paired_difference *gain = &row->evaluation.reaction.gain;
    if (!row_reacts(row))
        return (struct measure){.value = row_has_plan(row) ? 0 : NAN};
    if (row->regime == 0 && !isnan(row->policy_expected))
        return (struct measure){.value = compare_costs(row->j_exp, row->policy_expected)
                                             ? row->j_exp - row->policy_expected
                                             : 0};
    return (struct measure){gain->value, reaction_noise(row, gain->standard_error)};
}

const struct tail *tail_of(const struct row *row)
{
    const struct statistics *statistics = &row->evaluation.statistics;
    const struct tail *nearest = NULL;
    for (int i = 0; i < statistics->tail_count; i++)
        if (!nearest ||
            fabs(statistics->tails[i].level - USUAL_LEVEL) < fabs(nearest->level - USUAL_LEVEL))
            nearest = &statistics->tails[i];
    return nearest;
}

void average_add_noisy(struct average *average, uint64_t repeat, double value, struct noise noise)
{
    if (isnan(value))
        return;
    average_add(average, repeat, value);
    average->noise.variance += noise.variance;
    average->noise.fall = fmax(average->noise.fall, noise.fall);
    average->noise.rise = fmax(average->noise.rise, noise.rise);
}

/* An event that never came may have been due `unseen` times per case. */
struct interval average_noise_interval(const struct average *average, double mean,
                                       double confidence)
{
    const double alpha = 1 - confidence, count = (double)average->count;
    const double margin = normal_critical_value(alpha) * sqrt(average->noise.variance) / count;
    const double unseen = log(2 / alpha) / count;
    return (struct interval){mean - (margin + unseen * average->noise.fall),
                             mean + (margin + unseen * average->noise.rise)};
}

/* The variance of a ratio of sums over repeats. If all repeats have as many cases, it is the usual
 * one of their means. */
struct estimate average_estimate(const struct average *average, double confidence)
{
    if (average->count == 0)
        return (struct estimate){NAN, {NAN, NAN}};
    struct average all = *average;
    close_repeat(&all);
    const double count = (double)all.count, repeats = (double)all.repeats;
    const double offset = all.sum / count, mean = all.origin + offset;
    if (all.repeats < 2)
        return (struct estimate){mean, {NAN, NAN}};
    const double scatter =
        all.sum_squares - 2 * offset * all.sum_products + offset * offset * all.count_squares;
    const double standard_error = sqrt(fmax(scatter, 0) * repeats / (repeats - 1)) / count;
    const double half = student_critical_value(1 - confidence, repeats - 1) * standard_error;
    const struct interval least = average_noise_interval(average, mean, confidence);
    return (struct estimate){mean, {fmin(mean - half, least.low), fmax(mean + half, least.high)}};
}

int compare_costs(double a, double b)
{
    const double slack = ROUNDING * fmax(fabs(a), fabs(b));
    return (a > b + slack) - (a < b - slack);
}
