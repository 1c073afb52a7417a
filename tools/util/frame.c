/* SPDX-License-Identifier: MIT */
#include "util/frame.h"

#include <math.h>
#include <string.h>

#include "core/error.h"
#include "source/mode.h"
#include "source/pictures/picture.h"
#include "core/output-file.h"
#include "util/plural.h"

/* Any difference at all is lifted to this, so that the eye finds it. */
#define VISIBLE_CODES 64
/* The largest shift that is looked for, and the part that is looked at */
#define SHIFT_COLUMNS 64
#define SHIFT_ROWS 16
#define PATCH_COLUMNS 64
#define PATCH_ROWS 8
/* As correlations */
#define ALIKE 0.97
#define CLEARLY_MORE_ALIKE 0.02

void frame_clear(Frame *frame)
{
    g_clear_pointer(&frame->rgb, g_bytes_unref);
}

static Frame new_frame(int width, int height, uint8_t **pixels)
{
    size_t bytes = (size_t)width * height * VIDADC_CHANNELS;

    *pixels = g_malloc(bytes);
    return (Frame){ width, height, g_bytes_new_take(*pixels, bytes) };
}

/* It shows each row of @canvas @scans times. */
static Frame draw(const VidadcCanvas *canvas, int64_t number, VidadcSize size,
                  int scans)
{
    uint8_t *out;
    Frame frame = new_frame(size.width, size.height, &out);

    vidadc_canvas_draw(canvas, number, size, scans, out);
    return frame;
}

Frame frame_from_canvas(const VidadcCanvas *canvas)
{
    return draw(canvas, 0, (VidadcSize){ canvas->width, canvas->height }, 1);
}

Frame frame_from_source(const VidadcSource *source, int64_t number)
{
    const VidadcMode *mode = vidadc_source_plan(source)->mode;

    return draw(vidadc_source_canvas(source, number), number,
                (VidadcSize){ mode->width, mode->height },
                vidadc_mode_scans(mode));
}

bool frame_load(Frame *frame, const char *path, GError **error)
{
    VidadcPicture picture = { 0 };
    VidadcSize size;
    bool fits;

    if (!vidadc_picture_open(&picture, path, error)) {
        return false;
    }
    size = picture.still ? vidadc_still_size(picture.still) : (VidadcSize){ 0 };
    fits =
        picture.still && MAX(size.width, size.height) <= VIDADC_MODE_MAX_WIDTH;
    if (fits) {
        VidadcCanvas *canvas =
            vidadc_still_fit(picture.still, size.width, size.height, false);

        *frame = frame_from_canvas(canvas);
        vidadc_canvas_free(canvas);
    }
    vidadc_picture_clear(&picture);
    return fits ||
           vidadc_fail(error, "'%s' is not a still picture of a screen's size",
                       path);
}

bool frame_save(const Frame *frame, const char *path, GError **error)
{
    return vidadc_output_picture_save(path, g_bytes_get_data(frame->rgb, NULL),
                                      frame->width, frame->height, error);
}

typedef struct Errors {
    gsize wrong;
    double squares; /* in the codes of what was expected */
} Errors;

static Levels add_errors(Errors *errors, const uint8_t *seen,
                         const uint8_t *expected, gsize count,
                         FrameLevels allowed)
{
    g_autofree CodePairs *pairs = code_pairs_count(seen, expected, count);
    Levels levels =
        allowed == LEVELS_EQUAL ? (Levels){ 1, 0 } : levels_fit(pairs);
    /* Half a code is the chip's rounding, and as much is left for the fit. */
    double slack_codes = allowed != LEVELS_EQUAL;

    for (int sent = 0; sent <= UINT8_MAX; sent++) {
        double wanted = levels.gain * sent + levels.offset_codes;

        wanted = allowed == LEVELS_ANY ? CLAMP(wanted, 0, UINT8_MAX) : wanted;
        for (int code = 0; code <= UINT8_MAX; code++) {
            uint32_t times = pairs->times[sent][code];
            double codes = fabs(code - wanted);

            errors->wrong += codes > slack_codes ? times : 0;
            errors->squares +=
                times * codes * codes / (levels.gain * levels.gain);
        }
    }
    return levels;
}

char *frame_compare(const Frame *seen, const Frame *expected,
                    FrameTolerance tolerance, Levels levels[VIDADC_CHANNELS])
{
    gsize bytes;
    const uint8_t *a = g_bytes_get_data(seen->rgb, &bytes);
    const uint8_t *b = g_bytes_get_data(expected->rgb, NULL);
    Errors errors = { 0 };
    double psnr_db;

    if (seen->width != expected->width || seen->height != expected->height) {
        return g_strdup_printf("the screen is %dx%d, not %dx%d", seen->width,
                               seen->height, expected->width, expected->height);
    }
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        levels[channel] = add_errors(&errors, a + channel, b + channel,
                                     bytes / VIDADC_CHANNELS, tolerance.levels);
    }
    if (!errors.wrong) {
        return NULL;
    }
    psnr_db = 10 * log10((double)UINT8_MAX * UINT8_MAX * (double)bytes /
                         errors.squares);
    return tolerance.min_psnr_db && psnr_db >= tolerance.min_psnr_db
               ? NULL
               : g_strdup_printf("%zu of %zu samples differ; PSNR is %.1f dB",
                                 errors.wrong, bytes, psnr_db);
}

/* Of the green in a patch of @expected, and in @seen so far beside it */
static double likeness(const Frame *seen, const Frame *expected, int right,
                       int down)
{
    const uint8_t *a = g_bytes_get_data(seen->rgb, NULL);
    const uint8_t *b = g_bytes_get_data(expected->rgb, NULL);
    const double count = PATCH_COLUMNS * PATCH_ROWS;
    int64_t sum_a = 0, sum_b = 0, aa = 0, bb = 0, ab = 0;

    for (int y = SHIFT_ROWS; y < SHIFT_ROWS + PATCH_ROWS; y++) {
        for (int x = SHIFT_COLUMNS; x < SHIFT_COLUMNS + PATCH_COLUMNS; x++) {
            int64_t one =
                a[((y + down) * seen->width + x + right) * VIDADC_CHANNELS +
                  VIDADC_GREEN];
            int64_t other =
                b[(y * seen->width + x) * VIDADC_CHANNELS + VIDADC_GREEN];

            sum_a += one;
            sum_b += other;
            aa += one * one;
            bb += other * other;
            ab += one * other;
        }
    }
    return (count * (double)ab - (double)(sum_a * sum_b)) /
           sqrt((count * (double)aa - (double)(sum_a * sum_a)) *
                    (count * (double)bb - (double)(sum_b * sum_b)) +
                1);
}

static void add_way(GString *words, int way, const char *unit, const char *more,
                    const char *less)
{
    if (way) {
        g_string_append_printf(words, "%s%d %s%s too %s",
                               words->len ? " and " : "", abs(way), unit,
                               plural(abs(way)), way > 0 ? more : less);
    }
}

char *frame_describe_shift(const Frame *seen, const Frame *expected)
{
    g_autoptr(GString) words = g_string_new(NULL);
    double best;

    if (seen->width != expected->width || seen->height != expected->height ||
        seen->width < 2 * SHIFT_COLUMNS + PATCH_COLUMNS ||
        seen->height < 2 * SHIFT_ROWS + PATCH_ROWS) {
        return NULL;
    }
    best = MAX(likeness(seen, expected, 0, 0) + CLEARLY_MORE_ALIKE, ALIKE);
    for (int down = -SHIFT_ROWS; down <= SHIFT_ROWS; down++) {
        for (int right = -SHIFT_COLUMNS; right <= SHIFT_COLUMNS; right++) {
            double alike = likeness(seen, expected, right, down);

            if (alike > best) {
                best = alike;
                g_string_truncate(words, 0);
                add_way(words, right, "column", "far right", "far left");
                add_way(words, down, "row", "low", "high");
            }
        }
    }
    return words->len ? g_strdup(words->str) : NULL;
}

double frame_psnr_db(const Frame *a, const Frame *b)
{
    const uint8_t *first = g_bytes_get_data(a->rgb, NULL);
    const uint8_t *second = g_bytes_get_data(b->rgb, NULL);
    int samples = a->width * VIDADC_CHANNELS;
    uint64_t squares = 0;

    if (a->width != b->width || a->height != b->height) {
        return NAN;
    }
    for (int y = 0; y < a->height; y++, first += samples, second += samples) {
        /* It holds up to 22,000 pixels, and is far faster than 64 bits. */
        uint32_t row = 0;

        for (int i = 0; i < samples; i++) {
            int16_t codes = (int16_t)(first[i] - second[i]);

            row += (uint32_t)(codes * codes);
        }
        squares += row;
    }
    return squares ? 10 * log10((double)UINT8_MAX * UINT8_MAX * samples *
                                a->height / (double)squares)
                   : INFINITY;
}

/* Into a row that is as wide as any, and black beyond the frame */
static void copy_row(const Frame *frame, int y, uint8_t *out, size_t bytes)
{
    size_t own = y < frame->height ? (size_t)frame->width * VIDADC_CHANNELS : 0;

    memcpy(out, (const uint8_t *)g_bytes_get_data(frame->rgb, NULL) + y * own,
           own);
    memset(out + own, 0, bytes - own);
}

Frame frame_difference(const Frame *a, const Frame *b)
{
    uint8_t *out;
    Frame frame =
        new_frame(MAX(a->width, b->width), MAX(a->height, b->height), &out);
    size_t bytes = (size_t)frame.width * VIDADC_CHANNELS;
    g_autofree uint8_t *other = g_malloc(bytes);

    for (int y = 0; y < frame.height; y++) {
        uint8_t *row = out + y * bytes;

        copy_row(a, y, row, bytes);
        copy_row(b, y, other, bytes);
        for (size_t i = 0; i < bytes; i++) {
            int codes = abs(row[i] - other[i]);

            row[i] = codes ? MIN(VISIBLE_CODES + codes, UINT8_MAX) : 0;
        }
    }
    return frame;
}
