#include <errno.h>
#include <pthread.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <hdf5_hl.h>

#include "base/memory.h"
#include "write/hdf5/store.h"

static void silence(void)
{
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

static void silence_at_exit(void)
{
    atexit(silence);
}

/* HDF5 1.10 leaks a header that fails its checksum, and then prints "infinite loop closing library"
 * at exit unless its error handler is off by then. */
static void expect_leak(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, silence_at_exit);
}

void store_damaged(struct store *store, const char *name)
{
    expect_leak();
    store_fail(store, FW_INVALID, "the file is damaged: cannot read %s", name);
}

void store_open(struct store *store)
{
    struct stat about;
    if (store->status != FW_OK)
        return;
    if (stat(store->path, &about) != 0 || access(store->path, R_OK) != 0)
        store_fail(store, FW_INVALID, "cannot read: %s", strerror(errno));
    else if (!S_ISREG(about.st_mode) || H5Fis_hdf5(store->path) <= 0)
        store_fail(store, FW_INVALID,
                   "not an HDF5 file; expected the output of forewatch run or study");
    if (store->status != FW_OK)
        return;
    const hid_t access_list = H5Pcreate(H5P_FILE_ACCESS);
    /* Locks fail on NFS and Lustre, and Forewatch never changes a file once it has its name. */
    H5Pset_file_locking(access_list, false, true);
    H5Pset_cache(access_list, 0, 0, 0, 0);
    /* A program that has the file open with "r+" marks it, though it may change nothing, and the
     * checksums catch what is half written. This is how h5clear looks past the mark. */
    if (H5Pexist(access_list, "clear_status_flags") > 0)
        H5Pset(access_list, "clear_status_flags", &(hbool_t){true});
    store->file = H5Fopen(store->path, H5F_ACC_RDONLY, access_list);
    H5Pclose(access_list);
    if (store->file < 0) {
        expect_leak();
        store_fail(store, FW_INVALID,
                   "the file is damaged or cut short, or another program is writing to it");
    }
}

void store_open_group(struct store *store, struct store *parent, const char *name)
{
    store->parent = parent;
    store->file = H5Gopen2(parent->file, name, H5P_DEFAULT);
    if (store->file < 0)
        store_damaged(store, name);
}

static bool exists(struct store *store, const char *name, htri_t answer)
{
    if (answer < 0)
        store_damaged(store, name);
    return answer > 0;
}

bool store_has(struct store *store, const char *name)
{
    return store->status == FW_OK &&
           exists(store, name, H5LTpath_valid(store->file, store_relative(name), false));
}

bool store_has_attribute(struct store *store, const char *name)
{
    return store->status == FW_OK && exists(store, name, H5Aexists(store->file, name));
}

/* `size` is that of the room for a text. Text keeps its own character set, between which HDF5 does
 * not convert, nor does it from the variable length with which h5py rewrites an attribute. */
static void get_attribute(struct store *store, const char *name, fw_type kind, void *value,
                          size_t size)
{
    if (store->status != FW_OK)
        return;
    const hid_t attribute = H5Aopen(store->file, name, H5P_DEFAULT),
                type = H5Tcopy(cell_memory_type(kind));
    const hid_t space = H5Aget_space(attribute), stored = H5Aget_type(attribute);
    const bool varies = kind == FW_STRING && H5Tis_variable_str(stored) > 0;
    if (kind == FW_STRING) {
        H5Tset_cset(type, H5Tget_cset(stored));
        H5Tset_size(type, varies ? H5T_VARIABLE : size);
    }
    char *text = NULL;
    /* netCDF stores an empty text as no text. */
    const hssize_t count = H5Sget_simple_extent_npoints(space);
    if (count == 1 ? H5Aread(attribute, type, varies ? &text : value) < 0
                   : count != 0 || kind != FW_STRING)
        store_damaged(store, name);
    if (text)
        snprintf(value, size, "%s", text);
    H5free_memory(text);
    H5Tclose(stored);
    H5Tclose(type);
    H5Sclose(space);
    H5Aclose(attribute);
}

void store_get_text(struct store *store, const char *name, char *text, size_t size)
{
    text[0] = '\0';
    get_attribute(store, name, FW_STRING, text, size);
    text[size - 1] = '\0';
}

void store_get_number(struct store *store, const char *name, fw_type type, void *value)
{
    get_attribute(store, name, type, value, 0);
}

struct dataset store_find(struct store *store, const char *name, fw_type type)
{
    if (store->status != FW_OK)
        return (struct dataset){0};
    struct dataset dataset = {.id = H5Dopen2(store->file, store_relative(name), H5P_DEFAULT),
                              .type = type};
    const hid_t space = H5Dget_space(dataset.id);
    const int rank = H5Sget_simple_extent_ndims(space);
    hsize_t shape[] = {0, 1}, most[2];
    if ((rank == 1 || rank == 2) && H5Sget_simple_extent_dims(space, shape, most) >= 0 &&
        shape[1] <= INT_MAX) {
        dataset.rows = shape[0];
        dataset.width = shape[1];
        dataset.grows = most[0] == H5S_UNLIMITED;
    } else {
        store_damaged(store, name);
        dataset_close(&dataset);
    }
    /* HDF5 would cut longer strings down to a byte without a word. */
    const hid_t stored = H5Dget_type(dataset.id);
    if (type == FW_STRING && H5Tget_size(stored) > 1)
        store_fail(store, FW_INVALID,
                   "%s was rewritten as strings; expected an array of characters", name);
    H5Tclose(stored);
    H5Sclose(space);
    return dataset;
}

uint64_t store_length(struct store *store, const char *name, uint64_t *width)
{
    struct dataset dataset = store_find(store, name, FW_INT64);
    const uint64_t length = dataset.rows;
    if (width)
        *width = dataset.width;
    dataset_close(&dataset);
    return length;
}

void store_get(struct store *store, const struct dataset *dataset, uint64_t first, uint64_t count,
               void *cells)
{
    if (store->status != FW_OK || count * dataset->width == 0 ||
        dataset_transfer(dataset, first, count, NULL, cells))
        return;
    char name[STORE_NAME_LENGTH] = "";
    H5Iget_name(dataset->id, name, sizeof name);
    store_damaged(store, name);
}

void *store_read(struct store *store, const char *name, fw_type type, uint64_t rows, uint64_t width)
{
    struct dataset dataset = store_find(store, name, type);
    if (dataset.rows != rows || dataset.width != width)
        store_damaged(store, name);
    void *cells = store_allocate(store, rows, width * cell_size(type));
    store_get(store, &dataset, 0, rows, cells);
    dataset_close(&dataset);
    if (store->status == FW_OK)
        return cells;
    free(cells);
    return NULL;
}
