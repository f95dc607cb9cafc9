#include "write/report/study/arrangement.h"

#include <limits.h>
#include <string.h>

enum {
    MAX_SERIES = 8, /* the styles of page/script/palette.js */
    MAX_PANEL_ROWS = 8,
    MAX_PANEL_COLUMNS = 6,
    MAX_POINTS_ALONE = 24,
    MAX_POINTS_IN_GRID = 12,
    MAX_TABLE_COLUMNS = 4,
    MAX_TABLE_ROWS = 12, /* for each of its two keys */
    ANY_COUNT = INT_MAX
};

static const struct arrangement EMPTY = {{NO_KEY, NO_KEY, NO_KEY, NO_KEY}, {1, 1, 1, 1}};

static bool is_free(const struct arrangement *arrangement, const struct design *design, int key)
{
    bool available = key != NO_KEY && design->keys[key].value_count > 1;
    for (int role = 0; role < ROLE_COUNT; role++)
        available = available && arrangement->keys[role] != key;
    return available;
}

/* Does nothing if the role is taken, the key has a role, or it has too many values. */
static void offer(struct arrangement *arrangement, const struct design *design, enum role role,
                  int key, int max_values)
{
    if (arrangement->keys[role] == NO_KEY && is_free(arrangement, design, key) &&
        design->keys[key].value_count <= max_values)
        arrangement->keys[role] = key;
}

/* Offers, in order, the keys whose names start with `prefix`. */
static void offer_each(struct arrangement *arrangement, const struct design *design, enum role role,
                       const char *prefix, int max_values)
{
    for (int key = 0; key < design->key_count; key++)
        if (strncmp(design->keys[key].name, prefix, strlen(prefix)) == 0)
            offer(arrangement, design, role, key, max_values);
}

/* Of the free keys, a number before a name, and then the one with the most values. */
static int longest_key(const struct arrangement *arrangement, const struct design *design)
{
    int longest = NO_KEY;
    int64_t best = 0;
    for (int key = 0; key < design->key_count; key++) {
        const struct varied_key *varied = &design->keys[key];
        const int64_t score = (int64_t)varied->value_count + (varied->numbers ? INT_MAX : 0);
        if (is_free(arrangement, design, key) && score > best) {
            longest = key;
            best = score;
        }
    }
    return longest;
}

struct arrangement arrange_figure(const struct design *design)
{
    struct arrangement figure = EMPTY;
    offer(&figure, design, ROLE_SERIES, design->compared, MAX_SERIES);
    offer_each(&figure, design, ROLE_X, "policy.delay", ANY_COUNT);
    offer_each(&figure, design, ROLE_X, "dynamics.stay", ANY_COUNT);
    offer(&figure, design, ROLE_X, longest_key(&figure, design), ANY_COUNT);
    offer_each(&figure, design, ROLE_SERIES, "", MAX_SERIES);
    offer_each(&figure, design, ROLE_COLUMNS, "graph.nodes", MAX_PANEL_COLUMNS);
    if (figure.keys[ROLE_COLUMNS] != NO_KEY)
        offer_each(&figure, design, ROLE_ROWS, "robots", MAX_PANEL_ROWS);
    offer_each(&figure, design, ROLE_COLUMNS, "", MAX_PANEL_COLUMNS);
    offer_each(&figure, design, ROLE_ROWS, "", MAX_PANEL_ROWS);
    const bool is_grid = figure.keys[ROLE_COLUMNS] != NO_KEY;
    figure.max_bins[ROLE_ROWS] = MAX_PANEL_ROWS;
    figure.max_bins[ROLE_COLUMNS] = MAX_PANEL_COLUMNS;
    figure.max_bins[ROLE_X] = is_grid ? MAX_POINTS_IN_GRID : MAX_POINTS_ALONE;
    figure.max_bins[ROLE_SERIES] = MAX_SERIES;
    return figure;
}

struct arrangement arrange_table(const struct design *design, const struct arrangement *figure)
{
    struct arrangement table = {
        {NO_KEY, NO_KEY, NO_KEY, NO_KEY},
        {MAX_TABLE_ROWS, MAX_TABLE_ROWS, MAX_TABLE_COLUMNS, MAX_SERIES},
    };
    offer(&table, design, ROLE_SERIES, design->compared, MAX_SERIES);
    offer(&table, design, ROLE_X, figure->keys[ROLE_X], MAX_TABLE_COLUMNS);
    /* A lone key runs down the page, or the table would be a single line. */
    if (longest_key(&table, design) == NO_KEY)
        table.keys[ROLE_X] = NO_KEY;
    if (longest_key(&table, design) == NO_KEY)
        table.keys[ROLE_SERIES] = NO_KEY;
    offer_each(&table, design, ROLE_ROWS, "robots", MAX_TABLE_ROWS);
    offer_each(&table, design, ROLE_COLUMNS, "adversaries", MAX_TABLE_ROWS);
    for (enum role role = ROLE_ROWS; role <= ROLE_COLUMNS; role++) {
        offer(&table, design, role, figure->keys[ROLE_X], ANY_COUNT);
        offer_each(&table, design, role, "", ANY_COUNT);
    }
    return table;
}

struct arrangement arrange_panel(const struct arrangement *figure, int key)
{
    struct arrangement panel = EMPTY;
    panel.keys[ROLE_SERIES] = figure->keys[ROLE_SERIES];
    panel.max_bins[ROLE_SERIES] = MAX_SERIES;
    panel.keys[ROLE_X] = key;
    panel.max_bins[ROLE_X] = MAX_POINTS_IN_GRID;
    return panel;
}
