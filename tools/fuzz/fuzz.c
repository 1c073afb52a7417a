/* SPDX-License-Identifier: MIT */
/* vidadc fuzz: its options, and which of the two fuzzers they ask for. */
#include "commands.h"
#include "core/error.h"
#include "fuzz/firmware/campaign.h"
#include "fuzz/linux/command.h"
#include "test/jobs.h"
#include "util/options.h"

#define DEFAULT_FOLDER "vidadc-fuzz"
#define MAX_LINUX_JOBS 1024

typedef struct Options {
    char *folder, *replay, *print;
    GStrv skip_texts;
    FuzzPlan plan;
    bool skipped[TOPICS];
} Options;

static const char summary[] =
    "Looks for crashes and wrong pictures, with inputs that it generates.\n"
    "A Linux driver is fuzzed from the device's side and through V4L2; the\n"
    "first use builds a kernel with KASAN, UBSAN and lockdep. Firmware is\n"
    "fuzzed as it is, with changes, faults and keys.";

static const char examples[] =
    "Examples:\n"
    "  vidadc fuzz --module my-driver/ --time 600\n"
    "  vidadc fuzz --firmware my.elf --machine microbit --time 300\n\n"
    "The status is 1 if anything was found.\n";

static void options_clear(Options *options)
{
    g_free(options->folder);
    g_free(options->replay);
    g_free(options->print);
    g_strfreev(options->skip_texts);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Options, options_clear)

static bool check_options(Options *options, GError **error)
{
    FuzzPlan *plan = &options->plan;

    plan->folder = options->folder ? options->folder : DEFAULT_FOLDER;
    if (options->print && options->replay) {
        return vidadc_fail(error, "give either --print or --replay");
    }
    if (plan->limit_s < 0 || plan->runs < 0 || plan->seed < 0) {
        return vidadc_fail(error, "%s cannot be negative",
                           plan->limit_s < 0 ? "--time"
                           : plan->runs < 0  ? "--runs"
                                             : "--seed");
    }
    if (!plan->folder[0] || g_file_test(plan->folder, G_FILE_TEST_IS_REGULAR)) {
        return vidadc_fail(error, "--folder: '%s' is not a folder",
                           plan->folder);
    }
    return options_mark_names("--skip", options->skip_texts, topic_names,
                              options->skipped, true, error);
}

static bool parse(Check *check, Options *options, int argc, char **argv,
                  GError **error)
{
    const GOptionEntry entries[] = {
        { "folder", 0, 0, G_OPTION_ARG_FILENAME, &options->folder,
          "for the corpus and the bugs found (default: " DEFAULT_FOLDER ")",
          "FOLDER" },
        { "time", 0, 0, G_OPTION_ARG_INT, &options->plan.limit_s,
          "stop after so many seconds (default: at Ctrl-C)", "S" },
        { "runs", 0, 0, G_OPTION_ARG_INT, &options->plan.runs,
          "stop after so many inputs", "N" },
        { "seed", 0, 0, G_OPTION_ARG_INT, &options->plan.seed,
          "for the random choices, which then repeat with --jobs 1", "N" },
        { "skip", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->skip_texts,
          "leave out pictures, or changes, hot-plug, i2c, reset or keys",
          "WHAT,..." },
        { "replay", 0, 0, G_OPTION_ARG_FILENAME, &options->replay,
          "run one input for Linux, and print the report", "FILE" },
        { "print", 0, 0, G_OPTION_ARG_FILENAME, &options->print,
          "say in words what one input does, and run nothing", "FILE" },
        { 0 },
    };
    g_autoptr(GOptionContext) context = g_option_context_new(
        "[-- LIBFUZZER FLAGS, or for firmware QEMU ARGUMENTS]");

    g_option_context_set_summary(context, summary);
    g_option_context_set_description(context, examples);
    g_option_context_add_main_entries(context, entries, NULL);
    check_init(check, "fuzz", context);
    check->machine.qemu_arguments = options_take_rest(&argc, argv);
    if (!options_parse(context, &argc, &argv, error)) {
        return false;
    }
    if (argc > 1) {
        return vidadc_fail(error, "unexpected '%s'; see 'vidadc fuzz --help'",
                           argv[1]);
    }
    return check_options(options, error);
}

/* The first that was given, or NULL */
static const char *find_machine_setting(const Machine *machine)
{
    for (const MachineSetting *setting = machine_settings; setting->name;
         setting++) {
        if (machine_texts(machine, setting)) {
            return setting->name;
        }
    }
    return NULL;
}

static bool refuse_for_linux(const char *option, GError **error)
{
    return vidadc_fail(error,
                       "--%s does not apply to a Linux driver, which is fuzzed "
                       "on a PC of the fuzzer's own",
                       option);
}

static bool suits_linux(Check *check, const Options *options, GError **error)
{
    const Machine *machine = &check->machine;
    const char *option = check->mode_texts             ? "modes"
                         : check->psnr_db              ? "psnr"
                         : machine->bench.mode_text    ? "mode"
                         : machine->bench.source_texts ? "source"
                         : machine->semihosting        ? "semihosting"
                                                       : NULL;

    for (int topic = 0; topic < TOPIC_PICTURES; topic++) {
        if (options->skipped[topic]) {
            return vidadc_fail(error, "--skip %s is for firmware",
                               topic_names[topic]);
        }
    }
    if (check->jobs < 1 || check->jobs > MAX_LINUX_JOBS) {
        return vidadc_fail(error, "--jobs must be from 1 to %d",
                           MAX_LINUX_JOBS);
    }
    return option ? refuse_for_linux(option, error)
                  : check_read_policy(check, error);
}

static bool suits_firmware(Check *check, const Options *options, GError **error)
{
    if (options->replay || options->print) {
        return vidadc_fail(error, "a firmware's reproducer is a scenario; give "
                                  "it to 'vidadc test'");
    }
    return jobs_check_options(&check->jobs, NULL, error) &&
           check_resolve(check, error) &&
           (!check_is_linux(check) ||
            refuse_for_linux(find_machine_setting(&check->machine), error));
}

static int run_linux(Check *check, const Options *options)
{
    char **chips = check->machine.bench.chip_texts;
    FuzzLinuxOptions linux_options = {
        .chip = chips ? chips[g_strv_length(chips) - 1] : NULL,
        .replay = options->replay,
        .print = options->print,
        .modules = &check->machine.linux_guest.modules,
        .engine_arguments = check->machine.qemu_arguments,
        .jobs = check->jobs,
        .verdicts = { check->policy, options->skipped[TOPIC_PICTURES] },
    };

    for (int i = 0; i < SIGNAL_KINDS; i++) {
        linux_options.verdicts.owed_kinds[i] =
            !check->signal_texts || check->named_kinds[i];
    }
    return fuzz_linux(&linux_options, &options->plan);
}

int command_fuzz(int argc, char **argv)
{
    g_auto(Options) options = { 0 };
    g_auto(Check) check = { 0 };
    g_autoptr(GError) error = NULL;

    if (!parse(&check, &options, argc, argv, &error)) {
        return report_error(error, EXIT_BAD_INPUT);
    }
    if (find_machine_setting(&check.machine)) {
        return suits_firmware(&check, &options, &error)
                   ? fuzz_firmware(&check, &options.plan, options.skipped)
                   : report_error(error, EXIT_BAD_INPUT);
    }
    return suits_linux(&check, &options, &error)
               ? run_linux(&check, &options)
               : report_error(error, EXIT_BAD_INPUT);
}
