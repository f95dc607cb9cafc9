/* The forward algorithm, for a caller that runs it a hundred times. Unlike forward.c it keeps no
 * list of the edges that hold mass: each edge that can still reach a site gathers its own, which is
 * several times quicker once the adversaries have spread. It only adds and multiplies. */
#include "stats/exact/presence.h"

#include <omp.h>
#include <string.h>

#include "base/memory.h"

/* The thread sanitizer is not yet running when the loader chooses a clone. */
#if defined(FOREWATCH_X86) && defined(__GLIBC__) && !defined(__SANITIZE_THREAD__)
#define CLONED __attribute__((target_clones("avx2", "default")))
#else
#define CLONED
#endif

enum { LANES = 16 };

/* Below this many transitions, starting threads takes longer than the work. */
static const double WORTH_THREADS = 1e5;

/* The stay-move chain by the edge that a step ends on, and scaled by the chance of no pursuit. */
struct inflow {
    double *stay;  /* per edge */
    int *from;     /* in rows like those of dynamics.next, since adjacency is mutual */
    double *share; /* per entry of `from` */
};

/* One thread's. */
struct layers {
    double (*now)[LANES], (*next)[LANES];
    int count, *live; /* the edges that could reach a site at the step before */
};

static bool inflow_init(struct inflow *inflow, const struct world *world)
{
    const struct dynamics *dynamics = &world->dynamics;
    const int edges = dynamics->edge_count;
    *inflow = (struct inflow){NEW_ARRAY(double, edges), NEW_ARRAY(int, dynamics->first[edges]),
                              NEW_ARRAY(double, dynamics->first[edges])};
    int *ends = memory_copy(dynamics->first, (size_t)edges + 1, sizeof *ends);
    const bool whole = inflow->stay && inflow->from && inflow->share && ends;
    for (int e = 0; whole && e < edges; e++) {
        inflow->stay[e] = (1 - world->pursuit) * dynamics_stay(dynamics, e);
        for (int i = dynamics->first[e]; i < dynamics->first[e + 1]; i++) {
            const int entry = ends[dynamics->next[i]]++;
            inflow->from[entry] = e;
            inflow->share[entry] = (1 - world->pursuit) * dynamics_move(dynamics, e, i);
        }
    }
    free(ends);
    return whole;
}

static inline void pour(double *restrict to, const double *restrict mass, double share)
{
#pragma omp simd
    for (int lane = 0; lane < LANES; lane++)
        to[lane] += share * mass[lane];
}

/* From step - 1 to step. An edge that is live at a step draws only on those that were before it. */
CLONED static void advance(const struct presence_request *request, const struct inflow *inflow,
                           struct layers *layers, int step)
{
    const struct world *world = request->world;
    const int *first = world->dynamics.first, *deadline = request->sites->deadline;
    double(*now)[LANES] = layers->now, (*next)[LANES] = layers->next;
    for (int i = 0; i < layers->count; i++) {
        const int edge = layers->live[i];
        if (deadline[edge] < step)
            continue;
        double sum[LANES];
        for (int lane = 0; lane < LANES; lane++)
            sum[lane] = inflow->stay[edge] * now[edge][lane];
        for (int entry = first[edge]; entry < first[edge + 1]; entry++)
            for (int lane = 0; lane < LANES; lane++)
                sum[lane] += inflow->share[entry] * now[inflow->from[entry]][lane];
        for (int lane = 0; lane < LANES; lane++)
            next[edge][lane] = sum[lane];
    }
    const size_t row = (size_t)(step - 1) * (size_t)world->dynamics.edge_count;
    int kept = 0;
    for (int i = 0; i < layers->count; i++) {
        const int edge = layers->live[i];
        if (world->pursuit > 0 && deadline[request->toward[row + (size_t)edge]] >= step)
            pour(next[request->toward[row + (size_t)edge]], now[edge], world->pursuit);
        layers->live[kept] = edge;
        kept += deadline[edge] >= step;
    }
    *layers = (struct layers){next, now, kept, layers->live};
}

/* Follows `lanes` adversaries from number `first` on. False if the caller wants to stop. */
static bool follow(const struct presence_request *request, const struct inflow *inflow,
                   struct layers *layers, int first, int lanes, double *presence)
{
    const struct sites *sites = request->sites;
    const struct monitor *monitor = omp_get_thread_num() == 0 ? request->monitor : NULL;
    layers->count = 0;
    for (int e = 0; e < request->world->dynamics.edge_count; e++)
        if (sites->deadline[e] >= 0) {
            layers->live[layers->count++] = e;
            memset(layers->now[e], 0, sizeof *layers->now);
        }
    for (int lane = 0; lane < lanes; lane++) {
        const struct adversary *adversary = &request->world->adversaries[first + lane];
        for (int k = 0; k < adversary->start_count; k++)
            layers->now[adversary->starts[k].edge][lane] = adversary->starts[k].probability;
    }
    for (int site = 0, step = 0; site < sites->count; site++) {
        while (step < sites->list[site].step) {
            if (!monitor_progress(monitor, "presence",
                                  (double)first / request->world->adversary_count))
                return false;
            advance(request, inflow, layers, ++step);
        }
        const double *mass = layers->now[sites->list[site].edge];
        for (int lane = 0; lane < lanes; lane++)
            presence[(size_t)(first + lane) * (size_t)sites->count + (size_t)site] =
                mass[lane] < 1 ? mass[lane] : 1;
    }
    return true;
}

fw_status presence_compute(const struct presence_request *request, double *presence,
                           struct error *error)
{
    const int count = request->world->adversary_count, passes = (count + LANES - 1) / LANES;
    const size_t edges = (size_t)request->world->dynamics.edge_count;
    if (count == 0 || request->sites->count == 0)
        return FW_OK;
    const bool shared = passes * request->sites->entries_from[0] > WORTH_THREADS;
    struct inflow inflow;
    atomic_int status = inflow_init(&inflow, request->world) ? FW_OK : FW_FAILED;
#pragma omp parallel num_threads(request->threads < passes ? request->threads : passes) if (shared)
    {
        struct layers layers = {memory_aligned(edges, sizeof *layers.now),
                                memory_aligned(edges, sizeof *layers.now), 0,
                                NEW_ARRAY(int, edges)};
        const bool ready = layers.now && layers.next && layers.live;
        if (!ready)
            status = FW_FAILED;
#pragma omp for schedule(dynamic) nowait
        for (int first = 0; first < count; first += LANES)
            if (ready && status == FW_OK &&
                !follow(request, &inflow, &layers, first,
                        count - first < LANES ? count - first : LANES, presence))
                status = FW_CANCELLED;
        free(layers.now);
        free(layers.next);
        free(layers.live);
    }
    free(inflow.stay);
    free(inflow.from);
    free(inflow.share);
    if (status == FW_CANCELLED)
        return fail_cancelled(error);
    return status == FW_OK ? FW_OK : fail_memory(error);
}
