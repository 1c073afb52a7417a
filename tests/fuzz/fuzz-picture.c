/* SPDX-License-Identifier: MIT */
/* The parts of a picture file that we read ourselves, and not by a library. */
#include <unistd.h>

#include "source/pictures/still/bitmap.h"
#include "target.h"

/*
 * A JPEG's check takes memory for all its pixels; real ones have passed a
 * limit.
 */
static bool is_small_jpeg(const uint8_t *data, size_t bytes)
{
    for (size_t i = 0; i + 8 < bytes; i++) {
        bool is_frame_header =
            data[i] == 0xff && data[i + 1] >> 4 == 0xc && data[i + 1] != 0xc4;

        if (is_frame_header && (data[i + 5] || data[i + 7])) {
            return false;
        }
    }
    return true;
}

static void map_a_pixel(VidadcColourTag tag, Input input)
{
    g_autofree VidadcColourMap *map =
        vidadc_colour_map_new(tag, CHAR_BIT + (int)(input.left % 3));
    unsigned rgb[VIDADC_CHANNELS];

    for (int i = 0; i < VIDADC_CHANNELS; i++) {
        rgb[i] = (unsigned)take_number(&input);
    }
    vidadc_colour_map_pixel(map, rgb);
    g_assert_cmpuint(rgb[0] | rgb[1] | rgb[2], <=, UINT8_MAX);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t bytes)
{
    int fd = take_file(&(Input){ data, bytes });
    g_auto(VidadcBitmap) bitmap = { 0 };
    Input second_half = { data + bytes / 2, bytes - bytes / 2 };

    vidadc_bitmap_read_chunks(&bitmap, fd);
    if (vidadc_colour_needs_map(bitmap.colour)) {
        map_a_pixel(bitmap.colour, second_half);
    }
    vidadc_heif_exif_orientation(fd, second_half.data, second_half.left);
    if (vidadc_jpeg_lacks_end_marker(fd) && is_small_jpeg(data, bytes)) {
        vidadc_jpeg_has_all_data(fd);
    }
    close(fd);
    return 0;
}
