/* For X and a centre c in a range of width R, and a bet b < 1 / R, exp(b (X - mean) - psi(b) (X -
 * c)^2) has expectation at most 1 when psi(b) = b^2 / (2 (1 - b R)), and likewise for mean - X. By
 * Ville's inequality the product over the trials ever passes 2 / alpha with probability at most
 * alpha / 2. Each look uses + - * / and sqrt alone, which round alike on every machine. */
#include "stats/sequence.h"

#include <math.h>

enum { FIRST_LOOK = 256, TRIALS_PER_ADDED_TRIAL = 8 };

/* Of 1 / R, beyond which the bound fails. */
static const double LARGEST_BET = 0.5;

static double width(const struct sequence *sequence)
{
    return sequence->range.high - sequence->range.low;
}

/* The bet that narrows the interval to the precision soonest or, if the cap comes first, that makes
 * it narrowest there. */
static double choose_bet(const struct sequence *sequence, double variance)
{
    const double range = width(sequence);
    const double rate = 2 * sequence->log_odds / sequence->most_trials;
    const double goal = fmax(sequence->precision, sqrt(rate * variance) + rate * range);
    return fmin(1 / (variance / goal + range), LARGEST_BET / range);
}

/* As if one more trial had shown the widest spread, which keeps early bets small. */
static double cautious_variance(const struct sequence *sequence, double squares, double trials)
{
    const double half_range = width(sequence) / 2;
    return (half_range * half_range + squares) / (trials + 1);
}

struct sequence sequence_start(struct interval range, double precision, double alpha,
                               uint64_t most_trials)
{
    struct sequence sequence = {.range = range,
                                .log_odds = log(2 / alpha),
                                .precision = precision,
                                .most_trials = (double)most_trials,
                                .centre = (range.low + range.high) / 2};
    if (width(&sequence) > 0)
        sequence.bet = choose_bet(&sequence, cautious_variance(&sequence, 0, 0));
    return sequence;
}

uint64_t sequence_next_look(uint64_t done)
{
    const uint64_t added = done / TRIALS_PER_ADDED_TRIAL;
    return done + FIRST_LOOK + added - added % FIRST_LOOK;
}

void sequence_look(struct sequence *sequence, const struct histogram *round,
                   const struct histogram *total)
{
    sequence->looks++;
    if (width(sequence) == 0)
        return;
    const double bet = sequence->bet, n = (double)round->trials;
    const double psi = bet * bet / (2 * (1 - bet * width(sequence)));
    const double offset = round->mean - sequence->centre;
    sequence->stakes += bet * n;
    sequence->wins += bet * n * round->mean;
    sequence->spread += psi * (round->squares + n * offset * offset);
    sequence->centre = total->mean;
    sequence->bet =
        choose_bet(sequence, cautious_variance(sequence, total->squares, (double)total->trials));
}

struct interval sequence_interval(const struct sequence *sequence, const struct histogram *total)
{
    if (width(sequence) == 0)
        return sequence->range;
    const double middle = sequence->wins / sequence->stakes;
    const double margin = (sequence->log_odds + sequence->spread) / sequence->stakes;
    return histogram_clip(total, (struct interval){fmin(middle - margin, total->mean),
                                                   fmax(middle + margin, total->mean)});
}

bool sequence_is_precise(const struct sequence *sequence, const struct histogram *total)
{
    const struct interval interval = sequence_interval(sequence, total);
    return fmax(total->mean - interval.low, interval.high - total->mean) <= sequence->precision;
}

double sequence_trials_needed(const struct sequence *sequence, const struct histogram *total)
{
    const double precision = sequence->precision;
    return 2 * sequence->log_odds * (histogram_variance(total) / precision + width(sequence)) /
           precision;
}

double sequence_share_of_alpha(const struct sequence *sequence)
{
    return sequence ? 1 / (sequence->looks * (sequence->looks + 1.0)) : 1;
}
