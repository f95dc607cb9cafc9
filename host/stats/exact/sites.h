/* The sites of a plan: the distinct (step, edge) pairs at which a robot may be hit. */
#ifndef FOREWATCH_STATS_EXACT_SITES_H
#define FOREWATCH_STATS_EXACT_SITES_H

#include "model/crossings.h"
#include "model/scenario.h"

struct site {
    int step, edge;
    double weight; /* the mean number of robots that cross there uncovered */
};

struct sites {
    const struct world *world;
    const struct crossings *crossings;
    int count, steps;  /* steps: one more than the last site's */
    struct site *list; /* by step */
    int *of_crossing;  /* per crossing: its site, or -1 if it is never uncovered */
    /* Per edge, the last step from which an adversary there can still reach a site, or -1. */
    int *deadline;
    double *entries_from; /* [t]: a bound on the transitions followed from step t to the end */
    int adversary_count, *adversaries; /* those that start within reach of a site */
};

/* `uncovered` gives each crossing's chance of being so. */
fw_status sites_init(struct sites *sites, const struct world *world,
                     const struct crossings *crossings, const double *uncovered,
                     struct error *error);
void sites_free(struct sites *sites);

#endif
