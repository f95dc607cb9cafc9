/* The stages of a case. Those that use a back end take many cases at once, so that a study pays
 * for few launches. To begin: (struct outcome){.scenario = ..., .seed = ..., .trials = ...}. */
#ifndef FOREWATCH_PIPELINE_PIPELINE_H
#define FOREWATCH_PIPELINE_PIPELINE_H

#include "parallel/cluster.h"
#include "pipeline/outcome.h"
#include "pipeline/settings.h"

/* In a cluster every rank makes the same calls and takes a share of the trials. A function that
 * takes the pipeline then fails on all ranks if it fails on one. */
struct pipeline {
    struct backend *backend;
    const struct settings *settings;
    const struct monitor *monitor; /* may be NULL */
    const struct cluster *cluster; /* NULL when alone */
    bool skip_law; /* for studies: the exact law can take longer than a small case's trials */
};

double pipeline_forecast_bytes(const struct scenario *scenario);

fw_status pipeline_forecast(const struct pipeline *pipeline, struct outcome *const *outcomes,
                            size_t count, struct error *error);

/* Allocates and plans. Uses no back end: with a NULL monitor it is safe on any thread. In a
 * cluster, rank 0 plans for all, since a time limit could otherwise give each its own plan. */
fw_status pipeline_plan(const struct pipeline *pipeline, struct outcome *outcome,
                        struct error *error);

/* In place of pipeline_plan(): checks and prices the plan that the caller put in outcome->plan.
 * If outcome->allocation is still empty, the scenario's method fills it. */
fw_status pipeline_adopt_plan(struct outcome *outcome, bool add_support,
                              const struct monitor *monitor, struct error *error);

/* Simulates each plan in the planning model and in each regime, and takes the statistics.
 * Under settings->precision, outcome->trials is a cap if settings->trials_given, else ignored. */
fw_status pipeline_evaluate(const struct pipeline *pipeline, struct outcome *const *outcomes,
                            size_t count, struct error *error);

/* Refuses, before any planning, a scenario that its policy cannot take. */
fw_status pipeline_check_policy(const struct scenario *scenario, const struct settings *settings,
                                struct error *error);

/* After pipeline_evaluate(): solves the scenario's policy, unless that is the fixed plan, and gives
 * it the same trials. With `keep_finished`, a cancel ends the trials and is no failure. */
fw_status pipeline_react(const struct pipeline *pipeline, struct outcome *outcome,
                         bool keep_finished, struct error *error);

#endif
