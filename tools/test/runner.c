/* SPDX-License-Identifier: MIT */
#include "test/runner.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "commands.h"
#include "core/error.h"
#include "machine/qemu/chip-state.h"
#include "machine/keys.h"
#include "machine/qemu/explainer.h"
#include "machine/qemu/twin.h"
#include "test/evidence.h"
#include "util/fd.h"
#include "util/interrupt.h"

/* So many during a step that fails are taken for its cause. */
#define RESET_LOOP_RESETS 3
/* Of real time. Polling is slow, so its cause is not kept for the verdict. */
#define IMPATIENT_US (500 * G_TIME_SPAN_MILLISECOND)
/* The first was under way, and a guest shows one while the next comes in. */
#define FRAMES_UNTIL_FRESH 4

typedef struct Test {
    const Scenario *scenario;
    const TestSettings *settings;
    Stepper *stepper;
    Outcome *outcome;
    size_t console_seen;     /* up to the end of what was last matched */
    size_t console_searched; /* by the present step, in vain */
    bool console_matched;    /* but the line is not yet whole */
    const Reference *reference;
    Frame expected; /* its picture, if that could be loaded */
    /* What the capture device has delivered since the step began */
    int frames;
    int64_t frame_done_ns;
    Twin twin; /* it stands in for the chip while the guest is held */
    bool exit_expected;
    Corner corner;
    bool plug_pending; /* a corner's cable, which goes in late */
    Explainer early;   /* for standard error, while the user waits */
} Test;

/*
 * Unless it is a prompt, @text counts once its line is whole. Each call goes on
 * where the last one stopped, since a guest may print much before it.
 */
static bool console_has(Test *test, const char *text, bool is_prompt)
{
    const GString *console = test->stepper->console;
    const char *end = console->str + console->len;
    const char *at = console->str + test->console_searched;
    size_t length = strlen(text);

    if (!test->console_matched) {
        /* A match may have begun in what was searched. */
        at -= MIN(length, test->console_searched - test->console_seen);
        at = memmem(at, end - at, text, length);
        test->console_matched = at != NULL;
    }
    if (at) {
        at = is_prompt ? at + length - 1 : memchr(at, '\n', end - at);
    }
    if (!at) {
        test->console_searched = console->len;
        return false;
    }
    test->console_searched = test->console_seen = at + 1 - console->str;
    test->console_matched = false;
    return true;
}

static char *judge_exit(const Test *test, const Step *step)
{
    int64_t status = test->stepper->exit_status;

    if (status == STEPPER_NOT_EXITED) {
        return g_strconcat("the firmware has not exited",
                           test->scenario->machine.semihosting
                               ? ""
                               : ", which needs --semihosting",
                           NULL);
    }
    return (uint8_t)status == step->number ? NULL
                                           : g_strdup("the status is another");
}

/* A held guest's screen stands still, so the chip's pins take its place. */
static bool grab_screen(Test *test, Frame *screen, GError **error)
{
    if (!test->twin.held) {
        return qmp_screendump(test->stepper->qmp,
                              test->stepper->channels.screen, screen, error);
    }
    if (!twin_update(&test->twin, error)) {
        return false;
    }
    *screen = twin_pin_picture(&test->twin);
    return true;
}

static GArray *take_findings(Test *test, GError **error)
{
    Twin *twin = &test->twin;

    if (!twin->held) {
        return qmp_findings(test->stepper->qmp, error);
    }
    return twin_update(twin, error)
               ? vidadc_chip_diagnose(twin->chip, twin->source, twin->now_ns)
               : NULL;
}

static bool count_frames(Test *test, GError **error)
{
    int64_t before_ns = test->frame_done_ns;
    bool answered =
        qmp_frame_done_ns(test->stepper->qmp, &test->frame_done_ns, error);

    test->frames += test->frame_done_ns != before_ns;
    return answered;
}

static bool load_expected(Test *test, const Step *step, GError **error)
{
    if (test->reference == step->reference) {
        return true;
    }
    test->reference = step->reference;
    return reference_load(step->reference, &test->expected, error);
}

static char *judge_register(const VidadcChipModel *model, const Step *step,
                            uint8_t value)
{
    g_autoptr(VidadcChip) chip = NULL;
    g_autofree char *line = NULL;

    if ((value & step->mask) == step->number) {
        return NULL;
    }
    chip = vidadc_chip_new(model);
    line = vidadc_describe_register(chip, (int)step->address, value);
    return g_strdup_printf("the chip has %s", line);
}

static char *judge_findings(const Step *step, const GArray *findings)
{
    const VidadcFinding *failing = findings_fail(&step->policy, findings);

    if (step->kind == STEP_NO_FINDINGS) {
        return failing ? finding_line(failing) : NULL;
    }
    for (guint i = 0; i < findings->len; i++) {
        const VidadcFinding *finding =
            &g_array_index(findings, VidadcFinding, i);

        if (g_str_equal(finding->id, step->text)) {
            return step->kind == STEP_FINDING ? NULL : finding_line(finding);
        }
    }
    return step->kind == STEP_FINDING ? g_strdup("the chip has no such finding")
                                      : NULL;
}

static char *judge_fired(const Step *step, const char *count)
{
    return strtol(count, NULL, 10) == step->number
               ? NULL
               : g_strdup_printf("the fault's count is %s", count);
}

/* Sets *@shortfall unless the expectation holds now. */
static bool look(Test *test, const Step *step, char **shortfall, GError **error)
{
    Qmp *qmp = test->stepper->qmp;
    g_autoptr(GArray) findings = NULL;
    ChipRegisters registers;
    g_autofree char *value = NULL;
    g_auto(Frame) screen = { 0 };

    switch (step->kind) {
    case STEP_EXIT:
        test->exit_expected = true;
        *shortfall = judge_exit(test, step);
        return true;
    case STEP_FRAME:
        if (step->fresh && !count_frames(test, error)) {
            return false;
        }
        if (step->fresh && test->frames < FRAMES_UNTIL_FRESH) {
            *shortfall = g_strdup("the screen is frozen: the guest gets no new "
                                  "frames");
            return true;
        }
        if (!load_expected(test, step, error) ||
            !grab_screen(test, &screen, error)) {
            return false;
        }
        *shortfall = frame_compare(&screen, &test->expected,
                                   test->settings->corner
                                       ? corner_tolerance(step->tolerance)
                                       : step->tolerance);
        return true;
    case STEP_NO_FINDINGS:
    case STEP_FINDING:
    case STEP_NO_FINDING:
        findings = take_findings(test, error);
        *shortfall = findings ? judge_findings(step, findings) : NULL;
        return findings != NULL;
    case STEP_REGISTER:
        if (!qmp_registers(qmp, &registers, error)) {
            return false;
        }
        *shortfall = judge_register(test->scenario->machine.chip, step,
                                    registers.values[step->address]);
        return true;
    case STEP_FIRED:
        value = qmp_get(qmp, step->object, step->property, error);
        *shortfall = value ? judge_fired(step, value) : NULL;
        return value != NULL;
    default:
        *shortfall = console_has(test, step->text, step->kind == STEP_PROMPT)
                         ? NULL
                         : g_strdup("no new line on the console has that");
        return true;
    }
}

static bool run_slice(Test *test, int64_t end_ns, GError **error)
{
    const TestSettings *settings = test->settings;

    if (!settings->sweep_start && !settings->corner &&
        explainer_is_due(&test->early)) {
        g_autofree char *subject = g_strconcat(settings->name, ": ", NULL);

        explainer_add_trouble(&test->early);
        explainer_print(&test->early, subject);
    }
    return stepper_run_slice(test->stepper, end_ns, error);
}

static bool expect(Test *test, const Step *step, GError **error)
{
    int64_t end_ns = test->stepper->now_ns + step->time_ns;

    if (step->fresh && !count_frames(test, error)) {
        return false;
    }
    test->frames = 0;
    for (;;) {
        g_autofree char *shortfall = NULL;

        if (!look(test, step, &shortfall, error)) {
            return false;
        }
        if (!shortfall) {
            return true;
        }
        if (test->stepper->now_ns == end_ns) {
            return vidadc_fail(error, "%s", shortfall);
        }
        if (!run_slice(test, end_ns, error)) {
            return false;
        }
    }
}

static bool run_for(Test *test, int64_t time_ns, GError **error)
{
    const Stepper *stepper = test->stepper;

    for (int64_t end_ns = stepper->now_ns + time_ns;
         stepper->now_ns < end_ns;) {
        if (!run_slice(test, end_ns, error)) {
            return false;
        }
    }
    return true;
}

static bool plug_in(Test *test, GError **error)
{
    test->plug_pending = false;
    return (test->twin.held ||
            run_for(test, test->corner.plug_delay_ns, error)) &&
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

    if (step->kind == STEP_SET && g_str_equal(step->property, "connected")) {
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
        return g_utf8_validate(step->text, -1, NULL)
                   ? qmp_set(stepper->qmp, step->object, step->property,
                             step->text, error)
                   : set_path(stepper->qmp, step, error);
    case STEP_SAVE:
        return grab_screen(test, &screen, error) &&
               evidence_save_frame(test->settings->folder, step->text, &screen,
                                   error);
    case STEP_SEND:
        return keys_type(stepper->qmp, &stepper->channels, step->text,
                         strlen(step->text), error);
    case STEP_AUTO:
        return keys_press_auto(stepper->qmp, &stepper->channels, error);
    case STEP_INPUT:
        return keys_turn_input_switch(stepper->qmp, &stepper->channels,
                                      step->text, error);
    case STEP_HOLD:
    case STEP_RELEASE:
        test->twin.held = step->kind == STEP_HOLD;
        return true;
    case STEP_WAIT:
        return run_for(test, step->time_ns, error);
    default:
        return expect(test, step, error);
    }
}

static bool arm_sweep(const Test *test, GError **error)
{
    g_autofree char *start = g_strdup_printf("%d", test->settings->sweep_start);
    g_autofree char *length =
        g_strdup_printf("%d", test->settings->sweep_length);

    return qmp_set(test->stepper->qmp, MACHINE_CHIP_ID,
                   "fault-nack-address-start", start, error) &&
           qmp_set(test->stepper->qmp, MACHINE_CHIP_ID,
                   "fault-nack-address-length", length, error);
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
    g_autofree char *firmware = describe_firmware(test->stepper, shortfall);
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

/* Returns the step that failed, if one did. */
static const Step *take_steps(Test *test)
{
    const Scenario *scenario = test->scenario;
    Stepper *stepper = test->stepper;
    g_autoptr(GError) error = NULL;
    const Step *step = NULL;
    bool good = stepper_start(stepper, &error) && arm_sweep(test, &error);

    for (guint i = 0; good && i < scenario->steps->len; i++) {
        step = scenario->steps->pdata[i];
        stepper->resets = 0;
        good = take_step(test, step, &error);
    }
    if (good && stepper->exit_status > 0 && !test->exit_expected) {
        good = vidadc_fail(&error, "that holds, but no step expects a failure");
    }
    if (good) {
        return NULL;
    }
    test->outcome->failure = describe_failure(test, step, error->message);
    if (stepper->crash_report) {
        g_string_append(test->outcome->details, stepper->crash_report);
    }
    return step;
}

static void judge_last_findings(const Test *test)
{
    const FindingsPolicy *policy = &test->scenario->policy;
    Outcome *outcome = test->outcome;
    g_autoptr(GArray) findings =
        policy->can_fail || test->settings->wants_findings
            ? qmp_findings(test->stepper->qmp, NULL)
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

static void keep_evidence(const Test *test, const Evidence *evidence,
                          const Step *failed)
{
    Outcome *outcome = test->outcome;
    g_autoptr(GError) error = NULL;
    bool expected_frame = failed && failed->reference &&
                          failed->reference == test->reference &&
                          test->expected.rgb;

    evidence_explain(evidence, outcome->details);
    if (evidence_save(evidence, expected_frame ? &test->expected : NULL,
                      test->settings->folder, &error)) {
        g_string_append_printf(outcome->details, "evidence: %s\n",
                               test->settings->folder);
    } else if (outcome->failure) {
        g_string_append_printf(outcome->details, "%s\n", error->message);
    } else {
        outcome->failure = g_strdup(error->message);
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

static void run_machine(Test *test)
{
    const Step *failed = take_steps(test);
    Outcome *outcome = test->outcome;
    g_auto(Evidence) evidence = { 0 };
    const GString *console = test->stepper->console;
    size_t kept;
    bool wanted;

    judge_last_findings(test);
    explain_guest(test);
    outcome->transfers = stepper_count_transfers(test->stepper);
    wanted = outcome->failure || test->settings->keep;
    if (wanted) {
        evidence_ask_machine(&evidence, test->stepper);
    }
    stepper_stop(test->stepper);
    if (wanted) {
        evidence_read_logs(&evidence, test->stepper);
        keep_evidence(test, &evidence, failed);
    }
    kept = MIN(console->len, REPORT_CONSOLE_BYTES);
    g_string_append_len(outcome->console, console->str + console->len - kept,
                        (gssize)kept);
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
        (StepperSettings){ .keeps_logs = true, .may_pause = machine.gdb_port },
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
    return evidence_remove(test->settings->folder,
                           (const char *const *)saved->pdata, error);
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
        test.outcome->failure = g_strdup(error->message);
    }
    twin_clear(&test.twin);
    frame_clear(&test.expected);
    test.outcome->seconds =
        (double)(g_get_monotonic_time() - start_us) / G_USEC_PER_SEC;
    return test.outcome;
}
