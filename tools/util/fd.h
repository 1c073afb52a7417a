/* SPDX-License-Identifier: MIT */
#ifndef VIDADC_TOOLS_UTIL_FD_H
#define VIDADC_TOOLS_UTIL_FD_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/stat.h>

/* Sets @error to "@what: " and errno's text, and returns false. */
bool fd_fail(GError **error, const char *what);
/* Waits as long as it takes; on failure errno says why. */
bool fd_write_all(int fd, const void *data, size_t bytes);

/* Enough for one machine, from its start to its evidence */
#define FD_PER_MACHINE 24
/* How many machines the limit on open files allows; @error is set for none. */
int fd_count_machines(GError **error);

/* No file that is mapped may be larger, so that a few copies fit in memory. */
#define FD_MAX_MAPPED_MEGABYTES 256

/* Is @path readable, and of @type such as S_IFREG? @what begins the error. */
bool fd_check_input(const char *what, const char *path, mode_t type,
                    GError **error);
/* The size of a user's file, which is checked so; or -1. */
int64_t fd_measure_input(const char *what, const char *path,
                         int64_t max_megabytes, GError **error);
/* A user's file, whole; or NULL. */
GMappedFile *fd_map_input(const char *what, const char *path, GError **error);

#endif
