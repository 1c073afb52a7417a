/* SPDX-License-Identifier: MIT */
/*
 * Each step looks at a probe: one field, as the chip codes it, with some of
 * the blanking on either side. The CPU is slow, so only a few rows are read.
 */
#include "adjust.h"

#include "board.h"
#include "capture.h"

#define LEFT_COLUMNS 20
#define RIGHT_COLUMNS 2
/* Of the left ones; no skew, slow edge or filter brings the picture this far.
 */
#define BLANK_COLUMNS 4
#define PHASE_STEP 4
#define PHASE_ROWS 4
#define LEVEL_ROWS 32
#define BLANK_SAMPLES (LEVEL_ROWS * BLANK_COLUMNS)

#define GREEN 1
#define TOP_CODE 255
#define MIDSCALE_CODE 128
/* The data sheets allow black to be this far off; noise comes on top. */
#define WORST_OFFSET_MV 75
#define NOISE_MV 20
/* A flat area has so many times the samples of the levels next to it. */
#define FLAT_RATIO 3
/* A column is lit if it is this far above black, and no echo of the next. */
#define LIT_CODES 16
#define ECHO_WEAKER 4

typedef struct Adjust {
    Digitizer *adc;
    const Mode *mode;
    const DigitizerOutput *output;
    DigitizerLevels levels;
    /* A probe did not arrive, so the rest is left at nominal values. */
    bool blind;
    /* By the phase alone, the picture may as well be so many clocks late. */
    int other_shift;
} Adjust;

/* The codes of one channel in some columns. */
typedef struct Codes {
    int lowest, highest, sum;
} Codes;

static int larger(int a, int b)
{
    return a > b ? a : b;
}

static int probe_columns(const Mode *mode)
{
    return LEFT_COLUMNS + mode->width + RIGHT_COLUMNS;
}

static bool probe(Adjust *adjust)
{
    uint32_t field;
    CaptureResult result;

    if (adjust->blind) {
        return false;
    }
    capture_start_raw(adjust->mode, adjust->output, LEFT_COLUMNS,
                      RIGHT_COLUMNS);
    capture_queue(board_video_ram, BOARD_VIDEO_RAM_BYTES);
    result = capture_wait(&field);
    adjust->blind = result == CAPTURE_NO_FRAME || result == CAPTURE_DMA_ERROR;
    return !adjust->blind;
}

/* Number @index of @count rows that are spread over the probe. */
static const uint8_t *probe_row(const Mode *mode, int index, int count)
{
    int rows = (int)(mode->height / mode_fields(mode));
    int row = (2 * index + 1) * rows / (2 * count);

    return &board_video_ram[row * probe_columns(mode) * CAPTURE_PIXEL_BYTES];
}

static uint64_t sharpness(const Mode *mode)
{
    int bytes = probe_columns(mode) * CAPTURE_PIXEL_BYTES;
    uint64_t sum = 0;

    for (int row = 0; row < PHASE_ROWS; row++) {
        const uint8_t *codes = probe_row(mode, row, PHASE_ROWS);

        for (int i = CAPTURE_PIXEL_BYTES; i < bytes; i++) {
            int step = codes[i] - codes[i - CAPTURE_PIXEL_BYTES];

            sum += (uint32_t)(step * step);
        }
    }
    return sum;
}

/* Samples on a pixel's edge blur the most; the best phase is opposite. */
static bool find_phase(Adjust *adjust)
{
    const int half = DIGITIZER_PHASES / 2;
    uint64_t least = UINT64_MAX;
    int edge = 0;

    for (int phase = 0; phase < DIGITIZER_PHASES; phase += PHASE_STEP) {
        uint64_t measured;

        if (!digitizer_set_phase(adjust->adc, phase)) {
            return false;
        }
        if (!probe(adjust)) {
            edge = 0;
            break;
        }
        measured = sharpness(adjust->mode);
        if (measured < least) {
            least = measured;
            edge = phase;
        }
    }
    /* Video that is half a pixel early looks the same as half a pixel late. */
    if (edge >= half - PHASE_STEP && edge <= half + PHASE_STEP) {
        adjust->other_shift = edge < half ? -1 : 1;
    }
    return digitizer_set_phase(adjust->adc, (edge + half) % DIGITIZER_PHASES);
}

static Codes read_codes(const Mode *mode, int channel, int first, int columns)
{
    Codes codes = { .lowest = TOP_CODE };

    for (int row = 0; row < LEVEL_ROWS; row++) {
        const uint8_t *code = probe_row(mode, row, LEVEL_ROWS) +
                              first * CAPTURE_PIXEL_BYTES + channel;

        for (int i = 0; i < columns; i++, code += CAPTURE_PIXEL_BYTES) {
            codes.lowest = *code < codes.lowest ? *code : codes.lowest;
            codes.highest = larger(codes.highest, *code);
            codes.sum += *code;
        }
    }
    return codes;
}

static bool is_chroma(const Adjust *adjust, int channel)
{
    return adjust->output->ypbpr && channel != GREEN;
}

/* Black that is cut off cannot be measured. */
static bool lift_black(Adjust *adjust)
{
    DigitizerLevels *levels = &adjust->levels;

    for (int i = 0; i < DIGITIZER_CHANNELS; i++) {
        levels->offset_codes[i] =
            is_chroma(adjust, i)
                ? 0
                : (WORST_OFFSET_MV + NOISE_MV) * TOP_CODE / levels->range_mv[i];
    }
    return digitizer_set_levels(adjust->adc, levels);
}

static void count_codes(const Mode *mode, int channel, int counts[])
{
    int columns = probe_columns(mode);

    for (int row = 0; row < LEVEL_ROWS; row++) {
        const uint8_t *code = probe_row(mode, row, LEVEL_ROWS) + channel;

        for (int i = 0; i < columns; i++, code += CAPTURE_PIXEL_BYTES) {
            counts[*code]++;
        }
    }
}

/*
 * How far the signal gets from @blank, upwards (@way is 1) or downwards (-1),
 * without its noise. The result is in codes times BLANK_SAMPLES, as the sum is.
 */
static int reach(const int counts[], Codes blank, int way)
{
    int noise = blank.highest - blank.lowest, band = noise * 3 / 2 + 1;
    int peak = way > 0 ? TOP_CODE : 0, outer = 0, inner = 0, depth_sum = 0;
    /* A small highlight has too few samples to show all of the noise. */
    int depth = noise * BLANK_SAMPLES / 4;

    while (!counts[peak]) {
        peak -= way;
    }
    for (int i = 0, code = peak; i < 2 * band && code >= 0 && code <= TOP_CODE;
         i++, code -= way) {
        if (i < band) {
            outer += counts[code];
            depth_sum += i * counts[code];
        } else {
            inner += counts[code];
        }
    }
    if (outer && outer > FLAT_RATIO * inner) {
        depth = depth_sum / outer * BLANK_SAMPLES +
                depth_sum % outer * BLANK_SAMPLES / outer;
    }
    return way * (peak * BLANK_SAMPLES - blank.sum) - depth;
}

/* The input range that holds a channel's swing, from a probe in the widest. */
static int needed_range_mv(const Adjust *adjust, int channel)
{
    const int half_code_mv = DIGITIZER_WIDEST_MV / (2 * TOP_CODE) + 1;
    Codes blank = read_codes(adjust->mode, channel, 0, BLANK_COLUMNS);
    int counts[TOP_CODE + 1] = { 0 }, swing, swing_mv;

    count_codes(adjust->mode, channel, counts);
    if (counts[TOP_CODE]) {
        return DIGITIZER_WIDEST_MV;
    }
    swing = reach(counts, blank, 1);
    if (is_chroma(adjust, channel)) {
        swing = 2 * larger(swing, reach(counts, blank, -1));
    }
    swing_mv = swing * DIGITIZER_WIDEST_MV / (TOP_CODE * BLANK_SAMPLES);
    /* A dim picture looks like a weak signal, so the gain is never raised. */
    return swing_mv < DIGITIZER_WHITE_MV + half_code_mv
               ? DIGITIZER_WHITE_MV
               : swing_mv + half_code_mv;
}

static bool find_gains(Adjust *adjust)
{
    bool seen;

    for (int i = 0; i < DIGITIZER_CHANNELS; i++) {
        adjust->levels.range_mv[i] = DIGITIZER_WIDEST_MV;
    }
    if (!lift_black(adjust)) {
        return false;
    }
    seen = probe(adjust);
    for (int i = 0; i < DIGITIZER_CHANNELS; i++) {
        adjust->levels.range_mv[i] =
            seen ? needed_range_mv(adjust, i) : DIGITIZER_WHITE_MV;
    }
    return true;
}

static int black_code(const Mode *mode, int channel)
{
    return (read_codes(mode, channel, 0, BLANK_COLUMNS).sum +
            BLANK_SAMPLES / 2) /
           BLANK_SAMPLES;
}

/* At the final gains, since the error in codes goes with the gain. */
static bool find_offsets(Adjust *adjust)
{
    int *offset_codes = adjust->levels.offset_codes;
    bool seen;

    if (!lift_black(adjust)) {
        return false;
    }
    seen = probe(adjust);
    for (int i = 0; i < DIGITIZER_CHANNELS; i++) {
        int proper = is_chroma(adjust, i) ? MIDSCALE_CODE : 0;

        offset_codes[i] =
            seen ? offset_codes[i] + proper - black_code(adjust->mode, i) : 0;
    }
    return digitizer_set_levels(adjust->adc, &adjust->levels);
}

/* How far above black the mode's column @x gets, in codes. */
static int light_at(const Mode *mode, int x)
{
    int light = 0;

    for (int i = 0; i < DIGITIZER_CHANNELS; i++) {
        light = larger(light, read_codes(mode, i, LEFT_COLUMNS + x, 1).highest -
                                  black_code(mode, i));
    }
    return light;
}

/* @inwards is the way to the picture's middle: 1 or -1. */
static bool is_lit(const Mode *mode, int x, int inwards)
{
    int light = light_at(mode, x);

    return light > LIT_CODES &&
           light * ECHO_WEAKER > light_at(mode, x + inwards);
}

/* The picture's edges in the last probe, if they are lit, say where it is. */
static int find_shift(const Adjust *adjust)
{
    const Mode *mode = adjust->mode;
    int last = mode->width - 1, other = adjust->other_shift;

    if (adjust->blind) {
        return 0;
    }
    if (is_lit(mode, -1, 1)) {
        return is_lit(mode, last + 1, -1) ? 0 : -1;
    }
    if (is_lit(mode, last + 1, -1)) {
        return 1;
    }
    /* Nothing would be lost either way, so a lit edge is taken at its word. */
    if (other > 0 && !is_lit(mode, 0, 1) && is_lit(mode, 1, 1)) {
        return other;
    }
    if (other < 0 && !is_lit(mode, 0, 1) && !is_lit(mode, last, -1) &&
        is_lit(mode, last - 1, -1)) {
        return other;
    }
    return 0;
}

/* For a chip that has no trims, and puts out fixed codes while it blanks. */
static bool find_black_errors(Digitizer *adc, const Mode *mode,
                              DigitizerOutput *output)
{
    DigitizerOutput opened = *output;
    Adjust adjust = { .adc = adc, .mode = mode, .output = &opened };

    opened.first_clock += LEFT_COLUMNS;
    if (!digitizer_move_blank_end(adc, -LEFT_COLUMNS)) {
        return false;
    }
    if (probe(&adjust)) {
        for (int i = 0; i < DIGITIZER_CHANNELS; i++) {
            int proper =
                is_chroma(&adjust, i) ? MIDSCALE_CODE : output->black_code;

            output->black_error_codes[i] =
                (int16_t)(black_code(mode, i) - proper);
        }
    }
    return digitizer_move_blank_end(adc, LEFT_COLUMNS);
}

bool adjust_all(Digitizer *adc, const Mode *mode, DigitizerOutput *output)
{
    Adjust adjust = { .adc = adc, .mode = mode, .output = output };

    if (!adc->has_phase) {
        return find_black_errors(adc, mode, output);
    }
    if (!find_phase(&adjust) || !find_gains(&adjust) ||
        !find_offsets(&adjust)) {
        return false;
    }
    output->first_clock += find_shift(&adjust);
    return true;
}
