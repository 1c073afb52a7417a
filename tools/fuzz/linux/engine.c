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
#include "fuzz/linux/campaign.h"
#include "fuzz/linux/mutate.h"
#include "fuzz/linux/target.h"
#include "fuzz/linux/words.h"
#include "util/fd.h"

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t bytes);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t bytes, size_t max_bytes,
                               unsigned seed);
size_t LLVMFuzzerCustomCrossOver(const uint8_t *data, size_t bytes,
                                 const uint8_t *other_data, size_t other_bytes,
                                 uint8_t *out, size_t max_bytes, unsigned seed);

/* One more than the guest's, which is always set: libFuzzer wants a start. */
static uint8_t counters[FUZZ_COUNTERS + sizeof(uint64_t)]
    __attribute__((section("__libfuzzer_extra_counters"), used, aligned(64)));

static FuzzTally *tally;
static const VidadcChipModel *chip;
static FuzzTarget *target;
static FuzzMutator *mutator;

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

/* Returns whether the same thing happens without the step. */
static bool drop_step(FuzzRequest *input, unsigned index, FuzzOutcome *outcome)
{
    FuzzRequest shorter = *input;
    g_auto(FuzzOutcome) tried = { 0 };

    fuzz_input_remove(&shorter, index);
    tried = run(&shorter);
    if (g_strcmp0(tried.title, outcome->title) != 0) {
        return false;
    }
    *input = shorter;
    fuzz_outcome_clear(outcome);
    *outcome = tried;
    memset(&tried, 0, sizeof(tried));
    return true;
}

/* In rounds, since a step may be needed only for the sake of an earlier one. */
static void shorten(FuzzRequest *input, FuzzOutcome *outcome)
{
    for (bool again = true; again;) {
        again = false;
        for (int i = input->step_count - 1; i >= 0; i--) {
            again |= drop_step(input, (unsigned)i, outcome);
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
    g_autofree char *frame_path = g_strconcat(stem, ".png", NULL);
    g_autofree char *steps = fuzz_input_describe(input);
    g_autofree char *words = fuzz_words(input, chip);
    g_autofree char *report = g_strconcat(outcome->title, "\n\n", steps, "\n",
                                          words, "\n", outcome->console, NULL);
    g_autoptr(GString) file = fuzz_input_format(input, chip);

    return g_file_set_contents(input_path, file->str, (gssize)file->len,
                               error) &&
           g_file_set_contents(report_path, report, -1, error) &&
           (!outcome->frame.rgb ||
            frame_save(&outcome->frame, frame_path, error));
}

/* Returns the bug's number, or -1 if it is known. @number is -1 at first. */
static int save_bug(const FuzzRequest *input, const FuzzOutcome *outcome,
                    int number)
{
    int folder = open(FUZZ_BUGS_FOLDER, O_RDONLY | O_CLOEXEC);
    sigset_t all, before;
    GError *error = NULL;
    bool is_new;

    /* The campaign's end must not part an input from its report. */
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    if (folder < 0 || flock(folder, LOCK_EX)) {
        fd_fail(&error, FUZZ_BUGS_FOLDER);
        give_up(error);
    }
    is_new = !is_known(outcome->title);
    if ((is_new || number >= 0) && !write_bug(input, outcome, &error)) {
        give_up(error);
    }
    if (is_new) {
        number = tally->title_count;
        g_strlcpy(tally->titles[number], outcome->title, FUZZ_TEXT_BYTES);
        tally->title_count++;
    }
    close(folder);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return number;
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    const char *fd_text = g_getenv(FUZZ_TALLY_VARIABLE);
    g_auto(GStrv) modules = NULL;
    GError *error = NULL;

    tally = fd_text ? mmap(NULL, sizeof(*tally), PROT_READ | PROT_WRITE,
                           MAP_SHARED, (int)strtol(fd_text, NULL, 10), 0)
                    : MAP_FAILED;
    if (tally == MAP_FAILED) {
        vidadc_fail(&error, "only 'vidadc fuzz' can start this program");
        give_up(error);
    }
    modules = g_new0(char *, FUZZ_MAX_MODULES + 1);
    for (int i = 0; i < FUZZ_MAX_MODULES && tally->held_modules[i][0]; i++) {
        modules[i] = g_strdup(tally->held_modules[i]);
    }
    chip = vidadc_chip_model_find(tally->chip, &error);
    target = chip ? fuzz_target_new(chip, tally->initramfs, modules,
                                    &tally->verdicts, &error)
                  : NULL;
    if (!target) {
        give_up(error);
    }
    mutator = fuzz_mutator_new(chip, !tally->verdicts.skips_pictures);
    return 0;
}

/* True if any block is new to @blocks */
static bool add_blocks(atomic_bool *blocks, const FuzzTrace *trace)
{
    const uint8_t *end = trace->counters + FUZZ_COUNTERS;
    bool any_new = false;

    for (const uint8_t *set = trace->counters;
         (set = memchr(set, 1, (size_t)(end - set))); set++) {
        if (!blocks[set - trace->counters]) {
            blocks[set - trace->counters] = any_new = true;
        }
    }
    return any_new;
}

/* The trace, or NULL if something went wrong */
static const FuzzTrace *try_input(FuzzRequest input)
{
    g_auto(FuzzOutcome) outcome = run(&input);
    int number;

    for (int i = 0; i < FUZZ_MAX_MODULES; i++) {
        tally->first_counters[i] = outcome.trace->modules[i].first_counter;
    }
    tally->inputs++;
    add_blocks(tally->reached, outcome.trace);
    if (!outcome.title) {
        return outcome.trace;
    }
    tally->failed_inputs++;
    number = save_bug(&input, &outcome, -1);
    if (number >= 0) {
        shorten(&input, &outcome);
        tally->shortened[save_bug(&input, &outcome, number)] = true;
    }
    return NULL;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t bytes)
{
    FuzzRequest input = fuzz_input_from_bytes(data, bytes);
    const FuzzTrace *trace = try_input(input);

    counters[FUZZ_COUNTERS] = 1;
    if (!trace) {
        return 0;
    }
    memcpy(counters, trace->counters, FUZZ_COUNTERS);
    fuzz_mutator_learn(mutator, &input, trace);
    /* These are too slow for every input, but all new code gets them. */
    if (add_blocks(tally->covered, trace)) {
        FuzzRequest judged = input;

        if (!tally->verdicts.skips_pictures) {
            fuzz_input_set_judged(&judged, true);
            try_input(judged);
        }
        fuzz_input_set_judged(&input, false);
        fuzz_input_insert(&input, input.step_count,
                          (FuzzStep){ .action = FUZZ_UNLOAD });
        try_input(input);
    }
    return 0;
}

static size_t give_back(const FuzzRequest *input, uint8_t *data,
                        size_t max_bytes)
{
    size_t bytes = MIN(fuzz_input_bytes(input), max_bytes);

    memcpy(data, input->steps, bytes);
    return bytes;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t bytes, size_t max_bytes,
                               unsigned seed)
{
    FuzzRequest input = fuzz_input_from_bytes(data, bytes);

    fuzz_mutate(mutator, &input, seed);
    return give_back(&input, data, max_bytes);
}

size_t LLVMFuzzerCustomCrossOver(const uint8_t *data, size_t bytes,
                                 const uint8_t *other_data, size_t other_bytes,
                                 uint8_t *out, size_t max_bytes, unsigned seed)
{
    FuzzRequest input = fuzz_input_from_bytes(data, bytes);
    FuzzRequest other = fuzz_input_from_bytes(other_data, other_bytes);

    return fuzz_splice(mutator, &input, &other, seed)
               ? give_back(&input, out, max_bytes)
               : 0;
}
