/* SPDX-License-Identifier: MIT */
#include "source/still.h"

#include <errno.h>
#include <gdk-pixbuf/gdk-pixbuf.h>
#include <pixman.h>
#include <unistd.h>

#include "core/error.h"

#define CHUNK_BYTES 65536
/* No mode is wider or higher. */
#define MAX_SIDE 4096

struct VidadcStill {
    pixman_image_t *image; /* x8r8g8b8, with any alpha already over black */
};

/* What the loader has told us so far. */
typedef struct Progress {
    VidadcSize size;
    bool too_large;
    bool first_row_seen, last_row_seen;
} Progress;

/* Runs once the header is read, before memory is taken for the pixels. */
static void on_size(GdkPixbufLoader *loader, int width, int height,
                    gpointer data)
{
    Progress *progress = data;

    progress->size = (VidadcSize){ width, height };
    progress->too_large = (int64_t)width * height >
                          VIDADC_STILL_MAX_MEGAPIXELS * INT64_C(1000000);
    if (progress->too_large) {
        gdk_pixbuf_loader_set_size(loader, 0, 0);
    }
}

/* Most loaders take a file that ends early without complaint. */
static void on_rows(GdkPixbufLoader *loader, int x, int y, int width,
                    int height, gpointer data)
{
    Progress *progress = data;

    progress->first_row_seen |= y == 0;
    progress->last_row_seen |= y + height >= progress->size.height;
}

static bool feed(GdkPixbufLoader *loader, int fd, const Progress *progress,
                 GError **error)
{
    g_autofree guchar *chunk = g_malloc(CHUNK_BYTES);
    ssize_t length = 0;

    while (!progress->too_large &&
           (length = read(fd, chunk, CHUNK_BYTES)) > 0) {
        if (!gdk_pixbuf_loader_write(loader, chunk, (gsize)length, error)) {
            return false;
        }
    }
    return length >= 0 || vidadc_fail(error, "%s", g_strerror(errno));
}

/* The WebP loader reports all rows at once, but the header has the length. */
static bool is_short_riff(int fd)
{
    struct {
        char magic[4];
        uint32_t length;
    } header;

    return pread(fd, &header, sizeof(header), 0) == sizeof(header) &&
           memcmp(header.magic, "RIFF", sizeof(header.magic)) == 0 &&
           lseek(fd, 0, SEEK_END) <
               (off_t)sizeof(header) + GUINT32_FROM_LE(header.length);
}

/* Upright, and no larger than any mode needs. */
static GdkPixbuf *tidy(GdkPixbuf *pixbuf, VidadcSize size)
{
    g_autoptr(GdkPixbuf) smaller = NULL;

    if (MAX(size.width, size.height) <= MAX_SIDE) {
        return gdk_pixbuf_apply_embedded_orientation(pixbuf);
    }
    size = vidadc_fitted_size(size, (VidadcSize){ MAX_SIDE, MAX_SIDE });
    smaller = gdk_pixbuf_scale_simple(pixbuf, size.width, size.height,
                                      GDK_INTERP_BILINEAR);
    return smaller && gdk_pixbuf_copy_options(pixbuf, smaller)
               ? gdk_pixbuf_apply_embedded_orientation(smaller)
               : NULL;
}

/* Without @error being set, NULL means that memory ran out. */
static GdkPixbuf *decode(int fd, GError **error)
{
    g_autoptr(GdkPixbufLoader) loader = gdk_pixbuf_loader_new();
    g_autoptr(GError) cause = NULL;
    Progress progress = { 0 };
    bool fed, cut_short;

    g_signal_connect(loader, "size-prepared", G_CALLBACK(on_size), &progress);
    g_signal_connect(loader, "area-updated", G_CALLBACK(on_rows), &progress);
    fed = feed(loader, fd, &progress, &cause);
    /* Closing makes up the rest of a JPEG, but it is also what decodes a TIFF.
     */
    cut_short =
        progress.first_row_seen != progress.last_row_seen || is_short_riff(fd);
    fed = gdk_pixbuf_loader_close(loader, fed ? &cause : NULL) && fed;
    if (progress.too_large) {
        vidadc_fail(error, "%dx%d is over the limit of %d megapixels",
                    progress.size.width, progress.size.height,
                    VIDADC_STILL_MAX_MEGAPIXELS);
    } else if (!fed || cut_short || !progress.first_row_seen ||
               !progress.last_row_seen ||
               !gdk_pixbuf_loader_get_pixbuf(loader)) {
        vidadc_fail(error, "%s",
                    cause ? cause->message
                          : "the file ends before the picture does");
    } else {
        return tidy(gdk_pixbuf_loader_get_pixbuf(loader), progress.size);
    }
    return NULL;
}

static pixman_image_t *flatten(const GdkPixbuf *pixbuf)
{
    int width = gdk_pixbuf_get_width(pixbuf);
    int height = gdk_pixbuf_get_height(pixbuf);
    int channels = gdk_pixbuf_get_n_channels(pixbuf);
    pixman_image_t *image =
        pixman_image_create_bits(PIXMAN_x8r8g8b8, width, height, NULL, 0);
    uint32_t *out = image ? pixman_image_get_data(image) : NULL;

    for (int y = 0; out && y < height; y++) {
        const guint8 *in = gdk_pixbuf_read_pixels(pixbuf) +
                           (size_t)y * (size_t)gdk_pixbuf_get_rowstride(pixbuf);

        for (int x = 0; x < width; x++, in += channels) {
            uint32_t alpha = channels == 4 ? in[3] : 255;

            *out++ = (in[0] * alpha + 127) / 255 << 16 |
                     (in[1] * alpha + 127) / 255 << 8 |
                     (in[2] * alpha + 127) / 255;
        }
    }
    return image;
}

VidadcStill *vidadc_still_load(int fd, GError **error)
{
    g_autoptr(GdkPixbuf) pixbuf = decode(fd, error);
    pixman_image_t *image = pixbuf ? flatten(pixbuf) : NULL;
    VidadcStill *still;

    if (!image) {
        if (error && !*error) {
            vidadc_fail(error, "out of memory");
        }
        return NULL;
    }
    still = g_new0(VidadcStill, 1);
    still->image = image;
    return still;
}

void vidadc_still_free(VidadcStill *still)
{
    if (still) {
        pixman_image_unref(still->image);
        g_free(still);
    }
}

/* Area averaging when shrinking, linear interpolation when enlarging. */
static pixman_image_t *scale(pixman_image_t *image, VidadcSize from,
                             VidadcSize to)
{
    pixman_image_t *scaled =
        pixman_image_create_bits(PIXMAN_x8r8g8b8, to.width, to.height, NULL, 0);
    pixman_fixed_t x = (pixman_fixed_t)(((int64_t)from.width << 16) / to.width);
    pixman_fixed_t y =
        (pixman_fixed_t)(((int64_t)from.height << 16) / to.height);
    pixman_transform_t transform;

    pixman_transform_init_scale(&transform, x, y);
    pixman_image_set_transform(image, &transform);
    pixman_image_set_repeat(image, PIXMAN_REPEAT_PAD);
    if (from.width > to.width || from.height > to.height) {
        int count;
        pixman_fixed_t *filter = pixman_filter_create_separable_convolution(
            &count, x, y, PIXMAN_KERNEL_BOX, PIXMAN_KERNEL_BOX,
            PIXMAN_KERNEL_BOX, PIXMAN_KERNEL_BOX, 4, 4);

        pixman_image_set_filter(image, PIXMAN_FILTER_SEPARABLE_CONVOLUTION,
                                filter, count);
        free(filter);
    } else {
        pixman_image_set_filter(image, PIXMAN_FILTER_BILINEAR, NULL, 0);
    }
    pixman_image_composite32(PIXMAN_OP_SRC, image, NULL, scaled, 0, 0, 0, 0, 0,
                             0, to.width, to.height);
    return scaled;
}

VidadcCanvas *vidadc_still_fit(const VidadcStill *still, int width, int height)
{
    VidadcCanvas *canvas = vidadc_canvas_new(width, height);
    VidadcSize from = { pixman_image_get_width(still->image),
                        pixman_image_get_height(still->image) };
    VidadcSize to = vidadc_fitted_size(from, (VidadcSize){ width, height });
    pixman_image_t *image = to.width == from.width && to.height == from.height
                                ? pixman_image_ref(still->image)
                                : scale(still->image, from, to);
    const uint32_t *pixel = pixman_image_get_data(image);

    for (int y = 0; y < to.height; y++) {
        int at =
            (y + (height - to.height) / 2) * width + (width - to.width) / 2;

        for (int x = 0; x < to.width; x++, at++, pixel++) {
            canvas->planes[VIDADC_RED][at] = (uint8_t)(*pixel >> 16);
            canvas->planes[VIDADC_GREEN][at] = (uint8_t)(*pixel >> 8);
            canvas->planes[VIDADC_BLUE][at] = (uint8_t)*pixel;
        }
    }
    pixman_image_unref(image);
    return canvas;
}
