/* SPDX-License-Identifier: MIT */
/*
 * vidadc-fuzz-engine: libFuzzer, with a guest in place of the code under test.
 * "vidadc fuzz" starts it in the campaign's folder. A kernel's failure is saved
 * here and hidden from libFuzzer, which would stop at the first one.
 */
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <unistd.h>

#include "core/error.h"
#include "fuzz/campaign.h"
#include "fuzz/target.h"
#include "util/fd.h"

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t bytes);

/* One more than the guest's, which is always set: libFuzzer wants a start. */
static uint8_t counters[FUZZ_COUNTERS + sizeof(uint64_t)]
    __attribute__((section("__libfuzzer_extra_counters"), used, aligned(64)));

static FuzzTally *tally;
static const VidadcChipModel *chip;
static FuzzTarget *target;

static _Noreturn void give_up(const GError *error)
{
    g_printerr("vidadc-fuzz-engine: %s\n", error->message);
    _exit(EXIT_FAILURE);
}

static FuzzOutcome run(const FuzzRequest *input)
{
    FuzzOutcome outcome = { 0 };
    GError *error = NULL;

    if (!fuzz_target_run(target, input, &outcome, &error)) {
        give_up(error);
    }
    return outcome;
}

/* Leaves out every step without which the same thing happens. */
static void shorten(FuzzRequest *input, FuzzOutcome *outcome)
{
    for (int i = input->step_count - 1; i >= 0; i--) {
        FuzzRequest shorter = *input;
        g_auto(FuzzOutcome) tried = { 0 };

        shorter.step_count--;
        memmove(&shorter.steps[i], &shorter.steps[i + 1],
                (size_t)(shorter.step_count - i) * sizeof(FuzzStep));
        tried = run(&shorter);
        if (g_strcmp0(tried.title, outcome->title) == 0) {
            *input = shorter;
            g_free(outcome->console);
            outcome->console = g_steal_pointer(&tried.console);
        }
    }
}

static bool is_known(const char *title)
{
    for (int i = 0; i < tally->title_count; i++) {
        if (g_str_equal(tally->titles[i], title)) {
            return true;
        }
    }
    return tally->title_count == FUZZ_MAX_TITLES;
}

static bool write_bug(const FuzzRequest *input, const FuzzOutcome *outcome,
                      GError **error)
{
    g_autofree char *stem = fuzz_bug_stem(outcome->title);
    g_autofree char *input_path = g_strconcat(stem, ".input", NULL);
    g_autofree char *report_path = g_strconcat(stem, ".txt", NULL);
    g_autofree char *steps = fuzz_input_describe(input);
    g_autofree char *report = g_strconcat(outcome->title, "\n\n", steps, "\n",
                                          outcome->console, NULL);
    g_autoptr(GString) file = fuzz_input_format(input, chip);

    return g_file_set_contents(input_path, file->str, (gssize)file->len,
                               error) &&
           g_file_set_contents(report_path, report, -1, error);
}

static void save_bug(const FuzzRequest *input, const FuzzOutcome *outcome)
{
    int folder = open(FUZZ_BUGS_FOLDER, O_RDONLY | O_CLOEXEC);
    sigset_t all, before;
    GError *error = NULL;

    /* The campaign's end must not part an input from its report. */
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    if (folder < 0 || flock(folder, LOCK_EX)) {
        fd_fail(&error, FUZZ_BUGS_FOLDER);
        give_up(error);
    }
    if (!is_known(outcome->title)) {
        if (!write_bug(input, outcome, &error)) {
            give_up(error);
        }
        g_strlcpy(tally->titles[tally->title_count], outcome->title,
                  FUZZ_TEXT_BYTES);
        tally->title_count++;
    }
    close(folder);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    const char *fd_text = g_getenv(FUZZ_TALLY_VARIABLE);
    GError *error = NULL;

    tally = fd_text ? mmap(NULL, sizeof(*tally), PROT_READ | PROT_WRITE,
                           MAP_SHARED, (int)strtol(fd_text, NULL, 10), 0)
                    : MAP_FAILED;
    if (tally == MAP_FAILED) {
        vidadc_fail(&error, "only 'vidadc fuzz' can start this program");
        give_up(error);
    }
    chip = vidadc_chip_model_find(tally->chip, &error);
    target = chip ? fuzz_target_new(chip, tally->initramfs, &error) : NULL;
    if (!target) {
        give_up(error);
    }
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t bytes)
{
    FuzzRequest input = fuzz_input_from_bytes(data, bytes);
    g_auto(FuzzOutcome) outcome = run(&input);

    tally->inputs++;
    counters[FUZZ_COUNTERS] = 1;
    if (outcome.title) {
        tally->failed_inputs++;
        if (!is_known(outcome.title)) {
            shorten(&input, &outcome);
            save_bug(&input, &outcome);
        }
        return 0;
    }
    memcpy(counters, outcome.counters, FUZZ_COUNTERS);
    for (int i = 0; i < FUZZ_COUNTERS; i++) {
        if (counters[i] && !tally->covered[i]) {
            tally->covered[i] = true;
        }
    }
    return 0;
}
