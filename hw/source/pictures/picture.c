/* SPDX-License-Identifier: MIT */
#include "source/pictures/picture.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/error.h"

#define MAGIC_BYTES 12

typedef struct Format {
    const char *magic;
    int offset;
    VidadcStillFormat still;
    const char *clip; /* FFmpeg's name for the container; NULL for a still */
} Format;

static const Format *find_format(const uint8_t start[MAGIC_BYTES])
{
    /* The first that matches counts, and the last matches everything. */
    static const Format formats[] = {
        { "ftyphei", 4, .still = VIDADC_STILL_HEIF },
        { "ftypmif", 4, .still = VIDADC_STILL_HEIF },
        { "ftypavif", 4, .still = VIDADC_STILL_HEIF },
        { "II*", 0, .still = VIDADC_STILL_TIFF },
        { "II+", 0, .still = VIDADC_STILL_TIFF },
        { "MM", 0, .still = VIDADC_STILL_TIFF },
        { "ftyp", 4, .clip = "mp4" },
        { "moov", 4, .clip = "mp4" },
        { "mdat", 4, .clip = "mp4" },
        { "wide", 4, .clip = "mp4" },
        { "free", 4, .clip = "mp4" },
        { "skip", 4, .clip = "mp4" },
        { "pnot", 4, .clip = "mp4" },
        { "AVI ", 8, .clip = "avi" },
        { "\x1a\x45\xdf\xa3", 0, .clip = "matroska" },
        { "GIF8", 0, .clip = "gif" },
        { "YUV4MPEG2", 0, .clip = "yuv4mpegpipe" },
        { "", 0, .still = VIDADC_STILL_OTHER },
    };
    const Format *format = formats;

    while (memcmp(start + format->offset, format->magic,
                  strlen(format->magic)) != 0) {
        format++;
    }
    return format;
}

static bool read_picture(VidadcPicture *picture, int fd, GError **error)
{
    uint8_t start[MAGIC_BYTES] = { 0 };
    const Format *format;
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
    format = find_format(start);
    if (format->clip) {
        picture->clip = vidadc_clip_open(fd, format->clip, error);
    } else {
        picture->still = vidadc_still_load(fd, format->still, error);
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
    return opened ||
           vidadc_fail_as(error, VIDADC_ERROR_FILE,
                          "cannot read picture '%s': %s", path, cause->message);
}

void vidadc_picture_clear(VidadcPicture *picture)
{
    g_clear_pointer(&picture->still, vidadc_still_free);
    g_clear_pointer(&picture->clip, vidadc_clip_free);
}

VidadcCanvas *vidadc_picture_fit(VidadcPicture *picture, VidadcPattern pattern,
                                 int width, int height, bool stretch)
{
    if (picture->clip) {
        return vidadc_clip_fit(picture->clip, width, height, stretch);
    }
    return picture->still
               ? vidadc_still_fit(picture->still, width, height, stretch)
               : vidadc_canvas_new_pattern(width, height, pattern);
}
