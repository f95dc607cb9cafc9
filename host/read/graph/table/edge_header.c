/* What the titles of an edge list's columns say, and the header that names its ends. */
#include <ctype.h>
#include <fnmatch.h>
#include <string.h>

#include "read/graph/table/edge_table.h"
#include "read/text/number.h"

enum { TITLE_LENGTH = 32, SEARCHED_COLUMNS = 64 };

/* Two titles name the ends if they are these words with the same letters around them, as are
 * "FromNodeId" and "ToNodeId". Surest first. A short word could be part of any name, so the letters
 * around it must be one of STEMS. */
static const struct pair {
    const char *first, *second;
    enum { ANY_STEM, STEM_OR_NONE, STEM_ONLY } around;
} PAIRS[] = {{"source", "target", ANY_STEM},
             {"from", "to", ANY_STEM},
             {"src", "dst", ANY_STEM},
             {"src", "dest", ANY_STEM},
             {"src", "tgt", ANY_STEM},
             {"src", "trg", ANY_STEM},
             {"src", "target", ANY_STEM},
             {"source", "destination", ANY_STEM},
             {"source", "dest", ANY_STEM},
             {"origin", "destination", ANY_STEM},
             {"origin", "dest", ANY_STEM},
             {"u", "v", STEM_OR_NONE},
             {"1", "2", STEM_ONLY},
             {"a", "b", STEM_ONLY},
             {"i", "j", STEM_ONLY},
             {"f", "t", STEM_ONLY},
             {"tail", "head", STEM_OR_NONE},
             {"init", "term", STEM_OR_NONE},
             {"parent", "child", STEM_OR_NONE},
             {"start", "end", STEM_OR_NONE},
             {"von", "nach", STEM_OR_NONE},
             {"quelle", "ziel", STEM_OR_NONE}};
static const char *const STEMS[] = {"node",     "nodeid",   "vertex", "id",    "name",
                                    "city",     "station",  "stop",   "point", "junction",
                                    "endpoint", "endnodes", NULL};
/* Patterns of titles, in lower case and without punctuation. */
static const char *const TITLES[] = {
    [TITLE_ROW_ID] =
        "@(|id|index|idx|[fgo]id|objectid|ogcfid|no|nr|rowid|@(edge|link)?(id)|unnamed0)",
    [TITLE_NODE] = "@(*@(node|vertex|neighbo?(u)r|parent|child|target|source|junction)?(id|[0-9])|"
                   "@(next|prev|previous|successor|predecessor|to|dst|dest|adjacent)?(id))",
    [TITLE_MEASURE] = "@(?(pos?(ition)|coord?(inate)|loc?(ation)|cent@(er|re)|grid|cell|pixel|map|"
                      "world|utm|from|to|start|end|src|dst|source|target|[ab])@([xyz]|lat|lon|lng)"
                      "?(pos?(ition)|coord?(inate)|loc?(ation)|?([ckm])m|px|deg)|"
                      "@([yz]|lat|lon|lng)[0-2]|row|col|column|"
                      "long|latitude|longitude|east?(ing)|north?(ing)|time|date|label)",
    [TITLE_ATTRIBUTE] = "@(name|type|kind|class|category|group|community|cluster|degree|size|floor|"
                        "weight|length|cost|dist?(ance)|value|neighbo?(u)rs|connections)"};

struct titles {
    int count;
    char words[SEARCHED_COLUMNS][TITLE_LENGTH]; /* in lower case, without punctuation */
};

static void simplify(const char *cell, char word[TITLE_LENGTH])
{
    int used = 0;
    for (; *cell && used < TITLE_LENGTH - 1; cell++)
        if (isalnum((unsigned char)*cell) || (unsigned char)*cell >= 0x80)
            word[used++] = (char)tolower((unsigned char)*cell);
    word[used] = '\0';
}

enum title title_kind(const char *title)
{
    char word[TITLE_LENGTH];
    simplify(title, word);
    for (int kind = TITLE_ROW_ID; kind <= TITLE_ATTRIBUTE; kind++)
        if (fnmatch(TITLES[kind], word, FNM_EXTMATCH) == 0)
            return (enum title)kind;
    return TITLE_OTHER;
}

bool labels_count(const char *(*label)(const void *, int), const void *labels, int count)
{
    const char *first = label(labels, 0);
    const size_t stem = strcspn(first, "0123456789");
    for (int i = 0, number = 0; i < count; i++)
        if (strncmp(label(labels, i), first, stem) != 0 ||
            !number_parse_int(label(labels, i) + stem, 0, INT_MAX, &number) ||
            number != i + (first[stem] == '1'))
            return false;
    return true;
}

/* Whether the title is `word` with something before or after it, which goes in `stem`. */
static bool find_stem(const char *title, const char *word, char stem[TITLE_LENGTH])
{
    const char *rest = after_prefix(title, word);
    const int before = (int)strlen(title) - (int)strlen(word);
    if (!rest && (before < 0 || strcmp(title + before, word) != 0))
        return false;
    snprintf(stem, TITLE_LENGTH, "%.*s", before, rest ? rest : title);
    return true;
}

static bool suits(const struct pair *pair, const char *stem)
{
    if (!*stem)
        return pair->around != STEM_ONLY;
    return pair->around == ANY_STEM
               ? (title_kind(stem) != TITLE_MEASURE || strcmp(stem, "label") == 0)
               : is_one_of(stem, STEMS);
}

enum naming { UNNAMED, NAMED_TWICE, NAMED };

/* Of several matches the shortest wins: "source" over "source_label". Unless it speaks of nodes it
 * settles nothing, as with "from_row" beside "from_col". */
static enum naming match_pair(const struct titles *titles, const struct pair *pair, int ends[2])
{
    size_t shortest = TITLE_LENGTH;
    int matches = 0;
    bool of_nodes = false;
    char stem[TITLE_LENGTH], other[TITLE_LENGTH];
    for (int i = 0; i < titles->count; i++) {
        if (!find_stem(titles->words[i], pair->first, stem) || !suits(pair, stem))
            continue;
        for (int j = 0; j < titles->count; j++) {
            if (j == i || !find_stem(titles->words[j], pair->second, other) ||
                strcmp(stem, other) != 0)
                continue;
            matches++;
            if (strlen(stem) < shortest) {
                shortest = strlen(stem);
                of_nodes = !*stem || is_one_of(stem, STEMS) || fnmatch("?*id", stem, 0) == 0;
                ends[0] = i;
                ends[1] = j;
            }
        }
    }
    return matches == 0 ? UNNAMED : matches == 1 || of_nodes ? NAMED : NAMED_TWICE;
}

static enum naming match_pairs(const struct titles *titles, int ends[2])
{
    enum naming naming = UNNAMED;
    for (size_t i = 0; !naming && i < sizeof PAIRS / sizeof *PAIRS; i++)
        naming = match_pair(titles, &PAIRS[i], ends);
    return naming;
}

static enum naming names_ends(const struct table *table, const struct table_row *row, int ends[2])
{
    struct titles titles = {.count = row->count < SEARCHED_COLUMNS ? row->count : SEARCHED_COLUMNS};
    for (int i = 0; i < titles.count; i++)
        simplify(table_cell(table, row, i), titles.words[i]);
    return match_pairs(&titles, ends);
}

bool titles_pair_up(const char *a, const char *b)
{
    enum { SHARED_LETTERS = 4 };
    struct titles titles = {.count = 2};
    int ends[2];
    simplify(a, titles.words[0]);
    simplify(b, titles.words[1]);
    a = titles.words[0], b = titles.words[1];
    const size_t first = strlen(a), second = strlen(b);
    if (title_kind(a) == TITLE_MEASURE || title_kind(b) == TITLE_MEASURE)
        return false;
    return match_pairs(&titles, ends) ||
           (first > 0 && first == second && strncmp(a, b, first - 1) == 0 &&
            b[first - 1] == a[first - 1] + 1) ||
           (first >= SHARED_LETTERS && second >= SHARED_LETTERS &&
            (strncmp(a, b, SHARED_LETTERS) == 0 ||
             strcmp(a + first - SHARED_LETTERS, b + second - SHARED_LETTERS) == 0));
}

bool titles_name_ends(const struct table *table, const struct table_row *row)
{
    int ends[2];
    return names_ends(table, row, ends) != UNNAMED;
}

bool edge_table_same_ends(const struct edge_table *edges, const struct table_row *a,
                          const struct table_row *b)
{
    return strcmp(edge_table_end(edges, a, 0), edge_table_end(edges, b, 0)) == 0 &&
           strcmp(edge_table_end(edges, a, 1), edge_table_end(edges, b, 1)) == 0;
}

bool edge_table_recurs(const struct edge_table *edges, const struct table_row *row, int side)
{
    const char *name = edge_table_end(edges, row, side);
    for (int r = edges->first; *name && r < edges->end; r++) {
        const struct table_row *other = &edges->table.rows[r];
        if ((strcmp(name, edge_table_end(edges, other, 0)) == 0 ||
             strcmp(name, edge_table_end(edges, other, 1)) == 0) &&
            !edge_table_same_ends(edges, row, other))
            return true;
    }
    return false;
}

int edge_table_width(const struct edge_table *edges)
{
    int widest = 0;
    for (int r = edges->first; r < edges->end; r++)
        widest = edges->table.rows[r].count > widest ? edges->table.rows[r].count : widest;
    return widest;
}

static bool has_number(const struct table *table, const struct table_row *row)
{
    for (int column = 0; column < row->count; column++)
        if (is_number(table_cell(table, row, column)))
            return true;
    return false;
}

static bool is_plainest_header(const struct edge_table *edges, const struct table_row *row)
{
    return strcasecmp(edge_table_end(edges, row, 0), "source") == 0 &&
           strcasecmp(edge_table_end(edges, row, 1), "target") == 0;
}

/* Takes the row as the header, unless it is an edge between nodes such as "u" and "v", or a title
 * such as "roads from here to there". "source target" on top always counts, so that it can settle
 * any doubt. */
static bool try_header(struct edge_table *edges, const struct table_row *row, int first)
{
    struct edge_table trial = *edges;
    const enum naming naming = names_ends(&edges->table, row, trial.ends);
    if (naming == UNNAMED)
        return false;
    const bool is_comment = row == &edges->table.caption;
    const bool promised = edges->file->options->header == HEADER_PRESENT;
    if (!(first == 1 && (promised || is_plainest_header(&trial, row))) && !is_comment &&
        (edge_table_recurs(&trial, row, 0) || edge_table_recurs(&trial, row, 1) ||
         has_number(&edges->table, row)))
        return false;
    trial.first = first;
    const int widest = edge_table_width(&trial);
    if (is_comment ? row->count != widest
                   : row->spaced && row->count > widest && trial.ends[0] + trial.ends[1] > 1)
        return false;
    trial.header = row;
    trial.ends_named = !is_comment; /* a title or a real header may still follow a comment */
    trial.ends_settled = naming == NAMED;
    *edges = trial;
    return true;
}

static int find_title(const struct table *table, const struct table_row *row, const char *title)
{
    for (int exact = 1; exact >= 0; exact--)
        for (int column = 0; column < row->count; column++)
            if ((exact ? strcmp : strcasecmp)(table_cell(table, row, column), title) == 0)
                return column;
    return -1;
}

/* The user's `source` and `target`. Numbers count from 1, so a 0 shows that both are titles. */
static fw_status take_given_ends(struct edge_table *edges, struct error *error)
{
    const struct table *table = &edges->table;
    const struct graph_options *options = edges->file->options;
    const bool zero = strcmp(options->ends[0], "0") == 0 || strcmp(options->ends[1], "0") == 0;
    int numbers[2] = {0}, found = 0;
    if (!*options->ends[0] || !*options->ends[1])
        return fail(error, FW_INVALID, "give both \"source\" and \"target\", or neither");
    for (int side = 0; side < 2; side++) {
        found += !zero && number_parse_int(options->ends[side], 1, INT_MAX, &numbers[side]);
        edges->ends[side] = numbers[side] - 1;
        edges->ends_numbered[side] = numbers[side] > 0;
    }
    const int searched = options->header == HEADER_ABSENT ? -1 : table->row_count;
    for (int r = 0; found < 2 && r <= searched && r <= MAX_PREAMBLE_LINES + 1; r++) {
        const bool is_comment = r == searched || r > MAX_PREAMBLE_LINES;
        edges->header = is_comment ? &table->caption : &table->rows[r];
        edges->first = is_comment ? 0 : r + 1;
        edges->ends_named = true;
        for (int side = 0; side < 2; side++)
            if (!numbers[side])
                edges->ends[side] = find_title(table, edges->header, options->ends[side]);
        found = (edges->ends[0] >= 0) + (edges->ends[1] >= 0);
    }
    if (found < 2)
        return fail(error, FW_INVALID,
                    "no header has the columns \"%.100s\" and \"%.100s\"; give their titles, or "
                    "their numbers from 1",
                    options->ends[0], options->ends[1]);
    const int width = edge_table_width(edges);
    if (edges->ends[0] == edges->ends[1])
        return fail(error, FW_INVALID, "\"source\" and \"target\" are the same column");
    if (numbers[0] > width || numbers[1] > width)
        return fail(error, FW_INVALID, "there is no column %d; the table has %d",
                    numbers[numbers[1] > width], width);
    edges->ends_settled = true;
    return FW_OK;
}

fw_status edge_table_find_header(struct edge_table *edges, struct error *error)
{
    const struct table *table = &edges->table;
    const struct graph_options *options = edges->file->options;
    bool found = options->header == HEADER_ABSENT;
    for (int r = 0; !found && r <= MAX_PREAMBLE_LINES && r < table->row_count; r++)
        found = try_header(edges, &table->rows[r], r + 1);
    if (!found)
        (void)try_header(edges, &table->caption, 0);
    return *options->ends[0] || *options->ends[1] ? take_given_ends(edges, error) : FW_OK;
}
