/* One case on its way from scenario to statistics. */
#ifndef FOREWATCH_PIPELINE_OUTCOME_H
#define FOREWATCH_PIPELINE_OUTCOME_H

#include "forecast/forecast.h"
#include "model/crossings.h"
#include "policy/policy.h"
#include "simulate/simulator.h"
#include "stats/difference.h"

enum stage { STAGE_SCENARIO, STAGE_FORECAST, STAGE_PLAN, STAGE_EVALUATION };

/* Whether J_exp is the mean cost in a world. UNKNOWN: a regime without exact moments, in which the
 * trials show no shift. */
enum verdict { VERDICT_UNKNOWN, VERDICT_CALIBRATED, VERDICT_NOT_CALIBRATED };

/* Indexed by the enum above, and NULL-terminated. */
extern const char *const VERDICT_NAMES[];

/* The values that trials took, ascending, and how many took each. */
struct cost_list {
    int size;
    double *values;
    uint64_t *counts;
};

void cost_list_free(struct cost_list *list);

/* The reacting team in one world. */
struct reaction {
    struct statistics statistics;  /* of its cost; any_hit means nothing */
    struct paired_difference gain; /* the fixed plan's cost less that */
    struct cost_list costs, gains;
    struct policy_trace trace; /* with outcome.has_trace */
    double seconds;            /* of simulation alone */
};

/* The plan in one world. No number is NaN or infinite. */
struct evaluation {
    const char *regime; /* NULL for the planning model */
    int bins;
    uint64_t *hits;          /* [h]: the trials with h hits */
    uint64_t *crossing_hits; /* per crossing; NULL unless asked for */
    struct statistics statistics;
    struct estimate shift; /* J_real - J_exp */
    double z;              /* of J_real against J_exp */
    bool has_exact;        /* the world's own exact moments of the cost are known */
    double exact_mean, exact_deviation;
    double exact_shift; /* exact_mean - J_exp, or 0 if that is rounding; the verdict rests on it */
    double exact_p_value;         /* of the trials against the exact moments and law; else 1 */
    double *exact_law;            /* [h], or NULL */
    struct exact_tail exact_tail; /* with exact_law */
    enum verdict verdict;
    double brier, expected_brier; /* with crossing_hits; expected if the forecast is right */
    struct trace trace;           /* with outcome.has_trace */
    double seconds;               /* of simulation alone */
    struct reaction reaction;     /* with outcome.policy.evaluated */
};

struct outcome {
    struct scenario *scenario; /* owned */
    uint64_t seed, trials;     /* once evaluated, the trials that were run */
    enum stage stage;          /* the last one finished */
    int evaluation_count;      /* the planning model, then the regimes in order */
    struct evaluation *evaluations;
    struct forecast forecast;
    struct allocation allocation;
    struct plan plan;
    struct crossings crossings;
    double j_exp;
    double precision; /* that was asked for, or 0 */
    bool precision_reached;
    bool has_trace;
    uint64_t trace_trial;
    struct {
        bool evaluated, interrupted, precision_reached;
        double expected; /* the exact mean cost in the planning model, or NaN */
        double seconds;  /* before the trials */
    } policy;
};

/* Frees whatever the outcome holds, at any stage. */
void outcome_free(struct outcome *outcome);
void outcome_free_evaluations(struct outcome *outcome);

/* The world of one of the outcome's own evaluations. */
const struct world *outcome_world(const struct outcome *outcome,
                                  const struct evaluation *evaluation);

/* The chance of a hit that J_exp counts for a crossing: its risk, or 0 if it is covered. */
double outcome_hit_forecast(const struct outcome *outcome, const struct crossing *crossing);

/* Their sum over the plan. */
double outcome_expected_hits(const struct outcome *outcome);

/* The observed frequency of a hit on crossing c, with its Clopper-Pearson interval. */
struct estimate evaluation_hit_frequency(const struct evaluation *evaluation, int c);

/* Fills in the Brier scores, from the crossing_hits. */
void outcome_score_exposures(const struct outcome *outcome, struct evaluation *evaluation);

/* The cost of a trial with this many hits. */
double outcome_cost(const struct outcome *outcome, double hits);

/* The share of J_exp that a better plan could still save: (J_exp - lower bound) / J_exp. */
double outcome_gap(const struct outcome *outcome);

/* Whether a robot can be hit on this crossing in this world, should an adversary be there. */
static inline bool crossing_is_exposed(const struct crossing *crossing, const struct world *world)
{
    return crossing->supporter_count == 0 || world->support_failure > 0;
}

#endif
