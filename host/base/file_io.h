/* pread() and pwrite() that go on after a signal or a short count. Failures leave errno set. */
#ifndef FOREWATCH_BASE_FILE_IO_H
#define FOREWATCH_BASE_FILE_IO_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

/* The bytes read, which are fewer than `size` only at the end of the file; or -1. */
ssize_t file_read_at(int descriptor, void *bytes, size_t size, uint64_t offset);

bool file_write_at(int descriptor, const void *bytes, size_t size, uint64_t offset);

#endif
