/* SPDX-License-Identifier: MIT */
/* Names in a list: the one that was typed, or that was probably meant. */
#ifndef VIDADC_TOOLS_UTIL_NEAREST_H
#define VIDADC_TOOLS_UTIL_NEAREST_H

/* The one of @names, which ends with NULL, that is most like @typed. */
const char *nearest_name(const char *typed, const char *const *names);

/* Where @name is among @names, in any case; -1 if it is not, or is NULL. */
int names_index(const char *const *names, const char *name);

#endif
