#include "study/definition.h"

#include <stdlib.h>
#include <string.h>

#include "read/design.h"
#include "read/limits.h"
#include "read/named_files.h"
#include "read/text/decode.h"
#include "read/text/field.h"
#include "study/dotted.h"

static const char *const STUDY_KEYS[] = {"base",   "vary", "plan",    "compare", "repeats",
                                         "trials", "seed", "$schema", NULL};

static fw_status check_distinct(struct field list, const struct varied_key *key,
                                struct error *error)
{
    json_t *seen = json_object();
    fw_status status = FW_OK;
    for (int i = 0; status == FW_OK && i < key->value_count; i++) {
        if (json_object_get(seen, key->labels[i]))
            status = field_fail(field_at(&list, i), error, "%s is listed twice", key->labels[i]);
        else if (json_object_set_new(seen, key->labels[i], json_null()) != 0)
            status = fail_memory(error);
    }
    json_decref(seen);
    return status;
}

static fw_status check_list(struct field list, struct error *error)
{
    if (!dotted_is_valid(list.key))
        return field_fail(list, error, "expected a dotted key of the scenario, as in graph.nodes");
    if (json_is_object(list.value) && json_object_size(list.value) > 0)
        return field_fail(list, error,
                          "expected a list of values; for a key inside, write \"%s.%s\"", list.key,
                          json_object_iter_key(json_object_iter(list.value)));
    if (!json_is_array(list.value) || field_size(list) == 0)
        return field_expected(list, "a list of at least one value", error);
    return FW_OK;
}

static fw_status read_design(const struct field *root, struct study *study, struct error *error)
{
    const struct field vary = field_get(root, "vary");
    uint64_t repeats = 1;
    TRY(field_uint64(field_get(root, "repeats"), 1, INT64_MAX, &repeats, error));
    TRY(field_object(vary, NULL, error));
    study->vary = vary.value ? json_incref(vary.value) : json_object();
    if (!study->vary)
        return fail_memory(error);
    const char *name;
    json_t *values;
    json_object_foreach (study->vary, name, values)
        TRY(check_list(field_get(&vary, name), error));
    TRY(design_init(&study->design, study->vary, repeats, error));
    const struct field compare = field_get(root, "compare");
    const char *compared = NULL;
    TRY(field_text(compare, &compared, error));
    TRY(design_compare(&study->design, compared, error));
    study->compare = json_incref(compare.value);
    for (int k = 0; k < study->design.key_count; k++) {
        const struct varied_key *key = &study->design.keys[k];
        TRY(check_distinct(field_get(&vary, key->name), key, error));
    }
    return FW_OK;
}

static fw_status add_regimes(struct design *design, json_t *regimes, struct error *error)
{
    const char *name;
    json_t *regime;
    json_object_foreach (regimes, name, regime) {
        TRY(design_add_regime(design, name, error));
        if (design->regime_count > MAX_REGIMES + 1)
            return fail(error, FW_INVALID, "the cases name more than the limit of %d regimes",
                        MAX_REGIMES);
    }
    return FW_OK;
}

/* Every name that any case can have, so that all ranks number them alike. */
static fw_status gather_regimes(struct study *study, struct error *error)
{
    static const char PREFIX[] = "regimes.";
    struct design *design = &study->design;
    const json_t *choices = json_object_get(study->vary, "regimes");
    if (!choices)
        TRY(add_regimes(design, json_object_get(study->base, "regimes"), error));
    for (size_t i = 0; i < json_array_size(choices); i++)
        TRY(add_regimes(design, json_array_get(choices, i), error));
    for (int k = 0; k < design->key_count; k++) {
        if (strncmp(design->keys[k].name, PREFIX, strlen(PREFIX)) != 0)
            continue;
        const char *rest = design->keys[k].name + strlen(PREFIX);
        char *name = strndup(rest, strcspn(rest, "."));
        const fw_status status = name ? design_add_regime(design, name, error) : fail_memory(error);
        free(name);
        TRY(status);
    }
    return FW_OK;
}

static bool reacts(const json_t *kind)
{
    return json_is_string(kind) &&
           strcasecmp(json_string_value(kind), POLICY_NAMES[POLICY_FIXED]) != 0;
}

/* Whether some case has a policy. Whatever is set later replaces what was set before. */
static bool has_policy(const struct study *study)
{
    if (study->settings.policy_given)
        return study->settings.policy != POLICY_FIXED;
    const json_t *kinds = json_object_get(study->vary, "policy.kind"),
                 *policies = json_object_get(study->vary, "policy");
    bool found = !kinds && !policies &&
                 reacts(json_object_get(json_object_get(study->base, "policy"), "kind"));
    for (size_t i = 0; i < json_array_size(kinds ? kinds : policies); i++)
        found = found || reacts(kinds ? json_array_get(kinds, i)
                                      : json_object_get(json_array_get(policies, i), "kind"));
    return found;
}

static fw_status read_options(const struct field *root, struct study *study, struct error *error)
{
    struct settings *settings = &study->settings;
    const struct field trials_field = field_get(root, "trials");
    uint64_t trials = settings->trials, seed = settings->seed;
    TRY(field_uint64(trials_field, 1, INT64_MAX, &trials, error));
    TRY(field_uint64(field_get(root, "seed"), 0, UINT64_MAX, &seed, error));
    if (!settings->trials_given)
        settings->trials = trials;
    if (!settings->seed_given)
        settings->seed = seed;
    settings->trials_given = settings->trials_given || trials_field.value;
    /* A study's file has no place for these. */
    settings->exposures = settings->trace_given = false;
    const struct {
        bool given;
        const char *option, *key;
    } overrides[] = {{settings->method_given, "method", "support.method"},
                     {settings->objective_given, "objective", "objective.minimize"},
                     {settings->objective_given, "objective", "objective"},
                     {settings->policy_given, "policy", "policy.kind"}};
    for (size_t i = 0; i < sizeof overrides / sizeof *overrides; i++)
        if (overrides[i].given && design_find_key(&study->design, overrides[i].key) >= 0)
            return fail(error, FW_INVALID, "the study varies %s, so --%s cannot set it",
                        overrides[i].key, overrides[i].option);
    return FW_OK;
}

/* The path of the file that a field names, to be freed. */
static fw_status find_file(struct field field, const struct study *study, char **path,
                           struct error *error)
{
    const char *name = json_string_value(field.value);
    if (is_standard_input(name))
        return field_fail(field, error,
                          "a study cannot use standard input, which it could not read again to "
                          "resume; save it to a file");
    *path = path_beside(study->path, name);
    return *path ? FW_OK : fail_memory(error);
}

static fw_status read_base(struct field base, struct study *study, struct error *error)
{
    if (json_is_object(base.value)) {
        study->base = json_incref(base.value);
        return FW_OK;
    }
    if (!json_is_string(base.value))
        return field_expected(base, "a scenario, or the name of its file", error);
    TRY(find_file(base, study, &study->base_path, error));
    TRY(field_blame(base, input_json_file(study->base_path, NULL, &study->base, error), error));
    if (!json_is_object(study->base) || json_object_get(study->base, "base"))
        return field_fail(base, error, "%s is not a scenario", study->base_path);
    /* As the study calls it, but with the slashes of the path that was found. */
    const char *name = study->base_path + strlen(study->base_path) - json_string_length(base.value);
    return named_files_rebase(study->base, name) ? FW_OK : fail_memory(error);
}

/* Once, so that every case has the same plan whatever becomes of the file. */
static fw_status load_plan(struct field field, struct study *study, struct error *error)
{
    if (!field.value || json_is_null(field.value))
        return FW_OK;
    if (!json_is_string(field.value))
        return field_expected(field,
                              field.key ? "the name of a plan file (list several under vary.plan)"
                                        : "the name of a plan file, or null for the planner's own",
                              error);
    char *path = NULL, *text = NULL;
    TRY(find_file(field, study, &path, error));
    fw_status status = decode_file(path, NULL, &text, error);
    if (status != FW_OK)
        error_prefix(error, "%s", path);
    else if (json_object_set_new(study->plans, json_string_value(field.value),
                                 json_string_nocheck(text)) != 0)
        status = fail_memory(error);
    free(text);
    free(path);
    return field_blame(field, status, error);
}

static fw_status read_plans(const struct field *root, struct study *study, struct error *error)
{
    const struct field one = field_get(root, "plan"), vary = field_get(root, "vary");
    const struct field several = field_get(&vary, "plan");
    if (one.value && several.value)
        return field_fail(one, error, "the study also varies the plan; keep one of the two");
    if (json_object_get(study->base, "plan"))
        return fail(
            error, FW_INVALID,
            "base: a scenario has no \"plan\"; a study names its plan file beside \"base\"");
    study->plan = json_incref(one.value);
    study->plans = json_object();
    TRY(load_plan(one, study, error));
    for (int i = 0; i < field_size(several); i++)
        TRY(load_plan(field_at(&several, i), study, error));
    return FW_OK;
}

static fw_status read_document(json_t *document, struct study *study, struct error *error)
{
    const struct field root = field_root(document);
    if (json_object_get(document, "graph") && !json_object_get(document, "base"))
        return fail(error, FW_INVALID,
                    "this is a scenario; a study has one under \"base\", and the keys to sweep "
                    "under \"vary\"");
    TRY(field_object(root, STUDY_KEYS, error));
    TRY(read_base(field_need(&root, "base"), study, error));
    TRY(read_design(&root, study, error));
    TRY(read_plans(&root, study, error));
    TRY(gather_regimes(study, error));
    study->design.has_policy = has_policy(study);
    return read_options(&root, study, error);
}

fw_status study_from_json(json_t *document, const char *path, const struct settings *settings,
                          struct study *study, struct error *error)
{
    *study = (struct study){.path = path, .settings = *settings, .cache = input_cache_create()};
    const fw_status status =
        study->cache ? read_document(document, study, error) : fail_memory(error);
    if (status != FW_OK)
        error_prefix(error, "%s", path);
    return status;
}

fw_status study_read(const char *path, const struct settings *settings, struct study *study,
                     struct error *error)
{
    *study = (struct study){0};
    json_t *document;
    TRY(input_json_file(path, NULL, &document, error));
    const fw_status status = study_from_json(document, path, settings, study, error);
    json_decref(document);
    return status;
}

void study_free(struct study *study)
{
    json_decref(study->base);
    json_decref(study->vary);
    json_decref(study->plan);
    json_decref(study->compare);
    json_decref(study->plans);
    free(study->base_path);
    design_free(&study->design);
    if (study->cache)
        input_cache_destroy(study->cache);
    *study = (struct study){0};
}
