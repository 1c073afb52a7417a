/* SPDX-License-Identifier: MIT */
#ifndef VIDADC_TOOLS_UTIL_FD_H
#define VIDADC_TOOLS_UTIL_FD_H

#include <glib.h>
#include <stdbool.h>

/* Sets @error to "@what: " and errno's text, and returns false. */
bool fd_fail(GError **error, const char *what);
/* Waits as long as it takes; on failure errno says why. */
bool fd_write_all(int fd, const void *data, size_t bytes);

#endif
