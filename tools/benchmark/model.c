/* SPDX-License-Identifier: MIT */
/* Times the model, from a picture's bytes to packed pixels in memory. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "benchmark/benchmark.h"
#include "benchmark/random-picture.h"
#include "capture/capture-regs.h"
#include "capture/raster.h"
#include "core/error.h"
#include "machine/bench.h"
#include "source/pictures/ffmpeg.h"

/* Together larger than a processor's cache. */
#define BUFFERS 16
#define FRAME_BYTES ((size_t)FRAME_PIXELS * 4)
#define ROUNDS 15
#define FRAMES_PER_ROUND 16

/* Registers from 01 on for a 9883, less the divider's two; from 00 on
 * otherwise. */
#define SETUP_9883(pll)                                          \
    (const uint8_t[]){                                           \
        pll, 0x80, 9, 20, 32, 0x66, 0x66, 0x66, 0x7e, 0x7e, 0x7e \
    },                                                           \
        11
#define SETUP_SDA9206                                                        \
    (const uint8_t[]){ 0x23, 0x40, 0,    0,    0x60, 0, 0, 6,    0x13, 0x7c, \
                       0,    0,    0xb0, 0x8e, 0,    0, 0, 0x66, 0x66 },     \
        19

/* From 03 to 17, with the outputs on */
#define SETUP_TVP7002                                            \
    (const uint8_t[]){ 0xe0, 0x80, 50,   16,   32,   0x30, 0x30, \
                       0x30, 0x80, 0x80, 0x80, 0x24, 0x2e, 0x58, \
                       0x40, 0,    0,    0,    0x04, 0x11, 0 },  \
        21

typedef struct Case {
    const char *name, *chip, *mode;
    const uint8_t *registers;
    size_t register_count;
    const char *quality;
    int divider_error;
    bool clip;
} Case;

static const Case cases[] = {
    { "cat9883c 1080p", "cat9883c", "1080p", SETUP_9883(0xf0),
      .quality = "typical" },
    { "cat9883c 1080p, divider off by 2", "cat9883c", "1080p", SETUP_9883(0xf0),
      .quality = "typical", .divider_error = 2 },
    { "cat9883c 720p", "cat9883c", "720p", SETUP_9883(0xa0),
      .quality = "typical" },
    { "cat9883c 480p", "cat9883c", "480p", SETUP_9883(0x30),
      .quality = "typical" },
    { "sda9206 576i, all filters", "sda9206", "576i", SETUP_SDA9206,
      .quality = "typical" },
    { "cat9883c 1080p, poor", "cat9883c", "1080p", SETUP_9883(0xf0),
      .quality = "poor" },
    { "cat9883c 1080p, poor, off by 2", "cat9883c", "1080p", SETUP_9883(0xf0),
      .quality = "poor", .divider_error = 2 },
    { "tvp7002 1080p", "tvp7002", "1080p", SETUP_TVP7002,
      .quality = "typical" },
    /* Last, so that it can be left out. */
    { "cat9883c 1080p, clip", "cat9883c", "1080p", SETUP_9883(0xf0),
      .quality = "typical", .clip = true },
};

typedef struct Subject {
    BenchOptions bench;
    VidadcRaster raster;
    VidadcRect area;
    double seconds[ROUNDS]; /* for a frame */
} Subject;

typedef struct Run {
    Subject subjects[G_N_ELEMENTS(cases)];
    size_t subject_count;
    /* For a frame: the memcpy, and the thread that prepares the clip. */
    double copy_seconds[ROUNDS], decoder_seconds[ROUNDS];
} Run;

static double cpu_seconds(clockid_t clock)
{
    struct timespec now;

    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static double thread_seconds(void)
{
    return cpu_seconds(CLOCK_THREAD_CPUTIME_ID);
}

static double other_threads_seconds(void)
{
    return cpu_seconds(CLOCK_PROCESS_CPUTIME_ID) - thread_seconds();
}

static bool subject_start(Subject *subject, const Case *setup, GError **error)
{
    bool sda = g_str_equal(setup->chip, "sda9206");
    bool tvp = g_str_equal(setup->chip, "tvp7002");
    const VidadcMode *mode;
    VidadcChip *chip;
    int divider;

    subject->bench.chip_text = g_strdup(setup->chip);
    subject->bench.mode_text = g_strdup(setup->mode);
    subject->bench.source_texts = g_new0(char *, 2);
    subject->bench.source_texts[0] =
        g_strconcat("quality=", setup->quality, NULL);
    if (!bench_options_resolve(&subject->bench, NULL, error) ||
        !(setup->clip ? show_random_clip
                      : show_random_still)(subject->bench.source, error)) {
        return false;
    }
    chip = subject->bench.chip;
    mode = vidadc_source_plan(subject->bench.source)->mode;
    divider = vidadc_mode_htotal(mode) - !tvp + setup->divider_error;
    vidadc_chip_start(chip, vidadc_source_signal(subject->bench.source), NULL,
                      0);
    vidadc_chip_i2c_start(chip, false, 0);
    vidadc_chip_i2c_write(chip, sda ? 0x00 : 0x01, 0);
    if (!sda) {
        vidadc_chip_i2c_write(chip, (uint8_t)(divider >> 4), 0);
        vidadc_chip_i2c_write(chip, (uint8_t)(divider << 4), 0);
    }
    for (size_t i = 0; i < setup->register_count; i++) {
        vidadc_chip_i2c_write(chip, setup->registers[i], 0);
    }
    vidadc_chip_i2c_stop(chip);
    subject->area =
        (VidadcRect){ mode->hsync + mode->hback + (sda || tvp ? 0 : 4),
                      (mode->vsync + mode->vback) * vidadc_mode_fields(mode),
                      mode->width, mode->height };
    subject->raster.end_ns = VIDADC_NS_PER_S;
    return true;
}

static bool subject_convert(Subject *subject, VidadcUnpacker *unpacker,
                            uint8_t *out, GError **error)
{
    VidadcPins pins = vidadc_chip_pins(subject->bench.chip);

    if (!vidadc_raster_find(&subject->raster, &pins,
                            vidadc_chip_raster_format(subject->bench.chip),
                            subject->raster.end_ns)) {
        return vidadc_fail(error, "the %s gives no frames",
                           subject->bench.chip_text);
    }
    vidadc_raster_read(&subject->raster, unpacker, subject->area,
                       VIDADC_CAP_OUTPUT_XR24, out);
    return true;
}

static int compare_doubles(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) -
           (*(const double *)a < *(const double *)b);
}

static double median(double values[ROUNDS])
{
    qsort(values, ROUNDS, sizeof(*values), compare_doubles);
    return values[ROUNDS / 2];
}

static uint8_t *buffer_of(uint8_t *memory, size_t frame)
{
    return memory + frame % BUFFERS * FRAME_BYTES;
}

/* Round by round, so that whatever else the machine does falls on all cases
 * alike. */
static bool time_rounds(Run *run, GError **error)
{
    g_autofree VidadcUnpacker *unpacker = g_new(VidadcUnpacker, 1);
    g_autofree uint8_t *memory = g_malloc(BUFFERS * FRAME_BYTES);

    memset(memory, 1, BUFFERS * FRAME_BYTES);
    for (int round = 0; round < ROUNDS; round++) {
        double others_start = other_threads_seconds(), start = thread_seconds();

        for (size_t frame = 0; frame < FRAMES_PER_ROUND; frame++) {
            memcpy(buffer_of(memory, frame),
                   buffer_of(memory, frame + BUFFERS / 2), FRAME_BYTES);
        }
        run->copy_seconds[round] =
            (thread_seconds() - start) / FRAMES_PER_ROUND;
        for (size_t i = 0; i < run->subject_count; i++) {
            start = thread_seconds();
            for (size_t frame = 0; frame < FRAMES_PER_ROUND; frame++) {
                if (!subject_convert(&run->subjects[i], unpacker,
                                     buffer_of(memory, frame), error)) {
                    return false;
                }
            }
            run->subjects[i].seconds[round] =
                (thread_seconds() - start) / FRAMES_PER_ROUND;
        }
        run->decoder_seconds[round] =
            (other_threads_seconds() - others_start) / FRAMES_PER_ROUND;
    }
    return true;
}

/* Each round is held against its own memcpy. @subject may be NULL. */
static void add_result(GArray *results, const Run *run, const char *name,
                       const double seconds[ROUNDS], const Subject *subject)
{
    Result result = { .name = name, .pixels = FRAME_PIXELS };
    double times[ROUNDS], ratios[ROUNDS];

    for (int round = 0; round < ROUNDS; round++) {
        times[round] = seconds[round];
        ratios[round] = seconds[round] / run->copy_seconds[round];
    }
    result.seconds = median(times);
    result.copies = median(ratios);
    if (subject) {
        result.pixels = subject->area.width * subject->area.height;
        result.real_seconds =
            (double)vidadc_source_signal(subject->bench.source)->frame_ns / 1e9;
    }
    g_array_append_val(results, result);
}

static void add_results(GArray *results, const Run *run)
{
    add_result(results, run, "memcpy of 1920x1080x4", run->copy_seconds, NULL);
    for (size_t i = 0; i < run->subject_count; i++) {
        const Subject *subject = &run->subjects[i];

        add_result(results, run, cases[i].name, subject->seconds, subject);
        if (cases[i].clip) {
            add_result(results, run, "that clip's decoding thread",
                       run->decoder_seconds, subject);
        }
    }
}

static bool can_play_clips(void)
{
    g_autoptr(GError) error = NULL;
    VidadcFfmpeg av;

    if (!vidadc_ffmpeg_load(&av, &error)) {
        (void)fprintf(stderr, "vidadc: the clip is left out: %s\n",
                      error->message);
    }
    return !error;
}

bool time_model(GArray *results, GError **error)
{
    Run run = { .subject_count = G_N_ELEMENTS(cases) - !can_play_clips() };
    bool good = true;

    for (size_t i = 0; good && i < run.subject_count; i++) {
        good = subject_start(&run.subjects[i], &cases[i], error);
    }
    good = good && time_rounds(&run, error);
    if (good) {
        add_results(results, &run);
    }
    for (size_t i = 0; i < run.subject_count; i++) {
        bench_options_clear(&run.subjects[i].bench);
    }
    return good;
}
