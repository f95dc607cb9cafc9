#include "base/memory.h"

#include <math.h>
#include <stdint.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { CACHE_LINE = 64, LINE_LENGTH = 512 };

/* Below this, asking the kernel costs more than the allocation. */
static const double WORTH_CHECKING = 32e6;

void *memory_copy(const void *items, size_t count, size_t size)
{
    void *copy = memory_array(count, size);
    if (copy && count)
        memcpy(copy, items, count * size);
    return copy;
}

void *memory_aligned(size_t count, size_t size)
{
    if (count > (SIZE_MAX - CACHE_LINE) / size)
        return NULL;
    return aligned_alloc(CACHE_LINE, (count * size / CACHE_LINE + 1) * CACHE_LINE);
}

bool memory_reserve(void *address, size_t *capacity, size_t needed, size_t size)
{
    if (needed <= *capacity)
        return true;
    const size_t doubled = *capacity < 4 ? 8 : 2 * *capacity;
    const size_t count = needed > doubled ? needed : doubled;
    void *items;
    memcpy(&items, address, sizeof items);
    items = reallocarray(items, count, size);
    if (!items)
        return false;
    memcpy(address, &items, sizeof items);
    *capacity = count;
    return true;
}

/* The rest of the first line of `path` that starts with `key`, or NULL. */
static char *line_after(const char *path, const char *key, char line[LINE_LENGTH])
{
    FILE *file = fopen(path, "re");
    char *rest = NULL;
    while (file && !rest && fgets(line, LINE_LENGTH, file))
        if (strncmp(line, key, strlen(key)) == 0)
            rest = line + strlen(key);
    if (file)
        fclose(file);
    return rest;
}

static double number_after(const char *path, const char *key, double otherwise)
{
    char line[LINE_LENGTH], *end = NULL;
    const char *rest = line_after(path, key, line);
    const double number = rest ? strtod(rest, &end) : 0;
    return rest && end != rest ? number : otherwise;
}

/* Schedulers and containers set the limit on this process's control group or on one above it. */
static double control_group_limit(void)
{
    char line[LINE_LENGTH], path[2 * LINE_LENGTH];
    char *group = line_after("/proc/self/cgroup", "0::", line);
    double limit = INFINITY;
    for (char *end = group ? group + strcspn(group, "\n") : NULL; end; end = strrchr(group, '/')) {
        *end = '\0';
        snprintf(path, sizeof path, "/sys/fs/cgroup%s/memory.max", group);
        limit = fmin(limit, number_after(path, "", INFINITY));
    }
    return limit;
}

static double used(const char *key)
{
    return 1024 * number_after("/proc/self/status", key, 0);
}

static double left_under(int resource, const char *key)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return INFINITY;
    return (double)limit.rlim_cur - used(key);
}

size_t memory_available(void)
{
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    double left = fmin(physical, control_group_limit()) - used("VmRSS:");
    left = fmin(left, left_under(RLIMIT_AS, "VmSize:"));
    left = fmin(left, left_under(RLIMIT_DATA, "VmData:"));
    return (size_t)fmin(fmax(left, 0), (double)(SIZE_MAX / 2));
}

fw_status memory_check(double bytes, const char *what, struct error *error)
{
    const double available = bytes < WORTH_CHECKING ? bytes : (double)memory_available();
    if (bytes <= available)
        return FW_OK;
    return fail(error, FW_FAILED, "%s needs %.0f MB of memory, and %.0f MB are available", what,
                bytes / 1e6, available / 1e6);
}
