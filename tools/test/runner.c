/* SPDX-License-Identifier: MIT */
#include "test/runner.h"

#include <glib/gstdio.h>
#include <string.h>

#include "core/error.h"
#include "machine/stepper.h"
#include "util/fd.h"
#include "util/output-file.h"

#define CONSOLE_TAIL_LINES 5
/* So many during a step that fails are taken for its cause. */
#define RESET_LOOP_RESETS 3

typedef struct Test {
    const Scenario *scenario;
    const TestSettings *settings;
    Stepper *stepper;
    Outcome *outcome;
    size_t console_seen; /* up to the end of what was last matched */
    bool exit_expected;
    Corner corner;
    bool plug_pending; /* a corner's cable, which goes in late */
    Frame screen;
} Test;

/* Unless it is a prompt, @text counts once its line is whole. */
static bool console_has(Test *test, const char *text, bool is_prompt)
{
    const GString *console = test->stepper->console;
    const char *end = console->str + console->len;
    const char *last =
        memmem(console->str + test->console_seen,
               console->len - test->console_seen, text, strlen(text));

    if (last) {
        last = is_prompt ? last + strlen(text) - 1
                         : memchr(last, '\n', end - last);
    }
    if (last) {
        test->console_seen = last + 1 - console->str;
    }
    return last != NULL;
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

static bool grab_screen(Test *test, GError **error)
{
    return qmp_screendump(test->stepper->qmp, test->stepper->channels.screen,
                          &test->screen, error);
}

/* The line of @text that begins with @start, or NULL. */
static char *find_line(const char *text, const char *start)
{
    g_auto(GStrv) lines = g_strsplit(text, "\n", 0);

    for (char **line = lines; *line; line++) {
        if (g_str_has_prefix(*line, start)) {
            return g_strdup(*line);
        }
    }
    return NULL;
}

static char *judge_register(const Step *step, const char *dump)
{
    g_autofree char *start = g_strdup_printf("%02x=", (unsigned)step->address);
    g_autofree char *line = find_line(dump, start);

    if (!line) {
        return g_strdup("the chip has no such register");
    }
    return (strtol(line + strlen(start), NULL, 16) & step->mask) == step->number
               ? NULL
               : g_strdup_printf("the chip has %s", line);
}

static char *judge_findings(const Step *step, const GArray *findings)
{
    const VidadcFinding *failing = findings_fail(&step->policy, findings);

    if (step->kind == STEP_NO_FINDINGS) {
        return failing ? finding_line(failing) : NULL;
    }
    for (guint i = 0; i < findings->len; i++) {
        if (g_str_equal(g_array_index(findings, VidadcFinding, i).id,
                        step->text)) {
            return NULL;
        }
    }
    return g_strdup("the chip has no such finding");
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
    g_autofree char *value = NULL;

    switch (step->kind) {
    case STEP_EXIT:
        test->exit_expected = true;
        *shortfall = judge_exit(test, step);
        return true;
    case STEP_FRAME:
        if (!grab_screen(test, error)) {
            return false;
        }
        *shortfall = frame_compare(&test->screen, &step->frame,
                                   test->settings->corner
                                       ? corner_tolerance(step->tolerance)
                                       : step->tolerance);
        return true;
    case STEP_NO_FINDINGS:
    case STEP_FINDING:
        findings = qmp_findings(qmp, error);
        *shortfall = findings ? judge_findings(step, findings) : NULL;
        return findings != NULL;
    case STEP_REGISTER:
        value = qmp_get(qmp, MACHINE_CHIP_ID, "registers", error);
        *shortfall = value ? judge_register(step, value) : NULL;
        return value != NULL;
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

static bool expect(Test *test, const Step *step, GError **error)
{
    int64_t end_ns = test->stepper->now_ns + step->time_ns;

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
        if (!stepper_run_slice(test->stepper, end_ns, error)) {
            return false;
        }
    }
}

static char *evidence_path(const Test *test, const char *name)
{
    return g_build_filename(test->settings->folder, name, NULL);
}

static bool make_folder(const Test *test, GError **error)
{
    return !g_mkdir_with_parents(test->settings->folder, 0777) ||
           fd_fail(error, test->settings->folder);
}

static bool save_frame(const Test *test, const char *name, const Frame *frame,
                       GError **error)
{
    g_autofree char *path = evidence_path(test, name);

    return make_folder(test, error) && frame_save(frame, path, error);
}

static bool run_for(Stepper *stepper, int64_t time_ns, GError **error)
{
    for (int64_t end_ns = stepper->now_ns + time_ns;
         stepper->now_ns < end_ns;) {
        if (!stepper_run_slice(stepper, end_ns, error)) {
            return false;
        }
    }
    return true;
}

static bool plug_in(Test *test, GError **error)
{
    test->plug_pending = false;
    return run_for(test->stepper, test->corner.plug_delay_ns, error) &&
           qmp_set(test->stepper->qmp, MACHINE_SOURCE_ID, "connected", "on",
                   error);
}

static bool take_step(Test *test, const Step *step, GError **error)
{
    Stepper *stepper = test->stepper;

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
        return qmp_set(stepper->qmp, step->object, step->property, step->text,
                       error);
    case STEP_SAVE:
        return grab_screen(test, error) &&
               save_frame(test, step->text, &test->screen, error);
    case STEP_SEND:
        return stepper_type(stepper, step->text, strlen(step->text), error);
    case STEP_WAIT:
        return run_for(stepper, step->time_ns, error);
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

    if (!step) {
        return g_strdup_printf("QEMU did not start, and says why on standard "
                               "error (%s)",
                               shortfall);
    }
    return g_strdup_printf("%s:%d: %s: at %.3f s, %s%s", test->scenario->path,
                           step->line_number, step->line,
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
    return step;
}

static bool save_text(const Test *test, const char *name, const char *text,
                      size_t bytes, GError **error)
{
    g_autofree char *path = evidence_path(test, name);

    return make_folder(test, error) &&
           output_file_save(path, text, bytes, error);
}

static GString *read_log(int fd)
{
    g_autofree char *path = g_strdup_printf(QEMU_FILE_FORMAT, fd);
    g_autofree char *text = NULL;
    gsize bytes = 0;

    g_file_get_contents(path, &text, &bytes, NULL);
    return g_string_new_len(text, (gssize)bytes);
}

static bool save_pictures(const Test *test, const Step *failed, GError **error)
{
    g_auto(Frame) difference = { 0 };

    if (!test->screen.rgb) {
        return true;
    }
    if (failed && failed->kind == STEP_FRAME) {
        difference = frame_difference(&test->screen, &failed->frame);
        if (!save_frame(test, "expected.png", &failed->frame, error) ||
            !save_frame(test, "difference.png", &difference, error)) {
            return false;
        }
    }
    return save_frame(test, "frame.png", &test->screen, error);
}

static void add_lines(GString *details, const char *label, const char *text,
                      size_t bytes)
{
    for (const char *end = text + bytes, *next; text < end; text = next) {
        next = memchr(text, '\n', end - text);
        next = next ? next + 1 : end;
        g_string_append(details, label);
        g_string_append_len(details, text, next - text);
    }
}

/* Such trouble leaves the reset values, and so findings that mislead. */
static void explain_bus(const Test *test, const GString *i2c,
                        const GString *log)
{
    const char *complaint = g_strrstr(log->str, "vidadc-gpio-i2c: SDA");

    if (!complaint && !i2c->len) {
        g_string_append(
            test->outcome->details,
            "no I2C transfer has reached the chip; " MACHINE_BUS_ADVICE "\n");
        complaint = g_strrstr(log->str, "vidadc-gpio-i2c: ");
    }
    if (complaint) {
        g_string_append_printf(test->outcome->details, "%.*s\n",
                               (int)strcspn(complaint, "\n"), complaint);
    }
}

static void explain(const Test *test, const char *findings)
{
    const GString *console = test->stepper->console;
    size_t start = console->len;

    for (int lines = 0; start; start--) {
        if (console->str[start - 1] == '\n' && lines++ == CONSOLE_TAIL_LINES) {
            break;
        }
    }
    add_lines(test->outcome->details, "finding: ", findings, strlen(findings));
    add_lines(test->outcome->details, "console: ", console->str + start,
              console->len - start);
    if (console->len && console->str[console->len - 1] != '\n') {
        g_string_append_c(test->outcome->details, '\n');
    }
}

/* Ends the machine. What a dead one can no longer tell is left out. */
static bool gather_evidence(Test *test, const Step *failed, GError **error)
{
    Stepper *stepper = test->stepper;
    g_autofree char *findings =
        qmp_get(stepper->qmp, MACHINE_CHIP_ID, "findings", NULL);
    g_autofree char *registers =
        qmp_get(stepper->qmp, MACHINE_CHIP_ID, "registers", NULL);
    g_autoptr(GString) i2c = NULL;
    g_autoptr(GString) log = NULL;

    grab_screen(test, NULL);
    stepper_stop(stepper);
    i2c = read_log(stepper->i2c_log_fd);
    log = read_log(stepper->qemu_log_fd);
    explain_bus(test, i2c, log);
    explain(test, findings ? findings : "");
    return save_pictures(test, failed, error) &&
           (!findings || save_text(test, "findings.txt", findings,
                                   strlen(findings), error)) &&
           (!registers || save_text(test, "registers.txt", registers,
                                    strlen(registers), error)) &&
           save_text(test, "i2c.log", i2c->str, i2c->len, error) &&
           save_text(test, "qemu.log", log->str, log->len, error) &&
           save_text(test, "console.txt", stepper->console->str,
                     stepper->console->len, error);
}

/* An earlier run's evidence would pass for this one's. */
static void remove_evidence(const Test *test)
{
    static const char *const names[] = { "frame.png",      "expected.png",
                                         "difference.png", "findings.txt",
                                         "registers.txt",  "i2c.log",
                                         "qemu.log",       "console.txt" };

    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *path = evidence_path(test, names[i]);

        (void)g_unlink(path);
    }
    (void)g_rmdir(test->settings->folder);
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

    if (findings && test->scenario->machine.guest == GUEST_LINUX) {
        qmp_excuse_idle_chip(test->stepper->qmp, findings);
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

static void run_machine(Test *test)
{
    const Step *failed = take_steps(test);
    Outcome *outcome = test->outcome;
    g_autoptr(GString) i2c = read_log(test->stepper->i2c_log_fd);
    g_autoptr(GError) error = NULL;

    /* The log still knows when the machine has died. */
    for (const char *at = i2c->str; (at = strstr(at, " start ")); at++) {
        outcome->transfers++;
    }
    judge_last_findings(test);
    if (!outcome->failure && !test->settings->keep) {
        stepper_stop(test->stepper);
    } else if (gather_evidence(test, failed, &error)) {
        g_string_append_printf(outcome->details, "evidence: %s\n",
                               test->settings->folder);
    } else if (outcome->failure) {
        g_string_append_printf(outcome->details, "%s\n", error->message);
    } else {
        outcome->failure = g_strdup(error->message);
    }
    g_string_append_len(outcome->console, test->stepper->console->str,
                        (gssize)test->stepper->console->len);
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

Outcome *test_run(const Scenario *scenario, const TestSettings *settings)
{
    gint64 start_us = g_get_monotonic_time();
    g_autoptr(GError) error = NULL;
    Test test = { .scenario = scenario,
                  .settings = settings,
                  .outcome = outcome_new(settings->name) };
    g_autoptr(Stepper) stepper = test.stepper = new_stepper(&test, &error);

    remove_evidence(&test);
    if (stepper) {
        run_machine(&test);
    } else {
        test.outcome->failure = g_strdup(error->message);
    }
    frame_clear(&test.screen);
    test.outcome->seconds =
        (double)(g_get_monotonic_time() - start_us) / G_USEC_PER_SEC;
    return test.outcome;
}
