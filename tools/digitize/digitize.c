/* SPDX-License-Identifier: MIT */
/* vidadc digitize */
#include <stdio.h>

#include "capture/capture-regs.h"
#include "capture/raster.h"
#include "commands.h"
#include "core/error.h"
#include "digitize/i2c-runner.h"
#include "machine/bench.h"
#include "machine/findings.h"
#include "util/options.h"
#include "util/output-file.h"
#include "util/text-file.h"

/* Longer than any chip takes to find sync and lock. */
#define SETTLE_NS (500 * VIDADC_NS_PER_MS)
#define MAX_CROP_ROWS 65536

typedef struct Job {
    BenchOptions bench;
    FindingsOptions findings;
    char *script_path, *output_path, *crop_text;
    int frames;

    GArray *script;
    VidadcRect crop; /* width 0 for the whole raster */
    int64_t now_ns;
} Job;

static void job_clear(Job *job)
{
    bench_options_clear(&job->bench);
    findings_options_clear(&job->findings);
    g_free(job->script_path);
    g_free(job->output_path);
    g_free(job->crop_text);
    g_clear_pointer(&job->script, g_array_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Job, job_clear)

static bool parse_crop(const char *text, VidadcRect *crop, GError **error)
{
    g_auto(GStrv) words = g_strsplit(text, ",", -1);
    int *const numbers[] = { &crop->x, &crop->y, &crop->width, &crop->height };
    bool good = g_strv_length(words) == G_N_ELEMENTS(numbers);

    for (size_t i = 0; good && i < G_N_ELEMENTS(numbers); i++) {
        guint64 number = 0;

        good = g_ascii_string_to_unsigned(g_strstrip(words[i]), 10, i >= 2,
                                          MAX_CROP_ROWS, &number, NULL);
        *numbers[i] = (int)number;
    }
    return good || vidadc_fail(error,
                               "--crop takes X,Y,WIDTH,HEIGHT, like "
                               "300,35,1024,768; not '%s'",
                               text);
}

static bool parse_arguments(Job *job, int argc, char **argv, GError **error)
{
    g_autoptr(GOptionContext) context = g_option_context_new("[PICTURE]");
    g_autofree char *text = NULL;
    const char *picture;
    const GOptionEntry entries[] = {
        { "i2c", 0, 0, G_OPTION_ARG_FILENAME, &job->script_path,
          "i2cset, i2cget, i2ctransfer and sleep lines, or i2cdump's table",
          "SCRIPT" },
        { "output", 'o', 0, G_OPTION_ARG_FILENAME, &job->output_path,
          "the picture to write, .png or .ppm", "OUT" },
        { "crop", 0, 0, G_OPTION_ARG_FILENAME, &job->crop_text,
          "only this part of the raster", "X,Y,W,H" },
        { "frames", 0, 0, G_OPTION_ARG_INT, &job->frames,
          "convert N frames and write the last (default 1)", "N" },
        { 0 },
    };

    g_option_context_set_summary(
        context,
        "Runs SCRIPT on a chip, lets it settle, and writes the whole "
        "raster on its\noutput pins to OUT. Findings go to standard error.");
    g_option_context_set_description(
        context, "Example:\n  vidadc digitize photo.jpg --i2c xga.i2c --crop "
                 "300,35,1024,768 -o out.png\n");
    g_option_context_add_main_entries(context, entries, NULL);
    bench_options_add(&job->bench, context);
    findings_options_add(&job->findings, context);
    if (!options_parse(context, &argc, &argv, error) ||
        !options_take_picture(argc, argv, &picture, error)) {
        return false;
    }
    if (!job->script_path || !job->output_path) {
        return vidadc_fail(error,
                           "digitize needs %s; see 'vidadc digitize --help'",
                           job->script_path ? "-o OUT" : "--i2c SCRIPT");
    }
    if (job->frames < 1) {
        return vidadc_fail(error, "--frames must be at least 1");
    }
    if ((job->crop_text && !parse_crop(job->crop_text, &job->crop, error)) ||
        !output_picture_check(job->output_path, error) ||
        !findings_options_resolve(&job->findings, error)) {
        return false;
    }
    text = text_file_read(job->script_path, error);
    job->script = text ? i2c_script_parse(job->script_path, text, error) : NULL;
    return job->script && bench_options_resolve(&job->bench, picture, error) &&
           i2c_script_check(job->script_path, job->script,
                            vidadc_chip_model(job->bench.chip), error);
}

static bool run_script(Job *job, GError **error)
{
    g_autoptr(GString) output = g_string_new(NULL);
    g_autoptr(GString) errors = g_string_new(NULL);
    bool finished;

    vidadc_chip_start(job->bench.chip, vidadc_source_signal(job->bench.source),
                      NULL, 0);
    finished =
        i2c_script_run(job->script_path, job->script, job->bench.chip,
                       &job->now_ns, (ScriptOutput){ output, errors }, error);
    (void)fputs(output->str, stdout);
    (void)fputs(errors->str, stderr);
    job->now_ns += SETTLE_NS;
    return finished;
}

static bool save_black(const Job *job, GError **error)
{
    const VidadcSyncPlan *source = vidadc_source_plan(job->bench.source);
    int width = job->crop.width ? job->crop.width : source->htotal;
    int height = job->crop.width ? job->crop.height : source->vtotal;
    g_autofree uint8_t *black = g_malloc0_n((gsize)width * 3, (gsize)height);

    (void)fputs("vidadc: the pins show no frames, so the picture is black\n",
                stderr);
    return output_picture_save(job->output_path, black, width, height, error);
}

static bool save_xr24(const Job *job, uint8_t *pixels, VidadcRect area,
                      GError **error)
{
    for (size_t i = 0; i < (size_t)area.width * (size_t)area.height; i++) {
        uint8_t blue = pixels[4 * i], green = pixels[4 * i + 1];

        pixels[3 * i] = pixels[4 * i + 2];
        pixels[3 * i + 1] = green;
        pixels[3 * i + 2] = blue;
    }
    return output_picture_save(job->output_path, pixels, area.width,
                               area.height, error);
}

/* Mistakes change the raster's size, and the crop is there to show them. */
static void note_overhang(VidadcRect area, const VidadcRaster *raster)
{
    if (area.x + area.width > raster->width ||
        area.y + area.height > raster->height) {
        (void)fprintf(stderr,
                      "vidadc: the crop reaches outside the %dx%d raster; "
                      "that part is black\n",
                      raster->width, raster->height);
    }
}

static bool convert(Job *job, GError **error)
{
    g_autofree VidadcUnpacker *unpacker = g_new(VidadcUnpacker, 1);
    g_autofree uint8_t *pixels = NULL;
    VidadcPins pins = vidadc_chip_pins(job->bench.chip);
    VidadcRect area = job->crop;
    VidadcRaster raster = { .end_ns = job->now_ns };
    int frames_left = job->frames;

    do {
        if (!vidadc_raster_find(&raster, &pins,
                                vidadc_chip_raster_format(job->bench.chip),
                                raster.end_ns)) {
            return save_black(job, error);
        }
        if (!job->crop.width) {
            area = (VidadcRect){ 0, 0, raster.width, raster.height };
        }
        pixels = g_realloc_n(pixels, (gsize)area.width * 4, (gsize)area.height);
        vidadc_raster_read(&raster, unpacker, area, VIDADC_CAP_OUTPUT_XR24,
                           pixels);
    } while (--frames_left > 0);
    note_overhang(area, &raster);
    return save_xr24(job, pixels, area, error);
}

/*
 * A crop that would fit a rightly programmed chip is no mistake of the user's.
 */
static bool check_crop(const Job *job, GError **error)
{
    const VidadcSyncPlan *source = vidadc_source_plan(job->bench.source);
    VidadcPins pins = vidadc_chip_pins(job->bench.chip);
    VidadcRect crop = job->crop;
    VidadcRaster raster;

    if (!vidadc_raster_find(&raster, &pins,
                            vidadc_chip_raster_format(job->bench.chip),
                            job->now_ns)) {
        raster.width = raster.height = 0;
    }
    if (crop.x + crop.width > MAX(raster.width, source->htotal) ||
        crop.y + crop.height > MAX(raster.height, source->vtotal)) {
        return vidadc_fail(error, "--crop %s reaches outside the %dx%d raster",
                           job->crop_text,
                           raster.width ? raster.width : source->htotal,
                           raster.width ? raster.height : source->vtotal);
    }
    return true;
}

static void print_findings(const GArray *findings)
{
    for (guint i = 0; i < findings->len; i++) {
        g_autofree char *line =
            finding_line(&g_array_index(findings, VidadcFinding, i));

        (void)fprintf(stderr, "%s\n", line);
    }
}

/* The set-up is unfinished, so of its findings only the cause is of use. */
static int report_cut_short(const Job *job, const GArray *findings,
                            const GError *cause)
{
    g_autoptr(GString) text = g_string_new(cause->message);
    g_autoptr(GError) error = NULL;

    for (guint i = 0; i < findings->len; i++) {
        const VidadcFinding *finding =
            &g_array_index(findings, VidadcFinding, i);
        g_autofree char *line = finding_line(finding);

        if (g_str_equal(finding->id, "no-register")) {
            g_string_append_printf(text, " (%s)", line);
        }
    }
    if (!findings_save(&job->findings, findings, &error)) {
        report_error(error, EXIT_FAILED);
        g_clear_error(&error);
    }
    vidadc_fail(&error, "%s", text->str);
    return report_error(error, EXIT_FAILED);
}

int command_digitize(int argc, char **argv)
{
    g_auto(Job) job = { .frames = 1 };
    g_autoptr(GError) error = NULL;
    g_autoptr(GArray) findings = NULL;
    bool finished;

    if (!parse_arguments(&job, argc, argv, &error)) {
        return report_error(error, EXIT_BAD_INPUT);
    }
    finished = run_script(&job, &error);
    findings =
        vidadc_chip_diagnose(job.bench.chip, job.bench.source, job.now_ns);
    if (!finished) {
        return report_cut_short(&job, findings, error);
    }
    if (!check_crop(&job, &error)) {
        return report_error(error, EXIT_BAD_INPUT);
    }
    print_findings(findings);
    if (!findings_save(&job.findings, findings, &error) ||
        !convert(&job, &error)) {
        return report_error(error, EXIT_FAILED);
    }
    return findings_fail(&job.findings.policy, findings) ? EXIT_FAILED
                                                         : EXIT_OK;
}
