/* The worlds that count in an objective, and what is known of their risks. */
#ifndef FOREWATCH_PLANNER_OBJECTIVE_WORLDS_H
#define FOREWATCH_PLANNER_OBJECTIVE_WORLDS_H

#include "forecast/forecast.h"

/* Plans are chosen on trials of seed 0 from this number on, which no evaluation reaches, and the
 * choice is confirmed on others. */
#define FIRST_CHOOSING_TRIAL ((uint64_t)2 << 61)
#define FIRST_CONFIRMING_TRIAL ((uint64_t)3 << 61)

/* Tables are [t * edge_count + e], for t below the horizon. */
struct world_risk {
    const struct world *world;
    double weight;
    bool pursued; /* its risks depend on the plan */
    bool sampled; /* the search knows them only from trials */
    /* NULL until worlds_estimate() if either holds. If pursued, it is an average over plans. */
    const double *risk;
    double *floor; /* if pursued: what no plan can lower. NULL means 0 */
    double *owned;
};

struct worlds {
    const struct scenario *scenario;
    const struct forecast *forecast; /* of the planning model */
    int count, threads;
    struct world_risk *items;
    bool pursued, sampled, support_fails; /* in any of them */
    struct backend *backend;              /* the host's, opened at need */
    double *scratch;                      /* a table, if any is pursued */
    uint64_t work;                        /* spent on them; the search takes it over */
};

/* Works out the tables that are exact. Release the worlds even if that fails. */
fw_status worlds_init(struct worlds *worlds, const struct scenario *scenario,
                      const struct forecast *forecast, int threads, const struct monitor *monitor,
                      struct error *error);
void worlds_free(struct worlds *worlds);

fw_status worlds_open_backend(struct worlds *worlds, struct error *error);

/* Fills the other tables, and moves those of pursuit toward what this plan meets. */
fw_status worlds_estimate(struct worlds *worlds, const struct plan *plan,
                          const struct monitor *monitor, struct error *error);

/* Sets losses[world] to the expected penalties of a plan, or of its first steps. */
fw_status worlds_losses(struct worlds *worlds, const struct plan *plan,
                        const struct crossings *crossings, const struct monitor *monitor,
                        double *losses, struct error *error);

/* The objective, unless it is CVaR, from the expected penalties in each world. */
double worlds_combine(const struct worlds *worlds, double certain, const double *losses);

/* The expected hits, given a table. */
double world_hits(const struct world_risk *item, const double *risk,
                  const struct crossings *crossings);

static inline bool world_has_exact_table(const struct world_risk *item)
{
    return !item->pursued && !item->sampled;
}

/* The chance that all of a crossing's supporters fail. */
static inline double world_uncovered(const struct world_risk *item, int supporters)
{
    double chance = 1;
    for (int i = 0; i < supporters; i++)
        chance *= item->world->support_failure;
    return chance;
}

#endif
