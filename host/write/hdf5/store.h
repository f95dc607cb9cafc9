/* Arrays in an HDF5 file, laid out as netCDF-4 expects, so that xarray opens them: each has named
 * dimensions, and is chunked, compressed and checksummed. The first failure sticks: later calls do
 * nothing, and store_status() reports it. HDF5 prints nothing while a store is open. */
#ifndef FOREWATCH_WRITE_HDF5_STORE_H
#define FOREWATCH_WRITE_HDF5_STORE_H

#include <stdbool.h>
#include <stdint.h>

#include <hdf5.h>

#include "base/atomic_file.h"
#include "result/array.h"

/* The rows of a chunk, at most. Work in blocks of this many, and each chunk is handled once. */
enum { BLOCK_ROWS = 4096, STORE_NAME_LENGTH = 512 };

struct store {
    hid_t file, driver;
    struct store *parent; /* if `file` is a group in that one's, and the root of all names here */
    char *path;
    struct atomic_file target; /* when writing */
    int disk_error;            /* errno of the first write that failed */
    fw_status status;
    struct error error;
    H5E_auto2_t handler; /* the host program's, to be restored */
    void *handler_data;
};

/* Begins either use below. A store must not move, and is ended by store_close() in every case. */
void store_init(struct store *store, const char *path);
void store_close(struct store *store);

/* The name as HDF5 finds it from store->file, which need not be the root of the file. */
static inline const char *store_relative(const char *name)
{
    return name + (*name == '/');
}

/* Records a failure, unless there was one; the path is put in front. */
void store_fail(struct store *store, fw_status status, const char *format, ...) PRINTF_LIKE(3, 4);
fw_status store_status(const struct store *store, struct error *error);

/* A zeroed array, or NULL once the store has failed, which it does when out of memory. */
void *store_allocate(struct store *store, uint64_t count, size_t size);

/* In a file, FW_STRING is UTF-8, padded with zeros along one more dimension, and a cell is a byte.
 */
size_t cell_size(fw_type type);
hid_t cell_memory_type(fw_type type);

/* An open array of one or two dimensions. Rows run along the first. */
struct dataset {
    hid_t id; /* 0 if it is not open */
    fw_type type;
    uint64_t rows, width;
    bool grows; /* store_put() then appends, and sets the number of rows */
};

void dataset_close(struct dataset *dataset);

/* H5Dwrite() or H5Dread() of rows first..first + count - 1, whichever buffer is given. */
bool dataset_transfer(const struct dataset *dataset, uint64_t first, uint64_t count,
                      const void *from, void *to);

/* Writing. */

void store_create(struct store *store);
void store_create_group(struct store *store, struct store *parent, const char *name);
/* Gives the file its name, if all went well. Close every dataset first. */
void store_commit(struct store *store);

/* An attribute of the root. For FW_STRING, `value` is the text. */
void store_set(struct store *store, const char *name, fw_type type, const void *value);

/* Its coordinates are 0, 1, ..., unless they are given. */
void store_dimension(struct store *store, const char *name, uint64_t length,
                     const double *coordinates);

/* A dimension that starts empty and grows with store_put_indices(), as do the arrays along it. */
struct dataset store_growing_dimension(struct store *store, const char *name);
void store_put_indices(struct store *store, const struct dataset *dimension, uint64_t first,
                       uint64_t count);

/* Makes any dimension that is still missing. Text gets room for the longest of `count` texts. */
struct dataset store_define(struct store *store, const fw_array *array, const char *const *texts,
                            size_t count);

/* `cells` are as in an fw_array. */
void store_put(struct store *store, const struct dataset *dataset, uint64_t first, uint64_t count,
               const void *cells);

/* Defines and fills a whole array. */
void store_write(struct store *store, const fw_array *array);

/* Reading. Anything missing or misshapen means that the file is damaged. */

void store_open(struct store *store);
void store_open_group(struct store *store, struct store *parent, const char *name);
void store_damaged(struct store *store, const char *name);

bool store_has(struct store *store, const char *name);
bool store_has_attribute(struct store *store, const char *name);
void store_get_text(struct store *store, const char *name, char *text, size_t size);
void store_get_number(struct store *store, const char *name, fw_type type, void *value);

struct dataset store_find(struct store *store, const char *name, fw_type type);

/* The rows of an array or a dimension; with `width`, its columns too. */
uint64_t store_length(struct store *store, const char *name, uint64_t *width);
void store_get(struct store *store, const struct dataset *dataset, uint64_t first, uint64_t count,
               void *cells);

/* A whole array of this shape, to be freed; NULL on failure. */
void *store_read(struct store *store, const char *name, fw_type type, uint64_t rows,
                 uint64_t width);

#endif
