/* Raises the market's bound at one joint state, by subgradient steps on the prices. */
#ifndef FOREWATCH_PLAN_TUNER_H
#define FOREWATCH_PLAN_TUNER_H

#include "plan/market.h"

/* Working space; start from zero but for the market. */
struct tuner {
    struct market *market;
    double *trial, *direction; /* per price */
    int *sold;                 /* per slot */
};

struct tuning {
    int t;
    const uint16_t *places; /* per robot, its vertex within layer t; NULL at the start */
    double target;          /* a bound that is high enough */
    int iterations;
    double stride; /* the share of the way to the target that a step aims at; updated */
};

/* Improves `prices` and returns their bound on the cost to go, or -infinity if the budget stops it
 * before there is one. */
double tuner_run(struct tuner *tuner, struct tuning *tuning, double *prices);
void tuner_free(struct tuner *tuner);

#endif
