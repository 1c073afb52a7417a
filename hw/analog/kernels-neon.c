/* SPDX-License-Identifier: MIT */
/* What kernels-simd.h needs, for NEON on AArch64. */
#include "analog/kernels.h"

#ifdef __AARCH64EL__
#include <arm_neon.h>

#define SET vidadc_kernels_neon
#define SET_NAME "neon"
#define SIMD
#define LANES 8

typedef int16x8_t Vector;
typedef int32x4_t Sums;

#define as_signed vreinterpretq_s16_u16
#define as_unsigned vreinterpretq_u16_s16
#define as_bytes vreinterpretq_u8_s16

/* As bytes, since they need not be aligned. */
#define load(from) vreinterpretq_s16_u8(vld1q_u8((const uint8_t *)(from)))
#define load_once load
#define store(to, v) vst1q_u8((uint8_t *)(to), as_bytes(v))
#define load_bytes(from) as_signed(vmovl_u8(vld1_u8(from)))
#define to_bytes(a, b) vreinterpretq_s16_u8(vqmovun_high_s16(vqmovun_s16(a), b))
#define zip_low vzip1q_s16
#define zip_high vzip2q_s16
#define load_dealt load
#define mesh_low zip_low
#define mesh_high zip_high
#define mesh_bytes_low(a, b) \
    vreinterpretq_s16_u8(vzip1q_u8(as_bytes(a), as_bytes(b)))
#define mesh_bytes_high(a, b) \
    vreinterpretq_s16_u8(vzip2q_u8(as_bytes(a), as_bytes(b)))
#define splat vdupq_n_s16
#define add vaddq_s16
#define sub vsubq_s16
#define add_saturated vqaddq_s16
#define sub_floored(a, b) as_signed(vqsubq_u16(as_unsigned(a), as_unsigned(b)))
#define min vminq_s16
#define max vmaxq_s16
#define greater(a, b) as_signed(vcgtq_s16(a, b))
#define SHIFT_LEFT vshlq_n_s16
#define SHIFT_RIGHT(v, bits) as_signed(vshrq_n_u16(as_unsigned(v), bits))
/* It saturates only for -32768 squared, and no weight is -32768. */
#define multiply_q15 vqrdmulhq_s16
#define multiply_low vmulq_s16
#define sums_start vdupq_n_s32

static inline Vector multiply_high(Vector a, Vector b)
{
    int32x4_t low = vmull_s16(vget_low_s16(a), vget_low_s16(b));

    return vuzp2q_s16(vreinterpretq_s16_s32(low),
                      vreinterpretq_s16_s32(vmull_high_s16(a, b)));
}

static inline Vector multiply_high_unsigned(Vector a, Vector b)
{
    uint32x4_t low =
        vmull_u16(vget_low_u16(as_unsigned(a)), vget_low_u16(as_unsigned(b)));
    uint32x4_t high = vmull_high_u16(as_unsigned(a), as_unsigned(b));

    return vuzp2q_s16(vreinterpretq_s16_u32(low), vreinterpretq_s16_u32(high));
}

static inline Sums sums_add(Sums sums, Vector v, int32_t pair)
{
    Vector weights = vreinterpretq_s16_s32(vdupq_n_s32(pair));

    return vaddq_s32(
        sums, vpaddq_s32(vmull_s16(vget_low_s16(v), vget_low_s16(weights)),
                         vmull_high_s16(v, weights)));
}

static inline Vector sums_finish(Sums first, Sums second)
{
    return vcombine_s16(vqshrn_n_s32(first, 15), vqshrn_n_s32(second, 15));
}

#include "analog/kernels-simd.h"
#endif
