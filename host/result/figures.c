#include "result/figures.h"

#include <stddef.h>
#include <string.h>

/* clang-format off */
#define TYPE_OF(field)                                                                             \
    _Generic(((struct row *)NULL)->field,                                                          \
             int: FW_INT32, int64_t: FW_INT64, uint64_t: FW_UINT64, double: FW_FLOAT64)

/* Each ends with the description, and then any other members of struct figure. */
#define FIGURE(name, json, field, unit_, ...)                                                      \
    {name, json, offsetof(struct row, field), .type = TYPE_OF(field), .unit = (unit_),             \
     .description = __VA_ARGS__}
#define WORD(name, json, field, list, ...)                                                         \
    {name, json, offsetof(struct row, field), .type = FW_STRING, .words = (list),                  \
     .description = __VA_ARGS__}
#define INTERVAL(name, json, field, unit, ...)                                                     \
    FIGURE(name "_low", json ".0", field.low, unit, "lower bound on the " __VA_ARGS__),            \
        FIGURE(name "_high", json ".1", field.high, unit, "upper bound on the " __VA_ARGS__)
#define ESTIMATE(name, json, field, unit, ...)                                                     \
    FIGURE(name, json ".value", field.value, unit, __VA_ARGS__),                                   \
        INTERVAL(name, json ".interval", field.interval, unit, __VA_ARGS__)

#define STATISTICS evaluation.statistics
#define REACTION evaluation.reaction
#define OF_POLICY(also) .of_policy = true, .need = NEED_POLICY | (also)
#define BY_TAIL(type) .series = SERIES_TAIL, .stride = sizeof(type)

static const char COST[] = "cost", CHANCE[] = "probability", SECONDS[] = "s";

/* Add at the end only: the order is that of the CSV's columns and of a journal's cells. So are
 * lists of words, whose numbers a journal holds. */
const struct figure FIGURES[] = {
    FIGURE("repeat", NULL, repeat, NULL, "repeat of the study"),
    WORD("regime", NULL, regime, NULL, "world of the evaluation; empty for the planning model"),
    WORD("status", "plan.status", status, ROW_STATUS_NAMES, "status of the plan",
         .need = NEED_SEARCH),
    FIGURE("j_exp", "plan.j_exp", j_exp, COST, "expected cost under the planning model"),
    FIGURE("j_real", "j_real", STATISTICS.mean, COST, "mean cost of the trials"),
    FIGURE("stderr", "stderr", STATISTICS.standard_error, COST, "standard error of j_real"),
    FIGURE("z", "z", evaluation.z, NULL, "j_real - j_exp in standard errors"),
    FIGURE("case", NULL, case_index, NULL, "case of the study"),
    WORD("method", NULL, method, METHOD_NAMES, "support method"),
    WORD("limit", "plan.limit", limit, PLAN_LIMIT_NAMES, "limit that ended the search",
         .need = NEED_LIMIT),
    FIGURE("lower_bound", "plan.lower_bound", lower_bound, COST, "lower bound on the best j_exp",
           .need = NEED_SEARCH),
    FIGURE("trials", "trials", STATISTICS.trials, NULL, "trials that were run"),
    FIGURE("stddev", "stddev", STATISTICS.deviation, COST, "standard deviation of the cost"),
    INTERVAL("j_real", "interval", STATISTICS.interval, COST, "mean cost"),
    WORD("interval_method", "interval_method", STATISTICS.method, INTERVAL_METHOD_NAMES,
         "source of that interval"),
    INTERVAL("normal", "normal_interval", STATISTICS.normal, COST, "mean cost, if it is normal"),
    INTERVAL("dkw", "dkw_interval", STATISTICS.dkw, COST, "mean cost, by the DKW inequality"),
    ESTIMATE("shift", "shift", evaluation.shift, COST, "difference j_real - j_exp"),
    WORD("verdict", "verdict", evaluation.verdict, VERDICT_NAMES,
         "whether j_exp is the mean cost in this world"),
    FIGURE("exact_mean", "exact.mean", evaluation.exact_mean, COST,
           "exact mean cost in this world", .need = NEED_EXACT),
    FIGURE("exact_stddev", "exact.stddev", evaluation.exact_deviation, COST,
           "exact standard deviation of the cost", .need = NEED_EXACT),
    FIGURE("exact_p_value", "exact.p_value", evaluation.exact_p_value, CHANCE,
           "test of the trials against the exact answers", .need = NEED_EXACT),
    ESTIMATE("any_hit", "any_hit", STATISTICS.any_hit, CHANCE, "chance of any hit"),
    ESTIMATE("over_budget", "over_budget", STATISTICS.over_budget, CHANCE,
             "chance of a cost over the budget", .need = NEED_BUDGET),
    FIGURE("tails/var", "var.#.value", STATISTICS.tails[0].var.value, COST, "value at risk",
           BY_TAIL(struct tail)),
    INTERVAL("tails/var", "var.#.interval", STATISTICS.tails[0].var.interval, COST,
             "value at risk", BY_TAIL(struct tail), .unexported = true),
    FIGURE("tails/cvar", "cvar.#.value", STATISTICS.tails[0].cvar.value, COST,
           "conditional value at risk", BY_TAIL(struct tail)),
    INTERVAL("tails/cvar", "cvar.#.interval", STATISTICS.tails[0].cvar.interval, COST,
             "conditional value at risk", BY_TAIL(struct tail), .unexported = true),
    ESTIMATE("quantiles/cost", "quantiles.#", STATISTICS.quantiles[0], COST, "quantile of the cost",
             .series = SERIES_QUANTILE, .stride = sizeof(struct estimate), .unexported = true),
    FIGURE("certain_cost", "plan.certain_cost", certain, COST, "cost without any hit"),
    FIGURE("penalty", "plan.penalty", penalty, COST, "cost of one hit"),
    FIGURE("exposure_count", NULL, exposure_count, NULL, "crossings without cover"),
    FIGURE("node_count", NULL, node_count, NULL, "nodes"),
    FIGURE("edge_count", NULL, edge_count, NULL, "edges"),
    FIGURE("robot_count", NULL, robot_count, NULL, "robots"),
    FIGURE("adversary_count", NULL, adversary_count, NULL, "adversaries in this world"),
    FIGURE("planning_horizon", NULL, horizon, NULL, "horizon T"),
    FIGURE("trial_seed", NULL, seed, NULL, "seed of the trials"),
    FIGURE("instance_seed", NULL, instance_seed, NULL, "seed of a study's generators"),
    FIGURE("first_bin", NULL, first_bin, NULL, "start in histograms/hits", .unexported = true),
    FIGURE("bin_count", NULL, evaluation.bins, NULL, "length in histograms/hits",
           .unexported = true),
    /* Times stay out of CSV, so that two exports of one study compare equal. */
    FIGURE("plan_seconds", "plan.seconds", plan_seconds, SECONDS, "time spent planning",
           .unexported = true),
    FIGURE("simulation_seconds", "seconds", evaluation.seconds, SECONDS, "time spent simulating",
           .unexported = true),
    /* Format 1 ends here. */
    FIGURE("gap", "plan.gap", gap, NULL, "share of j_exp that a better plan could save",
           .need = NEED_SEARCH, .derived = true),
    FIGURE("exact_any_hit", "exact.any_hit", evaluation.exact_tail.any_hit, CHANCE,
           "exact chance of any hit", .need = NEED_LAW),
    FIGURE("exact_over_budget", "exact.over_budget", evaluation.exact_tail.over_budget, CHANCE,
           "exact chance of a cost over the budget", .need = NEED_LAW | NEED_BUDGET),
    FIGURE("tails/exact_var", "exact.var.#.value", evaluation.exact_tail.var[0], COST,
           "exact value at risk", BY_TAIL(double), .need = NEED_LAW, .derived = true),
    FIGURE("tails/exact_cvar", "exact.cvar.#.value", evaluation.exact_tail.cvar[0], COST,
           "exact conditional value at risk", BY_TAIL(double), .need = NEED_LAW, .derived = true),
    FIGURE("brier", "brier", evaluation.brier, NULL, "Brier score of the forecast",
           .need = NEED_TALLY, .derived = true),
    FIGURE("expected_brier", "expected_brier", evaluation.expected_brier, NULL,
           "mean Brier score of a right forecast", .need = NEED_TALLY, .derived = true),
    FIGURE("alpha", NULL, STATISTICS.alpha, CHANCE, "error rate that each bound on a chance may spend",
           .unexported = true),
    FIGURE("exact_shift", "exact.shift", evaluation.exact_shift, COST,
           "exact mean cost in this world, less j_exp", .need = NEED_EXACT),
    WORD("world", NULL, regime, NULL, "the regime, or the planning model, by a name to group by",
         .of_worlds = true),
    WORD("objective_name", "plan.objective.name", objective_kind, OBJECTIVE_NAMES,
         "what the plan minimises"),
    FIGURE("objective_value", "plan.objective.value", objective.value, COST,
           "value of the plan by that objective"),
    FIGURE("objective_lower_bound", "plan.objective.lower_bound", objective.lower_bound, COST,
           "lower bound on the best value", .need = NEED_SEARCH),
    FIGURE("objective_exact", "plan.objective.exact", objective_exact, NULL,
           "1 if the value is exact, and 0 if it rests on trials", .flag = true),
    FIGURE("objective_trials", "plan.objective.trials", objective.trials, NULL,
           "trials on which the value rests", .need = NEED_SAMPLE),
    FIGURE("objective_stderr", "plan.objective.stderr", objective.standard_error, COST,
           "standard error of the value", .need = NEED_SAMPLE),
    WORD("policy_kind", NULL, policy_kind, POLICY_NAMES, "how the team reacts", .of_policy = true),
    FIGURE("policy_expected", NULL, policy_expected, COST,
           "exact mean cost of the reacting team in the planning model", OF_POLICY(0)),
    FIGURE("policy_trials", "policy.trials", REACTION.statistics.trials, NULL,
           "trials of the reacting team", OF_POLICY(0)),
    FIGURE("policy_j_real", "policy.j_real", REACTION.statistics.mean, COST,
           "mean cost of the reacting team", OF_POLICY(0)),
    FIGURE("policy_stderr", "policy.stderr", REACTION.statistics.standard_error, COST,
           "standard error of policy_j_real", OF_POLICY(0)),
    FIGURE("policy_stddev", "policy.stddev", REACTION.statistics.deviation, COST,
           "standard deviation of the reacting team's cost", OF_POLICY(0)),
    INTERVAL("policy_j_real", "policy.interval", REACTION.statistics.interval, COST,
             "reacting team's mean cost", OF_POLICY(0)),
    WORD("policy_interval_method", "policy.interval_method", REACTION.statistics.method,
         INTERVAL_METHOD_NAMES, "source of that interval", OF_POLICY(0), .unexported = true),
    INTERVAL("policy_normal", "policy.normal_interval", REACTION.statistics.normal, COST,
             "reacting team's mean cost, if it is normal", OF_POLICY(0), .unexported = true),
    INTERVAL("policy_dkw", "policy.dkw_interval", REACTION.statistics.dkw, COST,
             "reacting team's mean cost, by the DKW inequality", OF_POLICY(0), .unexported = true),
    FIGURE("policy_gain", "policy.gain.value", REACTION.gain.value, COST,
           "mean of the fixed plan's cost less the reacting team's", OF_POLICY(0)),
    FIGURE("policy_gain_stderr", "policy.gain.stderr", REACTION.gain.standard_error, COST,
           "standard error of policy_gain", OF_POLICY(0)),
    INTERVAL("policy_gain", "policy.gain.interval", REACTION.gain.interval, COST, "mean gain",
             OF_POLICY(0)),
    FIGURE("policy_won", "policy.gain.won", REACTION.gain.higher, NULL,
           "trials in which the reacting team paid less", OF_POLICY(0)),
    FIGURE("policy_lost", "policy.gain.lost", REACTION.gain.lower, NULL,
           "trials in which the reacting team paid more", OF_POLICY(0)),
    ESTIMATE("policy_over_budget", "policy.over_budget", REACTION.statistics.over_budget, CHANCE,
             "reacting team's chance of a cost over the budget", OF_POLICY(NEED_BUDGET)),
    FIGURE("tails/policy_var", "policy.var.#.value", REACTION.statistics.tails[0].var.value, COST,
           "reacting team's value at risk", BY_TAIL(struct tail), OF_POLICY(0)),
    INTERVAL("tails/policy_var", "policy.var.#.interval", REACTION.statistics.tails[0].var.interval,
             COST, "reacting team's value at risk", BY_TAIL(struct tail), OF_POLICY(0),
             .unexported = true),
    FIGURE("tails/policy_cvar", "policy.cvar.#.value", REACTION.statistics.tails[0].cvar.value,
           COST, "reacting team's conditional value at risk", BY_TAIL(struct tail), OF_POLICY(0)),
    INTERVAL("tails/policy_cvar", "policy.cvar.#.interval",
             REACTION.statistics.tails[0].cvar.interval, COST,
             "reacting team's conditional value at risk", BY_TAIL(struct tail), OF_POLICY(0),
             .unexported = true),
    ESTIMATE("quantiles/policy_cost", "policy.quantiles.#", REACTION.statistics.quantiles[0], COST,
             "quantile of the reacting team's cost", .series = SERIES_QUANTILE,
             .stride = sizeof(struct estimate), OF_POLICY(0), .unexported = true),
    FIGURE("policy_seconds", "policy.seconds", REACTION.seconds, SECONDS,
           "time spent simulating the reacting team", OF_POLICY(0), .unexported = true),
    {0}};
/* clang-format on */

const int FIGURE_COUNT = sizeof FIGURES / sizeof *FIGURES - 1;

int figure_width(const struct figure *figure, const struct statistics_options *options)
{
    if (figure->series == SERIES_NONE)
        return 1;
    return figure->series == SERIES_TAIL ? options->level_count : QUANTILE_COUNT;
}

const double *figure_levels(const struct figure *figure, const struct statistics_options *options)
{
    return figure->series == SERIES_TAIL ? options->levels : QUANTILE_LEVELS;
}

size_t figure_size(const struct figure *figure)
{
    return figure->type == FW_STRING || figure->type == FW_INT32 ? sizeof(int) : sizeof(double);
}

bool figure_applies(const struct figure *figure, const struct row *row)
{
    const struct evaluation *evaluation = &row->evaluation;
    const unsigned present =
        (row->status != ROW_GIVEN ? NEED_SEARCH : 0) | (row->limit != LIMIT_NONE ? NEED_LIMIT : 0) |
        (evaluation->statistics.has_budget ? NEED_BUDGET : 0) |
        (evaluation->has_exact ? NEED_EXACT : 0) | (evaluation->exact_law ? NEED_LAW : 0) |
        (evaluation->crossing_hits ? NEED_TALLY : 0) | (row->objective.trials ? NEED_SAMPLE : 0) |
        (evaluation->reaction.statistics.trials ? NEED_POLICY : 0);
    return (figure->need & ~present) == 0;
}

const char *const *figure_words(const struct figure *figure, const struct design *design)
{
    return figure->words
               ? figure->words
               : (const char *const *)(figure->of_worlds ? design->worlds : design->regimes);
}

union cell figure_get(const struct figure *figure, int level, const struct design *design,
                      const struct row *row)
{
    union cell cell = {.uint64 = 0};
    memcpy(&cell, (const char *)row + figure->offset + (size_t)level * figure->stride,
           figure_size(figure));
    if (figure->type != FW_STRING || !design)
        return cell;
    /* A journal that a later version has added to may hold words that this one lacks. */
    const char *const *word = figure_words(figure, design);
    for (int i = 0; i < cell.int32 && *word; i++)
        word++;
    return (union cell){.text = cell.int32 >= 0 && *word ? *word : ""};
}

void figure_set(const struct figure *figure, int level, struct row *row, const void *bytes)
{
    memcpy((char *)row + figure->offset + (size_t)level * figure->stride, bytes,
           figure_size(figure));
}
