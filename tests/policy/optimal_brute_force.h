/* Eq. 5 by expectimax with a memo, for tiny scenarios. It tells adversaries apart, tries every
 * action of every robot, sums over every joint move of the adversaries, and shares nothing with the
 * solver.
 */
#ifndef FOREWATCH_TESTS_POLICY_OPTIMAL_BRUTE_FORCE_H
#define FOREWATCH_TESTS_POLICY_OPTIMAL_BRUTE_FORCE_H

#include "policy/policy.h"

struct expectimax;

/* For the scenario's delay. */
struct expectimax *expectimax_create(const struct scenario *scenario,
                                     const struct allocation *allocation);
void expectimax_free(struct expectimax *search);

/* The least mean cost. */
double expectimax_optimum(struct expectimax *search);

/* How much more than the best the plan's actions at step t cost on average, for a team that has
 * just learnt that the adversaries stood on `seen`. That is not read before the delay is over. */
double expectimax_regret(struct expectimax *search, const struct plan *plan, int t,
                         const int *seen);

#endif
