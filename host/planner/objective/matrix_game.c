#include "planner/objective/matrix_game.h"

#include <math.h>

#include "base/memory.h"

static const double TINY = 1e-12;

static void pivot(double *tableau, size_t rows, size_t width, size_t row, size_t column)
{
    double *own = tableau + row * width;
    const double divisor = own[column];
    for (size_t c = 0; c < width; c++)
        own[c] /= divisor;
    for (double *other = tableau; other < tableau + rows * width; other += width) {
        const double factor = other[column];
        for (size_t c = 0; other != own && c < width; c++)
            other[c] -= factor * own[c];
    }
}

/* With the costs scaled into [1, 2], it maximises the sum of y over the plans, such that no world's
 * cost under y passes 1. The weights are the multipliers of those constraints. */
bool matrix_game_solve(const double *costs, int plans, int worlds, double *weights)
{
    const size_t rows = (size_t)worlds, first_slack = (size_t)plans;
    const size_t last = first_slack + rows, width = last + 1;
    double *tableau = NEW_ARRAY(double, (rows + 1) * width);
    size_t *basis = NEW_ARRAY(size_t, rows);
    if (!tableau || !basis) {
        free(tableau);
        free(basis);
        return false;
    }
    double least = INFINITY, most = 0, *gains = tableau + rows * width;
    for (size_t at = 0; at < first_slack * rows; at++) {
        least = fmin(least, costs[at]);
        most = fmax(most, costs[at]);
    }
    for (size_t w = 0; w < rows; w++) {
        for (size_t p = 0; p < first_slack; p++) {
            tableau[w * width + p] =
                1 + (most > least ? (costs[p * rows + w] - least) / (most - least) : 0);
            gains[p] = -1;
        }
        basis[w] = first_slack + w;
        tableau[w * width + basis[w]] = tableau[w * width + last] = 1;
    }
    /* Any weights give a valid bound, so rounding may cut this short. */
    for (size_t pivots = 0; pivots < 20 * width; pivots++) {
        size_t column = 0, row = rows;
        while (column < last && gains[column] > -TINY)
            column++;
        double tightest = INFINITY;
        for (size_t w = 0; column < last && w < rows; w++) {
            if (tableau[w * width + column] <= TINY)
                continue;
            const double ratio = tableau[w * width + last] / tableau[w * width + column];
            if (row == rows || ratio < tightest || (ratio == tightest && basis[w] < basis[row])) {
                tightest = ratio;
                row = w;
            }
        }
        if (row == rows)
            break;
        pivot(tableau, rows + 1, width, row, column);
        basis[row] = column;
    }
    double sum = 0;
    for (size_t w = 0; w < rows; w++)
        sum += weights[w] = fmax(0, gains[first_slack + w]);
    for (size_t w = 0; w < rows; w++)
        weights[w] = sum > 0 ? weights[w] / sum : 1.0 / worlds;
    free(tableau);
    free(basis);
    return true;
}
