/* SPDX-License-Identifier: MIT */
/*
 * Offset and gain of an RGB input. Both ends of the signal are measured with
 * the gain lowered and black lifted, so that neither is cut off.
 */
#include "adjust.h"

#include <math.h>
#include <string.h>
#include <sys/param.h>

#include "digitizer-controls.h"

#define CODES 256
#define WHITE (CODES - 1)
/* Clear of zero on a part whose black is 75 mV low, even at the highest gain */
#define SEARCH_LIFT_CODES 48
/* Once black is known: clear of zero in any noise */
#define LIFT_CODES 16
#define PROBE_GAIN 850
#define BLANK_COLUMNS 4
/* The brightest pixels but for one in so many */
#define OUTLIER_SHARE 1000
/* An area of one level has so many times the pixels of the levels below it. */
#define PLATEAU_RATIO 3
/* Errors below these are left alone, as shares of white. */
#define WEAK_TOLERANCE 0.008
#define STRONG_TOLERANCE 0.004
/* Noise's peaks, in rms: over a large area, and over a small highlight */
#define AREA_PEAK 5
#define HIGHLIGHT_PEAK 2.5
/* Unasked, a dimmer area is taken for grey and not for a weak white. */
#define DIMMEST_WHITE 0.93
#define DIMMEST_FORCED_WHITE 0.5

typedef struct Level {
    Control gain, offset;
    /* The offset that puts black at zero, at the gain in force */
    int trim_codes;
    double black, noise;
    /* As a share of the nominal level; a lower bound without a plateau */
    double white;
    /* The same for the very brightest pixels, at the least */
    double highlight;
    bool plateau, clipped;
} Level;

static void measure_black(const Frame *frame, Channel channel, Level *level)
{
    long sum = 0, squares = 0, count = (long)frame->height * BLANK_COLUMNS;

    for (int y = 0; y < frame->height; y++) {
        for (int x = 0; x < BLANK_COLUMNS; x++) {
            long code = frame_row(frame, y)[x * PIXEL_BYTES + channel];

            sum += code;
            squares += code * code;
        }
    }
    level->black = (double)sum / (double)count;
    level->noise = sqrt((double)(squares * count - sum * sum)) / (double)count;
}

static long count_codes(const long histogram[], int first, int last,
                        double *mean)
{
    long count = 0, sum = 0;

    for (int code = MAX(first, 0); code <= MIN(last, WHITE); code++) {
        count += histogram[code];
        sum += histogram[code] * code;
    }
    *mean = count ? (double)sum / (double)count : 0;
    return count;
}

static double share_of_nominal(const Level *level, double code, int gain)
{
    return (code - level->black) / WHITE * DIGITIZER_GAIN_UNITY / gain;
}

static void measure_white(const Frame *frame, Channel channel, int gain,
                          Level *level)
{
    long histogram[CODES] = { 0 }, above = 0;
    long outliers = (long)frame->width * frame->height / OUTLIER_SHARE;
    int peak = WHITE, top = WHITE, band = (int)ceil(AREA_PEAK * level->noise);
    double white, unused;

    for (int y = 0; y < frame->height; y++) {
        const uint8_t *row = frame_row(frame, y) + channel;

        for (long x = 0; x < frame->width; x++) {
            histogram[row[x * PIXEL_BYTES]]++;
        }
    }
    while (peak && !histogram[peak]) {
        peak--;
    }
    while (top && (above += histogram[top]) <= outliers) {
        top--;
    }

    level->clipped = top == WHITE;
    level->plateau = count_codes(histogram, top - band, top + band, &white) >
                     PLATEAU_RATIO * count_codes(histogram, top - 2 * band - 1,
                                                 top - band - 1, &unused);
    if (!level->plateau) {
        white = peak - HIGHLIGHT_PEAK * level->noise;
    }
    level->white = share_of_nominal(level, white, gain);
    level->highlight = share_of_nominal(level, peak - band, gain);
}

static void set_offsets(Adjust *adjust, const Level levels[], int lift_codes)
{
    for (Channel i = 0; i < CHANNELS; i++) {
        capture_set(adjust->capture, &levels[i].offset,
                    levels[i].trim_codes + lift_codes);
    }
}

/* A part's error in codes goes with the gain, so this follows each change. */
static bool find_trims(Adjust *adjust, Level levels[])
{
    const Frame *frame;

    for (Channel i = 0; i < CHANNELS; i++) {
        levels[i].trim_codes = 0;
    }
    set_offsets(adjust, levels, SEARCH_LIFT_CODES);
    frame = capture_fresh(adjust->capture);
    for (Channel i = 0; frame && i < CHANNELS; i++) {
        measure_black(frame, i, &levels[i]);
        levels[i].trim_codes = (int)lround(SEARCH_LIFT_CODES - levels[i].black);
    }
    return frame != NULL;
}

static bool measure(Adjust *adjust, Level levels[], int gain, bool noisy)
{
    const Frame *frame;

    for (Channel i = 0; i < CHANNELS; i++) {
        capture_set(adjust->capture, &levels[i].gain, gain);
    }
    if (noisy && !find_trims(adjust, levels)) {
        return false;
    }
    set_offsets(adjust, levels, noisy ? LIFT_CODES : 0);
    frame = capture_fresh(adjust->capture);
    for (Channel i = 0; frame && i < CHANNELS; i++) {
        if (noisy) {
            measure_black(frame, i, &levels[i]);
        }
        measure_white(frame, i, gain, &levels[i]);
    }
    return frame != NULL;
}

static void set_gains(Adjust *adjust, const Level levels[], bool noisy)
{
    double dimmest = adjust->forced ? DIMMEST_FORCED_WHITE : DIMMEST_WHITE;
    bool has_white = noisy && (adjust->forced || !adjust->moving);
    double whites[CHANNELS], brightest = 1;

    for (Channel i = 0; i < CHANNELS; i++) {
        /* Unasked, not even a few pixels are cut off. */
        whites[i] =
            fmax(levels[i].white, adjust->forced ? 0 : levels[i].highlight);
        has_white &= levels[i].plateau && levels[i].white >= dimmest;
        brightest = fmax(brightest, whites[i]);
    }
    for (Channel i = 0; i < CHANNELS; i++) {
        /* Without white, a gain of its own for each would tint the picture. */
        double white = has_white ? whites[i] : brightest;

        capture_set(adjust->capture, &levels[i].gain,
                    white < 1 - WEAK_TOLERANCE || white > 1 + STRONG_TOLERANCE
                        ? (int)lround(DIGITIZER_GAIN_UNITY / white)
                        : DIGITIZER_GAIN_UNITY);
    }
}

static bool find_controls(Capture *capture, Level levels[])
{
    for (Channel i = 0; i < CHANNELS; i++) {
        if (!capture_find_control(capture, DIGITIZER_CID_BLUE_GAIN - i,
                                  &levels[i].gain) ||
            !capture_find_control(capture, DIGITIZER_CID_BLUE_OFFSET - i,
                                  &levels[i].offset)) {
            return false;
        }
    }
    return true;
}

bool adjust_levels(Adjust *adjust, bool noisy)
{
    Capture *capture = adjust->capture;
    Level levels[CHANNELS] = { 0 };
    Control brightness, contrast;
    int users_brightness, users_contrast;
    bool measured;

    if (!capture_is_rgb(capture) || !find_controls(capture, levels) ||
        !capture_find_control(capture, V4L2_CID_BRIGHTNESS, &brightness) ||
        !capture_find_control(capture, V4L2_CID_CONTRAST, &contrast)) {
        return true;
    }
    users_brightness = capture_get(capture, &brightness);
    users_contrast = capture_get(capture, &contrast);
    capture_set(capture, &brightness, brightness.normal);
    capture_set(capture, &contrast, contrast.normal);

    measured = measure(adjust, levels, PROBE_GAIN, noisy);
    if (measured && (levels[RED].clipped || levels[GREEN].clipped ||
                     levels[BLUE].clipped)) {
        measured = measure(adjust, levels, levels[GREEN].gain.minimum, noisy);
    }
    if (!measured) {
        memset(levels, 0, sizeof(levels));
        find_controls(capture, levels);
    }
    set_gains(adjust, levels, noisy && measured);
    if (noisy && measured) {
        measured = find_trims(adjust, levels);
    }
    set_offsets(adjust, levels, 0);

    capture_set(capture, &brightness, users_brightness);
    capture_set(capture, &contrast, users_contrast);
    return measured;
}
