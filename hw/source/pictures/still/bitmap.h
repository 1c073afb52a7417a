/* SPDX-License-Identifier: MIT */
/* A still as its file has it, and the parts of still.c that work on that. */
#ifndef VIDADC_STILL_BITMAP_H
#define VIDADC_STILL_BITMAP_H

#include <gdk-pixbuf/gdk-pixbuf.h>

#include "source/canvas.h"
#include "source/pictures/colour.h"

#define VIDADC_STILL_MAX_MEGAPIXELS 128
#define VIDADC_STILL_CUT_SHORT "the file ends before the picture does"

typedef struct VidadcBitmap {
    GdkPixbuf *pixbuf; /* any alpha has not been applied yet */
    int orientation;   /* EXIF's, from 1 to 8; any other is upright */
    GBytes *icc_profile;
    VidadcColourTag colour;
} VidadcBitmap;

/* bitmap.c */
void vidadc_bitmap_clear(VidadcBitmap *bitmap);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VidadcBitmap, vidadc_bitmap_clear)
bool vidadc_bitmap_check_size(int64_t width, int64_t height, GError **error);
/* Checks the size, and makes the pixbuf. */
bool vidadc_bitmap_allocate(VidadcBitmap *bitmap, int64_t width, int64_t height,
                            bool has_alpha, GError **error);
uint8_t *vidadc_bitmap_row(const VidadcBitmap *bitmap, int y);

/* heif.c, tiff.c and, for all other formats, pixbuf.c */
bool vidadc_bitmap_read_heif(VidadcBitmap *bitmap, int fd, GError **error);
bool vidadc_bitmap_read_tiff(VidadcBitmap *bitmap, int fd, GError **error);
bool vidadc_bitmap_read_other(VidadcBitmap *bitmap, int fd, GError **error);

/* chunks.c */
/*
 * Adds what gdk-pixbuf misses in a PNG or WebP. False if the file is cut short.
 */
bool vidadc_bitmap_read_chunks(VidadcBitmap *bitmap, int fd);
/*
 * From a HEIF file's EXIF @item. It is 0 if the file has HEIF's own turns or
 * mirrors, of which EXIF's are then only a copy.
 */
int vidadc_heif_exif_orientation(int fd, const uint8_t *item, size_t bytes);

/* jpeg.c */
bool vidadc_jpeg_lacks_end_marker(int fd);
bool vidadc_jpeg_has_all_data(int fd);

/* icc.c: converts the pixels to sRGB. */
bool vidadc_bitmap_apply_profile(VidadcBitmap *bitmap, GError **error);

#endif
