/* SPDX-License-Identifier: MIT */
#include "util/fd.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

#include "core/error.h"

bool fd_fail(GError **error, const char *what)
{
    int cause = errno;

    g_set_error(error, G_FILE_ERROR, g_file_error_from_errno(cause), "%s: %s",
                what, g_strerror(cause));
    return false;
}

bool fd_write_all(int fd, const void *data, size_t bytes)
{
    const char *next = data;

    while (bytes) {
        ssize_t written = write(fd, next, bytes);

        if (written >= 0) {
            next += written;
            bytes -= written;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){ fd, POLLOUT, 0 }, 1, -1);
        } else if (errno != EINTR) {
            return false;
        }
    }
    return true;
}

bool fd_check_input(const char *what, const char *path, mode_t type,
                    GError **error)
{
    const char *kind = type == S_IFDIR ? "folder" : "file";
    struct stat status;

    if (stat(path, &status) || access(path, R_OK)) {
        return vidadc_fail(error, "%s '%s': %s", what, path, g_strerror(errno));
    }
    return (status.st_mode & S_IFMT) == type ||
           vidadc_fail(error, "%s '%s' is not a %s", what, path, kind);
}

GMappedFile *fd_map_input(const char *what, const char *path, GError **error)
{
    return fd_check_input(what, path, S_IFREG, error)
               ? g_mapped_file_new(path, false, error)
               : NULL;
}
