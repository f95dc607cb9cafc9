#include "stats/difference.h"

#include <math.h>

#include "stats/gaffke.h"

struct pricing difference_pricing(double certain_a, double certain_b, double penalty)
{
    const double offset = certain_a - certain_b,
                 rounding = DECIMAL_TIE * fmax(certain_a, certain_b);
    if (fabs(offset) <= rounding)
        return (struct pricing){0, penalty};
    const double tie = penalty > 0 ? penalty * round(offset / penalty) : 0;
    return (struct pricing){fabs(offset - tie) <= rounding ? tie : offset, penalty};
}

/* Bonferroni's correction: each of the family may miss with its share of alpha. */
static struct interval bound(const struct histogram *histogram, const struct sequence *sequence,
                             struct pricing pricing, double alpha, int family)
{
    struct interval values = histogram->range;
    if (values.low < values.high && sequence) {
        struct sequence stricter = *sequence;
        stricter.log_odds += log(family);
        values = sequence_interval(&stricter, histogram);
    } else if (values.low < values.high) {
        values = gaffke_interval(histogram, alpha / family);
    }
    return (struct interval){pricing_cost(pricing, values.low), pricing_cost(pricing, values.high)};
}

struct paired_difference describe_difference(const struct histogram *histogram,
                                             const struct sequence *sequence,
                                             struct pricing pricing, double confidence, int family)
{
    struct paired_difference difference = {
        .value = pricing_cost(pricing, histogram->mean),
        .standard_error =
            pricing.penalty * sqrt(histogram_variance(histogram) / (double)histogram->trials),
        .interval = bound(histogram, sequence, pricing, 1 - confidence, 1),
        .joint = bound(histogram, sequence, pricing, 1 - confidence, family),
        .exact = NAN};
    if (histogram->range.low == histogram->range.high || pricing.penalty == 0)
        difference.exact = difference.value;
    for (int bin = histogram->first; bin <= histogram->last; bin++) {
        const double cost = pricing_cost(pricing, histogram_value(histogram, bin));
        difference.lower += cost < 0 ? histogram->counts[bin] : 0;
        difference.higher += cost > 0 ? histogram->counts[bin] : 0;
    }
    return difference;
}
