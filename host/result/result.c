#include "result/result.h"

#include "base/text.h"

struct provenance provenance_of(enum result_kind kind, enum stage stage,
                                const struct settings *settings, const struct backend *backend)
{
    struct provenance provenance = {.kind = kind,
                                    .stage = stage,
                                    .program_version = FOREWATCH_VERSION,
                                    .versions = FOREWATCH_VERSION,
                                    .omits_forecast = settings->omit_forecast,
                                    .seed = settings->seed,
                                    .statistics = settings->statistics};
    snprintf(provenance.backend, sizeof provenance.backend, "%s", backend_name(backend));
    text_printable(backend_device(backend), provenance.device, sizeof provenance.device);
    text_printable(backend_driver(backend), provenance.driver, sizeof provenance.driver);
    return provenance;
}

fw_status result_of_run(struct result *result, struct outcome *outcome,
                        const struct provenance *provenance, struct error *error)
{
    *result = (struct result){
        .provenance = *provenance,
        .design = {.compared = -1, .repeats = 1, .combinations = 1, .case_count = 1},
        .outcome = *outcome};
    *outcome = (struct outcome){0};
    const struct scenario *scenario = result->outcome.scenario;
    result->design.has_policy = result->outcome.policy.evaluated;
    TRY(design_add_regime(&result->design, "", error));
    for (int r = 0; r < scenario->regime_count; r++)
        TRY(design_add_regime(&result->design, scenario->regimes[r].name, error));
    return FW_OK;
}

void result_free(struct result *result)
{
    outcome_free(&result->outcome);
    stress_free(&result->stress);
    design_free(&result->design);
}
