/* Which reading a table gets: edges and their columns, a matrix, a grid, or none. */
#include "base/random.h"
#include "common/reading.h"

static const char RING[] = "a-b b-c c-d d-a a-c", NUMBERED[] = "1-2 2-3 3-4 4-1 1-3";

Test(tables, reads_what_data_frames_and_gis_write)
{
    static const struct example EXAMPLES[] = {
        {"\"V1\",\"V2\"\na,b\nb,c\nc,d\nd,a\na,c\n", RING},
        {"0,1\na,b\nb,c\nc,d\nd,a\na,c\n", RING},
        {",0,1\n0,1,2\n1,2,3\n2,3,4\n3,4,1\n4,1,3\n", NUMBERED},
        {"0,a,b\n1,b,c\n2,c,d\n3,d,a\n4,a,c\n", RING},
        {"\"\",\"X1\",\"X2\"\n\"1\",1,2\n\"2\",2,3\n\"3\",3,4\n\"4\",4,1\n\"5\",1,3\n", NUMBERED},
        {"\"V1\" \"V2\"\n\"1\" 1 2\n\"2\" 2 3\n\"3\" 3 4\n\"4\" 4 1\n\"5\" 1 3\n", NUMBERED},
        {"from to km\n1 a b 2\n2 b c 2\n3 c d 1\n4 d a 7\n5 a c 1\n", RING},
        {"EndNodes_1,EndNodes_2,Weight\na,b,1\nb,c,1\nc,d,1\nd,a,1\na,c,1\n", RING},
        {"OBJECTID,FNODE,TNODE\n1,1,2\n2,2,3\n3,3,4\n4,4,1\n5,1,3\n", NUMBERED},
        {"Kante,KnotenP,KnotenQ\n1,1,2\n2,2,3\n3,3,4\n4,4,1\n5,1,3\n", NUMBERED},
        {"road,here,there\n71,1,2\n72,2,3\n75,3,4\n76,4,1\n79,1,3\n", NUMBERED},
        {"0,1,1,2\n0,2,1,2\n1,3,1,2\n0,0,1,2\n1,1,1,2\n2,2,1,2\n3,3,1,2\n", "0-1 0-2 1-3"},
        {"1 2 5\n2 3 1\n3 4 2\n4 2 7\n", "1-2 2-3 3-4 4-2"},
        {"row,col\n1,2\n2,3\n3,4\n4,1\n1,3\n", NUMBERED},
        {"row,col,weight\n1,2,4\n2,3,1\n3,4,2\n4,1,2\n1,3,5\n", NUMBERED},
        {"id,neighbor_id,steps\n1,2,4\n2,3,1\n3,4,2\n4,1,2\n1,3,5\n", NUMBERED},
        {"id,parent,dist\n1,0,3\n2,0,4\n3,1,2\n4,1,5\n5,3,4\n", "1-0 2-0 3-1 4-1 5-3"},
        {"   0  1\n0  1  2\n1  2  3\n2  3  4\n3  4  1\n4  1  3\n", NUMBERED},
        {"0 1 {'weight': 3}\n1 2 {'weight': 3}\n", "0-1 1-2"},
        {"0,1,type: door\n1,2,type: door\n", "0-1 1-2"},
        {"F1: a,F1: b\nF1: b,F2: a\n", "F1: a-F1: b F1: b-F2: a"},
        {"0,1,2\n1,2,1.5\n2,3,2.5\n3,4,1.2\n0,4,3.5\n", "0-1 1-2 2-3 3-4 0-4"},
        {"1 2 3 4\n2 3 4 5\n3 4 5 6\n4 5 6 7\n", "1-2 2-3 3-4 4-5"},
        {"1 2 5\n2 3 4\n3 10 1\n4 11 2\n5 12 7\n", "1-2 2-3 3-10 4-11 5-12"},
        {"0 100\n1 101\n2 100\n3 101\n4 100\n", "0-100 1-101 2-100 3-101 4-100"},
        {"a b\nc d\ne f\ng h\ni j\nk l\nm n\no p\nq r\n", "a-b c-d e-f g-h i-j k-l m-n o-p q-r"},
        {"0 1 .1 .1 .1 .1 .1 .1 .1 .1 .1 .1 .1\n1 2 .2 .2 .2 .2 .2 .2 .2 .2 .2 .2 .2\n", "0-1 1-2"},
        {"x,y\n0,1\n0,2\n0,3\n0,4\n", "0-1 0-2 0-3 0-4"},
        {"V1,V2\nV2,V3\n", "V1-V2 V2-V3"},
        {"P2 1 5\nP3 1 4\n", "P2-1 P3-1"},
        {"left,right,weight\n0,1,2\n1,2,3\n", "0-1 1-2"},
        {"source,target,weight\n0,1,2\n1,0,3\n2,3,0\n", "0-1 2-3"},
        {"1 2 4\n2 3 5\n3 1 6\n4 5 1\n5 6 2\n6 4 2\n", "1-2 2-3 3-1 4-5 5-6 6-4"}};
    expect_edges(EXAMPLES, COUNT(EXAMPLES));
}

Test(tables, reads_matrices_and_grids)
{
    static const char PATH[] = "a-b b-c", CELLS[] = "0,0-1,0 0,0-0,1 3,0-3,1 2,1-3,1";
    static const struct example EXAMPLES[] = {
        {",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n", PATH},
        {"A title\na b c\na 0 1 0\nb 1 0 1\nc 0 1 0\n", PATH},
        {"a,b,c\n0,1,0\n1,0,1\n0,1,0\n", PATH},
        {"a,0,1,0\nb,1,0,1\nc,0,1,0\n", PATH},
        {"Row;a;b;c\nc;;2,5;\na;;1\nb;1;;2,5\n", PATH},
        {",a,b,c\na,FALSE,TRUE,FALSE\nb,FALSE,FALSE,TRUE\nc,FALSE,FALSE,FALSE\n", PATH},
        {"\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0,1,0\n\"2\",1,0,1\n\"3\",0,1,0\n", "1-2 2-3"},
        {"0,1,2\n0,1,0\n1,0,1\n0,1,0\n", "0-1 1-2"},
        {"0 2.5 inf\n2.5 0 4\ninf 4 0\n", "0-1 1-2"},
        {",0,1,2\n0,0,2,0\n1,0,0,3\n2,4,0,0\n", "0-1 1-2 2-0"},
        {",0,1,2,3\n0,1,2,0,0\n1,0,1,3,0\n2,0,0,1,4\n3,5,0,0,1\n", "0-1 1-2 2-3 3-0"},
        {"0,0,1,0\n0,1,0,0\n", CELLS},
        {"0010\n0100\n", CELLS},
        {",0,1,2,3\n0,0,0,1,0\n1,0,1,0,0\n", CELLS}};
    struct reading reading;
    expect_edges(EXAMPLES, COUNT(EXAMPLES));
    read_graph_text(EXAMPLES[4].text, &reading);
    cr_expect_eq(attribute_of(&reading.network, "weight", 1), 2.5);
    cr_expect_not(reading.network.directed);
    network_free(&reading.network);
}

Test(tables, refuses_two_readings_and_none)
{
    static const struct example EXAMPLES[] = {
        {"0 1 0\n1 0 1\n0 1 0\n", "an adjacency matrix or an occupancy grid; give \"format\""},
        {"0,1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n", "labels or weights; give \"header\""},
        {"0 5 -1\n5 0 2\n-1 2 0\n", "\"-1\" is ambiguous"},
        {",a,b,c\na,0,1,0\nb,1,0,x\nc,0,1,0\n", "line 3: expected only numbers"},
        {"1 0 1\n2 0 2\n3 1 2\n4 1 3\n5 2 3\n", "columns 1 and 2"},
        {"id,lanes,n1,n2\n0,2,1,2\n1,1,2,3\n2,2,3,4\n3,3,4,1\n4,1,1,3\n", "columns 3 and 4"},
        {"a\tdoor\tb\nb\thall\tc\nc\tdoor\td\nd\tdoor\ta\na\thall\tc\n", "columns 1 and 3"},
        {"id,group,size\n1,1,5\n2,1,3\n3,2,5\n4,2,8\n5,3,1\n6,3,3\n", "a table of nodes"},
        {"node_id,degree\n0,3\n1,2\n2,1\n3,1\n4,3\n5,2\n", "a table of nodes"},
        {"x,y\n7,7\n3,4\n5,2\n6,6\n5,0\n4,3\n0,5\n5,9\n", "not a graph"},
        {"from_row,from_col,to_row,to_col\n0,0,0,1\n0,1,1,1\n1,1,1,2\n1,2,2,2\n2,2,2,1\n",
         "segments"},
        {"ax,ay,bx,by\n0,0,1,0\n1,0,1,1\n1,1,0,1\n0,1,0,0\n", "segments"},
        {"0 0 0 0\n0 1 2 0\n0 3 1 0\n0 0 0 0\n", "a block of numbers"},
        {"0,0,0,1,0\n1,0,1,0,0\n2,0,0,0,0\n3,1,0,0,1\n4,0,0,0,0\n5,0,1,0,0\n",
         "a block of numbers"},
        {"c,b,a,\n0,4,0,a\n7,0,4,b\n0,7,0,c\n", "a matrix with"},
        {"0.0e0 0.0e0 2.0e0 2.0e0 2.0e0\n1.0e0 2.0e0 3.0e0 4.0e0 5.0e0\n", "in each column"},
        {"n1,n2\nA,B\nB,C\nC,D\nD,A\n", "or a header"},
        {"left,right\nquay,silo\nsilo,ramp\nramp,kiln\nkiln,quay\n", "or a header"},
        {"0,1,2\n1,2,.5\n2,3,.5\n3,4,.5\n4,1,.5\n", "the header that pandas writes"},
        {"0,0,0,5\n0,5,7,5\n7,5,7,0\n7,0,0,0\n0,0,7,5\n", "segments"},
        {"0 1 3\n1 0 2\n2 1 3\n3 0 2\n", "an adjacency list"},
        {"0 1 2 3 4\n1 2 3 4 0\n", "an edge in each column"},
        {"4 4 1 4\n1 2 7\n1 3 9\n2 4 8\n3 4 6\n", "the numbers of nodes and edges"},
        {"4 3\n71 85 1\n85 92 1\n92 60 1\n", "the numbers of nodes and edges"},
        {"node,neighbors\nA,\"B,C\"\nB,\"A,D\"\nC,\"A,D\"\nD,\"B,C\"\n", "a table of nodes"},
        {"4 3\n2\n1 3\n2 4\n3\n", "METIS"},
        {"Id,Label\nquay,Quay\nsilo,Silo\n", "a table of nodes"},
        {"1 0.5 2.5\n2 1.5 2.5\n3 7.5 0.5\n", "a table of nodes"},
        {"quay 3 4\nsilo 7 1\nramp 9 2\n", "a table of nodes"},
        {"#N/A,0,0,1\n0,0,1,0\n0,1,0,0\n", "line 1"},
        {"source,target\na,b\n#REF!,c\n", "line 3: expected a node, found the missing value"},
        {",a,b,c\na,0,2,0\nb,2,0,1\nc,0,1,0\nSum,2,3,1\n", "a row or column too many"},
        {"1 2 3 4 5 6 7 8 9 1 2 3 4\n2 3 4 5 6 7 8 9 1 2 3 4 5\n3 1 1 1 1 1 1 1 1 1 1 1 1\n",
         "a block of numbers"},
        {"% bip unweighted\n1 1\n1 2\n", "bipartite"},
        {"Agent 0: (1,2)->(1,3)->\nAgent 1: (0,0)->(0,1)->\n", "robots' paths"},
        {"Dear Ann,\nthe survey of the yard is done.\nIt took three days\nand a half.\n",
         "not a graph"},
        {"rate: 10\nframe: map\n", "YAML but not a graph"}};
    expect_refusals(EXAMPLES, COUNT(EXAMPLES));
}

Test(tables, options_settle_the_reading)
{
    static const char SQUARE[] = "0 1 0\n1 0 1\n0 1 0\n", WIDE[] = "n,a,b\n1,x,y\n2,y,z\n";
    static const struct {
        const char *text;
        struct graph_options options;
        const char *expected; /* the edges, or a part of the refusal */
    } EXAMPLES[] = {
        {SQUARE, {.format = TABLE_MATRIX}, "0-1 1-2"},
        {SQUARE, {.format = TABLE_EDGES}, "0-1"},
        {"0 0 9\n5 0 9\n0 0 0\n",
         {.format = TABLE_GRID},
         "0,0-1,0 1,0-1,1 1,1-1,2 0,2-1,2 1,2-2,2"},
        {"0,1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n", {.header = HEADER_PRESENT}, "1-2 2-3"},
        {"0,1\n1,2\n2,3\n", {.header = HEADER_PRESENT}, "1-2 2-3"},
        {"3 2\n1 2 5\n2 3 5\n", {.header = HEADER_PRESENT}, "1-2 2-3"},
        {"source,target\nx,y\n", {.header = HEADER_ABSENT}, "source-target x-y"},
        {WIDE, {.ends = {"B", "n"}}, "y-1 z-2"},
        {WIDE, {.ends = {"3", "a"}}, "y-x z-y"},
        {WIDE, {.header = HEADER_PRESENT, .ends = {"2", "3"}}, "x-y y-z"},
        {"0,1,2\n5,6,7\n", {.ends = {"0", "2"}}, "5-7"},
        {"# n a b\n1 x y\n", {.ends = {"a", "b"}}, "x-y"},
        {WIDE, {.ends = {"a", "c"}}, "no header has the columns \"a\" and \"c\""},
        {WIDE, {.ends = {"2", "4"}}, "there is no column 4"},
        {WIDE, {.ends = {"2", "a"}}, "the same column"},
        {WIDE, {.ends = {"a"}}, "give both"},
        {WIDE, {.format = TABLE_MATRIX}, "expected rows of numbers"},
        {"0 1 0\n1 0 1\n", {.format = TABLE_MATRIX}, "found 2 rows of 3 cells"},
        {"0 1 0\n1 0\n0 0 0\n", {.format = TABLE_GRID}, "line 2: this row is not as long"},
        {WIDE, {.cell = 1}, "\"cell\" is for occupancy images"},
        {"[[1, 2]]", {.header = HEADER_ABSENT}, "are for tables"}};
    for (size_t i = 0; i < COUNT(EXAMPLES); i++) {
        struct reading reading;
        const char *text = EXAMPLES[i].text, *expected = EXAMPLES[i].expected;
        read_graph_bytes(text, strlen(text), &EXAMPLES[i].options, &reading);
        cr_expect(reading.status == FW_OK ? strcmp(reading.edges, expected) == 0
                                          : strstr(reading.error.message, expected) != NULL,
                  "%zu: %s\ngave %s%s", i, text, reading.edges, reading.error.message);
        network_free(&reading.network);
    }
}

/* Their first column often counts, and their weights are in the range of their names. */
Test(tables, plain_chains_stars_and_trees_are_read_as_written)
{
    static const char *const HEADERS[] = {"", "source,target,weight\n", "left,right,weight\n"};
    struct random stream = random_stream(1, RANDOM_GRAPH, 0);
    for (int i = 0; i < 3000; i++) {
        const int shape = i % 3, base = random_below(&stream, 2),
                  edges = 2 + random_below(&stream, 12);
        const int heaviest = 1 + random_below(&stream, 20);
        char text[ERROR_LENGTH], expected[ERROR_LENGTH] = "";
        char *row = stpcpy(text, HEADERS[random_below(&stream, 3)]), *edge = expected;
        for (int v = 1; v <= edges; v++) {
            const int u = shape == 0 ? v - 1 : shape == 1 ? 0 : random_below(&stream, v);
            row +=
                sprintf(row, "%d,%d,%d\n", u + base, v + base, 1 + random_below(&stream, heaviest));
            edge += sprintf(edge, "%s%d-%d", v > 1 ? " " : "", u + base, v + base);
        }
        expect_edges(&(struct example){text, expected}, 1);
    }
}

/* A refusal will do for these, but never the graph of the first two columns. */
Test(tables, shuffled_ids_and_tables_of_nodes_are_not_misread)
{
    enum { NODES = 30 };
    struct random stream = random_stream(2, RANDOM_GRAPH, 0);
    for (int i = 0; i < 200; i++) {
        const bool nodes = i % 2;
        char text[ERROR_LENGTH], *row = stpcpy(text, nodes ? "node_id,x_coord,y_coord\n" : "");
        struct reading reading;
        for (int v = 1; v < NODES; v++) {
            const int u = random_below(&stream, nodes ? NODES : v);
            row += sprintf(row, "%d,%d,%d\n", 7 * v % (NODES - 1), u,
                           nodes ? random_below(&stream, NODES) : v);
        }
        read_graph_text(text, &reading);
        cr_expect(reading.status == FW_INVALID ||
                      (!nodes && strncmp(reading.edges, "0-1 ", 4) == 0),
                  "%s", text);
        network_free(&reading.network);
    }
}
