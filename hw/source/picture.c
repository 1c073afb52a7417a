/* SPDX-License-Identifier: MIT */
#include "source/picture.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/error.h"

static bool read_picture(VidadcPicture *picture, int fd, GError **error)
{
    uint8_t start[VIDADC_CLIP_MAGIC_BYTES] = { 0 };
    const char *format;
    struct stat status;

    if (fd < 0 || fstat(fd, &status) < 0) {
        return vidadc_fail(error, "%s", g_strerror(errno));
    }
    if (!S_ISREG(status.st_mode)) {
        return vidadc_fail(error, "not a regular file");
    }
    if (pread(fd, start, sizeof(start), 0) <= 0) {
        return vidadc_fail(error, "%s",
                           status.st_size ? g_strerror(errno)
                                          : "the file is empty");
    }
    format = vidadc_clip_format(start);
    if (format) {
        picture->clip = vidadc_clip_open(fd, format, error);
    } else {
        picture->still = vidadc_still_load(fd, error);
    }
    return picture->clip || picture->still;
}

bool vidadc_picture_open(VidadcPicture *picture, const char *path,
                         GError **error)
{
    /* Without O_NONBLOCK a named pipe would hang the emulator here. */
    int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    g_autoptr(GError) cause = NULL;
    bool opened = read_picture(picture, fd, &cause);

    if (fd >= 0) {
        close(fd);
    }
    return opened || vidadc_fail(error, "cannot read picture '%s': %s", path,
                                 cause->message);
}

void vidadc_picture_clear(VidadcPicture *picture)
{
    g_clear_pointer(&picture->still, vidadc_still_free);
    g_clear_pointer(&picture->clip, vidadc_clip_free);
}

VidadcCanvas *vidadc_picture_fit(VidadcPicture *picture, VidadcPattern pattern,
                                 int width, int height)
{
    if (picture->clip) {
        return vidadc_clip_fit(picture->clip, width, height);
    }
    return picture->still ? vidadc_still_fit(picture->still, width, height)
                          : vidadc_canvas_new_pattern(width, height, pattern);
}
