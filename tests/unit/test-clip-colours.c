/* SPDX-License-Identifier: MIT */
/* A random 4:2:0 clip's colours, against the standards and against swscale. */
#include <math.h>
#include <sys/mman.h>
#include <unistd.h>

#include "bench.h"
#include "core/random.h"
#include "source/pictures/scaler.h"

/* Half a code of rounding, and a little for the integer arithmetic. */
#define FORMULA_TOLERANCE_CODES 0.7
/* From here on swscale's 32-bit sums wrap round, and it gives 0 for 255. */
#define SWSCALE_OVERFLOW_CODE 511

typedef struct Standard {
    enum AVColorSpace tag;
    double kr, kb;
} Standard;

/* ITU-T H.273, table 4. Untagged video is BT.601. */
static const Standard standards[] = {
    { AVCOL_SPC_UNSPECIFIED, 0.299, 0.114 },
    { AVCOL_SPC_BT470BG, 0.299, 0.114 },
    { AVCOL_SPC_SMPTE170M, 0.299, 0.114 },
    { AVCOL_SPC_BT709, 0.2126, 0.0722 },
    { AVCOL_SPC_FCC, 0.30, 0.11 },
    { AVCOL_SPC_SMPTE240M, 0.212, 0.087 },
    { AVCOL_SPC_BT2020_NCL, 0.2627, 0.0593 },
};

static const struct {
    enum AVPixelFormat format;
    enum AVColorRange tag;
    bool is_full;
} ranges[] = {
    { AV_PIX_FMT_YUV420P, AVCOL_RANGE_UNSPECIFIED, false },
    { AV_PIX_FMT_YUV420P, AVCOL_RANGE_MPEG, false },
    { AV_PIX_FMT_YUV420P, AVCOL_RANGE_JPEG, true },
    { AV_PIX_FMT_YUVJ420P, AVCOL_RANGE_UNSPECIFIED, true },
    { AV_PIX_FMT_YUVJ420P, AVCOL_RANGE_MPEG, false },
    { AV_PIX_FMT_YUVJ420P, AVCOL_RANGE_JPEG, true },
};

typedef struct Clip {
    int fd;
    VidadcSize size;
    VidadcDecoder *decoder;
    VidadcScaler *scaler;
    VidadcCanvas *canvas;
} Clip;

static Clip open_random_clip(int width, int height)
{
    g_autoptr(GString) file = g_string_new(NULL);
    Clip clip = { .fd = memfd_create("clip", MFD_CLOEXEC),
                  .size = { width, height },
                  .canvas = vidadc_canvas_new(width, height) };
    int bytes = width * height + 2 * ((width + 1) / 2) * ((height + 1) / 2);

    g_string_printf(file, "YUV4MPEG2 W%d H%d F25:1 Ip A1:1 C420jpeg\nFRAME\n",
                    width, height);
    for (int i = 0; i < bytes; i++) {
        g_string_append_c(file, (char)vidadc_mix((uint64_t)i));
    }
    assert_int_equal(write(clip.fd, file->str, file->len), file->len);
    clip.decoder = vidadc_decoder_open(clip.fd, "yuv4mpegpipe", NULL);
    assert_non_null(clip.decoder);
    clip.scaler = vidadc_scaler_new(clip.decoder, NULL);
    assert_non_null(clip.scaler);
    return clip;
}

static void close_clip(Clip *clip)
{
    vidadc_canvas_free(clip->canvas);
    vidadc_scaler_free(clip->scaler);
    vidadc_decoder_free(clip->decoder);
    close(clip->fd);
}

static bool convert_directly(const Clip *clip, VidadcSize size)
{
    uint8_t *const *planes = clip->canvas->planes;

    return vidadc_scaler_convert_directly(
        clip->scaler, size,
        &(VidadcRgbPlanes){ { planes[R], planes[G], planes[B] },
                            clip->size.width });
}

/* Keys, "Cubic convolution interpolation for digital image processing" */
static double cubic(double distance)
{
    const double a = -0.6, d = fabs(distance);

    return d < 1 ? ((a + 2) * d - (a + 3)) * d * d + 1
                 : a * (((d - 5) * d + 8) * d - 4);
}

/* @samples are the four around @pixel. swscale lacks one at pixels 0 and 2. */
static double interpolate(const double samples[4], int pixel)
{
    double sum = 0, weights = 0;

    for (int i = pixel == 0 || pixel == 2; i < 4; i++) {
        double weight = cubic(i - (pixel % 2 ? 1.25 : 1.75));

        sum += weight * samples[i];
        weights += weight;
    }
    return sum / weights;
}

static int sample_near(int pixel, int i, int pixels)
{
    return CLAMP((pixel + 1) / 2 - 2 + i, 0, pixels / 2 - 1);
}

static double chroma_at(const AVFrame *frame, int plane, int x, int y)
{
    double rows[4], samples[4];

    for (int j = 0; j < 4; j++) {
        const uint8_t *row =
            frame->data[plane] +
            sample_near(y, j, frame->height) * frame->linesize[plane];

        for (int i = 0; i < 4; i++) {
            samples[i] = row[sample_near(x, i, frame->width)];
        }
        rows[j] = fmin(interpolate(samples, x), 256);
    }
    return interpolate(rows, y);
}

/* H.273, section 8.3, solved for R, G and B; in codes, and not yet clipped. */
static double expected_at(const AVFrame *frame, const Standard *standard,
                          bool is_full, int channel, int x, int y)
{
    double kr = standard->kr, kb = standard->kb;
    double code = frame->data[0][y * frame->linesize[0] + x];
    double luma = is_full ? code / 255 : (code - 16) / 219;
    double pb = (chroma_at(frame, 1, x, y) - 128) / (is_full ? 255 : 224);
    double pr = (chroma_at(frame, 2, x, y) - 128) / (is_full ? 255 : 224);
    double red = luma + 2 * (1 - kr) * pr, blue = luma + 2 * (1 - kb) * pb;
    double green = (luma - kr * red - kb * blue) / (1 - kr - kb);

    return 255 * (channel == R ? red : channel == G ? green : blue);
}

static void check_colours(const Clip *clip, const Standard *standard,
                          bool is_full)
{
    static const int gbr[] = { [R] = 2, [G] = 0, [B] = 1 };
    const AVFrame *swscale = vidadc_scaler_convert(clip->scaler, clip->size);

    assert_true(convert_directly(clip, clip->size));
    for (int channel = R; channel <= B; channel++) {
        for (int y = 0; y < clip->size.height; y++) {
            const uint8_t *ours =
                vidadc_canvas_row(clip->canvas, channel, 0, y);
            const uint8_t *theirs = swscale->data[gbr[channel]] +
                                    y * swscale->linesize[gbr[channel]];

            for (int x = 0; x < clip->size.width; x++) {
                double code = expected_at(clip->decoder->frame, standard,
                                          is_full, channel, x, y);

                assert_near(ours[x], CLAMP(code, 0, 255),
                            FORMULA_TOLERANCE_CODES);
                if (code < SWSCALE_OVERFLOW_CODE) {
                    assert_near(ours[x], theirs[x], 1);
                }
            }
        }
    }
}

static void test_every_format_matrix_and_range(void **state)
{
    /* The smallest, and one that ends within a vector. */
    static const VidadcSize sizes[] = { { 16, 16 }, { 202, 46 } };

    for (size_t size = 0; size < G_N_ELEMENTS(sizes); size++) {
        Clip clip = open_random_clip(sizes[size].width, sizes[size].height);

        for (size_t i = 0; i < G_N_ELEMENTS(standards); i++) {
            for (size_t j = 0; j < G_N_ELEMENTS(ranges); j++) {
                clip.decoder->frame->colorspace = standards[i].tag;
                clip.decoder->frame->format = ranges[j].format;
                clip.decoder->frame->color_range = ranges[j].tag;
                check_colours(&clip, &standards[i], ranges[j].is_full);
            }
        }
        close_clip(&clip);
    }
}

static void test_other_frames_are_left_to_swscale(void **state)
{
    static const VidadcSize sizes[] = { { 33, 32 }, { 32, 33 }, { 32, 8 } };
    Clip clip = open_random_clip(32, 32);

    assert_true(convert_directly(&clip, clip.size));
    assert_false(convert_directly(&clip, (VidadcSize){ 30, 32 }));
    assert_false(convert_directly(&clip, (VidadcSize){ 32, 30 }));
    clip.decoder->frame->format = AV_PIX_FMT_YUV410P;
    assert_false(convert_directly(&clip, clip.size));
    clip.decoder->frame->format = AV_PIX_FMT_YUV420P;
    clip.decoder->frame->color_primaries = AVCOL_PRI_BT2020;
    assert_false(convert_directly(&clip, clip.size));
    close_clip(&clip);
    for (size_t i = 0; i < G_N_ELEMENTS(sizes); i++) {
        clip = open_random_clip(sizes[i].width, sizes[i].height);
        assert_false(convert_directly(&clip, clip.size));
        close_clip(&clip);
    }
}

static void test_a_narrow_clip_stands_between_black_borders(void **state)
{
    const int width = 600, height = 480, border = 20;
    g_autoptr(Bench) bench = bench_new("ad9883a", "mode=640x480@60");
    Clip clip = open_random_clip(width, height);
    const VidadcCanvas *shown;

    bench_set(bench, "picture=/proc/self/fd/%d", clip.fd);
    shown = vidadc_source_canvas(bench->source, 0);
    assert_true(convert_directly(&clip, clip.size));
    for (int channel = R; channel <= B; channel++) {
        for (int y = 0; y < height; y++) {
            const uint8_t *row = vidadc_canvas_row(shown, channel, 0, y);

            assert_memory_equal(row + border,
                                vidadc_canvas_row(clip.canvas, channel, 0, y),
                                width);
            assert_int_equal(row[border - 1] | row[border + width], 0);
        }
    }
    close_clip(&clip);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_every_format_matrix_and_range),
        cmocka_unit_test(test_other_frames_are_left_to_swscale),
        cmocka_unit_test(test_a_narrow_clip_stands_between_black_borders),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
