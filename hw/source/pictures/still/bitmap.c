/* SPDX-License-Identifier: MIT */
#include "source/pictures/still/bitmap.h"

#include <inttypes.h>

#include "core/error.h"

void vidadc_bitmap_clear(VidadcBitmap *bitmap)
{
    g_clear_object(&bitmap->pixbuf);
    g_clear_pointer(&bitmap->icc_profile, g_bytes_unref);
}

bool vidadc_bitmap_check_size(int64_t width, int64_t height, GError **error)
{
    if (width < 1 || height < 1) {
        return vidadc_fail(error, "it has no pixels");
    }
    return width <= VIDADC_STILL_MAX_MEGAPIXELS * INT64_C(1000000) / height ||
           vidadc_fail(error,
                       "%" PRId64 "x%" PRId64
                       " is over the limit of %d megapixels",
                       width, height, VIDADC_STILL_MAX_MEGAPIXELS);
}

bool vidadc_bitmap_allocate(VidadcBitmap *bitmap, int64_t width, int64_t height,
                            bool has_alpha, GError **error)
{
    if (!vidadc_bitmap_check_size(width, height, error)) {
        return false;
    }
    bitmap->pixbuf = gdk_pixbuf_new(GDK_COLORSPACE_RGB, has_alpha, CHAR_BIT,
                                    (int)width, (int)height);
    return bitmap->pixbuf || vidadc_fail(error, "out of memory");
}

uint8_t *vidadc_bitmap_row(const VidadcBitmap *bitmap, int y)
{
    return gdk_pixbuf_get_pixels(bitmap->pixbuf) +
           (size_t)y * (size_t)gdk_pixbuf_get_rowstride(bitmap->pixbuf);
}
