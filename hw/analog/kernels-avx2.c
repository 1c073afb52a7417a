/* SPDX-License-Identifier: MIT */
/* What kernels-simd.h needs, for AVX2. */
#include "analog/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define SET vidadc_kernels_avx2
#define SET_NAME "avx2"
#define SIMD __attribute__((target("avx2")))
#define LANES 16
/* Packing works within each half of a register; this puts the quarters in
 * order. */
#define QUARTERS_IN_ORDER 0xd8
#define LOW_HALVES 0x20
#define HIGH_HALVES 0x31

typedef __m256i Vector;
typedef __m256i Sums;

#define load(from) _mm256_loadu_si256((const void *)(from))
#define store(to, v) _mm256_storeu_si256((void *)(to), v)
#define load_bytes(from) \
    _mm256_cvtepu8_epi16(_mm_loadu_si128((const void *)(from)))
#define mesh_low _mm256_unpacklo_epi16
#define mesh_high _mm256_unpackhi_epi16
#define mesh_bytes_low _mm256_unpacklo_epi8
#define mesh_bytes_high _mm256_unpackhi_epi8
#define splat _mm256_set1_epi16
#define add _mm256_add_epi16
#define sub _mm256_sub_epi16
#define add_saturated _mm256_adds_epi16
#define sub_floored _mm256_subs_epu16
#define min _mm256_min_epi16
#define max _mm256_max_epi16
#define greater _mm256_cmpgt_epi16
#define SHIFT_LEFT _mm256_slli_epi16
#define SHIFT_RIGHT _mm256_srli_epi16
#define multiply_q15 _mm256_mulhrs_epi16
#define multiply_low _mm256_mullo_epi16
#define multiply_high _mm256_mulhi_epi16
#define multiply_high_unsigned _mm256_mulhi_epu16
#define sums_start _mm256_set1_epi32

/* Left to itself, GCC would load it again for each use. */
static inline SIMD Vector load_once(const void *from)
{
    Vector v = load(from);

    __asm__("" : "+v"(v));
    return v;
}

static inline SIMD Vector load_dealt(const void *from)
{
    return _mm256_permutevar8x32_epi32(
        load(from), _mm256_setr_epi32(0, 2, 4, 6, 1, 3, 5, 7));
}

static inline SIMD Vector to_bytes(Vector a, Vector b)
{
    return _mm256_permute4x64_epi64(_mm256_packus_epi16(a, b),
                                    QUARTERS_IN_ORDER);
}

static inline SIMD Vector zip_low(Vector a, Vector b)
{
    return _mm256_permute2x128_si256(mesh_low(a, b), mesh_high(a, b),
                                     LOW_HALVES);
}

static inline SIMD Vector zip_high(Vector a, Vector b)
{
    return _mm256_permute2x128_si256(mesh_low(a, b), mesh_high(a, b),
                                     HIGH_HALVES);
}

static inline SIMD Sums sums_add(Sums sums, Vector v, int32_t pair)
{
    return _mm256_add_epi32(sums,
                            _mm256_madd_epi16(v, _mm256_set1_epi32(pair)));
}

static inline SIMD Vector sums_finish(Sums first, Sums second)
{
    return _mm256_permute4x64_epi64(
        _mm256_packs_epi32(_mm256_srai_epi32(first, 15),
                           _mm256_srai_epi32(second, 15)),
        QUARTERS_IN_ORDER);
}

#include "analog/kernels-simd.h"
#endif
