/* The search's heuristic. Each set of prices gives a table of costs to go, whose entries for the
 * robots sum to a lower bound. The guide keeps many tables, each tuned at a state that the search
 * has met, and takes the greatest sum. */
#ifndef FOREWATCH_PLAN_GUIDE_H
#define FOREWATCH_PLAN_GUIDE_H

#include "plan/tuner.h"

enum { LANES = 4, MAX_TABLES = 512 };

enum guidance {
    GUIDANCE_RISK_BLIND, /* the paper's: move costs alone */
    GUIDANCE_FIXED,      /* the market's prices */
    GUIDANCE_LEARNING    /* those, and whatever guide_learn() adds */
};

struct guide {
    struct tuner tuner;
    int count, capacity; /* of tables; the capacity is a multiple of LANES */
    double *entries;     /* [vertex of the team * capacity + table] */
    double *prices;      /* [table * price count + price] */
    double *sums;        /* per table, at the state last estimated */
    unsigned *uses;      /* per table, how often it was the best of late */
};

bool guide_init(struct guide *guide, struct market *market, enum guidance guidance);
void guide_free(struct guide *guide);

/* A lower bound on the cost to go. places[robot] is its vertex within layer t. */
double guide_estimate(struct guide *guide, int t, const uint16_t *places);

/* The tables with the greatest sums at the state last estimated, best first. */
void guide_best_tables(struct guide *guide, int tables[LANES]);

/* Adds a table tuned for this state, in place of the least used one if there is no room. */
void guide_learn(struct guide *guide, int t, const uint16_t *places, double target);

static inline const double *guide_row(const struct guide *guide, int robot, int vertex)
{
    return guide->entries +
           (size_t)(guide->tuner.market->base[robot] + vertex) * (size_t)guide->capacity;
}

#endif
