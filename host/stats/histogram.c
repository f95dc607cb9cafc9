#include "stats/histogram.h"

#include <math.h>

/* Cochran's rule asks for 25 trials per squared skewness; twice that also serves for rare hits,
 * where it amounts to 50 trials with a hit. */
static const double TRIALS_PER_SQUARED_SKEWNESS = 50;
enum { FEWEST_TRIALS_OFF_THE_MODE = 30 };

static double central_sum(const struct histogram *histogram, int power)
{
    double sum = 0;
    for (int h = 0; h < histogram->bins; h++) {
        double term = (double)histogram->counts[h];
        for (int i = 0; i < power; i++)
            term *= h - histogram->mean;
        sum += term;
    }
    return sum;
}

static int mode_of(const struct histogram *histogram)
{
    int mode = 0;
    for (int h = 1; h < histogram->bins; h++)
        if (histogram->counts[h] > histogram->counts[mode])
            mode = h;
    return mode;
}

struct histogram histogram_of(const uint64_t *counts, int bins)
{
    struct histogram histogram = {.bins = bins, .counts = counts};
    /* Summed about the mode, so that trials that all agree have exactly no variance. */
    const int mode = mode_of(&histogram);
    double excess = 0;
    for (int h = 0; h < bins; h++) {
        histogram.trials += counts[h];
        excess += (double)counts[h] * (h - mode);
    }
    histogram.mean = mode + excess / (double)histogram.trials;
    histogram.squares = central_sum(&histogram, 2);
    return histogram;
}

double histogram_variance(const struct histogram *histogram)
{
    return histogram->trials > 1 ? histogram->squares / (double)(histogram->trials - 1) : 0;
}

struct interval histogram_clip(const struct histogram *histogram, struct interval interval)
{
    return (struct interval){fmax(interval.low, 0), fmin(interval.high, histogram->bins - 1)};
}

struct interval histogram_bernstein(const struct histogram *histogram, double alpha)
{
    const double n = (double)histogram->trials, range = histogram->bins - 1;
    if (histogram->trials == 1)
        return (struct interval){0, range};
    const double surprise = log(4 / alpha);
    const double margin = sqrt(2 * histogram_variance(histogram) * surprise / n) +
                          7 * range * surprise / (3 * (n - 1));
    return histogram_clip(histogram,
                          (struct interval){histogram->mean - margin, histogram->mean + margin});
}

bool histogram_looks_normal(const struct histogram *histogram)
{
    if (histogram->trials - histogram->counts[mode_of(histogram)] < FEWEST_TRIALS_OFF_THE_MODE)
        return false;
    const double n = (double)histogram->trials;
    const double variance = histogram->squares / n, third = central_sum(histogram, 3) / n;
    return n * variance * variance * variance >= TRIALS_PER_SQUARED_SKEWNESS * third * third;
}
