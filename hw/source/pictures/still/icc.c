/* SPDX-License-Identifier: MIT */
/* ICC profiles, through Little CMS. */
#include <lcms2.h>

#include "source/pictures/late-loading.h"
#include "source/pictures/still/bitmap.h"

/* The many profiles of sRGB differ from each other by up to so much. */
#define SRGB_TOLERANCE_CODES 4
#define PROBE_STEP_CODES 17

/* clang-format off */
#define FUNCTIONS(X)                                                           \
    X(cmsCloseProfile) X(cmsCreateTransform) X(cmsCreate_sRGBProfile)          \
    X(cmsDeleteTransform) X(cmsDoTransform) X(cmsGetColorSpace)                \
    X(cmsOpenProfileFromMem)
/* clang-format on */

typedef struct Lcms {
    FUNCTIONS(VIDADC_LIBRARY_MEMBER)
} Lcms;

/* By what it does, since a name proves nothing. */
static bool is_srgb(const Lcms *lcms, cmsHTRANSFORM transform, bool grey)
{
    const int steps = UINT8_MAX / PROBE_STEP_CODES + 1;

    for (int i = 0; i < (grey ? steps : steps * steps * steps); i++) {
        uint8_t in[4] = { 0 }, out[4];

        for (int channel = 0, rest = i; channel < VIDADC_CHANNELS; channel++) {
            in[channel] = (uint8_t)(rest % steps * PROBE_STEP_CODES);
            rest /= grey ? 1 : steps;
        }
        lcms->cmsDoTransform(transform, in, out, 1);
        for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
            if (abs(in[channel] - out[channel]) > SRGB_TOLERANCE_CODES) {
                return false;
            }
        }
    }
    return true;
}

static bool has_colour(const VidadcBitmap *bitmap)
{
    int channels = gdk_pixbuf_get_n_channels(bitmap->pixbuf);
    int width = gdk_pixbuf_get_width(bitmap->pixbuf);

    for (int y = 0; y < gdk_pixbuf_get_height(bitmap->pixbuf); y++) {
        const uint8_t *pixel = vidadc_bitmap_row(bitmap, y);

        for (int x = 0; x < width; x++, pixel += channels) {
            if (pixel[0] != pixel[1] || pixel[1] != pixel[2]) {
                return true;
            }
        }
    }
    return false;
}

/* NULL if there is nothing to do, or if the profile is not for such pixels. */
static cmsHTRANSFORM new_transform(const Lcms *lcms, cmsHPROFILE profile,
                                   const VidadcBitmap *bitmap)
{
    bool grey = lcms->cmsGetColorSpace(profile) == cmsSigGrayData;
    int channels = gdk_pixbuf_get_n_channels(bitmap->pixbuf);
    cmsUInt32Number rgb =
        channels == VIDADC_CHANNELS ? TYPE_RGB_8 : TYPE_RGBA_8;
    cmsHPROFILE srgb = lcms->cmsCreate_sRGBProfile();
    /* A pixbuf has grey in all three channels. */
    cmsHTRANSFORM transform = lcms->cmsCreateTransform(
        profile, grey ? TYPE_GRAY_8 | EXTRA_SH(channels - 1) : rgb, srgb, rgb,
        INTENT_RELATIVE_COLORIMETRIC, cmsFLAGS_BLACKPOINTCOMPENSATION);

    lcms->cmsCloseProfile(srgb);
    if (transform &&
        (is_srgb(lcms, transform, grey) || (grey && has_colour(bitmap)))) {
        g_clear_pointer(&transform, lcms->cmsDeleteTransform);
    }
    return transform;
}

bool vidadc_bitmap_apply_profile(VidadcBitmap *bitmap, GError **error)
{
    gsize bytes;
    const void *data = g_bytes_get_data(bitmap->icc_profile, &bytes);
    cmsHTRANSFORM transform;
    cmsHPROFILE profile;
    Lcms lcms;

    if (!vidadc_library_load("liblcms2.so.2", FUNCTIONS(VIDADC_LIBRARY_NAME),
                             &lcms, "its colour profile needs Little CMS",
                             error)) {
        return false;
    }
    /*
     * As in a browser, a damaged profile does not keep the picture from
     * showing.
     */
    profile =
        bytes ? lcms.cmsOpenProfileFromMem(data, (cmsUInt32Number)bytes) : NULL;
    if (!profile) {
        return true;
    }
    transform = new_transform(&lcms, profile, bitmap);
    for (int y = 0; transform && y < gdk_pixbuf_get_height(bitmap->pixbuf);
         y++) {
        uint8_t *row = vidadc_bitmap_row(bitmap, y);

        lcms.cmsDoTransform(transform, row, row,
                            gdk_pixbuf_get_width(bitmap->pixbuf));
    }
    g_clear_pointer(&transform, lcms.cmsDeleteTransform);
    lcms.cmsCloseProfile(profile);
    return true;
}
