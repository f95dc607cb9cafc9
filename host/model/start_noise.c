#include "model/start_noise.h"

#include <math.h>

#include "base/memory.h"

static int most_starts(const struct dynamics *dynamics, const struct adversary *adversary)
{
    double count = 0;
    for (int k = 0; k < adversary->start_count; k++) {
        const int edge = adversary->starts[k].edge;
        count += 1 + dynamics->first[edge + 1] - dynamics->first[edge];
    }
    return (int)fmin(count, dynamics->edge_count);
}

double start_noise_size(const struct world *world)
{
    double count = 0;
    for (int j = 0; j < world->adversary_count; j++)
        count += most_starts(&world->dynamics, &world->adversaries[j]);
    return count;
}

/* `places` holds each edge's index among the starts plus one, or 0. */
static void add_start(struct adversary *adversary, int *places, int edge, double probability)
{
    if (probability <= 0)
        return;
    if (!places[edge])
        places[edge] = ++adversary->start_count;
    struct start *start = &adversary->starts[places[edge] - 1];
    *start = (struct start){edge, fmin(1, start->probability + probability)};
}

static bool blur(const struct dynamics *dynamics, double noise, int *places,
                 struct adversary *adversary)
{
    struct adversary blurred = {0, NEW_ARRAY(struct start, most_starts(dynamics, adversary))};
    if (!blurred.starts)
        return false;
    for (int k = 0; k < adversary->start_count; k++) {
        const struct start start = adversary->starts[k];
        const int first = dynamics->first[start.edge], end = dynamics->first[start.edge + 1];
        add_start(&blurred, places, start.edge, start.probability * (end > first ? 1 - noise : 1));
        for (int i = first; i < end; i++)
            add_start(&blurred, places, dynamics->next[i],
                      start.probability * noise / (end - first));
    }
    for (int k = 0; k < blurred.start_count; k++)
        places[blurred.starts[k].edge] = 0;
    if (blurred.start_count == 1)
        blurred.starts[0].probability = 1;
    free(adversary->starts);
    *adversary = blurred;
    return true;
}

fw_status start_noise_apply(struct world *world, double noise, struct error *error)
{
    int *places = NEW_ARRAY(int, world->dynamics.edge_count);
    bool done = places != NULL;
    for (int j = 0; done && j < world->adversary_count; j++)
        done = blur(&world->dynamics, noise, places, &world->adversaries[j]);
    free(places);
    return done ? FW_OK : fail_memory(error);
}
