/* SPDX-License-Identifier: MIT */
#include "fuzz/linux/command.h"

#include <stdio.h>

#include "commands.h"
#include "fuzz/linux/campaign.h"
#include "fuzz/linux/guest.h"
#include "fuzz/linux/words.h"

/* --chip has the last word, so that an input can be tried on a sibling. */
static bool choose(const FuzzLinuxOptions *options, FuzzRequest *input,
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

int fuzz_linux(const FuzzLinuxOptions *options, const FuzzPlan *plan)
{
    g_autoptr(FuzzTarget) target = NULL;
    g_autoptr(GError) error = NULL;
    g_auto(GStrv) modules = NULL, held_modules = NULL;
    FuzzCampaign campaign = { .initramfs = -1,
                              .plan = plan,
                              .verdicts = options->verdicts,
                              .jobs = options->jobs,
                              .engine_arguments = options->engine_arguments };
    FuzzRequest input;
    int bugs;

    if (!fuzz_guest_check_modules(*options->modules, &error) ||
        !choose(options, &input, &campaign.chip, &error)) {
        return report_error(error, EXIT_BAD_INPUT);
    }
    if (options->print) {
        g_autofree char *words = fuzz_words(&input, campaign.chip);

        printf("%s", words);
        return EXIT_OK;
    }
    if (fuzz_guest_build(options->modules, &error)) {
        campaign.modules = modules = fuzz_guest_list_modules(*options->modules);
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
                                 held_modules, &options->verdicts, &error);
    }
    if (!target) {
        return report_error(error, EXIT_BAD_INPUT);
    }
    if (options->replay) {
        return replay(target, &input);
    }
    g_clear_pointer(&target, fuzz_target_free);

    if (!fuzz_campaign_run(&campaign, &bugs, &error)) {
        return report_error(error, EXIT_BAD_INPUT);
    }
    return bugs ? EXIT_FAILED : EXIT_OK;
}
