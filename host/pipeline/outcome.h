/* One case on its way from scenario to statistics. */
#ifndef FOREWATCH_PIPELINE_OUTCOME_H
#define FOREWATCH_PIPELINE_OUTCOME_H

#include "forecast/forecast.h"
#include "plan/ledger.h"
#include "simulate/simulator.h"
#include "stats/statistics.h"

enum stage { STAGE_SCENARIO, STAGE_FORECAST, STAGE_PLAN, STAGE_EVALUATION };

enum verdict { VERDICT_UNKNOWN, VERDICT_CALIBRATED, VERDICT_NOT_CALIBRATED };

/* The plan in one world. */
struct evaluation {
    const char *regime; /* NULL for the planning model */
    int bins;
    uint64_t *hits;          /* [h]: the trials with h hits */
    uint64_t *crossing_hits; /* per crossing of the ledger; NULL unless asked for */
    struct statistics statistics;
    struct estimate shift; /* J_real - J_exp */
    double z;              /* of J_real against J_exp */
    bool has_exact;        /* the world's own exact moments of the cost are known */
    double exact_mean, exact_deviation;
    double *exact_law; /* [h], or NULL */
    enum verdict verdict;
    double seconds;
};

struct outcome {
    struct scenario *scenario; /* owned */
    uint64_t seed, trials;
    enum stage stage; /* the last one finished */
    struct forecast forecast;
    struct allocation allocation;
    struct plan plan;
    struct ledger ledger;
    double j_exp;
    int evaluation_count; /* the planning model, then the regimes in order */
    struct evaluation *evaluations;
    struct trace trace; /* steps is 0 unless asked for */
};

/* Frees whatever the outcome holds, at any stage. */
void outcome_free(struct outcome *outcome);

#endif
