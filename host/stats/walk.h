/* Carries one adversary's distribution over the edges forward in time and reads it at the sites.
 * It follows several starts at once, and only over the edges that hold mass and can still reach a
 * site. It only adds and multiplies, so tiny probabilities keep their digits and 0 stays 0. */
#ifndef FOREWATCH_STATS_WALK_H
#define FOREWATCH_STATS_WALK_H

#include "stats/sites.h"

enum { WALK_LANES = 8 };

struct walk_layer {
    double (*mass)[WALK_LANES]; /* per edge; zero unless it is listed */
    int count, *edges;
};

struct walk {
    const struct sites *sites;
    bool absorbing; /* mass stops at the first site that it meets */
    struct walk_layer now, next;
    bool *listed;               /* per edge: it is in the layer being filled */
    double escaped[WALK_LANES]; /* after a walk: if absorbing, the chance of meeting no site */
};

bool walk_init(struct walk *walk, const struct sites *sites, bool absorbing);
void walk_free(struct walk *walk);

/* Each follows up to WALK_LANES starts, from number `first` on, and returns how many. It sets
 * chances[lane * sites->count + site] to the chance of standing on that site, or if absorbing of
 * meeting it first. A walk from a site counts only the sites of later steps. */
int walk_from_adversaries(struct walk *walk, int first, double *chances);
int walk_from_sites(struct walk *walk, int first, double *chances);

/* The walks that take `starts` starts. */
static inline int walk_count(int starts)
{
    return (starts + WALK_LANES - 1) / WALK_LANES;
}

/* A bound on the work of walking from every adversary and every site. */
double walk_work(const struct sites *sites);

#endif
