#include <immintrin.h>

#define WIDTH 8
#define NATIVE_LANES "backend/openmp/avx2_lanes.h"
#include "backend/openmp/kernels.h"

const struct cpu_kernels AVX2_KERNELS = CPU_KERNELS("AVX2");
