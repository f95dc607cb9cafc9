/* Teams that watch and react (Eq. 5): one interface, which optimal/ and replan/ implement. */
#ifndef FOREWATCH_POLICY_POLICY_H
#define FOREWATCH_POLICY_POLICY_H

#include "backend/backend.h"
#include "forecast/forecast.h"
#include "model/crossings.h"
#include "planner/problem/options.h"
#include "policy/ticks.h"

/* All of it outlives the solver. */
struct policy_input {
    const struct scenario *scenario;
    const struct forecast *forecast;
    const struct allocation *allocation;
    const struct plan *plan; /* the fixed plan, which may be a given one */
    const struct crossings *crossings;
    const struct planner_options *options;
    struct backend *backend; /* also says how many threads to use */
    double ticks_per_cost;
};

/* What a solver knows before any trial. */
struct policy_facts {
    double expected;    /* the exact mean cost in the planning model, or NaN */
    double least, most; /* no trial of any world costs the team less or more */
    bool never_reacts;  /* in every trial it does what the fixed plan does */
};

/* Trials first..first + trials - 1 in one world. */
struct policy_job {
    const struct world *world;
    uint64_t seed, first, trials;
    /* Each trial adds its cost to the one, and the fixed plan's cost less its own to the other. */
    struct tick_counts *costs, *gains;
    /* Set: trials first..first + done - 1 were added, and no others. Less than `trials` only after
     * FW_CANCELLED, which waits for the trials under way. */
    uint64_t done;
};

enum { NOT_SEEN = -1 };

/* One trial in full. Its arrays come from policy_trace_init(). */
struct policy_trace {
    struct plan plan;    /* what the team did, over the whole horizon T */
    int adversary_count; /* in the trial's world */
    int *edges;          /* [t * adversary_count + j]: where adversary j stands, for t = 0..T-1 */
    int *seen;           /* likewise: the edge on which, at step t, the team learns that j stood at
                            t - delay; or NOT_SEEN */
    bool *hit;           /* [robot * T + t]: its move paid the penalty */
    bool *replanned;     /* [t]: the team searched for a new plan; never under POLICY_OPTIMAL */
    double cost, fixed_cost;
};

/* All zero, but for `seen`, which is all NOT_SEEN. Free it also after a failure. */
fw_status policy_trace_init(struct policy_trace *trace, const struct scenario *scenario,
                            const struct world *world, struct error *error);
void policy_trace_free(struct policy_trace *trace);

/* The step at which the last robot arrives. */
int policy_trace_steps(const struct policy_trace *trace);

static inline bool policy_trace_hit(const struct policy_trace *trace, int robot, int step)
{
    return trace->hit[(size_t)robot * (size_t)trace->plan.steps + (size_t)step];
}

struct policy_method {
    /* Refuses, quickly and before the forecast, a scenario that it cannot take. May be NULL. */
    fw_status (*check)(const struct scenario *scenario, const struct planner_options *options,
                       struct error *error);
    fw_status (*solve)(const struct policy_input *input, const struct monitor *monitor,
                       void **solver, struct policy_facts *facts, struct error *error);
    /* Called many times, for the worlds in any order. The monitor may be NULL. */
    fw_status (*simulate)(void *solver, struct policy_job *job, const struct monitor *monitor,
                          struct error *error);
    /* Fills in a trace that the caller has initialised. */
    fw_status (*replay)(void *solver, const struct world *world, uint64_t seed, uint64_t trial,
                        struct policy_trace *trace, struct error *error);
    void (*destroy)(void *solver); /* accepts NULL */
};

extern const struct policy_method OPTIMAL_POLICY, REPLAN_POLICY;

#endif
