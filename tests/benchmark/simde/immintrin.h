/* SPDX-License-Identifier: MIT */
/*
 * Stands in for the compiler's header, so that the x86 kernels can be checked
 * on a processor that lacks their instructions. SIMDe has them in plain C.
 */
#define SIMDE_NO_NATIVE
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>
#include <string.h>

typedef union Halves {
    __m512i whole;
    __m256i halves[2];
} Halves;

#define IN_HALVES(low, high) ((Halves){ .halves = { low, high } }.whole)
#define HALF(v, index) ((Halves){ v }.halves[index])

/* What SIMDe 0.7.4 lacks, or misspells. */
#undef _mm512_madd_epi16
#undef _mm512_cmpgt_epi16_mask
#undef _mm512_cvtepu8_epi16
#undef _mm512_mulhi_epu16
#undef _mm512_srai_epi32
#define _mm512_madd_epi16 simde_mm512_madd_epi16
#define _mm512_cmpgt_epi16_mask(a, b) (~_mm512_cmpge_epi16_mask(b, a))
#define _mm512_cvtepu8_epi16(v) \
    _mm512_and_si512(_mm512_cvtepi8_epi16(v), _mm512_set1_epi16(0xff))
#define _mm512_mulhi_epu16(a, b)                          \
    IN_HALVES(_mm256_mulhi_epu16(HALF(a, 0), HALF(b, 0)), \
              _mm256_mulhi_epu16(HALF(a, 1), HALF(b, 1)))
#define _mm512_srai_epi32(v, bits)                 \
    IN_HALVES(_mm256_srai_epi32(HALF(v, 0), bits), \
              _mm256_srai_epi32(HALF(v, 1), bits))

/* The compiler must not use the real instructions, or their registers. */
#define target(instructions)
#define __asm__(...)
