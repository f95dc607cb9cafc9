/* Where each of a world's independent adversaries may be met. */
#ifndef FOREWATCH_STATS_EXACT_PRESENCE_H
#define FOREWATCH_STATS_EXACT_PRESENCE_H

#include "base/monitor.h"
#include "stats/exact/sites.h"

/* Fills presence[i * sites->count + site] with the chance that adversary sites->adversaries[i]
 * stands on the site. Threads change no bit. Reports progress as "presence". */
fw_status presence_compute(const struct sites *sites, int threads, const struct monitor *monitor,
                           double *presence, struct error *error);

#endif
