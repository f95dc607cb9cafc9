#include "backend/opencl/segments.h"

#include <math.h>

#include "kernels/philox.h"

/* Bounds on rounds. They suppose that no loop over the slots is unrolled unless it asks to be, and
 * that every rare path is taken. A loop of n rounds counts n + 1. */
enum {
    SLOT_LOOP = SLOTS + 1,
    WHOLE_DRAW = 3,
    PLAIN_STEP = 5 + WHOLE_DRAW + SLOT_LOOP,
    EVENT_DRAW = 3 * SLOT_LOOP + 1,
    MODE_DRAW = WHOLE_DRAW + SLOT_LOOP * 7,
    FRAME = 8 * SLOT_LOOP,
    COUNTING = 3 * SLOT_LOOP + 4
};

static double cost_of(struct operation_cost cost, u32 walkers)
{
    return cost.fixed + cost.per_walker * walkers;
}

static struct walk_costs costs_in_rounds(const struct program *program)
{
    double starts = 1, supporters = 0;
    for (u32 j = 0; j < program->walker_count; j++)
        starts = fmax(starts, TABLE(struct walker, program, program->walkers)[j].start_count);
    for (u32 k = 0; k < program->test_count; k++)
        supporters =
            fmax(supporters, TABLE(struct hit_test, program, program->tests)[k].supporter_count);
    const double placing = 1 + WHOLE_DRAW + SLOT_LOOP * (2 + ceil(log2(starts)));
    if (program->walk == WALK_PLAIN)
        return (struct walk_costs){
            .start = {FRAME, placing + 3}, .step = {1, PLAIN_STEP}, .test = {2, 4}};
    const struct world_rule *rule = &program->world;
    /* The rounds of asking whether an edge is taken, and of keeping the bits that answer at once.
     */
    const double asking = rule->occupancy ? 1 : program->crowd_size + 2;
    const double marking = rule->occupancy ? 2 * SLOT_LOOP : rule->exclusion ? asking : 0;
    const double clearing =
        (rule->occupancy_rows + 1.0) * (rule->occupancy ? program->walker_count : 0);
    const double redrawing =
        rule->exclusion && starts > 1 ? 4 * SLOT_LOOP + asking * SLOTS * (3 + 2 * starts) : 0;
    const double searching =
        3 + WHOLE_DRAW + 2 * SLOT_LOOP * (3 + ceil(log2(rule->longest_list + 1.0)));
    const double moving = 1 + 3 * SLOT_LOOP + searching + EVENT_DRAW + marking;
    return (struct walk_costs){
        .start = {FRAME + MODE_DRAW + COUNTING * histogram_count(program) + clearing,
                  placing + redrawing + marking},
        .step = {2 + MODE_DRAW + (rule->exclusion ? 0 : clearing), moving},
        .test = {6 * SLOT_LOOP + supporters * EVENT_DRAW,
                 rule->occupancy ? 0 : 1.0 * program->crowd_size / fmax(program->walker_count, 1)}};
}

static struct walk_costs costs_in_steps(const struct program *program)
{
    const double step = step_work(program);
    return (struct walk_costs){.start = {COUNTING_WORK * histogram_count(program), step},
                               .step = {0, step},
                               .test = {0, test_work(program) / fmax(program->walker_count, 1)}};
}

struct walk_costs walk_costs(const struct program *program, bool in_rounds)
{
    struct walk_costs costs = in_rounds ? costs_in_rounds(program) : costs_in_steps(program);
    const struct segment whole = whole_trial(program);
    const u32 walkers = program->walker_count;
    costs.whole = cost_of(costs.start, walkers) +
                  cost_of(costs.step, walkers) * (whole.end_step - 1) +
                  cost_of(costs.test, walkers) * whole.end_test;
    costs.smallest = fmax(fmax(cost_of(costs.start, 1), cost_of(costs.step, 1)),
                          cost_of(costs.test, program->walk == WALK_WORLD ? walkers : 1));
    return costs;
}

double segment_next(const struct program *program, const struct walk_costs *costs, double budget,
                    struct segment *segment)
{
    const struct hit_test *tests = TABLE(struct hit_test, program, program->tests);
    const struct segment last = *segment;
    const u32 walkers = program->walker_count;
    if (last.end_step == 0 && costs->whole <= budget) {
        *segment = whole_trial(program);
        return costs->whole;
    }
    /* An operation that the last segment did for only some walkers is taken up again. */
    const bool unfinished = last.end_walker < walkers;
    const u32 t = unfinished ? last.first_step : last.end_step;
    const u32 k = unfinished ? last.first_test : last.end_test;
    struct segment next = {t, t, k, k, unfinished ? last.end_walker : 0, walkers};
    double spent = 0;
    do {
        const bool is_test = next.end_step > 0 && tests[next.end_test].step < next.end_step;
        const struct operation_cost cost = is_test         ? costs->test
                                           : next.end_step ? costs->step
                                                           : costs->start;
        const bool leads = next.end_step == t && next.end_test == k;
        const double price = cost_of(cost, walkers - next.first_walker);
        if (!leads && spent + price > budget)
            break;
        next.end_test += is_test;
        next.end_step += !is_test;
        if (price > budget && walkers > 0 && !(is_test && program->walk == WALK_WORLD))
            next.end_walker =
                next.first_walker + (u32)fmax((budget - cost.fixed) / cost.per_walker, 1);
        spent += cost_of(cost, next.end_walker - next.first_walker);
    } while (next.end_walker - next.first_walker == walkers && next.end_test < program->test_count);
    *segment = next;
    return spent;
}
