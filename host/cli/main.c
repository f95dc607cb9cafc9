/* The program forewatch. Its exit status is the library's, except that an interruption gives 1. */
#include <errno.h>
#include <string.h>

#include "cli/commands.h"
#include "cli/console.h"
#include "cli/help.h"
#include "cli/signals.h"

static fw_status print_about(const struct arguments *arguments)
{
    if (arguments->options[OPTION_HELP])
        help_print(arguments->command, stdout);
    else
        printf("forewatch %s\n", fw_version());
    if (fflush(stdout) == 0 && !ferror(stdout))
        return FW_OK;
    if (errno != EPIPE)
        console_error("cannot write to standard output: %s", strerror(errno));
    return FW_FAILED;
}

int main(int argc, char **argv)
{
    signals_install();
    struct arguments arguments;
    if (!arguments_parse(argc, argv, &arguments)) {
        help_print_hint(arguments.command, stderr);
        return FW_INVALID;
    }
    const bool about = arguments.options[OPTION_HELP] || arguments.options[OPTION_VERSION];
    const fw_status status = about ? print_about(&arguments) : command_execute(&arguments);
    return (int)(status == FW_CANCELLED ? FW_FAILED : status);
}
