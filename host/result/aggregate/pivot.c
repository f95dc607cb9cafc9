#include "result/aggregate/pivot.h"

#include "base/memory.h"

static int by_number(const void *first, const void *second, void *numbers)
{
    const int a = *(const int *)first, b = *(const int *)second;
    const double *number = numbers;
    return number[a] < number[b] ? -1 : number[a] > number[b] ? 1 : a - b;
}

fw_status axis_init(struct axis *axis, const struct design *design, int key, int most,
                    struct error *error)
{
    *axis = (struct axis){.key = key, .bin_count = 1};
    if (key == NO_KEY)
        return FW_OK;
    axis->varied = &design->keys[key];
    const int count = axis->varied->value_count;
    axis->bin_count = most > 0 && most < count ? most : count;
    axis->sorted = NEW_ARRAY(int, count);
    axis->bin_of = NEW_ARRAY(int, count);
    if (!axis->sorted || !axis->bin_of)
        return fail_memory(error);
    for (int i = 0; i < count; i++)
        axis->sorted[i] = i;
    if (most > 0 && axis->varied->numbers)
        qsort_r(axis->sorted, count, sizeof(int), by_number, axis->varied->numbers);
    for (int bin = 0; bin < axis->bin_count; bin++)
        for (int i = axis_bin_start(axis, bin); i < axis_bin_start(axis, bin + 1); i++)
            axis->bin_of[axis->sorted[i]] = bin;
    return FW_OK;
}

void axis_free(struct axis *axis)
{
    free(axis->sorted);
    free(axis->bin_of);
}

fw_status pivot_init(struct pivot *pivot, const struct design *design, const struct axis *axes,
                     int axis_count, int world_count, struct error *error)
{
    *pivot = (struct pivot){design, axis_count, world_count, .cell_count = 1};
    for (int a = 0; a < axis_count; a++) {
        TRY(axis_init(&pivot->axes[a], design, axes[a].key, axes[a].bin_count, error));
        pivot->cell_count *= (size_t)pivot->axes[a].bin_count;
    }
    pivot->groups = NEW_ARRAY(struct group, pivot->cell_count * (size_t)world_count);
    return pivot->groups ? FW_OK : fail_memory(error);
}

void pivot_free(struct pivot *pivot)
{
    for (int a = 0; a < pivot->axis_count; a++)
        axis_free(&pivot->axes[a]);
    free(pivot->groups);
}

void group_add(struct group *group, const struct row *row)
{
    group->cases++;
    group->statuses[row->status]++;
    group->limits[row->limit]++;
    average_add(&group->j_exp, row->repeat, row->j_exp);
    const struct noise noise = noise_of(row);
    average_add_noisy(&group->j_real, row->repeat, row->evaluation.statistics.mean, noise);
    average_add_noisy(&group->shift, row->repeat, row->evaluation.shift.value, noise);
    const struct measure cost = cost_of(row), gain = gain_of(row);
    average_add_noisy(&group->cost, row->repeat, cost.value, cost.noise);
    average_add_noisy(&group->gain, row->repeat, gain.value, gain.noise);
    group->reacting += row_reacts(row);
    const struct tail *tail = tail_of(row);
    if (tail)
        average_add(&group->cvar, row->repeat, tail->cvar.value);
}

struct group *pivot_group(const struct pivot *pivot, int world, const int *bins)
{
    size_t index = (size_t)world;
    for (int a = 0; a < pivot->axis_count; a++)
        index = index * (size_t)pivot->axes[a].bin_count + (size_t)bins[a];
    return &pivot->groups[index];
}

void pivot_add(struct pivot *pivot, const struct row *row)
{
    int bins[MAX_KEYS];
    for (int a = 0; a < pivot->axis_count; a++) {
        const struct axis *axis = &pivot->axes[a];
        bins[a] = axis->varied
                      ? axis->bin_of[design_value(pivot->design, row->case_index, axis->key)]
                      : 0;
    }
    if (row->regime < pivot->world_count)
        group_add(pivot_group(pivot, row->regime, bins), row);
}

int pivot_bin(const struct pivot *pivot, size_t cell, int axis)
{
    for (int a = pivot->axis_count - 1; a > axis; a--)
        cell /= (size_t)pivot->axes[a].bin_count;
    return (int)(cell % (size_t)pivot->axes[axis].bin_count);
}
