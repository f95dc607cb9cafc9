#include "plan/market.h"

#include <math.h>

#include "plan/offers.h"

static void free_trellises(struct market *market)
{
    for (int i = 0; market->trellises && i < market->problem->robot_count; i++)
        trellis_free(market->problem->budget, &market->trellises[i]);
}

void market_free(struct market *market)
{
    struct budget *budget = market->problem->budget;
    free_trellises(market);
    budget_free(budget, market->trellises);
    budget_free(budget, market->base);
    budget_free(budget, market->offers);
    price_list_free(budget, &market->prices);
    budget_free(budget, market->revenue);
    budget_free(budget, market->to_go);
    *market = (struct market){.problem = market->problem};
}

/* Brings everything else into line with the trellises. */
static bool reopen(struct market *market)
{
    struct budget *budget = market->problem->budget;
    market->link_count = 0;
    for (int i = 0; i < market->problem->robot_count; i++) {
        const int count = trellis_vertex_count(&market->trellises[i]);
        if (market->base[i] > INT_MAX - count) {
            budget_stop(budget, LIMIT_MEMORY);
            return false;
        }
        market->base[i + 1] = market->base[i] + count;
        market->link_count += (size_t)trellis_link_count(&market->trellises[i]);
    }
    return offers_match(market) && BUDGET_RESERVE(budget, market->revenue, market->slot_count) &&
           BUDGET_RESERVE(budget, market->to_go, market_vertex_count(market));
}

static bool build_trellises(struct market *market, double cutoff, int width)
{
    const struct problem *problem = market->problem;
    const double least = problem_least_cost(problem);
    struct trellis_builder builder;
    bool ok = trellis_builder_init(&builder, problem);
    market->depth = 0;
    market->escape = INFINITY;
    for (int i = 0; ok && i < problem->robot_count; i++) {
        const double others = least - problem->least[i];
        const struct trellis_shape shape = {.limit = cutoff - others, .width = width};
        struct trellis *trellis = &market->trellises[i];
        ok = trellis_build(&builder, i, shape, trellis);
        market->escape = lesser(market->escape, trellis->escape + others);
        market->depth = trellis->depth > market->depth ? trellis->depth : market->depth;
    }
    trellis_builder_free(&builder);
    for (int i = 0; ok && i < problem->robot_count; i++)
        ok = trellis_extend(problem->budget, &market->trellises[i], market->depth);
    return ok;
}

bool market_build(struct market *market, double cutoff, int width)
{
    const struct problem *problem = market->problem;
    free_trellises(market);
    if (!market->trellises && !(BUDGET_NEW(problem->budget, market->trellises, problem->robot_count) &&
                               BUDGET_NEW(problem->budget, market->base, problem->robot_count + 1)))
        return false;
    return build_trellises(market, cutoff, width) && reopen(market);
}

static void evaluate_robot(struct market *market, const double *prices, int robot, int t)
{
    const struct trellis *trellis = &market->trellises[robot];
    double *to_go = market->to_go + market->base[robot];
    const int last = trellis->layer[trellis->depth];
    if (last < trellis_vertex_count(trellis))
        to_go[last] = 0;
    for (int v = last - 1; v >= trellis->layer[t]; v--) {
        double best = INFINITY;
        int offer;
        for (const struct link *link = trellis_links(trellis, v);
             link < trellis_links(trellis, v + 1); link++)
            best = lesser(market_link_cost(market, prices, link, &offer) + to_go[link->to], best);
        to_go[v] = best;
    }
}

bool market_evaluate(struct market *market, const double *prices, int t)
{
    const struct price_list *list = &market->prices;
    for (int p = list->layer[t]; p < list->count; p++)
        market->revenue[list->tags[p].slot] = 0;
    for (int p = list->layer[t]; p < list->count; p++)
        market->revenue[list->tags[p].slot] += prices[p];
    for (int i = 0; i < market->problem->robot_count; i++) {
        const struct trellis *trellis = &market->trellises[i];
        const struct link *first = trellis_links(trellis, trellis->layer[t]);
        const struct link *end = trellis->links + trellis_link_count(trellis);
        const int offers = first < end ? end[-1].first_offer - first->first_offer : 0;
        const int share = offers > 0 ? offers / market->problem->robot_count / 2 : 0;
        evaluate_robot(market, prices, i, t);
        if (!budget_spend(market->problem->budget, 1 + (uint64_t)(end - first + share)))
            return false;
    }
    return true;
}

/* Marks the links through which the robot's priced cost cannot be below `limit`. */
static void mark_dear_links(struct market *market, int robot, double limit, double *spent)
{
    struct trellis *trellis = &market->trellises[robot];
    const double *to_go = market->to_go + market->base[robot];
    const int count = trellis_vertex_count(trellis);
    for (int v = 0; v < count; v++)
        spent[v] = v ? INFINITY : 0;
    for (int v = 0; v < count; v++)
        for (struct link *link = trellis_links(trellis, v); link < trellis_links(trellis, v + 1);
             link++) {
            int offer;
            const double there =
                spent[v] + market_link_cost(market, market->prices.values, link, &offer);
            if (there + to_go[link->to] < limit)
                spent[link->to] = lesser(spent[link->to], there);
            else
                link->to = -1;
        }
}

bool market_prune(struct market *market, double cutoff)
{
    const struct problem *problem = market->problem;
    double *spent = NULL, bound = 0;
    int *scratch = NULL;
    bool ok = market_evaluate(market, market->prices.values, 0);
    for (int i = 0; ok && i < problem->robot_count; i++)
        bound += market->to_go[market->base[i]];
    for (int i = 0; ok && i < problem->robot_count; i++) {
        struct trellis *trellis = &market->trellises[i];
        ok = BUDGET_RESERVE(problem->budget, spent, trellis_vertex_count(trellis)) &&
             BUDGET_RESERVE(problem->budget, scratch, trellis_vertex_count(trellis)) &&
             budget_spend(problem->budget, 3 * (uint64_t)trellis_link_count(trellis));
        if (!ok)
            break;
        const double limit =
            bound < cutoff ? cutoff - bound + market->to_go[market->base[i]] : -INFINITY;
        mark_dear_links(market, i, limit, spent);
        trellis_compact(trellis, scratch);
    }
    budget_free(problem->budget, spent);
    budget_free(problem->budget, scratch);
    return ok && reopen(market);
}
