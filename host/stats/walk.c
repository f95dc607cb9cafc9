#include "stats/walk.h"

#include <string.h>

#include "base/memory.h"

static const double WORK_PER_TRANSITION = 4;

static bool layer_init(struct walk_layer *layer, int edge_count)
{
    layer->mass = memory_array((size_t)edge_count, sizeof *layer->mass);
    layer->edges = NEW_ARRAY(int, edge_count + 1); /* place() writes one past the list */
    return layer->mass && layer->edges;
}

bool walk_init(struct walk *walk, const struct sites *sites, bool absorbing)
{
    const int edge_count = sites->world->dynamics.edge_count;
    *walk = (struct walk){
        .sites = sites, .absorbing = absorbing, .listed = NEW_ARRAY(bool, edge_count)};
    if (walk->listed && layer_init(&walk->now, edge_count) && layer_init(&walk->next, edge_count))
        return true;
    walk_free(walk);
    return false;
}

void walk_free(struct walk *walk)
{
    free(walk->now.mass);
    free(walk->now.edges);
    free(walk->next.mass);
    free(walk->next.edges);
    free(walk->listed);
    *walk = (struct walk){0};
}

/* Where mass that is on `edge` at `step` goes. Whether the edge is new cannot be predicted, so it
 * is listed without a branch. */
static inline double *place(struct walk *walk, struct walk_layer *layer, int edge, int step)
{
    if (walk->sites->deadline[edge] < step)
        return walk->escaped;
    layer->edges[layer->count] = edge;
    layer->count += !walk->listed[edge];
    walk->listed[edge] = true;
    return layer->mass[edge];
}

static inline void pour(double *restrict to, const double *restrict mass, double share)
{
    for (int lane = 0; lane < WALK_LANES; lane++)
        to[lane] += share * mass[lane];
}

static inline void spread(struct walk *walk, struct walk_layer *next, int edge, int step)
{
    const struct dynamics *dynamics = &walk->sites->world->dynamics;
    const int first = dynamics->first[edge], end = dynamics->first[edge + 1];
    double mass[WALK_LANES];
    memcpy(mass, walk->now.mass[edge], sizeof mass);
    memset(walk->now.mass[edge], 0, sizeof mass);
    const bool uniform = !dynamics->share && first < end;
    const double stay = uniform ? dynamics->stay[edge] : dynamics_stay(dynamics, edge);
    pour(place(walk, next, edge, step), mass, stay);
    if (stay == 1)
        return;
    if (uniform) {
        const double share = dynamics_move(dynamics, edge, first);
        for (int i = first; i < end; i++)
            pour(place(walk, next, dynamics->next[i], step), mass, share);
    } else {
        for (int i = first; i < end; i++)
            pour(place(walk, next, dynamics->next[i], step), mass,
                 dynamics_move(dynamics, edge, i));
    }
}

/* From step - 1 to step. */
static void advance(struct walk *walk, int step)
{
    struct walk_layer next = walk->next;
    for (int i = 0; i < walk->now.count; i++)
        walk->listed[walk->now.edges[i]] = false;
    for (int i = 0; i < walk->now.count; i++)
        spread(walk, &next, walk->now.edges[i], step);
    walk->next = (struct walk_layer){.mass = walk->now.mass, .edges = walk->now.edges};
    walk->now = next;
}

static void read_site(struct walk *walk, int site, int lanes, double *chances)
{
    double *mass = walk->now.mass[walk->sites->list[site].edge];
    for (int lane = 0; lane < lanes; lane++)
        chances[(size_t)lane * (size_t)walk->sites->count + (size_t)site] =
            mass[lane] < 1 ? mass[lane] : 1;
    if (walk->absorbing)
        memset(mass, 0, sizeof(double[WALK_LANES]));
}

/* Walks from `step` until every deadline has passed, which leaves the layers empty. The first
 * `launches` sites from `site` on each start a lane as they are passed. */
static void run(struct walk *walk, int step, int site, int lanes, int launches, double *chances)
{
    const struct sites *sites = walk->sites;
    for (int lane = 0; step < sites->steps; advance(walk, ++step))
        for (; site < sites->count && sites->list[site].step == step; site++) {
            read_site(walk, site, lanes, chances);
            if (lane < launches)
                place(walk, &walk->now, sites->list[site].edge, step)[lane++] = 1;
        }
}

static int begin(struct walk *walk, int starts_left, double *chances)
{
    const int lanes = starts_left < WALK_LANES ? starts_left : WALK_LANES;
    memset(walk->escaped, 0, sizeof walk->escaped);
    memset(chances, 0, (size_t)lanes * (size_t)walk->sites->count * sizeof *chances);
    return lanes;
}

int walk_from_adversaries(struct walk *walk, int first, double *chances)
{
    const struct sites *sites = walk->sites;
    const int lanes = begin(walk, sites->adversary_count - first, chances);
    for (int lane = 0; lane < lanes; lane++) {
        const struct adversary *adversary =
            &sites->world->adversaries[sites->adversaries[first + lane]];
        for (int k = 0; k < adversary->start_count; k++)
            place(walk, &walk->now, adversary->starts[k].edge, 0)[lane] +=
                adversary->starts[k].probability;
    }
    run(walk, 0, 0, lanes, 0, chances);
    return lanes;
}

int walk_from_sites(struct walk *walk, int first, double *chances)
{
    const int lanes = begin(walk, walk->sites->count - first, chances);
    run(walk, walk->sites->list[first].step, first, lanes, lanes, chances);
    return lanes;
}

double walk_work(const struct sites *sites)
{
    double entries = walk_count(sites->adversary_count) * sites->entries_from[0];
    for (int site = 0; site < sites->count; site += WALK_LANES)
        entries += sites->entries_from[sites->list[site].step];
    return WORK_PER_TRANSITION * entries;
}
