/* The stress test of a fixed plan: its mean cost against each way in which the planning model can
 * be wrong, and under the worst further adversary. Nothing here rests on trials. */
#ifndef FOREWATCH_PIPELINE_STRESS_H
#define FOREWATCH_PIPELINE_STRESS_H

#include "pipeline/pipeline.h"

/* The regime key that a curve varies. Files hold these numbers. */
enum doubt {
    DOUBT_STAY,
    DOUBT_START_NOISE,
    DOUBT_SUPPORT_FAILURE,
    DOUBT_PURSUIT,
    DOUBT_EXTRA_ADVERSARIES,
    DOUBT_COUNT
};

/* Indexed by the enum above, and NULL-terminated. */
extern const char *const DOUBT_NAMES[];

/* Where no budget decides, a plan breaks when its mean cost passes J_exp by this share. */
#define BREAKING_RISE 0.1

/* The search for a count of extra adversaries ends here, where doubles still count in ones. */
#define MAX_EXTRA_ADVERSARIES 1e15

struct stress_point {
    double value, mean;
    bool break_even; /* the mean crosses the budget here; of counts, the least that is over it */
};

struct curve {
    size_t count, capacity;
    struct stress_point *points; /* by value */
    double highest;              /* of the means; of counts, their limit */
    double breaks_at; /* the value nearest to the model at which the mean passes stress_limit(), or
                         NaN */
};

struct stress {
    bool has_budget;
    double budget;
    struct curve curves[DOUBT_COUNT];
    int extra_edge;      /* the worst start of one more wandering adversary; -1 without edges */
    int informed_steps;  /* those of the plan */
    int *informed_edges; /* [t]: the worst walk of one more who knows the plan */
    double extra_mean, informed_mean;
};

/* Collective. The outcome has reached STAGE_PLAN. Free the stress also after a failure. */
fw_status stress_compute(const struct pipeline *pipeline, const struct outcome *outcome,
                         struct stress *stress, struct error *error);
void stress_free(struct stress *stress);

/* What follows from a stress test and its outcome. */

/* Whether there is a budget, and the plan keeps it in the planning model. */
bool stress_keeps_budget(const struct stress *stress, const struct outcome *outcome);

/* The mean cost past which the plan counts as broken: that budget, or else J_exp and its rise. */
double stress_limit(const struct stress *stress, const struct outcome *outcome);

/* The least and the greatest value in the planning model. They differ if `stay` is per edge. */
struct interval stress_model(const struct outcome *outcome, enum doubt doubt);

/* How far from the planning model a curve breaks, from 0 to 1, or NaN: the greatest change of a
 * probability, or the share of all adversaries that are extra. */
double stress_change(const struct stress *stress, const struct outcome *outcome, enum doubt doubt);

/* The doubts by that change, least first, and then by their highest mean. */
void stress_rank(const struct stress *stress, const struct outcome *outcome,
                 enum doubt order[DOUBT_COUNT]);

/* The scan of a probability cuts 0 to 1 into this many equal parts, a multiple of ten. */
int stress_scan_parts(const struct outcome *outcome);

/* Whether the informed adversary hits a robot on this crossing. */
static inline bool stress_informed_hits(const struct stress *stress,
                                        const struct crossing *crossing)
{
    return crossing->supporter_count == 0 &&
           stress->informed_edges[crossing->step] == crossing->edge;
}

#endif
