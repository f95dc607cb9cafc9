/* A plan, checked against the rules and reduced to what its cost depends on:
 * cost = certain + penalty * hits. */
#ifndef FOREWATCH_PLAN_LEDGER_H
#define FOREWATCH_PLAN_LEDGER_H

#include "forecast/forecast.h"
#include "plan/plan.h"
#include "support/allocation.h"

/* One robot's move. Without a supporter it is an exposure. */
struct crossing {
    int robot, step, edge;
    int first_supporter, supporter_count; /* a run of ledger.supporters */
};

struct ledger {
    double certain; /* moves, waits and support actions */
    int crossing_count, exposure_count;
    struct crossing *crossings; /* by step, then robot */
    int *supporters;            /* the robots that cover each crossing, ascending */
};

/* An illegal plan gives FW_INVALID and names the robot, the step and the rule. */
fw_status ledger_build(const struct scenario *scenario, const struct allocation *allocation,
                       const struct plan *plan, struct ledger *ledger, struct error *error);
void ledger_free(struct ledger *ledger);

/* J_exp (Eq. 9). */
double ledger_expected_cost(const struct ledger *ledger, const struct forecast *forecast,
                            double penalty);

#endif
