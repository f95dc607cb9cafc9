#include "write/parts.h"

#include "write/json/json.h"
#include "write/policy.h"
#include "write/report/report.h"
#include "write/stress.h"
#include "write/text/summary.h"

const struct run_part RUN_PARTS[] = {
    {"policy", policy_is_in, policy_add_arrays, policy_load, .add_json = policy_add_json},
    {"stress", stress_is_in, stress_arrays, stress_load, stress_json, stress_print, stress_csv,
     NULL},
    {0},
};

void parts_arrays(struct arrays *arrays, const struct result *run)
{
    run_arrays(arrays, &run->outcome);
    for (const struct run_part *part = RUN_PARTS; part->group; part++)
        if (part->is_in(run))
            part->add_arrays(arrays, run);
}

json_t *parts_json(const struct result *run)
{
    json_t *document = run_json(run);
    for (const struct run_part *part = RUN_PARTS; part->group; part++)
        if (part->add_json && part->is_in(run))
            document = part->add_json(document, run);
    return document;
}

bool parts_print(const struct result *run, const struct page *page)
{
    for (const struct run_part *part = RUN_PARTS; part->group; part++)
        if (part->print && part->is_in(run))
            return part->print(run, page);
    return run_print(run, page);
}

fw_status parts_report(const struct result *run, const char *source, const char *html,
                       struct error *error)
{
    for (const struct run_part *part = RUN_PARTS; part->group; part++)
        if (part->report && part->is_in(run))
            return part->report(run, source, html, error);
    return report_run(run, source, html, error);
}
