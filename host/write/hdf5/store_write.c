#include <string.h>

#include <hdf5_hl.h>

#include "base/memory.h"
#include "write/hdf5/store_chunks.h"
#include "write/hdf5/store_driver.h"

enum { CHUNK_BYTES = 256 << 10, DEFLATE_LEVEL = 1, LARGE_MATRIX_CELLS = 1 << 19 };

/* How netCDF-4 marks a dimension that has no coordinates. */
static const char NO_COORDINATES[] = "This is a netCDF dimension but not a netCDF variable.";

/* Takes what any HDF5 call returned. */
static hid_t check(struct store *store, hid_t result)
{
    const int disk_error = (store->parent ? store->parent : store)->disk_error;
    if (disk_error)
        store_fail(store, FW_FAILED, "cannot write: %s", strerror(disk_error));
    if (result < 0)
        store_fail(store, FW_FAILED, "cannot write: the HDF5 library failed");
    return result;
}

void store_create(struct store *store)
{
    if (store->status == FW_OK)
        store->status = atomic_file_begin(&store->target, store->path, &store->error);
    if (store->status != FW_OK)
        return;
    const hid_t access = check(store, H5Pcreate(H5P_FILE_ACCESS));
    store->driver = check(store, store_driver_set(access, &store->disk_error));
    /* The oldest layout in which all of HDF5's own structures have checksums. */
    check(store, H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110));
    check(store, H5Pset_cache(access, 0, 0, 0, 0));
    /* netCDF adds only to a file whose groups keep the order of their links. New groups inherit it.
     */
    const hid_t creation = H5Pcreate(H5P_FILE_CREATE);
    check(store,
          H5Pset_link_creation_order(creation, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED));
    if (store->status == FW_OK)
        store->file =
            check(store, H5Fcreate(store->target.temporary, H5F_ACC_TRUNC, creation, access));
    H5Pclose(creation);
    H5Pclose(access);
}

void store_create_group(struct store *store, struct store *parent, const char *name)
{
    store->parent = parent;
    const hid_t link = H5Pcreate(H5P_LINK_CREATE), creation = H5Pcreate(H5P_GROUP_CREATE);
    check(store, H5Pset_create_intermediate_group(link, 1));
    check(store,
          H5Pset_link_creation_order(creation, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED));
    store->file = check(store, H5Gcreate2(parent->file, name, link, creation, H5P_DEFAULT));
    H5Pclose(creation);
    H5Pclose(link);
}

void store_commit(struct store *store)
{
    if (store->status != FW_OK || store->parent)
        return;
    check(store, H5Fclose(store->file));
    store->file = 0;
    if (store->status == FW_OK)
        store->status = atomic_file_commit(&store->target, &store->error);
}

/* Text is of fixed length, since strings of variable length lie where no checksum covers them. */
static void set_attribute(struct store *store, hid_t object, const char *name, fw_type kind,
                          const void *value)
{
    if (store->status != FW_OK)
        return;
    const hid_t space = H5Screate(H5S_SCALAR), type = H5Tcopy(cell_memory_type(kind));
    if (kind == FW_STRING) {
        check(store, H5Tset_size(type, strlen(value) + 1));
        check(store, H5Tset_cset(type, H5T_CSET_UTF8));
    }
    const hid_t attribute = H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    check(store, H5Awrite(attribute, type, value));
    H5Aclose(attribute);
    H5Tclose(type);
    H5Sclose(space);
}

void store_set(struct store *store, const char *name, fw_type type, const void *value)
{
    set_attribute(store, store->file, name, type, value);
}

/* A power of two, so that blocks of BLOCK_ROWS end where chunks do. */
static uint64_t chunk_rows(const struct dataset *dataset)
{
    uint64_t rows = BLOCK_ROWS;
    while (rows > 1 && rows * dataset->width * cell_size(dataset->type) > CHUNK_BYTES)
        rows /= 2;
    return dataset->grows || rows < dataset->rows ? rows : dataset->rows;
}

static void create_dataset(struct store *store, const char *name, int rank, struct dataset *dataset)
{
    if (store->status != FW_OK)
        return;
    const hsize_t shape[] = {dataset->rows, dataset->width};
    /* Without columns there are no chunks, and without chunks HDF5 allows no growth. */
    const bool grows = dataset->grows && dataset->width > 0;
    const hsize_t most[] = {grows ? H5S_UNLIMITED : dataset->rows, dataset->width};
    const hid_t space = H5Screate_simple(rank, shape, most);
    const hid_t link = H5Pcreate(H5P_LINK_CREATE), creation = H5Pcreate(H5P_DATASET_CREATE);
    check(store, H5Pset_obj_track_times(creation, false));
    if (chunk_rows(dataset) * dataset->width > 0) {
        check(store,
              H5Pset_chunk(creation, rank, (hsize_t[]){chunk_rows(dataset), dataset->width}));
        if (cell_size(dataset->type) > 1)
            check(store, H5Pset_shuffle(creation));
        check(store, H5Pset_deflate(creation, DEFLATE_LEVEL));
        check(store, H5Pset_fletcher32(creation));
    }
    check(store, H5Pset_create_intermediate_group(link, 1));
    check(store, H5Pset_char_encoding(link, H5T_CSET_UTF8));
    dataset->id =
        check(store, H5Dcreate2(store->file, store_relative(name), cell_memory_type(dataset->type),
                                space, link, creation, H5P_DEFAULT));
    H5Pclose(creation);
    H5Pclose(link);
    H5Sclose(space);
}

void store_put(struct store *store, const struct dataset *dataset, uint64_t first, uint64_t count,
               const void *cells)
{
    if (store->status != FW_OK || count * dataset->width == 0)
        return;
    if (dataset->grows)
        check(store, H5Dset_extent(dataset->id, (hsize_t[]){first + count, dataset->width}));
    if (dataset->type != FW_STRING) {
        check(store, dataset_transfer(dataset, first, count, cells, NULL) ? 0 : -1);
        return;
    }
    const uint64_t block = chunk_rows(dataset), width = dataset->width;
    char *padded = store_allocate(store, block < count ? block : count, width);
    for (uint64_t done = 0; padded && done < count; done += block) {
        const uint64_t rows = count - done < block ? count - done : block;
        for (uint64_t i = 0; i < rows; i++)
            strncpy(padded + i * width, ((const char *const *)cells)[done + i], width);
        check(store, dataset_transfer(dataset, first + done, rows, padded, NULL) ? 0 : -1);
    }
    free(padded);
}

void store_put_indices(struct store *store, const struct dataset *dimension, uint64_t first,
                       uint64_t count)
{
    uint64_t *indices = store_allocate(store, count, sizeof *indices);
    for (uint64_t i = 0; indices && i < count; i++)
        indices[i] = first + i;
    store_put(store, dimension, first, count, indices);
    free(indices);
}

static void create_scale(struct store *store, const char *name, struct dataset *scale)
{
    const char *slash = strrchr(name, '/');
    create_dataset(store, name, 1, scale);
    check(store, H5DSset_scale(scale->id, slash ? slash + 1 : name));
}

void store_dimension(struct store *store, const char *name, uint64_t length,
                     const double *coordinates)
{
    struct dataset scale = {
        .type = coordinates ? FW_FLOAT64 : FW_INT64, .rows = length, .width = 1};
    create_scale(store, name, &scale);
    if (coordinates)
        store_put(store, &scale, 0, length, coordinates);
    else
        store_put_indices(store, &scale, 0, length);
    dataset_close(&scale);
}

struct dataset store_growing_dimension(struct store *store, const char *name)
{
    struct dataset scale = {.type = FW_INT64, .width = 1, .grows = true};
    create_scale(store, name, &scale);
    return scale;
}

struct dataset store_define(struct store *store, const fw_array *array, const char *const *texts,
                            size_t count)
{
    struct dataset scales[2] = {{.rows = 1}, {.rows = 1}};
    int rank = 0;
    for (; rank < array->rank; rank++) {
        const char *dimension = array->dimensions[rank];
        if (!store_has(store, dimension))
            store_dimension(store, dimension, array->shape[rank], NULL);
        scales[rank] = store_find(store, dimension, FW_INT64);
    }
    /* Not HDF5's strings of fixed length, on which netCDF 4.9.0 crashes. */
    if (array->type == FW_STRING) {
        char name[STORE_NAME_LENGTH + sizeof "_length"];
        snprintf(name, sizeof name, "%s_length", array->key);
        struct dataset *length = &scales[rank++];
        *length = (struct dataset){.type = FW_UINT8, .rows = 1, .width = 1};
        for (size_t i = 0; i < count; i++)
            length->rows = strlen(texts[i]) > length->rows ? strlen(texts[i]) : length->rows;
        create_dataset(store, name, 1, length);
        check(store, H5DSset_scale(length->id, NO_COORDINATES));
    }
    struct dataset dataset = {0, array->type, scales[0].rows, scales[1].rows, scales[0].grows};
    create_dataset(store, array->key, rank, &dataset);
    for (int d = 0; d < rank; d++) {
        check(store, H5DSattach_scale(dataset.id, scales[d].id, (unsigned)d));
        dataset_close(&scales[d]);
    }
    set_attribute(store, dataset.id, "long_name", FW_STRING, array->description);
    if (array->unit)
        set_attribute(store, dataset.id, "units", FW_STRING, array->unit);
    if (array->type == FW_STRING)
        set_attribute(store, dataset.id, "_Encoding", FW_STRING, "utf-8");
    return dataset;
}

void store_write(struct store *store, const fw_array *array)
{
    struct dataset dataset = store_define(store, array, array->data, array_length(array));
    if (array->rank == 2 && array->type == FW_FLOAT64 && store->status == FW_OK &&
        array_length(array) >= LARGE_MATRIX_CELLS) {
        const double *cells = array->data;
        const uint64_t done = store_put_chunks(&dataset, chunk_rows(&dataset), cells);
        store_put(store, &dataset, done, dataset.rows - done, cells + done * dataset.width);
    } else if (array->rank > 0)
        store_put(store, &dataset, 0, dataset.rows, array->data);
    else if (store->status == FW_OK) /* a single text, whose rows are its bytes */
        check(store,
              dataset_transfer(&dataset, 0, dataset.rows, *(const char *const *)array->data, NULL)
                  ? 0
                  : -1);
    dataset_close(&dataset);
}
