/* What the team does with news: it forecasts from its belief, asks whether that touches its course,
 * and if so replans, or recalls what it decided before. */
#ifndef FOREWATCH_POLICY_REPLAN_REVIEW_H
#define FOREWATCH_POLICY_REPLAN_REVIEW_H

#include "policy/replan/briefing.h"
#include "policy/replan/memo.h"

/* Risks for the steps from `first` on, as [(t - first) * edge_count + e]. */
struct outlook {
    int first, steps;
    const double *risk;
};

/* One thread's. Only the memo outlasts a trial. */
struct review {
    const struct briefing *briefing;
    struct memo memo;
    struct outlook basis; /* the forecast for which the course was chosen */
    double *tables[2];    /* for that and for the latest one */
    int32_t *key;
    int *at, *frontier;
    double *spent, *exposure;
};

/* Free it also after a failure. */
bool review_init(struct review *review, const struct briefing *briefing, size_t memo_bytes);
void review_free(struct review *review);

/* Call it before each trial. */
void review_begin(struct review *review);

/* `belief` is about step course->now - delay. Sets whether the team replanned, which may have left
 * the course as it was. False means out of memory. */
bool review_course(struct review *review, const struct belief *belief, struct course *course,
                   bool *replanned);

#endif
