/* One more adversary on the edge of an exposure adds a hit only if no other is there, and it is
 * independent of the others. So its harm is a sum of rewards 1 - rho along its walk, and backward
 * induction gives the mean of that sum for one who wanders, and its maximum for one who chooses. */
#include "pipeline/stress/worst.h"

#include "base/memory.h"

/* The hits still to be added, from one step on, by an adversary that is on an edge then. */
struct harm {
    double wandering, informed;
};

/* Without the step's own reward. Of equal moves the informed one prefers to stay. */
static struct harm step_back(const struct dynamics *dynamics, int edge, const struct harm *later,
                             int *move)
{
    double wandering = dynamics_stay(dynamics, edge) * later[edge].wandering;
    *move = edge;
    for (int i = dynamics->first[edge]; i < dynamics->first[edge + 1]; i++) {
        const int next = dynamics->next[i];
        wandering += dynamics_move(dynamics, edge, i) * later[next].wandering;
        if (later[next].informed > later[*move].informed)
            *move = next;
    }
    return (struct harm){wandering, later[*move].informed};
}

/* `harms` has two zeroed entries per edge, and `moves` one per step and edge. */
static fw_status induct(const struct outcome *outcome, const struct monitor *monitor,
                        struct harm *harms, int *moves, struct stress *stress, struct error *error)
{
    const struct dynamics *dynamics = &outcome->scenario->world.dynamics;
    const int edges = dynamics->edge_count, steps = outcome->plan.steps;
    struct harm *now = harms, *later = harms + edges;
    for (int t = steps - 1, c = outcome->crossings.count; t >= 0; t--) {
        if (!monitor_progress(monitor, "worst adversaries", 1 - (t + 1.0) / steps))
            return fail_cancelled(error);
        struct harm *spare = later;
        later = now;
        now = spare;
        for (int e = 0; e < edges; e++)
            now[e] = step_back(dynamics, e, later, &moves[(size_t)t * (size_t)edges + (size_t)e]);
        for (; c > 0 && outcome->crossings.items[c - 1].step == t; c--) {
            const struct crossing *crossing = &outcome->crossings.items[c - 1];
            if (crossing->supporter_count > 0)
                continue;
            const double reward = 1 - forecast_risk(&outcome->forecast, t, crossing->edge);
            now[crossing->edge].wandering += reward;
            now[crossing->edge].informed += reward;
        }
    }

    int extra = 0, informed = 0;
    for (int e = 1; e < edges; e++) {
        if (now[e].wandering > now[extra].wandering)
            extra = e;
        if (now[e].informed > now[informed].informed)
            informed = e;
    }
    const double hits = outcome_expected_hits(outcome);
    stress->extra_edge = extra;
    stress->extra_mean = outcome_cost(outcome, hits + now[extra].wandering);
    stress->informed_mean = outcome_cost(outcome, hits + now[informed].informed);
    stress->informed_steps = steps;
    for (int t = 0; t < steps; t++) {
        stress->informed_edges[t] = informed;
        informed = moves[(size_t)t * (size_t)edges + (size_t)informed];
    }
    return FW_OK;
}

fw_status worst_adversaries(const struct outcome *outcome, const struct monitor *monitor,
                            struct stress *stress, struct error *error)
{
    const size_t edges = (size_t)outcome->scenario->graph->edge_count;
    const size_t steps = (size_t)outcome->plan.steps;
    stress->extra_edge = -1;
    stress->extra_mean = stress->informed_mean = outcome->j_exp;
    if (edges == 0)
        return FW_OK;
    TRY(memory_check((double)(steps * edges) * sizeof(int), "the informed adversary", error));
    stress->informed_edges = NEW_ARRAY(int, steps);
    struct harm *harms = NEW_ARRAY(struct harm, 2 * edges);
    int *moves = NEW_ARRAY(int, steps *edges);
    const fw_status status = stress->informed_edges && harms && moves
                                 ? induct(outcome, monitor, harms, moves, stress, error)
                                 : fail_memory(error);
    free(harms);
    free(moves);
    return status;
}
