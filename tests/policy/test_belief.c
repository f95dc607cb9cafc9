/* The filter and its forecast, against an enumeration of all that two adversaries could do. */
#include "base/random.h"
#include "common/fixtures.h"
#include "policy/replan/belief.h"

enum { EDGES = 5, WATCHED = 3, AGE = 1, ROWS = 2, STEPS = WATCHED + AGE + ROWS - 1 };

/* A triangle with a tail, and an edge that cannot be left. The two that matter are in different
 * groups, and the seven between them never leave that edge. */
#define ASIDE "{'edge': ['X','Y']}, "
static const char SCENARIO[] =
    "{'graph': {'edges': [['A','B'], ['B','C'], ['C','A'], ['C','D'], ['X','Y']]},"
    " 'robots': [{'start': 'A', 'goal': 'D'}],"
    " 'adversaries': [{'starts': [{'edge': ['A','B'], 'probability': 0.7},"
    "                             {'edge': ['C','D'], 'probability': 0.3}]},"
    " " ASIDE ASIDE ASIDE ASIDE ASIDE ASIDE ASIDE "{'starts': 'uniform'}],"
    " 'dynamics': {'stay': 0.4, 'moves': [{'from': ['B','C'], 'to': ['C','D'], 'weight': 4},"
    "                                     {'from': ['A','B'], 'to': ['C','A'], 'weight': 0}]}}";
static const int WHO[2] = {0, 8};
static const double START[2][EDGES] = {{0.7, 0, 0, 0.3, 0}, {0.2, 0.2, 0.2, 0.2, 0.2}};
static const double THETA[EDGES][EDGES] = {/* [from][to] */
                                           {0.4, 0.6, 0, 0, 0},
                                           {0.1, 0.4, 0.1, 0.4, 0},
                                           {0.2, 0.2, 0.4, 0.2, 0},
                                           {0, 0.3, 0.3, 0.4, 0},
                                           {0, 0, 0, 0, 1}};

struct evidence {
    double detection;
    bool in_view[WATCHED][EDGES];
    int seen[WATCHED][2];
};

/* Chances joint with the evidence: of all of it, and of each pair of edges at each step. */
struct sums {
    double total, pairs[STEPS][EDGES][EDGES];
};

static double likelihood(const struct evidence *evidence, int t, int who, int edge)
{
    if (t >= WATCHED)
        return 1;
    const double detected = evidence->in_view[t][edge] ? evidence->detection : 0;
    const int seen = evidence->seen[t][who];
    return seen == NOT_SEEN ? 1 - detected : seen == edge ? detected : 0;
}

static void enumerate(const struct evidence *evidence, int path[STEPS][2], int t, double chance,
                      struct sums *sums)
{
    if (t == STEPS) {
        sums->total += chance;
        for (int s = 0; s < STEPS; s++)
            sums->pairs[s][path[s][0]][path[s][1]] += chance;
        return;
    }
    for (int pair = 0; pair < EDGES * EDGES; pair++) {
        double further = chance;
        for (int who = 0; who < 2; who++) {
            const int edge = path[t][who] = who ? pair % EDGES : pair / EDGES;
            further *= (t ? THETA[path[t - 1][who]][edge] : START[who][edge]) *
                       likelihood(evidence, t, who, edge);
        }
        if (further > 0)
            enumerate(evidence, path, t + 1, further, sums);
    }
}

static int draw_edge(struct random *random, const double *chances)
{
    int edge = 0;
    for (double u = random_unit(random); edge < EDGES - 1 && u >= chances[edge]; edge++)
        u -= chances[edge];
    return edge;
}

static struct scenario *scenario;
static struct chain chain;
static struct belief belief;

static void begin(void)
{
    scenario = scenario_of(SCENARIO);
    cr_assert(chain_init(&chain, &scenario->world.dynamics) && belief_init(&belief, &chain, 10));
    belief_start(&belief, &scenario->world);
}

static void end(void)
{
    belief_free(&belief);
    chain_free(&chain);
    scenario_release(scenario);
}

TestSuite(belief, .init = begin, .fini = end);

Test(belief, equals_the_enumeration)
{
    struct random random = random_stream(1, RANDOM_SEARCH, 0);
    for (int round = 0; round < 60; round++) {
        struct evidence evidence = {.detection = (const double[]){1, 0.6, 0.15, 0}[round % 4]};
        int edges[2] = {0};
        belief_start(&belief, &scenario->world);
        for (int t = 0; t < WATCHED; t++) {
            if (t > 0)
                belief_advance(&belief);
            for (int e = 0; e < EDGES; e++)
                evidence.in_view[t][e] = random_below(&random, 2);
            for (int who = 0; who < 2; who++) {
                const int edge = draw_edge(&random, t ? THETA[edges[who]] : START[who]);
                const bool seen =
                    evidence.in_view[t][edge] && random_unit(&random) < evidence.detection;
                edges[who] = edge;
                evidence.seen[t][who] = seen ? edge : NOT_SEEN;
                belief_observe(&belief, WHO[who], evidence.seen[t][who], evidence.in_view[t],
                               evidence.detection);
            }
        }
        struct sums sums = {0};
        int path[STEPS][2];
        enumerate(&evidence, path, 0, 1, &sums);

        double risk[ROWS][EDGES];
        belief_forecast(&belief, AGE, ROWS, risk[0]);
        for (int e = 0; e < EDGES; e++) {
            double first = 0, second = 0;
            for (int other = 0; other < EDGES; other++) {
                first += sums.pairs[WATCHED - 1][e][other] / sums.total;
                second += sums.pairs[WATCHED - 1][other][e] / sums.total;
            }
            cr_assert_float_eq(belief_of(&belief, WHO[0])[e * BELIEF_GROUP], first, 1e-11);
            cr_assert_float_eq(belief_of(&belief, WHO[1])[e * BELIEF_GROUP], second, 1e-11);
            for (int k = 0; k < ROWS; k++) {
                double either = 0;
                for (int a = 0; a < EDGES; a++)
                    for (int b = 0; b < EDGES; b++)
                        if (a == e || b == e || e == EDGES - 1)
                            either += sums.pairs[WATCHED - 1 + AGE + k][a][b] / sums.total;
                cr_assert_float_eq(risk[k][e], either, 1e-11, "round %d", round);
            }
        }
    }
}

static void assert_belief(int adversary, const double expected[EDGES])
{
    for (int e = 0; e < EDGES; e++)
        cr_assert_float_eq(belief_of(&belief, adversary)[e * BELIEF_GROUP], expected[e], 1e-15);
}

static const bool EVERYWHERE[EDGES] = {true, true, true, true, true};

Test(belief, what_changes_nothing_is_no_news)
{
    cr_assert_not(belief_observe(&belief, 1, 4, EVERYWHERE, 1), "it was known to be there");
    cr_assert_not(belief_observe(&belief, 0, NOT_SEEN, EVERYWHERE, 0.5), "a miss anywhere");
    cr_assert_not(belief_observe(&belief, 0, NOT_SEEN, (bool[EDGES]){false, true}, 1));
    cr_assert_not(belief_observe(&belief, 9, NOT_SEEN, EVERYWHERE, 1), "nobody was expected");
    assert_belief(0, START[0]);
    assert_belief(9, (double[EDGES]){0});
}

Test(belief, the_impossible_is_believed)
{
    cr_assert(belief_observe(&belief, 0, 1, EVERYWHERE, 1));
    assert_belief(0, (double[EDGES]){0, 1});
    cr_assert(belief_observe(&belief, 0, NOT_SEEN, (bool[EDGES]){true, true, true}, 1));
    assert_belief(0, (double[EDGES]){0, 0, 0, 0.5, 0.5});
    cr_assert(belief_observe(&belief, 0, NOT_SEEN, EVERYWHERE, 1));
    assert_belief(0, (double[EDGES]){0});
    cr_assert(belief_observe(&belief, 9, 3, EVERYWHERE, 0.5), "a stranger");
    belief_advance(&belief);
    assert_belief(9, THETA[3]);
}
