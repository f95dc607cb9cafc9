#include "planner/objective/labels.h"

#include <math.h>
#include <string.h>

#include "planner/space/heap.h"

enum { MAX_BYTES = 256 << 20, MAX_WORLDS_WITH_MIDPOINTS = 4, WORK_PER_PREFIX = 300 };
/* The same costs, added in another order, differ by this much. */
static const double ROUNDING = 1 - 1e-14;

struct label {
    int vertex, t, parent;
    unsigned supporters; /* in the step that led here */
    int next_closed;     /* 1 + the label that was expanded at this vertex before it */
    bool refined;
    /* Under CVaR: its exposures, a run of `sites`, with a bit for each as a quick test. */
    int first_site, site_count;
    uint64_t site_bits;
    double tail; /* see weightings_bound() */
};

struct search {
    struct pool *pool;
    struct problem problem;
    struct weightings weightings;
    struct joint_graph graph;
    struct label *labels;
    double *costs; /* [label * weightings + k] */
    int label_count;
    struct heap heap;
    int *closed;     /* per vertex, 1 + the last label that was expanded there */
    uint64_t *sites; /* step * edge_count + edge, ascending within a label */
    int site_count;
    double *losses; /* per world */
};

static bool choose_weightings(struct search *search, const double *weights)
{
    const struct objective *objective = &search->problem.scenario->objective;
    struct weightings *weightings = &search->weightings;
    const int worlds = search->pool->worlds->count;
    const int rounds = worlds <= MAX_WORLDS_WITH_MIDPOINTS ? 2 : 1;
    const double shares[] = {0, 0.35, 0.7, 1, 1 / (1 - objective->level)};
    weightings->cvar = objective->kind == OBJECTIVE_CVAR;
    weightings->count = weightings->cvar                     ? (int)(sizeof shares / sizeof *shares)
                        : objective->kind == OBJECTIVE_WORST ? 2 + rounds * worlds
                                                             : 2;
    if (weightings->count > MAX_WEIGHTINGS ||
        !BUDGET_NEW(search->problem.budget, weightings->weights, weightings->count * worlds))
        return false;
    for (int k = 1; k < weightings->count; k++) {
        /* After `weights` come the single worlds, and then the points half way to them. */
        const double share = k == 1 ? 1 : k - 2 < worlds ? 0 : 0.5;
        for (int w = 0; w < worlds; w++)
            weightings->weights[k * worlds + w] =
                weightings->cvar ? shares[k]
                                 : share * weights[w] + (w == (k - 2) % worlds ? 1 - share : 0);
    }
    return true;
}

static double *costs_of(const struct search *search, int label)
{
    return search->costs + (size_t)label * (size_t)search->weightings.count;
}

static double bound_of(const struct search *search, int label)
{
    const size_t count = (size_t)search->weightings.count;
    const double *to_go = search->graph.to_go + (size_t)search->labels[label].vertex * count;
    double total[MAX_WEIGHTINGS] = {0};
    for (size_t k = 0; k < count; k++)
        total[k] = costs_of(search, label)[k] + to_go[k];
    return weightings_bound(&search->weightings, total, search->labels[label].tail);
}

static bool make_room(struct search *search, size_t more)
{
    struct budget *budget = search->problem.budget;
    const size_t labels = (size_t)search->label_count + more;
    return BUDGET_RESERVE(budget, search->labels, labels) &&
           BUDGET_RESERVE(budget, search->costs, labels * (size_t)search->weightings.count) &&
           BUDGET_RESERVE(budget, search->heap.entries, search->heap.count + more + 1);
}

static fw_status plan_of(const struct search *search, int label, struct plan *plan)
{
    const int robots = search->problem.robot_count;
    TRY(plan_init(plan, robots, search->labels[label].t, search->pool->error));
    for (const struct label *at = &search->labels[label], *next = NULL;;
         next = at, at = &search->labels[at->parent]) {
        for (int i = 0; i < robots; i++) {
            int *path = plan_path(plan, i) + at->t;
            *path = joint_graph_node(&search->graph, at->vertex, i);
            if (next)
                plan_actions(plan, i)[at->t] = path[0] != path[1]          ? ACTION_MOVE
                                               : next->supporters >> i & 1 ? ACTION_SUPPORT
                                                                           : ACTION_WAIT;
        }
        if (at->t == 0)
            return FW_OK;
    }
}

/* The beginning of a plan is a whole one for robots whose goals are where it leaves them. */
static fw_status crossings_of(const struct search *search, const struct plan *plan,
                              struct crossings *crossings)
{
    struct robot robots[MAX_JOINT_ROBOTS];
    for (int i = 0; i < plan->robot_count; i++)
        robots[i] = (struct robot){plan_path(plan, i)[0], plan_path(plan, i)[plan->steps]};
    struct scenario scenario = *search->problem.scenario;
    scenario.robots = robots;
    return crossings_build(&scenario, search->pool->allocation, plan, crossings,
                           search->pool->error);
}

static bool list_sites(struct search *search, struct label *label,
                       const struct crossings *crossings)
{
    const struct forecast *forecast = search->problem.forecast;
    if (!BUDGET_RESERVE(search->problem.budget, search->sites,
                        search->site_count + crossings->count + 1))
        return false;
    uint64_t *sites = search->sites + search->site_count;
    label->first_site = search->site_count;
    for (const struct crossing *c = crossings->items; c < crossings->items + crossings->count;
         c++) {
        const uint64_t site =
            (uint64_t)c->step * (uint64_t)forecast->edge_count + (uint64_t)c->edge;
        if (c->supporter_count > 0 || forecast->risk[site] == 0)
            continue;
        int at = label->site_count++;
        for (; at > 0 && sites[at - 1] > site; at--)
            sites[at] = sites[at - 1];
        sites[at] = site;
        label->site_bits |= (uint64_t)1 << (site * 0x9E3779B97F4A7C15U >> 58);
    }
    search->site_count += label->site_count;
    return true;
}

static bool dominates(const struct search *search, int a, int b)
{
    const struct label *one = &search->labels[a], *other = &search->labels[b];
    if (one->site_bits & ~other->site_bits)
        return false;
    const bool cvar = search->weightings.cvar;
    for (int k = !cvar; k < (cvar ? 1 : search->weightings.count); k++)
        if (ROUNDING * costs_of(search, a)[k] > costs_of(search, b)[k])
            return false;
    int matched = 0;
    for (int s = 0; s < other->site_count && matched < one->site_count; s++)
        matched += search->sites[one->first_site + matched] == search->sites[other->first_site + s];
    return matched == one->site_count;
}

/* Pursuers remember the whole of a path, so under pursuit no label dominates. */
static bool is_dominated(const struct search *search, int label)
{
    for (int other = search->closed[search->labels[label].vertex] - 1;
         other >= 0 && !search->pool->worlds->pursued;
         other = search->labels[other].next_closed - 1) {
        search->problem.budget->work += 2;
        if (dominates(search, other, label))
            return true;
    }
    return false;
}

/* Raises the label's costs or its tail to the true ones. False if it can be dropped, or if the
 * budget has stopped. */
static bool refine(struct search *search, int number)
{
    struct pool *pool = search->pool;
    struct worlds *worlds = pool->worlds;
    struct label *label = &search->labels[number];
    struct plan plan;
    struct crossings crossings = {0};
    label->refined = true;
    worlds->work += WORK_PER_PREFIX + 16 * paths_index(&search->problem, label->t, 0);
    bool kept = pool_check(pool, plan_of(search, number, &plan)) &&
                pool_check(pool, crossings_of(search, &plan, &crossings));
    if (kept && search->weightings.cvar) {
        struct tail_terms terms = {NAN, NAN};
        kept = list_sites(search, label, &crossings) && !is_dominated(search, number) &&
               (label->site_count == search->labels[label->parent].site_count ||
                pool_check(pool, measure_exact_tail(worlds, &crossings, &terms, pool->error)));
        if (!isnan(terms.rest))
            label->tail = worlds->scenario->costs.penalty * (1 + terms.rest);
    } else if (kept) {
        kept = pool_check(pool, worlds_losses(worlds, &plan, &crossings, &pool->relay,
                                              search->losses, pool->error));
        double *costs = costs_of(search, number);
        for (int k = 1; k < search->weightings.count; k++) {
            costs[k] = costs[0];
            for (int w = 0; w < worlds->count; w++)
                costs[k] += search->weightings.weights[k * worlds->count + w] * search->losses[w];
        }
    }
    crossings_free(&crossings);
    plan_free(&plan);
    return kept;
}

static bool expand(struct search *search, int parent)
{
    const struct joint_graph *graph = &search->graph;
    const size_t count = (size_t)search->weightings.count;
    const int vertex = search->labels[parent].vertex;
    const int first = graph->vertices[vertex].first_arc,
              end = graph->vertices[vertex + 1].first_arc;
    if (!make_room(search, (size_t)(end - first)))
        return false;
    struct label *from = &search->labels[parent];
    from->next_closed = search->closed[vertex];
    search->closed[vertex] = parent + 1;
    for (int a = first; a < end; a++) {
        const int child = search->label_count;
        search->labels[child] = (struct label){.vertex = graph->arcs[a].to,
                                               .t = from->t + 1,
                                               .parent = parent,
                                               .supporters = graph->arcs[a].supporters,
                                               .tail = from->tail};
        for (size_t k = 0; k < count; k++)
            costs_of(search, child)[k] =
                costs_of(search, parent)[k] + graph->costs[(size_t)a * count + k];
        const double bound = bound_of(search, child);
        if (bound < cutoff_of(pool_value(search->pool)))
            heap_push(&search->heap,
                      (struct heap_entry){bound, from->t + 1, search->label_count++});
    }
    return budget_spend(search->problem.budget, 20 + (uint64_t)(end - first) * (8 + count));
}

static enum joint_result run(struct search *search, uint64_t deadline, double *bound)
{
    struct pool *pool = search->pool;
    struct budget *budget = pool->budget;
    const size_t last_byte =
        budget->bytes + (size_t)lesser(MAX_BYTES, (double)budget_room(budget) / 2);
    const bool lazy = search->weightings.cvar || pool->worlds->pursued;
    search->labels[0] = (struct label){.tail = search->problem.scenario->costs.penalty};
    memset(search->costs, 0, (size_t)search->weightings.count * sizeof *search->costs);
    heap_push(&search->heap, (struct heap_entry){bound_of(search, 0), 0, search->label_count++});
    double unsure = INFINITY; /* the least bound of a plan whose value did not meet it */
    while (search->heap.count && search->heap.entries->key < cutoff_of(pool_value(pool))) {
        const struct heap_entry top = heap_pop(&search->heap);
        *bound = greater(*bound, lesser(top.key, unsure));
        if (budget->bytes > last_byte)
            return JOINT_TOO_LARGE;
        if (!budget_spend(budget, 20) || budget->work > deadline)
            return JOINT_NEEDS_WORK;
        const struct label label = search->labels[top.item];
        if (lazy && !label.refined) {
            if (refine(search, top.item))
                heap_push(&search->heap,
                          (struct heap_entry){bound_of(search, top.item), top.depth, top.item});
        } else if (search->graph.vertices[label.vertex].places == search->graph.goals) {
            struct plan plan;
            if (pool_check(pool, plan_of(search, top.item, &plan)) &&
                cutoff_of(pool_offer(pool, &plan)) > top.key)
                unsure = lesser(unsure, top.key);
        } else if (!is_dominated(search, top.item)) {
            expand(search, top.item);
        }
        if (budget_stopped(budget))
            return JOINT_NEEDS_WORK;
    }
    *bound = lesser(pool_value(pool), unsure);
    return JOINT_DONE;
}

enum joint_result labels_search(struct pool *pool, const double *weights, uint64_t work,
                                double *bound)
{
    const struct worlds *worlds = pool->worlds;
    struct budget *budget = pool->budget;
    const uint64_t deadline = budget->work + work;
    struct search search = {
        .pool = pool,
        .problem = problem_of(worlds->scenario, worlds->forecast, pool->allocation, budget),
        .graph.problem = &search.problem};
    *bound = 0;
    enum joint_result result = JOINT_TOO_LARGE;
    if (choose_weightings(&search, weights))
        result = joint_graph_build(&search.graph, &search.problem, worlds, &search.weightings,
                                   cutoff_of(pool_value(pool)), deadline);
    if (result == JOINT_DONE)
        result = BUDGET_NEW(budget, search.closed, search.graph.vertex_count) &&
                         BUDGET_NEW(budget, search.losses, worlds->count) && make_room(&search, 1)
                     ? run(&search, deadline, bound)
                     : JOINT_TOO_LARGE;
    joint_graph_free(&search.graph);
    BUDGET_FREE(budget, search.weightings.weights, search.labels, search.costs, search.heap.entries,
                search.closed, search.sites, search.losses);
    return result;
}
