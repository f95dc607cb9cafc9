#include "cli/commands.h"

#include "cli/outputs.h"
#include "cli/signals.h"

static fw_status first_failure(fw_status first, fw_status second)
{
    return first != FW_OK ? first : second;
}

static fw_status print(struct session *session, const struct outputs *outputs,
                       const fw_result *result)
{
    if (outputs->takes_standard_output)
        return FW_OK;
    const fw_format format = session->arguments->options[OPTION_JSON] ? FW_JSON : FW_TEXT;
    signals_defer(false); /* a reader that has stalled must not make the program deaf */
    return outputs_written(session, NULL,
                           fw_result_print(session->context, result, format, stdout));
}

static fw_status save(struct session *session, const fw_result *result, fw_format format,
                      const char *path)
{
    if (!path)
        return FW_OK;
    signals_defer(true);
    return outputs_written(session, path, fw_result_save(session->context, result, format, path));
}

/* Takes the status of the call that made the result. One failed copy does not stop the others. */
static fw_status deliver(struct session *session, const struct outputs *outputs, fw_status status,
                         const fw_result *result)
{
    if (session_check(session, status) != FW_OK)
        return status;
    /* A cancelled search gives a plan, which is not wanted after a request to stop. */
    if (signals_request() == REQUEST_STOP)
        return session_fail(session, FW_CANCELLED, "interrupted");
    status = print(session, outputs, result);
    status = first_failure(status, save(session, result, outputs->format, outputs->result));
    return first_failure(status, save(session, result, FW_HTML, outputs->report));
}

static fw_status compute(struct session *session, const fw_scenario *scenario, fw_result **result)
{
    signals_defer(true);
    switch (session->arguments->command) {
    case COMMAND_FORECAST:
        return fw_forecast(session->context, scenario, result);
    case COMMAND_PLAN:
        return fw_plan(session->context, scenario, result);
    case COMMAND_EVALUATE:
        return fw_evaluate(session->context, scenario, session->arguments->options[OPTION_PLAN],
                           result);
    case COMMAND_COMPARE:
        return fw_compare(session->context, scenario, (size_t)session->arguments->listed,
                          session->arguments->kinds, session->arguments->values, NULL, result);
    case COMMAND_STRESS:
        return fw_stress(session->context, scenario, session->arguments->options[OPTION_PLAN],
                         result);
    default:
        return fw_run(session->context, scenario, result);
    }
}

static fw_status execute_scenario(struct session *session, const struct outputs *outputs)
{
    fw_scenario *scenario = NULL;
    fw_result *result = NULL;
    fw_status status = fw_scenario_load(session->context, session->arguments->operand, &scenario);
    if (status == FW_OK)
        status = compute(session, scenario, &result);
    fw_scenario_destroy(scenario);
    status = deliver(session, outputs, status, result);
    fw_result_destroy(result);
    return status;
}

static fw_status inspect(struct session *session, fw_result **result)
{
    switch (session->arguments->command) {
    case COMMAND_GRAPH:
        return fw_graph(session->context, session->arguments->operand, result);
    case COMMAND_DEVICES:
        return fw_devices(session->context, result);
    default:
        return fw_bench(session->context, result);
    }
}

static fw_status execute_inspection(struct session *session, const struct outputs *outputs)
{
    fw_result *result = NULL;
    fw_status status = inspect(session, &result);
    status = deliver(session, outputs, status, result);
    fw_result_destroy(result);
    return status;
}

static fw_status write_report(struct session *session, const char *results, const char *page)
{
    signals_defer(true);
    return outputs_written(session, page, fw_report(session->context, results, page));
}

static fw_status execute_study(struct session *session, const struct outputs *outputs)
{
    const struct arguments *arguments = session->arguments;
    const bool dry_run = arguments->options[OPTION_DRY_RUN];
    fw_result *result = NULL;
    signals_defer(true);
    fw_status status = fw_study(session->context, arguments->operand, outputs->result, &result);
    status = dry_run ? session_check(session, status)
                     : outputs_written(session, outputs->result, status);
    if (status != FW_OK)
        return status;
    status = print(session, outputs, result);
    fw_result_destroy(result);
    if (outputs->report && !dry_run && session->rank == 0)
        status = first_failure(status, write_report(session, outputs->result, outputs->report));
    return status;
}

static fw_status execute_report(struct session *session, const struct outputs *outputs)
{
    return write_report(session, session->arguments->operand, outputs->result);
}

static fw_status execute_export(struct session *session, const struct outputs *outputs)
{
    if (outputs->result)
        signals_defer(true);
    return outputs_written(
        session, outputs->result,
        fw_export(session->context, session->arguments->operand, outputs->result, stdout));
}

static fw_status execute_init(struct session *session, const struct outputs *outputs)
{
    return outputs_written(
        session, outputs->result,
        fw_init(session->context, session->arguments->operand, outputs->result, stdout));
}

static const struct {
    fw_status (*execute)(struct session *session, const struct outputs *outputs);
    bool collective; /* the ranks of an MPI job act as one */
} HANDLERS[COMMAND_COUNT] = {
    [COMMAND_RUN] = {execute_scenario, true},      [COMMAND_PLAN] = {execute_scenario, true},
    [COMMAND_EVALUATE] = {execute_scenario, true}, [COMMAND_FORECAST] = {execute_scenario, true},
    [COMMAND_STUDY] = {execute_study, true},       [COMMAND_REPORT] = {execute_report, false},
    [COMMAND_EXPORT] = {execute_export, false},    [COMMAND_GRAPH] = {execute_inspection, false},
    [COMMAND_INIT] = {execute_init, false},        [COMMAND_DEVICES] = {execute_inspection, false},
    [COMMAND_BENCH] = {execute_inspection, false}, [COMMAND_COMPARE] = {execute_scenario, true},
    [COMMAND_STRESS] = {execute_scenario, true},
};

fw_status command_execute(const struct arguments *arguments)
{
    struct session session;
    struct outputs outputs;
    fw_status status = session_open(&session, arguments);
    if (status == FW_OK && HANDLERS[arguments->command].collective)
        status = session_join_mpi(&session);
    if (status == FW_OK)
        status = outputs_prepare(&session, &outputs);
    if (status == FW_OK)
        status = HANDLERS[arguments->command].execute(&session, &outputs);
    session_close(&session);
    return status;
}
