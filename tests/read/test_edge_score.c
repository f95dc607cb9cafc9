/* What each weight of the score is for: a table that goes wrong without it. */
#include "base/random.h"
#include "common/reading.h"

Test(edge_score, each_weight_decides_a_table)
{
    static const struct {
        const char *weight, *text;
        const char *edges; /* NULL if the table is no edge list */
    } TABLES[] = {
        {"DENSE", "0,1,2\n1,1,3\n2,2,4\n3,3,4\n", "1-2 1-3 2-4 3-4"},
        {"OVERLAP", "5,4,11,6\n5,4,11,12\n11,12,8,6\n5,4,6,11\n", NULL},
        {"WASTE", "312 391 24 377\n312 391 451 46\n312 391 19 40\n24 377 330 38\n24 377 152 171\n",
         NULL},
        {"FRACTIONS", "0.5 2.5\n0.5 3.5\n0.5 4.5\n0.5 5.5\n", NULL},
        {"MEASURE_FAULTS",
         "1.5,1.5,9.5,1.5\n1.5,1.5,1.5,7.5\n1.5,7.5,9.5,7.5\n7.5,1.5,7.5,3.2\n7.5,4.2,7.5,7.5\n",
         NULL},
        {"MEASURE_FAULTS", "x_position,y_position\n1,0\n1,1\n1,2\n2,0\n2,2\n3,0\n3,3\n", NULL},
        {"KEY_LOOPS", "0,1,2\n1,1,3\n2,2,4\n3,3,4\n", "1-2 1-3 2-4 3-4"},
        {"KEY_CYCLES", "1 1 2\n2 1 3\n3 1 4\n4 1 5\n5 2 3\n6 2 4\n", "1-2 1-3 1-4 1-5 2-3 2-4"},
        {"KEY_PIECES",
         "101,1,2\n102,1,4\n103,2,3\n104,2,5\n105,3,6\n106,4,5\n107,4,7\n108,5,6\n109,5,8\n110,6,"
         "9\n111,7,8\n112,8,9\n",
         "1-2 1-4 2-3 2-5 3-6 4-5 4-7 5-6 5-8 6-9 7-8 8-9"},
        {"KEY_APART", "name,city,age\nAnn,Rome,3\nBob,Oslo,4\nCy,Rome,5\n", NULL},
        {"KEY_MIXED", "0,quay\n1,silo\n2,ramp\n3,kiln\n", NULL},
        {"KEY_MIXED", "quay,1,1,0\nsilo,1,0,0\nramp,1,1,1\nkiln,1,0,1\nyard,1,1,1\n", NULL},
        {"KEY_TREE", "1,2,1\n2,3,1\n3,4,1\n4,5,1\n", "1-2 2-3 3-4 4-5"},
        {"PAIRED", "road here there\n1 1 2\n2 1 3\n3 2 4\n4 3 4\n", "1-2 1-3 2-4 3-4"},
        {"NODE_TITLE", "id next\n1 0\n2 0\n3 0\n", "1-0 2-0 3-0"},
        {"DESCRIBES", "id,group,size\n1,1,5\n2,1,3\n3,2,5\n4,2,8\n5,3,1\n6,3,3\n", NULL},
        {"ID_TITLE", "EDGE_ID START_JCT END_JCT\n1 0 1\n2 1 2\n3 2 3\n4 3 4\n5 4 5\n6 5 0\n",
         "0-1 1-2 2-3 3-4 4-5 5-0"},
        {"MEASURE_LATER", "id,x,y\n1,7,9\n2,4,7\n3,3,11\n4,11,9\n", NULL},
        {"FEW", "id,next,w,c\n2,1,5,3\n3,1,3,2\n4,3,7,5\n", "2-1 3-1 4-3"},
        {"AFTER_ID", ",0,1,2\n0,0,1,1\n1,3,5,1\n2,0,2,1\n3,1,3,1\n4,2,4,1\n",
         "0-1 3-5 0-2 1-3 2-4"},
        {"AFTER_COUNTER", "0,1,2\n1,1,3\n2,2,4\n3,3,4\n", "1-2 1-3 2-4 3-4"},
        {"AFTER_OTHER", "1,4,9\n2,3,4\n2,5,6\n3,8,2\n5,6,4\n9,6,8\n", "1-4 2-3 2-5 3-8 5-6 9-6"},
        {"LATER", "1,2,1\n2,3,1\n3,4,1\n4,5,1\n", "1-2 2-3 3-4 4-5"},
        {"FAR", "0 1 7 2\n1 2 1 3\n2 3 7 1\n3 4 4 1\n4 5 6 3\n", "0-1 1-2 2-3 3-4 4-5"},
        {"LATER_KEY", "1 2 3\n2 3 1\n3 4 3\n4 5 2\n", "1-2 2-3 3-4 4-5"},
        {"LATER_FAULTS", "2,1,2\n3,1,1\n4,2,5\n5,4,1\n6,2,3\n", "2-1 3-1 4-2 5-4 6-2"},
        {"LATER_OVERLAP", "1,1,2,4\n2,2,3,75\n3,3,4,1\n4,4,5,79\n5,5,6,32\n",
         "1-2 2-3 3-4 4-5 5-6"},
        {"LATER_NAMES", "1,A,B\n2,B,C\n3,C,D\n4,D,E\n5,E,A\n", "A-B B-C C-D D-E E-A"},
        {"LATER_APART", "0,10,1\n1,4,3\n2,4,1\n4,6,1\n11,2,1\n", "0-10 1-4 2-4 4-6 11-2"},
        {"POINTS", "0,3,1,1\n1,0,1,1\n1,3,1,1\n3,2,1,1\n", "0-3 1-0 1-3 3-2"},
        {"POINTS_OVERLAP", "7,1,6,6\n7,1,3,9\n6,6,0,1\n3,9,0,1\n", NULL},
        {"POINTS_FAULTS", "0,2,5,1\n1,1,7,1\n2,1,3,1\n3,3,6,1\n4,1,2,1\n5,1,4,1\n",
         "2-5 1-7 1-3 3-6 1-2 1-4"},
        {"NO_GRAPH", "A B\nA D\nB C\nC D\n", "A-B A-D B-C C-D"},
        {"WIDE_BLOCK",
         "1 2 3 4 5 6 7 8 9 1 2 3 4\n2 3 4 5 6 7 8 9 1 2 3 4 5\n3 1 1 1 1 1 1 1 1 1 1 1 1\n", NULL},
        {"BACKGROUND", "0 0 0 0\n0 1 2 0\n0 3 1 0\n0 0 0 0\n", NULL},
        {"BACKGROUND", "8,8,9,9,7\n9,9,7,8,9\n9,8,8,8,9\n9,9,9,9,9\n8,8,8,9,9\n9,9,9,8,8\n", NULL},
        {"BACKGROUND", "9,9,9,9,9\n9,8,8,7,9\n9,8,1,1,9\n9,7,8,8,9\n9,9,9,9,9\n", NULL},
        {"KEYED", "1\t12\t8\n2\t7\t4\n3\t0\t5\n4\t10\t7\n", NULL},
        {"KEY_TITLE", "id;x;y\n0;8;12\n1;1;6\n2;1;12\n3;3;0\n4;2;8\n5;12;0\n", NULL},
    };
    for (size_t i = 0; i < COUNT(TABLES); i++) {
        struct reading reading;
        read_graph_text(TABLES[i].text, &reading);
        cr_expect(TABLES[i].edges
                      ? reading.status == FW_OK && strcmp(reading.edges, TABLES[i].edges) == 0
                      : reading.status == FW_INVALID && strstr(reading.error.message, "--source"),
                  "%s:\n%sgave %s%s", TABLES[i].weight, TABLES[i].text, reading.edges,
                  reading.error.message);
        network_free(&reading.network);
    }
}

/* FLAWLESS: the last two columns often look like ends too. */
Test(edge_score, weights_in_the_range_of_the_names_are_weights)
{
    enum { NODES = 20 };
    struct random stream = random_stream(3, RANDOM_GRAPH, 0);
    for (int i = 0; i < 300; i++) {
        char text[ERROR_LENGTH], expected[ERROR_LENGTH], *row = text, *edge = expected;
        for (int v = 2; v <= NODES; v++) {
            const int parent = 1 + random_below(&stream, v - 1);
            const int other = 1 + random_below(&stream, 2 * v);
            for (int u = 1; u < v; u++)
                if (u == parent || u == other) {
                    row += sprintf(row, "%d %d %d\n", u, v, 1 + random_below(&stream, NODES));
                    edge += sprintf(edge, "%s%d-%d", v > 2 ? " " : "", u, v);
                }
        }
        expect_edges(&(struct example){text, expected}, 1);
    }
}

/* CHANCE: its coordinates share all their names, and its diagonal makes few loops. */
Test(edge_score, the_numbered_points_of_a_lattice_are_no_edges)
{
    enum { SIDE = 20 };
    char text[SIDE * SIDE * sizeof "400 20 20"], *row = text;
    for (int i = 0; i < SIDE * SIDE; i++)
        row += sprintf(row, "%d %d %d\n", i, i % SIDE, i / SIDE);
    expect_refusals(&(struct example){text, "--source"}, 1);
}
