#include "study/identity.h"

#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file_io.h"
#include "base/memory.h"
#include "read/limits.h"
#include "read/named_files.h"
#include "result/document.h"
#include "result/exact_text.h"
#include "study/checksum.h"
#include "study/differences.h"

enum { BLOCK_BYTES = 16384 };

/* The size and checksum of a file that the study names, or null if no case can read it. */
static json_t *file_stamp(const char *path)
{
    char block[BLOCK_BYTES];
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0)
        return json_null();
    uint32_t sum = 0;
    uint64_t size = 0;
    ssize_t count;
    while (size <= MAX_FILE_BYTES &&
           (count = file_read_at(descriptor, block, sizeof block, size)) > 0) {
        sum = checksum(sum, block, (size_t)count);
        size += (uint64_t)count;
    }
    close(descriptor);
    return json_sprintf("%" PRIu64 " bytes, CRC-32 %08" PRIx32, size, sum);
}

json_t *identity_stamps(json_t *definition, const char *study_path)
{
    json_t *paths = definition ? named_files(definition, study_path) : NULL, *path;
    json_t *stamps = paths ? json_object() : NULL;
    const char *name;
    json_object_foreach (paths, name, path)
        stamps = with_member(stamps, name, file_stamp(json_string_value(path)));
    json_decref(paths);
    return stamps;
}

/* Null for an option that has no default and was not set. */
static json_t *option_value(const struct settings *settings, const struct setting *setting)
{
    const void *field = (const char *)settings + setting->offset;
    const bool set =
        setting->preset || (setting->given && ((const bool *)settings)[setting->given]);
    const struct statistics_options *statistics = field;
    json_t *list = NULL;
    switch (setting->type) {
    case TYPE_FLAG:
        return set || *(const bool *)field ? json_boolean(*(const bool *)field) : json_null();
    case TYPE_WHOLE:
        return set || *(const uint64_t *)field ? whole_number(*(const uint64_t *)field)
                                               : json_null();
    case TYPE_COUNT_OR_AUTO:
        return json_integer(*(const int *)field);
    case TYPE_REAL:
        return isfinite(*(const double *)field) && (set || *(const double *)field != 0)
                   ? json_real(*(const double *)field)
                   : json_null();
    case TYPE_MEGABYTES:
        return json_real((double)*(const size_t *)field / MEGABYTE);
    case TYPE_TEXT:
        return json_string(field);
    case TYPE_CHOICE:
        return set || *(const int *)field ? json_string(setting->choices[*(const int *)field])
                                          : json_null();
    case TYPE_LEVEL_LIST:
        list = json_array();
        for (int i = 0; i < statistics->level_count; i++)
            list = with_item(list, json_real(statistics->levels[i]));
        break;
    case TYPE_DEVICE_LIST: /* devices change no result */
        break;
    }
    return list;
}

const char IDENTITY_PATIENT[] = "time-limit given";

static json_t *all_options(const struct settings *settings)
{
    json_t *options = json_pack("{sb}", IDENTITY_PATIENT,
                                settings->time_limit_given && settings->planner.work_limit == 0);
    for (const struct setting *setting = SETTINGS; setting->name; setting++)
        if (setting->effect == CHANGES_RESULTS)
            options = with_member(options, setting->name, option_value(settings, setting));
    return options;
}

/* The first two stand with the study's own keys, and a study turns the other two off. */
json_t *identity_options(const struct settings *settings)
{
    static const char *const ELSEWHERE[] = {"trials", "seed", "exposures", "trace"};
    json_t *options = all_options(settings);
    for (size_t i = 0; i < sizeof ELSEWHERE / sizeof *ELSEWHERE; i++)
        json_object_del(options, ELSEWHERE[i]);
    return options;
}

/* Objects compare equal in any order, but the order of these numbers the cases and the rows. */
static json_t *order_of(const struct design *design)
{
    json_t *keys = json_array(), *regimes = json_array();
    for (int k = 0; k < design->key_count; k++)
        keys = with_item(keys, json_string(design->keys[k].name));
    for (int r = 1; r < design->regime_count; r++)
        regimes = with_item(regimes, json_string(design->regimes[r]));
    return json_pack("{so so}", "vary", keys, "regimes", regimes);
}

json_t *identity_create(const struct study *study)
{
    const struct settings *settings = &study->settings;
    /* Under these two the default is not the same as that number given. */
    const bool unset =
        !settings->trials_given && (settings->precision > 0 || study->design.has_policy);
    json_t *definition =
        json_pack("{sO sO so so so sO* sO*}", "base", study->base, "vary", study->vary, "repeats",
                  whole_number(study->design.repeats), "trials",
                  unset ? json_null() : whole_number(settings->trials), "seed",
                  whole_number(settings->seed), "plan", study->plan, "compare", study->compare);
    json_t *files = identity_stamps(definition, study->path);
    return json_pack("{so so so so}", "study", definition, "options", identity_options(settings),
                     "files", files, "order", order_of(&study->design));
}

uint64_t identity_repeats(const json_t *identity)
{
    return (uint64_t)count_at(json_object_get(identity, "study"), "repeats");
}

fw_status identity_check_repeats(uint64_t before, uint64_t now, struct error *error)
{
    if (now >= before)
        return FW_OK;
    return fail(error, FW_INVALID,
                "cannot resume, because repeats was %" PRIu64 " and is now %" PRIu64
                ", and a study can only grow. Ask for %" PRIu64
                " or more, or start afresh without --resume",
                before, now, before);
}

static void compare(struct differences *differences, json_t *first, json_t *second)
{
    static const char *const PARTS[][2] = {{"study", ""},
                                           {"options", "--"},
                                           {"files", "the file "},
                                           {"scenario", "the scenario's "},
                                           {"command", "the "}};
    for (size_t i = 0; i < sizeof PARTS / sizeof *PARTS; i++)
        differences_add(differences, PARTS[i][1], json_object_get(first, PARTS[i][0]),
                        json_object_get(second, PARTS[i][0]));
    if (differences->count == 0)
        differences_add(differences, "in order, ", json_object_get(first, "order"),
                        json_object_get(second, "order"));
}

fw_status identity_compare(json_t *before, json_t *now, struct error *error)
{
    /* A release that lacked an option worked as under its default. */
    const struct settings defaults = settings_defaults();
    json_t *options = identity_options(&defaults);
    /* Where it did not record this, either is accepted. */
    json_object_set(options, IDENTITY_PATIENT,
                    json_object_get(json_object_get(now, "options"), IDENTITY_PATIENT));
    json_object_update(options, json_object_get(before, "options"));
    json_t *completed = with_member(json_copy(before), "options", options);
    json_t *definition = with_member(json_copy(json_object_get(before, "study")), "repeats",
                                     whole_number(identity_repeats(now)));
    completed = with_member(completed, "study", definition);
    if (!completed)
        return fail_memory(error);
    struct differences differences = {0};
    compare(&differences, completed, now);
    json_decref(completed);
    if (differences.count == 0)
        return identity_check_repeats(identity_repeats(before), identity_repeats(now), error);
    return fail(error, FW_INVALID,
                "cannot resume, because the study has changed: %s. Undo that, or start afresh "
                "without --resume",
                differences.text);
}

/* Compares each rank's identity, which this releases, with rank 0's. */
static fw_status match_ranks(const struct cluster *cluster, json_t *identity, const char *name,
                             const char *what, struct error *error)
{
    char *own = identity ? exact_json(identity) : NULL;
    uint64_t size = own ? strlen(own) + 1 : 0;
    cluster_broadcast(cluster, &size, sizeof size);
    char *text = !own ? NULL : cluster->rank == 0 ? strdup(own) : NEW_ARRAY(char, size);
    fw_status status = cluster_agree(cluster, text ? FW_OK : fail_memory(error), error);
    if (status == FW_OK && text) {
        cluster_broadcast(cluster, text, size);
        json_t *first = json_loads(text, 0, NULL);
        struct differences differences = {.rank = cluster->rank};
        if (strcmp(text, own) != 0)
            compare(&differences, first, identity);
        json_decref(first);
        if (differences.count > 0)
            status = fail(error, FW_INVALID, "%s: the ranks see different %s: %s", name, what,
                          differences.text);
        status = cluster_agree(cluster, status, error);
    }
    free(text);
    free(own);
    json_decref(identity);
    return status;
}

fw_status identity_match_study(const struct cluster *cluster, const struct study *study,
                               json_t *identity, struct error *error)
{
    if (!cluster)
        return FW_OK;
    json_t *command = json_pack("{ss sb}", "version", FOREWATCH_VERSION, "flag --dry-run",
                                study->settings.dry_run);
    return match_ranks(cluster, with_member(json_copy(identity), "command", command), study->path,
                       "studies, files or options", error);
}

static int add_to_checksum(const char *text, size_t size, void *sum)
{
    *(uint32_t *)sum = checksum(*(uint32_t *)sum, text, size);
    return 0;
}

static json_t *stamp(uint32_t sum)
{
    return json_sprintf("CRC-32 %08" PRIx32, sum);
}

fw_status identity_match_case(const struct cluster *cluster, const struct outcome *outcome,
                              enum stage goal, const struct settings *settings, const char *name,
                              struct error *error)
{
    static const char *const GOALS[] = {"reading", "forecast", "plan", "evaluation"};
    if (!cluster)
        return FW_OK;
    /* The resolved scenario holds all that its files gave, however they were written. */
    json_t *scenario = scenario_to_json(outcome->scenario), *part;
    json_t *stamps = scenario ? json_object() : NULL;
    const char *key;
    json_object_foreach (scenario, key, part) {
        uint32_t sum = 0;
        const int failed = json_dump_callback(part, add_to_checksum, &sum, JSON_ENCODE_ANY);
        stamps = with_member(stamps, key, failed ? NULL : stamp(sum));
    }
    json_decref(scenario);

    const struct plan *plan = &outcome->plan;
    const struct allocation *allocation = &outcome->allocation;
    const size_t robots = (size_t)plan->robot_count, steps = (size_t)plan->steps;
    const size_t edges = (size_t)allocation->edge_count;
    uint32_t sum = 0;
    if (plan->path)
        sum = checksum(checksum(0, plan->path, robots * (steps + 1) * sizeof *plan->path),
                       plan->action, robots * steps * sizeof *plan->action);
    if (allocation->first)
        sum = checksum(checksum(sum, allocation->first, (edges + 1) * sizeof(int)),
                       allocation->nodes, (size_t)allocation->first[edges] * sizeof(int));

    json_t *options = all_options(settings);
    if (settings->precision > 0 && !settings->trials_given)
        json_object_del(options, "trials");
    return match_ranks(cluster,
                       json_pack("{so so s{ss ss so}}", "options", options, "scenario", stamps,
                                 "command", "version", FOREWATCH_VERSION, "last stage", GOALS[goal],
                                 "plan", plan->path ? stamp(sum) : json_null()),
                       name, "scenarios, plans or options", error);
}
