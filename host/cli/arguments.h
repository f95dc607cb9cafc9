/* The command line, taken apart. */
#ifndef FOREWATCH_CLI_ARGUMENTS_H
#define FOREWATCH_CLI_ARGUMENTS_H

#include "cli/syntax.h"

enum { MAX_LISTED = 64 };

/* The strings are those of argv. */
struct arguments {
    enum command command;
    const char *operand;
    const char *options[OPTION_COUNT]; /* the last value of each; "true" for a flag; else NULL */

    /* Every --plan, --method and --objective, in order: the option's name and its value. */
    int listed;
    const char *kinds[MAX_LISTED], *values[MAX_LISTED];
};

static inline bool option_is_listed(enum option option)
{
    return option == OPTION_PLAN || option == OPTION_METHOD || option == OPTION_OBJECTIVE;
}

/* Prints the reason and returns false on bad usage. With --help or --version, a command may be
 * incomplete or missing. */
bool arguments_parse(int count, char *const *words, struct arguments *arguments);

#endif
