#include "api/scenario.h"

#include <string.h>

#include "base/memory.h"
#include "read/plan/plan.h"
#include "read/read.h"

struct fw_scenario {
    /* The source is kept, with the files that it names, to resolve it again under other options. */
    char *path, *text;
    json_t *document;
    struct input_cache *cache;

    struct scenario *resolved; /* may be without robots, since a plan can give them */
    struct settings resolved_under;
    json_t *agents; /* of the instance that it names, or NULL; the cache owns them */
};

/* Notes are given on loading alone. */
static fw_status resolve(fw_context *context, const fw_scenario *handle, const struct plan *plan,
                         json_t **agents, struct scenario **scenario)
{
    const struct settings *settings = &context->settings;
    const bool loading = !handle->resolved;
    const struct scenario_source source = {
        .path = handle->path,
        .method = settings->method_given ? &settings->method : NULL,
        .objective = settings->objective_given ? &settings->objective : NULL,
        .policy = settings->policy_given ? &settings->policy : NULL,
        .support_seed = settings->seed,
        .cache = handle->cache,
        .monitor = loading ? &context->monitor : NULL,
        .robots_optional = loading,
        .plan = plan,
        .agents = agents,
    };
    return handle->text ? scenario_from_text(handle->text, &source, scenario, &context->error)
                        : scenario_from_json(handle->document, &source, scenario, &context->error);
}

/* Whether what was loaded is complete, and the options that shaped it still hold. */
static bool is_current(const fw_context *context, const fw_scenario *handle)
{
    const struct settings *now = &context->settings, *then = &handle->resolved_under;
    return handle->resolved->robot_count > 0 && now->seed == then->seed &&
           now->method_given == then->method_given && now->method == then->method &&
           now->objective_given == then->objective_given && now->objective == then->objective &&
           now->policy_given == then->policy_given && now->policy == then->policy;
}

/* `steps` are the plan's, or 0 without one. */
static fw_status reuse_or_resolve(fw_context *context, const fw_scenario *handle,
                                  const struct plan *plan, int steps, struct scenario **scenario)
{
    if (!is_current(context, handle) || steps > handle->resolved->horizon)
        return resolve(context, handle, plan, NULL, scenario);
    *scenario = scenario_retain(handle->resolved);
    return FW_OK;
}

fw_status scenario_resolve_for(fw_context *context, const fw_scenario *handle,
                               const struct plan *plan, struct scenario **scenario)
{
    return reuse_or_resolve(context, handle, plan, plan ? plan->steps : 0, scenario);
}

fw_status scenario_read_plan(fw_context *context, const fw_scenario *handle, const char *path,
                             const char *text, struct outcome *outcome)
{
    const struct plan_source source = {.path = path,
                                       .text = text,
                                       .agents = handle->agents,
                                       .swap_axes = context->settings.swap_axes,
                                       .monitor = &context->monitor};
    TRY(plan_read(&source, handle->resolved, &outcome->plan, &outcome->allocation,
                  &context->error));
    return reuse_or_resolve(context, handle, &outcome->plan, outcome->plan.steps,
                            &outcome->scenario);
}

bool scenario_has_robots(const fw_scenario *handle)
{
    return handle->resolved->robot_count > 0;
}

const char *scenario_name(const fw_scenario *handle)
{
    return handle->path ? handle->path : "Scenario";
}

static fw_status fill(fw_context *context, const char *path, const char *text, fw_scenario *handle)
{
    handle->cache = input_cache_create();
    handle->path = path ? strdup(path) : NULL;
    handle->text = text ? strdup(text) : NULL;
    if (!handle->cache || (!handle->path && !handle->text))
        return fail_memory(&context->error);
    if (path)
        TRY(input_json_file(path, &context->monitor, &handle->document, &context->error));
    handle->resolved_under = context->settings;
    return resolve(context, handle, NULL, &handle->agents, &handle->resolved);
}

/* From one of `path` and `text`. */
static fw_status create(fw_context *context, const char *path, const char *text,
                        fw_scenario **scenario)
{
    fw_scenario *handle = NEW_ARRAY(fw_scenario, 1);
    const fw_status status = context_agree(context, handle ? fill(context, path, text, handle)
                                                           : fail_memory(&context->error));
    if (status == FW_OK)
        *scenario = handle;
    else
        fw_scenario_destroy(handle);
    return status;
}

fw_status fw_scenario_load(fw_context *context, const char *path, fw_scenario **scenario)
{
    return API_CREATE(context, scenario,
                      path ? create(context, path, NULL, scenario) : fail_null(context, path));
}

fw_status fw_scenario_parse(fw_context *context, const char *json, fw_scenario **scenario)
{
    return API_CREATE(context, scenario,
                      json ? create(context, NULL, json, scenario) : fail_null(context, json));
}

void fw_scenario_destroy(fw_scenario *scenario)
{
    if (!scenario)
        return;
    scenario_release(scenario->resolved);
    if (scenario->cache)
        input_cache_destroy(scenario->cache);
    json_decref(scenario->document);
    free(scenario->path);
    free(scenario->text);
    free(scenario);
}
