/* `forewatch export`: one CSV row per evaluation. */
#ifndef FOREWATCH_WRITE_CSV_CSV_H
#define FOREWATCH_WRITE_CSV_CSV_H

#include "result/comparison.h"

struct hdf5_reader;

/* Writes nothing if the file is damaged. Takes a result file of any kind. */
fw_status csv_export(const char *hdf5_path, FILE *stream, struct error *error);

/* The caller checks the stream for errors. */
void csv_comparison(const struct comparison *comparison, FILE *stream);

/* For the table of a part of a run: the table of evaluations, and single cells. NaN is empty. */
fw_status csv_evaluations(struct hdf5_reader *reader, FILE *stream, struct error *error);
void csv_put_text(const char *text, FILE *stream);
void csv_put_number(double value, FILE *stream);

#endif
