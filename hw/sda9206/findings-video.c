/* SPDX-License-Identifier: MIT */
/* Findings about the picture: clamp, levels, blanking and its place. */
#include "sda9206/findings.h"

/* Less than this may be overscan that is cut off on purpose. */
#define TOLERABLE_HIDDEN_PARTS 10
/* H2 can begin 63 ticks before sync, which is a little more than this. */
#define H2_LEAD_PARTS_OF_LINE 14

static const char *const names[] = { "V", "Y", "U" };

static int ticks_of(const VidadcDiagnosis *diagnosis, int pixels)
{
    return (int)vidadc_div_round((int64_t)pixels *
                                     sda9206_of(diagnosis)->hpll.ticks,
                                 diagnosis->source->htotal);
}

/* Where the source's picture is, in ticks from sync. */
static Sda9206Pulse source_picture(const VidadcDiagnosis *diagnosis)
{
    const VidadcMode *mode = diagnosis->source->mode;
    int left = mode->hsync + mode->hback;
    int start = ticks_of(diagnosis, left);

    return (Sda9206Pulse){ start,
                           ticks_of(diagnosis, left + mode->width) - start };
}

/*
 * The middle half of the back porch, as H2ON and H2OF count. Without one, that
 * of the black under Hsync, or of the front porch if sync is on Y.
 */
static VidadcCure clamp_cure(const VidadcDiagnosis *diagnosis)
{
    const VidadcMode *mode = diagnosis->source->mode;
    int first = mode->hsync, length = mode->hback;
    VidadcCure cure = { 0 };

    if (length <= 0 && diagnosis->chip->signal->sync_depth) {
        length = MIN(mode->hfront,
                     diagnosis->source->htotal / H2_LEAD_PARTS_OF_LINE);
        first = -length;
    } else if (length <= 0) {
        length += first;
        first = 0;
    }
    vidadc_cure_set(&cure, diagnosis, SDA9206_H2ON, UINT8_MAX,
                    -ticks_of(diagnosis, first + length / 4));
    vidadc_cure_set(&cure, diagnosis, SDA9206_H2OF, UINT8_MAX,
                    -ticks_of(diagnosis, first + length * 3 / 4));
    return cure;
}

static bool fits_at_6_db(const VidadcDiagnosis *diagnosis, int channel)
{
    VidadcSwing swing = diagnosis->source
                            ? vidadc_source_swing(diagnosis->source, channel)
                            : (VidadcSwing){ 0 };
    VidadcTransfer transfer =
        sda9206_transfer(sda9206_of(diagnosis), channel, SDA9206_GAIN_6_DB);

    return !vidadc_code_clips(vidadc_transfer_code(&transfer, swing.lowest)) &&
           !vidadc_code_clips(vidadc_transfer_code(&transfer, swing.highest));
}

/* The higher of the two allowed gains at which the source fits. */
static int best_gain(const VidadcDiagnosis *diagnosis, int channel)
{
    /* U and V go together, or the hues would be wrong. */
    bool fits = channel == VIDADC_GREEN
                    ? fits_at_6_db(diagnosis, VIDADC_GREEN)
                    : fits_at_6_db(diagnosis, VIDADC_RED) &&
                          fits_at_6_db(diagnosis, VIDADC_BLUE);

    return fits ? SDA9206_GAIN_6_DB : 0;
}

static void cure_levels(const VidadcDiagnosis *diagnosis, int channel,
                        bool slack, VidadcCure *cure)
{
    static const uint32_t masks[] = { SDA9206_GAIN_UV_VAMP, SDA9206_GAIN_Y_YAMP,
                                      SDA9206_GAIN_UV_UAMP };

    vidadc_cure_set(cure, diagnosis,
                    channel == VIDADC_GREEN ? SDA9206_GAIN_Y : SDA9206_GAIN_UV,
                    masks[channel], best_gain(diagnosis, channel));
}

void sda9206_check_gain_values(VidadcDiagnosis *diagnosis)
{
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        int steps = sda9206_gain_steps(sda9206_of(diagnosis), channel);
        VidadcCure cure = { 0 };

        if (steps && steps != SDA9206_GAIN_6_DB) {
            cure_levels(diagnosis, channel, false, &cure);
            vidadc_report(diagnosis, FINDING_VALUE_NOT_ALLOWED,
                          VIDADC_SEVERITY_WARNING, cure,
                          "%sAMP is %d, not 0 or 6", names[channel], steps);
        }
    }
}

static void check_blanking(VidadcDiagnosis *diagnosis)
{
    const Sda9206 *sda = sda9206_of(diagnosis);
    Sda9206Pulse picture = source_picture(diagnosis),
                 open = sda->pulses.picture;
    int ticks = sda->hpll.ticks, hidden = 0;
    int bon = ticks + SDA9206_BON_DELAY_TICKS - picture.start - picture.length;
    VidadcCure cure = vidadc_cure_advice("BLN cannot follow this picture");

    vidadc_cure_set(&cure, diagnosis, SDA9206_BON, UINT8_MAX,
                    MIN(bon, INT8_MAX));
    vidadc_cure_set(
        &cure, diagnosis, SDA9206_BOF, UINT8_MAX,
        CLAMP(picture.start - SDA9206_BOF_DELAY_TICKS, 0, UINT8_MAX));
    for (int tick = 0; tick < picture.length; tick++) {
        hidden +=
            vidadc_mod(picture.start + tick - open.start, ticks) >= open.length;
    }
    if (hidden) {
        vidadc_report(diagnosis, FINDING_BLANKING,
                      hidden * TOLERABLE_HIDDEN_PARTS > picture.length
                          ? VIDADC_SEVERITY_ERROR
                          : VIDADC_SEVERITY_NOTE,
                      cure, "BLN hides %d of the picture's %d columns", hidden,
                      picture.length);
    } else if (cure.count) {
        vidadc_report(diagnosis, FINDING_BLANKING, VIDADC_SEVERITY_NOTE, cure,
                      "BLN lets %d columns of blanking pass for picture",
                      open.length - picture.length);
    }
}

static void check_position(VidadcDiagnosis *diagnosis)
{
    const Sda9206 *sda = sda9206_of(diagnosis);
    Sda9206Pulse picture = source_picture(diagnosis);
    int column = sda->pulses.hs.start - picture.start;
    int delay =
        sda9206_get(sda, SDA9206_DELAY, SDA9206_DELAY_YD) - SDA9206_YD_ALIGNED;

    if (column > 0 && column < picture.length) {
        vidadc_report(diagnosis, FINDING_HS_POSITION, VIDADC_SEVERITY_NOTE,
                      vidadc_cure_write(SDA9206_HSON, 0),
                      "HS comes at column %d of the picture, so rows that "
                      "start with it are split",
                      column);
    }
    if (delay) {
        vidadc_report(diagnosis, FINDING_LUMA_DELAY, VIDADC_SEVERITY_NOTE,
                      vidadc_cure_field(diagnosis, SDA9206_DELAY,
                                        SDA9206_DELAY_YD, SDA9206_YD_ALIGNED),
                      "Y is %d pixels %s U and V", ABS(delay),
                      delay > 0 ? "behind" : "ahead of");
    }
}

static void check_format(VidadcDiagnosis *diagnosis)
{
    const Sda9206 *sda = sda9206_of(diagnosis);
    VidadcCure cure =
        vidadc_cure_field(diagnosis, SDA9206_OUTPUT, SDA9206_OUTPUT_UV3FIL, 0);

    if (sda9206_get(sda, SDA9206_OUTPUT, SDA9206_OUTPUT_FORMAT) >
        SDA9206_FORMAT_422) {
        vidadc_cure_set(&cure, diagnosis, SDA9206_OUTPUT, SDA9206_OUTPUT_FORMAT,
                        SDA9206_FORMAT_422);
    }
    if (cure.count) {
        vidadc_report(diagnosis, FINDING_OUTPUT_FORMAT, VIDADC_SEVERITY_NOTE,
                      cure, "the third filter halves the resolution of colour");
    }
    cure = vidadc_cure_field(diagnosis, SDA9206_OUTPUT,
                             SDA9206_OUTPUT_UVCODE | SDA9206_OUTPUT_YCODE, 0);
    if (cure.count) {
        vidadc_report(diagnosis, FINDING_OUTPUT_FORMAT, VIDADC_SEVERITY_NOTE,
                      cure,
                      "codes are in two's complement, which only a receiver "
                      "that expects it shows rightly");
    }
}

void sda9206_check_video(VidadcDiagnosis *diagnosis)
{
    const VidadcTransfer *transfers = sda9206_of(diagnosis)->video.transfers;
    const VidadcLevels levels = {
        .names = names,
        .transfers = transfers,
        .cure = cure_levels,
        .too_strong = "the source is too strong even for 0 dB",
    };

    vidadc_check_clamp(diagnosis, clamp_cure(diagnosis),
                       transfers[VIDADC_GREEN].gain_q24);
    if (diagnosis->source->settings->encoding == VIDADC_ENCODING_RGB) {
        vidadc_report(diagnosis, FINDING_CLAMP_LEVEL, VIDADC_SEVERITY_ERROR,
                      vidadc_cure_advice("give it encoding=ypbpr"),
                      "the source is RGB, but the clamp levels are fixed for "
                      "YUV");
    } else {
        vidadc_check_clipping(diagnosis, &levels);
        sda9206_check_gain_values(diagnosis);
        vidadc_check_levels(diagnosis, &levels);
    }
    check_blanking(diagnosis);
    check_position(diagnosis);
    check_format(diagnosis);
}
