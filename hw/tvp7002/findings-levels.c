/* SPDX-License-Identifier: MIT */
/* Findings about gains and offsets. They take the clamp and the ALC as right.
 */
#include "tvp7002/findings.h"

#define COARSE_GAINS 16
/* The converter's codes that are kept free for offsets and noise */
#define HEADROOM_CODES 96
#define ADVISED_BLACK_ADC 64
/* One code of 8 bits, which is as much as clipping allows for */
#define BYTE_STEP 4

static const char *const names[] = { "red", "green", "blue" };

/* The codes that the source's black and its whole swing should have. */
typedef struct Aim {
    int black, span;
} Aim;

static Aim aim_of(const VidadcDiagnosis *diagnosis, int channel)
{
    const Tvp7002 *adc = tvp7002_of(diagnosis);
    bool chroma = adc->channels[channel].base;
    int top = chroma && !TVP7002_FIELD(adc, MISC3, MATRIX)
                  ? TVP7002_VIDEO_CHROMA_TOP
                  : TVP7002_VIDEO_WHITE;

    if (TVP7002_FIELD(adc, FORMAT, RANGE) == TVP7002_RANGE_VIDEO) {
        return (Aim){ chroma ? TVP7002_MID_CODE : TVP7002_VIDEO_BLACK,
                      top - TVP7002_VIDEO_BLACK };
    }
    /* Each 8-bit value lies in the middle of its four codes. */
    return (Aim){ chroma ? TVP7002_MID_CODE : BYTE_STEP / 2,
                  UINT8_MAX * BYTE_STEP };
}

/* Whether each of the source's 256 values stays among its own four codes. */
static bool suits(const VidadcDiagnosis *diagnosis, int channel)
{
    VidadcWideConverter converter =
        tvp7002_true_converter(tvp7002_of(diagnosis), channel);
    VidadcSwing swing = vidadc_source_swing(diagnosis->source, channel);
    int32_t height = swing.highest - swing.lowest;
    int slack = diagnosis->chip->sampler.noise_uv ? BYTE_STEP / 2 : 0;
    Aim aim = aim_of(diagnosis, channel);

    for (int value = 0; height && value <= UINT8_MAX; value++) {
        int32_t level = swing.lowest + value * height / UINT8_MAX;
        int64_t error = vidadc_wide_code(&converter, level) - aim.black -
                        vidadc_div_round((int64_t)level * aim.span, height);

        if (error < -BYTE_STEP / 2 - slack || error >= BYTE_STEP / 2 + slack) {
            return false;
        }
    }
    return true;
}

/* A channel's four controls, as their fields have them or in codes. */
typedef struct Controls {
    int coarse_gain, fine_gain;
    int coarse_offset_steps, fine_offset;
} Controls;

/* The pair of gains with the least error, counting the converter's own step. */
static void choose_gains(Controls *controls, int present_coarse,
                         VidadcWideConverter *converter, int32_t height,
                         int span)
{
    int64_t tenth_q25 = converter->gain_q17 * 256 /
                        (TVP7002_LOWEST_GAIN_TENTHS + present_coarse);
    int64_t least_q8 = INT64_MAX;

    for (int coarse = 0; coarse < COARSE_GAINS; coarse++) {
        int64_t gain_q25 = tenth_q25 * (TVP7002_LOWEST_GAIN_TENTHS + coarse);
        int64_t adc_q8 = MAX(height * gain_q25 >> 17, 1);
        int fine =
            (int)CLAMP(vidadc_div_round(span * INT64_C(65536), adc_q8) - 256, 0,
                       UINT8_MAX);
        int64_t error_q8 =
            ABS(adc_q8 * (256 + fine) / 256 - span * INT64_C(256)) + fine;

        if (coarse &&
            adc_q8 > (VIDADC_WIDE_MAX - HEADROOM_CODES) * INT64_C(256)) {
            break;
        }
        if (error_q8 < least_q8) {
            least_q8 = error_q8;
            controls->coarse_gain = coarse;
            controls->fine_gain = converter->fine_gain_q8 = (uint8_t)fine;
            converter->gain_q17 = (int16_t)vidadc_div_round(gain_q25, 256);
        }
    }
}

static Controls choose_controls(const VidadcDiagnosis *diagnosis, int channel)
{
    const Tvp7002 *adc = tvp7002_of(diagnosis);
    int base = adc->channels[channel].base;
    VidadcWideConverter converter = adc->channels[channel].converter;
    VidadcSwing swing = vidadc_source_swing(diagnosis->source, channel);
    Aim aim = aim_of(diagnosis, channel);
    Controls controls = { 0 };

    choose_gains(&controls,
                 tvp7002_get(adc, TVP7002_COARSE_GAIN(channel),
                             TVP7002_COARSE_GAIN_BITS(channel)),
                 &converter, swing.highest - swing.lowest, aim.span);
    controls.coarse_offset_steps =
        (converter.zero_adc - base) / TVP7002_COARSE_OFFSET_CODES;
    if (vidadc_wide_adc(&converter, swing.lowest) < 0 ||
        vidadc_wide_adc(&converter, swing.highest) > VIDADC_WIDE_MAX) {
        controls.coarse_offset_steps = vidadc_limit(
            controls.coarse_offset_steps + ((base ? base : ADVISED_BLACK_ADC) -
                                            vidadc_wide_adc(&converter, 0)) /
                                               TVP7002_COARSE_OFFSET_CODES,
            -TVP7002_COARSE_OFFSET_STEPS, TVP7002_COARSE_OFFSET_STEPS);
        converter.zero_adc = (int16_t)(base + controls.coarse_offset_steps *
                                                  TVP7002_COARSE_OFFSET_CODES);
    }
    converter.black_code = (int16_t)base;
    controls.fine_offset = vidadc_limit(
        TVP7002_MID_CODE + aim.black -
            (TVP7002_FIELD(adc, ALC, ENABLE) ? base
                                             : vidadc_wide_code(&converter, 0)),
        0, VIDADC_WIDE_MAX);
    return controls;
}

/* All three channels can need more writes than a finding has. */
static void set_if_room(VidadcCure *cure, const VidadcDiagnosis *diagnosis,
                        int address, uint32_t mask, int field)
{
    bool has_room = cure->count < VIDADC_MAX_WRITES;

    for (int i = 0; i < cure->count; i++) {
        has_room |= cure->writes[i].address == address;
    }
    if (has_room) {
        vidadc_cure_set(cure, diagnosis, address, mask, field);
    }
}

static void cure_channel(const VidadcDiagnosis *diagnosis, int channel,
                         VidadcCure *cure)
{
    Controls controls = choose_controls(diagnosis, channel);
    int steps = controls.coarse_offset_steps;

    set_if_room(cure, diagnosis, TVP7002_COARSE_GAIN(channel),
                TVP7002_COARSE_GAIN_BITS(channel), controls.coarse_gain);
    set_if_room(cure, diagnosis, TVP7002_FINE_GAIN(channel), UINT8_MAX,
                controls.fine_gain);
    set_if_room(cure, diagnosis, TVP7002_COARSE_OFFSET(channel),
                TVP7002_COARSE_OFFSET_MINUS | TVP7002_COARSE_OFFSET_STEPS,
                steps < 0 ? TVP7002_COARSE_OFFSET_MINUS | -steps : steps);
    set_if_room(cure, diagnosis, TVP7002_FINE_OFFSET(channel), UINT8_MAX,
                controls.fine_offset >> 2);
    set_if_room(cure, diagnosis, TVP7002_OFFSET_LSBS, TVP7002_TWO_BITS(channel),
                controls.fine_offset & 3);
}

typedef enum Trouble {
    CLIPS_IN_CONVERTER,
    CLIPS_BEHIND_IT,
    LEAVES_RANGE,
    FITS_BADLY,
    TROUBLES
} Trouble;

static bool leaves(VidadcCodeRange codes, VidadcRange range)
{
    return codes.lowest < range.min - BYTE_STEP ||
           codes.highest > range.max + BYTE_STEP;
}

/* @codes gets those that show it. */
static bool has_trouble(const VidadcDiagnosis *diagnosis, int channel,
                        Trouble trouble, VidadcSwing picture,
                        VidadcCodeRange *codes)
{
    const Tvp7002 *adc = tvp7002_of(diagnosis);
    VidadcWideConverter converter = tvp7002_true_converter(adc, channel);
    VidadcSwing swing = trouble == FITS_BADLY
                            ? vidadc_source_swing(diagnosis->source, channel)
                            : picture;

    *codes =
        trouble == CLIPS_IN_CONVERTER
            ? (VidadcCodeRange){ vidadc_wide_adc(&converter, swing.lowest),
                                 vidadc_wide_adc(&converter, swing.highest) }
            : (VidadcCodeRange){ vidadc_wide_code(&converter, swing.lowest),
                                 vidadc_wide_code(&converter, swing.highest) };
    if (trouble == FITS_BADLY) {
        return !suits(diagnosis, channel);
    }
    return swing.lowest <= swing.highest &&
           leaves(*codes, trouble == LEAVES_RANGE
                              ? tvp7002_port_range(adc, channel)
                              : (VidadcRange){ 0, VIDADC_WIDE_MAX });
}

/* Returns whether the cure may have left writes out. */
static bool check_trouble(VidadcDiagnosis *diagnosis, Trouble trouble,
                          const VidadcSwing pictures[VIDADC_CHANNELS])
{
    VidadcRange range = tvp7002_port_range(tvp7002_of(diagnosis), VIDADC_GREEN);
    VidadcCure cure = vidadc_cure_advice("no gain and offset avoid that");
    g_autoptr(GString) spans = g_string_new(NULL);

    for (int i = 0; i < VIDADC_CHANNELS; i++) {
        VidadcCodeRange codes;

        if (has_trouble(diagnosis, i, trouble, pictures[i], &codes)) {
            vidadc_describe_span(spans, names[i],
                                 trouble == FITS_BADLY ? "spans codes "
                                                       : "would span codes ",
                                 codes);
            cure_channel(diagnosis, i, &cure);
        }
    }
    if (trouble == FITS_BADLY && cure.count) {
        vidadc_report(diagnosis, FINDING_LEVELS, VIDADC_SEVERITY_NOTE, cure,
                      "at the source's full swing, %s", spans->str);
    } else if (trouble == LEAVES_RANGE && spans->len) {
        vidadc_report(diagnosis, FINDING_CODE_RANGE, VIDADC_SEVERITY_WARNING,
                      cure,
                      "%s, but register 15 cuts off what is outside %d to %d",
                      spans->str, range.min, range.max);
    } else if (trouble < LEAVES_RANGE && spans->len) {
        vidadc_report(diagnosis, FINDING_CLIPPING, VIDADC_SEVERITY_ERROR, cure,
                      "%s the converters, %s, and is cut off at 0 and 1023",
                      trouble == CLIPS_IN_CONVERTER ? "in" : "behind",
                      spans->str);
    }
    return cure.count == VIDADC_MAX_WRITES;
}

void tvp7002_check_levels(VidadcDiagnosis *diagnosis)
{
    VidadcSwing pictures[VIDADC_CHANNELS];

    vidadc_picture_swings(diagnosis, pictures);
    for (Trouble trouble = 0; trouble < TROUBLES; trouble++) {
        if (check_trouble(diagnosis, trouble, pictures)) {
            check_trouble(diagnosis, trouble, pictures);
        }
    }
}
