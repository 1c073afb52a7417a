/* SPDX-License-Identifier: MIT */
/* The digital half: decimation, blanking, coding and the output formats. */
#include "sda9206/sda9206.h"

#include <string.h>

#include "capture/capture-regs.h"
#include "sda9206/filters.h"

#define FRACTION_BITS 6 /* between the filter stages */
#define SIGN_BIT 0x80

enum {
    PORT_A,
    PORT_B
};

static int format_of(const Sda9206 *sda)
{
    return sda9206_get(sda, SDA9206_OUTPUT, SDA9206_OUTPUT_FORMAT);
}

/* Samples with some to spare on both sides; the wanted ones are 0 to count. */
typedef struct Run {
    const int16_t *samples;
    int count, margin;
} Run;

static Run decimate(const VidadcKernels *kernels, const VidadcDecimator *filter,
                    Run in, int16_t *room)
{
    Run out = { .count = (in.count + 1) / 2,
                .margin = (in.margin - filter->reach - 1) / 2 };

    kernels->decimate(room, in.samples - 2 * out.margin,
                      out.count + 2 * out.margin, filter);
    out.samples = room + out.margin;
    return out;
}

/*
 * Filters one channel's codes in place, and fills the rest of the line with the
 * clamp level.
 */
static void filter_channel(Sda9206 *sda, int channel)
{
    const VidadcKernels *kernels = vidadc_kernels();
    Sda9206Video *video = &sda->video;
    uint8_t *codes = video->codes[channel];
    int length = sda->pulses.picture.length;
    Run run = { video->stages[0] + SDA9206_MARGIN, 2 * length, SDA9206_MARGIN };
    bool third_stage = format_of(sda) > SDA9206_FORMAT_422 ||
                       sda9206_get(sda, SDA9206_OUTPUT, SDA9206_OUTPUT_UV3FIL);

    kernels->widen(video->stages[0], codes, run.count + 2 * run.margin,
                   1 << (FRACTION_BITS + 8));
    if (channel == VIDADC_GREEN) {
        int delay = sda9206_get(sda, SDA9206_DELAY, SDA9206_DELAY_YD) -
                    SDA9206_YD_ALIGNED;

        run.samples -= 2 * delay;
        run.margin = sda9206_luma_filter.reach + 1;
        run = decimate(kernels, &sda9206_luma_filter, run, video->stages[1]);
    } else {
        run = decimate(kernels, &sda9206_chroma_filter1, run, video->stages[1]);
        run = decimate(kernels, &sda9206_chroma_filter2, run, video->stages[0]);
        if (third_stage) {
            run = decimate(kernels, &sda9206_chroma_filter2, run,
                           video->stages[1]);
            /* Chroma is kept at half the luma rate. */
            kernels->interleave(video->stages[0], run.samples, run.samples,
                                run.count);
            run = (Run){ video->stages[0], 2 * run.count, 0 };
        }
    }
    kernels->narrow(codes, run.samples, run.count);
    length = channel == VIDADC_GREEN ? length : (length + 1) / 2;
    memset(codes + length, video->transfers[channel].black_code,
           (size_t)(SDA9206_TICKS_625 - length));
}

static void encode_channel(Sda9206 *sda, int channel)
{
    uint8_t *codes = sda->video.codes[channel];
    uint32_t coding =
        channel == VIDADC_GREEN ? SDA9206_OUTPUT_YCODE : SDA9206_OUTPUT_UVCODE;

    if (sda9206_get(sda, SDA9206_OUTPUT, coding)) {
        for (int i = 0; i < SDA9206_TICKS_625; i++) {
            codes[i] ^= SIGN_BIT;
        }
    } else if (format_of(sda) == SDA9206_FORMAT_656) {
        /* CCIR 656 keeps these two for its timing codes. */
        for (int i = 0; i < SDA9206_TICKS_625; i++) {
            codes[i] = CLAMP(codes[i], 0x01, 0xfe);
        }
    }
}

static void format_ports(Sda9206 *sda)
{
    const uint8_t *y = sda->video.codes[VIDADC_GREEN];
    const uint8_t *u = sda->video.codes[VIDADC_BLUE],
                  *v = sda->video.codes[VIDADC_RED];
    uint8_t *restrict a = sda->video.ports[PORT_A], *restrict b =
                                                        sda->video
                                                            .ports[PORT_B];

    if (format_of(sda) == SDA9206_FORMAT_656) {
        for (ptrdiff_t i = 0; i < SDA9206_TICKS_625 / 2; i++) {
            a[4 * i] = u[i];
            a[4 * i + 1] = y[2 * i];
            a[4 * i + 2] = v[i];
            a[4 * i + 3] = y[2 * i + 1];
        }
        return;
    }
    memcpy(a, y, SDA9206_TICKS_625);
    if (format_of(sda) == SDA9206_FORMAT_422) {
        for (ptrdiff_t i = 0; i < SDA9206_TICKS_625 / 2; i++) {
            b[2 * i] = u[i];
            b[2 * i + 1] = v[i];
        }
        return;
    }
    for (ptrdiff_t i = 0; i < SDA9206_TICKS_625 / 4; i++) {
        for (int part = 0; part < 4; part++) {
            b[4 * i + part] = (uint8_t)((u[2 * i] << 2 * part & 0xc0) |
                                        (v[2 * i] << 2 * part & 0xc0) >> 2);
        }
    }
}

static void prepare_line(Sda9206 *sda, int64_t frame, int64_t start_fs)
{
    Sda9206Video *video = &sda->video;

    if (video->line_valid && video->line_frame == frame &&
        video->line_start_fs == start_fs) {
        return;
    }
    sda9206_convert_line(sda, frame, start_fs);
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        filter_channel(sda, channel);
        encode_channel(sda, channel);
    }
    format_ports(sda);
    video->line_valid = true;
    video->line_frame = frame;
    video->line_start_fs = start_fs;
}

/* CLK1 may run faster or slower than the port, and then repeats or misses
 * words. */
static void latch_port(const uint8_t *port, int words, int clocks, int first,
                       int count, uint8_t *out)
{
    if (words == clocks) {
        memcpy(out, port + first, (size_t)count);
        return;
    }
    for (int i = 0; i < count; i++) {
        out[i] = port[words > clocks ? (first + i) * (words / clocks)
                                     : (first + i) / 2];
    }
}

void sda9206_read_row(void *chip, const VidadcField *field, int row, int first,
                      int count, uint8_t *const lanes[VIDADC_LANES])
{
    Sda9206 *sda = chip;
    bool narrow = format_of(sda) == SDA9206_FORMAT_656;
    int words = sda->hpll.ticks * (narrow ? 2 : 1), clocks = field->clocks;
    /* The line whose picture starts in this row. */
    int line = row + (sda->pulses.picture.start < sda->pulses.hs.start);

    for (int lane = 0; lane < VIDADC_LANES; lane++) {
        memset(lanes[lane], 0, (size_t)count);
    }
    for (int done = 0, part; done < count && !sda9206_is_2fh(sda);
         done += part) {
        int since_blank = first + done - field->blank_end_clock;
        int clock = (int)vidadc_mod(since_blank, clocks);

        part = MIN(count - done, clocks - clock);
        prepare_line(sda, field->frame,
                     field->row0_fs +
                         (line - (since_blank < 0)) * field->line_fs);
        if (sda9206_get(sda, SDA9206_OUTPUT, SDA9206_OUTPUT_OENA)) {
            latch_port(sda->video.ports[PORT_A], words, clocks, clock, part,
                       lanes[1] + done);
        }
        if (sda9206_get(sda, SDA9206_OUTPUT, SDA9206_OUTPUT_OENB) && !narrow) {
            latch_port(sda->video.ports[PORT_B], words, clocks, clock, part,
                       lanes[0] + done);
        }
    }
}

uint32_t sda9206_raster_format(const VidadcChip *chip)
{
    const Sda9206 *sda = (const Sda9206 *)chip;
    bool fast = sda9206_get(sda, SDA9206_CLOCKS, SDA9206_CLOCKS_S1CL) ==
                SDA9206_CLOCK_27;

    if (format_of(sda) == SDA9206_FORMAT_656) {
        return VIDADC_CAP_INPUT_656;
    }
    return (format_of(sda) == SDA9206_FORMAT_422 ? VIDADC_CAP_INPUT_422
                                                 : VIDADC_CAP_INPUT_411) |
           (fast ? VIDADC_CAP_INPUT_HALF_RATE : 0);
}
