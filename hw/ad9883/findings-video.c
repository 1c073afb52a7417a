/* SPDX-License-Identifier: MIT */
/* Findings about phase, clamp and levels. */
#include "ad9883/findings.h"

#include <inttypes.h>

#define MIDSCALE_CHROMA \
    (AD9883_SOG_MIDSCALE(VIDADC_RED) | AD9883_SOG_MIDSCALE(VIDADC_BLUE))

/* How far a sample must keep from the middle of an edge. */
static int64_t clearance_fs(const VidadcDiagnosis *diagnosis)
{
    const Ad9883 *adc = ad9883_of(diagnosis);

    /* If edges fill the pixel, the best quarter of it is as good as it gets. */
    return MIN((adc->chip.signal->ramp_fs + adc->pll.jitter_fs) / 2,
               ad9883_clock_fs(diagnosis) * 3 / 8);
}

/* What the skew has still to drift. */
static int64_t drift_left_fs(const VidadcDiagnosis *diagnosis)
{
    const VidadcSignal *signal = diagnosis->chip->signal;

    return signal->skew_fs + signal->drift_fs -
           vidadc_present_skew_fs(diagnosis);
}

static bool one_phase_lasts(const VidadcDiagnosis *diagnosis)
{
    int64_t period_fs = ad9883_clock_fs(diagnosis);

    return ABS(drift_left_fs(diagnosis)) + 2 * clearance_fs(diagnosis) +
               period_fs / VIDADC_PHASES <
           period_fs;
}

static bool drifts_onto_edge(const VidadcDiagnosis *diagnosis)
{
    int64_t warm_delay_fs =
        ad9883_sample_delay_fs(diagnosis) - drift_left_fs(diagnosis);

    return ad9883_multiple(diagnosis) == 1 &&
           (warm_delay_fs < clearance_fs(diagnosis) ||
            warm_delay_fs >
                ad9883_clock_fs(diagnosis) - clearance_fs(diagnosis));
}

static void check_phase(VidadcDiagnosis *diagnosis)
{
    const Ad9883 *adc = ad9883_of(diagnosis);
    int64_t period_fs = ad9883_clock_fs(diagnosis);
    int64_t skew_fs = vidadc_present_skew_fs(diagnosis);
    int64_t from_edge_fs =
        ABS(vidadc_mod_centred(ad9883_sample_delay_fs(diagnosis), period_fs));
    int64_t needed_fs = clearance_fs(diagnosis);
    bool lasts = one_phase_lasts(diagnosis);
    int64_t aim_fs = skew_fs + (lasts ? drift_left_fs(diagnosis) / 2 : 0);
    int64_t middle =
        vidadc_div_round((aim_fs + period_fs / 2) * VIDADC_PHASES, period_fs);
    /* The last phase is as good as the next clock's first, and keeps the
     * column. */
    int best =
        (int)vidadc_mod(middle - (middle == VIDADC_PHASES), VIDADC_PHASES);
    int64_t shift =
        vidadc_div_floor(ad9883_phase_fs(diagnosis) - skew_fs, period_fs);
    VidadcCure cure =
        vidadc_cure_field(diagnosis, AD9883_PHASE, AD9883_PHASE_STEPS, best);

    cure.has_number = true;
    cure.number = best;
    if (from_edge_fs < needed_fs) {
        /* Of several samples a pixel, some are clear of the edge. */
        vidadc_report(
            diagnosis, FINDING_PHASE_ON_EDGE,
            ad9883_multiple(diagnosis) > 1 ? VIDADC_SEVERITY_NOTE
                                           : VIDADC_SEVERITY_ERROR,
            cure,
            "phase %d samples %.2f ns from a pixel's edge, and needs "
            "%.2f; it would be right with skew-ps=%" PRId64,
            ad9883_get(adc, AD9883_PHASE, AD9883_PHASE_STEPS),
            (double)from_edge_fs / 1e6, (double)needed_fs / 1e6,
            vidadc_div_round(ad9883_phase_fs(diagnosis) - period_fs / 2,
                             VIDADC_FS_PER_PS));
    } else if (drifts_onto_edge(diagnosis)) {
        vidadc_report(
            diagnosis, FINDING_PHASE_DRIFT, VIDADC_SEVERITY_NOTE,
            lasts ? cure
                  : vidadc_cure_advice("no phase lasts, so keep adjusting it"),
            "phase %d is good now, but will meet a pixel's edge as "
            "the skew drifts by another %.2f ns",
            ad9883_get(adc, AD9883_PHASE, AD9883_PHASE_STEPS),
            (double)drift_left_fs(diagnosis) / 1e6);
    } else if (shift && middle >= 0 && middle <= VIDADC_PHASES) {
        vidadc_report(
            diagnosis, FINDING_PHASE_SHIFTS_PICTURE, VIDADC_SEVERITY_NOTE, cure,
            "the cable's skew puts phase %d in the %s pixel, so the picture "
            "lies a column to the %s",
            ad9883_get(adc, AD9883_PHASE, AD9883_PHASE_STEPS),
            shift > 0 ? "next" : "previous", shift > 0 ? "left" : "right");
    }
}

static bool clamps_on_odd_lines(const Ad9883 *adc)
{
    for (int line = 0; line < adc->sync.lines; line++) {
        if (adc->pll.kicks[line] && !adc->pll.clamp_held[line]) {
            return adc->chip.signal->sync_depth;
        }
    }
    return false;
}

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
    int multiple = ad9883_multiple(diagnosis);
    int to_front = multiple * (mode->hback + mode->width),
        front = multiple * mode->hfront;
    VidadcCure cure = vidadc_cure_advice("only the CLAMP pin can get there");

    if (!ad9883_polarity_is_flipped(adc) && front && to_front >= 0 &&
        to_front + front / 2 <= UINT8_MAX) {
        cure_window(diagnosis, to_front, front, &cure);
    } else if (ad9883_may_flip_polarity(diagnosis)) {
        cure_window(diagnosis, 0, multiple * (mode->hsync + mode->hback),
                    &cure);
        vidadc_cure_set(&cure, diagnosis, AD9883_SYNC,
                        AD9883_SYNC_POLARITY_OVERRIDE, 1);
        vidadc_cure_set(&cure, diagnosis, AD9883_SYNC, AD9883_SYNC_HSYNC_HIGH,
                        !adc->sync.hsync_high);
    }
    return cure;
}

/* The middle half of the back porch, with the clamp at rest around Vsync. */
static VidadcCure clamp_cure(const VidadcDiagnosis *diagnosis)
{
    const Ad9883 *adc = ad9883_of(diagnosis);
    const VidadcTimingPin *pin = &adc->state.timing_pins.clamp;
    const VidadcMode *mode = diagnosis->source->mode;
    int multiple = ad9883_multiple(diagnosis), porch = multiple * mode->hback;
    int lobe = diagnosis->source->shape == VIDADC_SHAPE_TRI_LEVEL
                   ? multiple * mode->hsync
                   : 0;
    VidadcCure cure = { 0 };

    if (pin->driven &&
        ad9883_get(adc, AD9883_CONTROL, AD9883_CONTROL_CLAMP_EXTERNAL)) {
        vidadc_cure_set(&cure, diagnosis, AD9883_CONTROL,
                        AD9883_CONTROL_CLAMP_LOW, pin->active_low);
        if (cure.count) {
            return cure;
        }
    }
    if (porch > 0) {
        cure_window(diagnosis, lobe, porch, &cure);
    } else {
        cure = porchless_cure(diagnosis);
    }
    /* What is left to upset a good window are the pulses around Vsync. */
    if (!cure.count && clamps_on_odd_lines(adc)) {
        ad9883_cure_coast(diagnosis, &cure);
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
    int gain = adc->state.regs[AD9883_GAIN + channel];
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
    check_phase(diagnosis);
    vidadc_check_clipping(diagnosis, &levels);
    vidadc_check_levels(diagnosis, &levels);
}
