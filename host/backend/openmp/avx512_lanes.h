/* The operations of kernels/lanes.h in AVX-512 F and BW. Each means what its twin
 * in avx2_lanes.h does. */
#ifndef FOREWATCH_BACKEND_OPENMP_AVX512_LANES_H
#define FOREWATCH_BACKEND_OPENMP_AVX512_LANES_H

#define NATIVE_HALVES "backend/openmp/avx512_halves.h"

typedef __m512i native;

INLINE bool any_set(lanes v)
{
    return _mm512_test_epi32_mask((native)v, (native)v) != 0;
}

INLINE lanes gather(const u32 *table, lanes index)
{
    return (lanes)_mm512_i32gather_epi32((native)index, table, 4);
}

INLINE lanes mark_equal(lanes bits, lanes places, u32 place, u32 bit)
{
    const uint16_t equal = _mm512_cmpeq_epi32_mask((native)places, (native)splat(place));
    return (lanes)_mm512_mask_or_epi32((native)bits, equal, (native)bits, (native)splat(bit));
}

INLINE void multiply_wide(lanes v, u32 factor, lanes *high, lanes *low)
{
    const native factors = (native)splat(factor), shifted = _mm512_srli_epi64((native)v, 32);
    const __m512 even = (__m512)_mm512_mul_epu32((native)v, factors);
    const __m512 odd = (__m512)_mm512_mul_epu32(shifted, factors);
    *high = (lanes)_mm512_shuffle_ps(even, odd, 0xdd);
    *low = (lanes)_mm512_shuffle_ps(even, odd, 0x88);
}

INLINE lanes mix(lanes late, lanes early, u32 key)
{
    return (lanes)_mm512_ternarylogic_epi32((native)late, (native)early, (native)splat(key), 0x96);
}

INLINE lanes reorder(lanes v)
{
    return (lanes)_mm512_shuffle_epi32((native)v, 0xd8);
}

#endif
