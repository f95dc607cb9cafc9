#include <string.h>

#include "write/json/study.h"
#include "write/report/study/label.h"
#include "write/report/study/study_view.h"

enum { MAX_DIFFERENCES = 100, MAX_CROSSINGS = 6, MAX_CURVES = 6, MAX_CURVE_POINTS = 200 };

/* More than these start folded away. */
enum { FEW_DIFFERENCES = 6 };

static json_t *pair_view(const struct design *design, const struct difference *difference)
{
    const struct varied_key *key = &design->keys[design->compared];
    return json_pack("{so so so}", "minus", value_label(key, difference->first), "value",
                     value_label(key, difference->second), "world",
                     view_world_name(design, difference->regime));
}

json_t *differences_view(const struct pairing *pairing, double confidence)
{
    const struct design *design = pairing->design;
    if (pairing->count == 0)
        return json_null();
    const size_t regimes = (size_t)design->regime_count, pairs = pairing->count / regimes;
    const size_t count = pairing->count < MAX_DIFFERENCES ? pairing->count : MAX_DIFFERENCES;
    json_t *lines = json_array();
    for (size_t i = 0; i < count; i++) {
        const struct difference *difference =
            &pairing->differences[i % pairs * regimes + i / pairs];
        lines = with_item(lines,
                          difference_json(pair_view(design, difference), difference, confidence));
    }
    return json_pack("{so so sb si}", "name", view_text(design->keys[design->compared].name),
                     "differences", lines, "few", count <= FEW_DIFFERENCES, "cutAt",
                     pairing->count > count ? (int)count : 0);
}

static json_t *key_view(const struct pairing *pairing, const struct curves *curves, int worlds,
                        double confidence)
{
    const struct design *design = pairing->design;
    const struct varied_key *key = &design->keys[design->compared];
    const size_t regimes = (size_t)design->regime_count;
    /* The pairs that subtract the first value come first, and must do where there are many. */
    size_t pairs = pairing->count / regimes;
    if (pairs > MAX_CURVES)
        pairs = key->value_count > MAX_CURVES ? MAX_CURVES : (size_t)key->value_count - 1;
    json_t *labels = json_array(), *costs = json_array(), *counts = json_array(),
           *zeros = json_array();
    for (size_t pair = 0; pair < pairs; pair++) {
        json_t *names = pair_view(design, &pairing->differences[pair * regimes]);
        labels = with_item(
            labels, json_pack("s++", text_at(names, "value"), " − ", text_at(names, "minus")));
        json_decref(names);
    }
    for (size_t world = 0; world < (size_t)worlds; world++) {
        json_t *means = json_array(), *sizes = json_array(), *found = json_array();
        for (size_t cell = 0; cell < pairs * (size_t)curves->axis.bin_count; cell++) {
            const struct difference *point =
                curve_of(curves, cell % pairs * regimes + world) + cell / pairs;
            means = with_item(means, view_average(&point->cost, confidence));
            sizes = with_item(sizes,
                              json_pack("[ooo]", whole_number(point->cost.count),
                                        whole_number(point->lower), whole_number(point->higher)));
        }
        for (size_t pair = 0; pair < pairs; pair++)
            found = with_item(found, break_even_json(curves, pair * regimes + world,
                                                     design->repeats, confidence));
        costs = with_item(costs, means);
        counts = with_item(counts, sizes);
        zeros = with_item(zeros, found);
    }
    return json_pack("{s{so s{so so}} so so so}", "axes", "x", axis_view(&curves->axis), "series",
                     "name", view_text(key->name), "labels", labels, "cost", costs, "pairs", counts,
                     "crossings", zeros);
}

json_t *curves_view(const struct pairing *pairing, int worlds, double confidence)
{
    json_t *keys = json_array();
    for (int k = 0; k < pairing->key_count; k++)
        if (pairing->by_key[k].axis.bin_count <= MAX_CURVE_POINTS)
            keys = with_item(keys, key_view(pairing, &pairing->by_key[k], worlds, confidence));
    return keys;
}

/* Appends those of one curve that are clear, or those that are not. */
static json_t *with_crossings(json_t *list, const struct pairing *pairing,
                              const struct curves *curves, size_t index, bool clear,
                              double confidence)
{
    json_t *found = break_even_json(curves, index, pairing->design->repeats, confidence), *crossing;
    if (!found)
        return with_item(list, NULL);
    size_t i;
    json_array_foreach (found, i, crossing) {
        if (json_is_true(json_object_get(crossing, "clear")) != clear ||
            break_even_is_noise(crossing) || json_array_size(list) == MAX_CROSSINGS)
            continue;
        json_t *view = with_members(pair_view(pairing->design, &pairing->differences[index]),
                                    json_incref(crossing));
        view = with_member(view, "startsLower",
                           json_boolean(strcmp(text_at(crossing, "below"), "lower") == 0));
        view = with_member(view, "hasBounds", json_boolean(break_even_has_interval(crossing)));
        list = with_item(list, with_member(view, "by", axis_name(&curves->axis)));
    }
    json_decref(found);
    return list;
}

json_t *crossings_view(const struct pairing *pairing, double confidence)
{
    json_t *list = json_array();
    for (int clear = 1; clear >= 0; clear--)
        for (int k = 0; k < pairing->key_count; k++)
            for (size_t i = 0; i < pairing->count; i++)
                list = with_crossings(list, pairing, &pairing->by_key[k], i, clear, confidence);
    return list;
}
