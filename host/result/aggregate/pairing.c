#include "result/aggregate/pairing.h"

#include <math.h>

#include "base/memory.h"

/* With more values than this, only the first is compared with the others. */
enum { MAX_BASES = 8 };

struct paired {
    bool present;
    uint64_t family; /* the cases that differ only in the compared key */
    double j_exp, cvar;
    struct measure j_real, cost;
};

static fw_status add_curves(struct pairing *pairing, int key, struct error *error)
{
    const int values = pairing->design->keys[key].value_count;
    if (key == pairing->design->compared || values < 2 ||
        pairing->count * (size_t)values > MAX_GROUPS)
        return FW_OK;
    struct curves *curves = &pairing->by_key[pairing->key_count++];
    TRY(axis_init(&curves->axis, pairing->design, key, values, error));
    curves->points = NEW_ARRAY(struct difference, pairing->count * (size_t)values);
    if (!curves->points)
        return fail_memory(error);
    for (size_t i = 0; i < pairing->count; i++)
        for (int bin = 0; bin < values; bin++)
            curve_of(curves, i)[bin] = pairing->differences[i];
    return FW_OK;
}

fw_status pairing_init(struct pairing *pairing, const struct design *design, struct error *error)
{
    *pairing = (struct pairing){.design = design};
    if (design->compared < 0)
        return FW_OK;
    const int values = design->keys[design->compared].value_count, regimes = design->regime_count;
    pairing->bases = values <= MAX_BASES ? values : 1;
    pairing->held = NEW_ARRAY(struct paired, pairing->bases * regimes);
    pairing->differences = NEW_ARRAY(struct difference, (size_t)pairing->bases * values * regimes);
    if (!pairing->held || !pairing->differences)
        return fail_memory(error);
    for (int first = 0; first < pairing->bases; first++)
        for (int second = first + 1; second < values; second++)
            for (int regime = 0; regime < regimes; regime++)
                pairing->differences[pairing->count++] =
                    (struct difference){.first = first, .second = second, .regime = regime};
    for (int key = 0; pairing->count > 0 && key < design->key_count; key++)
        TRY(add_curves(pairing, key, error));
    return FW_OK;
}

void pairing_free(struct pairing *pairing)
{
    for (int k = 0; k < pairing->key_count; k++) {
        axis_free(&pairing->by_key[k].axis);
        free(pairing->by_key[k].points);
    }
    free(pairing->differences);
    free(pairing->held);
    *pairing = (struct pairing){0};
}

/* The two have trials of their own, so their errors are independent. */
static struct noise noise_between(struct noise own, struct noise other)
{
    return (struct noise){own.variance + other.variance, fmax(own.fall, other.rise),
                          fmax(own.rise, other.fall)};
}

static void add_pair(struct difference *difference, uint64_t repeat, const struct paired *first,
                     const struct paired *second)
{
    const int order = compare_costs(second->cost.value, first->cost.value);
    average_add(&difference->j_exp, repeat, second->j_exp - first->j_exp);
    average_add(&difference->cvar, repeat, second->cvar - first->cvar);
    average_add_noisy(&difference->j_real, repeat, second->j_real.value - first->j_real.value,
                      noise_between(second->j_real.noise, first->j_real.noise));
    /* Rounding must not give a difference a sign. */
    average_add_noisy(&difference->cost, repeat, order ? second->cost.value - first->cost.value : 0,
                      noise_between(second->cost.noise, first->cost.noise));
    difference->lower += order < 0;
    difference->higher += order > 0;
}

void pairing_add(struct pairing *pairing, const struct row *row)
{
    const struct design *design = pairing->design;
    if (pairing->count == 0 || !row_has_plan(row))
        return;
    const int values = design->keys[design->compared].value_count, regimes = design->regime_count;
    const int second = design_value(design, row->case_index, design->compared);
    const uint64_t family = row->case_index / (uint64_t)values;
    const struct tail *tail = tail_of(row);
    const struct paired own = {.present = true,
                               .family = family,
                               .j_exp = row->j_exp,
                               .cvar = tail ? tail->cvar.value : NAN,
                               .j_real = {row->evaluation.statistics.mean, noise_of(row)},
                               .cost = cost_of(row)};
    size_t earlier_pairs = 0;
    for (int first = 0; first < second && first < pairing->bases; first++) {
        const struct paired *held = &pairing->held[first * regimes + row->regime];
        const size_t index = (earlier_pairs + (size_t)(second - first - 1)) * regimes + row->regime;
        earlier_pairs += (size_t)(values - first - 1);
        if (!held->present || held->family != family)
            continue;
        add_pair(&pairing->differences[index], row->repeat, held, &own);
        for (int k = 0; k < pairing->key_count; k++) {
            const struct axis *axis = &pairing->by_key[k].axis;
            const int bin = axis->bin_of[design_value(design, row->case_index, axis->key)];
            add_pair(&curve_of(&pairing->by_key[k], index)[bin], row->repeat, held, &own);
        }
    }
    if (second < pairing->bases)
        pairing->held[second * regimes + row->regime] = own;
}
