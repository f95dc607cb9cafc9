#include "write/report/report.h"

#include <inttypes.h>
#include <string.h>

#include "base/atomic_file.h"
#include "base/text.h"
#include "write/report/comparison/comparison_view.h"
#include "write/report/run/run_view.h"
#include "write/report/study/study_view.h"
#include "write/report/template.h"

/* The files under page/, which module.cmake embeds. */
extern const char REPORT_STYLE[];
extern const char REPORT_RUN_HTML[], REPORT_RUN_SCRIPT[];
extern const char REPORT_STUDY_HTML[], REPORT_STUDY_SCRIPT[];
extern const char REPORT_COMPARISON_HTML[], REPORT_COMPARISON_SCRIPT[];

static const struct {
    const char *html, *script;
} PAGES[] = {[RESULT_RUN] = {REPORT_RUN_HTML, REPORT_RUN_SCRIPT},
             [RESULT_STUDY] = {REPORT_STUDY_HTML, REPORT_STUDY_SCRIPT},
             [RESULT_COMPARISON] = {REPORT_COMPARISON_HTML, REPORT_COMPARISON_SCRIPT}};

static fw_status render(FILE *stream, const void *view, struct error *error)
{
    const int kind = text_index(text_at(view, "kind"), FILE_KIND_NAMES);
    return template_render(PAGES[kind].html, view, stream, error);
}

/* Takes over the view. Pages get passed around, so they name the file but not its directory. */
static fw_status write_page(json_t *view, const struct provenance *provenance, const char *source,
                            const char *html, struct error *error)
{
    const char *slash = strrchr(source, '/');
    const double confidence = provenance->statistics.confidence;
    view = with_members(
        view,
        json_pack("{ss ss ss so so so so so sf}", "kind", FILE_KIND_NAMES[provenance->kind],
                  "style", REPORT_STYLE, "script", PAGES[provenance->kind].script, "file",
                  view_text(slash ? slash + 1 : source), "version",
                  view_text(provenance->program_version), "backend", view_text(provenance->backend),
                  "device", view_text(provenance->device), "seed",
                  json_sprintf("%" PRIu64, provenance->seed), "confidence", confidence));
    view = with_member(view, "driver", view_text(provenance->driver));
    const bool whole = json_object_set_new(json_object_get(view, "plots"), "confidence",
                                           json_real(confidence)) == 0;
    const fw_status status =
        whole ? atomic_file_write(html, render, view, error) : fail_memory(error);
    json_decref(view);
    return status;
}

fw_status report_run(const struct result *run, const char *source, const char *html,
                     struct error *error)
{
    json_t *view;
    TRY(run_view(run, &view, error));
    return write_page(view, &run->provenance, source, html, error);
}

fw_status report_comparison(const struct comparison *comparison, const char *source,
                            const char *html, struct error *error)
{
    struct provenance provenance = comparison->runs->provenance;
    provenance.kind = RESULT_COMPARISON;
    return write_page(comparison_view(comparison), &provenance, source, html, error);
}

fw_status report_study(struct hdf5_reader *reader, const char *source, const char *html,
                       const struct monitor *monitor, struct error *error)
{
    json_t *view;
    TRY(study_view(reader, monitor, &view, error));
    return write_page(view, &reader->result.provenance, source, html, error);
}
