/* SPDX-License-Identifier: MIT */
#include "core/output-file.h"

#include <errno.h>
#include <fcntl.h>
#include <gdk-pixbuf/gdk-pixbuf.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/error.h"

static bool cannot_write(const char *path, const char *cause, GError **error)
{
    return vidadc_fail_as(error, VIDADC_ERROR_FILE, "cannot write '%s': %s",
                          path, cause);
}

/* Replacing a symbolic link would leave the file that it names stale. */
static char *final_path(const char *path)
{
    char *resolved = realpath(path, NULL);

    return resolved ? resolved : g_strdup(path);
}

/* The one of ours that @path means, or -1. */
static int descriptor_of(const char *path)
{
    struct stat named, open;
    guint64 number;

    if (g_str_equal(path, "-")) {
        return STDOUT_FILENO;
    }
    if ((g_str_has_prefix(path, "/dev/fd/") ||
         g_str_has_prefix(path, "/proc/self/fd/")) &&
        g_ascii_string_to_unsigned(strrchr(path, '/') + 1, 10, 0, G_MAXINT,
                                   &number, NULL)) {
        return (int)number;
    }
    for (int fd = STDOUT_FILENO; fd <= STDERR_FILENO; fd++) {
        if (!stat(path, &named) && !fstat(fd, &open) &&
            named.st_dev == open.st_dev && named.st_ino == open.st_ino) {
            return fd;
        }
    }
    return -1;
}

bool vidadc_output_is_stream(const char *path)
{
    struct stat status;

    return descriptor_of(path) >= 0 ||
           (!stat(path, &status) &&
            (S_ISFIFO(status.st_mode) || S_ISCHR(status.st_mode)));
}

/* A copy of the descriptor shares its place in the file; opening it would not.
 */
FILE *vidadc_output_open(const char *path)
{
    int fd = descriptor_of(path);
    FILE *file;

    if (fd < 0) {
        return fopen(path, "we");
    }
    fd = fcntl(fd, F_DUPFD_CLOEXEC, 0);
    file = fd < 0 ? NULL : fdopen(fd, "w");
    if (fd >= 0 && !file) {
        close(fd);
    }
    return file;
}

static bool check_stream(const char *path, GError **error)
{
    int fd = descriptor_of(path), flags = fcntl(fd, F_GETFL);

    if (fd < 0) {
        return !access(path, W_OK) ||
               cannot_write(path, g_strerror(errno), error);
    }
    return (flags >= 0 && (flags & O_ACCMODE) != O_RDONLY) ||
           cannot_write(path, "it is not open for writing", error);
}

static bool add_to_stream(const char *path, const void *data, size_t length,
                          GError **error)
{
    FILE *file = vidadc_output_open(path);
    int cause = !file || fwrite(data, 1, length, file) < length ? errno : 0;

    if (file && fclose(file) && !cause) {
        cause = errno;
    }
    return !cause || cannot_write(path, g_strerror(cause), error);
}

static bool check_file(const char *path, GError **error)
{
    g_autofree char *target = final_path(path);
    g_autofree char *folder = g_path_get_dirname(target);
    struct stat status;
    bool exists = stat(target, &status) == 0;

    if (exists && !S_ISREG(status.st_mode)) {
        return cannot_write(path, "not a regular file", error);
    }
    if ((!exists && errno != ENOENT) || (exists && access(target, W_OK) != 0) ||
        access(folder, W_OK | X_OK) != 0) {
        return cannot_write(path, g_strerror(errno), error);
    }
    return true;
}

bool vidadc_output_file_check(const char *path, GError **error)
{
    if (!path[0]) {
        return cannot_write(path, "the name is empty", error);
    }
    return (vidadc_output_is_stream(path) ? check_stream : check_file)(path,
                                                                       error);
}

bool vidadc_output_file_save(const char *path, const void *data, size_t length,
                             GError **error)
{
    g_autofree char *target = final_path(path);
    g_autoptr(GError) cause = NULL;
    struct stat status;
    int mode = stat(target, &status) == 0 ? (int)(status.st_mode & 0777) : 0666;

    if (vidadc_output_is_stream(path)) {
        return add_to_stream(path, data, length, error);
    }
    return vidadc_output_file_check(path, error) &&
           (g_file_set_contents_full(target, data, (gssize)length,
                                     G_FILE_SET_CONTENTS_CONSISTENT, mode,
                                     &cause) ||
            cannot_write(path, cause->message, error));
}

static bool has_ending(const char *path, const char *ending)
{
    g_autofree char *lower = g_ascii_strdown(path, -1);

    return g_str_has_suffix(lower, ending);
}

bool vidadc_output_picture_check(const char *path, GError **error)
{
    if (!has_ending(path, ".png") && !has_ending(path, ".ppm")) {
        return cannot_write(path, "the name must end in .png or .ppm", error);
    }
    return vidadc_output_file_check(path, error);
}

static bool save_png(const char *path, const uint8_t *rgb, int width,
                     int height, GError **error)
{
    g_autoptr(GdkPixbuf) pixbuf =
        gdk_pixbuf_new_from_data(rgb, GDK_COLORSPACE_RGB, false, 8, width,
                                 height, 3 * width, NULL, NULL);
    g_autoptr(GError) cause = NULL;
    g_autofree char *data = NULL;
    gsize length;

    if (!gdk_pixbuf_save_to_buffer(pixbuf, &data, &length, "png", &cause,
                                   NULL)) {
        return cannot_write(path, cause->message, error);
    }
    return vidadc_output_file_save(path, data, length, error);
}

static bool save_ppm(const char *path, const uint8_t *rgb, int width,
                     int height, GError **error)
{
    g_autoptr(GString) data = g_string_new(NULL);

    g_string_printf(data, "P6\n%d %d\n255\n", width, height);
    g_string_append_len(data, (const char *)rgb, (gssize)3 * width * height);
    return vidadc_output_file_save(path, data->str, data->len, error);
}

bool vidadc_output_picture_save(const char *path, const uint8_t *rgb, int width,
                                int height, GError **error)
{
    return vidadc_output_picture_check(path, error) &&
           (has_ending(path, ".png") ? save_png : save_ppm)(path, rgb, width,
                                                            height, error);
}
