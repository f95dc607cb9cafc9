/* One planning problem, resolved: nodes and edges are indices, generators have run, defaults are
 * filled in and every value has been checked. All of its arrays come from malloc. */
#ifndef FOREWATCH_MODEL_SCENARIO_H
#define FOREWATCH_MODEL_SCENARIO_H

#include <stddef.h>
#include <stdint.h>

#include "model/dynamics.h"
#include "model/graph.h"

struct robot {
    int start, goal;
};

struct start {
    int edge;
    double probability;
};

/* q(0): distinct edges whose probabilities are positive and sum to 1. */
struct adversary {
    int start_count;
    struct start *starts;
};

/* A hidden Markov mode that all adversaries share. The mode at t sets the stay probability, on
 * every edge, of the step from t to t + 1. */
struct switching {
    int mode_count;     /* 0: no switching */
    double *stay;       /* [mode] */
    double *initial;    /* [mode], at t = 0; sums to 1 */
    double *transition; /* [from * mode_count + to]; rows sum to 1 */
};

/* How adversaries behave. The planning model uses only the dynamics and the adversaries. */
struct world {
    struct dynamics dynamics;
    int adversary_count;
    struct adversary *adversaries;
    struct switching switching;
    bool exclusion;         /* a move onto an occupied edge is refused */
    double pursuit;         /* the chance, per step, of stepping toward the nearest robot */
    double support_failure; /* the chance that one support action has no effect */
};

/* A key of a regime. A chance or a flag, which is 0 unless given, is read, checked and written back
 * by its row alone; the other types need code in the reader and the writer. */
struct regime_key {
    const char *name;
    size_t offset; /* in struct world, of a chance or a flag */
    enum { KEY_CHANCE, KEY_FLAG, KEY_ADVERSARIES, KEY_OTHER } type;
    bool keeps_chains; /* under this chance or flag, world_is_independent() can still hold */
};

static const struct regime_key REGIME_KEYS[] = {
    {"stay", .type = KEY_OTHER},
    {"weight", .type = KEY_OTHER},
    {"moves", .type = KEY_OTHER},
    {"adversaries", .type = KEY_ADVERSARIES},
    {"extra_adversaries", .type = KEY_ADVERSARIES},
    {"start_noise", .type = KEY_OTHER},
    {"switching", .type = KEY_OTHER},
    {"exclusion", offsetof(struct world, exclusion), .type = KEY_FLAG},
    {"pursuit", offsetof(struct world, pursuit), .type = KEY_CHANCE},
    {"support_failure", offsetof(struct world, support_failure), KEY_CHANCE, .keeps_chains = true},
};
enum { REGIME_KEY_COUNT = sizeof REGIME_KEYS / sizeof *REGIME_KEYS };

struct regime {
    char *name;
    struct world world;
};

/* Eqs. 1 to 3. None is negative. */
struct costs {
    double *move;    /* r_a per edge */
    double penalty;  /* r_p */
    double *wait;    /* w(t) for t = 0..T-1 */
    double *support; /* s(t) for t = 0..T-1 */
};

enum method {
    METHOD_FORECAST,
    METHOD_TCGRE,
    METHOD_RANDOM,
    METHOD_NONE,
    METHOD_NO_RISK,
    METHOD_JOINT
};
enum scoring { SCORING_RISK_PATH, SCORING_RISK_ONLY, SCORING_PATH_ONLY, SCORING_DETOUR_ONLY };

/* Indexed by the enums above, and NULL-terminated. */
extern const char *const METHOD_NAMES[];
extern const char *const SCORING_NAMES[];

/* S(x), the edges that a node can cover. */
struct reach {
    bool limited; /* false: every edge */
    int edge_count;
    int *edges; /* ascending */
};

/* IV-C. */
struct support_rules {
    enum method method;
    enum scoring scoring;
    int hops, per_edge; /* k and s */
    double alpha, beta;
    uint64_t seed;       /* for METHOD_RANDOM */
    bool *allowed;       /* V_sup per node; NULL: every node */
    struct reach *reach; /* per node; NULL: no node is limited */
};

enum objective_kind { OBJECTIVE_MEAN, OBJECTIVE_MIXTURE, OBJECTIVE_WORST, OBJECTIVE_CVAR };
enum policy_kind { POLICY_FIXED, POLICY_OPTIMAL, POLICY_REPLAN };

/* Indexed by the enums above, and NULL-terminated. */
extern const char *const OBJECTIVE_NAMES[];
extern const char *const POLICY_NAMES[];

/* What the fixed plan minimises. Worlds are numbered as in scenario_world(). */
struct objective {
    enum objective_kind kind;
    double level; /* of OBJECTIVE_CVAR; strictly between 0 and 1 */
    /* Per world; NULL unless the kind is one of these two. OBJECTIVE_MIXTURE: they sum to 1.
     * OBJECTIVE_WORST: 1 for a world that counts, as the planning model always does, and else 0. */
    double *weights;
};

enum { RANGE_UNLIMITED = -1 };

/* What the team sees, and how it reacts. Only `kind` counts under POLICY_FIXED. */
struct policy {
    enum policy_kind kind;
    int delay;        /* in steps; may exceed the horizon */
    int range;        /* in hops, or RANGE_UNLIMITED */
    double detection; /* the chance that an adversary in view is seen */
    uint64_t work;    /* the planner's limit for one replan; 0: automatic */
};

struct scenario {
    struct graph *graph;
    int robot_count; /* at least 1 */
    struct robot *robots;
    int horizon; /* T */
    struct costs costs;
    struct support_rules support;
    struct world world; /* the planning model; without adversaries under METHOD_NO_RISK */
    int regime_count;
    struct regime *regimes;
    struct objective objective;
    struct policy policy;
    atomic_int owners;
};

/* World 0 is the planning model, and then come the regimes. */
static inline const struct world *scenario_world(const struct scenario *scenario, int number)
{
    return number == 0 ? &scenario->world : &scenario->regimes[number - 1].world;
}

/* An empty scenario to fill in, or NULL. Release accepts NULL and a half-filled scenario. */
struct scenario *scenario_create(void);
struct scenario *scenario_retain(struct scenario *scenario);
void scenario_release(struct scenario *scenario);

/* Whether x is in V_sup and the edge in S(x). */
bool scenario_may_cover(const struct scenario *scenario, int node, int edge);

/* The value of a chance, or of a flag as 0 or 1. The other types give 0. */
double world_value(const struct world *world, const struct regime_key *key);

/* True if the adversaries are independent chains that follow world->dynamics. */
bool world_is_independent(const struct world *world);

/* Fills arrival[edge] with the first step at which one of `count` adversaries, from number `first`
 * on, can stand there, or UNREACHABLE. `queue` is scratch; both hold an int per edge. */
void world_arrivals(const struct world *world, int first, int count, int *arrival, int *queue);

/* Under exclusion adversaries are placed in `order` (adversary_count entries; may be NULL): those
 * with the fewest start edges first. FW_INVALID if one could find all of its start edges taken. */
fw_status world_placement_order(const struct world *world, int *order, struct error *error);

void world_free_adversaries(struct world *world);
void world_free(struct world *world);

#endif
