/* Where each of a world's adversaries may be met. Against a fixed plan they are independent chains
 * even if they pursue, since the robots' places are known. */
#ifndef FOREWATCH_STATS_EXACT_PRESENCE_H
#define FOREWATCH_STATS_EXACT_PRESENCE_H

#include "base/monitor.h"
#include "stats/exact/sites.h"

struct presence_request {
    const struct sites *sites;
    const struct world *world; /* on the sites' graph, without switching or exclusion */
    const uint32_t *toward;    /* under pursuit: pursuit_steps() for the sites' steps */
    int threads;               /* they change no bit of the result */
    const struct monitor *monitor;
};

/* Fills presence[adversary * sites->count + site] with the chance that it stands on the site. */
fw_status presence_compute(const struct presence_request *request, double *presence,
                           struct error *error);

#endif
