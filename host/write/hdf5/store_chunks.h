/* A quick way into the file for a large matrix of doubles. */
#ifndef FOREWATCH_WRITE_HDF5_STORE_CHUNKS_H
#define FOREWATCH_WRITE_HDF5_STORE_CHUNKS_H

#include "write/hdf5/store.h"

/* Writes whole chunks from the first row on, and returns how many rows that came to. The rest, also
 * after a failure, is left to dataset_transfer(). */
uint64_t store_put_chunks(const struct dataset *dataset, uint64_t chunk_rows, const double *cells);

#endif
