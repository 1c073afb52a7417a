/* SPDX-License-Identifier: MIT */
/*
 * The kernels that only move bits about. Every set compiles this same C, and
 * the compiler finds each processor's shuffles. SIMD is as for kernels-simd.h.
 */
#include <string.h>

#define IS_BIG_ENDIAN (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)
#define EACH_BYTE 0x01010101u
#define TOP_TWO_BITS_OF_BYTES (0xc0 * EACH_BYTE)

static SIMD void pack_rgb24(uint8_t *restrict out,
                            const uint8_t *const in[VIDADC_CHANNELS], int count)
{
    const uint8_t *red = in[0], *green = in[1], *blue = in[2];

    for (int i = 0; i < count; i++) {
        *out++ = red[i];
        *out++ = green[i];
        *out++ = blue[i];
    }
}

/* The first byte is the lower. Whole pairs vectorise better than single bytes.
 */
static inline uint16_t load_pair(const uint8_t *from)
{
    uint16_t pair;

    memcpy(&pair, from, sizeof(pair));
    return IS_BIG_ENDIAN ? __builtin_bswap16(pair) : pair;
}

static inline void store_pair(uint8_t *to, uint16_t pair)
{
    pair = IS_BIG_ENDIAN ? __builtin_bswap16(pair) : pair;
    memcpy(to, &pair, sizeof(pair));
}

/* Bits 7 and 6 of @code at the top of one byte, and 5 and 4 of the next. */
static inline uint16_t scatter(int code)
{
    return (uint16_t)(code * (1 + (1 << (8 + 2)))) &
           (uint16_t)TOP_TWO_BITS_OF_BYTES;
}

static SIMD void scatter_411(uint8_t *restrict out, const uint8_t *u,
                             const uint8_t *v, int groups)
{
    for (ptrdiff_t i = 0; i < groups; i++) {
        int cb = load_pair(u + 2 * i) & UINT8_MAX;
        int cr = load_pair(v + 2 * i) & UINT8_MAX;

        store_pair(out + 4 * i, scatter(cb) | scatter(cr) >> 2);
        store_pair(out + 4 * i + 2, scatter(cb << 4) | scatter(cr << 4) >> 2);
    }
}

/* The top two bits of four bytes, the first of them highest, in all four. */
static inline uint32_t gather(uint32_t bits)
{
    bits &= TOP_TWO_BITS_OF_BYTES;
    bits |= bits >> (8 + 2);
    bits |= bits >> (16 + 4);
    return (bits & UINT8_MAX) * EACH_BYTE;
}

static SIMD void gather_411(uint8_t *restrict u, uint8_t *restrict v,
                            const uint8_t *in, int groups)
{
    for (ptrdiff_t i = 0; i < groups; i++) {
        uint32_t words, codes;

        memcpy(&words, in + 4 * i, sizeof(words));
        words = IS_BIG_ENDIAN ? __builtin_bswap32(words) : words;
        codes = gather(words);
        memcpy(u + 4 * i, &codes, sizeof(codes));
        codes = gather(words << 2);
        memcpy(v + 4 * i, &codes, sizeof(codes));
    }
}
