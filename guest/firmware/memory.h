/* SPDX-License-Identifier: MIT */
#ifndef FIRMWARE_MEMORY_H
#define FIRMWARE_MEMORY_H

#include <stddef.h>

/* The compiler calls these two for structures, even when freestanding. */
void *memset(void *to, int byte, size_t count);
void *memcpy(void *to, const void *from, size_t count);

#endif
