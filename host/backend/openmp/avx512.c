#include <immintrin.h>

#define WIDTH 16
#define NATIVE_LANES "backend/openmp/avx512_lanes.h"
#include "backend/openmp/kernels.h"

const struct cpu_kernels AVX512_KERNELS = CPU_KERNELS("AVX-512");
