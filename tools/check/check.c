/* SPDX-License-Identifier: MIT */
/* vidadc check: its options, and the order of its groups. */
#include <string.h>

#include "check/table.h"
#include "commands.h"
#include "core/error.h"
#include "test/jobs.h"
#include "util/interrupt.h"
#include "util/options.h"
#include "util/user-files.h"

const char *const group_names[] = { "modes", "changes", "hot-plug", "i2c",
                                    "reset", "detect",  "api",      NULL };

typedef struct CheckOptions {
    GStrv only, skip;
    char *junit, *results;
    gboolean strict;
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
    g_strfreev(options->only);
    g_strfreev(options->skip);
    g_free(options->junit);
    g_free(options->results);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CheckOptions, check_options_clear)

static bool choose_groups(Check *check, const CheckOptions *options,
                          GError **error)
{
    bool any = false;

    memset(check->wanted, !options->only, sizeof(check->wanted));
    if (!options_mark_names("--only", options->only, group_names, check->wanted,
                            true, error) ||
        !options_mark_names("--skip", options->skip, group_names, check->wanted,
                            false, error)) {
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

static bool parse(Check *check, CheckOptions *options, int argc, char **argv,
                  GError **error)
{
    g_autoptr(GOptionContext) context =
        g_option_context_new("[-- QEMU ARGUMENTS]");
    const GOptionEntry entries[] = {
        { "only", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->only,
          "run only these groups", "GROUP,..." },
        { "skip", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->skip,
          "leave these groups out", "GROUP,..." },
        { "strict", 0, 0, G_OPTION_ARG_NONE, &options->strict,
          "fail on a finding that is only a warning, too", NULL },
        { "junit", 0, 0, G_OPTION_ARG_FILENAME, &options->junit,
          "write a JUnit XML report too", "FILE" },
        { "results", 0, 0, G_OPTION_ARG_FILENAME, &options->results,
          "where failures go (default: " DEFAULT_RESULTS ")", "DIR" },
        { 0 },
    };

    check_init(check, "check", context);
    check->machine.qemu_arguments = options_take_rest(&argc, argv);
    g_option_context_add_main_entries(context, entries, NULL);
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
    check->strict = options->strict;
    return true;
}

static bool prepare(Check *check, CheckOptions *options, GError **error)
{
    check->folder = g_build_filename(
        options->results ? options->results : DEFAULT_RESULTS, "check", NULL);
    return jobs_check_options(&check->jobs, options->results, error) &&
           check_resolve(check, error) &&
           choose_groups(check, options, error) &&
           user_files_claim_output("--junit", options->junit, OUTPUT_JUNIT,
                                   error) &&
           machine_build_parts(&check->machine, error) &&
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
    g_auto(CheckOptions) options = { 0 };
    g_auto(Check) check = { 0 };
    g_autoptr(GPtrArray) causes = NULL;
    g_autoptr(GError) error = NULL;

    if (!parse(&check, &options, argc, argv, &error) ||
        !prepare(&check, &options, &error)) {
        return report_error(error, EXIT_BAD_INPUT);
    }
    interrupt_defer();
    check.workers = workers_new(check.jobs);
    table_print_title("Checking", &check.machine);
    run_groups(&check);
    causes = causes_find(&check);
    table_print_end(&check, causes);
    if (options.junit &&
        !table_write_junit(&check, causes, options.junit, &error)) {
        return report_error(error, EXIT_FAILED);
    }
    return causes->len || !check.home ? EXIT_FAILED : EXIT_OK;
}
