/* The commands and options of the program, as the parser and --help know them. */
#ifndef FOREWATCH_CLI_SYNTAX_H
#define FOREWATCH_CLI_SYNTAX_H

#include <stdbool.h>

enum command {
    COMMAND_RUN,
    COMMAND_PLAN,
    COMMAND_EVALUATE,
    COMMAND_FORECAST,
    COMMAND_STUDY,
    COMMAND_REPORT,
    COMMAND_EXPORT,
    COMMAND_GRAPH,
    COMMAND_INIT,
    COMMAND_DEVICES,
    COMMAND_BENCH,
    COMMAND_COUNT,
    COMMAND_NONE = COMMAND_COUNT
};

struct command_syntax {
    const char *name;
    const char *operand; /* such as "SCENARIO"; NULL if it takes none */
    bool operand_optional;
    const char *usage; /* what follows the name */
    const char *summary, *details, *example;
};

/* The program acts on the options before FIRST_LIBRARY_OPTION; the others go to fw_set(). */
enum option {
    OPTION_HELP,
    OPTION_VERSION,
    OPTION_PLAN,
    OPTION_OUTPUT,
    OPTION_REPORT,
    OPTION_JSON,
    OPTION_QUIET,
    OPTION_RESUME,
    OPTION_DRY_RUN,
    OPTION_METHOD,
    OPTION_TIME_LIMIT,
    OPTION_MEMORY_LIMIT,
    OPTION_WORK_LIMIT,
    OPTION_HEURISTIC,
    OPTION_TRIALS,
    OPTION_SEED,
    OPTION_PRECISION,
    OPTION_CONFIDENCE,
    OPTION_LEVELS,
    OPTION_BUDGET,
    OPTION_EXPOSURES,
    OPTION_TRACE,
    OPTION_BACKEND,
    OPTION_DEVICE,
    OPTION_THREADS,
    OPTION_SIMD,
    OPTION_COUNT,
    FIRST_LIBRARY_OPTION = OPTION_RESUME
};

struct option_syntax {
    const char *name;
    char letter;       /* of the short form, or 0 */
    const char *value; /* such as "N" or "a|b"; NULL if it takes none */
    /* Sets of commands. Those that ignore the option accept it, so that a script can pass one list
     * of options to several commands. */
    unsigned used_by, ignored_by;
    const char *help;
};

extern const struct command_syntax COMMANDS[COMMAND_COUNT];
extern const struct option_syntax OPTIONS[OPTION_COUNT];

static inline bool command_in(enum command command, unsigned set)
{
    return set >> command & 1U;
}

#endif
