/* The datasets that a result's HDF5 file would hold, as arrays in memory. */
#include <string.h>

#include "api/result.h"
#include "read/read.h"
#include "result/exact_text.h"
#include "study/summary_arrays.h"
#include "write/parts.h"

/* The heading of a table, with its input as text, which `texts` keeps. Takes over the input. */
static void add_heading(struct arrays *arrays, const struct result *own, json_t *input,
                        json_t *texts)
{
    char *text = input ? exact_json(input) : NULL;
    json_t *kept = text ? json_string(text) : NULL;
    free(text);
    json_decref(input);
    if (json_array_append_new(texts, kept) == 0)
        table_add_heading(arrays, &own->design, &own->provenance.statistics,
                          json_string_value(kept));
    else
        arrays->failed = true;
}

static void add_run(struct arrays *arrays, const struct result *run, json_t *texts)
{
    struct array_node *table =
        table_add(arrays, &run->design, &run->provenance.statistics, (size_t)result_row_count(run));
    size_t bins = 0;
    for (int w = 0; table && w < result_row_count(run); w++) {
        struct row row = row_of_outcome(&run->outcome, w);
        row.first_bin = (int64_t)bins;
        bins += (size_t)row.evaluation.bins;
        table_put(table, &run->design, (size_t)w, &row);
    }
    char *hits = arrays_add(arrays, table_histograms(bins));
    for (int w = 0; hits && w < run->outcome.evaluation_count; w++)
        hits = mempcpy(hits, run->outcome.evaluations[w].hits,
                       (size_t)run->outcome.evaluations[w].bins * sizeof(uint64_t));
    parts_arrays(arrays, run);
    add_heading(arrays, run, scenario_to_json(run->outcome.scenario), texts);
}

static const char *within(const char *group, const char *name, fw_result *result)
{
    json_t *text = json_sprintf("%s%s", group, name);
    if (json_array_append_new(result->texts, text) == 0)
        return json_string_value(text);
    result->datasets.failed = true;
    return name;
}

static void add_comparison(fw_result *result)
{
    comparison_arrays(&result->datasets, &result->comparison);
    struct arrays *own = &result->of_candidates;
    for (int c = 0; c < result->comparison.count; c++) {
        char group[CANDIDATE_GROUP_LENGTH];
        hdf5_candidate_group(c, group);
        const struct array_node *before = own->last;
        add_run(own, &result->comparison.runs[c], result->texts);
        for (const struct array_node *node = before ? before->next : own->first; node;
             node = node->next) {
            fw_array array = node->array;
            array.key = within(group, array.key, result);
            for (int d = 0; d < array.rank; d++)
                array.dimensions[d] = within(group, array.dimensions[d], result);
            arrays_add(&result->datasets, array);
        }
    }
    result->datasets.failed |= own->failed;
}

static fw_status add_study(fw_context *context, fw_result *result)
{
    struct result *own = &result->result;
    struct hdf5_reader reader;
    TRY(result_open_study(context, result, &reader));
    const fw_status status = hdf5_read_table(&reader, &result->datasets, &context->error);
    summary_arrays(&result->datasets, result->document);
    own->provenance = reader.result.provenance;
    design_free(&own->design);
    own->design = reader.result.design;
    reader.result.design = (struct design){0};
    add_heading(&result->datasets, own, json_incref(reader.identity), result->texts);
    hdf5_close(&reader);
    return status;
}

fw_status result_gather_datasets(fw_context *context, fw_result *result)
{
    if (result->datasets.first)
        return FW_OK;
    fw_status status = FW_OK;
    if (result->kind == API_RUN)
        add_run(&result->datasets, &result->result, result->texts);
    else if (result->kind == API_COMPARISON)
        add_comparison(result);
    else if (result->kind == API_STUDY && result->is_stored)
        status = add_study(context, result);
    if (status == FW_OK && result->datasets.failed)
        status = fail_memory(&context->error);
    if (status != FW_OK) {
        arrays_free(&result->datasets);
        arrays_free(&result->of_candidates);
    }
    return status;
}
