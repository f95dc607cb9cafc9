/* The work of one OpenCL work-group: a run of trials of one program. */
#ifndef FOREWATCH_KERNELS_SLICE_H
#define FOREWATCH_KERNELS_SLICE_H

#ifndef __OPENCL_VERSION__
#include "kernels/types.h"
#endif

struct slice {
    u64 seed, first, end;
    u32 program, counters; /* offsets into the launch's buffers */
};

#endif
