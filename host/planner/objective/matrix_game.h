/* The value of a zero-sum game, by the simplex method with Bland's rule. */
#ifndef FOREWATCH_PLANNER_OBJECTIVE_MATRIX_GAME_H
#define FOREWATCH_PLANNER_OBJECTIVE_MATRIX_GAME_H

#include <stdbool.h>

/* Sets `weights`, which sum to 1, to the mixture of worlds under which the cheapest plan costs
 * most. `costs` is [plan * worlds + world]. False if out of memory. */
bool matrix_game_solve(const double *costs, int plans, int worlds, double *weights);

#endif
