/* SPDX-License-Identifier: MIT */
/* vidadc fuzz */
#include <stdio.h>

#include "commands.h"
#include "core/error.h"
#include "fuzz/campaign.h"
#include "fuzz/guest.h"
#include "fuzz/target.h"
#include "fuzz/words.h"
#include "machine/bench.h"
#include "util/options.h"

#define DEFAULT_FOLDER "vidadc-fuzz"
#define MAX_JOBS 1024

typedef struct Options {
    char *chip, *folder, *replay, *print;
    GStrv modules, engine_arguments;
    int jobs, limit_s;
} Options;

static void options_clear(Options *options)
{
    g_free(options->chip);
    g_free(options->folder);
    g_free(options->replay);
    g_free(options->print);
    g_strfreev(options->modules);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Options, options_clear)

static bool parse(Options *options, int argc, char **argv, GError **error)
{
    const GOptionEntry entries[] = {
        { "module", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->modules,
          "your chip driver instead of ours, as the folder of its source or as "
          "a .ko file; may be repeated",
          "FOLDER" },
        { "chip", 0, 0, G_OPTION_ARG_FILENAME, &options->chip,
          bench_chip_help(), "NAME" },
        { "folder", 0, 0, G_OPTION_ARG_FILENAME, &options->folder,
          "for the corpus and the bugs found (default: " DEFAULT_FOLDER ")",
          "FOLDER" },
        { "jobs", 0, 0, G_OPTION_ARG_INT, &options->jobs,
          "guests to run (default: one for each core)", "N" },
        { "time", 0, 0, G_OPTION_ARG_INT, &options->limit_s,
          "stop after so many seconds (default: at Ctrl-C)", "S" },
        { "replay", 0, 0, G_OPTION_ARG_FILENAME, &options->replay,
          "run one input, and print the kernel's report", "FILE" },
        { "print", 0, 0, G_OPTION_ARG_FILENAME, &options->print,
          "say in words what one input does, and run nothing", "FILE" },
        { 0 },
    };
    g_autoptr(GOptionContext) context =
        g_option_context_new("[-- LIBFUZZER FLAGS]");

    g_option_context_set_summary(
        context, "Fuzzes a Linux driver from the device's side and through "
                 "V4L2.\nThe first use builds a kernel with KASAN, UBSAN and "
                 "lockdep.");
    g_option_context_set_description(
        context, "Example:\n"
                 "  vidadc fuzz --module my-driver/ --time 600\n\n"
                 "The status is 1 if anything was found.\n");
    g_option_context_add_main_entries(context, entries, NULL);
    options->engine_arguments = options_take_rest(&argc, argv);
    options->jobs = (int)MIN(g_get_num_processors(), MAX_JOBS);
    if (!options_parse(context, &argc, &argv, error)) {
        return false;
    }
    if (argc > 1) {
        return vidadc_fail(error, "unexpected '%s'; see 'vidadc fuzz --help'",
                           argv[1]);
    }
    if (options->jobs < 1 || options->jobs > MAX_JOBS) {
        return vidadc_fail(error, "--jobs must be from 1 to %d", MAX_JOBS);
    }
    if (options->print && options->replay) {
        return vidadc_fail(error, "give either --print or --replay");
    }
    if (options->limit_s < 0) {
        return vidadc_fail(error, "--time cannot be negative");
    }
    if (options->folder &&
        (!options->folder[0] ||
         g_file_test(options->folder, G_FILE_TEST_IS_REGULAR))) {
        return vidadc_fail(error, "--folder: '%s' is not a folder",
                           options->folder);
    }
    return fuzz_guest_check_modules(options->modules, error);
}

/* --chip has the last word, so that an input can be tried on a sibling. */
static bool choose(const Options *options, FuzzRequest *input,
                   const VidadcChipModel **chip, GError **error)
{
    const char *path = options->replay ? options->replay : options->print;

    *chip = vidadc_chip_models[0];
    if (path && !fuzz_input_load(path, input, chip, error)) {
        return false;
    }
    if (options->chip) {
        *chip = vidadc_chip_model_find(options->chip, error);
    }
    return *chip != NULL;
}

static int replay(FuzzTarget *target, const FuzzRequest *input)
{
    g_autofree char *steps = fuzz_input_describe(input);
    g_auto(FuzzOutcome) outcome = { 0 };
    g_autoptr(GError) error = NULL;

    if (!fuzz_target_run(target, input, &outcome, &error)) {
        return report_error(error, EXIT_FAILED);
    }
    printf("%s\n%s%s%s\n", steps, outcome.console,
           outcome.title ? "\nfound " : "nothing went wrong",
           outcome.title ? outcome.title : "");
    return outcome.title ? EXIT_FAILED : EXIT_OK;
}

int command_fuzz(int argc, char **argv)
{
    g_auto(Options) options = { 0 };
    g_autoptr(FuzzTarget) target = NULL;
    g_autoptr(GError) error = NULL;
    g_auto(GStrv) modules = NULL, held_modules = NULL;
    FuzzCampaign campaign = { .initramfs = -1 };
    FuzzRequest input;
    int bugs;

    if (!parse(&options, argc, argv, &error) ||
        !choose(&options, &input, &campaign.chip, &error)) {
        return report_error(error, EXIT_BAD_INPUT);
    }
    if (options.print) {
        g_autofree char *words = fuzz_words(&input, campaign.chip);

        printf("%s", words);
        return EXIT_OK;
    }
    if (fuzz_guest_build(&options.modules, &error)) {
        campaign.modules = modules = fuzz_guest_list_modules(options.modules);
        campaign.held_modules = held_modules =
            fuzz_guest_hold_modules(modules, &error);
    }
    if (held_modules) {
        campaign.initramfs = fuzz_guest_pack(modules, &error);
    }
    /* A campaign boots here too, so that a failure is told once, and not
     * in a log. */
    if (campaign.initramfs >= 0) {
        target = fuzz_target_new(campaign.chip, campaign.initramfs,
                                 held_modules, &error);
    }
    if (!target) {
        return report_error(error, EXIT_BAD_INPUT);
    }
    if (options.replay) {
        return replay(target, &input);
    }
    g_clear_pointer(&target, fuzz_target_free);

    campaign.folder = options.folder ? options.folder : DEFAULT_FOLDER;
    campaign.jobs = options.jobs;
    campaign.limit_s = options.limit_s;
    campaign.engine_arguments = options.engine_arguments;
    if (!fuzz_campaign_run(&campaign, &bugs, &error)) {
        return report_error(error, EXIT_BAD_INPUT);
    }
    return bugs ? EXIT_FAILED : EXIT_OK;
}
