#include "study/extend.h"

struct copy {
    struct journal *journal;
    struct hdf5_reader *reader;
    const struct monitor *monitor;
    uint64_t next_case;
    struct bytes record; /* of the case before that one */
    struct dataset histograms;
    uint64_t *bins, first_bin, bin_count; /* a window on them, since a read unpacks a whole chunk */
};

static fw_status find_histogram(struct copy *copy, struct row *row, struct error *error)
{
    struct store *store = &copy->reader->store;
    const uint64_t first = (uint64_t)row->first_bin, count = (uint64_t)row->evaluation.bins;
    if (count == 0)
        return FW_OK;
    if (first < copy->first_bin || first + count > copy->first_bin + copy->bin_count) {
        const uint64_t left = copy->reader->bin_count - first,
                       wanted = count + (uint64_t)4 * BLOCK_ROWS;
        free(copy->bins);
        copy->first_bin = first;
        copy->bin_count = left < wanted ? left : wanted;
        copy->bins = store_allocate(store, copy->bin_count, sizeof *copy->bins);
        store_get(store, &copy->histograms, first, copy->bin_count, copy->bins);
        TRY(store_status(store, error));
    }
    row->evaluation.hits = copy->bins + (first - copy->first_bin);
    return FW_OK;
}

static fw_status end_case(struct copy *copy, struct error *error)
{
    const size_t size = copy->record.size;
    if (size == 0)
        return FW_OK;
    record_seal(&copy->journal->format, &copy->record);
    copy->record.size = 0;
    return journal_append(copy->journal, copy->record.data, size, error);
}

static fw_status copy_row(void *user, const struct row *row, struct error *error)
{
    struct copy *copy = user;
    const uint64_t index = (uint64_t)row->case_index,
                   total = copy->reader->result.design.case_count;
    copy->next_case += row->regime == 0;
    if (index + 1 != copy->next_case) {
        store_damaged(&copy->reader->store, "the order of its cases");
        return store_status(&copy->reader->store, error);
    }
    if (row->regime == 0) {
        TRY(end_case(copy, error));
        if (index % SPAN_CASES == 0 &&
            !monitor_progress(copy->monitor, "reading", (double)index / (double)total))
            return fail_cancelled(error);
    }
    if (journal_has(copy->journal, index))
        return FW_OK;
    struct row whole = *row;
    TRY(find_histogram(copy, &whole, error));
    return record_add_row(&copy->journal->format, &whole, &copy->record, error);
}

fw_status extend_journal(struct journal *journal, struct hdf5_reader *finished,
                         const struct monitor *monitor, struct error *error)
{
    uint64_t held = 0;
    while (held < finished->result.design.case_count && journal_has(journal, held))
        held++;
    if (held == finished->result.design.case_count)
        return FW_OK;
    TRY(journal_credit(journal, finished->result.provenance.versions, error));
    struct copy copy = {journal, finished, monitor,
                        .histograms = store_find(&finished->store, "histograms/hits", FW_UINT64)};
    if (copy.histograms.width != 1)
        store_damaged(&finished->store, "histograms/hits");
    fw_status status = hdf5_each_row(finished, copy_row, &copy, error);
    if (status == FW_OK)
        status = end_case(&copy, error);
    dataset_close(&copy.histograms);
    free(copy.record.data);
    free(copy.bins);
    return status;
}
