/* SPDX-License-Identifier: MIT */
/* The digital half: decimation, blanking, coding and the output formats. */
#include "sda9206/sda9206.h"

#include <string.h>

#include "sda9206/filters.h"

#define MAX_STAGES 3
#define SIGN_BIT 0x80

enum {
    PORT_A,
    PORT_B
};

static int format_of(const Sda9206 *sda)
{
    return sda9206_get(sda, SDA9206_OUTPUT, SDA9206_OUTPUT_FORMAT);
}

/*
 * Runs @count filters one after the other, each of which halves the rate, over
 * @pairs of codes at @in and the margins around them. @out may overlap those.
 */
static void decimate(Sda9206 *sda, const VidadcDecimator *const filters[],
                     int count, const uint8_t *in, int pairs, uint8_t *out)
{
    const VidadcKernels *kernels = vidadc_kernels();
    int16_t *even = sda->video.stages[0][VIDADC_EVEN];
    int16_t *odd = sda->video.stages[0][VIDADC_ODD];
    /* The pairs that each filter needs on either side, for those after it too.
     */
    int margins[MAX_STAGES + 1] = { 0 };

    for (int i = count - 1; i >= 0; i--) {
        margins[i] = 2 * margins[i + 1] + vidadc_decimator_reach(filters[i]);
    }
    kernels->split((int16_t *const[]){ even, odd }, in - 2 * margins[0],
                   pairs + 2 * margins[0]);
    for (int i = 0; i < count; i++) {
        int reach = vidadc_decimator_reach(filters[i]);
        const int16_t *const from[] = { even + reach, odd + reach };

        even = sda->video.stages[(i + 1) % 2][VIDADC_EVEN];
        odd = sda->video.stages[(i + 1) % 2][VIDADC_ODD];
        pairs = (pairs + 1) / 2;
        kernels->decimate((int16_t *const[]){ even, odd }, from,
                          pairs + 2 * margins[i + 1], filters[i]);
    }
    kernels->join(out, (const int16_t *const[]){ even, odd }, pairs);
}

static void repeat_each(uint8_t *restrict out, const uint8_t *in, int count)
{
    for (int i = 0; i < count; i++) {
        *out++ = in[i];
        *out++ = in[i];
    }
}

/*
 * Filters one channel's codes in place, and fills the rest of the line with the
 * clamp level.
 */
static void filter_channel(Sda9206 *sda, int channel)
{
    static const VidadcDecimator *const luma[] = { &sda9206_luma_filter };
    static const VidadcDecimator *const chroma[MAX_STAGES] = {
        &sda9206_chroma_filter1, &sda9206_chroma_filter2,
        &sda9206_chroma_filter2
    };
    uint8_t *codes = sda->video.codes[channel],
            *picture = codes + SDA9206_MARGIN;
    int ticks = sda->pulses.picture.length;
    int length = channel == VIDADC_GREEN ? ticks : (ticks + 1) / 2;

    if (channel == VIDADC_GREEN) {
        int delay = sda9206_get(sda, SDA9206_DELAY, SDA9206_DELAY_YD) -
                    SDA9206_YD_ALIGNED;

        decimate(sda, luma, 1, picture - 2 * delay, ticks, codes);
    } else if (format_of(sda) > SDA9206_FORMAT_422 ||
               sda9206_get(sda, SDA9206_OUTPUT, SDA9206_OUTPUT_UV3FIL)) {
        uint8_t quarter_rate[SDA9206_TICKS_625 / 4];

        decimate(sda, chroma, MAX_STAGES, picture, ticks, quarter_rate);
        /* Chroma is kept at half the luma rate. */
        repeat_each(codes, quarter_rate, (length + 1) / 2);
    } else {
        decimate(sda, chroma, MAX_STAGES - 1, picture, ticks, codes);
    }
    memset(codes + length, sda->video.transfers[channel].black_code,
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
    vidadc_kernels()->scatter_411(b, u, v, SDA9206_TICKS_625 / 4);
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
    bool driven[VIDADC_LANES] = {
        !sda9206_is_2fh(sda) && !narrow &&
            sda9206_get(sda, SDA9206_OUTPUT, SDA9206_OUTPUT_OENB),
        !sda9206_is_2fh(sda) &&
            sda9206_get(sda, SDA9206_OUTPUT, SDA9206_OUTPUT_OENA),
    };

    for (int lane = 0; lane < VIDADC_LANES; lane++) {
        if (!driven[lane]) {
            memset(lanes[lane], 0, (size_t)count);
        }
    }
    for (int done = 0, part; done < count && !sda9206_is_2fh(sda);
         done += part) {
        int since_blank = first + done - field->blank_end_clock;
        int clock = (int)vidadc_mod(since_blank, clocks);

        part = MIN(count - done, clocks - clock);
        prepare_line(sda, field->frame,
                     field->row0_fs +
                         (line - (since_blank < 0)) * field->line_fs);
        if (driven[1]) {
            latch_port(sda->video.ports[PORT_A], words, clocks, clock, part,
                       lanes[1] + done);
        }
        if (driven[0]) {
            latch_port(sda->video.ports[PORT_B], words, clocks, clock, part,
                       lanes[0] + done);
        }
    }
}

VidadcLaneFormat sda9206_raster_lanes(const VidadcChip *chip)
{
    const Sda9206 *sda = (const Sda9206 *)chip;
    bool fast = sda9206_get(sda, SDA9206_CLOCKS, SDA9206_CLOCKS_S1CL) ==
                SDA9206_CLOCK_27;

    if (format_of(sda) == SDA9206_FORMAT_656) {
        return (VidadcLaneFormat){ .layout = VIDADC_LANES_656 };
    }
    return (VidadcLaneFormat){
        .layout = format_of(sda) == SDA9206_FORMAT_422 ? VIDADC_LANES_422
                                                       : VIDADC_LANES_411,
        .half_rate = fast,
    };
}
