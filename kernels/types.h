/* What lets the files of this directory compile both as C11 and as OpenCL C 1.2. For OpenCL the
 * build joins them into one source, so they include each other only on the host. */
#ifndef FOREWATCH_KERNELS_TYPES_H
#define FOREWATCH_KERNELS_TYPES_H

#ifdef __OPENCL_VERSION__
typedef uint u32;
typedef ulong u64;
#define GLOBAL __global
#else
#include <stdbool.h>
#include <stdint.h>
typedef uint32_t u32;
typedef uint64_t u64;
#define GLOBAL
#endif

/* Under a sanitizer or an emulation, unrolled kernels would take minutes to compile. */
#if defined(FOREWATCH_NO_UNROLLING) || defined(__SANITIZE_ADDRESS__)
#define INLINE static inline
#define UNROLL
#define VECTORISE
#elif defined(__OPENCL_VERSION__) || defined(__clang__)
#define INLINE static inline __attribute__((always_inline))
#define UNROLL _Pragma("unroll")
#define VECTORISE UNROLL
#else
#define INLINE static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 16")
/* GCC finds a widening multiplication only in a loop that is still a loop. */
#define VECTORISE _Pragma("GCC unroll 1")
#endif

/* GCC vectorises a walk less well once it has inlined it into the loop over tiles. */
#ifdef __OPENCL_VERSION__
#define WHOLE_WALK INLINE /* see struct counters */
#else
#define WHOLE_WALK static __attribute__((noinline, unused))
#endif

/* RARE is for rare work, which is kept away from the registers of the loop that calls it. On a GPU
 * a call would cost more registers than it saves; there, ROLLED loops keep such work small. */
#if defined(__OPENCL_VERSION__) && WIDTH == 1
#define RARE INLINE
#define ROLLED _Pragma("unroll 1")
#define UNROLL_ON_GPU UNROLL /* where registers cannot be indexed */
#else
#define RARE static __attribute__((noinline, unused))
#define ROLLED
#define UNROLL_ON_GPU
#endif

#endif
