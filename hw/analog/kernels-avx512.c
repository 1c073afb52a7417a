/* SPDX-License-Identifier: MIT */
/* What kernels-simd.h needs, for AVX-512. */
#include "analog/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define SET vidadc_kernels_avx512
#define SET_NAME "avx512"
#define SIMD __attribute__((target("avx512bw")))
#define LANES 32

typedef __m512i Vector;
typedef __m512i Sums;

#define load _mm512_loadu_si512
#define store _mm512_storeu_si512
#define load_bytes(from) \
    _mm512_cvtepu8_epi16(_mm256_loadu_si256((const void *)(from)))
#define mesh_low _mm512_unpacklo_epi16
#define mesh_high _mm512_unpackhi_epi16
#define mesh_bytes_low _mm512_unpacklo_epi8
#define mesh_bytes_high _mm512_unpackhi_epi8
#define splat _mm512_set1_epi16
#define add _mm512_add_epi16
#define sub _mm512_sub_epi16
#define add_saturated _mm512_adds_epi16
#define sub_floored _mm512_subs_epu16
#define min _mm512_min_epi16
#define max _mm512_max_epi16
#define greater(a, b) _mm512_movm_epi16(_mm512_cmpgt_epi16_mask(a, b))
#define SHIFT_LEFT _mm512_slli_epi16
#define SHIFT_RIGHT _mm512_srli_epi16
#define multiply_q15 _mm512_mulhrs_epi16
#define multiply_low _mm512_mullo_epi16
#define multiply_high _mm512_mulhi_epi16
#define multiply_high_unsigned _mm512_mulhi_epu16
#define sums_start _mm512_set1_epi32

/* Packing works within each quarter of a register, so its results need sorting.
 */
static inline SIMD Vector sort_packed(Vector packed)
{
    return _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7),
                                    packed);
}

/* Left to itself, GCC would load it again for each use. */
static inline SIMD Vector load_once(const void *from)
{
    Vector v = load(from);

    __asm__("" : "+v"(v));
    return v;
}

static inline SIMD Vector load_dealt(const void *from)
{
    return _mm512_permutexvar_epi32(
        _mm512_setr_epi32(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15),
        load(from));
}

static inline SIMD Vector to_bytes(Vector a, Vector b)
{
    return sort_packed(_mm512_packus_epi16(a, b));
}

static inline SIMD Vector zip_low(Vector a, Vector b)
{
    return _mm512_permutex2var_epi64(
        mesh_low(a, b), _mm512_setr_epi64(0, 1, 8, 9, 2, 3, 10, 11),
        mesh_high(a, b));
}

static inline SIMD Vector zip_high(Vector a, Vector b)
{
    return _mm512_permutex2var_epi64(
        mesh_low(a, b), _mm512_setr_epi64(4, 5, 12, 13, 6, 7, 14, 15),
        mesh_high(a, b));
}

static inline SIMD Sums sums_add(Sums sums, Vector v, int32_t pair)
{
    return _mm512_add_epi32(sums,
                            _mm512_madd_epi16(v, _mm512_set1_epi32(pair)));
}

static inline SIMD Vector sums_finish(Sums first, Sums second)
{
    return sort_packed(_mm512_packs_epi32(_mm512_srai_epi32(first, 15),
                                          _mm512_srai_epi32(second, 15)));
}

#include "analog/kernels-simd.h"
#endif
