/* SPDX-License-Identifier: MIT */
/* Findings about what tells a receiver where the picture is. */
#include "tvp7002/findings.h"

#define TOLERABLE_PARTS_OF_PICTURE 10

/* The samples of a line that have the picture. */
static Tvp7002Stretch picture_of(const VidadcDiagnosis *diagnosis)
{
    const Genlock *genlock = genlock_of(diagnosis);
    const VidadcMode *mode = diagnosis->source->mode;
    int64_t start_fs =
        (mode->hsync + mode->hback) * diagnosis->chip->signal->step_fs -
        genlock->sync.timing.origin_fs;

    return (Tvp7002Stretch){
        (int)vidadc_mod(vidadc_div_round(start_fs, genlock_clock_fs(diagnosis)),
                        genlock->pll.clocks),
        genlock_multiple(diagnosis) * mode->width
    };
}

static void check_hsout(VidadcDiagnosis *diagnosis)
{
    const Tvp7002 *adc = tvp7002_of(diagnosis);
    int late = adc->genlock.pll.setup.hsout_delay_clocks -
               tvp7002_latency_clocks(adc) - picture_of(diagnosis).first;

    if (late > 0) {
        vidadc_report(
            diagnosis, FINDING_HS_POSITION, VIDADC_SEVERITY_NOTE,
            vidadc_cure_write(TVP7002_HSOUT_START,
                              vidadc_register_find(diagnosis->chip->model,
                                                   TVP7002_HSOUT_START)
                                  ->reset),
            "HSOUT comes %d clocks after the picture has begun", late);
    }
}

/* Undoes what puts VSOUT's edge into another line, or half line, than HSOUT's.
 */
static VidadcCure vsout_cure(const VidadcDiagnosis *diagnosis)
{
    const Tvp7002 *adc = tvp7002_of(diagnosis);
    VidadcCure cure = { 0 };

    if (tvp7002_is_interlaced(adc) && !adc->genlock.sync.from_separator) {
        /* Only the raw Vsync has both fields, and only the raw Hsync goes with
         * it. */
        vidadc_cure_set(&cure, diagnosis, TVP7002_BYPASS, TVP7002_BYPASS_VSYNC,
                        1);
        vidadc_cure_set(&cure, diagnosis, TVP7002_BYPASS, TVP7002_BYPASS_HSYNC,
                        1);
    } else if (tvp7002_vsout_is_direct(adc)) {
        vidadc_cure_set(&cure, diagnosis, TVP7002_BYPASS, TVP7002_BYPASS_VSYNC,
                        0);
        vidadc_cure_set(&cure, diagnosis, TVP7002_MISC4,
                        TVP7002_MISC4_VSOUT_DIRECT, 0);
    } else {
        vidadc_cure_set(&cure, diagnosis, TVP7002_VSOUT_ALIGN, UINT8_MAX, 1);
    }
    return cure;
}

static VidadcFieldPulses vsout_pulses(const VidadcDiagnosis *diagnosis)
{
    Genlock *genlock = &tvp7002_of(diagnosis)->genlock;
    const VidadcWire *vsout = tvp7002_vsout_wire(genlock, VIDADC_USUAL_FRAME);
    VidadcFieldPulses pulses = { 0 };

    for (int i = 0; i < vsout->count; i++) {
        vidadc_field_pulses_add(&pulses, diagnosis,
                                vsout->pulses[i].start_fs -
                                    genlock->sync.timing.origin_fs -
                                    genlock_hsout_delay_fs(genlock));
    }
    return pulses;
}

void tvp7002_check_timing_pins(VidadcDiagnosis *diagnosis)
{
    VidadcCure cure;

    check_hsout(diagnosis);
    if (vsout_pulses(diagnosis).count <
        genlock_of(diagnosis)->sync.field.count) {
        vidadc_report(diagnosis, FINDING_FIELD_LOST, VIDADC_SEVERITY_ERROR,
                      vsout_cure(diagnosis),
                      "from the VSYNC pin, VSOUT gets a pulse only for the "
                      "first of two fields, unless it is bypassed");
    }
    /* What the source's own Vsync does wrong has been reported. */
    cure = vsout_cure(diagnosis);
    if (cure.count && !diagnosis->source->vsync_offset) {
        vidadc_check_field_pulses(diagnosis, "VSOUT", vsout_pulses(diagnosis),
                                  cure);
    }
}

static VidadcSeverity severity_of_hiding(int hidden, int whole)
{
    return hidden * TOLERABLE_PARTS_OF_PICTURE > whole ? VIDADC_SEVERITY_ERROR
                                                       : VIDADC_SEVERITY_NOTE;
}

static void check_columns(VidadcDiagnosis *diagnosis)
{
    const Tvp7002 *adc = tvp7002_of(diagnosis);
    bool embedded = tvp7002_embeds_syncs(adc);
    Tvp7002Stretch marked =
        embedded ? tvp7002_embedded_stretch(adc) : tvp7002_enabled_stretch(adc);
    Tvp7002Stretch picture = picture_of(diagnosis);
    int clocks = adc->genlock.pll.clocks, hidden = 0;
    int start = tvp7002_word(adc, TVP7002_AVID_START) & TVP7002_AVID_BITS;
    int stop = tvp7002_word(adc, TVP7002_AVID_STOP) & TVP7002_AVID_BITS;
    int shift = picture.first - marked.first;
    VidadcCure cure = { 0 };

    if (!shift && marked.count == picture.count) {
        return;
    }
    for (int i = 0; i < picture.count; i++) {
        hidden += vidadc_mod(shift + i, clocks) >= marked.count;
    }
    tvp7002_cure_word(&cure, diagnosis, TVP7002_AVID_START,
                      (int)vidadc_mod(start + shift, clocks));
    tvp7002_cure_word(
        &cure, diagnosis, TVP7002_AVID_STOP,
        (int)vidadc_mod(stop + shift + picture.count - marked.count, clocks));
    vidadc_report(diagnosis, FINDING_BLANKING,
                  severity_of_hiding(hidden, picture.count), cure,
                  "%s samples %d to %d, but the picture is %d to %d",
                  embedded ? "SAV and EAV frame" : "data enable marks",
                  marked.first, marked.first + marked.count - 1, picture.first,
                  picture.first + picture.count - 1);
}

/* How many lines without picture there are from @line on, in one direction. */
static int blank_run(const VidadcDiagnosis *diagnosis, int line, int step)
{
    int count = 0;

    while (count < UINT8_MAX &&
           !genlock_is_picture_line(
               diagnosis, (int)vidadc_mod(line + count * step,
                                          diagnosis->source->vtotal))) {
        count++;
    }
    return count;
}

static VidadcCure rows_cure(const VidadcDiagnosis *diagnosis)
{
    const Tvp7002 *adc = tvp7002_of(diagnosis);
    const VidadcWire *vsync = &adc->genlock.sync.field;
    VidadcCure cure = { 0 };

    for (int i = 0; i < vsync->count; i++) {
        Tvp7002FieldStart start;
        int before;

        tvp7002_field_start(adc, vsync->pulses[i], &start);
        before = blank_run(diagnosis, (start.half_line >> 1) - 1, -1);
        vidadc_cure_set(&cure, diagnosis, TVP7002_VBLK_START(start.second),
                        UINT8_MAX, before);
        vidadc_cure_set(
            &cure, diagnosis, TVP7002_VBLK_LENGTH(start.second), UINT8_MAX,
            MIN(before + blank_run(diagnosis, start.half_line >> 1, 1),
                UINT8_MAX));
        vidadc_cure_set(&cure, diagnosis, TVP7002_F_START(start.second),
                        UINT8_MAX, 0);
    }
    return cure;
}

static void check_rows(VidadcDiagnosis *diagnosis)
{
    const Tvp7002 *adc = tvp7002_of(diagnosis);
    const VidadcMode *mode = diagnosis->source->mode;
    int hidden = 0, blank = 0, misnamed = 0;
    VidadcCure cure = rows_cure(diagnosis);

    for (int line = 0; line < diagnosis->source->vtotal; line++) {
        int row = vidadc_mode_row_of_line(mode, line);
        bool v = adc->flags[line] & TVP7002_FLAG_V,
             f = adc->flags[line] & TVP7002_FLAG_F;

        hidden += row >= 0 && v;
        blank += row < 0 && !v;
        misnamed += row >= 0 && tvp7002_embeds_syncs(adc) &&
                    f != (tvp7002_is_interlaced(adc) && row % 2);
    }
    cure.otherwise = "the registers reach no further";
    if (hidden || blank) {
        vidadc_report(diagnosis, FINDING_BLANKING,
                      severity_of_hiding(hidden, mode->height), cure,
                      "V hides %d of the picture's %d lines, and passes %d "
                      "that are blank",
                      hidden, mode->height, blank);
    } else if (misnamed) {
        vidadc_report(diagnosis, FINDING_BLANKING,
                      severity_of_hiding(misnamed, mode->height), cure,
                      "F gives %d of the picture's lines to the wrong field",
                      misnamed);
    }
}

void tvp7002_check_framing(VidadcDiagnosis *diagnosis)
{
    const Tvp7002 *adc = tvp7002_of(diagnosis);

    if (tvp7002_embeds_syncs(adc) ||
        TVP7002_FIELD(adc, MISC2, FIDOUT) == TVP7002_FIDOUT_DATA_ENABLE) {
        check_columns(diagnosis);
        check_rows(diagnosis);
    }
}
