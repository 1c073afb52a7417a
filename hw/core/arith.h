/* SPDX-License-Identifier: MIT */
/*
 * Integer arithmetic for the whole model. There is no floating point in the
 * signal path, so that frames are equal on every host.
 */
#ifndef VIDADC_ARITH_H
#define VIDADC_ARITH_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

#define VIDADC_FS_PER_PS INT64_C(1000)
#define VIDADC_FS_PER_NS INT64_C(1000000)
#define VIDADC_FS_PER_S INT64_C(1000000000000000)
#define VIDADC_NS_PER_MS INT64_C(1000000)
#define VIDADC_NS_PER_S INT64_C(1000000000)
#define VIDADC_PPM INT64_C(1000000)
#define VIDADC_Q30_ONE (INT64_C(1) << 30)
#define VIDADC_Q32_ONE (INT64_C(1) << 32)

/* The divisor is positive in all of these; the dividend may be negative. */
static inline int64_t vidadc_div_floor(int64_t value, int64_t divisor)
{
    return value / divisor - (value % divisor < 0);
}

static inline int64_t vidadc_div_ceil(int64_t value, int64_t divisor)
{
    return -vidadc_div_floor(-value, divisor);
}

static inline int64_t vidadc_div_round(int64_t value, int64_t divisor)
{
    return vidadc_div_floor(value + divisor / 2, divisor);
}

static inline int64_t vidadc_mod(int64_t value, int64_t divisor)
{
    return value - vidadc_div_floor(value, divisor) * divisor;
}

/* The remainder nearest to zero. */
static inline int64_t vidadc_mod_centred(int64_t value, int64_t divisor)
{
    return value - vidadc_div_round(value, divisor) * divisor;
}

/* value / divisor with 32 fraction bits; the divisor is below 2^31. */
static inline int64_t vidadc_div_q32(int64_t value, int64_t divisor)
{
    return vidadc_div_floor(value, divisor) * VIDADC_Q32_ONE +
           vidadc_mod(value, divisor) * VIDADC_Q32_ONE / divisor;
}

/* Scales by a factor of at most 1, towards zero, so decays come to rest. */
static inline int64_t vidadc_scale_q30(int64_t value, int64_t factor_q30)
{
    return value / VIDADC_Q30_ONE * factor_q30 +
           value % VIDADC_Q30_ONE * factor_q30 / VIDADC_Q30_ONE;
}

/* A register field, given its mask. */
static inline uint32_t vidadc_field_get(uint32_t word, uint32_t mask)
{
    return (word & mask) / (mask & -mask);
}

static inline uint32_t vidadc_field_make(uint32_t value, uint32_t mask)
{
    return (value * (mask & -mask)) & mask;
}

/* exp(-elapsed / time_constant); the time constant is below 2^38. */
int64_t vidadc_decay_q30(int64_t elapsed, int64_t time_constant);

int64_t vidadc_sqrt(int64_t value);

#endif
