#include <string.h>

#include "backend/openmp/openmp.h"

const struct cpu_kernels *openmp_kernels(enum simd simd)
{
    const bool any = simd == SIMD_AUTO;
#ifdef FOREWATCH_X86
    if ((any || simd == SIMD_AVX512) && __builtin_cpu_supports("avx512f") &&
        __builtin_cpu_supports("avx512bw"))
        return &AVX512_KERNELS;
    if ((any || simd == SIMD_AVX2) && __builtin_cpu_supports("avx2"))
        return &AVX2_KERNELS;
#endif
    return any || simd == SIMD_PORTABLE ? &PORTABLE_KERNELS : NULL;
}

void openmp_describe(const struct openmp *openmp, char *text, size_t size)
{
    char line[DEVICE_NAME_LENGTH], model[DEVICE_NAME_LENGTH] = "CPU";
    FILE *file = fopen("/proc/cpuinfo", "re");
    while (file && fgets(line, sizeof line, file))
        if (sscanf(line, "model name : %255[^\n]", model) == 1)
            break;
    if (file)
        fclose(file);
    snprintf(text, size, "%s, %s, %d thread%s", model, openmp->kernels->name, openmp->threads,
             openmp->threads == 1 ? "" : "s");
}
