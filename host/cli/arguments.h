/* The command line, taken apart. */
#ifndef FOREWATCH_CLI_ARGUMENTS_H
#define FOREWATCH_CLI_ARGUMENTS_H

#include "cli/syntax.h"

/* The strings are those of argv. */
struct arguments {
    enum command command;
    const char *operand;
    const char *options[OPTION_COUNT]; /* the last value of each; "true" for a flag; else NULL */
};

/* Prints the reason and returns false on bad usage. With --help or --version, a command may be
 * incomplete or missing. */
bool arguments_parse(int count, char *const *words, struct arguments *arguments);

#endif
