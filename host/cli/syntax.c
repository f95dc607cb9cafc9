#include "cli/syntax.h"

const struct command_syntax COMMANDS[COMMAND_COUNT] = {
    [COMMAND_RUN] =
        {
            .name = "run",
            .operand = "SCENARIO",
            .usage = "SCENARIO",
            .summary = "Forecast the risk, allocate support, plan, and simulate the plan",
            .details =
                "Prints the plan and its expected and simulated cost. Without --json or -o, the\n"
                "result is also saved as HDF5 in the working directory, under the scenario's\n"
                "name. Ctrl-C during planning keeps the best plan so far; a second one stops.",
            .example = "data/corridor.json --trials 1e7 --report corridor.html",
        },
    [COMMAND_PLAN] =
        {
            .name = "plan",
            .operand = "SCENARIO",
            .usage = "SCENARIO",
            .summary = "Find the team plan of least expected cost",
            .details = "At a limit, or on Ctrl-C, prints the best plan so far with a lower bound.\n"
                       "`forewatch evaluate` reads the JSON form.",
            .example = "data/corridor.json --method joint -o plan.json",
        },
    [COMMAND_EVALUATE] =
        {
            .name = "evaluate",
            .operand = "SCENARIO",
            .usage = "SCENARIO --plan FILE",
            .summary = "Check and simulate a plan from any planner",
            .details =
                "FILE has the shape that `forewatch plan --json` prints. Only plan.robots is\n"
                "required; `support`, if present, replaces the allocation. Without --json or\n"
                "-o, the result is also saved as HDF5 in the working directory, under the\n"
                "scenario's name.",
            .example = "data/corridor.json --plan data/corridor.plan.json",
        },
    [COMMAND_FORECAST] =
        {
            .name = "forecast",
            .operand = "SCENARIO",
            .usage = "SCENARIO",
            .summary = "Compute the risk on each edge at each step",
            .details = "The risk is the probability that at least one adversary is on the edge.",
            .example = "data/corridor.json --json",
        },
    [COMMAND_STUDY] =
        {
            .name = "study",
            .operand = "STUDY",
            .usage = "STUDY -o FILE.h5",
            .summary = "Sweep over many cases, alone or under mpirun",
            .details = "Finished cases are checkpointed, so that --resume goes on after any\n"
                       "interruption. --trials and --seed replace the study's own.",
            .example = "data/first.study.json -o first.h5 --resume",
        },
    [COMMAND_REPORT] =
        {
            .name = "report",
            .operand = "FILE.h5",
            .usage = "FILE.h5 -o FILE.html",
            .summary = "Draw a run or a study as one web page",
            .details = "The page is self-contained and needs no network.",
            .example = "corridor.h5 -o corridor.html",
        },
    [COMMAND_EXPORT] =
        {
            .name = "export",
            .operand = "FILE.h5",
            .usage = "FILE.h5",
            .summary = "Print a run or a study as CSV, one row per evaluation",
            .details = "With -o, writes the CSV to that file instead.",
            .example = "first.h5 -o first.csv",
        },
    [COMMAND_GRAPH] =
        {
            .name = "graph",
            .operand = "FILE",
            .usage = "FILE",
            .summary = "Show what is read from a graph file",
            .details = "Reads GraphML, GML, node-link JSON, edge lists, MovingAI maps and\n"
                       "patrolling_sim graphs.",
            .example = "data/depot.csv",
        },
    [COMMAND_INIT] =
        {
            .name = "init",
            .operand = "GRAPH",
            .operand_optional = true,
            .usage = "[GRAPH]",
            .summary = "Write a scenario that runs, to start from",
            .details =
                "Uses the graph file, or else a generated graph. Prints the scenario, or with\n"
                "-o writes it to a file that must not exist yet.",
            .example = "data/depot.csv -o my-scenario.json",
        },
    [COMMAND_DEVICES] =
        {
            .name = "devices",
            .usage = "",
            .summary = "List the OpenCL devices, and the back end that `auto` takes",
            .details = "The numbers are those that --device takes.",
            .example = "--json",
        },
    [COMMAND_BENCH] =
        {
            .name = "bench",
            .usage = "",
            .summary = "Measure the simulation speed of this machine",
            .details =
                "Times OpenMP and each OpenCL device on a built-in workload, and verifies a\n"
                "checksum.",
            .example = "--backend openmp",
        },
};

enum {
    RUN = 1 << COMMAND_RUN,
    PLAN = 1 << COMMAND_PLAN,
    EVALUATE = 1 << COMMAND_EVALUATE,
    FORECAST = 1 << COMMAND_FORECAST,
    STUDY = 1 << COMMAND_STUDY,
    REPORT = 1 << COMMAND_REPORT,
    EXPORT = 1 << COMMAND_EXPORT,
    GRAPH = 1 << COMMAND_GRAPH,
    INIT = 1 << COMMAND_INIT,
    DEVICES = 1 << COMMAND_DEVICES,
    BENCH = 1 << COMMAND_BENCH,
    ALL = (1 << COMMAND_COUNT) - 1,

    PLANNING = RUN | PLAN | STUDY,
    SIMULATING = RUN | EVALUATE | STUDY,
    MODELLING = PLANNING | SIMULATING | FORECAST,
    COMPUTING = MODELLING | DEVICES | BENCH,
    /* What these print depends on no scenario, so no option of the model can seem to have worked.
     */
    INSPECTING = GRAPH | DEVICES
};

const struct option_syntax OPTIONS[OPTION_COUNT] = {
    [OPTION_HELP] = {"help", 'h', 0, ALL, 0, "Show this help"},
    [OPTION_VERSION] = {"version", 0, 0, 0, ALL, "Show the version"},
    [OPTION_PLAN] = {"plan", 0, "FILE", EVALUATE, 0, "The plan to evaluate"},
    [OPTION_OUTPUT] = {"output", 'o', "FILE", ALL, 0, "Write the result to FILE"},
    [OPTION_REPORT] = {"report", 0, "FILE", MODELLING, 0, "Also write a web page to FILE"},
    [OPTION_JSON] = {"json", 0, 0, COMPUTING | GRAPH, REPORT | INIT, "Print JSON"},
    [OPTION_QUIET] = {"quiet", 'q', 0, ALL, 0, "No progress and no notes; errors still show"},
    [OPTION_RESUME] = {"resume", 0, 0, STUDY, 0, "Go on from the last checkpoint, if there is one"},
    [OPTION_DRY_RUN] = {"dry-run", 0, 0, STUDY, 0, "Only check and count the cases"},
    [OPTION_METHOD] = {"method", 0, "forecast|tcgre|random|none|no-risk|joint", MODELLING,
                       INSPECTING, "How support is allocated (default: the scenario's)"},
    [OPTION_TIME_LIMIT] = {"time-limit", 0, "SECONDS", PLANNING, MODELLING | INSPECTING,
                           "Time for one plan (default 90)"},
    [OPTION_MEMORY_LIMIT] = {"memory-limit", 0, "MB", PLANNING, MODELLING,
                             "Memory for one plan (default 3000)"},
    [OPTION_WORK_LIMIT] = {"work-limit", 0, "N", PLANNING, MODELLING,
                           "Work for one plan: a limit that is reproducible"},
    [OPTION_HEURISTIC] = {"heuristic", 0, "auto|risk-blind", PLANNING, MODELLING,
                          "risk-blind is the paper's, as a baseline"},
    [OPTION_TRIALS] = {"trials", 0, "N", SIMULATING, MODELLING | INSPECTING,
                       "Trials in each world (default 1e6)"},
    [OPTION_SEED] = {"seed", 0, "N", PLANNING | SIMULATING, MODELLING | INSPECTING,
                     "Seeds the trials and random support (default 1)"},
    [OPTION_PRECISION] = {"precision", 0, "E", SIMULATING, 0,
                          "Simulate until the mean is known to within E"},
    [OPTION_CONFIDENCE] = {"confidence", 0, "P", SIMULATING, MODELLING,
                           "Of every interval (default 0.95)"},
    [OPTION_LEVELS] = {"levels", 0, "P,...", SIMULATING, 0,
                       "Of VaR and CVaR (default 0.9,0.95,0.99)"},
    [OPTION_BUDGET] = {"budget", 0, "COST", SIMULATING, 0, "Also give P(cost > COST)"},
    [OPTION_EXPOSURES] = {"exposures", 0, 0, RUN | EVALUATE, 0,
                          "Forecast and observed risk of each exposure"},
    [OPTION_TRACE] = {"trace", 0, "I", RUN | EVALUATE, 0, "Replay trial I, counted from 0"},
    [OPTION_BACKEND] = {"backend", 0, "auto|opencl|openmp", COMPUTING, ALL,
                        "auto takes a GPU if there is one, else OpenMP"},
    [OPTION_DEVICE] = {"device", 0, "N,...", COMPUTING, ALL,
                       "OpenCL devices, as `forewatch devices` lists them"},
    [OPTION_THREADS] = {"threads", 0, "N", COMPUTING, ALL, "Host threads (default: one per core)"},
    [OPTION_SIMD] = {"simd", 0, "auto|portable|avx2|avx512", COMPUTING, ALL,
                     "The instruction set of OpenMP"},
};
