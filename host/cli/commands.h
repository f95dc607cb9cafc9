/* Carries out a command through the public API. */
#ifndef FOREWATCH_CLI_COMMANDS_H
#define FOREWATCH_CLI_COMMANDS_H

#include <forewatch/forewatch.h>

#include "cli/arguments.h"

/* Prints results, and the reason for any failure. */
fw_status command_execute(const struct arguments *arguments);

#endif
