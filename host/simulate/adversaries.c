#include "simulate/adversaries.h"

#include "base/memory.h"
#include "simulate/pursuit.h"

/* The kernel's own steps take the smallest tile that holds the trial, and one lane is watched. */
#define WIDTH 2
#include "kernels/world_step.h"
#include "simulate/tables.h"

/* After the streams of kernels/philox.h. Only the host draws from it. */
enum { STREAM_DETECTION = 5 << 24 };

struct adversary_walk {
    const struct graph *graph;
    const struct dynamics *dynamics;
    const struct program *program;
    struct tile tile;
    int slot, lane;
    u32 t;
    struct places places;
    lanes mode[SLOTS];
    int *hops; /* per node, and as many again for the search */
};

struct adversary_walk *adversary_walk_create(const struct graph *graph, const struct world *world,
                                             const uint32_t *program)
{
    struct adversary_walk *walk = NEW_ARRAY(struct adversary_walk, 1);
    if (!walk)
        return NULL;
    walk->graph = graph;
    walk->dynamics = &world->dynamics;
    walk->program = (const struct program *)program;
    walk->places =
        (struct places){memory_aligned(walk->program->rows, SLOTS * sizeof(lanes)), SLOTS};
    walk->hops = NEW_ARRAY(int, 2 * (size_t)graph->node_count);
    if (walk->places.base && walk->hops)
        return walk;
    adversary_walk_free(walk);
    return NULL;
}

void adversary_walk_free(struct adversary_walk *walk)
{
    if (walk) {
        free(walk->places.base);
        free(walk->hops);
    }
    free(walk);
}

static int edge_of(const struct adversary_walk *walk, u32 j)
{
    return (int)(*place_of(walk->places, j, walk->slot))[walk->lane];
}

static void list_edges(const struct adversary_walk *walk, int *edges)
{
    const struct program *program = walk->program;
    for (u32 j = 0; j < program->walker_count; j++)
        edges[TABLE(struct walker, program, program->walkers)[j].adversary] = edge_of(walk, j);
}

void adversary_walk_begin(struct adversary_walk *walk, uint64_t seed, uint64_t trial, int *edges)
{
    walk->tile = tile_at(seed, trial / TILE * TILE, trial, trial + 1);
    walk->slot = (int)(trial % SLOTS);
    walk->lane = (int)(trial % TILE / SLOTS);
    walk->t = 0;
    world_begin(walk->program, &walk->tile, whole_trial(walk->program), walk->places, walk->mode);
    list_edges(walk, edges);
}

void adversary_walk_step(struct adversary_walk *walk, const int *robots, int robot_count,
                         int *edges)
{
    const struct program *program = walk->program;
    const bool pursuit = is_possible(program->world.pursuit);
    if (pursuit)
        graph_hops(walk->graph, robots, robot_count, walk->hops,
                   walk->hops + walk->graph->node_count);
    walk->t++;
    for (u32 j = 0; j < program->walker_count; j++) {
        lanes toward[SLOTS];
        load_row(walk->places, j, toward);
        if (pursuit)
            toward[walk->slot][walk->lane] =
                (u32)pursuit_step(walk->graph, walk->dynamics, walk->hops, edge_of(walk, j));
        world_move(program, &walk->tile, walk->places, j, walk->t, walk->mode, toward);
    }
    switch_mode(program, &walk->tile, walk->t, walk->mode);
    list_edges(walk, edges);
}

bool adversary_walk_support_fails(const struct adversary_walk *walk, int robot, int t)
{
    lanes fails[SLOTS];
    support_fails(walk->program, &walk->tile, (u32)robot, (u32)t, fails);
    return fails[walk->slot][walk->lane] != 0;
}

bool adversary_walk_is_detected(const struct adversary_walk *walk, int adversary, int t,
                                double detection)
{
    lanes seen[SLOTS];
    draw_events(&walk->tile, STREAM_DETECTION + (u32)adversary, (u32)t, chance_of(detection), seen);
    return seen[walk->slot][walk->lane] != 0;
}
