/* SPDX-License-Identifier: MIT */
/* vidadc digitize */
#include <stdio.h>

#include "commands.h"
#include "core/error.h"
#include "digitize/i2c-runner.h"
#include "digitize/recording/readers.h"
#include "digitize/replay.h"
#include "machine/findings.h"
#include "util/options.h"
#include "core/output-file.h"
#include "util/user-files.h"

#define MAX_CROP_ROWS 65536
#define MAX_FRAMES 1000000

typedef struct Job {
    BenchOptions bench;
    FindingsOptions findings;
    BusOutputs bus_outputs;
    char *input_path, *output_path, *crop_text, *channels_text, *rate_text;
    int frames;
    gboolean compares_reads;

    /* The input is one of these. */
    GArray *script;
    Recording *recording;
    VidadcRect crop; /* width 0 for the whole raster */
} Job;

static void job_clear(Job *job)
{
    bus_outputs_clear(&job->bus_outputs);
    bench_options_clear(&job->bench);
    findings_options_clear(&job->findings);
    g_free(job->input_path);
    g_free(job->output_path);
    g_free(job->crop_text);
    g_free(job->channels_text);
    g_free(job->rate_text);
    g_clear_pointer(&job->recording, recording_free);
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

static bool read_input(Job *job, GError **error)
{
    g_autoptr(GArray) channels = settings_new();
    bool is_list =
        settings_add_list(channels, "--channels",
                          job->channels_text ? job->channels_text : "", error);
    g_autofree char *scl = settings_take(channels, "scl");
    g_autofree char *sda = settings_take(channels, "sda");
    RecordingOptions options = {
        scl, sda, job->rate_text ? sample_rate_parse(job->rate_text) : 0
    };
    g_autofree char *text = NULL;

    if (!is_list || channels->len) {
        return is_list &&
               vidadc_fail(error, "--channels takes scl=NAME,sda=NAME");
    }
    if (job->rate_text && !options.samples_per_s) {
        return vidadc_fail(error,
                           "--sample-rate: '%s' is not one such as 24MHz",
                           job->rate_text);
    }
    if (!recording_or_script_read(job->input_path, options, &job->recording,
                                  &text, error)) {
        return false;
    }
    job->script = text ? i2c_script_parse(job->input_path, text, error) : NULL;
    if (job->script && (job->compares_reads || scl || sda || job->rate_text)) {
        return vidadc_fail(error,
                           "--compare-reads, --channels and --sample-rate are "
                           "for a bus recording, and '%s' is a script",
                           job->input_path);
    }
    return job->recording || job->script;
}

static bool parse_arguments(Job *job, int argc, char **argv, GError **error)
{
    g_autoptr(GOptionContext) context = g_option_context_new("[PICTURE]");
    const char *picture;
    const GOptionEntry entries[] = {
        { "i2c", 0, 0, G_OPTION_ARG_FILENAME, &job->input_path,
          "a script of i2c-tools, i2cdump's table, or a bus recording",
          "FILE" },
        { "output", 'o', 0, G_OPTION_ARG_FILENAME, &job->output_path,
          "the picture to write, .png or .ppm", "OUT" },
        { "crop", 0, 0, G_OPTION_ARG_FILENAME, &job->crop_text,
          "only this part of the raster", "X,Y,W,H" },
        { "frames", 0, 0, G_OPTION_ARG_INT, &job->frames,
          "convert N frames and write the last (default 1)", "N" },
        { "channels", 0, 0, G_OPTION_ARG_FILENAME, &job->channels_text,
          "of a recording, where their names do not tell",
          "scl=NAME,sda=NAME" },
        { "sample-rate", 0, 0, G_OPTION_ARG_FILENAME, &job->rate_text,
          "of a recording that counts samples, and does not say", "HZ" },
        { "compare-reads", 0, 0, G_OPTION_ARG_NONE, &job->compares_reads,
          "exit with 1 if a recorded answer differs from the model's", NULL },
        { "i2c-log", 0, 0, G_OPTION_ARG_FILENAME, &job->bus_outputs.log_path,
          "write each byte on the bus, with its register", "FILE" },
        { "vcd", 0, 0, G_OPTION_ARG_FILENAME, &job->bus_outputs.vcd_path,
          "write the waveforms of the bus and of sync", "FILE" },
        { 0 },
    };

    g_option_context_set_summary(
        context,
        "Plays FILE to a chip, lets it settle, and writes the whole raster on "
        "its\noutput pins to OUT. Findings go to standard error.");
    g_option_context_set_description(
        context,
        "Examples:\n"
        "  vidadc digitize photo.jpg --i2c xga.i2c --crop 300,35,1024,768 -o "
        "out.png\n"
        "  vidadc digitize --i2c board.sr --channels scl=D0,sda=D1 -o "
        "out.png\n");
    g_option_context_add_main_entries(context, entries, NULL);
    bench_options_add(&job->bench, context);
    findings_options_add(&job->findings, context);
    if (!options_parse(context, &argc, &argv, error) ||
        !options_take_picture(argc, argv, &picture, error)) {
        return false;
    }
    if (!job->input_path ||
        !(job->output_path || job->compares_reads ||
          job->bus_outputs.log_path || job->bus_outputs.vcd_path)) {
        return vidadc_fail(error,
                           "digitize needs %s; see 'vidadc digitize --help'",
                           job->input_path ? "-o OUT" : "--i2c FILE");
    }
    if (job->frames < 1 || job->frames > MAX_FRAMES) {
        return vidadc_fail(error, "--frames must be at least 1, and at most %d",
                           MAX_FRAMES);
    }
    if ((job->crop_text && !parse_crop(job->crop_text, &job->crop, error)) ||
        !findings_options_resolve(&job->findings, error)) {
        return false;
    }
    return read_input(job, error) &&
           bench_options_resolve(&job->bench, picture, error) &&
           (!job->script || i2c_script_check(job->input_path, job->script,
                                             job->bench.chip, error)) &&
           bus_outputs_claim(&job->bus_outputs, error) &&
           user_files_claim_output("-o", job->output_path, OUTPUT_PICTURE,
                                   error) &&
           findings_claim_output(&job->findings, error);
}

static bool run_script(Job *job, GError **error)
{
    g_autoptr(GString) output = g_string_new(NULL);
    g_autoptr(GString) errors = g_string_new(NULL);
    bool finished;

    vidadc_chip_set_host(job->bench.chip,
                         &(VidadcChipHost){ .opaque = &job->bus_outputs,
                                            .bus_event = bus_outputs_add });
    finished =
        i2c_script_run(job->input_path, job->script, job->bench.digitizer,
                       (ScriptOutput){ output, errors }, error);
    (void)fputs(output->str, stdout);
    flush_stdout();
    (void)fputs(errors->str, stderr);
    return finished;
}

static bool run_recording(Job *job, Replay *replay, GError **error)
{
    const char *name = job->input_path;

    if (!replay_run(replay, job->recording, &job->bench, &job->bus_outputs,
                    error)) {
        g_prefix_error(error, "%s: ", name);
        return false;
    }
    if (!replay_check_reached(replay, job->recording, &job->bench, name,
                              error)) {
        return false;
    }
    replay_report(replay, job->recording, job->bench.chip, name);
    return true;
}

static bool save_black(const Job *job, GError **error)
{
    const VidadcSyncPlan *source = vidadc_source_plan(job->bench.source);
    int width = job->crop.width ? job->crop.width : source->htotal;
    int height = job->crop.width ? job->crop.height : source->vtotal;
    g_autofree uint8_t *black = g_malloc0_n((gsize)width * 3, (gsize)height);

    (void)fputs("vidadc: the pins show no frames, so the picture is black\n",
                stderr);
    return vidadc_output_picture_save(job->output_path, black, width, height,
                                      error);
}

/* Mistakes change the raster's size, and the crop is there to show them. */
static void note_overhang(VidadcRect crop, const VidadcImage *image)
{
    if (crop.x + crop.width > image->whole_width ||
        crop.y + crop.height > image->whole_height) {
        (void)fprintf(stderr,
                      "vidadc: the crop reaches outside the %dx%d raster; "
                      "that part is black\n",
                      image->whole_width, image->whole_height);
    }
}

static bool convert(const Job *job, GError **error)
{
    VidadcDigitizer *adc = job->bench.digitizer;
    g_autofree VidadcImage *image = NULL;
    int frames_left = job->frames;

    do {
        g_free(image);
        image = vidadc_digitizer_raster(
            adc, job->crop.width ? &job->crop : NULL, NULL);
        if (!image) {
            return save_black(job, error);
        }
        vidadc_digitizer_wait_until(adc, image->end_ns);
    } while (--frames_left > 0);
    note_overhang(job->crop, image);
    return vidadc_image_save(image, job->output_path, error);
}

/*
 * A crop that would fit a rightly programmed chip is no mistake of the user's.
 */
static bool check_crop(const Job *job, GError **error)
{
    const VidadcSyncPlan *source = vidadc_source_plan(job->bench.source);
    g_autofree VidadcImage *corner = vidadc_digitizer_raster(
        job->bench.digitizer, &(VidadcRect){ 0, 0, 1, 1 }, NULL);
    int width = corner ? corner->whole_width : source->htotal;
    int height = corner ? corner->whole_height : source->vtotal;
    VidadcRect crop = job->crop;

    if (crop.x + crop.width > MAX(width, source->htotal) ||
        crop.y + crop.height > MAX(height, source->vtotal)) {
        return vidadc_fail(error, "--crop %s reaches outside the %dx%d raster",
                           job->crop_text, width, height);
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
    g_auto(Replay) replay = { 0 };
    bool finished;

    if (!parse_arguments(&job, argc, argv, &error) ||
        (job.recording && !replay_choose_mode(job.recording, &job.bench,
                                              job.input_path, &error)) ||
        !bus_outputs_open(&job.bus_outputs, job.bench.digitizer, &error) ||
        (job.recording && !run_recording(&job, &replay, &error))) {
        return report_error(error, EXIT_BAD_INPUT);
    }
    finished = job.recording || run_script(&job, &error);
    vidadc_digitizer_wait(job.bench.digitizer, SETTLE_NS);
    findings = vidadc_digitizer_findings(job.bench.digitizer);
    if (!finished) {
        return report_cut_short(&job, findings, error);
    }
    if (!check_crop(&job, &error)) {
        return report_error(error, EXIT_BAD_INPUT);
    }
    print_findings(findings);
    if (!bus_outputs_close(&job.bus_outputs, &error) ||
        !findings_save(&job.findings, findings, &error) ||
        (job.output_path && !convert(&job, &error))) {
        return report_error(error, EXIT_FAILED);
    }
    return findings_fail(&job.findings.policy, findings) ||
                   (job.compares_reads && replay.differing)
               ? EXIT_FAILED
               : EXIT_OK;
}
