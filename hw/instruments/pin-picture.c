/* SPDX-License-Identifier: MIT */
#include "instruments/pin-picture.h"

#include <string.h>

#include "capture/measure.h"
#include "capture/pack.h"
#include "instruments/lane-format.h"
#include "source/dac.h"

#define NO_COLOUR_CODE 128
#define WHITE_DECICODES 2550
#define Q16_ONE 65536
/* A divider this near to a multiple of the line is taken for oversampling. */
#define OVERSAMPLING_PARTS 64

typedef struct Crop {
    VidadcPins pins;
    VidadcPortFormat format;
    uint32_t input; /* its lanes, for the unpacker */
    bool fixed_clock;
    VidadcField field;
    int line_pixels;
    /* Of the first pixel's sample, in the field; and from one to the next */
    int row, column;
    int64_t pitch_q16;

    VidadcUnpacker part, picture;
    uint8_t line[VIDADC_LANES][2 * VIDADC_MAX_CLOCKS];
} Crop;

/* From V, Y and U at the chip's levels to R, G and B. */
static void make_matrix(const VidadcMode *mode, const VidadcPortFormat *format,
                        uint32_t words[VIDADC_CAP_MATRIX_WORDS])
{
    const int64_t one = VIDADC_LUMA_ONE;
    VidadcLumaWeights weights = vidadc_luma_weights(mode);
    int64_t green = one - weights.red - weights.blue;
    int64_t v = 2 * (one - weights.red), u = 2 * (one - weights.blue);
    const int64_t factors[VIDADC_LANES][VIDADC_LANES] = {
        { v, one, 0 },
        { -v * weights.red / green, one, -u * weights.blue / green },
        { 0, one, u },
    };
    const int zero[] = { NO_COLOUR_CODE, format->black_code, NO_COLOUR_CODE };
    int chroma_span = format->chroma_span_decicodes
                          ? format->chroma_span_decicodes
                          : format->span_decicodes;
    const int spans[] = { chroma_span, format->span_decicodes, chroma_span };

    for (int out = 0; out < VIDADC_LANES; out++) {
        int64_t offset = 0;

        for (int in = 0; in < VIDADC_LANES; in++) {
            int64_t factor = vidadc_div_round(
                factors[out][in] * (WHITE_DECICODES << VIDADC_CAP_MATRIX_SHIFT),
                one * spans[in]);

            *words++ = (uint32_t)factor;
            offset -= factor * zero[in];
        }
        *words++ = (uint32_t)offset;
    }
}

/* Otherwise a sample is a pixel, so that a wrong divider stretches the row. */
static int64_t find_pitch_q16(const Crop *crop, int htotal)
{
    int64_t multiple = MAX(vidadc_div_round(crop->line_pixels, htotal), 1);

    if (crop->fixed_clock) {
        return (int64_t)crop->line_pixels * Q16_ONE / htotal;
    }
    return ABS(crop->line_pixels - multiple * htotal) <=
                   crop->line_pixels / OVERSAMPLING_PARTS
               ? multiple * Q16_ONE
               : Q16_ONE;
}

/* Finds the sample nearest to the middle of @line's first pixel. */
static bool locate(Crop *crop, const VidadcSource *source, int64_t frame,
                   int line)
{
    const VidadcSignal *signal = vidadc_source_signal(source);
    const VidadcSyncPlan *plan = vidadc_source_plan(source);
    const VidadcField *field = &crop->field;
    int64_t time_fs =
        ((int64_t)line * plan->htotal + plan->mode->hsync + plan->mode->hback) *
            signal->step_fs +
        vidadc_signal_skew_fs(signal, frame) + signal->step_fs / 2;
    int64_t sample;

    crop->pins.field_at(crop->pins.chip,
                        vidadc_signal_time_ns(signal, frame, time_fs),
                        &crop->field);
    crop->line_pixels = vidadc_pixels_per_line(field, crop->input);
    if (!crop->line_pixels || !vidadc_field_layout(field).rows) {
        return false;
    }
    time_fs += (frame - field->frame) * signal->frame_fs - field->row0_fs -
               crop->format.first_sample_fs;
    /* Of two that are as near, the earlier. */
    sample = vidadc_div_floor(time_fs, field->line_fs) * crop->line_pixels +
             vidadc_div_round(vidadc_mod(time_fs - 1, field->line_fs) *
                                  crop->line_pixels,
                              field->line_fs);
    crop->row = (int)vidadc_div_floor(sample, crop->line_pixels) -
                vidadc_field_layout(field).second;
    crop->column = (int)vidadc_mod(sample, crop->line_pixels);
    crop->pitch_q16 = find_pitch_q16(crop, plan->htotal);
    return true;
}

static int sample_of_pixel(const Crop *crop, int x)
{
    return (int)vidadc_div_round(x * crop->pitch_q16, Q16_ONE);
}

/* The picture may run on past the line pulse. False if the field lacks it. */
static bool read_row(Crop *crop, int row, int width)
{
    int count = MIN(sample_of_pixel(crop, width - 1) + 1, crop->line_pixels);
    int column = crop->column;

    for (int done = 0, part; done < count; done += part, column = 0, row++) {
        part = MIN(count - done, crop->line_pixels - column);
        if (row < 0 ||
            !vidadc_unpack_row(&crop->part, &crop->pins, &crop->field,
                               crop->input, column, row, part)) {
            return false;
        }
        for (int lane = 0; lane < VIDADC_LANES; lane++) {
            memcpy(crop->line[lane] + done, crop->part.components[lane],
                   (size_t)part);
        }
    }
    for (int x = 0; x < width; x++) {
        int sample = sample_of_pixel(crop, x);

        for (int lane = 0; lane < VIDADC_LANES; lane++) {
            crop->picture.components[lane][x] =
                sample < count ? crop->line[lane][sample] : 0;
        }
    }
    return true;
}

void vidadc_pin_picture(VidadcChip *chip, const VidadcSource *source,
                        int64_t now_ns, uint32_t format, uint8_t *out,
                        ptrdiff_t stride_bytes)
{
    const VidadcSignal *signal = vidadc_source_signal(source);
    const VidadcSyncPlan *plan = vidadc_source_plan(source);
    const VidadcMode *mode = plan->mode;
    g_autofree Crop *crop = g_new0(Crop, 1);
    uint32_t matrix[VIDADC_CAP_MATRIX_WORDS];
    int fields = vidadc_mode_fields(mode), field_row = 0;
    bool found = false;

    crop->pins = vidadc_chip_pins(chip);
    crop->format = chip->model->ops->port_format(chip);
    crop->input = vidadc_capture_input(crop->format.lanes);
    crop->fixed_clock = chip->model->details->fixed_clock;
    make_matrix(mode, &crop->format, matrix);
    for (int line = 0; line < plan->vtotal; line++) {
        int y = vidadc_mode_row_of_line(mode, line);

        if (y < 0) {
            continue;
        }
        if (y < fields) {
            found = signal->ops &&
                    locate(crop, source,
                           vidadc_signal_frame_at(signal, now_ns) + 1, line);
            field_row = 0;
        }
        if (!found || !read_row(crop, crop->row + field_row++, mode->width)) {
            memset(out + y * stride_bytes, 0,
                   (size_t)vidadc_row_bytes(format, mode->width));
            continue;
        }
        if ((plan->settings->encoding == VIDADC_ENCODING_YPBPR) !=
            crop->format.converts) {
            vidadc_apply_matrix(&crop->picture, matrix, mode->width);
        }
        vidadc_pack_row(out + y * stride_bytes, &crop->picture, format,
                        mode->width);
    }
}
