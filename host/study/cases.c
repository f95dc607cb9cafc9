#include "study/cases.h"

#include <inttypes.h>
#include <string.h>

#include "base/random.h"
#include "pipeline/pipeline.h"
#include "read/plan/plan.h"
#include "read/text/decode.h"
#include "read/text/field.h"
#include "study/checksum.h"
#include "study/dotted.h"

/* Seeds have 48 bits, all of which survive a spreadsheet's 15 digits. */
static const uint64_t SEED_MASK = (1ULL << 48) - 1;

/* Keeps the streams of trials, whose index is a case, apart from those of instances. */
static const uint64_t OF_TRIALS = 1ULL << 63;

static uint64_t draw_seed(uint64_t seed, uint64_t index)
{
    struct random stream = random_stream(seed, RANDOM_STUDY, index);
    return random_seed(&stream) & SEED_MASK;
}

/* Outer keys first, so that "graph" does not undo "graph.nodes". */
static fw_status apply_values(const struct study *study, uint32_t index, json_t *document,
                              struct error *error)
{
    const struct design *design = &study->design;
    for (int depth = 1, left = design->key_count; left > 0; depth++)
        for (int k = 0; k < design->key_count; k++) {
            const char *name = design->keys[k].name;
            if (dotted_depth(name) != depth)
                continue;
            const json_t *values = json_object_get(study->vary, name);
            if (strcmp(name, "plan") != 0)
                TRY(dotted_set(document, name,
                               json_array_get(values, design_value(design, index, k)), error));
            left--;
        }
    return FW_OK;
}

/* Of the generator's numbers, however they are ordered or spelt; 0 for a graph that is given. */
static uint32_t graph_fingerprint(json_t *graph)
{
    uint32_t fingerprint = 0;
    const char *key;
    json_t *value;
    double number;
    if (json_object_get(graph, "generate"))
        json_object_foreach (graph, key, value)
            if (strcmp(key, "seed") != 0 && json_to_number(value, &number))
                fingerprint += checksum(checksum(0, key, strlen(key)), &number, sizeof number);
    return fingerprint;
}

/* Gives the object under `key` its seed. A seed that the user wrote is kept in repeat 0. */
static bool reseed(json_t *parent, const char *key, uint64_t instance_seed, uint64_t repeat)
{
    const struct field object = field_root(json_object_get(parent, key));
    const struct field given = field_get(&object, "seed");
    uint64_t seed = 0;
    struct error left_to_the_reader;
    if (given.value &&
        (repeat == 0 || field_uint64(given, 0, UINT64_MAX, &seed, &left_to_the_reader) != FW_OK))
        return true;
    seed = (seed + instance_seed) & SEED_MASK;
    json_t *own = json_copy(object.value);
    return json_object_set_new(parent, key, own) == 0 &&
           json_object_set_new(own, "seed", json_integer((json_int_t)seed)) == 0;
}

static bool has(const json_t *parent, const char *key, const char *member)
{
    const json_t *value = json_object_get(json_object_get(parent, key), member);
    return value && !json_is_null(value);
}

static bool reseed_if_drawn(json_t *parent, const char *key, uint64_t instance_seed,
                            uint64_t repeat)
{
    return !has(parent, key, "count") || has(parent, key, "file") ||
           reseed(parent, key, instance_seed, repeat);
}

/* Of every generator in the scenario. What is changed is copied first, since the cases share it. */
static bool reseed_all(json_t *document, uint64_t seed, uint64_t repeat)
{
    if ((has(document, "graph", "generate") && !reseed(document, "graph", seed, repeat)) ||
        (has(document, "support", "seed") && !reseed(document, "support", seed, repeat)) ||
        !reseed_if_drawn(document, "robots", seed, repeat) ||
        !reseed_if_drawn(document, "adversaries", seed, repeat))
        return false;
    json_t *shared = json_object_get(document, "regimes"), *regime;
    if (!json_is_object(shared))
        return true;
    json_t *regimes = json_copy(shared);
    if (json_object_set_new(document, "regimes", regimes) != 0)
        return false;
    const char *name;
    json_object_foreach (regimes, name, regime) {
        json_t *own = json_copy(regime);
        if (json_object_iter_set_new(regimes, json_object_key_to_iter(name), own) != 0)
            return false;
        for (int k = 0; k < REGIME_KEY_COUNT; k++)
            if (REGIME_KEYS[k].type == KEY_ADVERSARIES &&
                !reseed_if_drawn(own, REGIME_KEYS[k].name, seed, repeat))
                return false;
    }
    return true;
}

/* What does not depend on an allocation that is still to be made. */
static fw_status check_given_plan(const struct outcome *outcome, struct error *error)
{
    const struct plan *plan = &outcome->plan;
    const size_t actions = (size_t)plan->robot_count * (size_t)plan->steps;
    if (!outcome->allocation.first && plan->steps <= outcome->scenario->horizon &&
        memchr(plan->action, ACTION_SUPPORT, actions))
        return FW_OK;
    struct crossings crossings;
    TRY(crossings_build(outcome->scenario, &outcome->allocation, plan, &crossings, error));
    crossings_free(&crossings);
    return FW_OK;
}

/* As for `evaluate`, the plan may give the scenario its robots and a longer horizon. */
static fw_status read_with_plan(const struct study *study, const char *name,
                                struct scenario_source source, struct study_case *built,
                                struct error *error)
{
    struct outcome *outcome = &built->outcome;
    built->plan_path = path_beside(study->path, name);
    if (!built->plan_path)
        return fail_memory(error);
    source.robots_optional = true;
    source.agents = &built->agents;
    TRY(scenario_from_json(built->document, &source, &outcome->scenario, error));
    const struct plan_source plan = {.path = built->plan_path,
                                     .text = json_string_value(json_object_get(study->plans, name)),
                                     .swap_axes = study->settings.swap_axes,
                                     .monitor = source.monitor,
                                     .agents = built->agents};
    TRY(plan_read(&plan, outcome->scenario, &outcome->plan, &outcome->allocation, error));
    if (outcome->scenario->robot_count == 0 || outcome->plan.steps > outcome->scenario->horizon) {
        scenario_release(outcome->scenario);
        source.robots_optional = false;
        source.monitor = NULL;
        source.plan = &outcome->plan;
        TRY(scenario_from_json(built->document, &source, &outcome->scenario, error));
    }
    const fw_status status = check_given_plan(outcome, error);
    if (status != FW_OK)
        error_prefix(error, "%s", built->plan_path);
    return status;
}

static const char *plan_name(const struct study *study, uint32_t index)
{
    const int key = design_find_key(&study->design, "plan");
    return json_string_value(key < 0 ? study->plan
                                     : json_array_get(json_object_get(study->vary, "plan"),
                                                      design_value(&study->design, index, key)));
}

static fw_status read_case(const struct study *study, const struct monitor *monitor,
                           struct study_case *built, struct error *error)
{
    const struct settings *settings = &study->settings;
    json_t *document = built->document;
    const uint64_t repeat = design_repeat(&study->design, built->index);
    const fw_status status = apply_values(study, built->index, document, error);
    if (status != FW_OK) {
        error_prefix(error, "%s", study->path);
        return status;
    }
    built->instance_seed = draw_seed(
        settings->seed, repeat << 32 | graph_fingerprint(json_object_get(document, "graph")));
    if (!reseed_all(document, built->instance_seed, repeat))
        return fail_memory(error);
    built->regimes = json_object_get(document, "regimes");
    const struct scenario_source source = {
        .path = study->path,
        .method = settings->method_given ? &settings->method : NULL,
        .objective = settings->objective_given ? &settings->objective : NULL,
        .policy = settings->policy_given ? &settings->policy : NULL,
        .support_seed = built->instance_seed,
        .cache = study->cache,
        .monitor = monitor};
    if (plan_name(study, built->index)) {
        TRY(read_with_plan(study, plan_name(study, built->index), source, built, error));
    } else {
        TRY(scenario_from_json(document, &source, &built->outcome.scenario, error));
        TRY(planner_check(built->outcome.scenario, error));
    }
    const fw_status accepted = pipeline_check_policy(built->outcome.scenario, settings, error);
    built->refused = accepted == FW_INVALID;
    return accepted;
}

fw_status case_build(const struct study *study, uint32_t index, const struct monitor *monitor,
                     struct study_case *built, struct error *error)
{
    *built =
        (struct study_case){.index = index,
                            .outcome = {.seed = draw_seed(study->settings.seed, OF_TRIALS | index),
                                        .trials = study->settings.trials}};
    built->document = json_copy(study->base);
    const fw_status status =
        built->document ? read_case(study, monitor, built, error) : fail_memory(error);
    if (status != FW_OK)
        case_name(study, index, error);
    return status;
}

void case_free(struct study_case *built)
{
    json_decref(built->document);
    free(built->plan_path);
    outcome_free(&built->outcome);
    *built = (struct study_case){0};
}

void case_name(const struct study *study, uint32_t index, struct error *error)
{
    const struct design *design = &study->design;
    char values[ERROR_LENGTH] = "";
    for (int k = 0; k < design->key_count; k++) {
        const size_t used = strlen(values);
        snprintf(values + used, sizeof values - used, "%s = %s, ", design->keys[k].name,
                 design->keys[k].labels[design_value(design, index, k)]);
    }
    error_set(error, "%s (in the case %srepeat %" PRIu64 "%s%s)", error->message, values,
              design_repeat(design, index), study->base_path ? ", whose base is " : "",
              study->base_path ? study->base_path : "");
}
