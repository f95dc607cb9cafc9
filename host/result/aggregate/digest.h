/* All that a study's summary or page needs of its rows, in memory that does not grow with them. */
#ifndef FOREWATCH_RESULT_AGGREGATE_DIGEST_H
#define FOREWATCH_RESULT_AGGREGATE_DIGEST_H

#include "result/aggregate/calibration.h"
#include "result/aggregate/pairing.h"
#include "result/aggregate/pivot.h"

struct digest {
    const struct design *design;
    struct group all;  /* every case, in the planning model */
    uint64_t trials;   /* the most that any had */
    double cvar_level; /* 0 if no row has a tail */
    int pivot_count;
    struct pivot pivots[MAX_KEYS + 3];
    struct pairing pairing;
    struct calibration calibration;
};

/* Without pivot tables, or with those of the summary. Destroy it also after a failure. */
fw_status digest_create(const struct design *design, struct digest **digest, struct error *error);
fw_status digest_for_summary(const struct design *design, struct digest **digest,
                             struct error *error);
void digest_destroy(struct digest *digest);

fw_status digest_add_pivot(struct digest *digest, const struct axis *axes, int axis_count,
                           int world_count, struct error *error);

/* A row_visitor, for every row in the file's order. */
fw_status digest_row(void *user, const struct row *row, struct error *error);

#endif
