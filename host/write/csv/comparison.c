/* A comparison: one row for each pair of candidates in each world. */
#include <inttypes.h>
#include <string.h>

#include "write/csv/csv.h"

static void put_candidate(const struct comparison *comparison, int candidate, int world,
                          FILE *stream)
{
    fprintf(stream, "%d,", candidate);
    csv_put_text(comparison->names[candidate], stream);
    fputc(',', stream);
    csv_put_number(comparison->runs[candidate].outcome.evaluations[world].statistics.mean, stream);
    fputc(',', stream);
}

void csv_comparison(const struct comparison *comparison, FILE *stream)
{
    fputs("candidate,name,j_real,minus,minus_name,minus_j_real,regime,world,trials", stream);
    for (const struct difference_column *column = DIFFERENCE_COLUMNS; column->key; column++)
        fprintf(stream, ",%s", strrchr(column->key, '/') + 1);
    fputc('\n', stream);
    const struct result *first = comparison->runs;
    for (size_t row = 0; row < comparison_rows(comparison); row++) {
        const struct difference_place place = comparison_place(comparison, row);
        put_candidate(comparison, place.a, place.world, stream);
        put_candidate(comparison, place.b, place.world, stream);
        csv_put_text(first->design.regimes[place.world], stream);
        fputc(',', stream);
        csv_put_text(first->design.worlds[place.world], stream);
        fprintf(stream, ",%" PRIu64, first->outcome.trials);
        for (const struct difference_column *column = DIFFERENCE_COLUMNS; column->key; column++) {
            const void *cell = (const char *)&comparison->differences[row] + column->offset;
            fputc(',', stream);
            if (column->type == FW_FLOAT64)
                csv_put_number(*(const double *)cell, stream);
            else
                fprintf(stream, "%" PRIu64, *(const uint64_t *)cell);
        }
        fputc('\n', stream);
    }
}
