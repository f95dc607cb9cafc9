/* Filters the chunks of a large matrix of doubles itself. HDF5 would have zlib search every byte
 * for repeats, which takes longer than the forecast did and finds none among the low bytes. The
 * chunks are still what HDF5's shuffle, deflate and Fletcher-32 filters read. */
#include "write/hdf5/store_chunks.h"

#include <string.h>

#include <zlib.h>

#include "base/memory.h"

enum { PLANES = sizeof(double), CHECKSUM_BYTES = 4, FLETCHER_MODULUS = 65535 };

/* Byte p of every cell goes to plane p. A block of fixed size lets the compiler use vectors. */
static void shuffle(const uint8_t *cells, size_t count, uint8_t *planes)
{
    enum { BLOCK = 64 };
    size_t done = 0;
    for (; done + BLOCK <= count; done += BLOCK) {
        uint8_t block[PLANES][BLOCK];
        for (size_t i = 0; i < BLOCK; i++)
            for (size_t p = 0; p < PLANES; p++)
                block[p][i] = cells[(done + i) * PLANES + p];
        for (size_t p = 0; p < PLANES; p++)
            memcpy(planes + p * count + done, block[p], BLOCK);
    }
    for (; done < count; done++)
        for (size_t p = 0; p < PLANES; p++)
            planes[p * count + done] = cells[done * PLANES + p];
}

static bool has_runs(const uint8_t *bytes, size_t count)
{
    enum { STRIDE = 61 };
    size_t repeats = 0;
    for (size_t i = 1; i < count; i += STRIDE)
        repeats += bytes[i] == bytes[i - 1];
    return repeats * STRIDE > count / 4;
}

/* Codes the runs of a plane that has many, and copies the others. Returns the size, or 0. */
static size_t deflate_planes(z_stream *stream, uint8_t *planes, size_t count, uint8_t *packed,
                             size_t room)
{
    bool sound = deflateReset(stream) == Z_OK;
    stream->next_out = packed;
    stream->avail_out = (uInt)room;
    for (size_t p = 0; sound && p < PLANES; p++) {
        const bool last = p + 1 == PLANES;
        const int level = has_runs(planes + p * count, count) ? Z_BEST_SPEED : Z_NO_COMPRESSION;
        sound = deflateParams(stream, level, Z_RLE) == Z_OK;
        stream->next_in = planes + p * count;
        stream->avail_in = (uInt)count;
        sound = sound &&
                deflate(stream, last ? Z_FINISH : Z_BLOCK) == (last ? Z_STREAM_END : Z_OK) &&
                stream->avail_in == 0;
    }
    return sound ? room - stream->avail_out : 0;
}

/* As HDF5 has it: over big-endian words, with 65535 and not 0 for a multiple of the modulus, and
 * stored with its low byte first. `bytes` do not begin with two zeros. */
static void append_fletcher32(uint8_t *bytes, size_t size)
{
    enum { BLOCK = 1 << 16 };
    const size_t words = (size + 1) / 2;
    uint64_t low = 0, high = 0;
    bytes[size] = 0;
    for (size_t first = 0; first < words; first += BLOCK) {
        for (size_t i = first; i < words && i < first + BLOCK; i++) {
            low += (uint64_t)bytes[2 * i] << 8 | bytes[2 * i + 1];
            high += low;
        }
        low = (low - 1) % FLETCHER_MODULUS + 1;
        high = (high - 1) % FLETCHER_MODULUS + 1;
    }
    for (size_t k = 0; k < CHECKSUM_BYTES; k++)
        bytes[size + k] = (uint8_t)((high << 16 | low) >> 8 * k);
}

uint64_t store_put_chunks(const struct dataset *dataset, uint64_t chunk_rows, const double *cells)
{
    const size_t count = chunk_rows * dataset->width, bytes = count * sizeof *cells;
    const size_t room = bytes + bytes / 4 + 1024;
    uint8_t *planes = room < UINT32_MAX ? NEW_ARRAY(uint8_t, bytes + room + CHECKSUM_BYTES) : NULL;
    z_stream stream = {0};
    uint64_t row = 0;
    if (planes && deflateInit(&stream, Z_BEST_SPEED) == Z_OK) {
        uint8_t *packed = planes + bytes;
        for (; row + chunk_rows <= dataset->rows; row += chunk_rows) {
            shuffle((const uint8_t *)(cells + row * dataset->width), count, planes);
            const size_t size = deflate_planes(&stream, planes, count, packed, room);
            if (size == 0)
                break;
            append_fletcher32(packed, size);
            if (H5Dwrite_chunk(dataset->id, H5P_DEFAULT, 0, (hsize_t[]){row, 0},
                               size + CHECKSUM_BYTES, packed) < 0)
                break;
        }
        deflateEnd(&stream);
    }
    free(planes);
    return row;
}
