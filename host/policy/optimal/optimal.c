/* The optimal policy: solved once, and then simulated and replayed from its table. */
#include <string.h>

#include "base/memory.h"
#include "policy/optimal/automaton.h"
#include "simulate/adversaries.h"
#include "simulate/compiler.h"

/* Trials go to the back end in batches, which are counted whole or not at all. One takes a thread a
 * tenth of a second at most, and a device gets at least as much as DEVICE_THREADS would. */
static const double BATCH_WORK = 2e8;
enum { GRANULE = 1024, DEVICE_THREADS = 32, MAX_BATCH = 1 << 24 };

struct optimal {
    struct policy_input input;
    struct automaton automaton;
};

static fw_status check(const struct scenario *scenario, const struct planner_options *options,
                       struct error *error)
{
    struct problem_size size;
    return size_check(scenario, options, &size, error);
}

static void destroy(void *solver)
{
    struct optimal *optimal = solver;
    if (optimal)
        automaton_free(&optimal->automaton);
    free(optimal);
}

static fw_status solve(const struct policy_input *input, const struct monitor *monitor,
                       void **solver, struct policy_facts *facts, struct error *error)
{
    struct optimal *optimal = NEW_ARRAY(struct optimal, 1);
    *solver = NULL;
    if (!optimal)
        return fail_memory(error);
    optimal->input = *input;
    struct solution solution;
    fw_status status = induction_solve(input, monitor, &solution, error);
    if (status == FW_OK)
        status = automaton_build(&optimal->automaton, input, &solution, monitor, error);
    solution_free(&solution);
    if (status != FW_OK) {
        destroy(optimal);
        return status;
    }
    const struct table *table = (const struct table *)optimal->automaton.table;
    const u64 unit = (u64)optimal->automaton.unit;
    *facts = (struct policy_facts){.expected = solution.expected,
                                   .least = (double)(table->least * unit) / input->ticks_per_cost,
                                   .most = (double)(table->most * unit) / input->ticks_per_cost,
                                   .never_reacts = optimal->automaton.never_reacts};
    *solver = optimal;
    return FW_OK;
}

static bool add_counts(const struct automaton *automaton, const struct table_counts *counts,
                       struct policy_job *job)
{
    for (size_t i = 0; i < counts->size; i++) {
        const struct table_count count = counts->items[i];
        const int64_t cost = (int64_t)count.cost * automaton->unit;
        const int64_t fixed = automaton->fixed_certain + count.hits * automaton->penalty;
        if (!tick_counts_add(job->costs, cost, count.trials) ||
            !tick_counts_add(job->gains, fixed - cost, count.trials))
            return false;
    }
    return true;
}

static fw_status simulate(void *solver, struct policy_job *job, const struct monitor *monitor,
                          struct error *error)
{
    const struct optimal *optimal = solver;
    const struct automaton *automaton = &optimal->automaton;
    struct backend *backend = optimal->input.backend;
    u32 *program;
    job->done = 0;
    TRY(compile_world(job->world, &program, error));
    struct table_counts counts = {0};
    struct table_job batch = {program, automaton->table, automaton->entries, job->seed,
                              .counts = &counts};
    fw_status status = FW_OK;
    while (status == FW_OK && job->done < job->trials) {
        const bool on_device = strcmp(backend_name(backend), BACKEND_NAMES[BACKEND_OPENCL]) == 0;
        const double threads = fmax(backend_threads(backend), on_device ? DEVICE_THREADS : 1);
        const double granules = ceil(BATCH_WORK * threads / table_work_per_trial(&batch) / GRANULE);
        batch.first = job->first + job->done;
        batch.trials =
            (u32)fmin(fmin(granules * GRANULE, MAX_BATCH), (double)(job->trials - job->done));
        status = backend_simulate_table(backend, &batch, monitor, error);
        if (status == FW_OK && !add_counts(automaton, &counts, job))
            status = fail_memory(error);
        job->done += status == FW_OK ? batch.trials : 0;
        if (status == FW_OK && job->done < job->trials &&
            !monitor_progress(monitor, "simulate", (double)job->done / (double)job->trials))
            status = fail_cancelled(error);
    }
    free(counts.items);
    free(program);
    return status;
}

static u32 rank_of(const u32 *words, const int *edges, int count)
{
    const struct table *table = (const struct table *)words;
    u32 rank = 0;
    for (int j = 0; j < count; j++) {
        u32 order = 1;
        for (int k = 0; k < count; k++)
            order += edges[k] < edges[j] || (edges[k] == edges[j] && k < j);
        rank += words[table->below + order * (table->edges + 1) + (u32)edges[j]];
    }
    return rank;
}

/* Whether a robot pays the penalty, given its words of an action. */
static bool is_hit(const struct adversary_walk *walk, const struct policy_trace *trace, int t,
                   const u32 *robot)
{
    bool hit = false;
    for (int j = 0; j < trace->adversary_count; j++)
        hit |= (u32)trace->edges[t * trace->adversary_count + j] == robot[ROBOT_EDGE] % COVERED;
    for (int k = 0; hit && k < trace->plan.robot_count; k++)
        hit = !(robot[ROBOT_SUPPORTERS] >> k & 1) || adversary_walk_support_fails(walk, k, t);
    return hit;
}

/* Fills the trace with one team's trial, and returns its cost in ticks. */
static int64_t replay_team(const struct optimal *optimal, struct adversary_walk *walk, bool reacts,
                           struct policy_trace *trace)
{
    const struct scenario *scenario = optimal->input.scenario;
    const struct automaton *automaton = &optimal->automaton;
    const u32 *words = automaton->table;
    const struct table *table = (const struct table *)words;
    const int robots = scenario->robot_count, adversaries = trace->adversary_count;
    const u32 length = action_words(table->robots);
    int nodes[MAX_TABLE_ROBOTS];
    for (int i = 0; i < robots; i++)
        plan_path(&trace->plan, i)[0] = nodes[i] = scenario->robots[i].start;
    int64_t cost = reacts ? 0 : automaton->fixed_certain;
    u32 state = table->start;
    for (int t = 0; t < (reacts ? scenario->horizon : (int)table->fixed_steps); t++) {
        const u32 *action = words + STATE_ACTIONS + (reacts ? state : fixed_state(table, (u32)t));
        if (reacts && (u32)t >= table->delay) {
            const int *seen = trace->edges + (t - (int)table->delay) * adversaries;
            memcpy(trace->seen + t * adversaries, seen, (size_t)adversaries * sizeof *seen);
            action += length * entry_get(automaton->entries + words[state + STATE_ENTRIES],
                                         table->entry_shift, rank_of(words, seen, adversaries));
        }
        cost += (int64_t)action_cost_of(action) * automaton->unit;
        state = action[ACTION_NEXT];
        const u32 supporters = supporters_of(action + ACTION_ROBOTS, robots);
        for (int i = 0; i < robots; i++) {
            const u32 *robot = action + ACTION_ROBOTS + i * ROBOT_WORDS;
            const bool hit = trace->hit[i * scenario->horizon + t] = is_hit(walk, trace, t, robot);
            cost += hit ? automaton->penalty : 0;
            plan_actions(&trace->plan, i)[t] = robot[ROBOT_EDGE] != NO_CROSSING ? ACTION_MOVE
                                               : supporters >> i & 1            ? ACTION_SUPPORT
                                                                                : ACTION_WAIT;
        }
        if (t + 1 < scenario->horizon)
            adversary_walk_step(walk, nodes, robots, trace->edges + (t + 1) * adversaries);
        for (int i = 0; i < robots; i++) {
            const u32 edge = action[ACTION_ROBOTS + i * ROBOT_WORDS + ROBOT_EDGE] % COVERED;
            if (edge != NO_CROSSING)
                nodes[i] =
                    scenario->graph->edges[edge].u + scenario->graph->edges[edge].v - nodes[i];
            plan_path(&trace->plan, i)[t + 1] = nodes[i];
        }
    }
    return cost;
}

static fw_status replay(void *solver, const struct world *world, uint64_t seed, uint64_t trial,
                        struct policy_trace *trace, struct error *error)
{
    const struct optimal *optimal = solver;
    const struct scenario *scenario = optimal->input.scenario;
    u32 *program;
    TRY(compile_world(world, &program, error));
    struct adversary_walk *walk = adversary_walk_create(scenario->graph, world, program);
    const fw_status status = walk ? FW_OK : fail_memory(error);
    /* The reacting team comes second, and so is the one that stays in the trace. */
    for (int reacts = 0; walk && reacts < 2; reacts++) {
        adversary_walk_begin(walk, seed, trial, trace->edges);
        *(reacts ? &trace->cost : &trace->fixed_cost) =
            (double)replay_team(optimal, walk, reacts, trace) / optimal->input.ticks_per_cost;
    }
    adversary_walk_free(walk);
    free(program);
    return status;
}

const struct policy_method OPTIMAL_POLICY = {check, solve, simulate, replay, destroy};
