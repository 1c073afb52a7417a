/* SPDX-License-Identifier: MIT */
/* vidadc bench */
#include <json-glib/json-glib.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>

#include "analog/kernels.h"
#include "capture/capture-regs.h"
#include "capture/raster.h"
#include "commands.h"
#include "core/error.h"
#include "machine/bench.h"
#include "util/options.h"

/* Together larger than a processor's cache. */
#define BUFFERS 16
#define FRAME_BYTES ((size_t)1920 * 1080 * 4)
#define ROUNDS 15
#define FRAMES_PER_ROUND 16
#define FFMPEG_FRAMES 40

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

static const struct {
    const char *name, *chip, *mode;
    int divider_error;
    const uint8_t *registers;
    size_t register_count;
} cases[] = {
    { "cat9883c 1080p", "cat9883c", "1080p", 0, SETUP_9883(0xf0) },
    { "cat9883c 1080p, divider off by 2", "cat9883c", "1080p", 2,
      SETUP_9883(0xf0) },
    { "cat9883c 720p", "cat9883c", "720p", 0, SETUP_9883(0xa0) },
    { "cat9883c 480p", "cat9883c", "480p", 0, SETUP_9883(0x30) },
    { "sda9206 576i, all filters", "sda9206", "576i", 0, SETUP_SDA9206 },
};

static const char *const ffmpeg_chains[][2] = {
    { "ffmpeg, row convolution",
      "convolution=1 6 1:1 6 1:1 6 1:0mode=row:1mode=row:2mode=row" },
    { "ffmpeg, bilinear resample", "scale=1922:1080:flags=bilinear" },
};

typedef struct Subject {
    BenchOptions bench;
    VidadcRaster raster;
    VidadcRect area;
    double seconds[ROUNDS];
} Subject;

typedef struct Result {
    const char *name;
    double seconds, pixels;
    double real_seconds; /* that a frame lasts; 0 if there is no such thing */
} Result;

static double thread_seconds(void)
{
    struct timespec now;

    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static bool subject_start(Subject *subject, size_t index, GError **error)
{
    bool sda = g_str_equal(cases[index].chip, "sda9206");
    const VidadcMode *mode;
    VidadcChip *chip;
    int divider;

    subject->bench.chip_text = g_strdup(cases[index].chip);
    subject->bench.mode_text = g_strdup(cases[index].mode);
    subject->bench.source_texts =
        g_strsplit("pattern=moving,quality=typical", ";", -1);
    if (!bench_options_resolve(&subject->bench, NULL, error)) {
        return false;
    }
    chip = subject->bench.chip;
    mode = vidadc_source_plan(subject->bench.source)->mode;
    divider = vidadc_mode_htotal(mode) - 1 + cases[index].divider_error;
    vidadc_chip_start(chip, vidadc_source_signal(subject->bench.source), NULL,
                      0);
    vidadc_chip_i2c_start(chip, false, 0);
    vidadc_chip_i2c_write(chip, sda ? 0x00 : 0x01, 0);
    if (!sda) {
        vidadc_chip_i2c_write(chip, (uint8_t)(divider >> 4), 0);
        vidadc_chip_i2c_write(chip, (uint8_t)(divider << 4), 0);
    }
    for (size_t i = 0; i < cases[index].register_count; i++) {
        vidadc_chip_i2c_write(chip, cases[index].registers[i], 0);
    }
    vidadc_chip_i2c_stop(chip);
    subject->area =
        (VidadcRect){ mode->hsync + mode->hback + (sda ? 0 : 4),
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

static double median_per_frame(double seconds[ROUNDS])
{
    qsort(seconds, ROUNDS, sizeof(*seconds), compare_doubles);
    return seconds[ROUNDS / 2] / FRAMES_PER_ROUND;
}

/* Round by round, so that whatever else the machine does falls on all cases
 * alike. */
static bool time_rounds(Subject subjects[], double copy_seconds[ROUNDS],
                        GError **error)
{
    g_autofree VidadcUnpacker *unpacker = g_new(VidadcUnpacker, 1);
    g_autofree uint8_t *memory = g_malloc(BUFFERS * FRAME_BYTES);

    memset(memory, 1, BUFFERS * FRAME_BYTES);
    for (int round = 0; round < ROUNDS; round++) {
        double start = thread_seconds();

        for (size_t frame = 0; frame < FRAMES_PER_ROUND; frame++) {
            memcpy(memory + frame % BUFFERS * FRAME_BYTES,
                   memory + (frame + BUFFERS / 2) % BUFFERS * FRAME_BYTES,
                   FRAME_BYTES);
        }
        copy_seconds[round] = thread_seconds() - start;
        for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
            start = thread_seconds();
            for (size_t frame = 0; frame < FRAMES_PER_ROUND; frame++) {
                if (!subject_convert(&subjects[i], unpacker,
                                     memory + frame % BUFFERS * FRAME_BYTES,
                                     error)) {
                    return false;
                }
            }
            subjects[i].seconds[round] = thread_seconds() - start;
        }
    }
    return true;
}

static bool time_model(GArray *results, GError **error)
{
    Subject subjects[G_N_ELEMENTS(cases)] = { 0 };
    double copy_seconds[ROUNDS];
    bool good = true;

    for (size_t i = 0; good && i < G_N_ELEMENTS(cases); i++) {
        good = subject_start(&subjects[i], i, error);
    }
    good = good && time_rounds(subjects, copy_seconds, error);
    if (good) {
        Result copy = { "memcpy of 1920x1080x4", median_per_frame(copy_seconds),
                        1920 * 1080, 0 };

        g_array_append_val(results, copy);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        if (good) {
            Result result = {
                cases[i].name, median_per_frame(subjects[i].seconds),
                subjects[i].area.width * subjects[i].area.height,
                (double)vidadc_source_signal(subjects[i].bench.source)
                        ->frame_ns /
                    1e9
            };

            g_array_append_val(results, result);
        }
        bench_options_clear(&subjects[i].bench);
    }
    return good;
}

static double children_seconds(void)
{
    struct rusage usage;

    getrusage(RUSAGE_CHILDREN, &usage);
    return (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
           (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6;
}

static bool run_ffmpeg(const char *first_filter, int frames, double *seconds,
                       GError **error)
{
    g_autofree char *graph = g_strdup_printf(
        "testsrc2=size=1920x1080,trim=end_frame=1,format=gbrp,loop=%d:1,%s,"
        "lutrgb=val*0.9:val*0.9:val*0.9,noise=alls=2:allf=t,format=bgr0",
        frames - 1, first_filter);
    const char *argv[] = { "ffmpeg",
                           "-nostdin",
                           "-v",
                           "error",
                           "-filter_complex_threads",
                           "1",
                           "-filter_complex",
                           graph,
                           "-f",
                           "null",
                           "-",
                           NULL };
    double start = children_seconds();
    int status;

    if (!g_spawn_sync(NULL, (char **)argv, NULL, G_SPAWN_SEARCH_PATH, NULL,
                      NULL, NULL, NULL, &status, error) ||
        !g_spawn_check_wait_status(status, error)) {
        g_prefix_error(error, "ffmpeg: ");
        return false;
    }
    *seconds = children_seconds() - start;
    return true;
}

/* The difference between two runs leaves ffmpeg's start-up out. */
static bool time_ffmpeg(GArray *results, GError **error)
{
    g_autofree char *program = g_find_program_in_path("ffmpeg");

    if (!program) {
        (void)fputs("vidadc: ffmpeg is not installed, so it is left out\n",
                    stderr);
        return true;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(ffmpeg_chains); i++) {
        Result result = { .name = ffmpeg_chains[i][0], .pixels = 1920 * 1080 };
        double few, many;

        if (!run_ffmpeg(ffmpeg_chains[i][1], 2, &few, error) ||
            !run_ffmpeg(ffmpeg_chains[i][1], 2 + FFMPEG_FRAMES, &many, error)) {
            return false;
        }
        result.seconds = (many - few) / FFMPEG_FRAMES;
        g_array_append_val(results, result);
    }
    return true;
}

static void print_table(const Result *results, guint count)
{
    printf("One thread, %s kernels, pattern=moving, quality=typical\n\n",
           vidadc_kernels()->name);
    printf("%-34s %9s %9s %9s %11s\n", "case", "ms/frame", "x memcpy",
           "ns/pixel", "x real time");
    for (const Result *result = results; result < results + count; result++) {
        printf("%-34s %9.3f %9.2f %9.3f", result->name, result->seconds * 1e3,
               result->seconds / results[0].seconds,
               result->seconds * 1e9 / result->pixels);
        if (result->real_seconds > 0) {
            printf(" %11.1f", result->real_seconds / result->seconds);
        }
        printf("\n");
    }
}

static void print_results_as_json(const Result *results, guint count)
{
    JsonArray *array = json_array_new();

    for (const Result *result = results; result < results + count; result++) {
        JsonObject *object = json_object_new();

        json_object_set_string_member(object, "case", result->name);
        json_object_set_double_member(object, "ms_per_frame",
                                      result->seconds * 1e3);
        json_object_set_double_member(object, "times_memcpy",
                                      result->seconds / results[0].seconds);
        if (result->real_seconds > 0) {
            json_object_set_double_member(object, "times_real_time",
                                          result->real_seconds /
                                              result->seconds);
        }
        json_array_add_object_element(array, object);
    }
    print_json_array(array);
}

int command_bench(int argc, char **argv)
{
    g_autoptr(GOptionContext) context = g_option_context_new(NULL);
    g_autoptr(GArray) results = g_array_new(false, false, sizeof(Result));
    g_autoptr(GError) error = NULL;
    gboolean json = false;
    const GOptionEntry entries[] = {
        { "json", 0, 0, G_OPTION_ARG_NONE, &json, "print JSON", NULL },
        { 0 },
    };

    g_option_context_set_summary(
        context, "Times the model beside a memcpy of one frame, and "
                 "beside ffmpeg if installed.");
    g_option_context_set_description(context, "Example:\n  vidadc bench\n");
    g_option_context_add_main_entries(context, entries, NULL);
    if (!options_parse(context, &argc, &argv, &error) ||
        (argc > 1 &&
         !vidadc_fail(&error, "bench takes no argument like '%s'", argv[1]))) {
        return report_error(error, EXIT_BAD_INPUT);
    }
    if (!time_model(results, &error) || !time_ffmpeg(results, &error)) {
        return report_error(error, EXIT_FAILED);
    }
    (json ? print_results_as_json
          : print_table)(&g_array_index(results, Result, 0), results->len);
    return EXIT_OK;
}
