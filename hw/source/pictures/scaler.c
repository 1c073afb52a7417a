/* SPDX-License-Identifier: MIT */
#include "source/pictures/scaler.h"

#include <string.h>

#include "source/pictures/colour.h"

#define SCALER_FLAGS                                         \
    (SWS_BICUBIC | SWS_FULL_CHR_H_INT | SWS_FULL_CHR_H_INP | \
     SWS_ACCURATE_RND | SWS_BITEXACT)
#define UNITY_Q16 (1 << 16)
/* HDR would show steps if it were cut to 8 bits before it is mapped. */
#define HDR_BITS 12

enum {
    PLANE_G,
    PLANE_B,
    PLANE_R,
    PLANE_ALPHA
};

typedef struct Conversion {
    int from_format, to_format;
    VidadcSize from, to;
    VidadcColourTag colour;
} Conversion;

struct VidadcScaler {
    const VidadcDecoder *decoder;
    VidadcSwscale sws;

    /* These are made for the conversion. */
    Conversion conversion;
    struct SwsContext *context;
    int untagged_is_full_range;
    VidadcColourMap *map; /* or NULL */
    AVFrame *scaled;
};

VidadcScaler *vidadc_scaler_new(const VidadcDecoder *decoder, GError **error)
{
    g_autofree VidadcScaler *scaler = g_new0(VidadcScaler, 1);

    scaler->decoder = decoder;
    return vidadc_swscale_load(&scaler->sws, error) ? g_steal_pointer(&scaler)
                                                    : NULL;
}

static void drop_conversion(VidadcScaler *scaler)
{
    g_clear_pointer(&scaler->context, scaler->sws.sws_freeContext);
    g_clear_pointer(&scaler->map, g_free);
    scaler->decoder->av.av_frame_free(&scaler->scaled);
}

void vidadc_scaler_free(VidadcScaler *scaler)
{
    if (scaler) {
        drop_conversion(scaler);
        g_free(scaler);
    }
}

/* What the frame does not say, the container may. */
static VidadcColourTag find_colour_tag(const VidadcDecoder *decoder)
{
    VidadcColourTag tag = { decoder->frame->color_primaries,
                            decoder->frame->color_trc };

    if (decoder->codec && tag.primaries == AVCOL_PRI_UNSPECIFIED) {
        tag.primaries = decoder->stream->codecpar->color_primaries;
    }
    if (decoder->codec && tag.transfer == AVCOL_TRC_UNSPECIFIED) {
        tag.transfer = decoder->stream->codecpar->color_trc;
    }
    return tag;
}

static Conversion plan_conversion(const VidadcDecoder *decoder, VidadcSize size)
{
    static const int formats[2][2] = { { AV_PIX_FMT_GBRP, AV_PIX_FMT_GBRAP },
                                       { AV_PIX_FMT_GBRP12,
                                         AV_PIX_FMT_GBRAP12 } };
    const AVFrame *frame = decoder->frame;
    const AVPixFmtDescriptor *layout =
        decoder->av.av_pix_fmt_desc_get(frame->format);
    VidadcColourTag colour = find_colour_tag(decoder);
    /* GIF's decoder has made what is transparent black. */
    bool alpha = layout && (layout->flags & AV_PIX_FMT_FLAG_ALPHA) &&
                 !g_str_equal(decoder->format, "gif");

    return (Conversion){ frame->format,
                         formats[vidadc_colour_is_hdr(colour)][alpha],
                         { frame->width, frame->height },
                         size,
                         colour };
}

/* sws_getCachedContext() never knows a full-range format's context again. */
static bool prepare(VidadcScaler *scaler, Conversion wanted)
{
    const VidadcFfmpeg *av = &scaler->decoder->av;
    int *matrix, unused;

    if (scaler->context &&
        !memcmp(&scaler->conversion, &wanted, sizeof(wanted))) {
        return true;
    }
    drop_conversion(scaler);
    scaler->conversion = wanted;
    scaler->scaled = av->av_frame_alloc();
    if (!scaler->scaled) {
        return false;
    }
    scaler->scaled->format = wanted.to_format;
    scaler->scaled->width = wanted.to.width;
    scaler->scaled->height = wanted.to.height;
    if (av->av_frame_get_buffer(scaler->scaled, 0) < 0) {
        return false;
    }
    if (vidadc_colour_needs_map(wanted.colour)) {
        scaler->map = vidadc_colour_map_new(
            wanted.colour,
            vidadc_colour_is_hdr(wanted.colour) ? HDR_BITS : CHAR_BIT);
    }
    scaler->context = scaler->sws.sws_getContext(
        wanted.from.width, wanted.from.height, wanted.from_format,
        wanted.to.width, wanted.to.height, wanted.to_format, SCALER_FLAGS, NULL,
        NULL, NULL);
    if (scaler->context) {
        scaler->sws.sws_getColorspaceDetails(
            scaler->context, &matrix, &scaler->untagged_is_full_range, &matrix,
            &unused, &unused, &unused, &unused);
    }
    return scaler->context;
}

static bool is_full_range(const AVFrame *frame, bool if_untagged)
{
    return frame->color_range == AVCOL_RANGE_UNSPECIFIED
               ? if_untagged
               : frame->color_range == AVCOL_RANGE_JPEG;
}

/* Untagged video is BT.601, as for ffmpeg. */
static bool scale(VidadcScaler *scaler)
{
    const VidadcSwscale *sws = &scaler->sws;
    const AVFrame *frame = scaler->decoder->frame;
    const int *matrix = sws->sws_getCoefficients(frame->colorspace);

    sws->sws_setColorspaceDetails(
        scaler->context, matrix,
        is_full_range(frame, scaler->untagged_is_full_range), matrix, true, 0,
        UNITY_Q16, UNITY_Q16);
    return sws->sws_scale(scaler->context, (const uint8_t *const *)frame->data,
                          frame->linesize, 0, frame->height,
                          scaler->scaled->data, scaler->scaled->linesize) > 0;
}

static uint8_t *row_of(const AVFrame *frame, int plane, int y)
{
    return frame->data[plane] + (ptrdiff_t)y * frame->linesize[plane];
}

static unsigned sample_of(const uint8_t *row, int x, bool deep)
{
    return deep ? ((const uint16_t *)row)[x] : row[x];
}

/* In place: a deep row's bytes end up in its first half. */
static void map_row(const VidadcScaler *scaler, int y)
{
    const AVFrame *scaled = scaler->scaled;
    bool deep = vidadc_colour_is_hdr(scaler->conversion.colour);
    uint8_t *rows[] = { row_of(scaled, PLANE_R, y), row_of(scaled, PLANE_G, y),
                        row_of(scaled, PLANE_B, y) };
    int width = scaled->width;

    for (int x = 0; x < width; x++) {
        unsigned rgb[VIDADC_CHANNELS];

        for (int i = 0; i < VIDADC_CHANNELS; i++) {
            rgb[i] = sample_of(rows[i], x, deep);
        }
        vidadc_colour_map_pixel(scaler->map, rgb);
        for (int i = 0; i < VIDADC_CHANNELS; i++) {
            rows[i][x] = (uint8_t)rgb[i];
        }
    }
    if (deep && scaled->data[PLANE_ALPHA]) {
        uint8_t *alpha = row_of(scaled, PLANE_ALPHA, y);

        for (int x = 0; x < width; x++) {
            alpha[x] =
                (uint8_t)(sample_of(alpha, x, deep) >> (HDR_BITS - CHAR_BIT));
        }
    }
}

/* In AVI, the fourth byte of a pixel is often mere padding, and then all 0. */
static bool has_alpha(const VidadcScaler *scaler)
{
    const AVFrame *scaled = scaler->scaled;

    if (!scaled->data[PLANE_ALPHA] ||
        !g_str_equal(scaler->decoder->format, "avi")) {
        return scaled->data[PLANE_ALPHA];
    }
    for (int y = 0; y < scaled->height; y++) {
        for (int x = 0; x < scaled->width; x++) {
            if (row_of(scaled, PLANE_ALPHA, y)[x]) {
                return true;
            }
        }
    }
    return false;
}

static void put_over_black(const AVFrame *scaled)
{
    int width = scaled->width;

    for (int y = 0; y < scaled->height; y++) {
        const uint8_t *alpha = row_of(scaled, PLANE_ALPHA, y);

        for (int plane = 0; plane < PLANE_ALPHA; plane++) {
            uint8_t *row = row_of(scaled, plane, y);

            for (int x = 0; x < width; x++) {
                row[x] = vidadc_colour_over_black(row[x], alpha[x]);
            }
        }
    }
}

const AVFrame *vidadc_scaler_convert(VidadcScaler *scaler, VidadcSize size)
{
    if (!prepare(scaler, plan_conversion(scaler->decoder, size)) ||
        !scale(scaler)) {
        return NULL;
    }
    for (int y = 0; scaler->map && y < size.height; y++) {
        map_row(scaler, y);
    }
    if (has_alpha(scaler)) {
        put_over_black(scaler->scaled);
    }
    return scaler->scaled;
}

bool vidadc_scaler_convert_directly(const VidadcScaler *scaler, VidadcSize size,
                                    const VidadcRgbPlanes *out)
{
    const AVFrame *frame = scaler->decoder->frame;

    if (size.width != frame->width || size.height != frame->height ||
        !vidadc_yuv420_takes(frame) ||
        vidadc_colour_needs_map(find_colour_tag(scaler->decoder))) {
        return false;
    }
    vidadc_yuv420_convert(
        frame, scaler->sws.sws_getCoefficients(frame->colorspace),
        is_full_range(frame, frame->format == AV_PIX_FMT_YUVJ420P), out);
    return true;
}
