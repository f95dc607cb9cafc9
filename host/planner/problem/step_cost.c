#include "planner/problem/step_cost.h"

#include <math.h>

/* This many branches settle any 12 entangled support nodes. */
enum { MAX_BRANCHES = 1 << 14 };

/* A node at which robots stay, and so could support. */
struct supporter {
    int node;
    bool free;   /* supporting from here costs nothing extra */
    bool useful; /* it can cover a crossing */
    bool chosen; /* it is in the best cover so far */
    enum { UNDECIDED, ACTIVE, IDLE } state;
    double sole, shared; /* the risk that only it can cover, and all that it can */
};

/* A crossing that only paid support can cover. */
struct demand {
    double risk;
    int first, end; /* a run of `options`, which are indices of supporters */
};

bool step_solver_init(struct step_solver *solver, const struct problem *problem)
{
    const size_t robots = (size_t)problem->robot_count;
    const int *first = problem->support.first;
    size_t most = 0;
    for (int e = 0; e < problem->graph->edge_count; e++)
        if ((size_t)(first[e + 1] - first[e]) > most)
            most = (size_t)(first[e + 1] - first[e]);
    *solver = (struct step_solver){.problem = problem};
    return BUDGET_NEW(problem->budget, solver->supporter_at, problem->graph->node_count) &&
           BUDGET_NEW(problem->budget, solver->supporters, robots) &&
           BUDGET_NEW(problem->budget, solver->demands, robots) &&
           BUDGET_NEW(problem->budget, solver->options, robots * (most < robots ? most : robots));
}

void step_solver_free(struct step_solver *solver)
{
    if (solver->problem)
        BUDGET_FREE(solver->problem->budget, solver->supporter_at, solver->supporters,
                    solver->demands, solver->options);
    *solver = (struct step_solver){0};
}

/* Branches on the most promising undecided supporter of the first open demand from `d` on. */
static void branch(struct step_solver *solver, int d, double spent)
{
    struct supporter *next = NULL;
    for (; d < solver->demand_count; d++) {
        const struct demand *demand = &solver->demands[d];
        bool covered = false;
        for (int o = demand->first; o < demand->end && !covered; o++) {
            struct supporter *option = &solver->supporters[solver->options[o]];
            covered = option->state == ACTIVE;
            if (option->state == UNDECIDED && (!next || option->shared > next->shared))
                next = option;
        }
        if (covered)
            next = NULL;
        else if (next)
            break;
        else
            spent += demand->risk;
    }
    if (spent >= solver->best)
        return;
    if (!next) {
        solver->best = spent;
        for (int s = 0; s < solver->supporter_count; s++)
            solver->supporters[s].chosen = solver->supporters[s].state == ACTIVE;
        return;
    }
    next->state = ACTIVE;
    branch(solver, d + 1, spent + solver->premium);
    next->state = IDLE;
    if (++solver->branches <= MAX_BRANCHES)
        branch(solver, d, spent);
    else
        solver->inexact = true;
    next->state = UNDECIDED;
}

static double cheapest_cover(struct step_solver *solver)
{
    for (int d = 0; d < solver->demand_count; d++) {
        const struct demand *demand = &solver->demands[d];
        for (int o = demand->first; o < demand->end; o++)
            solver->supporters[solver->options[o]].shared += demand->risk;
        if (demand->end == demand->first + 1)
            solver->supporters[solver->options[demand->first]].sole += demand->risk;
    }
    /* With one support node per edge, these two rules decide every supporter. */
    double spent = 0;
    for (int s = 0; s < solver->supporter_count; s++) {
        struct supporter *supporter = &solver->supporters[s];
        if (supporter->shared <= solver->premium) {
            supporter->state = IDLE;
        } else if (supporter->sole >= solver->premium) {
            supporter->state = ACTIVE;
            spent += solver->premium;
        }
    }
    solver->best = INFINITY;
    solver->branches = 0;
    branch(solver, 0, spent);
    budget_spend(solver->problem->budget,
                 (uint64_t)(solver->branches + 1) * (uint64_t)solver->demand_count * 4);
    return solver->best;
}

double step_cost(struct step_solver *solver, int t, const int *node, const int *edge,
                 uint8_t *actions)
{
    const struct problem *problem = solver->problem;
    const struct support_nodes *support = &problem->support;
    const struct costs *costs = &problem->scenario->costs;
    const int robots = problem->robot_count;
    struct supporter *supporters = solver->supporters;
    int *supporter_at = solver->supporter_at;
    const double premium = solver->premium = problem_premium(problem, t);

    solver->supporter_count = solver->demand_count = 0;
    for (int i = 0; i < robots; i++) {
        if (edge[i] != STAY)
            continue;
        if (!supporter_at[node[i]]) {
            supporters[solver->supporter_count] = (struct supporter){.node = node[i]};
            supporter_at[node[i]] = ++solver->supporter_count;
        }
        supporters[supporter_at[node[i]] - 1].free |=
            node[i] == problem->robots[i].goal || premium <= 0;
    }

    double cost = 0;
    for (int i = 0, used = 0; i < robots; i++) {
        if (edge[i] == STAY)
            continue;
        struct demand demand = {problem_risk(problem, t, edge[i]), used, used};
        for (int p = support->first[edge[i]]; p < support->end[edge[i]]; p++) {
            const int s = supporter_at[support->nodes[p]] - 1;
            if (s < 0)
                continue;
            supporters[s].useful = true;
            solver->options[demand.end++] = s;
            if (supporters[s].free)
                demand.risk = 0;
        }
        const bool open = demand.risk != 0 && demand.end > used;
        cost += problem_move(problem, t, edge[i]) + (open ? 0 : demand.risk);
        if (open) {
            solver->demands[solver->demand_count++] = demand;
            used = demand.end;
        }
    }
    for (int i = 0; i < robots; i++)
        if (edge[i] == STAY && node[i] != problem->robots[i].goal) {
            const bool gains = premium < 0 && supporters[supporter_at[node[i]] - 1].useful;
            cost += gains ? costs->support[t] : costs->wait[t];
        }
    if (solver->demand_count)
        cost += cheapest_cover(solver);

    for (int i = 0; actions && i < robots; i++) {
        actions[i] = ACTION_MOVE;
        if (edge[i] != STAY)
            continue;
        struct supporter *here = &supporters[supporter_at[node[i]] - 1];
        const bool is_free = node[i] == problem->robots[i].goal || premium <= 0;
        actions[i] = here->chosen || (here->useful && is_free) ? ACTION_SUPPORT : ACTION_WAIT;
        here->chosen = false; /* one paid supporter is enough */
    }
    for (int s = 0; s < solver->supporter_count; s++)
        supporter_at[supporters[s].node] = 0;
    return cost;
}

void step_cost_paths(struct step_solver *solver, struct paths *paths)
{
    const struct problem *problem = solver->problem;
    const int steps = paths_steps(problem, paths);
    paths->cost = 0;
    for (int t = 0; t < steps; t++) {
        const size_t row = paths_index(problem, t, 0);
        paths->cost += step_cost(solver, t, paths->node + row, paths->edge + row, NULL);
    }
    budget_spend(problem->budget, 3 * paths_index(problem, steps, 0));
}
