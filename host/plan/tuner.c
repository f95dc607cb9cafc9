#include "plan/tuner.h"

#include <math.h>
#include <string.h>

/* Subgradients zigzag, so each step keeps most of the last direction. */
#define MOMENTUM TUNE("MOM", 0.8)
/* The stride shrinks after this many steps without a better bound. */
#define PATIENCE TUNE("PAT", 8)
static const double SHRINK = 0.7;

static int vertex_of(const struct market *market, const struct tuning *tuning, int robot)
{
    return market->trellises[robot].layer[tuning->t] + (tuning->places ? tuning->places[robot] : 0);
}

static double bound_at(const struct market *market, const struct tuning *tuning)
{
    double bound = 0;
    for (int i = 0; i < market->problem->robot_count; i++)
        bound += market->to_go[market->base[i] + vertex_of(market, tuning, i)];
    return bound;
}

/* Follows a robot's cheapest priced route, and records what it buys and sells. */
static void trade(struct tuner *tuner, int robot, int vertex)
{
    const struct market *market = tuner->market;
    const struct trellis *trellis = &market->trellises[robot];
    const double *to_go = market->to_go + market->base[robot];
    while (vertex < trellis->layer[trellis->depth]) {
        const struct link *link = trellis_links(trellis, vertex);
        int offer;
        while (market_link_cost(market, tuner->trial, link, &offer) + to_go[link->to] >
               to_go[vertex])
            link++;
        if (offer >= 0 && link->edge == STAY)
            tuner->sold[market->offers[offer++]]++;
        /* A purchase; or a sale, which is of no use to the seller itself. */
        if (offer >= 0)
            tuner->direction[market->offers[offer]]++;
        vertex = link->to;
    }
}

/* Adds demand less supply to the direction, and returns the direction's squared length. */
static double update_direction(struct tuner *tuner, const struct tuning *tuning)
{
    const struct market *market = tuner->market;
    const struct price_list *list = &market->prices;
    memset(tuner->sold, 0, (size_t)market->slot_count * sizeof *tuner->sold);
    for (int i = 0; i < market->problem->robot_count; i++)
        trade(tuner, i, vertex_of(market, tuning, i));
    double length = 0;
    for (int p = list->layer[tuning->t]; p < list->count; p++) {
        const double slope = tuner->direction[p] - tuner->sold[list->tags[p].slot];
        tuner->direction[p] = tuner->trial[p] > 0 ? slope : greater(slope, 0);
        length += tuner->direction[p] * tuner->direction[p];
    }
    return length;
}

static void take_step(struct tuner *tuner, int first, double step)
{
    const int count = tuner->market->prices.count;
    const double momentum = MOMENTUM;
    for (int p = first; p < count; p++) {
        tuner->trial[p] = greater(tuner->trial[p] + step * tuner->direction[p], 0);
        tuner->direction[p] *= momentum;
    }
    budget_spend(tuner->market->problem->budget, 2 * (uint64_t)(count - first));
}

static bool prepare(struct tuner *tuner, const double *prices)
{
    const struct market *market = tuner->market;
    struct budget *budget = market->problem->budget;
    const size_t count = (size_t)market->prices.count;
    if (!BUDGET_RESERVE(budget, tuner->trial, count) ||
        !BUDGET_RESERVE(budget, tuner->direction, count) ||
        !BUDGET_RESERVE(budget, tuner->sold, market->slot_count))
        return false;
    memcpy(tuner->trial, prices, count * sizeof *prices);
    memset(tuner->direction, 0, count * sizeof *tuner->direction);
    return true;
}

double tuner_run(struct tuner *tuner, struct tuning *tuning, double *prices)
{
    struct market *market = tuner->market;
    const int first = market->prices.layer[tuning->t];
    double best = -INFINITY;
    if (!prepare(tuner, prices))
        return best;
    for (int k = 0, stalled = 0; market_evaluate(market, tuner->trial, tuning->t); k++) {
        const double bound = bound_at(market, tuning);
        if (bound > best) {
            best = bound;
            stalled = 0;
            memcpy(prices + first, tuner->trial + first,
                   (size_t)(market->prices.count - first) * sizeof *prices);
        } else if (++stalled % (int)PATIENCE == 0) {
            tuning->stride *= SHRINK;
        }
        if (best >= tuning->target || k == tuning->iterations)
            break;
        const double length = update_direction(tuner, tuning);
        if (length < 1e-6)
            break;
        take_step(tuner, first, tuning->stride * (tuning->target * TUNE("OVER",1.01) - bound) / length);
    }
    return best;
}

void tuner_free(struct tuner *tuner)
{
    struct budget *budget = tuner->market->problem->budget;
    budget_free(budget, tuner->trial);
    budget_free(budget, tuner->direction);
    budget_free(budget, tuner->sold);
    *tuner = (struct tuner){.market = tuner->market};
}
