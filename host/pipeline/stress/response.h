/* The exact mean cost of a plan in the regime that sets one key to one value. */
#ifndef FOREWATCH_PIPELINE_STRESS_RESPONSE_H
#define FOREWATCH_PIPELINE_STRESS_RESPONSE_H

#include "pipeline/stress.h"
#include "stats/exact/sites.h"

struct response {
    const struct outcome *outcome;
    const struct monitor *monitor;
    int threads;
    struct sites sites; /* the plan's exposures, in the planning model */
    double *stay;       /* per edge: scratch */
    uint32_t *toward;
    /* [adversary * sites + site]: the chance that it stands there in the planning model, under a
     * start noise of 1, and in the regime at hand. */
    double *planned, *displaced, *presence;
    double *stranger; /* per site: the same for an adversary with a uniform start */
    double *risk;     /* per site: scratch */
};

/* Free the response also after a failure. */
fw_status response_init(struct response *response, const struct outcome *outcome, int threads,
                        const struct monitor *monitor, struct error *error);
void response_free(struct response *response);

fw_status response_mean(struct response *response, enum doubt doubt, double value, double *mean,
                        struct error *error);

/* The limit of the mean as extra adversaries grow in number. */
double response_saturated(const struct response *response);

#endif
