/* SPDX-License-Identifier: MIT */
#include "benchmark/random-picture.h"

#include <sys/mman.h>
#include <unistd.h>

#include "core/random.h"
#include "util/fd.h"

#define CLIP_FRAMES 8

static void append_random_bytes(GString *file, int count)
{
    gsize start = file->len;

    g_string_set_size(file, start + (gsize)count);
    for (gsize i = start; i < file->len; i++) {
        file->str[i] = (char)vidadc_mix(i);
    }
}

/* The file is in memory and has no name, so nothing can be left behind. */
static bool show(VidadcSource *source, const GString *file, GError **error)
{
    int fd = memfd_create("vidadc-bench", MFD_CLOEXEC);
    g_autofree char *path = g_strdup_printf("/proc/self/fd/%d", fd);
    bool shown = fd >= 0 && fd_write_all(fd, file->str, file->len)
                     ? vidadc_source_set(source, "picture", path, 0, error)
                     : fd_fail(error, "cannot make a random picture");

    if (fd >= 0) {
        close(fd);
    }
    return shown;
}

bool show_random_still(VidadcSource *source, GError **error)
{
    const VidadcMode *mode = vidadc_source_plan(source)->mode;
    g_autoptr(GString) file = g_string_new(NULL);

    g_string_printf(file, "P6\n%d %d\n255\n", mode->width, mode->height);
    append_random_bytes(file, VIDADC_CHANNELS * mode->width * mode->height);
    return show(source, file, error);
}

bool show_random_clip(VidadcSource *source, GError **error)
{
    const VidadcMode *mode = vidadc_source_plan(source)->mode;
    g_autoptr(GString) file = g_string_new(NULL);

    g_string_printf(file, "YUV4MPEG2 W%d H%d F60:1 Ip A1:1 C420jpeg\n",
                    mode->width, mode->height);
    for (int frame = 0; frame < CLIP_FRAMES; frame++) {
        g_string_append(file, "FRAME\n");
        /* Luma, and two planes of chroma that are each a quarter as large. */
        append_random_bytes(file, mode->width * mode->height * 3 / 2);
    }
    return show(source, file, error);
}
