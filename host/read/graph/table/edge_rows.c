/* Tells the rows that are edges from the titles above them and the totals below. */
#include <string.h>

#include "read/graph/table/edge_table.h"
#include "read/text/number.h"

enum { SAMPLED_ROWS = 1000, EXCERPT_LENGTH = 60 };
enum verdict { EDGE, NO_EDGE, DOUBTFUL };

/* What the rows from the middle of the file on, which are surely edges, have in common. */
struct shape {
    int first, end;
    int fewest, most; /* cells */
    bool numbered;    /* every end is a number */
    bool incomplete;  /* some end is missing */
    bool wordy;       /* some end is a word */
};

static struct shape measure(const struct edge_table *edges)
{
    const int count = edges->end - edges->first;
    struct shape shape = {.fewest = INT_MAX, .numbered = true};
    shape.first = edges->first + (count / 2 < MAX_PREAMBLE_LINES ? count / 2 : MAX_PREAMBLE_LINES);
    shape.end = edges->end - (edges->end - shape.first > 2);
    if (shape.end > shape.first + SAMPLED_ROWS)
        shape.end = shape.first + SAMPLED_ROWS;
    for (int r = shape.first; r < shape.end; r++) {
        const struct table_row *row = &edges->table.rows[r];
        shape.fewest = row->count < shape.fewest ? row->count : shape.fewest;
        shape.most = row->count > shape.most ? row->count : shape.most;
        for (int side = 0; side < 2; side++) {
            shape.numbered &= is_number(edge_table_end(edges, row, side));
            shape.incomplete |= !*edge_table_end(edges, row, side);
            shape.wordy |= is_word(edge_table_end(edges, row, side));
        }
    }
    return shape;
}

static bool is_numeric_column(const struct table *table, const struct shape *shape, int column)
{
    bool numeric = column < shape->fewest;
    for (int r = shape->first; numeric && r < shape->end; r++)
        numeric = is_number(table_cell(table, &table->rows[r], column));
    return numeric;
}

/* Whether, beyond its ends, the row has text where the edges have a number or, if it is parted by
 * spaces, nothing. */
static bool has_odd_text(const struct edge_table *edges, const struct shape *shape,
                         const struct table_row *row)
{
    for (int column = 0; column < row->count; column++) {
        const char *cell = table_cell(&edges->table, row, column);
        if (column != edges->ends[0] && column != edges->ends[1] && *cell && !is_number(cell) &&
            (column >= shape->most ? row->spaced : is_numeric_column(&edges->table, shape, column)))
            return true;
    }
    return false;
}

/* For a row that has the shape of an edge, but whose ends are found nowhere else. */
static enum verdict judge_isolated(const struct edge_table *edges, const struct shape *shape,
                                   const struct table_row *row)
{
    const char *u = edge_table_end(edges, row, 0), *v = edge_table_end(edges, row, 1);
    if (!is_word(u) && !is_word(v))
        return EDGE;
    const bool has_next = row + 1 < edges->table.rows + edges->end;
    const int signs = (row->count < shape->fewest) + (has_next && row[1].line > row->line + 1) +
                      !shape->wordy + (u[strlen(u) - 1] == ':') +
                      (row->spaced && edges->table.delimiter != ANY_SPACE);
    return signs == 0 ? EDGE : signs == 1 ? DOUBTFUL : NO_EDGE;
}

struct titles {
    const struct table *table;
    const struct table_row *row;
    int corner;
};

static const char *title_at(const void *list, int column)
{
    const struct titles *titles = list;
    return table_cell(titles->table, titles->row, titles->corner + column);
}

bool table_row_counts(const struct table *table, const struct table_row *row)
{
    const struct titles titles = {table, row, !*table_cell(table, row, 0)};
    return row->count > 1 + titles.corner &&
           labels_count(title_at, &titles, row->count - titles.corner);
}

/* pandas prints no title above its index, which counts from 0. */
static bool is_above_an_index(const struct edge_table *edges, const struct shape *shape,
                              const struct table_row *row)
{
    const struct table_row *end = edges->table.rows + shape->end;
    bool counts = row->count == shape->fewest - 1 && end - row > SHORTEST_WORD;
    for (int i = 0, number = 0; counts && row + 1 + i < end; i++)
        counts = number_parse_int(table_cell(&edges->table, row + 1 + i, 0), i, i, &number);
    return counts;
}

/* The header that a data frame gives itself, such as V1,V2 or 0,1, where no node is so named. */
static bool is_default_header(const struct edge_table *edges, const struct shape *shape,
                              const struct table_row *row)
{
    const char *first = table_cell(&edges->table, row, 0);
    const size_t stem = strcspn(first, "0123456789");
    if (!table_row_counts(&edges->table, row) || row->count < shape->most - 1)
        return false;
    if (!*first || is_above_an_index(edges, shape, row))
        return true;
    if (stem == 0 ? strcmp(first, "0") != 0 : stem < SHORTEST_WORD && !strchr("VvXx_", *first))
        return false;
    for (const struct table_row *other = row + 1; other < edges->table.rows + shape->end; other++)
        for (int side = 0; side < 2; side++) {
            const char *end = edge_table_end(edges, other, side);
            const bool long_id = stem == 0 && strlen(end) > 2 && shape->first - edges->first > 1;
            if (!long_id && strncmp(end, first, stem) == 0 && end[stem] &&
                !end[stem + strspn(end + stem, "0123456789")])
                return false;
        }
    return true;
}

/* For a row whose ends are found nowhere else: it has a column's usual title, or text above a
 * column of ids. */
static bool has_titles(const struct edge_table *edges, const struct shape *shape,
                       const struct table_row *row)
{
    for (int column = 0; row->count == shape->most && column < row->count; column++) {
        const char *cell = table_cell(&edges->table, row, column);
        const bool is_end = column == edges->ends[0] || column == edges->ends[1];
        if (is_number(cell))
            return false;
        if (is_end && (is_word(cell) || strcasecmp(cell, "id") == 0) &&
            title_kind(cell) != TITLE_OTHER && title_kind(cell) != TITLE_NODE)
            return true;
        if (shape->end - shape->first > 1 && is_numeric_column(&edges->table, shape, column))
            return true;
    }
    return false;
}

static enum verdict judge(const struct edge_table *edges, const struct shape *shape,
                          const struct table_row *row)
{
    const char *u = edge_table_end(edges, row, 0), *v = edge_table_end(edges, row, 1);
    const int names = !is_number(u) + !is_number(v);
    if (names == 0)
        return EDGE;
    const int known = edge_table_recurs(edges, row, 0) + edge_table_recurs(edges, row, 1);
    const bool odd_text = has_odd_text(edges, shape, row);
    if (!*u && !*v)
        return NO_EDGE;
    if (edges->ends_named) /* only a row of units, such as "-,-,km", can come between */
        return known == 0 && (strcmp(u, v) == 0 || (odd_text && shape->numbered)) ? NO_EDGE : EDGE;
    if (!*u || !*v)
        return known || (shape->incomplete && row->count > 1) ? EDGE : NO_EDGE;
    if (shape->numbered && known == 0 && names == 2)
        return NO_EDGE;
    if (shape->numbered && names == 1 && !edge_table_recurs(edges, row, is_number(u)))
        return odd_text ? NO_EDGE : DOUBTFUL;
    if (known == 0)
        return odd_text || (row < edges->table.rows + shape->first && has_titles(edges, shape, row))
                   ? NO_EDGE
                   : judge_isolated(edges, shape, row);
    return known == 1 && odd_text && row->count != shape->most ? DOUBTFUL : EDGE;
}

static const char *excerpt(const struct table *table, const struct table_row *row,
                           char text[EXCERPT_LENGTH])
{
    size_t used = 0;
    for (int column = 0; column < row->count && used < EXCERPT_LENGTH; column++)
        used += (size_t)snprintf(text + used, EXCERPT_LENGTH - used, "%s%s", column ? " " : "",
                                 table_cell(table, row, column));
    return text;
}

void table_note_row(const struct graph_text *file, const struct table *table,
                    const struct table_row *row, const char *remark)
{
    char text[EXCERPT_LENGTH] = "";
    monitor_note(file->monitor, "%s: line %d (\"%s\") %s", file->path, row->line,
                 excerpt(table, row, text), remark);
}

fw_status edge_table_refuse_row(const struct edge_table *edges, const struct table_row *row,
                                const char *or_else, struct error *error)
{
    char text[EXCERPT_LENGTH] = "";
    return fail(error, FW_INVALID,
                "line %d: \"%s\" is ambiguous: it could be an edge or %s; put # before it, or %s",
                row->line, excerpt(&edges->table, row, text), or_else,
                row == &edges->table.rows[edges->first]
                    ? "give \"header\" (--header) as true or false"
                    : "if it is an edge give \"header\" (--header) as false, or add a header with "
                      "\"source\" and \"target\"");
}

/* A first row such as "5 7" above seven edges among five nodes or, as METIS has it, above the
 * neighbours of each of five. */
static const char *counts_in_first_row(const struct edge_table *edges)
{
    static const char COUNTS[] = "the numbers of nodes and edges";
    const struct table *table = &edges->table;
    const struct table_row *row = &table->rows[edges->first];
    const int below = edges->end - edges->first - 1;
    int nodes = 0, count = 0, node = 0, highest = 0;
    long cells = 0;
    if (below < 2 || (row->count != 2 && row->count == row[1].count) ||
        !number_parse_int(edge_table_end(edges, row, 0), 2, INT_MAX, &nodes) ||
        !number_parse_int(edge_table_end(edges, row, 1), 2, INT_MAX, &count) ||
        (count != below && nodes != below))
        return NULL;
    for (int i = 0; i < below; i++)
        cells += row[1 + i].count;
    if (nodes == below && cells == 2L * count && count != below)
        return "the numbers of nodes and edges of a METIS graph, which is not read";
    if (count == below && nodes <= 2 * below && row->count < row[1].count &&
        !edge_table_recurs(edges, row, 0) && !edge_table_recurs(edges, row, 1))
        return COUNTS;
    for (int i = 0; i < 2 * below; i++) {
        if (!number_parse_int(edge_table_end(edges, row + 1 + i / 2, i % 2), 0, nodes, &node))
            return NULL;
        highest = node > highest ? node : highest;
    }
    return count == below && highest >= nodes - 1 ? COUNTS : NULL;
}

static fw_status trim_top(struct edge_table *edges, const struct shape *shape, struct error *error)
{
    const bool promised = edges->file->options->header == HEADER_PRESENT && !edges->ends_named;
    const struct table_row *title = NULL;
    for (; edges->first < shape->first; edges->first++) {
        const struct table_row *row = &edges->table.rows[edges->first];
        enum verdict verdict = !edges->ends_named && is_default_header(edges, shape, row)
                                   ? NO_EDGE
                                   : judge(edges, shape, row);
        if (promised && (!title || (title->count < shape->most - 1 && verdict == DOUBTFUL)))
            verdict = NO_EDGE;
        if (verdict == DOUBTFUL)
            return edge_table_refuse_row(edges, row, "a title or header", error);
        if (verdict == EDGE)
            break;
        if (!promised || row->count != shape->most)
            table_note_row(edges->file, &edges->table, row, "is skipped as a title or header");
        title = row;
    }
    if (edges->ends_named)
        return FW_OK;
    const char *counts = promised ? NULL : counts_in_first_row(edges);
    if (counts)
        return edge_table_refuse_row(edges, &edges->table.rows[edges->first], counts, error);
    /* R leaves out the title of its row names. */
    if (title && title->count > 1 && (promised || title[1].line == title->line + 1) &&
        (title->count == shape->most ||
         (title->count == shape->most - 1 && shape->fewest == shape->most &&
          ((title->quoted && title[1].quoted) ||
           (table_row_counts(&edges->table, title) &&
            (!is_number(table_cell(&edges->table, title, 0)) ||
             is_above_an_index(edges, shape, title))))))) {
        edges->header = title;
        edges->ends_settled = *edges->file->options->ends[0]; /* whatever a comment said */
    }
    return FW_OK;
}

static bool is_total(const struct edge_table *edges, const struct table_row *row)
{
    static const char *const TOTALS[] = {"total", "totals", "total:", "sum", "grand total", NULL};
    const char *u = edge_table_end(edges, row, 0), *v = edge_table_end(edges, row, 1);
    return is_one_of(table_cell(&edges->table, row, 0), TOTALS) && (!*u || !*v || is_number(v)) &&
           !edge_table_recurs(edges, row, 0);
}

static fw_status trim_bottom(struct edge_table *edges, const struct shape *shape,
                             struct error *error)
{
    const struct table_row *last = &edges->table.rows[edges->end - 1];
    if (edges->end - edges->first > 1 && is_total(edges, last)) {
        table_note_row(edges->file, &edges->table, last, "is skipped as a row of totals");
        edges->end--;
    } else if (!edges->ends_named && shape->end < edges->end && last->count > 1 &&
               judge(edges, shape, last) == NO_EDGE) {
        return edge_table_refuse_row(edges, last, "a footer", error);
    }
    return FW_OK;
}

fw_status edge_table_trim(struct edge_table *edges, struct error *error)
{
    for (int r = 0; r < edges->first - 1; r++)
        table_note_row(edges->file, &edges->table, &edges->table.rows[r], "is skipped as a title");
    if (edges->first == edges->end)
        return fail(error, FW_INVALID, "expected edges, but the file has none%s",
                    edges->header ? " below its header" : "");
    if (edges->file->options->header == HEADER_ABSENT)
        return FW_OK;
    const struct shape shape = measure(edges);
    TRY(trim_top(edges, &shape, error));
    return trim_bottom(edges, &shape, error);
}
