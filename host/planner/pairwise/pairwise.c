#include "planner/pairwise/pairwise.h"

#include <string.h>

#include "planner/problem/threads.h"

enum { MAX_CELLS = 3 << 27, WORK_PER_SHARE = 4, TABLE_OVERHEAD = 2048 /* bytes */ };
/* The TEGs are compacted when no more than this share of their arcs is alive. */
static const double WORTH_PRUNING = 0.9;
/* Keeps the scale finite. */
static const double LEAST_CUTOFF = 1e-100;

/* Numbered as in the robot's TEG. */
struct robot_arcs {
    struct layer_arc *arcs;
    int32_t *cost[MODE_COUNT];
    bool *dead; /* no plan below the cutoff takes it */
};

/* One robot's part of one step of a pass. */
struct turn {
    const struct pairwise *pairwise;
    enum direction direction;
    int t, robot;
    bool marginals;
};

/* Partners are numbered like robots, but skipping the robot itself. */
static struct pair_table *table_of(const struct pairwise *pairwise, int robot, int partner)
{
    const int low = partner < robot ? partner : robot, high = partner < robot ? robot : partner + 1;
    return &pairwise->tables[high * (high - 1) / 2 + low];
}

static struct side *side_of(const struct pairwise *pairwise, int robot, int partner)
{
    return &table_of(pairwise, robot, partner)->sides[partner < robot];
}

static double layer_cells(const struct relaxation *relaxation, int t)
{
    double cells = 0, before = 0;
    for (int i = 0; i < relaxation->problem->robot_count; i++) {
        const int width = matrix_padded(teg_width(&relaxation->tegs[i], t));
        cells += before * width;
        before += width;
    }
    return cells;
}

/* Of one pass. */
static double step_work(const struct relaxation *relaxation, int t)
{
    const int robots = relaxation->problem->robot_count;
    double arcs = 0;
    for (int i = 0; i < robots; i++)
        arcs += teg_first_arc(&relaxation->tegs[i], t + 1) - teg_first_arc(&relaxation->tegs[i], t);
    return layer_cells(relaxation, t) + WORK_PER_SHARE * arcs * (robots - 1);
}

/* About the most that tables of so many cells take, with their scratch, shares and covers. */
static double table_bytes(const struct relaxation *relaxation, double cells)
{
    const int robots = relaxation->problem->robot_count;
    double scratch = 0, before = 0;
    for (int i = 0; i < robots; i++) {
        double widest = 0;
        for (int t = 0; t < relaxation->depth; t++)
            widest = greater(widest, matrix_padded(teg_width(&relaxation->tegs[i], t)));
        scratch += 3 * before * widest;
        before += widest;
    }
    return sizeof(int32_t) * (cells + scratch) +
           sizeof(int32_t[MODE_COUNT]) * (robots + 2.0) * (double)relaxation->arc_count +
           sizeof(struct cover) * 1.5 * (robots - 1) * relaxation->couplings.term_count +
           (double)TABLE_OVERHEAD * robots * robots;
}

double pairwise_work(const struct relaxation *relaxation)
{
    const int robots = relaxation->problem->robot_count;
    if (robots < 2 || robots > MAX_PAIRWISE_ROBOTS || relaxation->depth == 0)
        return INFINITY;
    double cells = 0, work = 0;
    for (int t = 0; t < relaxation->depth; t++) {
        cells += layer_cells(relaxation, t);
        work += 2 * step_work(relaxation, t);
    }
    /* A refusal of memory would end the whole search, which can do without the tables. */
    const double room = (double)budget_room(relaxation->problem->budget);
    return cells <= MAX_CELLS && table_bytes(relaxation, cells) <= room ? work : INFINITY;
}

static int64_t sum_of_tables(const struct pairwise *pairwise)
{
    int64_t sum = 0;
    for (int p = 0; p < pairwise->table_count; p++)
        sum += pairwise->tables[p].least;
    return sum;
}

/* Shares out anew the costs of a robot's arcs of step t, so that each has the same min-marginal in
 * all the robot's tables. The robot crosses uncovered, or has one partner's cover and is apart from
 * the others. The shares never sum to more than the cost in any of those cases. */
static void average_marginals(const struct pairwise *pairwise, int robot, int t, double cutoff)
{
    const int partners = pairwise->relaxation->problem->robot_count - 1;
    const struct robot_arcs *own = &pairwise->robots[robot];
    const struct teg *teg = &pairwise->relaxation->tegs[robot];
    const int first = teg_first_arc(teg, t), count = teg_first_arc(teg, t + 1) - first;
    const int32_t most = pairwise->fixed.most;
    const int64_t gap = (int64_t)ceil(cutoff * pairwise->fixed.scale) - sum_of_tables(pairwise);
    struct side sides[MAX_PAIRWISE_ROBOTS];
    int32_t old_least[MAX_PAIRWISE_ROBOTS], least[MAX_PAIRWISE_ROBOTS];
    for (int k = 0; k < partners; k++) {
        sides[k] = *side_of(pairwise, robot, k);
        old_least[k] = table_of(pairwise, robot, k)->least;
        least[k] = NO_PATH;
    }
    for (int a = 0, arc = first; a < count; a++, arc++) {
        /* By how much each case would lift the bound, and the least two of those. */
        int64_t rest = 0, covered[MAX_PAIRWISE_ROBOTS];
        for (int k = 0; k < partners; k++)
            rest += sides[k].rest[MODE_APART][a] - old_least[k];
        int64_t best = rest + own->cost[MODE_APART][arc], second = best;
        for (int k = 0; k < partners; k++) {
            covered[k] = sides[k].rest[MODE_COVERED][a] == NO_PATH
                             ? INT64_MAX
                             : rest + own->cost[MODE_COVERED][arc] +
                                   sides[k].rest[MODE_COVERED][a] - sides[k].rest[MODE_APART][a];
            second = covered[k] < best ? best : covered[k] < second ? covered[k] : second;
            best = covered[k] < best ? covered[k] : best;
        }
        own->dead[arc] |= best >= gap;

        /* Being apart from a partner gets its part of the best case without that one's cover, and
         * being covered gets all that is left. Shares out of range leave the old ones in place. */
        int64_t shares[MODE_COUNT][MAX_PAIRWISE_ROBOTS], sum = 0;
        const int64_t parts[2] = {best / partners, second / partners};
        bool in_range = true;
        for (int k = 0; k < partners; k++) {
            const int64_t share =
                parts[covered[k] == best] - (sides[k].rest[MODE_APART][a] - old_least[k]);
            sum += shares[MODE_APART][k] = share < most ? share : most;
        }
        for (int k = 0; k < partners; k++) {
            const int64_t left = own->cost[MODE_COVERED][arc] - sum + shares[MODE_APART][k];
            shares[MODE_COVERED][k] = covered[k] < INT64_MAX && left < most ? left : most;
            in_range &= shares[MODE_APART][k] >= -most && shares[MODE_COVERED][k] >= -most;
        }
        for (int k = 0; k < partners; k++)
            for (int mode = 0; mode < MODE_COUNT; mode++) {
                int32_t *share = &sides[k].share[mode][arc];
                *share = own->dead[arc] ? most : in_range ? (int32_t)shares[mode][k] : *share;
                least[k] = least_of(least[k], sides[k].rest[mode][a] + *share);
            }
    }
    for (int k = 0; k < partners; k++)
        table_of(pairwise, robot, k)->least = least[k];
}

static void reach_turn(void *context, int partner)
{
    const struct turn *turn = context;
    pair_table_reach(table_of(turn->pairwise, turn->robot, partner), turn->direction, turn->t,
                     partner < turn->robot, turn->marginals);
}

/* Without a finite cutoff, it only fills the tables. */
static bool pass(struct pairwise *pairwise, enum direction direction, double cutoff)
{
    const struct relaxation *relaxation = pairwise->relaxation;
    struct budget *budget = relaxation->problem->budget;
    const int robots = relaxation->problem->robot_count, depth = relaxation->depth;
    struct turn turn = {pairwise, direction, .marginals = isfinite(cutoff)};
    for (int p = 0; p < pairwise->table_count; p++)
        pair_table_start(&pairwise->tables[p], direction);
    for (int step = 0; step < depth; step++) {
        turn.t = direction == FORWARDS ? step : depth - 1 - step;
        const uint64_t work = (uint64_t)step_work(relaxation, turn.t) / (turn.marginals ? 1 : 2);
        for (turn.robot = 0; turn.robot < robots; turn.robot++) {
            threads_for(budget, robots - 1, work / (uint64_t)robots, reach_turn, &turn);
            if (turn.marginals)
                average_marginals(pairwise, turn.robot, turn.t, cutoff);
        }
        if (!budget_spend(budget, work))
            return false;
    }
    for (int p = 0; p < pairwise->table_count; p++)
        pair_table_finish(&pairwise->tables[p], direction);
    pairwise->bound =
        greater(pairwise->bound, (double)sum_of_tables(pairwise) / pairwise->fixed.scale);
    return true;
}

static void free_arcs(struct budget *budget, struct robot_arcs *own)
{
    BUDGET_FREE(budget, own->arcs, own->cost[MODE_APART], own->cost[MODE_COVERED], own->dead);
    *own = (struct robot_arcs){0};
}

static bool list_arcs(struct pairwise *pairwise, int robot)
{
    const struct problem *problem = pairwise->relaxation->problem;
    struct budget *budget = problem->budget;
    const struct teg *teg = &pairwise->relaxation->tegs[robot];
    struct robot_arcs *own = &pairwise->robots[robot];
    const int count = teg_arc_count(teg);
    free_arcs(budget, own);
    if (!BUDGET_NEW(budget, own->arcs, count) || !BUDGET_NEW(budget, own->dead, count) ||
        !BUDGET_NEW(budget, own->cost[MODE_APART], count) ||
        !BUDGET_NEW(budget, own->cost[MODE_COVERED], count))
        return false;
    for (int t = 0; t < teg->depth; t++)
        for (int v = teg->layer[t]; v < teg->layer[t + 1]; v++)
            for (int a = teg->vertices[v].first_arc; a < teg->vertices[v + 1].first_arc; a++) {
                const struct teg_arc *arc = &teg->arcs[a];
                const double least =
                    arc->term_count ? lesser(arc->cost, arc->with_support) : arc->cost;
                own->arcs[a] = (struct layer_arc){
                    {(uint16_t)(v - teg->layer[t]), (uint16_t)(arc->to - teg->layer[t + 1])}};
                own->cost[MODE_APART][a] =
                    fixed_point_of(pairwise->fixed, arc->edge == STAY ? least : arc->cost);
                own->cost[MODE_COVERED][a] = fixed_point_of(pairwise->fixed, least);
            }
    for (int k = 0; k < problem->robot_count - 1; k++) {
        side_of(pairwise, robot, k)->teg = teg;
        side_of(pairwise, robot, k)->arcs = own->arcs;
    }
    return budget_spend(budget, 2 * (uint64_t)count);
}

static bool lay_out(struct pairwise *pairwise)
{
    const struct problem *problem = pairwise->relaxation->problem;
    int *stay_at;
    bool ok = BUDGET_NEW(problem->budget, stay_at, problem->graph->node_count);
    for (int i = 0; ok && i < problem->robot_count; i++)
        ok = list_arcs(pairwise, i);
    for (int p = 0; ok && p < pairwise->table_count; p++)
        ok = pair_table_lay_out(&pairwise->tables[p], pairwise->relaxation, pairwise->fixed,
                                stay_at);
    budget_free(problem->budget, stay_at);
    return ok;
}

/* Marks as dead the arcs that lie on no path of live ones, and returns how many are left. */
static int trim(const struct teg *teg, bool *dead, bool *reached)
{
    const int last = teg->layer[teg->depth], count = teg_vertex_count(teg);
    for (int v = count - 1; v >= 0; v--) {
        reached[v] = v >= last;
        for (int a = teg->vertices[v].first_arc; a < teg->vertices[v + 1].first_arc; a++) {
            dead[a] |= !reached[teg->arcs[a].to];
            reached[v] |= !dead[a];
        }
    }
    memset(reached + 1, 0, (size_t)(count - 1) * sizeof *reached);
    int live = 0;
    for (int v = 0; v < last; v++)
        for (int a = teg->vertices[v].first_arc; a < teg->vertices[v + 1].first_arc; a++) {
            dead[a] |= !reached[v];
            reached[teg->arcs[a].to] |= !dead[a];
            live += !dead[a];
        }
    return live;
}

/* Drops the dead arcs, unless more than the share `worth` would be left. True if it has, and the
 * tables are laid out anew. */
static bool prune(struct pairwise *pairwise, double worth)
{
    struct relaxation *relaxation = pairwise->relaxation;
    struct budget *budget = relaxation->problem->budget;
    const int robots = relaxation->problem->robot_count;
    bool *reached;
    double live = 0;
    if (!budget_spend(budget, relaxation->arc_count) ||
        !BUDGET_NEW(budget, reached, relaxation_vertex_count(relaxation)))
        return false;
    for (int i = 0; i < robots; i++) {
        const int count = trim(&relaxation->tegs[i], pairwise->robots[i].dead, reached);
        live += count;
        if (count == 0)
            pairwise->bound = INFINITY;
    }
    budget_free(budget, reached);
    if (isinf(pairwise->bound) || live > worth * (double)relaxation->arc_count)
        return false;
    for (int i = 0; i < robots; i++) {
        struct teg *teg = &relaxation->tegs[i];
        const bool *dead = pairwise->robots[i].dead;
        const int count = teg_arc_count(teg);
        for (int k = 0; k < (robots - 1) * MODE_COUNT; k++) {
            int32_t *share = side_of(pairwise, i, k / MODE_COUNT)->share[k % MODE_COUNT];
            for (int a = 0, kept = 0; share && a < count; a++) {
                share[kept] = share[a];
                kept += !dead[a];
            }
        }
        for (int a = 0; a < count; a++)
            if (dead[a])
                teg->arcs[a].to = -1;
        if (!teg_compact(budget, teg))
            return false;
    }
    return relaxation_refresh(relaxation) && lay_out(pairwise);
}

bool pairwise_sweep(struct pairwise *pairwise, double cutoff)
{
    if (pass(pairwise, FORWARDS, cutoff) && pass(pairwise, BACKWARDS, cutoff) &&
        prune(pairwise, WORTH_PRUNING))
        pass(pairwise, BACKWARDS, INFINITY);
    return !budget_stopped(pairwise->relaxation->problem->budget);
}

/* Each table gets an equal part of the Lagrangian costs, and a supporter pays back its reward in
 * the table of the robot that it came from. Shares that are out of range fall back on equal parts
 * of the plain cost. */
static void share_multipliers(const struct pairwise *pairwise, int robot)
{
    const struct relaxation *relaxation = pairwise->relaxation;
    const double *multipliers = relaxation->couplings.multipliers;
    const struct teg *teg = &relaxation->tegs[robot];
    const struct robot_arcs *own = &pairwise->robots[robot];
    const int partners = relaxation->problem->robot_count - 1;
    const int32_t most = pairwise->fixed.most;
    for (int k = 0; k < partners; k++) {
        const struct pair_table *table = table_of(pairwise, robot, k);
        const int side = k < robot;
        for (int c = 0; c < table->first_cover[teg->depth]; c++)
            if (table->covers[c].mover != side)
                table->sides[side].share[MODE_APART][table->covers[c].arc[side]] =
                    fixed_point_of(pairwise->fixed, multipliers[table->covers[c].coupling]);
    }
    for (int a = 0; a < teg_arc_count(teg); a++) {
        int term;
        const double cost = relaxation_arc_cost(relaxation, multipliers, &teg->arcs[a], &term);
        int64_t repaid = 0;
        for (int k = 0; k < partners; k++)
            repaid += side_of(pairwise, robot, k)->share[MODE_APART][a];
        const int64_t whole = teg->arcs[a].edge == STAY ? own->cost[MODE_APART][a]
                                                        : fixed_point_of(pairwise->fixed, cost);
        const bool in_range = repaid < most;
        const int32_t part = in_range && repaid ? (int32_t)((whole - repaid) / partners) - 1
                                                : (int32_t)(whole / partners);
        for (int k = 0; k < partners; k++) {
            int32_t *const *share = side_of(pairwise, robot, k)->share;
            share[MODE_APART][a] = part + (in_range ? share[MODE_APART][a] : 0);
            /* Only a move is covered, and it repays nothing. */
            share[MODE_COVERED][a] =
                repaid ? most : own->cost[MODE_COVERED][a] - (partners - 1) * part;
        }
    }
}

bool pairwise_init(struct pairwise *pairwise, struct relaxation *relaxation, double cutoff)
{
    struct budget *budget = relaxation->problem->budget;
    const int robots = relaxation->problem->robot_count, pairs = robots * (robots - 1) / 2;
    /* A step adds two shares and a premium. */
    const int32_t most = MAX_PATH_COST / 3 / relaxation->depth;
    *pairwise = (struct pairwise){.relaxation = relaxation,
                                  .fixed = {most / greater(cutoff, LEAST_CUTOFF), most}};
    bool ok =
        BUDGET_NEW(budget, pairwise->robots, robots) && BUDGET_NEW(budget, pairwise->tables, pairs);
    pairwise->table_count = ok ? pairs : 0;
    for (int i = 0; ok && i < robots; i++)
        ok = BUDGET_NEW(budget, pairwise->robots[i].dead, teg_arc_count(&relaxation->tegs[i]));
    if (ok && prune(pairwise, 1) &&
        relaxation_solve(relaxation, relaxation->couplings.multipliers)) {
        for (int i = 0; i < robots; i++)
            share_multipliers(pairwise, i);
        pass(pairwise, BACKWARDS, INFINITY);
    }
    return !budget_stopped(budget);
}

void pairwise_free(struct pairwise *pairwise)
{
    if (!pairwise->relaxation)
        return;
    const struct problem *problem = pairwise->relaxation->problem;
    for (int i = 0; pairwise->robots && i < problem->robot_count; i++)
        free_arcs(problem->budget, &pairwise->robots[i]);
    for (int p = 0; p < pairwise->table_count; p++)
        pair_table_free(problem->budget, &pairwise->tables[p]);
    BUDGET_FREE(problem->budget, pairwise->robots, pairwise->tables);
    *pairwise = (struct pairwise){0};
}

double pairwise_estimate(const struct pairwise *pairwise, int t, const uint16_t *places)
{
    const struct pair_table *table = pairwise->tables;
    int64_t sum = 0;
    for (int j = 1; j < pairwise->relaxation->problem->robot_count; j++)
        for (int i = 0; i < j; i++)
            sum += matrix_row(table++->layers[t], places[j])[places[i]];
    return (double)sum / pairwise->fixed.scale;
}
