/* SPDX-License-Identifier: MIT */
/* vidadc check: its options, and the order of its groups. */
#include <string.h>

#include "check/table.h"
#include "commands.h"
#include "core/error.h"
#include "machine/mode-argument.h"
#include "test/jobs.h"
#include "util/interrupt.h"
#include "util/nearest.h"
#include "util/options.h"
#include "util/user-files.h"

const char *const group_names[] = { "modes", "changes", "hot-plug", "i2c",
                                    "reset", "detect",  "api",      NULL };

typedef struct CheckOptions {
    GStrv modes, signals, only, skip, allow;
    char *junit, *results;
    gboolean strict;
    int jobs;
} CheckOptions;

static const char summary[] =
    "Says whether a Linux driver or a firmware is right, with no script: in\n"
    "each mode, through changes and hot-plugs, and with a chip that fails.\n"
    "Each failure leaves its pictures, and a scenario for 'vidadc test'.\n"
    "The groups are modes, changes, hot-plug, i2c, reset, detect and api.";

static const char examples[] =
    "Examples:\n"
    "  vidadc check --module mine\n"
    "  vidadc check --firmware my.hex --machine microbit --wire "
    "scl=P19,sda=P20\n"
    "  vidadc check --module mine --only modes,detect --junit report.xml\n";

static void check_options_clear(CheckOptions *options)
{
    g_strfreev(options->modes);
    g_strfreev(options->signals);
    g_strfreev(options->only);
    g_strfreev(options->skip);
    g_strfreev(options->allow);
    g_free(options->junit);
    g_free(options->results);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CheckOptions, check_options_clear)

static void check_clear(Check *check)
{
    g_clear_pointer(&check->workers, workers_free);
    g_ptr_array_unref(check->rows);
    g_array_unref(check->offered);
    g_array_unref(check->working);
    g_clear_pointer(&check->named_modes, g_array_unref);
    g_clear_pointer(&check->boot, scenario_free);
    if (check->head) {
        g_string_free(check->head, true);
    }
    g_free(check->folder);
    g_free(check->repeat_arguments);
    machine_clear(&check->machine);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Check, check_clear)

/* An option that may be repeated, and has commas between its words */
static GStrv split_lists(char **lists)
{
    g_autofree char *all = lists ? g_strjoinv(",", lists) : NULL;

    return all && !*all ? g_strdupv((char *[]){ all, NULL })
                        : g_strsplit(all ? all : "", ",", 0);
}

static bool mark_names(const char *option, char **lists,
                       const char *const *names, bool *marks, bool value,
                       GError **error)
{
    g_auto(GStrv) words = split_lists(lists);

    for (char **word = words; *word; word++) {
        int index = names_index(names, g_strstrip(*word));
        g_autofree char *all = g_strjoinv(", ", (char **)names);

        if (index < 0) {
            return vidadc_fail(error, "%s: no '%s'; there are: %s", option,
                               *word, all);
        }
        marks[index] = value;
    }
    return true;
}

static bool choose_groups(Check *check, const CheckOptions *options,
                          GError **error)
{
    bool any = false;

    memset(check->wanted, !options->only, sizeof(check->wanted));
    if (!mark_names("--only", options->only, group_names, check->wanted, true,
                    error) ||
        !mark_names("--skip", options->skip, group_names, check->wanted, false,
                    error)) {
        return false;
    }
    for (int group = 0; group < GROUPS; group++) {
        check->wanted[group] &= group < GROUP_DETECT || check_is_linux(check);
        any |= check->wanted[group];
    }
    return any ||
           vidadc_fail(
               error, "--only and --skip leave nothing to check%s",
               check_is_linux(check) ? "" : "; detect and api are for Linux");
}

static bool name_mode(Check *check, const char *text, GError **error)
{
    VidadcMode mode;
    g_autofree char *plain = mode_argument_read(text, text, &mode, error);
    Signal signal;

    if (!plain) {
        g_prefix_error(error, "--modes: ");
        return false;
    }
    signal = signal_of_mode(&mode, NULL);
    if (!check->named_modes) {
        check->named_modes = g_array_new(false, false, sizeof(Signal));
    }
    for (guint i = 0; i < check->named_modes->len; i++) {
        if (g_array_index(check->named_modes, Signal, i).mode_text ==
            signal.mode_text) {
            return true;
        }
    }
    g_array_append_val(check->named_modes, signal);
    return true;
}

static bool name_signals(Check *check, const CheckOptions *options,
                         GError **error)
{
    const char *one_mode = check->machine.bench.mode_text;
    const char *kinds[SIGNAL_KINDS + 1] = { 0 };
    g_auto(GStrv) modes = split_lists(options->modes);
    bool good = !one_mode || name_mode(check, one_mode, error);

    for (char **text = modes; good && *text; text++) {
        good = name_mode(check, g_strstrip(*text), error);
    }
    for (int i = 0; i < SIGNAL_KINDS; i++) {
        kinds[i] = signal_kinds[i].name;
    }
    return good && mark_names("--signals", options->signals, kinds,
                              check->named_kinds, true, error);
}

static bool parse(Check *check, CheckOptions *options, int argc, char **argv,
                  GError **error)
{
    g_autoptr(GOptionContext) context =
        g_option_context_new("[-- QEMU ARGUMENTS]");
    const GOptionEntry entries[] = {
        { "modes", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->modes,
          "the modes that must work", "MODE,..." },
        { "signals", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->signals,
          "these must work too: composite, green, ypbpr", "KIND,..." },
        { "only", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->only,
          "run only these groups", "GROUP,..." },
        { "skip", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->skip,
          "leave these groups out", "GROUP,..." },
        { "allow", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->allow,
          "findings that do not count; may be repeated", "ID[,ID...]" },
        { "strict", 0, 0, G_OPTION_ARG_NONE, &options->strict,
          "fail on a finding that is only a warning, too", NULL },
        { "psnr", 0, 0, G_OPTION_ARG_DOUBLE, &check->psnr_db,
          "how close a picture must be, for a noisy source or chip", "DB" },
        { "jobs", 0, 0, G_OPTION_ARG_INT, &options->jobs,
          "run so many side by side (default: one for each core)", "N" },
        { "junit", 0, 0, G_OPTION_ARG_FILENAME, &options->junit,
          "write a JUnit XML report too", "FILE" },
        { "results", 0, 0, G_OPTION_ARG_FILENAME, &options->results,
          "where failures go (default: " DEFAULT_RESULTS ")", "DIR" },
        { 0 },
    };

    check->machine.qemu_arguments = options_take_rest(&argc, argv);
    g_option_context_add_main_entries(context, entries, NULL);
    machine_add_options(&check->machine, context);
    g_option_context_set_summary(context, summary);
    g_option_context_set_description(context, examples);
    if (!options_parse(context, &argc, &argv, error)) {
        return false;
    }
    if (argc > 1) {
        return vidadc_fail(error,
                           "unexpected argument '%s'; give a driver with "
                           "--module, and firmware with --firmware",
                           argv[1]);
    }
    if (check->machine.gdb_text) {
        return vidadc_fail(error, "--gdb is for one run: give it to 'vidadc "
                                  "test', with a failure's scenario");
    }
    check->strict = options->strict;
    return (check->psnr_db >= 0 && check->psnr_db <= FRAME_MAX_PSNR_DB) ||
           vidadc_fail(error, "--psnr takes up to %d dB", FRAME_MAX_PSNR_DB);
}

/* What a scenario cannot say; before the modules' folders become files */
static char *list_repeat_arguments(const Machine *machine)
{
    GString *text = g_string_new(machine->semihosting ? " --semihosting" : "");

    for (char **path = machine->linux_guest.modules; path && *path; path++) {
        g_autofree char *quoted = options_quote(*path);

        g_string_append_printf(text, " --module %s", quoted);
    }
    for (char **word = machine->qemu_arguments; word && *word; word++) {
        g_autofree char *quoted = options_quote(*word);

        g_string_append_printf(text, "%s %s",
                               word == machine->qemu_arguments ? " --" : "",
                               quoted);
    }
    return g_string_free(text, false);
}

static bool prepare(Check *check, CheckOptions *options, GError **error)
{
    Machine *machine = &check->machine;
    bool good = true;

    for (char **ids = options->allow; good && ids && *ids; ids++) {
        good = findings_allow(&check->policy, *ids, error);
    }
    check->folder = g_build_filename(
        options->results ? options->results : DEFAULT_RESULTS, "check", NULL);
    check->repeat_arguments = list_repeat_arguments(machine);
    return good &&
           jobs_check_options(&options->jobs, options->results, error) &&
           machine_resolve(machine, NULL, NULL, error) &&
           choose_groups(check, options, error) &&
           name_signals(check, options, error) &&
           user_files_claim_output("--junit", options->junit, OUTPUT_JUNIT,
                                   error) &&
           machine_build_parts(machine, error) &&
           check_write_head(check, error) &&
           causes_clear_folder(check->folder, error);
}

static void run_groups(Check *check)
{
    static void (*const groups[GROUPS])(Check *) = {
        check_modes, check_changes, check_hot_plug, check_i2c,
        check_reset, check_detect,  check_api,
    };

    for (Group group = GROUP_MODES; group < GROUPS; group++) {
        guint first_row = check->rows->len;

        if (group == GROUP_MODES ||
            (check->wanted[group] && check->home && !interrupt_pending())) {
            groups[group](check);
        } else if (check->wanted[group]) {
            row_not_applicable(check, group, "no mode works");
        }
        /* Unless it is wanted, modes runs only to find signals for the rest. */
        if (interrupt_pending() || (!check->wanted[group] && check->home)) {
            g_ptr_array_set_size(check->rows, (int)first_row);
        }
        if (interrupt_pending() && check->wanted[group]) {
            row_new(check, group, "")->is_interrupted = true;
        }
        table_print_rows(check, first_row);
    }
}

int command_check(int argc, char **argv)
{
    g_auto(CheckOptions)
        options = { .jobs = MIN((int)g_get_num_processors(), JOBS_MAX) };
    g_auto(Check) check = {
        .machine = { .guest = GUEST_LINUX, .paced = true },
        .rows = g_ptr_array_new_with_free_func(row_free),
        .offered = g_array_new(false, false, sizeof(Signal)),
        .working = g_array_new(false, false, sizeof(Signal)),
    };
    g_autoptr(GPtrArray) causes = NULL;
    g_autoptr(GError) error = NULL;

    if (!parse(&check, &options, argc, argv, &error) ||
        !prepare(&check, &options, &error)) {
        return report_error(error, EXIT_BAD_INPUT);
    }
    interrupt_defer();
    check.workers = workers_new(options.jobs);
    table_print_title(&check.machine);
    run_groups(&check);
    causes = causes_find(&check);
    table_print_end(&check, causes);
    if (options.junit &&
        !table_write_junit(&check, causes, options.junit, &error)) {
        return report_error(error, EXIT_FAILED);
    }
    return causes->len || !check.home ? EXIT_FAILED : EXIT_OK;
}
