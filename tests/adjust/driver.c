/* SPDX-License-Identifier: MIT */
/*
 * The viewer's capture.h on the host. The register values come from the Linux
 * drivers' own arithmetic, and the waits are as long as theirs. It knows no
 * standard mode, and has only the RGB input.
 */
#include <linux/kernel.h>
#include <string.h>

#include "ad9883/regs.h"
#include "ad9883/settings.h"
#include "board.h"
#include "capture.h"
#include "capture/capture-regs.h"
#include "capture/guess.h"
#include "digitizer-controls.h"

#define SETTLE_MS 60
#define SYNC_TIMEOUT_MS 400
#define CONTROL_BITS                                            \
    (AD9883_CONTROL_CLAMP_LOW | AD9883_CONTROL_COAST_ON_VSYNC | \
     AD9883_CONTROL_COAST_HIGH | AD9883_CONTROL_ALLOW_SEEK |    \
     AD9883_CONTROL_POWER_ON)
#define LOWEST_BIT(mask) ((mask) & -(mask))
#define FIELD_OF(mask, value) ((value)*LOWEST_BIT(mask))

static const struct ad9883_variant *variant;
static struct vidadc_sync measured;
static struct ad9883_settings settings;

void capture_open(Capture *capture, const char *path)
{
    const char *name = board_chip_name();

    variant = !strcmp(name, "mst9883")    ? &mst9883_variant
              : !strcmp(name, "cat9883c") ? &cat9883c_variant
                                          : &ad9883a_variant;
    *capture = (Capture){ 0 };
    board_write_chip(AD9883_SYNC,
                     AD9883_SYNC_HSYNC_HIGH | AD9883_SYNC_VSOUT_TRUE);
    board_write_chip(AD9883_CONTROL, CONTROL_BITS);
    board_write_chip(AD9883_SOG,
                     FIELD_OF(AD9883_SOG_THRESHOLD, AD9883_SLICE_THRESHOLD));
}

static bool await_sync(uint32_t wanted)
{
    for (int waited_ms = 0; waited_ms < SYNC_TIMEOUT_MS; waited_ms++) {
        if ((board_read_card(VIDADC_CAP_SYNC_STATUS) & wanted) == wanted) {
            return true;
        }
        board_sleep_ms(1);
    }
    return false;
}

Signal capture_detect(Capture *capture)
{
    struct v4l2_bt_timings_cap limits = capture_limits(capture);
    Timings guess = { 0 };
    uint8_t status;

    if (!await_sync(VIDADC_CAP_SYNC_HSYNC_ACTIVE)) {
        return SIGNAL_ABSENT;
    }
    measured.line.line_ps = board_read_card(VIDADC_CAP_LINE_PERIOD_PS);
    measured.line.hsync_ps = board_read_card(VIDADC_CAP_HSYNC_WIDTH_PS);
    board_write_chip(AD9883_SEPARATOR, ad9883_separator(&measured.line));
    if (!await_sync(VIDADC_CAP_SYNC_STABLE)) {
        return SIGNAL_UNSTABLE;
    }
    status = board_read_chip(AD9883_STATUS);
    measured.line.composite = !(status & AD9883_STATUS_VSYNC);
    measured.polarities =
        FIELD_OF(V4L2_DV_HSYNC_POS_POL, !!(status & AD9883_STATUS_HSYNC_HIGH)) |
        FIELD_OF(V4L2_DV_VSYNC_POS_POL,
                 !measured.line.composite && status & AD9883_STATUS_VSOUT_HIGH);
    measured.field_half_lines = board_read_card(VIDADC_CAP_FIELD_HALF_LINES);
    measured.vsync_half_lines = board_read_card(VIDADC_CAP_VSYNC_HALF_LINES);
    vidadc_guess(&measured, &limits, &guess);
    return capture_set_timings(capture, &guess) ? SIGNAL_GOOD
                                                : SIGNAL_OUT_OF_RANGE;
}

bool capture_is_rgb(Capture *capture)
{
    return true;
}

struct v4l2_bt_timings_cap capture_limits(Capture *capture)
{
    return (struct v4l2_bt_timings_cap){
        .min_pixelclock = AD9883_MIN_PIXEL_HZ,
        .max_pixelclock =
            variant->vco_top_mhz[AD9883_VCO_RANGES - 1] * UINT64_C(1000000),
    };
}

bool capture_standard_mode(Capture *capture, unsigned index, Timings *bt)
{
    return false;
}

static void write_chip_settings(void)
{
    unsigned divider = FIELD_OF(AD9883_DIVIDER, settings.line_clocks - 1);

    board_write_chip(AD9883_PLL,
                     FIELD_OF(AD9883_PLL_VCO_RANGE, settings.vco_range) |
                         FIELD_OF(AD9883_PLL_CURRENT, settings.pump));
    board_write_chip(AD9883_DIVIDER_MSB, divider >> 8);
    board_write_chip(AD9883_DIVIDER_LSB, divider & UINT8_MAX);
    board_write_chip(AD9883_HSOUT_WIDTH, settings.hsout_width);
    board_write_chip(AD9883_CLAMP_PLACEMENT, settings.clamp_placement);
    board_write_chip(AD9883_CLAMP_DURATION, settings.clamp_duration);
    board_write_chip(AD9883_PRE_COAST, settings.pre_coast);
    board_write_chip(AD9883_POST_COAST, settings.post_coast);
    board_write_chip(AD9883_CONTROL,
                     CONTROL_BITS | FIELD_OF(AD9883_CONTROL_CLAMP_EXTERNAL,
                                             settings.clamp_pin.width > 0));
}

static void write_card_settings(const Timings *bt)
{
    const struct digitizer_clamp *clamp = &settings.clamp_pin;
    Area window = timings_window(bt);

    board_write_card(VIDADC_CAP_INPUT,
                     VIDADC_CAP_INPUT_RUN_ON |
                         FIELD_OF(VIDADC_CAP_INPUT_HALF_RATE,
                                  settings.samples_per_pixel == 2) |
                         FIELD_OF(VIDADC_CAP_INPUT_QUARTER_RATE,
                                  settings.samples_per_pixel == 4));
    board_write_card(VIDADC_CAP_CROP_ORIGIN,
                     settings.left |
                         FIELD_OF(VIDADC_CAP_CROP_ROWS, window.rows.first));
    board_write_card(
        VIDADC_CAP_CROP_SIZE,
        bt->width | FIELD_OF(VIDADC_CAP_CROP_ROWS, extent_size(window.rows)));
    board_write_card(VIDADC_CAP_STRIDE, bt->width * PIXEL_BYTES);
    board_write_card(VIDADC_CAP_OUTPUT,
                     VIDADC_CAP_OUTPUT_XR24 | VIDADC_CAP_OUTPUT_WEAVE);
    board_write_card(
        VIDADC_CAP_CLAMP_OUT,
        clamp->width ? VIDADC_CAP_OUT_ENABLE | VIDADC_CAP_OUT_ACTIVE_LOW |
                           FIELD_OF(VIDADC_CAP_CLAMP_OUT_START, clamp->start) |
                           FIELD_OF(VIDADC_CAP_CLAMP_OUT_WIDTH, clamp->width)
                     : 0);
}

bool capture_set_timings(Capture *capture, const Timings *bt)
{
    struct v4l2_bt_timings_cap limits = capture_limits(capture);

    if (bt->pixelclock < limits.min_pixelclock ||
        bt->pixelclock > limits.max_pixelclock || bt->width > MAX_LINE_CLOCKS ||
        bt->hbackporch > MAX_LINE_CLOCKS || bt->hfrontporch > MAX_LINE_CLOCKS) {
        return false;
    }
    ad9883_compute_settings(variant, bt, &measured.line, false, &settings);
    board_write_card(VIDADC_CAP_CONTROL, VIDADC_CAP_CONTROL_FLUSH);
    write_chip_settings();
    write_card_settings(bt);
    capture->timings = *bt;
    capture->streaming = false;
    return true;
}

const Frame *capture_fresh(Capture *capture)
{
    const Timings *bt = &capture->timings;
    int frame_ms =
        1000 * (int)V4L2_DV_BT_FRAME_HEIGHT(bt) / timings_line_hz(bt);
    Frame *frame = &capture->frames[0];
    uint32_t status = 0;

    if (capture->streaming) {
        /* The guest throws away the frame that is under way. */
        board_sleep_ms(frame_ms + 1);
    } else {
        board_sleep_ms(SETTLE_MS);
        await_sync(VIDADC_CAP_SYNC_STABLE | VIDADC_CAP_SYNC_LOCKED);
        board_write_card(VIDADC_CAP_CONTROL, VIDADC_CAP_CONTROL_RUN);
        capture->streaming = true;
    }
    *frame = (Frame){ (int)bt->width, (int)bt->height,
                      (int)bt->width * PIXEL_BYTES, NULL };
    frame->pixels =
        board_queue_buffer((size_t)frame->height * frame->stride_bytes);
    for (int waited_ms = 0; waited_ms < SYNC_TIMEOUT_MS && !status;
         waited_ms++) {
        board_sleep_ms(1);
        status = board_read_card(VIDADC_CAP_DONE_STATUS);
    }
    board_write_card(VIDADC_CAP_DONE_POP, 0);
    return status == VIDADC_CAP_DONE_VALID ? frame : NULL;
}

bool capture_find_control(Capture *capture, uint32_t id, Control *control)
{
    const int unity = DIGITIZER_GAIN_UNITY;

    if (id == DIGITIZER_CID_PHASE) {
        *control = (Control){ id, 0, AD9883_PHASES - 1, AD9883_PHASES / 2 };
    } else if (id >= DIGITIZER_CID_RED_GAIN && id <= DIGITIZER_CID_BLUE_GAIN) {
        *control =
            (Control){ id, unity * AD9883_WHITE_MV / AD9883_MAX_RANGE_MV,
                       unity * AD9883_WHITE_MV / AD9883_MIN_RANGE_MV, unity };
    } else if (id >= DIGITIZER_CID_RED_OFFSET &&
               id <= DIGITIZER_CID_BLUE_OFFSET) {
        *control = (Control){ id, -AD9883_MAX_OFFSET_CODES,
                              AD9883_MAX_OFFSET_CODES, 0 };
    } else {
        /* Nobody moves brightness or contrast here. */
        *control = (Control){ .id = id };
    }
    return true;
}

int capture_get(Capture *capture, const Control *control)
{
    return control->id == DIGITIZER_CID_SAMPLES_PER_PIXEL
               ? (int)settings.samples_per_pixel
               : control->normal;
}

void capture_set(Capture *capture, const Control *control, int value)
{
    uint32_t id = control->id;

    value = clamp_t(int, value, control->minimum, control->maximum);
    if (id == DIGITIZER_CID_PHASE) {
        board_write_chip(AD9883_PHASE, FIELD_OF(AD9883_PHASE_STEPS, value));
    } else if (id >= DIGITIZER_CID_RED_GAIN && id <= DIGITIZER_CID_BLUE_GAIN) {
        board_write_chip(AD9883_GAIN(id - DIGITIZER_CID_RED_GAIN),
                         ad9883_gain_value(value, AD9883_CONTRAST_UNITY));
    } else if (id >= DIGITIZER_CID_RED_OFFSET &&
               id <= DIGITIZER_CID_BLUE_OFFSET) {
        board_write_chip(AD9883_OFFSET(id - DIGITIZER_CID_RED_OFFSET),
                         ad9883_offset_value(variant, value));
    }
}
