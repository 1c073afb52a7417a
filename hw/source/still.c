/* SPDX-License-Identifier: MIT */
#include "source/still.h"

#include <errno.h>
#include <fcntl.h>
#include <gdk-pixbuf/gdk-pixbuf.h>
#include <pixman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/error.h"

#define CHUNK_BYTES 65536
/* pixman's coordinates have 16 bits, and no mode needs more than this. */
#define MAX_SIDE 16384

struct VidadcStill {
    pixman_image_t *image; /* x8r8g8b8, with any alpha already over black */
};

typedef struct Size {
    int width, height;
} Size;

static bool too_large(const Size *size)
{
    return (int64_t)size->width * size->height >
           VIDADC_STILL_MAX_MEGAPIXELS * INT64_C(1000000);
}

/* Runs once the header is read, before memory is taken for the pixels. */
static void on_size(GdkPixbufLoader *loader, int width, int height,
                    gpointer data)
{
    Size *size = data;
    int64_t side = MAX(width, height);

    *size = (Size){ width, height };
    if (too_large(size)) {
        gdk_pixbuf_loader_set_size(loader, 0, 0);
    } else if (side > MAX_SIDE) {
        gdk_pixbuf_loader_set_size(
            loader, (int)MAX(width * (int64_t)MAX_SIDE / side, 1),
            (int)MAX(height * (int64_t)MAX_SIDE / side, 1));
    }
}

static bool feed(GdkPixbufLoader *loader, int fd, const Size *size,
                 GError **error)
{
    g_autofree guchar *chunk = g_malloc(CHUNK_BYTES);
    ssize_t length = 0;

    while (!too_large(size) && (length = read(fd, chunk, CHUNK_BYTES)) > 0) {
        if (!gdk_pixbuf_loader_write(loader, chunk, (gsize)length, error)) {
            return false;
        }
    }
    return length >= 0 || vidadc_fail(error, "%s", g_strerror(errno));
}

static GdkPixbuf *decode(int fd, GError **error)
{
    g_autoptr(GdkPixbufLoader) loader = gdk_pixbuf_loader_new();
    g_autoptr(GError) cause = NULL;
    Size size = { 0 };
    bool fed;

    g_signal_connect(loader, "size-prepared", G_CALLBACK(on_size), &size);
    fed = feed(loader, fd, &size, &cause);
    fed = gdk_pixbuf_loader_close(loader, fed ? &cause : NULL) && fed;
    if (too_large(&size)) {
        vidadc_fail(error, "%dx%d is over the limit of %d megapixels",
                    size.width, size.height, VIDADC_STILL_MAX_MEGAPIXELS);
        return NULL;
    }
    if (!fed || !gdk_pixbuf_loader_get_pixbuf(loader)) {
        vidadc_fail(error, "%s", cause ? cause->message : "it has no pixels");
        return NULL;
    }
    return gdk_pixbuf_apply_embedded_orientation(
        gdk_pixbuf_loader_get_pixbuf(loader));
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

static pixman_image_t *load_image(const char *path, GError **error)
{
    /* Without O_NONBLOCK a named pipe would hang the emulator here. */
    int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    g_autoptr(GdkPixbuf) pixbuf = NULL;
    pixman_image_t *image = NULL;
    struct stat status;

    if (fd < 0 || fstat(fd, &status) < 0) {
        vidadc_fail(error, "%s", g_strerror(errno));
    } else if (!S_ISREG(status.st_mode)) {
        vidadc_fail(error, "not a regular file");
    } else if (status.st_size == 0) {
        vidadc_fail(error, "the file is empty");
    } else {
        pixbuf = decode(fd, error);
    }
    if (fd >= 0) {
        close(fd);
    }
    if (pixbuf) {
        image = flatten(pixbuf);
        if (!image) {
            vidadc_fail(error, "out of memory");
        }
    }
    return image;
}

VidadcStill *vidadc_still_load(const char *path, GError **error)
{
    g_autoptr(GError) cause = NULL;
    pixman_image_t *image = load_image(path, &cause);
    VidadcStill *still;

    if (!image) {
        vidadc_fail(error, "cannot read picture '%s': %s", path,
                    cause->message);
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
static pixman_image_t *scale(pixman_image_t *image, Size from, Size to)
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

static Size fitted_size(Size picture, Size frame)
{
    int64_t width =
        vidadc_div_round((int64_t)picture.width * frame.height, picture.height);
    int64_t height =
        vidadc_div_round((int64_t)picture.height * frame.width, picture.width);

    return (Size){ (int)CLAMP(width, 1, frame.width),
                   (int)CLAMP(height, 1, frame.height) };
}

VidadcCanvas *vidadc_still_fit(const VidadcStill *still, int width, int height)
{
    VidadcCanvas *canvas = vidadc_canvas_new(width, height);
    Size from = { pixman_image_get_width(still->image),
                  pixman_image_get_height(still->image) };
    Size to = fitted_size(from, (Size){ width, height });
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
