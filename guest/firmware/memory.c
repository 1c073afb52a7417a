/* SPDX-License-Identifier: MIT */
#include "memory.h"

#include <stdint.h>

void *memset(void *to, int byte, size_t count)
{
    while (count--) {
        ((volatile uint8_t *)to)[count] = (uint8_t)byte;
    }
    return to;
}

void *memcpy(void *to, const void *from, size_t count)
{
    while (count--) {
        ((volatile uint8_t *)to)[count] = ((const uint8_t *)from)[count];
    }
    return to;
}
