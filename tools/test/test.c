/* SPDX-License-Identifier: MIT */
/* vidadc test: reads every scenario, then runs them one by one. */
#include <stdio.h>
#include <string.h>

#include "commands.h"
#include "core/error.h"
#include "test/runner.h"
#include "util/options.h"
#include "util/output-file.h"

#define DEFAULT_RESULTS "vidadc-results"

typedef struct TestOptions {
    Machine machine; /* unresolved; it wins over each scenario's */
    char *junit, *results;
    gboolean keep, sweep;
    int sweep_length;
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
        { "sweep-i2c", 0, 0, G_OPTION_ARG_NONE, &options->sweep,
          "run again with the 1st, 2nd, ... transfer unanswered", NULL },
        { "sweep-length", 0, 0, G_OPTION_ARG_INT, &options->sweep_length,
          "so many transfers in a row (default: 1)", "N" },
        { 0 },
    };

    g_option_context_add_main_entries(context, entries, NULL);
    machine_add_options(&options->machine, context);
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
    if (options->results && !options->results[0]) {
        return vidadc_fail(error, "--results: the folder's name is empty");
    }
    return bench_options_resolve(&options->machine.bench, NULL, error) &&
           (!options->junit || output_file_check(options->junit, error));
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

/* Named after the scenario, and unlike any in @taken. */
static char *choose_folder(const TestOptions *options, const char *path,
                           GHashTable *taken)
{
    g_autofree char *stem = g_path_get_basename(path);
    const char *results = options->results ? options->results : DEFAULT_RESULTS;
    char *ending = strrchr(stem, '.'), *folder;

    if (ending && (size_t)(ending - stem) > strspn(stem, ".")) {
        *ending = '\0';
    }
    folder = g_build_filename(results, stem, NULL);
    for (int copy = 2; g_hash_table_contains(taken, folder); copy++) {
        g_free(folder);
        folder = g_strdup_printf("%s/%s-%d", results, stem, copy);
    }
    g_hash_table_add(taken, folder);
    return folder;
}

static void record(GPtrArray *outcomes, Outcome *outcome)
{
    g_ptr_array_add(outcomes, outcome);
    report_tap(outcome, outcomes->len);
}

/* It ends, since a run is like the unbroken one until its fault fires. */
static void sweep(const Scenario *scenario, TestSettings settings,
                  GPtrArray *outcomes)
{
    const char *base = settings.folder;

    for (settings.sweep_start = 1;; settings.sweep_start++) {
        g_autofree char *name = g_strdup_printf(
            "%s, transfer %d unanswered", scenario->path, settings.sweep_start);
        g_autofree char *folder =
            g_strdup_printf("%s/i2c-%d", base, settings.sweep_start);
        Outcome *outcome;
        bool fired;

        settings.name = name;
        settings.folder = folder;
        outcome = test_run(scenario, &settings);
        fired = outcome->sweep_fired;
        if (!fired && !outcome->failure && settings.sweep_start == 1) {
            outcome->failure = g_strdup("the guest never addresses the chip");
        }
        if (fired || outcome->failure) {
            record(outcomes, outcome);
        } else {
            outcome_free(outcome);
        }
        if (!fired) {
            return;
        }
    }
}

static void run_all(const TestOptions *options, const GPtrArray *scenarios,
                    GPtrArray *outcomes)
{
    g_autoptr(GHashTable) folders =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

    puts("TAP version 13");
    for (guint i = 0; i < scenarios->len; i++) {
        const Scenario *scenario = scenarios->pdata[i];
        TestSettings settings = {
            .name = scenario->path,
            .folder = choose_folder(options, scenario->path, folders),
            .keep = options->keep,
        };
        Outcome *outcome = test_run(scenario, &settings);

        record(outcomes, outcome);
        if (options->sweep && !outcome->failure) {
            settings.sweep_length = options->sweep_length;
            sweep(scenario, settings, outcomes);
        }
    }
    printf("1..%u\n", outcomes->len);
}

int command_test(int argc, char **argv)
{
    g_auto(TestOptions) options = { .sweep_length = 1 };
    g_autoptr(GPtrArray) scenarios =
        g_ptr_array_new_with_free_func((GDestroyNotify)scenario_free);
    g_autoptr(GPtrArray) outcomes =
        g_ptr_array_new_with_free_func(outcome_free);
    g_autoptr(GError) error = NULL;
    int status = EXIT_OK;

    options.machine.qemu_arguments = options_take_rest(&argc, argv);
    if (!parse(&options, &argc, &argv, &error)) {
        return report_error(error, EXIT_BAD_INPUT);
    }
    for (int i = 1; i < argc; i++) {
        Scenario *scenario = scenario_read(argv[i], &options.machine, &error);

        if (scenario) {
            g_ptr_array_add(scenarios, scenario);
        }
        if (!scenario ||
            (options.sweep && !check_sweepable(scenario, &error))) {
            return report_error(error, EXIT_BAD_INPUT);
        }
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
    if (options.junit && !report_junit(outcomes, options.junit, &error)) {
        return report_error(error, EXIT_FAILED);
    }
    return status;
}
