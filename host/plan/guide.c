#include "plan/guide.h"

#include <math.h>
#include <string.h>

enum { MAX_ENTRIES = 1 << 23 };
/* The first tables, of zero prices and of the market's, are never replaced. */
enum { FIXED_TABLES = 2 };

static double *prices_of(const struct guide *guide, int table)
{
    return guide->prices + (size_t)table * (size_t)guide->tuner.market->prices.count;
}

static void store_table(struct guide *guide, int table)
{
    const struct market *market = guide->tuner.market;
    const int count = market_vertex_count(market);
    for (int v = 0; v < count; v++)
        guide->entries[(size_t)v * (size_t)guide->capacity + (size_t)table] = market->to_go[v];
    budget_spend(market->problem->budget, (uint64_t)count);
}

static bool add_table(struct guide *guide, int table, const double *prices)
{
    if (!market_evaluate(guide->tuner.market, prices, 0))
        return false;
    store_table(guide, table);
    guide->count += table == guide->count;
    return true;
}

static bool add_risk_blind_table(struct guide *guide)
{
    struct market *market = guide->tuner.market;
    const struct problem *problem = market->problem;
    struct compass compass;
    const bool ok = compass_init(&compass, problem);
    for (int i = 0; ok && i < problem->robot_count; i++) {
        const struct trellis *trellis = &market->trellises[i];
        compass_point(&compass, problem->robots[i].goal);
        for (int v = 0; v < trellis_vertex_count(trellis); v++)
            market->to_go[market->base[i] + v] = compass.distance[trellis->vertices[v].node];
    }
    compass_free(&compass);
    if (ok)
        store_table(guide, guide->count++);
    return ok;
}

static int capacity_for(const struct market *market, enum guidance guidance)
{
    const int room = MAX_ENTRIES / (market_vertex_count(market) + market->prices.count);
    if (guidance != GUIDANCE_LEARNING || room < LANES)
        return LANES;
    return (int)lesser(room / LANES * LANES, TUNE("K", 128));
}

bool guide_init(struct guide *guide, struct market *market, enum guidance guidance)
{
    struct budget *budget = market->problem->budget;
    const size_t capacity = (size_t)capacity_for(market, guidance);
    *guide = (struct guide){.tuner.market = market, .capacity = (int)capacity};
    if (!BUDGET_NEW(budget, guide->entries, capacity * (size_t)market_vertex_count(market)) ||
        !BUDGET_NEW(budget, guide->sums, capacity) || !BUDGET_NEW(budget, guide->uses, capacity))
        return false;
    if (guidance == GUIDANCE_RISK_BLIND)
        return add_risk_blind_table(guide);
    if (guidance == GUIDANCE_FIXED)
        return add_table(guide, 0, market->prices.values);
    if (!BUDGET_NEW(budget, guide->prices, capacity * (size_t)market->prices.count))
        return false;
    memcpy(prices_of(guide, 1), market->prices.values,
           (size_t)market->prices.count * sizeof *guide->prices);
    return add_table(guide, 0, prices_of(guide, 0)) && add_table(guide, 1, prices_of(guide, 1));
}

void guide_free(struct guide *guide)
{
    if (!guide->tuner.market)
        return;
    struct budget *budget = guide->tuner.market->problem->budget;
    tuner_free(&guide->tuner);
    budget_free(budget, guide->entries);
    budget_free(budget, guide->prices);
    budget_free(budget, guide->sums);
    budget_free(budget, guide->uses);
    *guide = (struct guide){0};
}

double guide_estimate(struct guide *guide, int t, const uint16_t *places)
{
    const struct market *market = guide->tuner.market;
    const int robots = market->problem->robot_count, count = guide->count;
    double *restrict sums = guide->sums;
    memset(sums, 0, (size_t)count * sizeof *sums);
    for (int i = 0; i < robots; i++) {
        const double *restrict row = guide_row(guide, i, market->trellises[i].layer[t] + places[i]);
        for (int k = 0; k < count; k++)
            sums[k] += row[k];
    }
    int best = 0;
    for (int k = 1; k < count; k++)
        if (sums[k] > sums[best])
            best = k;
    guide->uses[best]++;
    budget_spend(market->problem->budget, (uint64_t)((robots + 2) * (count + 8) / 8));
    return sums[best];
}

void guide_best_tables(struct guide *guide, int tables[LANES])
{
    int found = 0;
    for (int k = 0; k < guide->count; k++) {
        int at = found < LANES ? found++ : LANES;
        for (; at > 0 && guide->sums[k] > guide->sums[tables[at - 1]]; at--)
            if (at < LANES)
                tables[at] = tables[at - 1];
        if (at < LANES)
            tables[at] = k;
    }
    for (; found < LANES; found++)
        tables[found] = tables[0];
}

/* Also ages the counts, and gives the new table the time to prove itself. */
static int table_to_replace(struct guide *guide)
{
    int idlest = FIXED_TABLES;
    uint64_t total = 0;
    for (int k = FIXED_TABLES; k < guide->count; k++) {
        guide->uses[k] -= guide->uses[k] / (unsigned)TUNE("AGE", 32);
        total += guide->uses[k];
        if (guide->uses[k] < guide->uses[idlest])
            idlest = k;
    }
    guide->uses[idlest] = (unsigned)(total / (uint64_t)guide->count);
    return idlest;
}

void guide_learn(struct guide *guide, int t, const uint16_t *places, double target)
{
    int best[LANES];
    guide_estimate(guide, t, places);
    guide_best_tables(guide, best);
    const int table = guide->count < guide->capacity ? guide->count : table_to_replace(guide);
    double *prices = prices_of(guide, table);
    memmove(prices, prices_of(guide, best[0]),
            (size_t)guide->tuner.market->prices.count * sizeof *prices);
    struct tuning tuning = {
        .t = t, .places = places, .target = target, .iterations = (int)TUNE("LIT", 30), .stride = TUNE("LST", 1)};
    tuner_run(&guide->tuner, &tuning, prices);
    add_table(guide, table, prices);
}
