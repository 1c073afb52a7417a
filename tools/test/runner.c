/* SPDX-License-Identifier: MIT */
#include "test/running.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "commands.h"
#include "core/error.h"
#include "machine/keys.h"
#include "test/evidence.h"
#include "util/fd.h"
#include "util/interrupt.h"

/* Of real time. Polling is slow, so its cause is not kept for the verdict. */
#define IMPATIENT_US (500 * G_TIME_SPAN_MILLISECOND)

static bool plug_in(Test *test, GError **error)
{
    test->plug_pending = false;
    return (test->twin.held ||
            test_run_for(test, test->corner.plug_delay_ns, error)) &&
           qmp_set(test->stepper->qmp, MACHINE_SOURCE_ID, "connected", "on",
                   error);
}

/*
 * QMP carries only UTF-8. A scenario's own words are that, but the name of its
 * folder may not be, so QEMU reaches the folder through our descriptor for it.
 */
static bool set_path(Qmp *qmp, const Step *step, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(step->text);
    g_autofree char *name = g_path_get_basename(step->text);
    int fd = open(folder, O_PATH | O_CLOEXEC);
    g_autofree char *path = NULL;
    bool done;

    if (fd < 0) {
        return fd_fail(error, folder);
    }
    path = g_strdup_printf("/proc/%d/fd/%d/%s", getpid(), fd, name);
    done = qmp_set(qmp, step->object, step->property, path, error);
    close(fd);
    return done;
}

static bool take_step(Test *test, const Step *step, GError **error)
{
    Stepper *stepper = test->stepper;
    g_auto(Frame) screen = { 0 };

    if (step->kind == STEP_SET &&
        g_str_equal(step->object, MACHINE_SOURCE_ID) &&
        g_str_equal(step->property, "connected")) {
        test->plug_pending = false;
        if (g_str_equal(step->text, "on")) {
            return plug_in(test, error);
        }
    }
    /* What a scenario sets at time 0 still comes before the first instruction.
     */
    if (test->plug_pending && step->kind != STEP_SET && !plug_in(test, error)) {
        return false;
    }
    switch (step->kind) {
    case STEP_SET:
        if (test->scenario->heeds_errors &&
            g_str_has_prefix(step->property, "fault-") &&
            g_str_has_suffix(step->property, "-length")) {
            test->unstruck = step;
            test->errors_start = stepper->console->len;
        }
        return g_utf8_validate(step->text, -1, NULL)
                   ? qmp_set(stepper->qmp, step->object, step->property,
                             step->text, error)
                   : set_path(stepper->qmp, step, error);
    case STEP_SAVE:
        return test_grab_screen(test, step, &screen, error) &&
               evidence_save_frame(test->settings->folder, step->text, &screen,
                                   error);
    case STEP_SEND:
        return keys_type(stepper->qmp, &stepper->channels, step->text,
                         (size_t)step->number, error);
    case STEP_AUTO:
        return keys_press_auto(stepper->qmp, &stepper->channels, error);
    case STEP_INPUT:
        return keys_turn_input_switch(stepper->qmp, &stepper->channels,
                                      step->text, error);
    case STEP_PREFER:
        return keys_prefer_mode(stepper->qmp, &stepper->channels,
                                &step->sent.mode, error);
    case STEP_HOLD:
    case STEP_RELEASE:
        test->twin.held = step->kind == STEP_HOLD;
        return true;
    case STEP_WAIT:
        return test_run_for(test, step->time_ns, error);
    default:
        return test_expect(test, step, error);
    }
}

static void begin_observing(Test *test)
{
    test->picture_ns = test->stepper->now_ns;
    test->picture_transfers = stepper_count_transfers(test->stepper);
}

static bool arm_sweep(const Test *test, GError **error)
{
    Qmp *qmp = test->stepper->qmp;

    return qmp_set_number(qmp, MACHINE_CHIP_ID, "bus-nack-start",
                          test->settings->sweep_start, error) &&
           qmp_set_number(qmp, MACHINE_CHIP_ID, "bus-nack-length",
                          test->settings->sweep_length, error);
}

/* What has become of the firmware, if that may be why a step has failed. */
static char *describe_firmware(const Stepper *stepper, const char *shortfall)
{
    g_autofree char *loop = stepper_describe_resets(stepper);

    if (stepper->exit_status != STEPPER_NOT_EXITED) {
        return g_strdup_printf("; the firmware has exited with status %d",
                               (uint8_t)stepper->exit_status);
    }
    return stepper->resets >= RESET_LOOP_RESETS && !g_str_equal(loop, shortfall)
               ? g_strconcat("; ", loop, NULL)
               : g_strdup("");
}

static char *describe_failure(const Test *test, const Step *step,
                              const char *shortfall)
{
    g_autofree char *firmware =
        test->has_crashed ? g_strdup("")
                          : describe_firmware(test->stepper, shortfall);
    g_autofree char *line = step ? shorten_message(step->line) : NULL;

    if (!step && interrupt_pending()) {
        return g_strdup(STEPPER_INTERRUPTED);
    }
    if (!step) {
        return g_strdup_printf("QEMU did not start, and says why on standard "
                               "error (%s)",
                               shortfall);
    }
    return g_strdup_printf("%s:%d: %s: at %.3f s, %s%s", test->scenario->path,
                           step->line_number, line,
                           (double)test->stepper->now_ns / VIDADC_NS_PER_S,
                           shortfall, firmware);
}

static void note_failure(const Test *test, const Step *step,
                         const char *shortfall)
{
    Outcome *outcome = test->outcome;

    outcome->failure = describe_failure(test, step, shortfall);
    outcome->shortfall = g_strdup(shortfall);
    outcome->crashed = test->is_broken;
    outcome->failed_line = step ? step->line_number : 0;
    if ((test->is_broken && !test->has_crashed) || !outcome->cause) {
        outcome_set_cause(outcome,
                          test->is_broken || !step ? shortfall : step->line);
    }
    if (test->stepper->crash_report) {
        g_string_append(outcome->details, test->stepper->crash_report);
    }
}

/* From number @first on. Returns the step that failed, if one did. */
static const Step *take_steps(Test *test, guint first)
{
    const Scenario *scenario = test->scenario;
    Stepper *stepper = test->stepper;
    g_autoptr(GError) error = NULL;
    const Step *step = NULL;
    bool good = first
                    ? stepper_rewind(stepper, &error)
                    : stepper_start(stepper, &error) && arm_sweep(test, &error);

    test->is_broken = !good;
    test->console_searched = test->console_seen = test->errors_start =
        first ? stepper->console->len : 0;
    begin_observing(test);
    for (guint i = first; good && i < scenario->steps->len; i++) {
        step = scenario->steps->pdata[i];
        stepper->resets = 0;
        outcome_set_cause(test->outcome, NULL);
        good = take_step(test, step, &error);
        if (step->kind == STEP_PICTURE) {
            begin_observing(test);
        }
    }
    if (good && stepper->exit_status > 0 && !test->exit_expected) {
        good = vidadc_fail(&error, "that holds, but no step expects a failure");
    }
    if (!good) {
        note_failure(test, step, error->message);
    }
    return good ? NULL : step;
}

static void judge_last_findings(const Test *test)
{
    const FindingsPolicy *policy = &test->scenario->policy;
    Outcome *outcome = test->outcome;
    g_autoptr(GArray) findings =
        policy->can_fail || test->settings->wants_findings
            ? qmp_all_findings(test->stepper->qmp, &test->scenario->machine,
                               NULL)
            : NULL;
    const VidadcFinding *failing;

    if (findings) {
        findings_excuse_idle_chip(findings, &test->scenario->machine,
                                  test->stepper->qmp);
    }
    failing = findings ? findings_fail(policy, findings) : NULL;
    if (failing && !outcome->failure) {
        g_autofree char *line = finding_line(failing);

        outcome->failure =
            g_strdup_printf("%s: at its end, %s", test->scenario->path, line);
    }
    if (test->settings->wants_findings) {
        outcome->findings = g_steal_pointer(&findings);
    }
}

static void keep_evidence(Test *test, const Evidence *evidence,
                          const Step *failed)
{
    Outcome *outcome = test->outcome;
    g_autoptr(GError) error = NULL;
    bool expected_frame =
        failed && failed->reference && test_load_expected(test, failed, NULL);

    if (!test->settings->terse) {
        evidence_explain(evidence, expected_frame, outcome->details);
    }
    if (evidence_save(evidence, expected_frame ? &test->expected : NULL,
                      test->settings->folder, &error)) {
        g_string_append_printf(outcome->details, "evidence: %s\n",
                               test->settings->folder);
    } else if (outcome->failure) {
        g_string_append_printf(outcome->details, "%s\n", error->message);
    } else {
        outcome_fail(outcome, error->message);
    }
}

/* This comes before the findings, which such trouble makes misleading. */
static void explain_guest(const Test *test)
{
    const Machine *machine = &test->scenario->machine;
    Outcome *outcome = test->outcome;
    g_auto(Explainer) explainer = { 0 };

    explainer_init(&explainer, machine, test->stepper);
    explainer_add_trouble(&explainer);
    if (outcome->failure || machine->guest == GUEST_FIRMWARE) {
        explainer_add_silent_bus(&explainer, outcome->failure != NULL);
    }
    if (outcome->failure) {
        explainer_add_whereabouts(&explainer);
        g_string_append(outcome->details, explainer.lines->str);
    } else {
        outcome->warnings = g_strdup(explainer.lines->str);
    }
}

static void keep_trace(const Test *test)
{
    if (test->settings->wants_trace && test->stepper->started) {
        test->outcome->trace = stepper_take_trace(test->stepper);
    }
}

static void keep_console(const Test *test)
{
    const GString *console = test->stepper->console;
    size_t kept = MIN(console->len, REPORT_CONSOLE_BYTES);

    g_string_append_len(test->outcome->console,
                        console->str + console->len - kept, (gssize)kept);
}

static void run_machine(Test *test)
{
    const Step *failed = take_steps(test, 0);
    Outcome *outcome = test->outcome;
    g_auto(Evidence) evidence = { 0 };
    bool wanted;

    judge_last_findings(test);
    keep_trace(test);
    if (test->settings->folder) {
        explain_guest(test);
    }
    outcome->transfers = stepper_count_bus_transfers(test->stepper);
    wanted =
        test->settings->folder && (outcome->failure || test->settings->keep);
    if (wanted) {
        evidence_ask_machine(&evidence, test->stepper, &test->scenario->machine,
                             failed &&
                                     test_is_on_further_digitizer(test, failed)
                                 ? failed->device->id
                                 : NULL);
    }
    stepper_stop(test->stepper);
    if (wanted) {
        evidence_read_logs(&evidence, test->stepper);
        keep_evidence(test, &evidence, failed);
    }
    keep_console(test);
}

/* In QEMU's lists of properties, a later value wins. */
static Stepper *new_stepper(Test *test, GError **error)
{
    Machine machine = test->scenario->machine;
    g_autofree char *chip = NULL, *source = NULL;

    if (test->settings->corner) {
        test->corner =
            corner_draw(&test->scenario->centre, test->settings->corner);
        test->plug_pending = machine.connected;
        chip = g_strconcat(machine.chip_device, ",", test->corner.chip, NULL);
        source = g_strconcat(machine.source_object, ",connected=off,",
                             test->corner.source, NULL);
        machine.chip_device = chip;
        machine.source_object = source;
        g_string_printf(test->outcome->details,
                        "corner: %s and %s, plugged in %.1f ms late\n",
                        test->corner.chip, test->corner.source,
                        (double)test->corner.plug_delay_ns / VIDADC_NS_PER_MS);
    }
    return stepper_new(
        &machine,
        (StepperSettings){ .keeps_logs = test->settings->folder != NULL,
                           .traces = test->settings->wants_trace,
                           .may_pause = machine.gdb_port },
        error);
}

static bool may_start(const Test *test, GError **error)
{
    const GPtrArray *steps = test->scenario->steps;
    g_autoptr(GPtrArray) saved = g_ptr_array_new_null_terminated(1, NULL, true);

    if (interrupt_pending()) {
        return vidadc_fail(error, STEPPER_INTERRUPTED);
    }
    for (guint i = 0; i < steps->len; i++) {
        if (((Step *)steps->pdata[i])->kind == STEP_SAVE) {
            g_ptr_array_add(saved, ((Step *)steps->pdata[i])->text);
        }
    }
    return !test->settings->folder ||
           evidence_remove(test->settings->folder,
                           (const char *const *)saved->pdata, error);
}

static Outcome *finish(Test *test, gint64 start_us)
{
    twin_clear(&test->twin);
    frame_clear(&test->expected);
    test->outcome->seconds =
        (double)(g_get_monotonic_time() - start_us) / G_USEC_PER_SEC;
    return test->outcome;
}

Outcome *test_run(const Scenario *scenario, const TestSettings *settings)
{
    gint64 start_us = g_get_monotonic_time();
    g_autoptr(GError) error = NULL;
    Test test = { .scenario = scenario,
                  .settings = settings,
                  .outcome = outcome_new(settings->name) };
    g_autoptr(Stepper) stepper = test.stepper =
        may_start(&test, &error) ? new_stepper(&test, &error) : NULL;

    if (stepper && (!scenario->has_holds ||
                    twin_init(&test.twin, &scenario->machine, stepper->qemu,
                              stepper->qmp, NULL, &error))) {
        explainer_init(&test.early, &scenario->machine, stepper);
        test.early.next_look_us = start_us + IMPATIENT_US;
        run_machine(&test);
        explainer_clear(&test.early);
    } else {
        outcome_fail(test.outcome, error->message);
    }
    return finish(&test, start_us);
}

/* Leaves *@booted NULL if it fails. */
static void boot_and_mark(Test test, const Scenario *boot, Stepper **booted)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Stepper) stepper = NULL;

    test.scenario = boot;
    stepper = test.stepper = new_stepper(&test, &error);
    if (!stepper) {
        outcome_fail(test.outcome, error->message);
        return;
    }
    take_steps(&test, 0);
    if (test.outcome->failure) {
        keep_console(&test);
    } else if (stepper_mark(stepper, &error)) {
        *booted = g_steal_pointer(&stepper);
    } else {
        outcome_fail(test.outcome, error->message);
    }
}

Outcome *test_run_from_mark(const Scenario *scenario,
                            const TestSettings *settings, const Scenario *boot,
                            Stepper **booted)
{
    gint64 start_us = g_get_monotonic_time();
    Test test = { .scenario = scenario,
                  .settings = settings,
                  .outcome = outcome_new(settings->name) };

    if (!*booted) {
        boot_and_mark(test, boot, booted);
    }
    test.stepper = *booted;
    if (test.stepper) {
        take_steps(&test, boot->steps->len);
        judge_last_findings(&test);
        keep_trace(&test);
        keep_console(&test);
    }
    /* The processors of firmware that has exited stay stopped. */
    if (test.is_broken ||
        (test.stepper && test.stepper->exit_status != STEPPER_NOT_EXITED)) {
        g_clear_pointer(booted, stepper_free);
    }
    return finish(&test, start_us);
}
