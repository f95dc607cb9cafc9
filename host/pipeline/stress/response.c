/* A fixed plan does not react, so under each of these keys, pursuit included, the adversaries are
 * independent Markov chains, and the mean needs only each one's chance of standing on each site. */
#include "pipeline/stress/response.h"

#include <string.h>

#include "base/memory.h"
#include "model/start_noise.h"
#include "simulate/pursuit.h"
#include "stats/exact/presence.h"

/* The chance of one or both of two independent events, in the form that keeps tiny ones. */
static double either(double a, double b)
{
    return a + b * (1 - a);
}

static fw_status locate(const struct response *response, const struct world *world,
                        double *presence, struct error *error)
{
    const struct presence_request request = {&response->sites, world, response->toward,
                                             response->threads, response->monitor};
    return presence_compute(&request, presence, error);
}

static fw_status locate_displaced(struct response *response, struct error *error)
{
    const struct world *model = response->sites.world;
    TRY(memory_check(start_noise_size(model) * sizeof(struct start), "the start noise", error));
    struct world world = {.dynamics = model->dynamics,
                          .adversary_count = model->adversary_count,
                          .adversaries = NEW_ARRAY(struct adversary, model->adversary_count)};
    bool copied = world.adversaries != NULL;
    for (int j = 0; copied && j < world.adversary_count; j++) {
        struct adversary *copy = &world.adversaries[j];
        *copy = model->adversaries[j];
        copy->starts = memory_copy(copy->starts, (size_t)copy->start_count, sizeof *copy->starts);
        copied = copy->starts != NULL;
    }
    fw_status status = copied ? start_noise_apply(&world, 1, error) : fail_memory(error);
    if (status == FW_OK)
        status = locate(response, &world, response->displaced, error);
    world_free_adversaries(&world);
    return status;
}

static fw_status locate_stranger(struct response *response, struct error *error)
{
    const int edges = response->sites.world->dynamics.edge_count;
    struct adversary stranger = {edges, NEW_ARRAY(struct start, edges)};
    if (!stranger.starts)
        return fail_memory(error);
    for (int e = 0; e < edges; e++)
        stranger.starts[e] = (struct start){e, 1.0 / edges};
    const struct world world = {.dynamics = response->sites.world->dynamics,
                                .adversary_count = 1,
                                .adversaries = &stranger};
    const fw_status status = locate(response, &world, response->stranger, error);
    free(stranger.starts);
    return status;
}

static fw_status find_sites(struct response *response, struct error *error)
{
    const struct outcome *outcome = response->outcome;
    const struct world *model = &outcome->scenario->world;
    double *uncovered = NEW_ARRAY(double, outcome->crossings.count);
    if (!uncovered)
        return fail_memory(error);
    for (int c = 0; c < outcome->crossings.count; c++)
        uncovered[c] = outcome->crossings.items[c].supporter_count == 0;
    const fw_status status =
        sites_init(&response->sites, model, &outcome->crossings, uncovered, error);
    free(uncovered);
    return status;
}

fw_status response_init(struct response *response, const struct outcome *outcome, int threads,
                        const struct monitor *monitor, struct error *error)
{
    *response = (struct response){.outcome = outcome, .monitor = monitor, .threads = threads};
    TRY(find_sites(response, error));
    const struct sites *sites = &response->sites;
    const struct dynamics *dynamics = &sites->world->dynamics;
    const size_t pairs = (size_t)sites->world->adversary_count * (size_t)sites->count;
    const size_t cells = (size_t)sites->steps * (size_t)dynamics->edge_count;
    TRY(memory_check(3.0 * (double)pairs * sizeof(double) + (double)cells * sizeof(uint32_t),
                     "the stress test", error));
    response->toward = NEW_ARRAY(uint32_t, cells);
    response->stay = NEW_ARRAY(double, dynamics->edge_count);
    response->planned = NEW_ARRAY(double, pairs);
    response->displaced = NEW_ARRAY(double, pairs);
    response->presence = NEW_ARRAY(double, pairs);
    response->stranger = NEW_ARRAY(double, sites->count);
    response->risk = NEW_ARRAY(double, sites->count);
    if (!response->toward || !response->stay || !response->planned || !response->displaced ||
        !response->presence || !response->stranger || !response->risk)
        return fail_memory(error);
    TRY(pursuit_steps(outcome->scenario->graph, dynamics, &outcome->plan, (size_t)sites->steps,
                      response->toward, error));
    TRY(locate(response, sites->world, response->planned, error));
    TRY(locate_displaced(response, error));
    return locate_stranger(response, error);
}

void response_free(struct response *response)
{
    sites_free(&response->sites);
    free(response->stay);
    free(response->toward);
    free(response->planned);
    free(response->displaced);
    free(response->presence);
    free(response->stranger);
    free(response->risk);
    *response = (struct response){0};
}

static double hits_of_presence(struct response *response)
{
    const struct sites *sites = &response->sites;
    const double *presence = response->presence;
    memset(response->risk, 0, (size_t)sites->count * sizeof *response->risk);
    for (int j = 0; j < sites->world->adversary_count; j++)
        for (int s = 0; s < sites->count; s++)
            response->risk[s] = either(response->risk[s], *presence++);
    double hits = 0;
    for (int s = 0; s < sites->count; s++)
        hits += sites->list[s].weight * response->risk[s];
    return hits;
}

static double hits_under_failure(const struct outcome *outcome, double failure)
{
    double hits = 0;
    for (int c = 0; c < outcome->crossings.count; c++) {
        const struct crossing *crossing = &outcome->crossings.items[c];
        double chance = forecast_risk(&outcome->forecast, crossing->step, crossing->edge);
        for (int i = 0; i < crossing->supporter_count; i++)
            chance *= failure;
        hits += chance;
    }
    return hits;
}

/* 1 - (1 - p)^count comes from repeated squaring, so a count of any size costs the same. */
static double hits_with_strangers(const struct response *response, uint64_t count)
{
    double hits = 0;
    for (int s = 0; s < response->sites.count; s++) {
        const struct site *site = &response->sites.list[s];
        double risk = forecast_risk(&response->outcome->forecast, site->step, site->edge);
        double group = response->stranger[s];
        for (uint64_t left = count; left > 0; left /= 2, group = either(group, group))
            if (left % 2)
                risk = either(risk, group);
        hits += site->weight * risk;
    }
    return hits;
}

double response_saturated(const struct response *response)
{
    return outcome_cost(response->outcome,
                        hits_with_strangers(response, (uint64_t)MAX_EXTRA_ADVERSARIES));
}

/* For the keys that change where the known adversaries stand. */
static fw_status find_presence(struct response *response, enum doubt doubt, double value,
                               struct error *error)
{
    struct world world = *response->sites.world;
    if (doubt == DOUBT_START_NOISE) {
        const size_t pairs = (size_t)world.adversary_count * (size_t)response->sites.count;
        for (size_t i = 0; i < pairs; i++)
            response->presence[i] =
                (1 - value) * response->planned[i] + value * response->displaced[i];
        return FW_OK;
    }
    if (doubt == DOUBT_PURSUIT) {
        world.pursuit = value;
    } else {
        world.dynamics.stay = response->stay;
        for (int e = 0; e < world.dynamics.edge_count; e++)
            response->stay[e] = value;
    }
    return locate(response, &world, response->presence, error);
}

fw_status response_mean(struct response *response, enum doubt doubt, double value, double *mean,
                        struct error *error)
{
    double hits = 0;
    if (doubt == DOUBT_SUPPORT_FAILURE) {
        hits = hits_under_failure(response->outcome, value);
    } else if (doubt == DOUBT_EXTRA_ADVERSARIES) {
        hits = hits_with_strangers(response, (uint64_t)value);
    } else {
        TRY(find_presence(response, doubt, value, error));
        hits = hits_of_presence(response);
    }
    *mean = outcome_cost(response->outcome, hits);
    return FW_OK;
}
