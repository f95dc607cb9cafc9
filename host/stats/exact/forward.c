#include "stats/exact/forward.h"

#include <string.h>

#include "base/memory.h"

static const double WORK_PER_TRANSITION = 4;

static bool layer_init(struct forward_layer *layer, int edge_count)
{
    layer->mass = memory_array((size_t)edge_count, sizeof *layer->mass);
    layer->edges = NEW_ARRAY(int, edge_count + 1); /* place() writes one past the list */
    return layer->mass && layer->edges;
}

bool forward_init(struct forward *pass, const struct sites *sites, bool absorbing)
{
    const int edge_count = sites->world->dynamics.edge_count;
    *pass = (struct forward){
        .sites = sites, .absorbing = absorbing, .listed = NEW_ARRAY(bool, edge_count)};
    if (pass->listed && layer_init(&pass->now, edge_count) && layer_init(&pass->next, edge_count))
        return true;
    forward_free(pass);
    return false;
}

void forward_free(struct forward *pass)
{
    free(pass->now.mass);
    free(pass->now.edges);
    free(pass->next.mass);
    free(pass->next.edges);
    free(pass->listed);
    *pass = (struct forward){0};
}

/* Where mass that is on `edge` at `step` goes. Whether the edge is new cannot be predicted, so it
 * is listed without a branch. */
static inline double *place(struct forward *pass, struct forward_layer *layer, int edge, int step)
{
    if (pass->sites->deadline[edge] < step)
        return pass->escaped;
    layer->edges[layer->count] = edge;
    layer->count += !pass->listed[edge];
    pass->listed[edge] = true;
    return layer->mass[edge];
}

static inline void pour(double *restrict to, const double *restrict mass, double share)
{
    for (int lane = 0; lane < FORWARD_LANES; lane++)
        to[lane] += share * mass[lane];
}

static inline void spread(struct forward *pass, struct forward_layer *next, int edge, int step)
{
    const struct dynamics *dynamics = &pass->sites->world->dynamics;
    const int first = dynamics->first[edge], end = dynamics->first[edge + 1];
    double mass[FORWARD_LANES];
    memcpy(mass, pass->now.mass[edge], sizeof mass);
    memset(pass->now.mass[edge], 0, sizeof mass);
    const bool uniform = !dynamics->share && first < end;
    const double stay = uniform ? dynamics->stay[edge] : dynamics_stay(dynamics, edge);
    pour(place(pass, next, edge, step), mass, stay);
    if (stay == 1)
        return;
    if (uniform) {
        const double share = dynamics_move(dynamics, edge, first);
        for (int i = first; i < end; i++)
            pour(place(pass, next, dynamics->next[i], step), mass, share);
    } else {
        for (int i = first; i < end; i++)
            pour(place(pass, next, dynamics->next[i], step), mass,
                 dynamics_move(dynamics, edge, i));
    }
}

/* From step - 1 to step. */
static void advance(struct forward *pass, int step)
{
    struct forward_layer next = pass->next;
    for (int i = 0; i < pass->now.count; i++)
        pass->listed[pass->now.edges[i]] = false;
    for (int i = 0; i < pass->now.count; i++)
        spread(pass, &next, pass->now.edges[i], step);
    pass->next = (struct forward_layer){.mass = pass->now.mass, .edges = pass->now.edges};
    pass->now = next;
}

static void read_site(struct forward *pass, int site, int lanes, double *chances)
{
    double *mass = pass->now.mass[pass->sites->list[site].edge];
    for (int lane = 0; lane < lanes; lane++)
        chances[(size_t)lane * (size_t)pass->sites->count + (size_t)site] =
            mass[lane] < 1 ? mass[lane] : 1;
    if (pass->absorbing)
        memset(mass, 0, sizeof(double[FORWARD_LANES]));
}

/* Goes on from `step` until every deadline has passed, which leaves the layers empty. The first
 * `launches` sites from `site` on each start a lane as they are passed. */
static void run(struct forward *pass, int step, int site, int lanes, int launches, double *chances)
{
    const struct sites *sites = pass->sites;
    for (int lane = 0; step < sites->steps; advance(pass, ++step))
        for (; site < sites->count && sites->list[site].step == step; site++) {
            read_site(pass, site, lanes, chances);
            if (lane < launches)
                place(pass, &pass->now, sites->list[site].edge, step)[lane++] = 1;
        }
}

static int begin(struct forward *pass, int starts_left, double *chances)
{
    const int lanes = starts_left < FORWARD_LANES ? starts_left : FORWARD_LANES;
    memset(pass->escaped, 0, sizeof pass->escaped);
    memset(chances, 0, (size_t)lanes * (size_t)pass->sites->count * sizeof *chances);
    return lanes;
}

int forward_from_adversaries(struct forward *pass, int first, double *chances)
{
    const struct sites *sites = pass->sites;
    const int lanes = begin(pass, sites->adversary_count - first, chances);
    for (int lane = 0; lane < lanes; lane++) {
        const struct adversary *adversary =
            &sites->world->adversaries[sites->adversaries[first + lane]];
        for (int k = 0; k < adversary->start_count; k++)
            place(pass, &pass->now, adversary->starts[k].edge, 0)[lane] +=
                adversary->starts[k].probability;
    }
    run(pass, 0, 0, lanes, 0, chances);
    return lanes;
}

int forward_from_sites(struct forward *pass, int first, double *chances)
{
    const int lanes = begin(pass, pass->sites->count - first, chances);
    run(pass, pass->sites->list[first].step, first, lanes, lanes, chances);
    return lanes;
}

double forward_work(const struct sites *sites)
{
    double entries = forward_count(sites->adversary_count) * sites->entries_from[0];
    for (int site = 0; site < sites->count; site += FORWARD_LANES)
        entries += sites->entries_from[sites->list[site].step];
    return WORK_PER_TRANSITION * entries;
}
