#include "study/export_case.h"

#include <inttypes.h>
#include <string.h>

#include "base/text.h"
#include "read/named_files.h"
#include "read/text/decode.h"
#include "result/document.h"
#include "result/exact_text.h"
#include "study/cases.h"
#include "study/differences.h"
#include "study/identity.h"
#include "write/hdf5/hdf5.h"

fw_status export_note_source(json_t *identity, const struct study *study, const char *hdf5_path,
                             struct error *error)
{
    if (json_object_size(json_object_get(identity, "files")) == 0 && !study->base_path)
        return FW_OK;
    char *route = path_between(hdf5_path, study->path);
    json_t *source = route ? json_string(route) : NULL; /* none if it is not UTF-8 */
    free(route);
    return !source || json_object_set_new(identity, "source", source) == 0 ? FW_OK
                                                                           : fail_memory(error);
}

/* The files must be those that the study read. They are sought where they were, seen from the
 * result, then beside the result, and then in the working directory. */
static fw_status find_files(json_t *identity, const char *hdf5_path, char **study_path,
                            struct error *error)
{
    const char *source = text_at(identity, "source");
    const char *slash = source ? strrchr(source, '/') : NULL;
    const char *name = slash ? slash + 1 : source ? source : "study";
    char *real = realpath(hdf5_path, NULL);
    char *places[] = {path_beside(real ? real : hdf5_path, source ? source : name),
                      path_beside(hdf5_path, name), strdup(name)};
    struct differences first = {0};
    for (size_t i = 0; i < sizeof places / sizeof *places; i++) {
        json_t *stamps = places[i] && !*study_path
                             ? identity_stamps(json_object_get(identity, "study"), places[i])
                             : NULL;
        struct differences differences = {0};
        differences_add(&differences, "the file ", json_object_get(identity, "files"), stamps);
        if (i == 0)
            first = differences;
        if (stamps && differences.count == 0)
            *study_path = places[i];
        else
            free(places[i]);
        json_decref(stamps);
    }
    free(real);
    if (*study_path)
        return FW_OK;
    return fail(error, FW_INVALID,
                "the case needs the study's files, which are missing or have changed: %s. Restore "
                "them, or run this in the study's folder",
                first.text);
}

/* As one word of a shell's command line. */
static void put_word(const char *word, FILE *stream)
{
    static const char PLAIN[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.,/+-";
    const bool quoted = !*word || word[strspn(word, PLAIN)];
    fputs(quoted ? " '" : " ", stream);
    for (; *word; word++)
        if (*word == '\'')
            fputs("'\\''", stream);
        else
            fputc(*word, stream);
    fputs(quoted ? "'" : "", stream);
}

/* As a user would write it; to be freed. */
static char *option_text(const json_t *value)
{
    if (json_is_string(value))
        return strdup(json_string_value(value));
    char *text = exact_json(value);
    if (text && json_is_array(value)) {
        text[strlen(text) - 1] = '\0';
        memmove(text, text + 1, strlen(text));
    }
    return text;
}

/* Sets the options that were not at their defaults, and writes those that the scenario will not
 * hold. */
static fw_status restore_options(json_t *options, struct settings *settings, FILE *command,
                                 struct error *error)
{
    static const char *const IN_SCENARIO[] = {"method", "objective", "policy", NULL};
    json_t *defaults = identity_options(settings), *value;
    fw_status status = defaults ? FW_OK : fail_memory(error);
    if (json_is_true(json_object_get(options, IDENTITY_PATIENT)))
        json_object_del(defaults, "time-limit");
    const char *name;
    json_object_foreach (options, name, value) {
        const json_t *usual = json_object_get(defaults, name);
        if (status != FW_OK || strcmp(name, IDENTITY_PATIENT) == 0 || json_is_null(value) ||
            json_equal(value, usual) ||
            (json_is_number(value) && json_is_number(usual) &&
             json_number_value(value) == json_number_value(usual)))
            continue;
        char *text = option_text(value);
        status = text ? settings_set(settings, name, text, error) : fail_memory(error);
        if (status == FW_OK && text_index(name, IN_SCENARIO) < 0) {
            fprintf(command, " --%s", name);
            if (!json_is_boolean(value))
                put_word(text, command);
        }
        free(text);
    }
    json_decref(defaults);
    return status;
}

static fw_status keep_row(void *user, const struct row *row, struct error *error)
{
    (void)error;
    struct row *wanted = user;
    if (row->case_index != wanted->case_index)
        return FW_OK;
    *wanted = *row;
    return FW_CANCELLED; /* the rest is not needed */
}

static fw_status find_row(struct hdf5_reader *reader, uint64_t index, struct row *row,
                          struct error *error)
{
    const uint64_t count = reader->result.design.case_count;
    if (reader->result.provenance.kind != RESULT_STUDY)
        return fail(error, FW_INVALID, "--case is for a study, and this file holds none");
    if (index >= count)
        return fail(error, FW_INVALID,
                    "there is no case %" PRIu64 "; the study's cases are 0 to %" PRIu64, index,
                    count - 1);
    row->case_index = (int64_t)index;
    const fw_status status = hdf5_each_row(reader, keep_row, row, error);
    if (status == FW_OK)
        return fail(error, FW_INVALID, "damaged: case %" PRIu64 " has no row", index);
    return status == FW_CANCELLED ? FW_OK : status;
}

/* A resolved scenario has lost the names by which a schedule's agents are matched to robots, so
 * such a one goes on naming its instance, by a path that holds anywhere. */
static json_t *scenario_of(const struct study *study, const struct study_case *built)
{
    json_t *scenario = scenario_to_json(built->outcome.scenario);
    if (!built->agents)
        return scenario;
    char *beside = path_beside(study->path, "."), *folder = beside ? realpath(beside, NULL) : NULL;
    json_t *inside = folder ? json_sprintf("%s/.", folder) : NULL;
    json_t *named = json_deep_copy(built->document);
    const bool moved = inside && named && named_files_rebase(named, json_string_value(inside));
    json_object_del(scenario, "robots");
    if (json_object_get(named, "robots"))
        scenario = with_member(scenario, "robots", json_incref(json_object_get(named, "robots")));
    scenario =
        with_member(scenario, "graph", moved ? json_incref(json_object_get(named, "graph")) : NULL);
    json_decref(named);
    json_decref(inside);
    free(folder);
    free(beside);
    return scenario;
}

/* `options` is the end of the command. */
static fw_status write_case(const struct study *study, const struct row *row, const char *options,
                            const char *scenario_path, struct exported_case *exported,
                            struct error *error)
{
    struct study_case built;
    fw_status status = case_build(study, (uint32_t)row->case_index, NULL, &built, error);
    if (built.outcome.scenario && !row_has_plan(row)) /* the scenario shows why it has none */
        status = FW_OK;
    if (status == FW_OK &&
        (built.outcome.seed != row->seed || built.instance_seed != row->instance_seed))
        status =
            fail(error, FW_INVALID, "damaged: the seeds of the case are not those of its study");
    size_t size;
    FILE *command = status == FW_OK ? open_memstream(&exported->command, &size) : NULL;
    if (command) {
        fputs(built.plan_path ? "forewatch evaluate" : "forewatch run", command);
        put_word(scenario_path ? scenario_path : "SCENARIO.json", command);
        if (built.plan_path) {
            fputs(" --plan", command);
            put_word(built.plan_path, command);
        }
        fprintf(command, " --seed %" PRIu64, row->seed);
        if (study->settings.trials_given)
            fprintf(command, " --trials %" PRIu64, study->settings.trials);
        /* A study plans on one thread, which matters only where no proof ends the search. */
        fprintf(command, "%s%s", options, row->status == ROW_FEASIBLE ? " --threads 1" : "");
        exported->scenario = scenario_of(study, &built);
    }
    if (status == FW_OK && (!command || fclose(command) != 0 || !exported->scenario))
        status = fail_memory(error);
    if (row->limit == LIMIT_TIME || row->limit == LIMIT_MEMORY)
        exported->caveat = "this plan was ended by the limit on time or memory, so another run may "
                           "find another; --work-limit ends a study's plans reproducibly";
    else if (!row_has_plan(row))
        exported->caveat = "the study has no result for this case; the command tells why";
    case_free(&built);
    return status;
}

fw_status export_case(const char *hdf5_path, uint64_t index, const char *scenario_path,
                      struct exported_case *exported, struct error *error)
{
    *exported = (struct exported_case){0};
    struct hdf5_reader reader;
    struct row row;
    struct study study = {0};
    struct settings settings = settings_defaults();
    char *options = NULL;
    size_t size;
    fw_status status = hdf5_open(hdf5_path, &reader, error);
    if (status == FW_OK)
        status = find_row(&reader, index, &row, error);
    if (status == FW_OK)
        status = find_files(reader.identity, hdf5_path, &exported->study_path, error);
    if (status == FW_OK) {
        FILE *stream = open_memstream(&options, &size);
        status = stream ? restore_options(json_object_get(reader.identity, "options"), &settings,
                                          stream, error)
                        : fail_memory(error);
        if (stream && fclose(stream) != 0)
            status = fail_memory(error);
    }
    if (status == FW_OK)
        status = study_from_json(json_object_get(reader.identity, "study"), exported->study_path,
                                 &settings, &study, error);
    if (status == FW_OK)
        status = write_case(&study, &row, options, scenario_path, exported, error);
    if (!exported->caveat && strcmp(reader.result.provenance.versions, FOREWATCH_VERSION) != 0)
        exported->caveat = "another version took part in this study, and may have chosen another "
                           "of several equally good plans";
    if (status != FW_OK && reader.store.status == FW_OK)
        error_prefix(error, "%s", hdf5_path);
    free(options);
    study_free(&study);
    hdf5_close(&reader);
    return status;
}

void exported_case_free(struct exported_case *exported)
{
    json_decref(exported->scenario);
    free(exported->study_path);
    free(exported->command);
}
