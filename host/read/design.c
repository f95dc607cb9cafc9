#include "read/design.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "read/text/field.h"
#include "result/exact_text.h"

/* A label is repeated in every row, so a long one, such as a whole graph, gives way to "#3". */
enum { MAX_LABEL_LENGTH = 256 };

static bool takes_names(const char *key)
{
    static const char *const NAME_KEYS[] = {".start", ".goal", ".file", "plan", NULL};
    const char *last = strrchr(key, '.');
    return text_index(last ? last : key, NAME_KEYS) >= 0;
}

/* Also one that was saved as a string, so that such a study gives the same file. */
static bool as_number(const char *key, const json_t *value, double *number)
{
    if ((json_is_string(value) && takes_names(key)) || !json_to_number(value, number))
        return false;
    return json_is_real(value) || fabs(*number) < 0x1p53; /* a larger seed would be rounded */
}

static char *label_of(const char *key, const json_t *value, size_t index)
{
    /* Readers of CSV would take "null" for a gap. */
    if (json_is_null(value) && strcmp(key, "plan") == 0)
        return strdup("(planned)");
    if (json_is_null(value) && strcmp(key, "policy.range") == 0)
        return strdup("unlimited");
    char *label = json_is_string(value) ? strdup(json_string_value(value)) : exact_json(value);
    if (label && strlen(label) > MAX_LABEL_LENGTH)
        snprintf(label, MAX_LABEL_LENGTH, "#%zu", index);
    return label;
}

static fw_status label_values(struct varied_key *key, const json_t *values, struct error *error)
{
    key->labels = NEW_ARRAY(char *, key->value_count);
    key->numbers = NEW_ARRAY(double, key->value_count);
    if (!key->labels || !key->numbers)
        return fail_memory(error);
    bool numeric = true;
    for (int i = 0; i < key->value_count; i++) {
        char text[NUMBER_LENGTH];
        const json_t *value = json_array_get(values, i);
        const bool is_number = as_number(key->name, value, &key->numbers[i]);
        numeric = numeric && is_number;
        key->labels[i] =
            is_number ? strdup(exact_number(key->numbers[i], text)) : label_of(key->name, value, i);
        if (!key->labels[i])
            return fail_memory(error);
    }
    if (!numeric) {
        free(key->numbers);
        key->numbers = NULL;
    }
    return FW_OK;
}

static fw_status add_key(struct design *design, const char *name, const json_t *values,
                         struct error *error)
{
    const size_t count = json_array_size(values);
    if (design->key_count == MAX_KEYS)
        return fail(error, FW_INVALID, "vary: more than the limit of %d keys", MAX_KEYS);
    if (count == 0)
        return fail(error, FW_INVALID, "vary.%s: expected a list of at least one value", name);
    struct varied_key *key = &design->keys[design->key_count++];
    *key = (struct varied_key){.name = strdup(name), .value_count = (int)count};
    return key->name ? label_values(key, values, error) : fail_memory(error);
}

/* The choice numbers the cases, and so seeds their trials: it must stay the same for every study
 * that a release could run. */
static int compared_key(const struct design *design)
{
    static const char *const CHOICES[] = {
        "support.method", "plan", "objective.minimize", "objective", "policy.kind", "policy", NULL};
    static const char *const PREFIXES[] = {"support", "objective", "policy", NULL};
    for (const char *const *name = CHOICES; *name; name++)
        if (design_find_key(design, *name) >= 0)
            return design_find_key(design, *name);
    for (const char *const *prefix = PREFIXES; *prefix; prefix++)
        for (int k = 0; k < design->key_count; k++)
            if (strncmp(design->keys[k].name, *prefix, strlen(*prefix)) == 0)
                return k;
    return -1;
}

static void give_stride(struct design *design, int key)
{
    design->keys[key].stride = design->combinations;
    design->combinations *= (uint64_t)design->keys[key].value_count;
}

static void number_cases(struct design *design, int compared)
{
    design->compared = compared;
    design->combinations = 1;
    if (compared >= 0)
        give_stride(design, compared);
    for (int k = design->key_count - 1; k >= 0; k--)
        if (k != compared)
            give_stride(design, k);
    design->case_count = design->combinations * design->repeats;
}

static fw_status check_size(json_t *vary, uint64_t repeats, struct error *error)
{
    double cases = (double)repeats;
    const char *name;
    json_t *values;
    json_object_foreach (vary, name, values)
        cases *= (double)json_array_size(values);
    if (cases > MAX_CASES)
        return fail(error, FW_INVALID,
                    "%.15g cases are more than the limit of %d; use fewer values or repeats", cases,
                    MAX_CASES);
    return FW_OK;
}

fw_status design_init(struct design *design, json_t *vary, uint64_t repeats, struct error *error)
{
    *design = (struct design){.repeats = repeats, .combinations = 1};
    TRY(check_size(vary, repeats, error));
    const char *name;
    json_t *values;
    json_object_foreach (vary, name, values)
        TRY(add_key(design, name, values, error));
    number_cases(design, compared_key(design));
    return design_add_regime(design, "", error);
}

fw_status design_compare(struct design *design, const char *name, struct error *error)
{
    if (!name)
        return FW_OK;
    const int key = design_find_key(design, name);
    if (key < 0)
        return fail(error, FW_INVALID,
                    "compare: expected one of the keys of \"vary\", found \"%s\"", name);
    number_cases(design, key);
    return FW_OK;
}
