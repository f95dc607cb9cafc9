/* Histograms drawn from a known law, without the simulator. */
#ifndef FOREWATCH_TESTS_STATS_SAMPLING_H
#define FOREWATCH_TESTS_STATS_SAMPLING_H

#include <math.h>

#include "base/random.h"

enum { LAW_BINS = 6 };

struct known_law {
    const char *name;
    double p[LAW_BINS];
};

/* Adds `trials` draws. It skips geometrically over those without a hit, so rare hits are cheap. */
static inline void draw(const struct known_law *law, uint64_t trials, struct random *stream,
                        uint64_t *counts)
{
    uint64_t with_hits = 0;
    for (double at = 0;; with_hits++) {
        at += 1 + floor(log1p(-random_unit(stream)) / log(law->p[0]));
        if (at > (double)trials)
            break;
        double u = random_unit(stream) * (1 - law->p[0]);
        int h = 1;
        while (h < LAW_BINS - 1 && (u -= law->p[h]) >= 0)
            h++;
        counts[h]++;
    }
    counts[0] += trials - with_hits;
}

static inline double law_moment(const struct known_law *law, double centre, int power)
{
    double sum = 0;
    for (int h = 0; h < LAW_BINS; h++)
        sum += law->p[h] * pow(h - centre, power);
    return sum;
}

#endif
