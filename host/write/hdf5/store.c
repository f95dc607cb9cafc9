#include "write/hdf5/store.h"

#include <stdarg.h>
#include <string.h>

#include "base/memory.h"

void store_init(struct store *store, const char *path)
{
    *store = (struct store){.path = strdup(path)};
    H5Eget_auto2(H5E_DEFAULT, &store->handler, &store->handler_data);
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    if (!store->path)
        store->status = fail_memory(&store->error);
}

void store_close(struct store *store)
{
    if (store->file > 0 && store->parent)
        H5Gclose(store->file);
    else if (store->file > 0)
        H5Fclose(store->file);
    if (store->driver > 0)
        H5FDunregister(store->driver);
    atomic_file_abandon(&store->target);
    free(store->path);
    H5Eclear2(H5E_DEFAULT);
    H5Eset_auto2(H5E_DEFAULT, store->handler, store->handler_data);
}

void store_fail(struct store *store, fw_status status, const char *format, ...)
{
    if (store->status != FW_OK)
        return;
    char cause[ERROR_LENGTH];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    store->status = fail(&store->error, status, "%s: %s", store->path, cause);
}

fw_status store_status(const struct store *store, struct error *error)
{
    if (store->status != FW_OK)
        *error = store->error;
    return store->status;
}

void *store_allocate(struct store *store, uint64_t count, size_t size)
{
    if (store->status == FW_OK)
        store->status = memory_check((double)count * (double)size, store->path, &store->error);
    void *items = store->status == FW_OK ? memory_array(count, size ? size : 1) : NULL;
    if (!items)
        store_fail(store, FW_FAILED, "out of memory");
    return items;
}

size_t cell_size(fw_type type)
{
    return type == FW_STRING ? 1 : type_size(type);
}

hid_t cell_memory_type(fw_type type)
{
    const hid_t types[] = {[FW_BOOL] = H5T_NATIVE_UINT8,    [FW_UINT8] = H5T_NATIVE_UINT8,
                           [FW_INT32] = H5T_NATIVE_INT32,   [FW_INT64] = H5T_NATIVE_INT64,
                           [FW_UINT64] = H5T_NATIVE_UINT64, [FW_FLOAT64] = H5T_NATIVE_DOUBLE,
                           [FW_STRING] = H5T_C_S1};
    return types[type];
}

void dataset_close(struct dataset *dataset)
{
    if (dataset->id > 0)
        H5Dclose(dataset->id);
    *dataset = (struct dataset){0};
}

bool dataset_transfer(const struct dataset *dataset, uint64_t first, uint64_t count,
                      const void *from, void *to)
{
    const hsize_t start[] = {first, 0}, shape[] = {count, dataset->width};
    const hid_t type = cell_memory_type(dataset->type), in_file = H5Dget_space(dataset->id);
    /* With the file's own rank HDF5 copies whole chunks instead of mapping each cell. */
    const hid_t in_memory = H5Screate_simple(H5Sget_simple_extent_ndims(in_file), shape, NULL);
    const bool done =
        in_memory > 0 &&
        H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start, NULL, shape, NULL) >= 0 &&
        (to ? H5Dread(dataset->id, type, in_memory, in_file, H5P_DEFAULT, to)
            : H5Dwrite(dataset->id, type, in_memory, in_file, H5P_DEFAULT, from)) >= 0;
    H5Sclose(in_memory);
    H5Sclose(in_file);
    return done;
}
