/* SPDX-License-Identifier: MIT */
#ifndef VIDADC_TOOLS_UTIL_FD_H
#define VIDADC_TOOLS_UTIL_FD_H

#include <glib.h>
#include <stdbool.h>
#include <sys/stat.h>

/* Sets @error to "@what: " and errno's text, and returns false. */
bool fd_fail(GError **error, const char *what);
/* Waits as long as it takes; on failure errno says why. */
bool fd_write_all(int fd, const void *data, size_t bytes);

/* Is @path readable, and of @type such as S_IFREG? @what begins the error. */
bool fd_check_input(const char *what, const char *path, mode_t type,
                    GError **error);
/* A user's file, whole; or NULL. */
GMappedFile *fd_map_input(const char *what, const char *path, GError **error);

#endif
