#include <math.h>

#include "report/run_view.h"

static json_t *tails_view(const struct statistics *statistics)
{
    json_t *tails = json_array();
    for (int i = 0; i < statistics->tail_count; i++) {
        const struct tail *tail = &statistics->tails[i];
        tails = with_item(tails,
                          json_pack("{so so so}", "level", view_number(tail->level), "var",
                                    view_estimate(tail->var), "cvar", view_estimate(tail->cvar)));
    }
    return tails;
}

/* A long plan has a bin for each of thousands of exposures, and nearly all are empty. */
static json_t *with_histogram(json_t *view, const struct stored_run *run, const struct row *row)
{
    const uint64_t *counts = run->hits + row->first_bin;
    const double *exact = run->exact_law + row->first_bin;
    const bool has_law = row->bins > 0 && !isnan(exact[0]);
    int used = row->bins;
    while (used > 1 && counts[used - 1] == 0 && !(exact[used - 1] > 0))
        used--;
    json_t *hits = json_array(), *law = has_law ? json_array() : json_null();
    for (int h = 0; h < used; h++) {
        hits = with_item(hits, view_count(counts[h]));
        if (has_law)
            law = with_item(law, view_number(exact[h]));
    }
    return with_member(with_member(view, "hits", hits), "law", law);
}

static json_t *with_statistics(json_t *view, const struct statistics *statistics)
{
    const struct estimate mean = {statistics->mean, statistics->interval};
    view = with_member(view, "trials", view_count(statistics->trials));
    view = with_member(view, "mean", view_estimate(mean));
    view = with_member(view, "deviation", view_number(statistics->deviation));
    view = with_member(view, "anyHit", view_estimate(statistics->any_hit));
    view = with_member(view, "overBudget", view_estimate(statistics->over_budget));
    return with_member(view, "tails", tails_view(statistics));
}

json_t *world_view(const struct stored_run *run, const struct design *design, const struct row *row)
{
    json_t *view = json_pack("{so}", "name", view_world_name(design, row->regime));
    view = with_member(view, "certain", view_number(row->certain));
    view = with_member(view, "penalty", view_number(row->penalty));
    view = with_member(view, "expected", view_number(row->j_exp));
    view = with_member(view, "shift", view_estimate(row->shift));
    view = with_member(view, "z", view_number(row->z));
    view = with_member(view, "isSkewed", json_boolean(row->interval_method == INTERVAL_BERNSTEIN));
    view = with_member(view, "exactMean", view_number(row->exact_mean));
    view = with_member(view, "seconds", view_number(row->evaluation_seconds));
    view = with_statistics(view_with_verdict(view, row->verdict), &row->statistics);
    return with_histogram(view, run, row);
}
