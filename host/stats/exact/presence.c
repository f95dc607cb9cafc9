#include "stats/exact/presence.h"

#include <omp.h>

#include "stats/exact/forward.h"

/* Below this many transitions, starting threads takes longer than the work. */
static const double WORTH_THREADS = 2.5e5;

fw_status presence_compute(const struct sites *sites, int threads, const struct monitor *monitor,
                           double *presence, struct error *error)
{
    const int passes = forward_count(sites->adversary_count);
    const bool shared = passes > 1 && passes * sites->entries_from[0] > WORTH_THREADS;
    atomic_int status = FW_OK;
#pragma omp parallel num_threads(threads < passes ? threads : passes + !passes) if (shared)
    {
        struct forward pass;
        if (!forward_init(&pass, sites, false))
            status = FW_FAILED;
#pragma omp for schedule(dynamic)
        for (int i = 0; i < passes; i++) {
            if (omp_get_thread_num() == 0 &&
                !monitor_progress(monitor, "presence", (double)i / passes))
                status = FW_CANCELLED;
            const int first = i * FORWARD_LANES;
            if (status == FW_OK)
                forward_from_adversaries(&pass, first,
                                         presence + (size_t)first * (size_t)sites->count);
        }
        forward_free(&pass);
    }
    return status == FW_OK       ? FW_OK
           : status == FW_FAILED ? fail_memory(error)
                                 : fail_cancelled(error);
}
