/* SPDX-License-Identifier: MIT */
#include "source/pictures/yuv420.h"

#include "analog/kernels.h"
#include "core/arith.h"

#define TAPS VIDADC_CHROMA_ROWS
#define MARGIN (TAPS / 2)
/* So many chroma samples at the top and at the left have cut_q15. */
#define CUT_SAMPLES 2
/* For less, swscale shortens its filter. */
#define MIN_PIXELS 16

/* The limited range of BT.601 and its successors */
#define BLACK_CODE 16
#define LUMA_CODES 219
#define CHROMA_CODES 224

enum {
    PLANE_Y,
    PLANE_U,
    PLANE_V
};

/* The order of sws_getCoefficients(), which leaves out green's minus signs. */
enum {
    RED_V,
    BLUE_U,
    GREEN_U,
    GREEN_V
};

/*
 * swscale's bicubic, which is Keys's with a = -0.6. A chroma sample lies midway
 * between an even and an odd pixel.
 */
static const int16_t cubic_q15[VIDADC_HALVES][TAPS] = {
    [VIDADC_EVEN] = { -922, 7885, 28570, -2765 },
    [VIDADC_ODD] = { -2765, 28570, 7885, -922 },
};
/* swscale drops the first tap of pixels 0 and 2, and scales the others up. */
static const int16_t cut_q15[TAPS] = { 0, 7669, 27788, -2689 };

static const int16_t *weights_q15_of(int pixel)
{
    return pixel % 2 == 0 && pixel / 2 < CUT_SAMPLES ? cut_q15
                                                     : cubic_q15[pixel % 2];
}

/* The chroma sample that the first of those weights is for. */
static int first_sample_of(int pixel)
{
    return (pixel + 1) / 2 - MARGIN;
}

/* For the pairs of pixels from @sample on. */
static VidadcFilter filter_from(int sample)
{
    VidadcFilter filter = { .samples_per_step = VIDADC_HALVES };

    for (int half = 0; half < VIDADC_HALVES; half++) {
        VidadcTaps *taps = &filter.taps[half];
        int pixel = 2 * sample + half;

        for (int tap = 0; tap < TAPS; tap++) {
            int offset = first_sample_of(pixel) + tap - sample;

            if (offset) {
                taps->offsets[taps->count] = offset;
                taps->weights_q15[taps->count++] = weights_q15_of(pixel)[tap];
            }
        }
    }
    return filter;
}

static int16_t to_q13(int64_t value_q16, int numerator, int denominator)
{
    return (int16_t)vidadc_div_round(value_q16 * numerator,
                                     denominator << (16 - 13));
}

/* swscale's matrices are for the limited range. */
static VidadcYuvMatrix matrix_of(const int *matrix_q16, bool full_range)
{
    int luma_codes = full_range ? UINT8_MAX : LUMA_CODES;
    int chroma_codes = full_range ? UINT8_MAX : CHROMA_CODES;
    int black_q5 = full_range ? 0 : BLACK_CODE << 5;

    return (VidadcYuvMatrix){
        .y_q13 = to_q13(1 << 16, UINT8_MAX, luma_codes),
        .bias_q5 = (int16_t)-vidadc_div_round(black_q5 * UINT8_MAX, luma_codes),
        .red_v_q13 = to_q13(matrix_q16[RED_V], CHROMA_CODES, chroma_codes),
        .green_u_q13 = to_q13(-matrix_q16[GREEN_U], CHROMA_CODES, chroma_codes),
        .green_v_q13 = to_q13(-matrix_q16[GREEN_V], CHROMA_CODES, chroma_codes),
        .blue_u_q13 = to_q13(matrix_q16[BLUE_U], CHROMA_CODES, chroma_codes),
    };
}

/* The latest rows of U and of V, at the frame's width. */
typedef struct Chroma {
    const VidadcKernels *kernels;
    const AVFrame *frame;
    VidadcFilter at_left, elsewhere;
    int16_t *samples; /* one row as it comes, with a MARGIN on either side */
    int16_t *rows_q7; /* TAPS rows of each plane, used in turn */
    ptrdiff_t row_length;
} Chroma;

static const uint8_t *row_of(const AVFrame *frame, int plane, int row)
{
    return frame->data[plane] + (ptrdiff_t)row * frame->linesize[plane];
}

static int16_t *wide_row(const Chroma *chroma, int plane, int row)
{
    return chroma->rows_q7 +
           ((plane - PLANE_U) * TAPS + row % TAPS) * chroma->row_length;
}

static void upsample_row(const Chroma *chroma, int plane, int row)
{
    int count = chroma->frame->width / 2;
    int16_t *in = chroma->samples + MARGIN, *out = wide_row(chroma, plane, row);

    chroma->kernels->widen(in, row_of(chroma->frame, plane, row), count,
                           1 << (VIDADC_CODE_FRACTION_BITS + 8));
    for (int i = 1; i <= MARGIN; i++) {
        in[-i] = in[0];
        in[count - 1 + i] = in[count - 1];
    }
    chroma->kernels->upsample(out, in, count, &chroma->elsewhere);
    chroma->kernels->upsample(out, in, CUT_SAMPLES, &chroma->at_left);
}

bool vidadc_yuv420_takes(const AVFrame *frame)
{
    return (frame->format == AV_PIX_FMT_YUV420P ||
            frame->format == AV_PIX_FMT_YUVJ420P) &&
           frame->width % 2 == 0 && frame->height % 2 == 0 &&
           MIN(frame->width, frame->height) >= MIN_PIXELS;
}

void vidadc_yuv420_convert(const AVFrame *frame, const int *matrix_q16,
                           bool full_range, const VidadcRgbPlanes *out)
{
    VidadcYuvMatrix matrix = matrix_of(matrix_q16, full_range);
    ptrdiff_t row_length = FFALIGN(frame->width, VIDADC_CACHE_LINE_BYTES);
    Chroma chroma = {
        .kernels = vidadc_kernels(),
        .frame = frame,
        .at_left = filter_from(0),
        .elsewhere = filter_from(CUT_SAMPLES),
        .samples = g_new(int16_t, frame->width / 2 + 2 * MARGIN),
        .rows_q7 = g_aligned_alloc((gsize)row_length * 2 * TAPS,
                                   sizeof(int16_t), VIDADC_CACHE_LINE_BYTES),
        .row_length = row_length,
    };
    int upsampled = 0;

    for (int y = 0; y < frame->height; y++) {
        VidadcYuvRow in = { .y = row_of(frame, PLANE_Y, y) };
        uint8_t *rgb[VIDADC_CHANNELS];

        for (int tap = 0; tap < TAPS; tap++) {
            int row = CLAMP(first_sample_of(y) + tap, 0, frame->height / 2 - 1);

            if (row == upsampled) {
                upsample_row(&chroma, PLANE_U, row);
                upsample_row(&chroma, PLANE_V, row);
                upsampled++;
            }
            in.u_q7[tap] = wide_row(&chroma, PLANE_U, row);
            in.v_q7[tap] = wide_row(&chroma, PLANE_V, row);
            in.weights_q15[tap] = weights_q15_of(y)[tap];
        }
        for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
            rgb[channel] = out->corners[channel] + y * out->row_bytes;
        }
        chroma.kernels->yuv_to_rgb(rgb, &in, frame->width, &matrix);
    }
    g_free(chroma.samples);
    g_aligned_free(chroma.rows_q7);
}
