/* The operations of the half walk in AVX-512 F and BW. Each means what its twin in avx2_halves.h
 * does. */
#ifndef FOREWATCH_BACKEND_OPENMP_AVX512_HALVES_H
#define FOREWATCH_BACKEND_OPENMP_AVX512_HALVES_H

typedef u32 half_flags;
typedef u64 byte_flags;
#define ALL_HALVES UINT32_MAX
#define ALL_BYTES UINT64_MAX

INLINE half_flags at_least(halves a, halves b)
{
    return _mm512_cmpge_epu16_mask((native)a, (native)b);
}

INLINE half_flags halves_differ(half_flags flags, halves a, halves b)
{
    return _mm512_mask_cmpneq_epi16_mask(flags, (native)a, (native)b);
}

INLINE byte_flags bytes_differ(byte_flags flags, bytes a, bytes b)
{
    return _mm512_mask_cmpneq_epi8_mask(flags, (native)a, (native)b);
}

INLINE bool all_halves(half_flags flags)
{
    return flags == ALL_HALVES;
}

INLINE halves choose_halves(half_flags flags, halves yes, halves no)
{
    return (halves)_mm512_mask_blend_epi16(flags, (native)no, (native)yes);
}

INLINE bytes choose_bytes(byte_flags flags, bytes yes, bytes no)
{
    return (bytes)_mm512_mask_blend_epi8(flags, (native)no, (native)yes);
}

INLINE halves count_flags(half_flags flags, halves count)
{
    return (halves)_mm512_mask_add_epi16((native)count, flags, (native)count,
                                         (native)splat_half(1));
}

INLINE halves scale_halves(half_flags flags, halves a, halves b)
{
    return (halves)_mm512_maskz_mulhi_epu16(flags, (native)a, (native)b);
}

INLINE halves join_halves(lanes even, lanes odd)
{
    return choose_halves(0xaaaaaaaa, (halves)odd, (halves)even);
}

INLINE bytes pack_halves(halves first, halves second)
{
    return (bytes)_mm512_packs_epi16((native)first, (native)second);
}

INLINE halves unpack_bytes(bytes low, bytes high, int second)
{
    return (halves)(second ? _mm512_unpackhi_epi8((native)low, (native)high)
                           : _mm512_unpacklo_epi8((native)low, (native)high));
}

INLINE bytes look_up_row(const uint8_t *row, bytes index)
{
    const native all = _mm512_broadcast_i32x4(_mm_loadu_si128((const void *)row));
    return (bytes)_mm512_shuffle_epi8(all, (native)index);
}

INLINE bytes subtract_saturating(bytes a, bytes b)
{
    return (bytes)_mm512_subs_epi8((native)a, (native)b);
}

INLINE u64 byte_signs(bytes v)
{
    return _mm512_movepi8_mask((native)v);
}

INLINE u64 first_above(const u32 *words, u32 key)
{
    return lowest_bit(_mm512_cmplt_epi32_mask((native)splat(key), _mm512_loadu_si512(words)));
}

/* Appends the flagged halves of `values` to a list, each in a word with the same half of `tags`
 * above it, and returns the list's end. Up to WIDTH words beyond that are overwritten. */
#define HAS_LIST_HALVES
INLINE u32 *list_halves(u32 *list, half_flags flags, halves values, halves tags)
{
    UNROLL
    for (int second = 0; second < 2; second++) {
        const u16 own = (u16)(flags >> second * WIDTH);
        const lanes number = lane_numbers() + (u32)second * WIDTH;
        const native order = (native)(number | (number + HALVES) << 16);
        const native words = _mm512_permutex2var_epi16((native)values, order, (native)tags);
        _mm512_storeu_si512(list, _mm512_maskz_compress_epi32(own, words));
        list += __builtin_popcount(own);
    }
    return list;
}

/* table[index], in a table of one vector or of two. AVX2 has nothing like it. */
#define HAS_LOOK_UP_HALVES
INLINE halves look_up_halves(const u16 *table, u32 vectors, halves index)
{
    const native first = _mm512_loadu_si512(table);
    return (halves)(vectors == 1 ? _mm512_permutexvar_epi16((native)index, first)
                                 : _mm512_permutex2var_epi16(first, (native)index,
                                                             _mm512_loadu_si512(table + HALVES)));
}

#endif
