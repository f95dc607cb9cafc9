#include <immintrin.h>

#define WIDTH 16
#define NATIVE_LANES "backend/openmp/avx512_lanes.h"
#include "backend/openmp/policy/kernels.h"

const struct policy_kernels AVX512_POLICY_KERNELS = POLICY_KERNELS;
