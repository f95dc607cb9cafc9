#include "pipeline/settings.h"

#include <inttypes.h>
#include <locale.h>
#include <math.h>
#include <string.h>

#include "base/text.h"

enum { MAX_THREADS = 1024, MAX_ITEM_LENGTH = 64 };

const char *const EXPORT_TABLE_NAMES[] = {"rows", "differences", "differences_by", "break_even",
                                          NULL};

/* The largest integer that Jansson and pandas hold. */
#define MAX_COUNT INT64_MAX

/* A row whose field has another type does not compile. An enum counts as unsigned. */
#define FIELD(field, type) /* NOLINTNEXTLINE(bugprone-macro-parentheses) */                        \
    _Generic(((struct settings *)0)->field, type : offsetof(struct settings, field))

#define FLAG(field) TYPE_FLAG, FIELD(field, bool)
#define WHOLE(field, low, high) TYPE_WHOLE, FIELD(field, uint64_t), .least = (low), .most = (high)
#define COUNT_OR_AUTO(field, high) TYPE_COUNT_OR_AUTO, FIELD(field, int), .most = (high)
#define REAL(field, within) TYPE_REAL, FIELD(field, double), .range = (within)
#define MEGABYTES(field) TYPE_MEGABYTES, FIELD(field, size_t)
#define CHOICE(field, names) TYPE_CHOICE, FIELD(field, unsigned), .choices = (names)
#define TEXT(field) TYPE_TEXT, FIELD(field, char *), .most = sizeof((struct settings *)0)->field - 1
#define LEVEL_LIST(field) TYPE_LEVEL_LIST, FIELD(field, struct statistics_options)
#define DEVICE_LIST(field) TYPE_DEVICE_LIST, FIELD(field, struct backend_options)
#define GIVEN(field) .given = FIELD(field, bool)

#define PROGRAM_OPTION(...)
#define OPTION(id, word, value, initial, help, used_by, ignored_by, result, ...)                   \
    {.name = (word), .preset = (initial), .effect = (result), .type = __VA_ARGS__},
const struct setting SETTINGS[] = {
#include "pipeline/option_table.h"
    {0}};

static fw_status add_level(struct statistics_options *statistics, const char *item,
                           struct error *error)
{
    if (statistics->level_count == MAX_LEVELS)
        return fail(error, FW_INVALID, "expected at most %d levels", MAX_LEVELS);
    return option_real(item, REAL_FRACTION, &statistics->levels[statistics->level_count++], error);
}

static fw_status add_device(struct backend_options *backend, const char *item, struct error *error)
{
    uint64_t device = 0;
    TRY(option_whole(item, 0, MAX_DEVICES - 1, &device, error));
    for (int i = 0; i < backend->device_count; i++)
        if (backend->devices[i] == (int)device)
            return fail(error, FW_INVALID, "device %" PRIu64 " is listed twice", device);
    backend->devices[backend->device_count++] = (int)device;
    return FW_OK;
}

static fw_status add_items(enum setting_type type, const char *list, void *field,
                           struct error *error)
{
    for (const char *at = list;; at++) {
        at += strspn(at, " ");
        const size_t length = strcspn(at, ",");
        char item[MAX_ITEM_LENGTH];
        if (length >= sizeof item)
            return fail(error, FW_INVALID, "expected numbers between commas, not \"%s\"", list);
        snprintf(item, sizeof item, "%.*s", (int)length, at);
        TRY(type == TYPE_LEVEL_LIST ? add_level(field, item, error)
                                    : add_device(field, item, error));
        at += length;
        if (!*at)
            return FW_OK;
    }
}

static fw_status parse(const struct setting *setting, const char *text, struct settings *settings,
                       struct error *error)
{
    void *field = (char *)settings + setting->offset;
    const bool automatic = strcmp(text, "auto") == 0;
    uint64_t count = 0;
    double megabytes = 0;
    switch (setting->type) {
    case TYPE_FLAG:
        return option_flag(text, field, error);
    case TYPE_WHOLE:
        return option_whole(text, setting->least, setting->most, field, error);
    case TYPE_COUNT_OR_AUTO:
        TRY(automatic ? FW_OK : option_whole(text, 1, setting->most, &count, error));
        *(int *)field = (int)count;
        return FW_OK;
    case TYPE_REAL:
        return option_real(text, setting->range, field, error);
    case TYPE_MEGABYTES:
        TRY(option_real(text, REAL_POSITIVE, &megabytes, error));
        *(size_t *)field = (size_t)fmin(ceil(megabytes * MEGABYTE), (double)(SIZE_MAX / 2));
        return FW_OK;
    case TYPE_CHOICE:
        return option_choice(text, setting->choices, field, error);
    case TYPE_TEXT:
        if (strlen(text) > setting->most)
            return fail(error, FW_INVALID, "expected at most %" PRIu64 " bytes", setting->most);
        memcpy(field, text, strlen(text) + 1);
        return FW_OK;
    case TYPE_LEVEL_LIST:
        ((struct statistics_options *)field)->level_count = 0;
        break;
    case TYPE_DEVICE_LIST: {
        struct backend_options *backend = field;
        backend->device_count = 0;
        memset(backend->devices, 0, sizeof backend->devices);
        if (automatic)
            return FW_OK;
    }
    }
    return add_items(setting->type, text, field, error);
}

struct settings settings_defaults(void)
{
    struct settings settings = {0};
    struct error error;
    /* The caller's locale may write 0.95 as 0,95. */
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0), callers = uselocale(plain);
    for (const struct setting *setting = SETTINGS; setting->name; setting++)
        if (setting->preset)
            parse(setting, setting->preset, &settings, &error);
    uselocale(callers);
    if (plain)
        freelocale(plain);
    return settings;
}

fw_status settings_set(struct settings *settings, const char *option, const char *value,
                       struct error *error)
{
    const char *names[sizeof SETTINGS / sizeof *SETTINGS];
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        names[i] = SETTINGS[i].name;
    const int index = text_index(option, names);
    if (index < 0)
        return fail(error, FW_INVALID, "unknown option \"%s\"; did you mean \"%s\"?", option,
                    text_nearest(option, names));

    struct settings changed = *settings;
    if (SETTINGS[index].given)
        *((bool *)&changed + SETTINGS[index].given) = true;
    const fw_status status = parse(&SETTINGS[index], value, &changed, error);
    if (status == FW_OK)
        *settings = changed;
    else
        error_prefix(error, "--%s", option);
    return status;
}
