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

typedef __m256i Vector;
typedef __m256i Sums;

#define load(from) _mm256_loadu_si256((const void *)(from))
#define store(to, v) _mm256_storeu_si256((void *)(to), v)
#define load_bytes(from) \
    _mm256_cvtepu8_epi16(_mm_loadu_si128((const void *)(from)))
#define splat _mm256_set1_epi16
#define add _mm256_add_epi16
#define sub _mm256_sub_epi16
#define add_saturated _mm256_adds_epi16
#define sub_floored _mm256_subs_epu16
#define min _mm256_min_epi16
#define max _mm256_max_epi16
#define SHIFT_LEFT _mm256_slli_epi16
#define SHIFT_RIGHT _mm256_srli_epi16
#define multiply_q15 _mm256_mulhrs_epi16
#define multiply_low _mm256_mullo_epi16
#define multiply_high _mm256_mulhi_epu16
#define sums_start _mm256_set1_epi32

static inline SIMD void store_bytes(uint8_t *to, Vector v)
{
    _mm_storeu_si128((void *)to,
                     _mm_packus_epi16(_mm256_castsi256_si128(v),
                                      _mm256_extracti128_si256(v, 1)));
}

static inline SIMD void store_pairs(void *to, Vector a, Vector b)
{
    Vector low = _mm256_unpacklo_epi16(a, b),
           high = _mm256_unpackhi_epi16(a, b);

    store(to, _mm256_permute2x128_si256(low, high, 0x20));
    store((char *)to + sizeof(Vector),
          _mm256_permute2x128_si256(low, high, 0x31));
}

/* a + b overflows where a exceeds the complement of b. */
static inline SIMD Vector add_carry(Vector sum, Vector a, Vector b)
{
    Vector excess = sub_floored(a, sub(splat(-1), b));

    return add(sum, _mm256_min_epu16(excess, splat(1)));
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
