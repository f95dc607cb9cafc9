/* The value of a team state at step t is a function of the last sighting, which is where the
 * adversaries stood at t - delay. Nothing older matters, since they are Markov chains. Before step
 * `delay` nothing has been seen: a value is then a single number, and the risks are the forecast's.
 */
#include "policy/optimal/induction.h"

#include <string.h>

#include "backend/huge_pages.h"
#include "base/memory.h"

/* A task is up to BLOCK neighbouring states, which share most of their successors, and a SLAB of
 * sightings. It takes a CHUNK of them through all its states, while those stay in the cache. */
enum { BLOCK = 64, SLAB = 8192, CHUNK = 256 };
static const double TASK_ACTIONS = 16384;
/* Comparisons, per thread, between two reports of progress; and as many as listing an action. */
static const double WAVE_WORK = 4e8, ACTION_WORK = 100;

void entries_put(u32 *words, u32 shift, const u32 *numbers, size_t count)
{
    size_t done = 0;
    for (; shift == 2 && done + 4 <= count; done += 4)
        *words++ = numbers[done] | numbers[done + 1] << 8 | numbers[done + 2] << 16 |
                   numbers[done + 3] << 24;
    while (done < count) {
        u32 word = 0;
        for (u32 bit = 0; bit < 32 && done < count; bit += 32 >> shift)
            word |= numbers[done++] << bit;
        *words++ = word;
    }
}

/* Fills power[from * edges + to], all zero, with Theta^steps. `spare` has room for one row. */
static void raise_theta(const struct transitions *theta, size_t edges, int steps, size_t from,
                        double *power, double *spare)
{
    double *q = power + from * edges;
    q[from] = 1;
    for (int t = 0; t < steps; t++) {
        memcpy(spare, q, edges * sizeof *q);
        memset(q, 0, edges * sizeof *q);
        for (size_t e = 0; e < edges; e++)
            for (u32 i = theta->first[e]; spare[e] > 0 && i < theta->first[e + 1]; i++)
                q[theta->to[i]] += theta->chance[i] * spare[e];
    }
}

/* Fills risks[edge * sightings + s], all zero, with the expected penalty of crossing the edge
 * `delay` steps after sighting s. */
static fw_status find_risks(const struct multisets *sets, const struct transitions *theta,
                            int delay, double penalty, const struct monitor *monitor, double *risks,
                            struct error *error)
{
    const size_t edges = sets->edges, sightings = multisets_count(sets, sets->size);
    double *power = NEW_ARRAY(double, (edges + 1) * edges);
    if (!power)
        return fail_memory(error);
    bool going = true;
    for (size_t from = 0; going && from < edges; from++) {
        raise_theta(theta, edges, delay, from, power, power + edges * edges);
        going = from % CHUNK || monitor_progress(monitor, INDUCTION_STAGE, 0);
    }
    for (size_t e = 0; going && e < edges; e++) {
        /* Adversaries are folded in one at a time, as in the forecast: in place, from the back. */
        double *risk = risks + e * sightings;
        for (u32 k = 1; k <= sets->size; k++)
            for (u32 top = sets->edges; top-- > 0;)
                for (u32 rest = multisets_below(sets, k - 1, top + 1); rest-- > 0;)
                    risk[multisets_below(sets, k, top) + rest] =
                        risk[rest] + power[top * edges + theta->number[e]] * (1 - risk[rest]);
        for (size_t s = 0; s < sightings; s++)
            risk[s] *= penalty;
    }
    free(power);
    return going ? FW_OK : fail_cancelled(error);
}

/* Fills places[rank], all zero, as struct solution says. */
static void find_places(const struct multisets *sets, const u32 *number, u32 *places)
{
    for (u32 k = 1; k <= sets->size; k++)
        for (u32 top = sets->edges; top-- > 0;)
            for (u32 rest = multisets_below(sets, k - 1, top + 1); rest-- > 0;)
                places[multisets_below(sets, k, top) + rest] =
                    multisets_joined(sets, k - 1, number[top])[places[rest]];
}

/* The mean of a row over the adversaries' starts, one adversary at a time. It overwrites the row,
 * and `spare`, which is as long. */
static double expect_starts(const struct multisets *sets, const struct transitions *theta,
                            const struct world *world, double *row, double *spare)
{
    for (u32 k = sets->size; k-- > 0;) {
        const struct adversary *adversary = &world->adversaries[k];
        const size_t count = multisets_count(sets, k);
        memset(spare, 0, count * sizeof *spare);
        for (int i = 0; i < adversary->start_count; i++) {
            const u32 *ranks = multisets_joined(sets, k, theta->number[adversary->starts[i].edge]);
            for (size_t r = 0; r < count; r++)
                spare[r] += adversary->starts[i].probability * row[ranks[r]];
        }
        memcpy(row, spare, count * sizeof *row);
    }
    return row[0];
}

/* Step t of the induction. Rows of `later`, `risks` and `values` hold a number for each sighting.
 */
struct step {
    const struct policy_input *input;
    const struct solution *solution;
    const struct layer *layer, *next;
    const double *later, *risks;
    double *values;
    u32 *entries;
};

/* Finds the best actions of `count` states from `first` on, for one slab of sightings. */
static bool choose_actions(const struct step *step, size_t first, size_t count, size_t slab,
                           struct joint_actions *actions)
{
    const struct problem_size *size = &step->solution->size;
    const size_t width = size_sightings(size, step->layer->t), row = size_row(size, step->layer->t);
    const size_t robots = (size_t)step->input->scenario->robot_count;
    size_t begins[BLOCK + 1];
    begins[0] = actions->count = 0;
    for (size_t i = 0; i < count; begins[++i] = actions->count)
        if (!joint_actions_add(actions, step->input, &step->solution->team, step->layer, step->next,
                               first + i))
            return false;
    struct alternative *alternatives = memory_aligned(actions->count, sizeof *alternatives);
    const double **risks = memory_aligned(actions->count * robots, sizeof *risks);
    const bool made = alternatives && risks;
    for (size_t a = 0; made && a < actions->count; a++) {
        const struct joint_action action = actions->items[a];
        alternatives[a] = (struct alternative){action.certain, step->later + action.next * width,
                                               risks + a * robots, 0};
        for (size_t i = 0; i < robots; i++) {
            const u32 edge = actions->robots[(a * robots + i) * ROBOT_WORDS + ROBOT_EDGE];
            if (edge < NO_CROSSING)
                risks[a * robots + alternatives[a].risk_count++] = step->risks + edge * width;
        }
    }
    for (size_t s = slab * SLAB; made && s < width && s < (slab + 1) * SLAB; s += CHUNK)
        for (size_t i = 0; i < count; i++) {
            const u32 length = (u32)(width - s < CHUNK ? width - s : CHUNK);
            u32 choices[CHUNK];
            backend_minimise(step->input->backend, alternatives + begins[i],
                             (u32)(begins[i + 1] - begins[i]), s, length,
                             step->values + (first + i) * width + s, choices);
            entries_put(step->entries + (first + i) * row + (s >> size->entry_shift),
                        size->entry_shift, choices, length);
        }
    free(alternatives);
    free((void *)risks);
    return made;
}

static fw_status minimise_step(const struct step *step, const struct monitor *monitor,
                               double progress, struct error *error)
{
    const struct problem_size *size = &step->solution->size;
    const size_t states = step->layer->states, width = size_sightings(size, step->layer->t);
    const size_t block = (size_t)fmin(ceil(TASK_ACTIONS / size->most_actions), BLOCK);
    const size_t slabs = (width + SLAB - 1) / SLAB, tasks = (states + block - 1) / block * slabs;
    const int threads = backend_threads(step->input->backend);
    const double work =
        (double)block * size->most_actions * (fmin((double)width, SLAB) + ACTION_WORK);
    const size_t wave = (size_t)threads * (size_t)fmax(WAVE_WORK / work, 4);
    for (size_t first = 0; first < tasks; first += wave) {
        const size_t end = first + wave < tasks ? first + wave : tasks;
        bool made = true;
#pragma omp parallel num_threads(threads) if (tasks > 1) reduction(& : made)
        {
            struct joint_actions actions = {0};
#pragma omp for schedule(dynamic)
            for (size_t task = first; task < end; task++) {
                const size_t state = task / slabs * block;
                made &= choose_actions(step, state, states - state < block ? states - state : block,
                                       task % slabs, &actions);
            }
            joint_actions_free(&actions);
        }
        if (!made)
            return fail_memory(error);
        if (!monitor_progress(monitor, INDUCTION_STAGE, progress))
            return fail_cancelled(error);
    }
    return FW_OK;
}

static void *huge_array(double count, size_t size)
{
    return prefer_huge_pages(memory_array((size_t)count, size), (size_t)count * size);
}

fw_status induction_solve(const struct policy_input *input, const struct monitor *monitor,
                          struct solution *solution, struct error *error)
{
    const struct scenario *scenario = input->scenario;
    const struct problem_size *size = &solution->size;
    const struct multisets *sets = &solution->sets;
    const size_t edges = (size_t)scenario->graph->edge_count;
    *solution = (struct solution){0};
    TRY(size_check(scenario, input->options, &solution->size, error));
    TRY(team_init(&solution->team, scenario, error));

    const size_t sightings = (size_t)size->sightings;
    struct transitions theta = {0};
    struct layer layers[2] = {0};
    double *values = huge_array(size->values, sizeof(double));
    double *later = huge_array(size->values, sizeof(double));
    double *risks = huge_array((double)edges * size->sightings, sizeof(double));
    solution->entries = huge_array(size->entry_words, sizeof(u32));
    solution->places = NEW_ARRAY(u32, sightings);
    fw_status status =
        values && later && risks && solution->entries && solution->places
            ? layer_set(&layers[scenario->horizon % 2], &solution->team, scenario->horizon, error)
            : fail_memory(error);
    const bool sees = size->delay < scenario->horizon;
    if (status == FW_OK && sees) {
        status = multisets_init(&solution->sets, (u32)edges, (u32)scenario->world.adversary_count,
                                error);
        if (status == FW_OK)
            status = transitions_init(&theta, &scenario->world.dynamics, error);
        if (status == FW_OK)
            find_places(sets, theta.number, solution->places);
        if (status == FW_OK)
            status = find_risks(sets, &theta, size->delay, scenario->costs.penalty, monitor, risks,
                                error);
    }
    size_t words_left = (size_t)size->entry_words;
    for (int t = scenario->horizon - 1; status == FW_OK && t >= 0; t--) {
        struct layer *layer = &layers[t % 2];
        const double progress = 1 - (double)words_left / size->entry_words;
        status = layer_set(layer, &solution->team, t, error);
        if (status != FW_OK)
            break;
        words_left -= layer->states * size_row(size, t);
        for (size_t e = 0; t < size->delay && e < edges; e++)
            risks[e] = scenario->costs.penalty * forecast_risk(input->forecast, t, (int)e);
        const struct step step = {input, solution, layer,  &layers[1 - t % 2],
                                  later, risks,    values, solution->entries + words_left};
        status = minimise_step(&step, monitor, progress, error);
        if (status != FW_OK)
            break;
        if (sees && t > size->delay) {
            const struct expectation_job job = {sets,   &theta, layer->states,
                                                values, later,  progress};
            status = backend_expect(input->backend, &job, monitor, error);
        } else if (sees && t == size->delay) {
            for (size_t i = 0; i < layer->states; i++)
                later[i] =
                    expect_starts(sets, &theta, &scenario->world, values + i * sightings, risks);
        } else {
            memcpy(later, values, layer->states * sizeof *values);
        }
    }
    solution->expected = status == FW_OK ? later[0] : NAN;
    transitions_free(&theta);
    layer_free(&layers[0]);
    layer_free(&layers[1]);
    free(values);
    free(later);
    free(risks);
    return status;
}

void solution_free(struct solution *solution)
{
    team_free(&solution->team);
    multisets_free(&solution->sets);
    free(solution->entries);
    free(solution->places);
    solution->entries = solution->places = NULL;
}
