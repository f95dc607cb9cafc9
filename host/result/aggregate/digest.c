#include "result/aggregate/digest.h"

#include "base/memory.h"

fw_status digest_create(const struct design *design, struct digest **digest, struct error *error)
{
    *digest = NEW_ARRAY(struct digest, 1);
    if (!*digest)
        return fail_memory(error);
    (*digest)->design = design;
    return pairing_init(&(*digest)->pairing, design, error);
}

void digest_destroy(struct digest *digest)
{
    if (!digest)
        return;
    for (int i = 0; i < digest->pivot_count; i++)
        pivot_free(&digest->pivots[i]);
    pairing_free(&digest->pairing);
    free(digest);
}

fw_status digest_add_pivot(struct digest *digest, const struct axis *axes, int axis_count,
                           int world_count, struct error *error)
{
    return pivot_init(&digest->pivots[digest->pivot_count++], digest->design, axes, axis_count,
                      world_count, error);
}

/* By keys first..end - 1, and then by the compared key. */
static fw_status add_means(struct digest *digest, int first, int end, struct error *error)
{
    const struct design *design = digest->design;
    struct axis axes[MAX_KEYS] = {0};
    int count = 0;
    for (int key = first; key < end; key++)
        if (key != design->compared)
            axes[count++].key = key;
    if (design->compared >= 0)
        axes[count++].key = design->compared;
    uint64_t groups = (uint64_t)design->regime_count;
    for (int a = 0; a < count; a++)
        groups *= (uint64_t)design->keys[axes[a].key].value_count;
    return groups > MAX_GROUPS ? FW_OK
                               : digest_add_pivot(digest, axes, count, design->regime_count, error);
}

fw_status digest_for_summary(const struct design *design, struct digest **digest,
                             struct error *error)
{
    TRY(digest_create(design, digest, error));
    const bool compares = design->compared >= 0;
    if (compares && design->keys[design->compared].value_count > MAX_GROUPS / design->regime_count)
        pairing_free(&(*digest)->pairing);
    TRY(add_means(*digest, 0, 0, error));
    for (int key = 0; key < design->key_count; key++)
        if (key != design->compared)
            TRY(add_means(*digest, key, key + 1, error));
    return design->key_count - compares > 1 ? add_means(*digest, 0, design->key_count, error)
                                            : FW_OK;
}

fw_status digest_row(void *user, const struct row *row, struct error *error)
{
    (void)error;
    struct digest *digest = user;
    if (row->regime == 0)
        group_add(&digest->all, row);
    if (row->evaluation.statistics.trials > digest->trials)
        digest->trials = row->evaluation.statistics.trials;
    if (tail_of(row))
        digest->cvar_level = tail_of(row)->level;
    for (int i = 0; i < digest->pivot_count; i++)
        pivot_add(&digest->pivots[i], row);
    pairing_add(&digest->pairing, row);
    calibration_add(&digest->calibration, row);
    return FW_OK;
}
