#include "stats/calibration.h"

#include <math.h>

#include "stats/special.h"

double calibration_z(const struct histogram *histogram, const struct exact *exact, double expected)
{
    const double variance = exact->known ? exact->variance : histogram_variance(histogram);
    const double deviation = variance > 0 ? sqrt(variance) : (histogram->bins - 1) / 2.0;
    if (deviation == 0)
        return 0;
    return (histogram->mean - expected) * sqrt((double)histogram->trials) / deviation;
}

/* Bennett's inequality: normal in shape where hits are common, and Poisson where they are rare. */
static double mean_p_value(const struct histogram *histogram, const struct exact *exact,
                           double rounding)
{
    const double excess = fabs(histogram->mean - exact->mean) - rounding;
    if (excess <= 0)
        return 1;
    const double range = histogram->bins - 1, variance = exact->variance + rounding;
    const double u = range * excess / variance;
    const double exponent = variance / (range * range) * ((1 + u) * log1p(u) - u);
    return 2 * exp(-(double)histogram->trials * exponent);
}

/* Chernoff's bound for one bin. */
static double bin_p_value(double count, double trials, double probability, double rounding)
{
    if (probability == 0)
        return count == 0;
    const double excess = count / trials - probability;
    if (fabs(excess) <= rounding)
        return 1;
    const double nearest = probability + copysign(rounding, excess);
    return 2 * exp(-binomial_deviance(count, trials, nearest, 1 - nearest));
}

double calibration_p_value(const struct histogram *histogram, const struct exact *exact,
                           double rounding)
{
    const double of_mean = mean_p_value(histogram, exact, rounding);
    if (!exact->law)
        return fmin(1, of_mean);
    double of_bins = 1;
    for (int h = 0; h < histogram->bins; h++)
        of_bins = fmin(of_bins, bin_p_value((double)histogram->counts[h], (double)histogram->trials,
                                            exact->law[h], rounding));
    /* Bonferroni: half of the rate goes to the mean, and half is shared among the bins. */
    return fmin(1, 2 * fmin(of_mean, histogram->bins * of_bins));
}

double brier_score(double forecast, double frequency)
{
    return frequency * (1 - forecast) * (1 - forecast) + (1 - frequency) * forecast * forecast;
}
