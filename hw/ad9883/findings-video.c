/* SPDX-License-Identifier: MIT */
/* Findings about clamp and levels. */
#include "ad9883/findings.h"

#define MIDSCALE_CHROMA \
    (AD9883_SOG_MIDSCALE(VIDADC_RED) | AD9883_SOG_MIDSCALE(VIDADC_BLUE))

/* The middle half of @length clocks, which begin @first after the end of Hsync.
 */
static void cure_window(const VidadcDiagnosis *diagnosis, int first, int length,
                        VidadcCure *cure)
{
    vidadc_cure_set(cure, diagnosis, AD9883_CLAMP_PLACEMENT, UINT8_MAX,
                    MIN(first + (length + 2) / 4, UINT8_MAX));
    vidadc_cure_set(cure, diagnosis, AD9883_CLAMP_DURATION, UINT8_MAX,
                    CLAMP(length / 2, 1, UINT8_MAX));
    vidadc_cure_set(cure, diagnosis, AD9883_CONTROL,
                    AD9883_CONTROL_CLAMP_EXTERNAL, 0);
}

/* The front porch if the counter reaches it, or else the black under Hsync. */
static VidadcCure porchless_cure(const VidadcDiagnosis *diagnosis)
{
    const Ad9883 *adc = ad9883_of(diagnosis);
    const VidadcMode *mode = diagnosis->source->mode;
    int multiple = genlock_multiple(diagnosis);
    int to_front = multiple * (mode->hback + mode->width),
        front = multiple * mode->hfront;
    VidadcCure cure = vidadc_cure_advice("only the CLAMP pin can get there");

    if (!genlock_polarity_is_flipped(&adc->genlock) && front && to_front >= 0 &&
        to_front + front / 2 <= UINT8_MAX) {
        cure_window(diagnosis, to_front, front, &cure);
    } else if (genlock_may_flip_polarity(diagnosis)) {
        cure_window(diagnosis, 0, multiple * (mode->hsync + mode->hback),
                    &cure);
        vidadc_cure_set(&cure, diagnosis, AD9883_SYNC,
                        AD9883_SYNC_POLARITY_OVERRIDE, 1);
        vidadc_cure_set(&cure, diagnosis, AD9883_SYNC, AD9883_SYNC_HSYNC_HIGH,
                        !adc->genlock.sync.hsync_high);
    }
    return cure;
}

/* The middle half of the back porch, with the clamp at rest around Vsync. */
static VidadcCure clamp_cure(const VidadcDiagnosis *diagnosis)
{
    const Ad9883 *adc = ad9883_of(diagnosis);
    const VidadcMode *mode = diagnosis->source->mode;
    int multiple = genlock_multiple(diagnosis), porch = multiple * mode->hback;
    int lobe = diagnosis->source->shape == VIDADC_SHAPE_TRI_LEVEL
                   ? multiple * mode->hsync
                   : 0;
    VidadcCure cure = genlock_clamp_pin_cure(diagnosis);

    if (cure.count) {
        return cure;
    }
    if (porch > 0) {
        cure_window(diagnosis, lobe, porch, &cure);
    } else {
        cure = porchless_cure(diagnosis);
    }
    /* What is left to upset a good window are the pulses around Vsync. */
    if (!cure.count && genlock_clamps_on_odd_lines(&adc->genlock)) {
        genlock_cure_coast(diagnosis, &cure);
    }
    return cure;
}

static void check_encoding(VidadcDiagnosis *diagnosis)
{
    bool ypbpr = diagnosis->source->settings->encoding == VIDADC_ENCODING_YPBPR;
    VidadcCure format =
        vidadc_cure_field(diagnosis, AD9883_FORMAT, AD9883_FORMAT_444, 1);
    VidadcCure clamps =
        vidadc_cure_field(diagnosis, AD9883_SOG, AD9883_SOG_MIDSCALE_ALL,
                          ypbpr ? MIDSCALE_CHROMA : 0);

    if (format.count) {
        vidadc_report(diagnosis, FINDING_OUTPUT_FORMAT,
                      ypbpr ? VIDADC_SEVERITY_NOTE : VIDADC_SEVERITY_ERROR,
                      format, "4:2:2 halves the %s",
                      ypbpr ? "resolution of colour"
                            : "red and blue of an RGB source");
    }
    if (clamps.count) {
        vidadc_report(diagnosis, FINDING_CLAMP_LEVEL, VIDADC_SEVERITY_ERROR,
                      clamps, "%s",
                      ypbpr ? "YPbPr needs Pb and Pr clamped to midscale, and "
                              "Y to ground"
                            : "RGB needs every channel clamped to ground");
    }
}

/* The gain and offset that fit the source's swing to the converter's range. */
static void cure_levels(const VidadcDiagnosis *diagnosis, int channel,
                        bool slack, VidadcCure *cure)
{
    const Ad9883 *adc = ad9883_of(diagnosis);
    const VidadcTransfer *transfer = &adc->transfers[channel];
    VidadcSwing swing = vidadc_source_swing(diagnosis->source, channel);
    int gain = adc->genlock.state.regs[AD9883_GAIN + channel];
    /* Full scale goes with 255 + gain, so this product is the same for all. */
    int64_t product_q24 = transfer->gain_q24 * (UINT8_MAX + gain);
    int64_t scale = vidadc_div_round(
        (swing.highest - swing.lowest) * product_q24, (int64_t)UINT8_MAX << 24);
    int best_gain = (int)CLAMP(scale - UINT8_MAX, 0, UINT8_MAX);
    int best_offset = (int)vidadc_div_round(
        transfer->black * product_q24, (int64_t)(UINT8_MAX + best_gain) << 24);

    /* Weak sync under a full picture makes the AGC give more than any range
     * takes. */
    if (scale - UINT8_MAX > UINT8_MAX && ad9883_agc_runs(adc)) {
        vidadc_cure_set(cure, diagnosis, CAT9883_CALIBRATION,
                        CAT9883_CALIBRATION_MODE, CAT9883_CALIBRATE_BALANCE);
        return;
    }
    if (ABS(gain - best_gain) > slack) {
        vidadc_cure_add(cure, AD9883_GAIN + channel, best_gain);
    }
    if (ABS(ad9883_offset_codes(adc, channel) - best_offset) > slack) {
        vidadc_cure_set(cure, diagnosis, AD9883_OFFSET + channel, UINT8_MAX,
                        ad9883_offset_register(adc, best_offset));
    }
}

void ad9883_check_video(VidadcDiagnosis *diagnosis)
{
    const VidadcTransfer *transfers = ad9883_of(diagnosis)->transfers;
    const VidadcLevels levels = {
        .names = (const char *const[]){ "red", "green", "blue" },
        .transfers = transfers,
        .cure = cure_levels,
        .too_strong = "even the widest range, 1 V, is too small",
    };

    vidadc_check_clamp(diagnosis, clamp_cure(diagnosis),
                       transfers[VIDADC_GREEN].gain_q24);
    check_encoding(diagnosis);
    genlock_check_phase(diagnosis);
    vidadc_check_clipping(diagnosis, &levels);
    vidadc_check_levels(diagnosis, &levels);
}
