#define WIDTH 4
#include "backend/openmp/policy/kernels.h"

const struct policy_kernels PORTABLE_POLICY_KERNELS = POLICY_KERNELS;
