/* SPDX-License-Identifier: MIT */
/* HEIC and AVIF, through libheif. It also crops, turns and mirrors them. */
#include <libheif/heif.h>
#include <unistd.h>

#include "core/error.h"
#include "source/pictures/late-loading.h"
#include "source/pictures/still/bitmap.h"

#define MAX_SAMPLE_BITS 16

/* clang-format off */
#define FUNCTIONS(X)                                                           \
    X(heif_context_alloc) X(heif_context_free)                                 \
    X(heif_context_get_primary_image_handle) X(heif_context_read_from_reader)  \
    X(heif_decode_image) X(heif_image_get_bits_per_pixel_range)                \
    X(heif_image_get_height) X(heif_image_get_nclx_color_profile)              \
    X(heif_image_get_plane_readonly) X(heif_image_get_width)                   \
    X(heif_image_handle_get_height)                                            \
    X(heif_image_handle_get_luma_bits_per_pixel)                               \
    X(heif_image_handle_get_list_of_metadata_block_IDs)                        \
    X(heif_image_handle_get_metadata) X(heif_image_handle_get_metadata_size)   \
    X(heif_image_handle_get_nclx_color_profile)                                \
    X(heif_image_handle_get_raw_color_profile)                                 \
    X(heif_image_handle_get_raw_color_profile_size)                            \
    X(heif_image_handle_get_width) X(heif_image_handle_has_alpha_channel)      \
    X(heif_image_handle_is_premultiplied_alpha) X(heif_image_handle_release)   \
    X(heif_image_release) X(heif_init) X(heif_nclx_color_profile_free)
/* clang-format on */

typedef struct Libheif {
    FUNCTIONS(VIDADC_LIBRARY_MEMBER)
} Libheif;

typedef struct Reading {
    Libheif lib;
    int fd;
    int64_t offset, file_bytes;
    struct heif_context *context;
    struct heif_image_handle *handle;
    struct heif_image *image;
    bool deep, has_alpha; /* deep samples take two bytes */
} Reading;

static int64_t tell_file(void *data)
{
    return ((Reading *)data)->offset;
}

static int read_file(void *buffer, size_t bytes, void *data)
{
    Reading *reading = data;
    ssize_t length = pread(reading->fd, buffer, bytes, reading->offset);

    reading->offset += MAX(length, 0);
    return length != (ssize_t)bytes;
}

static int seek_file(int64_t offset, void *data)
{
    ((Reading *)data)->offset = offset;
    return 0;
}

static enum heif_reader_grow_status file_reaches(int64_t bytes, void *data)
{
    return bytes <= ((Reading *)data)->file_bytes
               ? heif_reader_grow_status_size_reached
               : heif_reader_grow_status_size_beyond_eof;
}

static bool check(struct heif_error result, GError **error)
{
    return result.code == heif_error_Ok ||
           vidadc_fail(error, "%s",
                       result.subcode == heif_suberror_End_of_data
                           ? VIDADC_STILL_CUT_SHORT
                           : result.message);
}

static bool find_picture(Reading *reading, GError **error)
{
    static const struct heif_reader reader = {
        .reader_api_version = 1,
        .get_position = tell_file,
        .read = read_file,
        .seek = seek_file,
        .wait_for_file_size = file_reaches,
    };
    const Libheif *lib = &reading->lib;

    return check(lib->heif_context_read_from_reader(reading->context, &reader,
                                                    reading, NULL),
                 error) &&
           check(lib->heif_context_get_primary_image_handle(reading->context,
                                                            &reading->handle),
                 error) &&
           vidadc_bitmap_check_size(
               lib->heif_image_handle_get_width(reading->handle),
               lib->heif_image_handle_get_height(reading->handle), error);
}

static bool decode(Reading *reading, GError **error)
{
    static const enum heif_chroma layouts[2][2] = {
        { heif_chroma_interleaved_RGB, heif_chroma_interleaved_RGBA },
        { heif_chroma_interleaved_RRGGBB_BE,
          heif_chroma_interleaved_RRGGBBAA_BE },
    };
    const Libheif *lib = &reading->lib;

    reading->deep = lib->heif_image_handle_get_luma_bits_per_pixel(
                        reading->handle) > CHAR_BIT;
    reading->has_alpha =
        lib->heif_image_handle_has_alpha_channel(reading->handle);
    return check(lib->heif_decode_image(
                     reading->handle, &reading->image, heif_colorspace_RGB,
                     layouts[reading->deep][reading->has_alpha], NULL),
                 error);
}

/* The container's tag, or else the one in the coded picture. */
static VidadcColourTag find_colour_tag(const Reading *reading)
{
    const Libheif *lib = &reading->lib;
    struct heif_color_profile_nclx *nclx = NULL;
    VidadcColourTag tag = { 0 };

    if (!lib->heif_image_handle_get_nclx_color_profile(reading->handle, &nclx)
             .code ||
        !lib->heif_image_get_nclx_color_profile(reading->image, &nclx).code) {
        tag = (VidadcColourTag){ nclx->color_primaries,
                                 nclx->transfer_characteristics };
        lib->heif_nclx_color_profile_free(nclx);
    }
    return tag;
}

static GBytes *find_profile(const Reading *reading)
{
    const Libheif *lib = &reading->lib;
    size_t bytes =
        lib->heif_image_handle_get_raw_color_profile_size(reading->handle);
    g_autofree void *data = g_malloc(bytes);

    return bytes && !lib->heif_image_handle_get_raw_color_profile(
                            reading->handle, data)
                         .code
               ? g_bytes_new_take(g_steal_pointer(&data), bytes)
               : NULL;
}

static int find_orientation(const Reading *reading)
{
    const Libheif *lib = &reading->lib;
    heif_item_id id = 0;
    size_t bytes =
        lib->heif_image_handle_get_list_of_metadata_block_IDs(reading->handle,
                                                              "Exif", &id, 1)
            ? lib->heif_image_handle_get_metadata_size(reading->handle, id)
            : 0;
    g_autofree uint8_t *item = g_malloc(bytes);

    return bytes && !lib->heif_image_handle_get_metadata(reading->handle, id,
                                                         item)
                         .code
               ? vidadc_heif_exif_orientation(reading->fd, item, bytes)
               : 0;
}

/* @map, if there is one, sees the samples before they lose their low bits. */
static void take_row(const Reading *reading, const uint8_t *in, int bits,
                     const VidadcColourMap *map, VidadcBitmap *bitmap, int y)
{
    int channels = gdk_pixbuf_get_n_channels(bitmap->pixbuf);
    unsigned max = (1U << bits) - 1;
    uint8_t *out = vidadc_bitmap_row(bitmap, y);

    for (int left = gdk_pixbuf_get_width(bitmap->pixbuf); left; left--) {
        unsigned samples[VIDADC_CHANNELS + 1] = { 0 };

        for (int i = 0; i < VIDADC_CHANNELS + reading->has_alpha; i++) {
            samples[i] = reading->deep ? in[0] << 8 | in[1] : in[0];
            in += 1 + reading->deep;
        }
        if (map) {
            vidadc_colour_map_pixel(map, samples);
        }
        for (int i = 0; i < channels; i++) {
            bool in_8_bits = !reading->deep || (map && i < VIDADC_CHANNELS);

            *out++ = in_8_bits ? samples[i]
                               : (samples[i] * UINT8_MAX + max / 2) / max;
        }
    }
}

static bool take_picture(const Reading *reading, VidadcBitmap *bitmap,
                         GError **error)
{
    const Libheif *lib = &reading->lib;
    const enum heif_channel all = heif_channel_interleaved;
    int bits = lib->heif_image_get_bits_per_pixel_range(reading->image, all);
    int height = lib->heif_image_get_height(reading->image, all), stride;
    const uint8_t *pixels =
        lib->heif_image_get_plane_readonly(reading->image, all, &stride);
    VidadcColourTag tag = find_colour_tag(reading);
    g_autofree VidadcColourMap *map = NULL;

    if (!vidadc_bitmap_allocate(
            bitmap, lib->heif_image_get_width(reading->image, all), height,
            reading->has_alpha &&
                !lib->heif_image_handle_is_premultiplied_alpha(reading->handle),
            error)) {
        return false;
    }
    bits = reading->deep ? CLAMP(bits, CHAR_BIT, MAX_SAMPLE_BITS) : CHAR_BIT;
    bitmap->orientation = find_orientation(reading);
    /* A profile can only give a poor likeness of HDR. */
    bitmap->icc_profile =
        vidadc_colour_is_hdr(tag) ? NULL : find_profile(reading);
    if (!bitmap->icc_profile && vidadc_colour_needs_map(tag)) {
        map = vidadc_colour_map_new(tag, bits);
    }
    for (int y = 0; y < height; y++) {
        take_row(reading, pixels + (ptrdiff_t)y * stride, bits, map, bitmap, y);
    }
    return true;
}

bool vidadc_bitmap_read_heif(VidadcBitmap *bitmap, int fd, GError **error)
{
    Reading reading = { .fd = fd, .file_bytes = lseek(fd, 0, SEEK_END) };
    const Libheif *lib = &reading.lib;
    bool good;

    if (!vidadc_library_load("libheif.so.1", FUNCTIONS(VIDADC_LIBRARY_NAME),
                             &reading.lib, "HEIC and AVIF need libheif",
                             error)) {
        return false;
    }
    /* This loads the codecs. If one is missing, decoding says so. */
    lib->heif_init(NULL);
    reading.context = lib->heif_context_alloc();
    good = find_picture(&reading, error) && decode(&reading, error) &&
           take_picture(&reading, bitmap, error);
    g_clear_pointer(&reading.image, lib->heif_image_release);
    g_clear_pointer(&reading.handle, lib->heif_image_handle_release);
    lib->heif_context_free(reading.context);
    return good;
}
