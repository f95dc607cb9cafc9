#include "study/check.h"

#include <inttypes.h>
#include <locale.h>

#include <omp.h>

#include "study/cases.h"

enum { MAX_NOTED_VALUES = 16 };

/* The combinations that their policy refuses. */
struct refusals {
    uint64_t count, first;
    struct error cause; /* of the first */
};

/* Having no plan is a result, not a mistake, and so is being refused. `refusals` may be NULL. */
static fw_status check_case(const struct study *study, uint64_t index,
                            const struct monitor *monitor, struct refusals *refusals,
                            struct error *error)
{
    struct study_case built;
    const fw_status status = case_build(study, (uint32_t)index, monitor, &built, error);
    const bool refused = built.refused;
    case_free(&built);
    if (refused && refusals) {
#pragma omp critical(forewatch_study_refusals)
        if (refusals->count++ == 0 || index < refusals->first) {
            refusals->first = index;
            refusals->cause = *error;
        }
    }
    return status == FW_INFEASIBLE || refused ? FW_OK : status;
}

/* For each message, the cases that gave it. */
struct notes {
    json_t *seen;
    uint64_t index;
};

static void count_note(void *user, const char *message)
{
    const struct notes *notes = user;
    json_t *cases = json_object_get(notes->seen, message);
    if (!cases && json_object_set_new(notes->seen, message, cases = json_array()) != 0)
        return;
    const json_t *last = json_array_get(cases, json_array_size(cases) - 1);
    if (!last || (uint64_t)json_integer_value(last) != notes->index)
        json_array_append_new(cases, json_integer((json_int_t)notes->index));
}

/* One key at a time. That finds most mistakes at once, and gives the notes of each graph file. A
 * note that is not true of all these cases names one of which it is. */
static fw_status check_values(const struct study *study, const struct monitor *monitor,
                              struct error *error)
{
    struct notes notes = {json_object(), 0};
    const struct monitor counting = {.note = count_note, .note_user = &notes};
    size_t checked = 1;
    fw_status status = check_case(study, 0, &counting, NULL, error);
    for (int k = 0; k < study->design.key_count; k++) {
        const struct varied_key *key = &study->design.keys[k];
        for (int i = 1; status == FW_OK && i < key->value_count && i < MAX_NOTED_VALUES;
             i++, checked++) {
            notes.index = (uint64_t)i * key->stride;
            status = monitor_progress(monitor, "checking", 0)
                         ? check_case(study, notes.index, &counting, NULL, error)
                         : fail_cancelled(error);
        }
    }
    const char *message;
    json_t *cases;
    json_object_foreach (notes.seen, message, cases) {
        struct error note;
        error_set(&note, "%s", message);
        if (json_array_size(cases) < checked)
            case_name(study, (uint32_t)json_integer_value(json_array_get(cases, 0)), &note);
        monitor_note(monitor, "%s", note.message);
    }
    json_decref(notes.seen);
    return status;
}

/* This rank's share of the first repeat. The error is that of the lowest case, whatever the
 * threads. */
static fw_status check_combinations(const struct study *study, const struct cluster *cluster,
                                    int threads, const struct monitor *monitor,
                                    struct refusals *refusals, struct error *error)
{
    const uint64_t total = study->design.combinations, ranks = (uint64_t)cluster_size(cluster);
    const uint64_t rank = (uint64_t)cluster_rank(cluster);
    const uint64_t first = total * rank / ranks, last = total * (rank + 1) / ranks;
    _Atomic uint64_t next = first, failed = last;
    fw_status status = FW_OK;
    locale_t callers = uselocale((locale_t)0);
#pragma omp parallel num_threads(threads)
    {
        locale_t before = uselocale(callers);
        for (uint64_t index = next++; index < failed; index = next++) {
            struct error own_error;
            const fw_status own_status =
                monitor_progress(omp_get_thread_num() == 0 ? monitor : NULL, "checking",
                                 (double)(index - first) / (double)(last - first))
                    ? check_case(study, index, NULL, refusals, &own_error)
                    : fail_cancelled(&own_error);
            if (own_status == FW_OK)
                continue;
#pragma omp critical(forewatch_study_check)
            if (index < failed) {
                failed = index;
                status = own_status;
                *error = own_error;
            }
        }
        uselocale(before);
    }
    return status;
}

fw_status study_check(const struct study *study, const struct cluster *cluster, int threads,
                      const struct monitor *monitor, struct error *error)
{
    TRY(cluster_agree(
        cluster, cluster_rank(cluster) == 0 ? check_values(study, monitor, error) : FW_OK, error));
    struct refusals refusals = {0};
    TRY(cluster_agree(
        cluster, check_combinations(study, cluster, threads, monitor, &refusals, error), error));
    /* Gives every rank the cause of the lowest that has one. */
    if (cluster_agree(cluster, refusals.count ? FW_INVALID : FW_OK, &refusals.cause) == FW_OK)
        return FW_OK;
    cluster_sum(cluster, &refusals.count, 1);
    if (refusals.count == study->design.combinations)
        return fail(error, FW_INVALID, "%s: %s", study->path, refusals.cause.message);
    if (cluster_rank(cluster) == 0)
        monitor_note(monitor, "%" PRIu64 " of %" PRIu64 " combinations are recorded as refused: %s",
                     refusals.count, study->design.combinations, refusals.cause.message);
    return FW_OK;
}
