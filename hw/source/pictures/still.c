/* SPDX-License-Identifier: MIT */
#include "source/pictures/still.h"

#include <pixman.h>

#include "core/error.h"
#include "source/pictures/still/bitmap.h"

/* No mode is wider or higher. */
#define MAX_SIDE 4096
#define FIRST_SIDEWAYS_ORIENTATION 5
#define LAST_ORIENTATION 8

struct VidadcStill {
    pixman_image_t *image; /* x8r8g8b8, with any alpha already over black */
    VidadcSize size;
};

static VidadcSize size_of(const GdkPixbuf *pixbuf)
{
    return (VidadcSize){ gdk_pixbuf_get_width(pixbuf),
                         gdk_pixbuf_get_height(pixbuf) };
}

static bool replace_pixbuf(VidadcBitmap *bitmap, GdkPixbuf *pixbuf,
                           GError **error)
{
    g_object_unref(bitmap->pixbuf);
    bitmap->pixbuf = pixbuf;
    return pixbuf || vidadc_fail(error, "out of memory");
}

/* To no more than any mode needs. */
static bool shrink(VidadcBitmap *bitmap, GError **error)
{
    VidadcSize size = size_of(bitmap->pixbuf);

    if (MAX(size.width, size.height) <= MAX_SIDE) {
        return true;
    }
    size = vidadc_fitted_size(size, (VidadcSize){ MAX_SIDE, MAX_SIDE });
    return replace_pixbuf(bitmap,
                          gdk_pixbuf_scale_simple(bitmap->pixbuf, size.width,
                                                  size.height,
                                                  GDK_INTERP_BILINEAR),
                          error);
}

static bool turn_upright(VidadcBitmap *bitmap, GError **error)
{
    g_autofree char *orientation = g_strdup_printf("%d", bitmap->orientation);

    gdk_pixbuf_remove_option(bitmap->pixbuf, "orientation");
    gdk_pixbuf_set_option(bitmap->pixbuf, "orientation", orientation);
    return replace_pixbuf(
        bitmap, gdk_pixbuf_apply_embedded_orientation(bitmap->pixbuf), error);
}

static void apply_colour_tag(VidadcBitmap *bitmap)
{
    g_autofree VidadcColourMap *map =
        vidadc_colour_map_new(bitmap->colour, CHAR_BIT);
    int channels = gdk_pixbuf_get_n_channels(bitmap->pixbuf);
    VidadcSize size = size_of(bitmap->pixbuf);

    for (int y = 0; y < size.height; y++) {
        uint8_t *pixel = vidadc_bitmap_row(bitmap, y);

        for (int x = 0; x < size.width; x++, pixel += channels) {
            unsigned rgb[] = { pixel[0], pixel[1], pixel[2] };

            vidadc_colour_map_pixel(map, rgb);
            for (int i = 0; i < VIDADC_CHANNELS; i++) {
                pixel[i] = (uint8_t)rgb[i];
            }
        }
    }
}

static bool convert_to_srgb(VidadcBitmap *bitmap, GError **error)
{
    if (vidadc_colour_needs_map(bitmap->colour)) {
        apply_colour_tag(bitmap);
        return true;
    }
    return !bitmap->icc_profile || vidadc_bitmap_apply_profile(bitmap, error);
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
            uint8_t alpha = channels == 4 ? in[3] : UINT8_MAX;

            *out++ = vidadc_colour_over_black(in[0], alpha) << 16 |
                     vidadc_colour_over_black(in[1], alpha) << 8 |
                     vidadc_colour_over_black(in[2], alpha);
        }
    }
    return image;
}

static VidadcStill *develop(VidadcBitmap *bitmap, GError **error)
{
    VidadcStill still;

    still.size = size_of(bitmap->pixbuf);
    if (bitmap->orientation >= FIRST_SIDEWAYS_ORIENTATION &&
        bitmap->orientation <= LAST_ORIENTATION) {
        still.size = (VidadcSize){ still.size.height, still.size.width };
    }
    if (!shrink(bitmap, error) || !turn_upright(bitmap, error) ||
        !convert_to_srgb(bitmap, error)) {
        return NULL;
    }
    still.image = flatten(bitmap->pixbuf);
    if (!still.image) {
        vidadc_fail(error, "out of memory");
        return NULL;
    }
    return g_memdup2(&still, sizeof(still));
}

VidadcStill *vidadc_still_load(int fd, VidadcStillFormat format, GError **error)
{
    static bool (*const readers[])(VidadcBitmap *, int, GError **) = {
        [VIDADC_STILL_OTHER] = vidadc_bitmap_read_other,
        [VIDADC_STILL_HEIF] = vidadc_bitmap_read_heif,
        [VIDADC_STILL_TIFF] = vidadc_bitmap_read_tiff,
    };
    g_auto(VidadcBitmap) bitmap = { 0 };

    return readers[format](&bitmap, fd, error) ? develop(&bitmap, error) : NULL;
}

VidadcStill *vidadc_still_new(const uint8_t *rgb, VidadcSize size,
                              GError **error)
{
    g_auto(VidadcBitmap) bitmap = { 0 };

    if (!vidadc_bitmap_check_size(size.width, size.height, error)) {
        return NULL;
    }
    bitmap.pixbuf = gdk_pixbuf_new_from_data(
        rgb, GDK_COLORSPACE_RGB, false, CHAR_BIT, size.width, size.height,
        VIDADC_CHANNELS * size.width, NULL, NULL);
    return develop(&bitmap, error);
}

VidadcSize vidadc_still_size(const VidadcStill *still)
{
    return still->size;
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

VidadcCanvas *vidadc_still_fit(const VidadcStill *still, int width, int height,
                               bool stretch)
{
    VidadcCanvas *canvas = vidadc_canvas_new(width, height);
    VidadcSize from = { pixman_image_get_width(still->image),
                        pixman_image_get_height(still->image) };
    VidadcSize room = { width, height };
    VidadcSize to = stretch ? room : vidadc_fitted_size(from, room);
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
