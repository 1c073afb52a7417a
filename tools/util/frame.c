/* SPDX-License-Identifier: MIT */
#include "util/frame.h"

#include <math.h>
#include <string.h>

#include "core/error.h"
#include "source/mode.h"
#include "source/pictures/picture.h"
#include "util/levels.h"
#include "core/output-file.h"

/* Any difference at all is lifted to this, so that the eye finds it. */
#define VISIBLE_CODES 64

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

    for (int y = 0; y < frame.height; y++) {
        for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
            const uint8_t *row =
                vidadc_canvas_row(canvas, channel, number, y / scans);

            for (int x = 0; x < frame.width; x++) {
                out[(y * frame.width + x) * VIDADC_CHANNELS + channel] = row[x];
            }
        }
    }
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

static void add_errors(Errors *errors, const uint8_t *seen,
                       const uint8_t *expected, gsize count,
                       FrameLevels allowed)
{
    Levels levels = allowed == LEVELS_EQUAL ? (Levels){ 1, 0 }
                                            : levels_fit(seen, expected, count);
    /* Half a code is the chip's rounding, and as much is left for the fit. */
    double slack_codes = allowed != LEVELS_EQUAL;

    for (gsize i = 0; i < count * VIDADC_CHANNELS; i += VIDADC_CHANNELS) {
        double wanted = levels.gain * expected[i] + levels.offset_codes;
        double codes =
            fabs(seen[i] - (allowed == LEVELS_ANY ? CLAMP(wanted, 0, UINT8_MAX)
                                                  : wanted));

        errors->wrong += codes > slack_codes;
        errors->squares += codes * codes / (levels.gain * levels.gain);
    }
}

char *frame_compare(const Frame *seen, const Frame *expected,
                    FrameTolerance tolerance)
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
        add_errors(&errors, a + channel, b + channel, bytes / VIDADC_CHANNELS,
                   tolerance.levels);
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
