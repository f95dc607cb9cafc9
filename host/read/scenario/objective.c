/* The "objective" of a scenario. Keys that its kind does not use are still checked, since an option
 * or a study may choose another kind. */
#include <string.h>

#include "base/memory.h"
#include "read/scenario/reader.h"

static const double DEFAULT_LEVEL = 0.95;

/* Weights such as 0.1, 0.2 and 0.7 miss a sum of 1 by rounding. */
static const double ROUNDING = 1e-12;

enum { LIST_LENGTH = 300 };

/* Gives the regime's number among the worlds. */
static fw_status find_regime(const struct reader *reader, struct field field, const char *name,
                             int *world)
{
    const struct scenario *scenario = reader->scenario;
    char list[LIST_LENGTH] = "";
    for (int r = 0; r < scenario->regime_count; r++) {
        *world = r + 1;
        if (strcmp(scenario->regimes[r].name, name) == 0)
            return FW_OK;
        const size_t used = strlen(list);
        snprintf(list + used, sizeof list - used, "%s\"%s\"", used ? ", " : "",
                 scenario->regimes[r].name);
    }
    return field_fail(field, reader->error, "unknown regime \"%.200s\"; the scenario has %s", name,
                      *list ? list : "no regimes");
}

/* Sets listed[world] to 1 or 0. */
static fw_status read_listed(const struct reader *reader, struct field regimes, double *listed)
{
    TRY(field_array(regimes, MAX_REGIMES, reader->error));
    for (int world = 0; world <= reader->scenario->regime_count; world++)
        listed[world] = world == 0 || !regimes.value;
    for (int i = 0; i < field_size(regimes); i++) {
        const struct field item = field_at(&regimes, i);
        const char *name = "";
        int world = 0;
        TRY(field_text(item, &name, reader->error));
        TRY(find_regime(reader, item, name, &world));
        if (listed[world] > 0)
            return field_fail(item, reader->error, "the regime \"%.200s\" is listed twice", name);
        listed[world] = 1;
    }
    return FW_OK;
}

static fw_status read_given_weights(const struct reader *reader, const struct field *objective,
                                    const double *listed, double *weights)
{
    const struct scenario *scenario = reader->scenario;
    const struct field field = field_get(objective, "weights");
    const char *name = NULL;
    json_t *value = NULL;
    TRY(field_object(field, NULL, reader->error));
    json_object_foreach (field.value, name, value) {
        const struct field weight = field_need(&field, name);
        int world = 0;
        TRY(find_regime(reader, field, name, &world));
        if (listed[world] == 0)
            return field_fail(weight, reader->error, "objective.regimes leaves this regime out");
        TRY(field_number(weight, 0, 1, &weights[world], reader->error));
    }
    for (int r = 0; r < scenario->regime_count; r++) {
        name = scenario->regimes[r].name;
        if (listed[r + 1] == 0 || json_object_get(field.value, name))
            continue;
        if (field_get(objective, "regimes").value)
            return field_fail(field, reader->error,
                              "the regime \"%.200s\" is in objective.regimes, but has no weight",
                              name);
        if (scenario->objective.kind == OBJECTIVE_MIXTURE)
            monitor_note(reader->source->monitor,
                         "objective.weights has no weight for the regime \"%s\", which gets 0",
                         name);
    }
    return FW_OK;
}

static fw_status read_weights(const struct reader *reader, const struct field *objective,
                              const double *listed, int listed_count, double *weights)
{
    const struct field field = field_get(objective, "weights");
    double sum = 0;
    TRY(field.value ? read_given_weights(reader, objective, listed, weights) : FW_OK);
    for (int world = 1; world <= reader->scenario->regime_count; world++) {
        if (!field.value)
            weights[world] = listed[world] / listed_count;
        sum += weights[world];
    }
    if (sum > 1 + ROUNDING)
        return field_fail(field, reader->error,
                          "they sum to %.12g, which is more than 1; the planning model gets what "
                          "they leave of 1",
                          sum);
    weights[0] = sum < 1 - ROUNDING ? 1 - sum : 0;
    return FW_OK;
}

static void note_unused(const struct reader *reader, const struct field *objective, const char *key,
                        bool used)
{
    if (!used && field_get(objective, key).value && !reader->source->objective)
        monitor_note(reader->source->monitor, "objective.%s has no effect on the objective \"%s\"",
                     key, OBJECTIVE_NAMES[reader->scenario->objective.kind]);
}

fw_status read_objective(struct reader *reader, struct field field)
{
    static const char *const KEYS[] = {"minimize", "regimes", "weights", "level", NULL};
    struct objective *objective = &reader->scenario->objective;
    const int worlds = reader->scenario->regime_count + 1;
    struct error *error = reader->error;
    int kind = OBJECTIVE_MEAN, listed_count = 0;
    TRY(field_object(field, KEYS, error));
    TRY(field_choice(field_get(&field, "minimize"), OBJECTIVE_NAMES, &kind, error));
    objective->kind =
        reader->source->objective ? *reader->source->objective : (enum objective_kind)kind;

    const struct field level = field_get(&field, "level");
    objective->level = DEFAULT_LEVEL;
    if (field_number(level, 0, 1, &objective->level, error) != FW_OK || objective->level == 0 ||
        objective->level == 1)
        return field_expected(level, "a number above 0 and below 1", error);

    double listed[MAX_REGIMES + 1] = {0}, weights[MAX_REGIMES + 1] = {0};
    TRY(read_listed(reader, field_get(&field, "regimes"), listed));
    for (int world = 0; world < worlds; world++)
        listed_count += listed[world] > 0;
    TRY(read_weights(reader, &field, listed, listed_count, weights));

    const bool mixed = objective->kind == OBJECTIVE_MIXTURE;
    const bool of_worlds = mixed || objective->kind == OBJECTIVE_WORST;
    note_unused(reader, &field, "regimes", of_worlds);
    note_unused(reader, &field, "weights", mixed);
    note_unused(reader, &field, "level", objective->kind == OBJECTIVE_CVAR);
    if (!of_worlds)
        return FW_OK;
    if (listed_count == 1 && !mixed)
        return field_fail(field, error, "\"worst\" needs at least one regime, and %s",
                          worlds == 1 ? "the scenario has none" : "objective.regimes lists none");
    if (listed_count == 1)
        monitor_note(reader->source->monitor,
                     "without regimes, \"mixture\" is the same as \"mean\"");
    objective->weights = memory_copy(mixed ? weights : listed, (size_t)worlds, sizeof(double));
    return objective->weights ? FW_OK : fail_memory(error);
}
