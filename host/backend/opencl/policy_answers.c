/* The known-answer tests of the optimal policy's kernels. */
#include <string.h>

#include "backend/opencl/policy.h"
#include "base/memory.h"
#include "simulate/compiler.h"

enum { ROWS = CELL_ROWS + 3 };
enum { WALKERS = 3, ROBOTS = 2, HORIZON = 7, STATES = 6, ACTIONS = 4, MODES = 2, TRIALS = 701 };
enum { BUSY_EDGES = 5 }; /* the first ones, where adversaries start */

/* The trials cross 2^35, where the counter carries into its second word, and begin inside a tile.
 */
static const u64 SEED = 0x9e3779b97f4a7c15U, FIRST_TRIAL = ((u64)1 << 35) - TRIALS / 2;

static u32 scramble(size_t number)
{
    const u64 product = (number + 1) * SEED;
    return (u32)((product ^ product >> 29) * SEED >> 32);
}

/* The values of one row are subnormal. */
static fw_status run_expectation(struct device *device, const struct dynamics *dynamics, u32 size,
                                 struct error *error)
{
    struct multisets sets = {0};
    struct transitions theta;
    fw_status status = transitions_init(&theta, dynamics, error);
    if (status == FW_OK)
        status = multisets_init(&sets, (u32)dynamics->edge_count, size, error);
    const size_t width = status == FW_OK ? multisets_count(&sets, size) : 0, count = ROWS * width;
    double *values = NEW_ARRAY(double, 3 * count);
    if (status == FW_OK && !values)
        status = fail_memory(error);
    for (size_t i = 0; status == FW_OK && i < count; i++)
        values[i] = scramble(i) / 7.0 * (i < width ? 0x1p-1060 : 1);
    for (size_t side = 1; status == FW_OK && side <= 2; side++) {
        const struct expectation_job job = {&sets, &theta, ROWS, values, values + side * count, 0};
        status = side == 1 ? openmp_expect(device->host, &job, NULL, error)
                           : device_expect(device, &job, NULL, error);
    }
    for (size_t i = count; status == FW_OK && i < 2 * count; i++)
        if (values[count + i] != values[i])
            status = fail_wrong(device, error, "an expected value is %.17g for %.17g",
                                values[count + i], values[i]);
    transitions_free(&theta);
    multisets_free(&sets);
    free(values);
    return status;
}

/* Long sums in the given world, and several axes on a short path. */
fw_status test_expectation(struct device *device, const struct world *world, struct error *error)
{
    double stay[] = {0.1, 0.9, 0.37, 0, 0.6, 0.55};
    int first[] = {0, 1, 3, 5, 7, 9, 10}, next[] = {1, 0, 2, 1, 3, 2, 4, 3, 5, 4};
    const struct dynamics path = {
        .edge_count = sizeof stay / sizeof *stay, .stay = stay, .first = first, .next = next};
    TRY(run_expectation(device, &world->dynamics, 1, error));
    return run_expectation(device, &path, 3, error);
}

/* States and actions at random. The last state is the end, and all others share one row. The fixed
 * plan's states come after them. */
static void write_states(struct table *table, u32 *words, u32 toward, bool wide)
{
    const u32 length = action_words(ROBOTS), first = table->words;
    const u32 state_words = STATE_ACTIONS + ACTIONS * length;
    table->start = first;
    table->end = first + (STATES - 1) * state_words;
    table->fixed = table->end + state_words;
    for (u32 s = 0; s < STATES + HORIZON; s++) {
        const bool is_end = s == STATES - 1;
        u32 *state = words + table->words, *action = state + STATE_ACTIONS;
        state[STATE_ENTRIES] = s % 2;
        state[STATE_TOWARD] = toward + s;
        for (u32 a = 0; a < (s < STATES ? ACTIONS : 1); a++, action += length) {
            const u32 bits = is_end ? 0 : scramble((size_t)(action - words));
            action[ACTION_NEXT] = is_end ? table->end : first + bits % STATES * state_words;
            action[ACTION_COST_LOW] = wide ? bits : bits % 100;
            action[ACTION_COST_HIGH] = wide ? bits % 3 : 0;
            for (u32 i = 0; i < ROBOTS; i++) {
                u32 *robot = action + ACTION_ROBOTS + i * ROBOT_WORDS;
                const u32 own = bits >> (8 + 12 * i);
                robot[ROBOT_SUPPORTERS] = own % 3 == 1 ? 1 + own / 32 % 3 : 0;
                robot[ROBOT_EDGE] =
                    is_end ? NO_CROSSING
                           : own % BUSY_EDGES + (robot[ROBOT_SUPPORTERS] ? COVERED : 0);
            }
        }
        table->words = (u32)(action - words);
    }
}

/* The hard variant has a delay, wide costs and wide entries. */
static fw_status run_table(struct device *device, const struct world *world,
                           const struct multisets *sets, bool hard, struct error *error)
{
    const u32 ranks = (WALKERS + 1) * (sets->edges + 1), below = sizeof(struct table) / sizeof(u32);
    const u32 toward = below + ranks, shift = hard ? 1 : 2;
    struct table table = {.checksum = hard,
                          .penalty = hard ? 0x1fffffff1 : 1000,
                          .most = hard ? UINT64_MAX : UINT32_MAX,
                          .words = toward + sets->edges + STATES + HORIZON,
                          .entry_words = (multisets_count(sets, WALKERS) >> shift) + 2,
                          .robots = ROBOTS,
                          .horizon = HORIZON,
                          .delay = hard ? 2 : 0,
                          .entry_shift = shift,
                          .below = below,
                          .edges = sets->edges,
                          .fixed_steps = HORIZON - 1};
    u32 *words = NEW_ARRAY(u32, table.words + (STATES + HORIZON) *
                                                  (STATE_ACTIONS + ACTIONS * action_words(ROBOTS)));
    u32 *entries = NEW_ARRAY(u32, table.entry_words), *program = NULL;
    fw_status status =
        words && entries ? compile_world(world, &program, error) : fail_memory(error);
    struct table_counts known = {0}, counts = {0};
    struct table_job job = {program, words, entries, SEED, FIRST_TRIAL, TRIALS, &known};
    if (status == FW_OK) {
        memcpy(words + below, sets->below, ranks * sizeof(u32));
        for (u32 i = toward; i < table.words; i++)
            words[i] = scramble(i) % BUSY_EDGES;
        for (u32 i = 0; i < table.entry_words; i++)
            entries[i] = scramble(i) & (hard ? 0x00010001U : 0x01010101U) * (ACTIONS - 1);
        write_states(&table, words, toward, hard);
        memcpy(words, &table, sizeof table);
        status = openmp_simulate_table(device->host, &job, error);
    }
    const double budget = device->fixed_budget;
    if (status == FW_OK) {
        job.counts = &counts;
        device->fixed_budget = table_work_per_trial(&job) / (hard ? 3 : 1);
        status = devices_simulate_table(device, 1, &job, error);
    }
    if (status == FW_OK && counts_checksum(&counts) != counts_checksum(&known))
        status = fail_wrong(device, error, "the policy's trials are not the known ones");
    device->fixed_budget = budget;
    device->has_table = false;
    free(known.items);
    free(counts.items);
    free(program);
    free(words);
    free(entries);
    return status;
}

fw_status test_table(struct device *device, const struct world *world, struct error *error)
{
    double stay[MODES] = {0.8, 0.1}, initial[MODES] = {0.6, 0.4};
    double transition[MODES * MODES] = {0.7, 0.3, 0.45, 0.55};
    struct world own = *world;
    own.adversary_count = WALKERS;
    struct multisets sets;
    fw_status status = multisets_init(&sets, (u32)world->dynamics.edge_count, WALKERS, error);
    if (status == FW_OK)
        status = run_table(device, &own, &sets, false, error);
    own.switching = (struct switching){MODES, stay, initial, transition};
    own.exclusion = true;
    own.pursuit = 0.21;
    own.support_failure = 0.43;
    if (status == FW_OK)
        status = run_table(device, &own, &sets, true, error);
    multisets_free(&sets);
    return status;
}
