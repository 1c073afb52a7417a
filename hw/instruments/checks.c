/* SPDX-License-Identifier: MIT */
#include "instruments/checks.h"

#include <inttypes.h>

/* Black that is further off than this in a tenth of the picture is an error. */
#define TOLERABLE_BLACK_CODES 4
#define TOLERABLE_PARTS_OF_PICTURE 10
/* About half the window for which the AD9883A's data sheet gives the rate. */
#define SHORT_CLAMP_FS (100 * VIDADC_FS_PER_NS)

void vidadc_check_reserved(VidadcDiagnosis *diagnosis, int address)
{
    const VidadcChip *chip = diagnosis->chip;
    const VidadcRegisterName *row = vidadc_register_find(chip->model, address);
    uint8_t value, proper;

    if (!row || !row->reserved) {
        return;
    }
    value = vidadc_chip_peek(chip, (uint8_t)address, diagnosis->now_ns);
    proper = (value & ~row->reserved) | (row->reset & row->reserved);
    if (value != proper) {
        vidadc_report(diagnosis, FINDING_RESERVED_BITS, VIDADC_SEVERITY_WARNING,
                      vidadc_cure_write(address, proper),
                      "%02x=%02x has reserved bits wrong", address, value);
    }
}

int64_t vidadc_present_skew_fs(const VidadcDiagnosis *diagnosis)
{
    const VidadcSignal *signal = diagnosis->chip->signal;

    return vidadc_signal_skew_fs(
        signal, vidadc_signal_frame_at(signal, diagnosis->now_ns));
}

void vidadc_report_short_line(VidadcDiagnosis *diagnosis, int64_t lag_fs,
                              VidadcCure cure)
{
    vidadc_report(diagnosis, FINDING_SHORT_LINE, VIDADC_SEVERITY_ERROR, cure,
                  "after a line that lacks %" PRId64 " ns, the clock is still "
                  "%.2f pixels off in the picture",
                  diagnosis->source->settings->short_line_ns,
                  (double)lag_fs / (double)diagnosis->chip->signal->step_fs);
}

static int64_t source_line_fs(const VidadcDiagnosis *diagnosis)
{
    return diagnosis->source->htotal * diagnosis->chip->signal->step_fs;
}

void vidadc_field_pulses_add(VidadcFieldPulses *pulses,
                             const VidadcDiagnosis *diagnosis, int64_t time_fs)
{
    int64_t frame_fs = diagnosis->chip->signal->frame_fs;
    int64_t second_fs = vidadc_mode_field_half_lines(diagnosis->source->mode) *
                        source_line_fs(diagnosis) / 2;
    int64_t after_first_fs = vidadc_mod_centred(time_fs, frame_fs);
    int64_t after_second_fs = vidadc_mod_centred(time_fs - second_fs, frame_fs);
    int64_t delay_fs = ABS(after_second_fs) < ABS(after_first_fs)
                           ? after_second_fs
                           : after_first_fs;

    pulses->earliest_fs =
        pulses->count ? MIN(pulses->earliest_fs, delay_fs) : delay_fs;
    pulses->latest_fs =
        pulses->count ? MAX(pulses->latest_fs, delay_fs) : delay_fs;
    pulses->count++;
}

/* A field's length is then nearer to a whole line than to a half. */
static bool are_uneven(const VidadcDiagnosis *diagnosis,
                       VidadcFieldPulses pulses)
{
    return 4 * (pulses.latest_fs - pulses.earliest_fs) >=
           source_line_fs(diagnosis);
}

bool vidadc_field_pulses_suit(const VidadcDiagnosis *diagnosis,
                              VidadcFieldPulses pulses)
{
    const VidadcMode *mode = diagnosis->source->mode;

    return pulses.count == vidadc_mode_vsyncs(mode) &&
           pulses.earliest_fs >= 0 &&
           pulses.latest_fs <
               source_line_fs(diagnosis) / vidadc_mode_fields(mode) &&
           !are_uneven(diagnosis, pulses);
}

void vidadc_check_field_pulses(VidadcDiagnosis *diagnosis, const char *name,
                               VidadcFieldPulses pulses, VidadcCure cure)
{
    int64_t line_fs = source_line_fs(diagnosis);
    int64_t delay_fs =
        pulses.earliest_fs < 0 ? pulses.earliest_fs : pulses.latest_fs;
    bool confusing = pulses.count == 2 &&
                     vidadc_mode_fields(diagnosis->source->mode) == 2 &&
                     (2 * vidadc_mod(pulses.earliest_fs, line_fs) >= line_fs ||
                      2 * vidadc_mod(pulses.latest_fs, line_fs) >= line_fs);
    const char *move =
        delay_fs < 0 ? "moves the picture down" : "moves the picture up";

    cure.otherwise = "no register undoes that, so the receiver must";
    if (are_uneven(diagnosis, pulses)) {
        vidadc_report(
            diagnosis, FINDING_VSYNC_OFFSET, VIDADC_SEVERITY_ERROR, cure,
            "%s comes %.2f us later in one field than in the other, "
            "in lines of %.1f, which hides the interlace",
            name, vidadc_microseconds(pulses.latest_fs - pulses.earliest_fs),
            vidadc_microseconds(line_fs));
    } else if (!vidadc_field_pulses_suit(diagnosis, pulses)) {
        vidadc_report(
            diagnosis, FINDING_VSYNC_OFFSET,
            confusing ? VIDADC_SEVERITY_ERROR : VIDADC_SEVERITY_NOTE, cure,
            "%s comes %.2f us %s its field begins, in lines of %.1f, which %s",
            name, vidadc_microseconds(ABS(delay_fs)),
            delay_fs < 0 ? "before" : "after", vidadc_microseconds(line_fs),
            confusing ? "confuses the fields" : move);
    }
}

int64_t vidadc_inspected_frame(const VidadcDiagnosis *diagnosis)
{
    const VidadcSignal *signal = diagnosis->chip->signal;
    int64_t frame = vidadc_signal_settled_frame(signal, diagnosis->now_ns);

    return signal->ops->usual_sync(signal, frame) ? frame : VIDADC_USUAL_FRAME;
}

void vidadc_black_error_add(VidadcBlackError *error, int codes)
{
    error->last_codes = codes;
    error->worst_codes = MAX(error->worst_codes, codes);
    error->intolerable_lines += codes > TOLERABLE_BLACK_CODES;
}

static VidadcBlackError measure_black(const VidadcDiagnosis *diagnosis,
                                      int64_t gain_q24)
{
    VidadcChip *chip = diagnosis->chip;
    const VidadcSyncPlan *source = diagnosis->source;
    int64_t frame = vidadc_inspected_frame(diagnosis);
    VidadcBlackError error = { 0 };

    for (int line = 0; line < source->vtotal; line++) {
        int32_t black[VIDADC_CHANNELS], worst = 0;

        if (vidadc_mode_row_of_line(source->mode, line) < 0) {
            continue;
        }
        vidadc_clamp_quiet_black(&chip->clamp, &chip->sampler, frame, line,
                                 black);
        for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
            worst = MAX(worst, ABS(black[channel]));
        }
        vidadc_black_error_add(
            &error, (int)vidadc_div_round(worst * gain_q24, 1 << 24));
    }
    return error;
}

/* Whether two stretches of a line, which wraps around, have a pixel in common.
 */
static bool overlap(int first_a, int length_a, int first_b, int length_b,
                    int htotal)
{
    return vidadc_mod(first_b - first_a, htotal) < length_a ||
           vidadc_mod(first_a - first_b, htotal) < length_b;
}

VidadcWindowPlace vidadc_window_place(const VidadcDiagnosis *diagnosis,
                                      int64_t start_fs, int64_t length_fs)
{
    const VidadcSignal *signal = diagnosis->chip->signal;
    const VidadcSyncPlan *source = diagnosis->source;
    const VidadcMode *mode = source->mode;
    int first = (int)vidadc_mod(
        vidadc_div_round(start_fs - vidadc_present_skew_fs(diagnosis),
                         signal->step_fs),
        source->htotal);
    int length = (int)MAX(vidadc_div_round(length_fs, signal->step_fs), 1);
    int sync_first = source->shape == VIDADC_SHAPE_TRI_LEVEL ? -mode->hsync : 0;

    return (VidadcWindowPlace){
        .first = first,
        .length = length,
        .in_picture = overlap(first, length, mode->hsync + mode->hback,
                              mode->width, source->htotal),
        .in_sync = signal->sync_depth &&
                   overlap(first, length, sync_first, mode->hsync - sync_first,
                           source->htotal),
    };
}

void vidadc_report_window(VidadcDiagnosis *diagnosis, VidadcFindingId id,
                          VidadcSeverity severity, VidadcCure cure,
                          const char *name, VidadcWindowPlace place)
{
    const VidadcMode *mode = diagnosis->source->mode;
    bool has_porch = mode->hback > 0;

    vidadc_report(diagnosis, id, severity, cure,
                  "%s, at pixels %d to %d, takes the %s for black; %s %d to %d",
                  name, place.first, place.first + place.length - 1,
                  place.in_picture ? "picture" : "sync pulse",
                  has_porch ? "the back porch is"
                            : "Hsync leaves no back porch, and blanking is",
                  has_porch ? mode->hsync : -mode->hfront,
                  mode->hsync + mode->hback - 1);
}

static void check_clamp_quality(VidadcDiagnosis *diagnosis, VidadcCure cure,
                                const VidadcBlackError *error)
{
    int64_t length_fs = diagnosis->chip->clamp.timing.length_fs;
    double length_ns = (double)length_fs / VIDADC_FS_PER_NS;
    VidadcSeverity severity =
        error->intolerable_lines * TOLERABLE_PARTS_OF_PICTURE >
                diagnosis->source->mode->height
            ? VIDADC_SEVERITY_ERROR
            : VIDADC_SEVERITY_NOTE;

    cure.otherwise = "the back porch has no room for a better one";
    /* By the last line, what the vertical interval did has worn off. */
    if (error->last_codes) {
        vidadc_report(diagnosis, FINDING_CLAMP_ON_EDGE, severity, cure,
                      "the clamp's %.0f ns catch an edge or its echo, which "
                      "moves black by %d codes",
                      length_ns, error->last_codes);
    } else if (error->worst_codes) {
        vidadc_report(diagnosis, FINDING_CLAMP_TOO_SHORT, severity, cure,
                      "with %.0f ns a line the clamp is slow to recover from "
                      "the vertical interval, so black starts %d codes off",
                      length_ns, error->worst_codes);
    } else if (length_fs < SHORT_CLAMP_FS && cure.count) {
        vidadc_report(diagnosis, FINDING_CLAMP_TOO_SHORT, severity, cure,
                      "with %.0f ns a line the clamp is slow to follow a "
                      "change of level",
                      length_ns);
    }
}

void vidadc_judge_clamp(VidadcDiagnosis *diagnosis, VidadcCure cure,
                        const VidadcBlackError *error)
{
    const VidadcClamp *clamp = &diagnosis->chip->clamp;
    VidadcSeverity severity = vidadc_error_if(error->worst_codes);
    VidadcWindowPlace place = vidadc_window_place(
        diagnosis, clamp->timing.start_fs, clamp->timing.length_fs);

    if (clamp->floating) {
        vidadc_report(
            diagnosis, FINDING_CLAMP_MISSING, severity, cure,
            "there is no clamp pulse, so black floats with the picture");
    } else if (place.in_picture || place.in_sync) {
        vidadc_report_window(diagnosis,
                             place.in_picture ? FINDING_CLAMP_IN_PICTURE
                                              : FINDING_CLAMP_IN_SYNC,
                             severity, cure, "the clamp", place);
    } else {
        check_clamp_quality(diagnosis, cure, error);
    }
}

void vidadc_check_clamp(VidadcDiagnosis *diagnosis, VidadcCure cure,
                        int64_t gain_q24)
{
    VidadcBlackError error = measure_black(diagnosis, gain_q24);

    vidadc_judge_clamp(diagnosis, cure, &error);
}

/* Fetches a line's pixels into the sampler's steps; returns how many. */
static int fetch_picture(const VidadcDiagnosis *diagnosis, int64_t frame,
                         int line)
{
    VidadcChip *chip = diagnosis->chip;
    const VidadcSyncPlan *source = diagnosis->source;
    const VidadcMode *mode = source->mode;
    /* Where sync on green runs into the picture, no gain would help. */
    int lost =
        chip->signal->sync_depth ? CLAMP(-mode->hback, 0, mode->width) : 0;

    if (vidadc_mode_row_of_line(mode, line) < 0 || lost == mode->width) {
        return 0;
    }
    vidadc_sampler_fetch(&chip->sampler, frame,
                         line * source->htotal + mode->hsync + mode->hback +
                             lost,
                         mode->width - lost);
    return mode->width - lost;
}

void vidadc_picture_swings(const VidadcDiagnosis *diagnosis,
                           VidadcSwing swings[VIDADC_CHANNELS])
{
    int64_t frame = vidadc_inspected_frame(diagnosis);

    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        swings[channel] = (VidadcSwing){ INT16_MAX, INT16_MIN };
    }
    for (int line = 0; line < diagnosis->source->vtotal; line++) {
        int count = fetch_picture(diagnosis, frame, line);

        for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
            vidadc_swing_widen(&swings[channel],
                               diagnosis->chip->sampler.steps[channel], count);
        }
    }
}

typedef struct Clipping {
    int64_t samples;
    VidadcCodeRange range;
} Clipping;

static void count_clipping(const VidadcLevel *levels, int count,
                           const VidadcTransfer *transfer, Clipping *clipping)
{
    VidadcCodeRange range = vidadc_transfer_range(transfer, levels, count);
    bool clips =
        vidadc_code_clips(range.lowest) || vidadc_code_clips(range.highest);

    clipping->range.lowest = MIN(clipping->range.lowest, range.lowest);
    clipping->range.highest = MAX(clipping->range.highest, range.highest);
    for (int i = 0; clips && i < count; i++) {
        clipping->samples +=
            vidadc_code_clips(vidadc_transfer_code(transfer, levels[i]));
    }
}

static void measure_clipping(const VidadcDiagnosis *diagnosis,
                             const VidadcTransfer transfers[VIDADC_CHANNELS],
                             Clipping clipping[VIDADC_CHANNELS])
{
    int64_t frame = vidadc_inspected_frame(diagnosis);

    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        clipping[channel] = (Clipping){ .range = { INT64_MAX, INT64_MIN } };
    }
    for (int line = 0; line < diagnosis->source->vtotal; line++) {
        int count = fetch_picture(diagnosis, frame, line);

        for (int channel = 0; count && channel < VIDADC_CHANNELS; channel++) {
            count_clipping(diagnosis->chip->sampler.steps[channel], count,
                           &transfers[channel], &clipping[channel]);
        }
    }
}

void vidadc_describe_span(GString *text, const char *name, const char *verb,
                          VidadcCodeRange range)
{
    bool first = !text->len;

    g_string_append_printf(text, "%s%s %s%" PRId64 " to %" PRId64,
                           first ? "" : ", ", name, first ? verb : "",
                           range.lowest, range.highest);
}

void vidadc_check_clipping(VidadcDiagnosis *diagnosis,
                           const VidadcLevels *levels)
{
    g_autoptr(GString) spans = g_string_new(NULL);
    VidadcCure cure = vidadc_cure_advice(levels->too_strong);
    Clipping clipping[VIDADC_CHANNELS];
    int64_t samples = 0;

    measure_clipping(diagnosis, levels->transfers, clipping);
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        if (clipping[channel].samples) {
            samples += clipping[channel].samples;
            vidadc_describe_span(spans, levels->names[channel],
                                 "would span codes ", clipping[channel].range);
            levels->cure(diagnosis, channel, false, &cure);
        }
    }
    if (samples) {
        vidadc_report(diagnosis, FINDING_CLIPPING, VIDADC_SEVERITY_ERROR, cure,
                      "%s, and %" PRId64 " samples are cut off", spans->str,
                      samples);
    }
}

VidadcSwing vidadc_source_swing(const VidadcSyncPlan *source, int channel)
{
    int32_t white = vidadc_level_from_mv(source->settings->level_mv);

    return source->settings->encoding == VIDADC_ENCODING_YPBPR &&
                   channel != VIDADC_GREEN
               ? (VidadcSwing){ -white / 2, white / 2 }
               : (VidadcSwing){ 0, white };
}

void vidadc_check_levels(VidadcDiagnosis *diagnosis, const VidadcLevels *levels)
{
    g_autoptr(GString) spans = g_string_new(NULL);
    bool noisy = diagnosis->chip->sampler.noise_uv;
    VidadcCure cure = { 0 };

    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        const VidadcTransfer *transfer = &levels->transfers[channel];
        VidadcSwing swing = vidadc_source_swing(diagnosis->source, channel);
        VidadcCure own = { 0 };

        levels->cure(diagnosis, channel, noisy, &own);
        if (own.count) {
            vidadc_describe_span(
                spans, levels->names[channel], "spans codes ",
                (VidadcCodeRange){
                    vidadc_transfer_code(transfer, swing.lowest),
                    vidadc_transfer_code(transfer, swing.highest) });
            levels->cure(diagnosis, channel, false, &cure);
        }
    }
    if (cure.count) {
        vidadc_report(diagnosis, FINDING_LEVELS, VIDADC_SEVERITY_NOTE, cure,
                      "at the source's full swing, %s", spans->str);
    }
}
