/* SPDX-License-Identifier: MIT */
#include "fuzz/firmware/campaign.h"

#include <stdio.h>
#include <string.h>

#include "check/table.h"
#include "commands.h"
#include "core/error.h"
#include "fuzz/firmware/corpus.h"
#include "fuzz/firmware/coverage.h"
#include "fuzz/firmware/mutate.h"
#include "util/interrupt.h"

#define ASSUMED_SIGNALS 4

typedef struct Campaign {
    GMutex lock; /* for all the rest */
    FuzzStatus status;
    Repertoire repertoire;
    GPtrArray *stored; /* inputs of earlier campaigns, which go first */
    Mutator *mutator;
    GHashTable *covered;
    GPtrArray *causes; /* their keys are the bugs' titles */
    GError *error;
} Campaign;

/* An input that has run */
typedef struct Run {
    GArray *events;
    Row *row;
    Trial *trial;
    char *title; /* of its bug, or NULL */
    Topic topic; /* of its picture, or TOPICS after a crash */
} Run;

static void run_clear(Run *run)
{
    g_clear_pointer(&run->events, g_array_unref);
    g_clear_pointer(&run->row, row_free);
    g_clear_pointer(&run->title, g_free);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Run, run_clear)

static void learn(Campaign *campaign, GArray *events, const Outcome *outcome)
{
    g_autoptr(GArray) comparisons =
        coverage_add(campaign->covered, outcome->trace);

    campaign->status.covered = (int)g_hash_table_size(campaign->covered);
    if (comparisons && events && !outcome->failure && !campaign->error) {
        mutator_learn(campaign->mutator, events, comparisons, outcome->console);
        corpus_save(campaign->status.plan->folder, events, &campaign->error);
    }
}

/* One mistake shows as many findings, so a picture's title leaves those out. */
static char *title_of(const Run *run)
{
    static const char *const upsets[TOPICS] = {
        [TOPIC_CHANGES] = "a change of signal",
        [TOPIC_HOT_PLUG] = "a hot-plug",
        [TOPIC_I2C] = "an I2C error",
        [TOPIC_RESET] = "a reset of the chip",
    };

    return run->topic == TOPICS
               ? g_strdup(run->trial->outcome->cause)
               : g_strconcat("wrong picture after ", upsets[run->topic], NULL);
}

/* Takes @events. */
static Run run_input(Campaign *campaign, const Repertoire *repertoire,
                     GArray *events, Stepper **booted)
{
    Run run = { .events = events, .row = row_new_alone(GROUP_CHANGES, "") };
    Outcome *outcome;

    run.trial = events_write_trial(events, repertoire, run.row, &run.topic);
    outcome = trial_run_lines(repertoire->check, run.trial->lines, booted);
    /* QEMU has gone. That is the firmware's doing only if it happens again. */
    if (outcome->failure && !outcome->trace) {
        outcome_free(outcome);
        g_clear_pointer(booted, stepper_free);
        outcome = trial_run_lines(repertoire->check, run.trial->lines, booted);
    }
    run.trial->outcome = outcome;
    if (outcome->crashed || !outcome->trace) {
        run.topic = TOPICS;
    }

    g_mutex_lock(&campaign->lock);
    learn(campaign, events, outcome);
    if (outcome->failure && !interrupt_pending()) {
        if (outcome->failed_line) {
            run.title = title_of(&run);
        } else if (!campaign->error) {
            vidadc_fail(&campaign->error, "%s", outcome->failure);
        }
    }
    fuzz_status_tick(&campaign->status);
    g_mutex_unlock(&campaign->lock);
    return run;
}

static bool is_known(Campaign *campaign, const char *title)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&campaign->lock);

    return causes_lookup(campaign->causes, title) != NULL;
}

/* Keeps the shorter input, which it takes, if that has the same bug. */
static bool try_shorter(Campaign *campaign, const Repertoire *repertoire,
                        Run *run, GArray *events, Stepper **booted)
{
    g_auto(Run) tried = run_input(campaign, repertoire, events, booted);

    if (!tried.title ||
        (run->topic == TOPICS ? !g_str_equal(tried.title, run->title)
                              : tried.topic == TOPICS)) {
        return false;
    }
    run_clear(run);
    *run = tried;
    memset(&tried, 0, sizeof(tried));
    return true;
}

/* A bug may need the moment of a later event, and not what came before. */
static void try_without(Campaign *campaign, const Repertoire *repertoire,
                        Run *run, guint first, guint count, Stepper **booted)
{
    g_autoptr(GArray) rest =
        g_array_remove_range(g_array_copy(run->events), first, count);
    int64_t wait_us = 0;

    for (guint i = first; i < first + count; i++) {
        wait_us += g_array_index(run->events, Event, i).wait_us;
    }
    if (!try_shorter(campaign, repertoire, run, g_array_copy(rest), booted) &&
        first && wait_us) {
        Event *before = &g_array_index(rest, Event, first - 1);

        before->wait_us =
            (int)MIN(before->wait_us + wait_us, MAX_EVENT_WAIT_US);
        try_shorter(campaign, repertoire, run, g_steal_pointer(&rest), booted);
    }
}

static GArray *without_topic(const GArray *events, Topic topic)
{
    GArray *rest = events_new();

    for (guint i = 0; i < events->len; i++) {
        const Event *event = &g_array_index(events, Event, i);

        if (event_topic(event) != topic) {
            g_array_append_vals(rest, event, 1);
        }
    }
    return rest;
}

/* False as soon as the bug turns out to be a known one */
static bool shorten(Campaign *campaign, const Repertoire *repertoire, Run *run,
                    Stepper **booted)
{
    for (Topic topic = TOPIC_RESET; topic > TOPIC_CHANGES; topic--) {
        if (run->topic == topic && !is_known(campaign, run->title)) {
            try_shorter(campaign, repertoire, run,
                        without_topic(run->events, topic), booted);
        }
    }
    for (guint part = (run->events->len + 1) / 2; part; part /= 2) {
        for (int end = (int)run->events->len; end > 0; end -= (int)part) {
            guint first = (guint)MAX(end - (int)part, 0);

            if (is_known(campaign, run->title)) {
                return false;
            }
            try_without(campaign, repertoire, run, first, (guint)end - first,
                        booted);
        }
    }
    return true;
}

static void report(Campaign *campaign, Run *run, Stepper **booted)
{
    Cause *cause = NULL;

    g_mutex_lock(&campaign->lock);
    if (!causes_lookup(campaign->causes, run->title)) {
        cause = causes_add(campaign->causes, run->title, run->trial);
    }
    /* Waiting for a picture in vain is slow, and would tell nothing new. */
    if (run->topic == TOPIC_I2C || run->topic == TOPIC_RESET) {
        campaign->repertoire.excusing[run->topic] = true;
    }
    g_mutex_unlock(&campaign->lock);
    if (!cause) {
        return;
    }
    cause_document(cause, booted);

    g_mutex_lock(&campaign->lock);
    fuzz_status_tell_bug(&campaign->status, run->title, cause->scenario_path);
    if (interrupt_pending()) {
        report_indented("      ", "it was interrupted while being cut down");
    }
    if (!strstr(cause->details->str, run->trial->outcome->shortfall)) {
        report_indented("      ", run->trial->outcome->shortfall);
    }
    report_indented("      ", cause->details->str);
    g_ptr_array_set_size(cause->trials, 0);
    g_mutex_unlock(&campaign->lock);
}

/* NULL at the campaign's end */
static GArray *take_input(Campaign *campaign, Repertoire *repertoire)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&campaign->lock);
    int runs = campaign->status.plan->runs;

    if (campaign->error || interrupt_pending() ||
        fuzz_status_is_time_up(&campaign->status) ||
        (runs && campaign->status.inputs == runs)) {
        return NULL;
    }
    campaign->status.inputs++;
    *repertoire = campaign->repertoire;
    return campaign->stored->len
               ? g_ptr_array_steal_index_fast(campaign->stored, 0)
               : mutator_next(campaign->mutator);
}

static void work(void *item, Stepper **booted)
{
    Campaign *campaign = item;
    Repertoire repertoire;
    GArray *events;

    while ((events = take_input(campaign, &repertoire))) {
        g_auto(Run) run = run_input(campaign, &repertoire, events, booted);

        if (!run.title) {
            continue;
        }
        g_mutex_lock(&campaign->lock);
        campaign->status.failed_inputs++;
        g_mutex_unlock(&campaign->lock);
        if (shorten(campaign, &repertoire, &run, booted)) {
            report(campaign, &run, booted);
        }
    }
}

/* For firmware that waits to be told: it can still crash. */
static void assume_signals(Check *check)
{
    g_autoptr(GArray) sample =
        signals_sample(check->offered, &check->usual_kind, ASSUMED_SIGNALS);

    g_array_append_vals(check->working, sample->data, sample->len);
    check->home = &g_array_index(check->working, Signal, 0);
}

/* As check does. False, with its report, unless all that must work does. */
static bool find_signals(Check *check, bool needs_pictures)
{
    g_autoptr(GPtrArray) causes = NULL;

    table_print_title("Fuzzing", &check->machine);
    check_modes(check);
    if (interrupt_pending()) {
        return false;
    }
    table_print_rows(check, 0);
    if (!needs_pictures && !check->home && check->offered->len) {
        assume_signals(check);
    }
    causes = needs_pictures ? causes_find(check) : g_ptr_array_new();
    if (causes->len || !check->home) {
        table_print_end(check, causes);
        puts("Nothing was fuzzed. To look only for crashes, give --skip "
             "pictures.");
        return false;
    }
    putchar('\n');
    return true;
}

static void run_campaign(Campaign *campaign, Check *check)
{
    g_autoptr(GPtrArray) jobs = g_ptr_array_new();
    g_autoptr(GPtrArray) trials = trials_list(check);

    for (guint i = 0; i < trials->len; i++) {
        learn(campaign, NULL, ((Trial *)trials->pdata[i])->outcome);
    }
    for (int i = 0; i < check->jobs; i++) {
        g_ptr_array_add(jobs, campaign);
    }
    workers_run(check->workers, NULL, jobs, work);
    interrupt_dismiss();
    fuzz_status_stop(&campaign->status);
    if (!campaign->error) {
        coverage_report(campaign->covered, &check->machine.firmware,
                        &campaign->status, &campaign->error);
    }
    fuzz_status_print(&campaign->status);
}

int fuzz_firmware(Check *check, const FuzzPlan *plan,
                  const bool skipped[TOPICS])
{
    g_autoptr(GHashTable) covered = coverage_new();
    g_autoptr(GPtrArray) causes = g_ptr_array_new_with_free_func(cause_free);
    g_autoptr(GPtrArray) stored =
        g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    g_autoptr(GError) error = NULL;
    Campaign campaign = { .stored = stored,
                          .covered = covered,
                          .causes = causes };

    check->folder = g_build_filename(plan->folder, FUZZ_BUGS_FOLDER, NULL);
    check->is_fuzzing = true;
    check->wanted[GROUP_HOT_PLUG] = !skipped[TOPIC_HOT_PLUG];
    if (!machine_build_parts(&check->machine, &error) ||
        !check_write_head(check, &error) ||
        !fuzz_make_folders(plan, CORPUS_FOLDER, &error) ||
        !corpus_load(plan->folder, stored, &error)) {
        return report_error(error, EXIT_BAD_INPUT);
    }
    interrupt_defer();
    check->workers = workers_new(check->jobs);
    if (!find_signals(check, !skipped[TOPIC_PICTURES])) {
        return EXIT_FAILED;
    }
    fuzz_status_start(&campaign.status, plan, "instructions");
    repertoire_init(&campaign.repertoire, check, skipped);
    campaign.mutator =
        mutator_new(&campaign.repertoire,
                    plan->seed ? (uint32_t)plan->seed : g_random_int());
    run_campaign(&campaign, check);
    error = campaign.error;
    mutator_free(campaign.mutator);
    g_array_unref(campaign.repertoire.signals);
    return error         ? report_error(error, EXIT_BAD_INPUT)
           : causes->len ? EXIT_FAILED
                         : EXIT_OK;
}
