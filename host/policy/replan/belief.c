#include "policy/replan/belief.h"

#include <string.h>

#include "base/memory.h"

typedef double half_group
    __attribute__((vector_size(BELIEF_GROUP / 2 * sizeof(double)), may_alias));

/* The operations and their order are fixed, so every instruction set gives the same bits. */
#if defined(__x86_64__) && defined(__GLIBC__)
#define WIDEST_VECTORS __attribute__((target_clones("avx2", "default")))
#else
#define WIDEST_VECTORS
#endif

bool chain_init(struct chain *chain, const struct dynamics *dynamics)
{
    const int edges = dynamics->edge_count, *first = dynamics->first;
    *chain = (struct chain){dynamics, NEW_ARRAY(double, edges), NEW_ARRAY(double, first[edges])};
    if (!chain->stay || !chain->inflow)
        return false;
    for (int e = 0; e < edges; e++) {
        chain->stay[e] = dynamics_stay(dynamics, e);
        for (int i = first[e]; i < first[e + 1]; i++) {
            /* Adjacency is symmetric. Uniform moves are alike, so any entry of the row will do. */
            const int source = dynamics->next[i];
            int back = first[source];
            while (dynamics->share && dynamics->next[back] != e)
                back++;
            chain->inflow[i] = dynamics_move(dynamics, source, back);
        }
    }
    return true;
}

void chain_free(struct chain *chain)
{
    free(chain->stay);
    free(chain->inflow);
    *chain = (struct chain){0};
}

/* next = Theta q, for one group. */
WIDEST_VECTORS static void advance(const struct chain *chain, const half_group *restrict q,
                                   half_group *restrict next)
{
    const size_t edges = (size_t)chain->dynamics->edge_count;
    const int *first = chain->dynamics->first, *from = chain->dynamics->next;
    const double *stay = chain->stay, *inflow = chain->inflow;
    for (size_t e = 0; e < edges; e++) {
        half_group low = stay[e] * q[2 * e], high = stay[e] * q[2 * e + 1];
        for (int i = first[e]; i < first[e + 1]; i++) {
            low += inflow[i] * q[2 * (size_t)from[i]];
            high += inflow[i] * q[2 * (size_t)from[i] + 1];
        }
        next[2 * e] = low;
        next[2 * e + 1] = high;
    }
}

/* Adds one group to the risks, always by the rule a + b (1 - a), which keeps tiny ones. */
WIDEST_VECTORS static void fold(size_t edges, const half_group *restrict q, double *restrict risk)
{
    for (size_t e = 0; e < edges; e++) {
        const half_group pairs = q[2 * e] + q[2 * e + 1] * (1 - q[2 * e]);
        const double low = pairs[0] + pairs[2] * (1 - pairs[0]);
        const double high = pairs[1] + pairs[3] * (1 - pairs[1]);
        risk[e] += (low + high * (1 - low)) * (1 - risk[e]);
    }
}

bool belief_init(struct belief *belief, const struct chain *chain, int adversary_count)
{
    const size_t edges = (size_t)chain->dynamics->edge_count;
    *belief = (struct belief){.chain = chain,
                              .edge_count = (int)edges,
                              .group_count = (adversary_count + BELIEF_GROUP - 1) / BELIEF_GROUP};
    belief->mass = memory_aligned(belief_size(belief), sizeof(double));
    for (int k = 0; k < 2; k++)
        belief->scratch[k] = memory_aligned(edges * BELIEF_GROUP, sizeof(double));
    return belief->mass && belief->scratch[0] && belief->scratch[1];
}

void belief_free(struct belief *belief)
{
    free(belief->mass);
    free(belief->scratch[0]);
    free(belief->scratch[1]);
    *belief = (struct belief){0};
}

void belief_start(struct belief *belief, const struct world *model)
{
    memset(belief->mass, 0, belief_size(belief) * sizeof(double));
    for (int j = 0; j < model->adversary_count; j++)
        for (int k = 0; k < model->adversaries[j].start_count; k++) {
            const struct start start = model->adversaries[j].starts[k];
            belief_of(belief, j)[(size_t)start.edge * BELIEF_GROUP] = start.probability;
        }
}

void belief_advance(struct belief *belief)
{
    for (int g = 0; g < belief->group_count; g++) {
        double *q = belief_of(belief, g * BELIEF_GROUP);
        advance(belief->chain, (half_group *)q, (half_group *)belief->scratch[0]);
        memcpy(q, belief->scratch[0], (size_t)belief->edge_count * BELIEF_GROUP * sizeof *q);
    }
}

bool belief_observe(struct belief *belief, int adversary, int seen, const bool *in_view,
                    double detection)
{
    const size_t edges = (size_t)belief->edge_count;
    double *q = belief_of(belief, adversary);
    if (seen != NOT_SEEN) {
        bool changed = false;
        for (size_t e = 0; e < edges; e++) {
            const bool here = e == (size_t)seen;
            changed |= (q[e * BELIEF_GROUP] > 0) != here;
            q[e * BELIEF_GROUP] = here;
        }
        return changed;
    }

    double inside = 0, outside = 0;
    size_t hidden = 0;
    for (size_t e = 0; e < edges; e++) {
        inside += in_view[e] ? q[e * BELIEF_GROUP] : 0;
        outside += in_view[e] ? 0 : q[e * BELIEF_GROUP];
        hidden += !in_view[e];
    }
    /* A miss that is as likely wherever the adversary can be says nothing. */
    if (inside == 0 || detection == 0 || (outside == 0 && detection < 1))
        return false;
    const double total = outside + (1 - detection) * inside;
    for (size_t e = 0; e < edges; e++) {
        double *mass = &q[e * BELIEF_GROUP];
        if (total > 0)
            *mass = *mass * (in_view[e] ? 1 - detection : 1) / total;
        else
            *mass = in_view[e] ? 0 : 1 / (double)hidden;
    }
    return true;
}

void belief_forecast(const struct belief *belief, int age, int rows, double *risk)
{
    const size_t edges = (size_t)belief->edge_count;
    memset(risk, 0, (size_t)rows * edges * sizeof *risk);
    for (int g = 0; g < belief->group_count; g++) {
        const half_group *q = (half_group *)belief_of(belief, g * BELIEF_GROUP);
        for (int k = 0; k < age + rows; k++) {
            if (k > 0) {
                half_group *next = (half_group *)belief->scratch[k % 2];
                advance(belief->chain, q, next);
                q = next;
            }
            if (k >= age)
                fold(edges, q, risk + (size_t)(k - age) * edges);
        }
    }
}
