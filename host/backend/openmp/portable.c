#define WIDTH 4
#include "backend/openmp/kernels.h"

const struct cpu_kernels PORTABLE_KERNELS = CPU_KERNELS("portable");
