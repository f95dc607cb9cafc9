/* What --help prints. */
#ifndef FOREWATCH_CLI_HELP_H
#define FOREWATCH_CLI_HELP_H

#include <stdio.h>

#include "cli/syntax.h"

/* For COMMAND_NONE, the list of commands. */
void help_print(enum command command, FILE *stream);

/* After bad usage: the right form, and where to read more. */
void help_print_hint(enum command command, FILE *stream);

#endif
