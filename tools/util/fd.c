/* SPDX-License-Identifier: MIT */
#include "util/fd.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <sys/resource.h>
#include <unistd.h>

#include "core/error.h"
#include "util/user-files.h"

/* No command runs so many machines that more would matter. */
#define MAX_COUNTED_FDS 8192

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

int fd_count_machines(GError **error)
{
    struct rlimit limit = { .rlim_cur = RLIM_INFINITY };
    int unused = 0;

    getrlimit(RLIMIT_NOFILE, &limit);
    for (int fd = 0; fd < (int)MIN(limit.rlim_cur, MAX_COUNTED_FDS); fd++) {
        unused += fcntl(fd, F_GETFD) < 0;
    }
    if (unused < FD_PER_MACHINE) {
        vidadc_fail(error,
                    "a machine needs %d file descriptors, and %d are free; "
                    "raise the limit with 'ulimit -n'",
                    FD_PER_MACHINE, unused);
    }
    return unused / FD_PER_MACHINE;
}

bool fd_check_input(const char *what, const char *path, mode_t type,
                    GError **error)
{
    const char *kind = type == S_IFDIR ? "folder" : "file";
    struct stat status;

    if (stat(path, &status) || access(path, R_OK)) {
        return vidadc_fail(error, "%s '%s': %s", what, path, g_strerror(errno));
    }
    user_files_note_input(path);
    return (status.st_mode & S_IFMT) == type ||
           vidadc_fail(error, "%s '%s' is not a %s", what, path, kind);
}

int64_t fd_measure_input(const char *what, const char *path,
                         int64_t max_megabytes, GError **error)
{
    struct stat status = { 0 };

    if (!fd_check_input(what, path, S_IFREG, error)) {
        return -1;
    }
    stat(path, &status);
    if (status.st_size > max_megabytes << 20) {
        vidadc_fail(error, "%s '%s' is over the limit of %" PRId64 " MiB", what,
                    path, max_megabytes);
        return -1;
    }
    return status.st_size;
}

GMappedFile *fd_map_input(const char *what, const char *path, GError **error)
{
    return fd_measure_input(what, path, FD_MAX_MAPPED_MEGABYTES, error) >= 0
               ? g_mapped_file_new(path, false, error)
               : NULL;
}
