/* SPDX-License-Identifier: MIT */
/*
 * TIFF, through libtiff. gdk-pixbuf uses that too, but does not tell whether it
 * has applied the alpha, kept it or lost it, which depends on the kind of file.
 */
#include <fcntl.h>
#include <tiffio.h>
#include <unistd.h>

#include "core/error.h"
#include "source/pictures/late-loading.h"
#include "source/pictures/still/bitmap.h"

#define MESSAGE_BYTES 1024 /* as TIFFRGBAImageBegin() wants it */
#define MAX_PIXEL_BYTES 8
#define ALPHA_SHIFT 24

/* clang-format off */
#define FUNCTIONS(X)                                                           \
    X(TIFFClose) X(TIFFFdOpenExt) X(TIFFGetField) X(TIFFOpenOptionsAlloc)      \
    X(TIFFOpenOptionsFree) X(TIFFOpenOptionsSetErrorHandlerExtR)               \
    X(TIFFOpenOptionsSetMaxSingleMemAlloc)                                     \
    X(TIFFOpenOptionsSetWarningHandlerExtR) X(TIFFRGBAImageBegin)              \
    X(TIFFRGBAImageEnd) X(TIFFRGBAImageGet) X(TIFFSetField)
/* clang-format on */

typedef struct Libtiff {
    FUNCTIONS(VIDADC_LIBRARY_MEMBER)
} Libtiff;

typedef struct Reading {
    TIFFRGBAImage image; /* first, so that put_with_alpha() finds the rest */
    tileContigRoutine put_colours;
    int alpha_sample; /* of a pixel; 0 if no alpha is left to apply */
    Libtiff lib;
    char message[MESSAGE_BYTES];
} Reading;

G_GNUC_PRINTF(4, 0)
static int on_message(TIFF *tiff, void *message, const char *module,
                      const char *format, va_list arguments)
{
    if (message) {
        g_vsnprintf(message, MESSAGE_BYTES, format, arguments);
    }
    return true;
}

/*
 * libtiff's own routines drop the alpha of palettes, CMYK and 16-bit grey. They
 * get a row at a time, since some miscount the part of a tile that they skip.
 */
static void put_with_alpha(TIFFRGBAImage *image, uint32_t *out, uint32_t x,
                           uint32_t y, uint32_t width, uint32_t height,
                           int32_t in_skew, int32_t out_skew, unsigned char *in)
{
    const Reading *reading = (const Reading *)image;
    size_t pixel_bytes =
        image->samplesperpixel * image->bitspersample / CHAR_BIT;

    for (uint32_t row = 0; row < height; row++) {
        reading->put_colours(image, out, x, y + row, width, 1, 0, 0, in);
        for (uint32_t column = 0; column < width;
             column++, out++, in += pixel_bytes) {
            uint32_t alpha =
                image->bitspersample == CHAR_BIT
                    ? in[reading->alpha_sample]
                    : (((const uint16_t *)in)[reading->alpha_sample] + 128) /
                          257;

            *out = (*out & ((1U << ALPHA_SHIFT) - 1)) | alpha << ALPHA_SHIFT;
        }
        in += in_skew * pixel_bytes;
        out += out_skew;
    }
}

static bool begin(Reading *reading, TIFF *tiff)
{
    const Libtiff *lib = &reading->lib;
    TIFFRGBAImage *image = &reading->image;
    uint16_t extras = 0, *kinds = NULL;
    bool unapplied =
        lib->TIFFGetField(tiff, TIFFTAG_EXTRASAMPLES, &extras, &kinds) &&
        extras && kinds[0] == EXTRASAMPLE_UNASSALPHA;

    /*
     * Told that the alpha has been applied, libtiff leaves the colours alone.
     */
    if (unapplied) {
        g_autofree uint16_t *applied = g_new0(uint16_t, extras);

        applied[0] = EXTRASAMPLE_ASSOCALPHA;
        lib->TIFFSetField(tiff, TIFFTAG_EXTRASAMPLES, extras, applied);
    }
    if (!lib->TIFFRGBAImageBegin(image, tiff, true, reading->message)) {
        return false;
    }
    image->req_orientation = image->orientation;
    reading->alpha_sample =
        unapplied ? MAX(image->samplesperpixel - extras, 0) : 0;
    if (reading->alpha_sample && image->isContig &&
        image->bitspersample >= CHAR_BIT &&
        image->photometric != PHOTOMETRIC_YCBCR) {
        reading->put_colours = image->put.contig;
        image->put.contig = put_with_alpha;
    }
    return true;
}

static bool read_pixels(Reading *reading, VidadcBitmap *bitmap, GError **error)
{
    TIFFRGBAImage *image = &reading->image;
    uint32_t opaque =
        reading->alpha_sample ? 0 : (uint32_t)UINT8_MAX << ALPHA_SHIFT;
    uint32_t *pixels;

    if (!vidadc_bitmap_allocate(bitmap, image->width, image->height, true,
                                error)) {
        return false;
    }
    pixels = (uint32_t *)vidadc_bitmap_row(bitmap, 0);
    if (!reading->lib.TIFFRGBAImageGet(image, pixels, image->width,
                                       image->height)) {
        return vidadc_fail(error, "the TIFF data is damaged or cut short: %s",
                           reading->message);
    }
    for (size_t i = 0; i < (size_t)image->width * image->height; i++) {
        pixels[i] = GUINT32_TO_LE(pixels[i] | opaque);
    }
    bitmap->orientation = image->orientation;
    return true;
}

/* Or NULL. */
static TIFF *open_tiff(Reading *reading, int fd)
{
    const Libtiff *lib = &reading->lib;
    TIFFOpenOptions *options = lib->TIFFOpenOptionsAlloc();
    int own_fd = fcntl(fd, F_DUPFD_CLOEXEC, 0);
    TIFF *tiff;

    lib->TIFFOpenOptionsSetErrorHandlerExtR(options, on_message,
                                            reading->message);
    lib->TIFFOpenOptionsSetWarningHandlerExtR(options, on_message, NULL);
    lib->TIFFOpenOptionsSetMaxSingleMemAlloc(
        options,
        (tmsize_t)VIDADC_STILL_MAX_MEGAPIXELS * 1000000 * MAX_PIXEL_BYTES);
    /* "m": a mapped file that shrinks would end the emulator. */
    tiff = lib->TIFFFdOpenExt(own_fd, "TIFF", "rm", options);
    lib->TIFFOpenOptionsFree(options);
    if (!tiff) {
        close(own_fd);
    }
    return tiff;
}

bool vidadc_bitmap_read_tiff(VidadcBitmap *bitmap, int fd, GError **error)
{
    Reading reading = { 0 };
    uint32_t profile_bytes;
    const void *profile;
    TIFF *tiff;
    bool good;

    if (!vidadc_library_load("libtiff.so.6", FUNCTIONS(VIDADC_LIBRARY_NAME),
                             &reading.lib, "TIFF needs libtiff", error)) {
        return false;
    }
    tiff = open_tiff(&reading, fd);
    if (!tiff) {
        return vidadc_fail(error, "the TIFF file is damaged or cut short: %s",
                           reading.message);
    }
    if (begin(&reading, tiff)) {
        good = read_pixels(&reading, bitmap, error);
        reading.lib.TIFFRGBAImageEnd(&reading.image);
    } else {
        good = vidadc_fail(error, "%s", reading.message);
    }
    if (reading.lib.TIFFGetField(tiff, TIFFTAG_ICCPROFILE, &profile_bytes,
                                 &profile)) {
        bitmap->icc_profile = g_bytes_new(profile, profile_bytes);
    }
    reading.lib.TIFFClose(tiff);
    return good;
}
