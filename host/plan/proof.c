#include "plan/proof.h"

#include <math.h>

enum { MIN_WIDTH = 32, WORK_PER_BUILT_LINK = 8 };
static const double FIRST_STRIDE = 1;

void proof_init(struct proof *proof, const struct problem *problem, struct routes *best)
{
    *proof = (struct proof){.problem = problem,
                            .best = best,
                            .bound = problem_least_cost(problem),
                            .market.problem = problem,
                            .tuner.market = &proof->market};
}

void proof_free(struct proof *proof)
{
    search_free(&proof->search);
    tuner_free(&proof->tuner);
    market_free(&proof->market);
}

static bool is_risk_blind(const struct proof *proof)
{
    return proof->problem->budget->options->heuristic == HEURISTIC_RISK_BLIND;
}

/* Takes a bound on the plans within the trellises. If it passes the escape, only wider trellises can
 * prove more. */
static void raise_bound(struct proof *proof, double bound)
{
    proof->bound = greater(proof->bound, lesser(bound, proof->market.escape));
    if (bound >= lesser(proof->market.escape, cutoff_of(proof->best->cost)))
        proof->stage = PROOF_REST;
}

/* The widest trellises that this much work builds. */
static int affordable_width(const struct problem *problem, uint64_t work)
{
    const double links = 1 + 2.0 * problem->graph->edge_count / problem->graph->node_count;
    const double per_width = WORK_PER_BUILT_LINK * links * problem->robot_count * problem->horizon;
    return (int)lesser(MAX_WIDTH, greater(MIN_WIDTH, (double)work / per_width));
}

static void start_tuning(struct proof *proof)
{
    search_free(&proof->search);
    proof->stage = PROOF_TUNE;
    proof->stride = FIRST_STRIDE;
    proof->tuned_bound = -INFINITY;
}

static void start_search(struct proof *proof, enum proof_stage stage, enum guidance guidance)
{
    proof->stage = proof->problem->robot_count <= MAX_SEARCH_ROBOTS ? stage : PROOF_REST;
    proof->tuned_cost = proof->best->cost;
    if (proof->stage != PROOF_REST)
        search_init(&proof->search, &proof->market, guidance, proof->best);
}

static void build(struct proof *proof, uint64_t work)
{
    const bool first = proof->width == 0;
    search_free(&proof->search);
    proof->width = affordable_width(proof->problem, work);
    if (!market_build(&proof->market, cutoff_of(proof->best->cost), proof->width))
        return;
    if (is_risk_blind(proof))
        start_search(proof, PROOF_SEARCH, GUIDANCE_RISK_BLIND);
    else if (first && proof->problem->robot_count <= MAX_SEARCH_ROBOTS)
        start_search(proof, PROOF_GLANCE, GUIDANCE_FIXED);
    else
        start_tuning(proof);
}

static void tune(struct proof *proof)
{
    const double cutoff = cutoff_of(proof->best->cost);
    struct tuning tuning = {.target = cutoff, .iterations = (int)TUNE("RIT", 40), .stride = proof->stride};
    const double bound = tuner_run(&proof->tuner, &tuning, proof->market.prices.values);
    const bool settled = bound - proof->tuned_bound < TUNE("SET", 0.02) * (cutoff - bound);
    proof->stride = tuning.stride;
    proof->tuned_bound = bound;
    raise_bound(proof, bound);
    if (proof->stage == PROOF_TUNE && market_prune(&proof->market, cutoff) && settled)
        start_search(proof, PROOF_SEARCH, GUIDANCE_LEARNING);
}

static void search(struct proof *proof, uint64_t deadline)
{
    search_run(&proof->search, deadline);
    raise_bound(proof, proof->search.bound);
    if (proof->search.stepper.inexact)
        proof->stage = PROOF_REST;
}

/* What has happened since the last instalment may make it better to go back a stage. */
static void reconsider(struct proof *proof, uint64_t work)
{
    const double cost = proof->best->cost;
    if (proof->market.escape < cutoff_of(cost) &&
        affordable_width(proof->problem, work) >= lesser(2 * proof->width, MAX_WIDTH) &&
        proof->width < MAX_WIDTH)
        proof->stage = PROOF_BUILD;
    else if (proof->stage == PROOF_GLANCE ||
             (proof->stage == PROOF_SEARCH && !is_risk_blind(proof) &&
              proof->tuned_cost - cost > TUNE("RET", 0.2) * (cost - proof->tuned_bound)))
        start_tuning(proof);
}

void proof_advance(struct proof *proof, uint64_t work)
{
    struct budget *budget = proof->problem->budget;
    const uint64_t deadline = budget->work + work;
    if (proof->stage != PROOF_BUILD && !proof_is_complete(proof))
        reconsider(proof, work);
    while (!proof_is_complete(proof) && budget_spend(budget, 1) && budget->work < deadline) {
        if (proof->stage == PROOF_BUILD)
            build(proof, work);
        else if (proof->stage == PROOF_TUNE)
            tune(proof);
        else if (proof->stage == PROOF_REST)
            return;
        else
            search(proof, deadline);
    }
}
