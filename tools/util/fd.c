/* SPDX-License-Identifier: MIT */
#include "util/fd.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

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
