#include <immintrin.h>

#define WIDTH 8
#define NATIVE_LANES "backend/openmp/avx2_lanes.h"
#include "backend/openmp/policy/kernels.h"

const struct policy_kernels AVX2_POLICY_KERNELS = POLICY_KERNELS;
