/* The operations of the half walk in AVX2. Flags have one truth value for each half or byte. */
#ifndef FOREWATCH_BACKEND_OPENMP_AVX2_HALVES_H
#define FOREWATCH_BACKEND_OPENMP_AVX2_HALVES_H

typedef halves half_flags;
typedef bytes byte_flags;
#define ALL_HALVES splat_half(0xffff)
#define ALL_BYTES splat_byte(0xff)

INLINE half_flags at_least(halves a, halves b)
{
    return (halves)((halves)_mm256_max_epu16((native)a, (native)b) == a);
}

/* `flags`, less those where a equals b. */
INLINE half_flags halves_differ(half_flags flags, halves a, halves b)
{
    return (halves)_mm256_andnot_si256((native)(a == b), (native)flags);
}

INLINE byte_flags bytes_differ(byte_flags flags, bytes a, bytes b)
{
    return (bytes)_mm256_andnot_si256((native)(a == b), (native)flags);
}

INLINE bool all_halves(half_flags flags)
{
    return _mm256_movemask_epi8((native)flags) == -1;
}

INLINE halves choose_halves(half_flags flags, halves yes, halves no)
{
    return (halves)_mm256_blendv_epi8((native)no, (native)yes, (native)flags);
}

INLINE bytes choose_bytes(byte_flags flags, bytes yes, bytes no)
{
    return (bytes)_mm256_blendv_epi8((native)no, (native)yes, (native)flags);
}

/* `count`, plus 1 where flagged. */
INLINE halves count_flags(half_flags flags, halves count)
{
    return count - flags;
}

/* The high half of a * b where flagged, and 0 elsewhere. */
INLINE halves scale_halves(half_flags flags, halves a, halves b)
{
    return (halves)_mm256_mulhi_epu16((native)a, (native)(b & flags));
}

/* The even halves of `even` and the odd halves of `odd`. */
INLINE halves join_halves(lanes even, lanes odd)
{
    return (halves)_mm256_blend_epi16((native)even, (native)odd, 0xaa);
}

/* Halves from -128 to 127 as bytes, in an order that unpack_bytes() undoes. */
INLINE bytes pack_halves(halves first, halves second)
{
    return (bytes)_mm256_packs_epi16((native)first, (native)second);
}

INLINE halves unpack_bytes(bytes low, bytes high, int second)
{
    return (halves)(second ? _mm256_unpackhi_epi8((native)low, (native)high)
                           : _mm256_unpacklo_epi8((native)low, (native)high));
}

/* row[index % 16], or 0 where the index is negative. */
INLINE bytes look_up_row(const uint8_t *row, bytes index)
{
    const native both = _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)row));
    return (bytes)_mm256_shuffle_epi8(both, (native)index);
}

INLINE bytes subtract_saturating(bytes a, bytes b)
{
    return (bytes)_mm256_subs_epi8((native)a, (native)b);
}

/* A bit for each negative byte. */
INLINE u64 byte_signs(bytes v)
{
    return (u32)_mm256_movemask_epi8((native)v);
}

/* The first of SEARCH_WORDS words that is above the key, all taken as signed. There is one. */
INLINE u64 first_above(const u32 *words, u32 key)
{
    const native keys = (native)splat(key);
    const native first = _mm256_cmpgt_epi32(_mm256_loadu_si256((const void *)words), keys);
    const native second = _mm256_cmpgt_epi32(_mm256_loadu_si256((const void *)(words + 8)), keys);
    return lowest_bit(
        (u32)(_mm256_movemask_ps((__m256)first) | _mm256_movemask_ps((__m256)second) << 8));
}

#endif
