/* Plans and a world, compiled for the kernels: one array of 32-bit words that begins with a
 * `struct program`. Its table fields are offsets into that array, so it can be copied to a device.
 *
 * The step rule. An adversary on edge e draws u, uniform on 0..2^32-1. It stays if u < c, where
 * c = round(2^32 * stay). The rest of the range is cut among the adjacent edges, in the order of
 * the transition table; with d uniform moves it takes number (u - c) * d / (2^32 - c). Every walk
 * implements this one rule, so that the choice of walk never changes a trial. */
#ifndef FOREWATCH_KERNELS_PROGRAM_H
#define FOREWATCH_KERNELS_PROGRAM_H

#ifndef __OPENCL_VERSION__
#include "kernels/types.h"
#endif

enum walk {
    WALK_PLAIN, /* independent adversaries, one stay probability, uniform moves */
    WALK_WORLD, /* anything */
    WALK_COUNT
};

/* A probability p as round(2^32 * p), which needs 33 bits. */
struct chance {
    u32 high, low; /* bits 16 to 32, and 0 to 15 */
};

/* In a list of ranges, a draw u picks the first whose `last` is not below u. */
struct range {
    u32 last, value;
};

/* An adversary that can affect the result. */
struct walker {
    u32 adversary;           /* its number in the world, which selects its random stream */
    u32 starts, start_count; /* ranges of places */
    u32 crowd;               /* the first walker of its crowd */
    u32 toward;              /* [t * edge_count + edge]: where it pursues from t to t + 1 */
};

/* Is any adversary at `place` at `step`? Tests are sorted by step. */
struct hit_test {
    u32 step, place;
    u32 plan, crowd;                 /* whose test it is, and the first walker that it can meet */
    u32 robots;                      /* who pay if so */
    u32 tally;                       /* WALK_WORLD: the counter of this crossing, or 0 */
    u32 supporters, supporter_count; /* WALK_WORLD: robots whose support must all fail */
};

/* A plan's counters: a histogram of hits, then perhaps one for each crossing. After those of all
 * plans comes a histogram of hits(a) - hits(b) + bins(b) - 1 for each a, and each b below it. */
struct plan_counters {
    u32 first, bins, tallies;
};

/* In WALK_PLAIN a place is (offset of the edge's first neighbour) << 8 | (neighbours), and the word
 * before the neighbours is the place itself. One look-up then makes a step. */
enum { DEGREE_BITS = 8, MAX_PLAIN_DEGREE = 255 };

struct plain_rule {
    struct chance stay;
    /* (high half of u - stay.high) * stretch >> 16 spreads the moving draws over 16 bits. The true
     * value is at most `below` less and under `above` more, whatever the low half of u. */
    u32 stretch, below, above;
    /* (below + above) * the largest degree; 0 unless a CPU can do the walk in 16-bit lanes. */
    u32 margin;
};

/* In WALK_WORLD a place is an edge, and a state is mode * edge_count + edge. */
struct world_rule {
    u32 edge_count;
    u32 guide, guide_bits; /* [state << bits | top bits of u]: the first range that u can be in */
    u32 longest_search;    /* the most ranges that lie between that one and the right one */
    u32 mode_count, modes; /* lists of ranges: the first mode, then each mode's successor */
    u32 exclusion;
    struct chance pursuit, failure;
};

/* WALK_PLAIN on a graph so small that edges fit in bytes and tables in vector registers. A table
 * is a run of 16-byte rows, each XORed with the one before it; the ninth starts afresh. */
enum { TINY_ROW = 16, TINY_HALF = 8, TINY_MAX_EDGES = 64, TINY_MAX_ENTRIES = 256, TINY_TESTS = 8 };

struct tiny_rule {
    u32 edge_rows; /* 0: there are no such tables */
    u32 entry_rows;
    u32 degrees, firsts, nexts; /* tables, as in struct dynamics */
    u32 starts;                 /* the edge of each walker */
    u32 batches, batch_count;   /* tiny_batch list */
};

/* Up to TINY_TESTS tests of one step, a bit for each. */
struct tiny_batch {
    u32 step;
    u32 bits;   /* table: edge -> the tests that it meets */
    u32 robots; /* two plain rows: low and high four bits -> the robots that pay */
};

struct program {
    /* The first member must not be a u32: Mesa 22.3 would take TABLE's cast for a pointer to that
     * member, and then drop every index. */
    struct plain_rule plain;
    u32 words;
    u32 walk;
    u32 plans, plan_count; /* plan_counters list */
    u32 counters;
    u32 bins, tallies; /* of the first plan */
    u32 rows;          /* of a tile's state (walk.h) */
    u32 steps;         /* adversaries are followed over t = 0..steps-1 */
    /* All plans meet one crowd of walkers, but under pursuit each has its own. */
    u32 walkers, walker_count, crowd_size;
    u32 tests, test_count;
    struct world_rule world;
    struct tiny_rule tiny;
};

#define TABLE(type, program, offset)                                                               \
    ((GLOBAL const type *)((GLOBAL const u32 *)(program) + (offset)))

/* A trial is a sequence of operations: step 0 places the walkers, step t moves them, and each test
 * follows its step. A segment is a run of these, so that a long trial can be spread over launches.
 * One that takes only some of the walkers holds a single operation. */
struct segment {
    u32 first_step, end_step;
    u32 first_test, end_test;
    u32 first_walker, end_walker;
};

INLINE struct segment whole_trial(GLOBAL const struct program *program)
{
    const struct segment whole = {0, program->test_count ? program->steps : 1,
                                  0, program->test_count,
                                  0, program->walker_count};
    return whole;
}

INLINE bool ends_trial(GLOBAL const struct program *program, struct segment segment)
{
    return segment.end_test == program->test_count && segment.end_walker == program->walker_count;
}

#endif
