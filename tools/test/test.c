/* SPDX-License-Identifier: MIT */
/* vidadc test: reads every scenario, then runs them. */
#include <stdio.h>
#include <string.h>

#include "commands.h"
#include "core/error.h"
#include "test/jobs.h"
#include "util/interrupt.h"
#include "util/options.h"
#include "util/user-files.h"

#define MAX_CORNERS 100000

typedef struct TestOptions {
    Machine machine; /* unresolved; it wins over each scenario's */
    FindingsOptions findings;
    char *junit, *results, *repeat_arguments;
    gboolean keep, sweep;
    int sweep_length, jobs, corners, corner;
} TestOptions;

static const char summary[] =
    "Runs scenarios in virtual time and prints TAP. A failure leaves the\n"
    "frame, a difference picture, the findings and the I2C log in a folder.\n"
    "The options win over the scenario's first lines.";

static const char examples[] =
    "A scenario:\n"
    "  vidadc-scenario 1\n"
    "  source mode=800x600@60 pattern=checker\n"
    "  fault nack-address start=3 length=2\n"
    "  expect frame within=1.5s\n"
    "  expect no-findings\n\n"
    "Examples:\n"
    "  vidadc test *.scenario --firmware my.elf --junit report.xml\n"
    "  vidadc test boot.scenario --sweep-i2c\n";

static void test_options_clear(TestOptions *options)
{
    machine_clear(&options->machine);
    findings_options_clear(&options->findings);
    g_free(options->repeat_arguments);
    g_free(options->junit);
    g_free(options->results);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TestOptions, test_options_clear)

static bool parse(TestOptions *options, int *argc, char ***argv, GError **error)
{
    g_autoptr(GOptionContext) context =
        g_option_context_new("SCENARIO... [-- QEMU ARGUMENTS]");
    const GOptionEntry entries[] = {
        { "junit", 0, 0, G_OPTION_ARG_FILENAME, &options->junit,
          "write a JUnit XML report too", "FILE" },
        { "results", 0, 0, G_OPTION_ARG_FILENAME, &options->results,
          "where evidence goes (default: " DEFAULT_RESULTS ")", "DIR" },
        { "keep", 0, 0, G_OPTION_ARG_NONE, &options->keep,
          "save the evidence of runs that pass, too", NULL },
        { "jobs", 0, 0, G_OPTION_ARG_INT, &options->jobs,
          "run so many side by side (default: 1)", "N" },
        { "sweep-i2c", 0, 0, G_OPTION_ARG_NONE, &options->sweep,
          "run again with the 1st, 2nd, ... transfer unanswered", NULL },
        { "sweep-length", 0, 0, G_OPTION_ARG_INT, &options->sweep_length,
          "so many transfers in a row (default: 1)", "N" },
        { "corners", 0, 0, G_OPTION_ARG_INT, &options->corners,
          "run again on so many worst-case parts and cables", "N" },
        { "corner", 0, 0, G_OPTION_ARG_INT, &options->corner,
          "run on only this one of them", "NUMBER" },
        { 0 },
    };

    g_option_context_add_main_entries(context, entries, NULL);
    machine_add_options(&options->machine, context);
    findings_options_add(&options->findings, context);
    g_option_context_set_summary(context, summary);
    g_option_context_set_description(context, examples);
    if (!options_parse(context, argc, argv, error)) {
        return false;
    }
    if (*argc < 2) {
        return vidadc_fail(error, "name a scenario; see 'vidadc test --help'");
    }
    if (options->sweep_length < 1 ||
        (options->sweep_length > 1 && !options->sweep)) {
        return vidadc_fail(error, "--sweep-length takes a number from 1, and "
                                  "needs --sweep-i2c");
    }
    if (options->jobs > 1 && options->machine.gdb_text) {
        return vidadc_fail(error, "--gdb and --jobs do not go together");
    }
    if (options->corners < 0 || options->corners > MAX_CORNERS ||
        options->corner < 0 ||
        (options->corner && (options->corners || options->sweep))) {
        return vidadc_fail(error,
                           "--corners takes a number up to %d, and --corner "
                           "one from 1, without --corners or --sweep-i2c",
                           MAX_CORNERS);
    }
    return bench_options_resolve(&options->machine.bench, NULL, error) &&
           findings_options_resolve(&options->findings, error) &&
           machine_resolve_gdb(&options->machine, error) &&
           jobs_check_options(&options->jobs, options->results, error);
}

/*
 * The arguments as typed, less the scenarios and the options that concern the
 * whole set of runs. GLib leaves the scenarios' own pointers in @scenarios, in
 * their order.
 */
static char *list_repeat_arguments(char **typed, char **scenarios, int count)
{
    static const char *const with_values[] = {
        "--corners",       "--corner",       "--jobs", "--junit",
        "--findings-json", "--sweep-length", NULL
    };
    GString *text = g_string_new(NULL);
    bool for_qemu = false;

    for (; *typed; typed++) {
        g_autofree char *name = g_strndup(*typed, strcspn(*typed, "="));
        g_autofree char *quoted = options_quote(*typed);
        bool left_out = g_str_equal(name, "--sweep-i2c");

        if (count && *typed == *scenarios) {
            left_out = true;
            scenarios++;
            count--;
        }
        for_qemu |= g_str_equal(*typed, "--");
        if (!for_qemu && g_strv_contains(with_values, name)) {
            typed += typed[1] && !strchr(*typed, '=');
        } else if (for_qemu || !left_out) {
            g_string_append_printf(text, " %s", quoted);
        }
    }
    return g_string_free(text, false);
}

static bool check_sweepable(const Scenario *scenario, GError **error)
{
    for (guint i = 0; i < scenario->steps->len; i++) {
        const Step *step = scenario->steps->pdata[i];

        if (step->property &&
            g_str_has_prefix(step->property, "fault-nack-address")) {
            return vidadc_fail(
                error, "%s:%d: --sweep-i2c needs nack-address for itself",
                scenario->path, step->line_number);
        }
    }
    return true;
}

static void run_all(const TestOptions *options, const GPtrArray *scenarios,
                    GPtrArray *outcomes)
{
    const JobSettings settings = {
        .jobs = options->jobs,
        .results = options->results ? options->results : DEFAULT_RESULTS,
        .keep = options->keep,
        .wants_findings = options->findings.json_path != NULL,
        .corners = options->corners,
        .only_corner = options->corner,
        .repeat_arguments = options->repeat_arguments,
        .sweep_length = options->sweep ? options->sweep_length : 0,
    };

    interrupt_defer();
    puts("TAP version 13");
    jobs_run(scenarios, &settings, outcomes);
    printf("1..%u\n", outcomes->len);
    flush_stdout();
}

int command_test(int argc, char **argv)
{
    g_auto(TestOptions) options = { .sweep_length = 1, .jobs = 1 };
    g_autoptr(GPtrArray) scenarios =
        g_ptr_array_new_with_free_func((GDestroyNotify)scenario_free);
    g_autoptr(GPtrArray) outcomes =
        g_ptr_array_new_with_free_func(outcome_free);
    g_autoptr(GError) error = NULL;
    g_autofree char **typed = g_memdup2(argv, (argc + 1) * sizeof(*argv));
    int status = EXIT_OK;

    options.machine.qemu_arguments = options_take_rest(&argc, argv);
    if (!parse(&options, &argc, &argv, &error)) {
        return report_error(error, EXIT_BAD_INPUT);
    }
    options.repeat_arguments =
        list_repeat_arguments(typed + 1, argv + 1, argc - 1);
    for (int i = 1; i < argc; i++) {
        Scenario *scenario = scenario_read(argv[i], &options.machine,
                                           &options.findings.policy, &error);

        if (scenario) {
            g_ptr_array_add(scenarios, scenario);
        }
        if (!scenario ||
            (options.sweep && !check_sweepable(scenario, &error))) {
            return report_error(error, EXIT_BAD_INPUT);
        }
    }
    if (!user_files_claim_output("--junit", options.junit, OUTPUT_JUNIT,
                                 &error) ||
        !findings_claim_output(&options.findings, &error)) {
        return report_error(error, EXIT_BAD_INPUT);
    }
    for (guint i = 0; i < scenarios->len; i++) {
        if (!machine_build_parts(&((Scenario *)scenarios->pdata[i])->machine,
                                 &error)) {
            return report_error(error, EXIT_BAD_INPUT);
        }
    }
    run_all(&options, scenarios, outcomes);
    for (guint i = 0; i < outcomes->len; i++) {
        status =
            ((Outcome *)outcomes->pdata[i])->failure ? EXIT_FAILED : status;
    }
    if ((options.junit && !report_junit(outcomes, options.junit, &error)) ||
        (options.findings.json_path &&
         !report_findings(outcomes, options.findings.json_path, &error))) {
        return report_error(error, EXIT_FAILED);
    }
    return status;
}
