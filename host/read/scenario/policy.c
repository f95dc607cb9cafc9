/* The "policy" of a scenario. */
#include <string.h>

#include "read/scenario/reader.h"

static const uint64_t MAX_WORK = 1000000000000;

static fw_status read_range(struct field field, int *range, struct error *error)
{
    const char *word = json_string_value(field.value);
    *range = RANGE_UNLIMITED;
    if ((word && strcmp(word, "unlimited") == 0) ||
        field_int(field, 0, MAX_NODES, range, error) == FW_OK)
        return FW_OK;
    char expected[64];
    snprintf(expected, sizeof expected, "a whole number from 0 to %d, or \"unlimited\"", MAX_NODES);
    return field_expected(field, expected, error);
}

fw_status read_policy(struct reader *reader, struct field field)
{
    static const char *const KEYS[] = {"kind", "delay", "range", "detection", "work", NULL};
    struct policy *policy = &reader->scenario->policy;
    struct error *error = reader->error;
    int kind = POLICY_FIXED;
    *policy = (struct policy){.detection = 1};
    TRY(field_object(field, KEYS, error));
    TRY(field_choice(field_get(&field, "kind"), POLICY_NAMES, &kind, error));
    policy->kind = reader->source->policy ? *reader->source->policy : (enum policy_kind)kind;
    TRY(field_int(field_get(&field, "delay"), 0, MAX_HORIZON, &policy->delay, error));
    TRY(read_range(field_get(&field, "range"), &policy->range, error));
    TRY(field_number(field_get(&field, "detection"), 0, 1, &policy->detection, error));
    TRY(field_uint64(field_get(&field, "work"), 0, MAX_WORK, &policy->work, error));
    if (json_object_size(field.value) && !field_get(&field, "kind").value &&
        !reader->source->policy)
        monitor_note(reader->source->monitor,
                     "the policy has no \"kind\", so the team follows its fixed plan; "
                     "\"optimal\" and \"replan\" react to what it sees");
    return FW_OK;
}
