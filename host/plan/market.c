#include "plan/market.h"

#include <math.h>

#include "plan/offers.h"

static void free_networks(struct market *market)
{
    for (int i = 0; market->networks && i < market->problem->robot_count; i++)
        network_free(market->problem->budget, &market->networks[i]);
}

void market_free(struct market *market)
{
    struct budget *budget = market->problem->budget;
    free_networks(market);
    budget_free(budget, market->networks);
    budget_free(budget, market->base);
    budget_free(budget, market->offers);
    price_list_free(budget, &market->prices);
    budget_free(budget, market->revenue);
    budget_free(budget, market->to_go);
    *market = (struct market){.problem = market->problem};
}

/* Brings everything else into line with the networks. */
static bool reopen(struct market *market)
{
    struct budget *budget = market->problem->budget;
    market->link_count = 0;
    for (int i = 0; i < market->problem->robot_count; i++) {
        const int count = network_vertex_count(&market->networks[i]);
        if (market->base[i] > INT_MAX - count) {
            budget_stop(budget, LIMIT_MEMORY);
            return false;
        }
        market->base[i + 1] = market->base[i] + count;
        market->link_count += (size_t)network_link_count(&market->networks[i]);
    }
    return offers_match(market) && BUDGET_RESERVE(budget, market->revenue, market->slot_count) &&
           BUDGET_RESERVE(budget, market->to_go, market_vertex_count(market));
}

static bool build_networks(struct market *market, double cutoff, int width)
{
    const struct problem *problem = market->problem;
    const double least = problem_least_cost(problem);
    struct network_builder builder;
    bool ok = network_builder_init(&builder, problem);
    market->depth = 0;
    market->escape = INFINITY;
    for (int i = 0; ok && i < problem->robot_count; i++) {
        const double others = least - problem->least[i];
        const struct network_shape shape = {.limit = cutoff - others, .width = width};
        struct network *network = &market->networks[i];
        ok = network_build(&builder, i, shape, network);
        market->escape = lesser(market->escape, network->escape + others);
        market->depth = network->depth > market->depth ? network->depth : market->depth;
    }
    network_builder_free(&builder);
    for (int i = 0; ok && i < problem->robot_count; i++)
        ok = network_extend(problem->budget, &market->networks[i], market->depth);
    return ok;
}

bool market_build(struct market *market, double cutoff, int width)
{
    const struct problem *problem = market->problem;
    free_networks(market);
    if (!market->networks && !(BUDGET_NEW(problem->budget, market->networks, problem->robot_count) &&
                               BUDGET_NEW(problem->budget, market->base, problem->robot_count + 1)))
        return false;
    return build_networks(market, cutoff, width) && reopen(market);
}

static void evaluate_robot(struct market *market, const double *prices, int robot, int t)
{
    const struct network *network = &market->networks[robot];
    double *to_go = market->to_go + market->base[robot];
    const int last = network->layer[network->depth];
    if (last < network_vertex_count(network))
        to_go[last] = 0;
    for (int v = last - 1; v >= network->layer[t]; v--) {
        double best = INFINITY;
        int offer;
        for (const struct link *link = network_links(network, v);
             link < network_links(network, v + 1); link++)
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
        const struct network *network = &market->networks[i];
        const struct link *first = network_links(network, network->layer[t]);
        const struct link *end = network->links + network_link_count(network);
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
    struct network *network = &market->networks[robot];
    const double *to_go = market->to_go + market->base[robot];
    const int count = network_vertex_count(network);
    for (int v = 0; v < count; v++)
        spent[v] = v ? INFINITY : 0;
    for (int v = 0; v < count; v++)
        for (struct link *link = network_links(network, v); link < network_links(network, v + 1);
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
        struct network *network = &market->networks[i];
        ok = BUDGET_RESERVE(problem->budget, spent, network_vertex_count(network)) &&
             BUDGET_RESERVE(problem->budget, scratch, network_vertex_count(network)) &&
             budget_spend(problem->budget, 3 * (uint64_t)network_link_count(network));
        if (!ok)
            break;
        const double limit =
            bound < cutoff ? cutoff - bound + market->to_go[market->base[i]] : -INFINITY;
        mark_dear_links(market, i, limit, spent);
        network_compact(network, scratch);
    }
    budget_free(problem->budget, spent);
    budget_free(problem->budget, scratch);
    return ok && reopen(market);
}
