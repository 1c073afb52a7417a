/* SPDX-License-Identifier: MIT */
#ifndef VIDADC_PLURAL_H
#define VIDADC_PLURAL_H

#include <stdint.h>

/* The ending of a noun that follows @count. */
static inline const char *plural(int64_t count)
{
    return count == 1 ? "" : "s";
}

#endif
