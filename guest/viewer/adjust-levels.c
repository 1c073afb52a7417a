/* SPDX-License-Identifier: MIT */
/*
 * Offset and gain of an RGB input. Both ends of the signal are measured with
 * the gain lowered and black lifted, so that neither is cut off.
 */
#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "adjust-steps.h"
#include "digitizer-controls.h"

#define CODES 256
#define WHITE (CODES - 1)
/* A part's black may be 75 mV low. These keep it clear of zero... */
#define PROBE_GAIN 850
#define PROBE_LIFT_CODES 32
/* ...and this does at the highest gain. */
#define TRIM_LIFT_CODES 48
/* Once black is known: clear of zero in any noise */
#define LIFT_CODES 16
/* The brightest pixels but for one in so many */
#define OUTLIER_SHARE 1000
/* An area of one level has so many times the pixels of the levels below it. */
#define PLATEAU_RATIO 3
/* Errors below these are left alone, as shares of white. */
#define WEAK_TOLERANCE 0.008
#define STRONG_TOLERANCE 0.004
/*
 * The mean of a noisy plateau resolves less than a code. This leaves half a
 * code for black, which is trimmed in whole codes and takes white with it.
 */
#define FINE_STRONG_TOLERANCE 0.002
/* Noise's peaks, in rms: over a large area, and over a small highlight */
#define AREA_PEAK 5
#define HIGHLIGHT_PEAK 2.5
/* Unasked, a dimmer area is taken for grey and not for a weak white. */
#define DIMMEST_WHITE 0.93
#define DIMMEST_FORCED_WHITE 0.5

/* The brightest that one channel gets */
typedef struct Top {
    /* As a share of the nominal level; a lower bound without a plateau */
    double white;
    /* The same for the very brightest pixels, at the least */
    double highlight;
    /* The plateau reaches down to this code. */
    int least_code;
    bool plateau, clipped;
} Top;

typedef struct Measurement {
    Black black;
    Top tops[CHANNELS];
    /* In every channel, and in any */
    bool plateaus, clipped;
} Measurement;

static int count_codes(const int histogram[], int first, int last, double *mean)
{
    int64_t sum = 0;
    int count = 0;

    for (int code = MAX(first, 0); code <= MIN(last, WHITE); code++) {
        count += histogram[code];
        sum += (int64_t)histogram[code] * code;
    }
    *mean = count ? (double)sum / count : 0;
    return count;
}

static Top find_top(const int histogram[], int pixels, double black,
                    double noise, int gain)
{
    double share_per_code = (double)DIGITIZER_GAIN_UNITY / gain / WHITE;
    int peak = WHITE, code = WHITE, band = (int)ceil(AREA_PEAK * noise);
    double white, unused;
    int above = 0;
    Top top;

    while (peak && !histogram[peak]) {
        peak--;
    }
    while (code && (above += histogram[code]) <= pixels / OUTLIER_SHARE) {
        code--;
    }
    top.clipped = code == WHITE;
    top.least_code = code - band;
    top.plateau = count_codes(histogram, code - band, code + band, &white) >
                  PLATEAU_RATIO * count_codes(histogram, code - 2 * band - 1,
                                              code - band - 1, &unused);
    if (!top.plateau) {
        white = peak - HIGHLIGHT_PEAK * noise;
    }
    top.white = (white - black) * share_per_code;
    top.highlight = (peak - band - black) * share_per_code;
    return top;
}

/* A palette's brightest red, green and blue may be three different colours. */
static bool has_white(const Frame *frame, const Top tops[])
{
    int wanted = frame->width * frame->height / OUTLIER_SHARE / 2;

    for (int y = 0; y < frame->height && wanted > 0; y++) {
        const uint8_t *pixel = frame_row(frame, y);

        for (int x = 0; x < frame->width; x++, pixel += PIXEL_BYTES) {
            wanted -= pixel[GREEN] >= tops[GREEN].least_code &&
                      pixel[RED] >= tops[RED].least_code &&
                      pixel[BLUE] >= tops[BLUE].least_code;
        }
    }
    return wanted <= 0;
}

static Measurement measure(const Frame *frame, int gain)
{
    Measurement seen = { .black = light_measure_black(frame) };
    int histograms[CHANNELS][CODES] = { 0 };

    for (int y = 0; y < frame->height; y++) {
        const uint8_t *pixel = frame_row(frame, y);

        for (int x = 0; x < frame->width; x++, pixel += PIXEL_BYTES) {
            histograms[BLUE][pixel[BLUE]]++;
            histograms[GREEN][pixel[GREEN]]++;
            histograms[RED][pixel[RED]]++;
        }
    }
    seen.plateaus = true;
    for (Channel i = 0; i < CHANNELS; i++) {
        seen.tops[i] = find_top(histograms[i], frame->width * frame->height,
                                seen.black.codes[i], seen.black.noise, gain);
        seen.plateaus &= seen.tops[i].plateau;
        seen.clipped |= seen.tops[i].clipped;
    }
    return seen;
}

static void set_all(Adjust *adjust, const Control controls[], int value)
{
    for (Channel i = 0; i < CHANNELS; i++) {
        capture_set(adjust->capture, &controls[i], value);
    }
}

/* Moves @black, which was measured with an offset of @lift, to @wanted. */
static void move_black(Adjust *adjust, const Black *black, int lift, int wanted)
{
    for (Channel i = 0; i < CHANNELS; i++) {
        capture_set(adjust->capture, &adjust->levels.offset[i],
                    (int)lround(lift + wanted - black->codes[i]));
    }
}

static void set_gains(Adjust *adjust, const Measurement *seen, bool stretch)
{
    double dimmest = adjust->forced ? DIMMEST_FORCED_WHITE : DIMMEST_WHITE;
    bool fine = seen->plateaus && seen->black.noise > 0;
    double strongest = 1 + (fine ? FINE_STRONG_TOLERANCE : STRONG_TOLERANCE);
    double whites[CHANNELS], brightest = 1;

    for (Channel i = 0; i < CHANNELS; i++) {
        const Top *top = &seen->tops[i];

        /* Unasked, not even a few pixels are cut off. */
        whites[i] = fmax(top->white, adjust->forced ? 0 : top->highlight);
        stretch &= top->white >= dimmest;
        brightest = fmax(brightest, whites[i]);
    }
    for (Channel i = 0; i < CHANNELS; i++) {
        /* Without white, a gain of its own for each would tint the picture. */
        double white = stretch ? whites[i] : brightest;

        capture_set(adjust->capture, &adjust->levels.gain[i],
                    white < 1 - WEAK_TOLERANCE || white > strongest
                        ? (int)lround(DIGITIZER_GAIN_UNITY / white)
                        : DIGITIZER_GAIN_UNITY);
    }
}

static bool find_levels(Adjust *adjust, const Frame *frame)
{
    Levels *levels = &adjust->levels;
    Measurement seen = measure(frame, PROBE_GAIN);
    /* A signal without noise has no other flaws, unless the user says so. */
    bool flawed = seen.black.noise > 0 || adjust->forced;
    Black black;

    if (seen.clipped) {
        set_all(adjust, levels->gain, levels->gain[GREEN].minimum);
        move_black(adjust, &seen.black, PROBE_LIFT_CODES,
                   flawed ? LIFT_CODES : 0);
        frame = capture_fresh(adjust->capture);
        if (!frame) {
            return false;
        }
        seen = measure(frame, levels->gain[GREEN].minimum);
    }
    set_gains(adjust, &seen,
              flawed && (adjust->forced || !adjust->scan.moving) &&
                  seen.plateaus && has_white(frame, seen.tops));
    if (!flawed) {
        set_all(adjust, levels->offset, 0);
        return true;
    }

    /* A part's error in codes goes with the gain, so black comes last. */
    set_all(adjust, levels->offset, TRIM_LIFT_CODES);
    frame = capture_fresh(adjust->capture);
    if (!frame) {
        return false;
    }
    black = light_measure_black(frame);
    move_black(adjust, &black, TRIM_LIFT_CODES, 0);
    return true;
}

static bool find_controls(Capture *capture, Levels *levels)
{
    for (Channel i = 0; i < CHANNELS; i++) {
        if (!capture_find_control(capture, DIGITIZER_CID_BLUE_GAIN - i,
                                  &levels->gain[i]) ||
            !capture_find_control(capture, DIGITIZER_CID_BLUE_OFFSET - i,
                                  &levels->offset[i])) {
            return false;
        }
    }
    return capture_find_control(capture, V4L2_CID_BRIGHTNESS,
                                &levels->brightness) &&
           capture_find_control(capture, V4L2_CID_CONTRAST, &levels->contrast);
}

static void set_nominal(Adjust *adjust)
{
    set_all(adjust, adjust->levels.gain, DIGITIZER_GAIN_UNITY);
    set_all(adjust, adjust->levels.offset, 0);
}

void adjust_levels_begin(Adjust *adjust)
{
    Capture *capture = adjust->capture;
    Levels *levels = &adjust->levels;

    if (!find_controls(capture, levels)) {
        return;
    }
    levels->adjustable = capture_is_rgb(capture);
    if (!levels->adjustable) {
        /* What suited an RGB source would tint this one. */
        set_nominal(adjust);
        return;
    }
    levels->users_brightness = capture_get(capture, &levels->brightness);
    levels->users_contrast = capture_get(capture, &levels->contrast);
    capture_set(capture, &levels->brightness, levels->brightness.normal);
    capture_set(capture, &levels->contrast, levels->contrast.normal);
    set_all(adjust, levels->gain, PROBE_GAIN);
    set_all(adjust, levels->offset, PROBE_LIFT_CODES);
}

bool adjust_levels_end(Adjust *adjust, const Frame *frame)
{
    Levels *levels = &adjust->levels;
    bool found;

    if (!levels->adjustable) {
        return true;
    }
    found = frame && find_levels(adjust, frame);
    if (!found) {
        set_nominal(adjust);
    }
    capture_set(adjust->capture, &levels->brightness, levels->users_brightness);
    capture_set(adjust->capture, &levels->contrast, levels->users_contrast);
    return found;
}
