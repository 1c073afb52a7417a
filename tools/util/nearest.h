/* SPDX-License-Identifier: MIT */
/* What a user probably meant to type. */
#ifndef VIDADC_TOOLS_UTIL_NEAREST_H
#define VIDADC_TOOLS_UTIL_NEAREST_H

/* The one of @names, which ends with NULL, that is most like @typed. */
const char *nearest_name(const char *typed, const char *const *names);

#endif
