/* The measure by which one doubt breaks a plan before another. */
#include <math.h>

#include "pipeline/stress/curve.h"

const char *const DOUBT_NAMES[] = {"stay",    "start_noise",       "support_failure",
                                   "pursuit", "extra_adversaries", NULL};

enum { LEAST_SCAN_PARTS = 40, STEPS_PER_LEAST_SCAN = 100 };

bool stress_keeps_budget(const struct stress *stress, const struct outcome *outcome)
{
    return stress->has_budget && curve_side(outcome->j_exp, stress->budget) <= 0;
}

double stress_limit(const struct stress *stress, const struct outcome *outcome)
{
    return stress_keeps_budget(stress, outcome) ? stress->budget
                                                : (1 + BREAKING_RISE) * outcome->j_exp;
}

struct interval stress_model(const struct outcome *outcome, enum doubt doubt)
{
    const struct dynamics *dynamics = &outcome->scenario->world.dynamics;
    if (doubt != DOUBT_STAY || dynamics->edge_count == 0)
        return (struct interval){0, 0};
    struct interval model = {1, 0};
    for (int e = 0; e < dynamics->edge_count; e++)
        model = (struct interval){fmin(model.low, dynamics->stay[e]),
                                  fmax(model.high, dynamics->stay[e])};
    return model;
}

double stress_change(const struct stress *stress, const struct outcome *outcome, enum doubt doubt)
{
    const double value = stress->curves[doubt].breaks_at;
    if (doubt == DOUBT_EXTRA_ADVERSARIES)
        return value / fmax(1, value + outcome->scenario->world.adversary_count);
    const struct interval model = stress_model(outcome, doubt);
    return fmax(value - model.low, model.high - value);
}

void stress_rank(const struct stress *stress, const struct outcome *outcome,
                 enum doubt order[DOUBT_COUNT])
{
    double changes[DOUBT_COUNT];
    for (int doubt = 0; doubt < DOUBT_COUNT; doubt++) {
        const double change = stress_change(stress, outcome, (enum doubt)doubt);
        changes[doubt] = isnan(change) ? INFINITY : change;
        int at = doubt;
        for (; at > 0; at--) {
            const enum doubt other = order[at - 1];
            if (changes[other] < changes[doubt] ||
                (changes[other] == changes[doubt] &&
                 curve_side(stress->curves[doubt].highest, stress->curves[other].highest) <= 0))
                break;
            order[at] = other;
        }
        order[at] = (enum doubt)doubt;
    }
}

/* A curve is built of binomial laws over the plan's steps, whose peaks narrow as their root. */
int stress_scan_parts(const struct outcome *outcome)
{
    const double finer = ceil(sqrt((double)outcome->plan.steps / STEPS_PER_LEAST_SCAN));
    return LEAST_SCAN_PARTS * (int)fmax(1, finer);
}
