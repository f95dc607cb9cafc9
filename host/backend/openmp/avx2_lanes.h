/* The operations of kernels/lanes.h in AVX2. */
#ifndef FOREWATCH_BACKEND_OPENMP_AVX2_LANES_H
#define FOREWATCH_BACKEND_OPENMP_AVX2_LANES_H

#define NATIVE_HALVES "backend/openmp/avx2_halves.h"

typedef __m256i native;

INLINE bool any_set(lanes v)
{
    return !_mm256_testz_si256((native)v, (native)v);
}

/* Loads and blends: the gather instruction is slower on AMD, and on Intel since Downfall. */
INLINE lanes gather(const u32 *table, lanes index)
{
    const lane_array array = {index};
    native loaded[WIDTH];
    UNROLL
    for (int l = 0; l < WIDTH; l++)
        loaded[l] = (native)splat(table[array.lane[l]]);
    UNROLL
    for (int l = 0; l < WIDTH; l += 2)
        loaded[l] = _mm256_blend_epi32(loaded[l], loaded[l + 1], 0xaa);
    return (lanes)_mm256_blend_epi32(_mm256_blend_epi32(loaded[0], loaded[2], 0xcc),
                                     _mm256_blend_epi32(loaded[4], loaded[6], 0xcc), 0xf0);
}

/* `late` ^ `early` ^ key. Left alone, the compiler puts both XORs on the critical path. */
INLINE lanes mix(lanes late, lanes early, u32 key)
{
    early ^= key;
    __asm__("" : "+x"(early));
    return late ^ early;
}

INLINE lanes mark_equal(lanes bits, lanes places, u32 place, u32 bit)
{
    return bits | (MASK(places == place) & bit);
}

/* Gathering the halves with one shuffle each swaps the middle two of every four lanes. */
INLINE void multiply_wide(lanes v, u32 factor, lanes *high, lanes *low)
{
    const native factors = (native)splat(factor), shifted = _mm256_srli_epi64((native)v, 32);
    const __m256 even = (__m256)_mm256_mul_epu32((native)v, factors);
    const __m256 odd = (__m256)_mm256_mul_epu32(shifted, factors);
    *high = (lanes)_mm256_shuffle_ps(even, odd, 0xdd);
    *low = (lanes)_mm256_shuffle_ps(even, odd, 0x88);
}

INLINE lanes reorder(lanes v)
{
    return (lanes)_mm256_shuffle_epi32((native)v, 0xd8);
}

#endif
