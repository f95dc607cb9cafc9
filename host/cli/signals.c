#include "cli/signals.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/clock.h"

/* timeout(1) and job launchers signal both a process and its group: that is one Ctrl-C, not two. */
enum { ECHO_MILLISECONDS = 100, FORCING_INTERRUPTS = 3 };

/* Atomic, because a handler can run on any thread. */
static atomic_bool deferred, terminated;
static atomic_int interrupts;
static atomic_llong last_interrupt;

static void on_signal(int number)
{
    if (number == SIGINT) {
        const long long now = (long long)(1000 * clock_seconds());
        if (now - atomic_exchange(&last_interrupt, now) < ECHO_MILLISECONDS)
            return;
        interrupts++;
    } else {
        terminated = true;
    }
    if (!deferred || interrupts >= FORCING_INTERRUPTS) {
        static const char message[] = "forewatch: error: interrupted\n";
        const ssize_t written = write(STDERR_FILENO, message, sizeof message - 1);
        (void)written;
        _exit(EXIT_FAILURE);
    }
}

void signals_install(void)
{
    const struct sigaction ignore = {.sa_handler = SIG_IGN};
    sigaction(SIGPIPE, &ignore, NULL);
    sigaction(SIGXFSZ, &ignore, NULL);

    const struct sigaction handle = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &handle, NULL);
    sigaction(SIGTERM, &handle, NULL);
    struct sigaction hangup;
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN) /* not under nohup */
        sigaction(SIGHUP, &handle, NULL);
}

void signals_defer(bool defer)
{
    deferred = defer;
}

enum request signals_request(void)
{
    if (terminated || interrupts > 1)
        return REQUEST_STOP;
    return interrupts ? REQUEST_END_STAGE : REQUEST_NONE;
}
