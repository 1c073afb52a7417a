/* SPDX-License-Identifier: MIT */
/* As much of the kernel's headers as the drivers' arithmetic needs. */
#ifndef HOST_LINUX_KERNEL_H
#define HOST_LINUX_KERNEL_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/param.h>

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;
typedef uint64_t u64;

#define U8_MAX UINT8_MAX
#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#define min(a, b) MIN(a, b)
#define max_t(type, a, b) MAX((type)(a), (type)(b))
#define clamp_t(type, value, low, high) \
    MIN(max_t(type, value, low), (type)(high))
#define rounddown(value, unit) ((value) / (unit) * (unit))
#define DIV_ROUND_UP(a, b) howmany(a, b)
#define DIV_ROUND_CLOSEST(a, b)                                        \
    (((int64_t)(a) + ((int64_t)(a) < 0 ? -1 : 1) * (int64_t)(b) / 2) / \
     (int64_t)(b))
#define DIV_ROUND_CLOSEST_ULL(a, b) (((u64)(a) + (b) / 2) / (b))

#endif
