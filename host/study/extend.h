/* Takes the cases of a finished study into the journal of the same one with more repeats. */
#ifndef FOREWATCH_STUDY_EXTEND_H
#define FOREWATCH_STUDY_EXTEND_H

#include "study/journal.h"
#include "write/hdf5/hdf5.h"

/* Adds those that the journal lacks, so that it can be cut short and called again. */
fw_status extend_journal(struct journal *journal, struct hdf5_reader *finished,
                         const struct monitor *monitor, struct error *error);

#endif
