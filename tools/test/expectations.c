/* SPDX-License-Identifier: MIT */
/* Lets the machine run until an expectation holds. */
#include <string.h>

#include "core/error.h"
#include "machine/keys.h"
#include "test/running.h"
#include "util/json.h"

/* The first was under way, and a guest shows one while the next comes in. */
#define FRAMES_UNTIL_FRESH 4
#define QUICK_SLICES 10
/* A picture is dear to judge, so the pause is this part of the time so far. */
#define PICTURE_PAUSE_PARTS 5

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

bool test_is_on_further_digitizer(const Test *test, const Step *step)
{
    return step->device->chip &&
           step->device != machine_chip(&test->scenario->machine);
}

/* A held guest's screen stands still, so the chip's pins take its place. */
bool test_grab_screen(Test *test, const Step *step, Frame *screen,
                      GError **error)
{
    Stepper *stepper = test->stepper;

    if (test_is_on_further_digitizer(test, step)) {
        return qmp_screendump(stepper->qmp, step->device->id, screen, error);
    }
    if (!test->twin.held) {
        return qmp_screendump(stepper->qmp, stepper->channels.screen, screen,
                              error);
    }
    if (!twin_update(&test->twin, error)) {
        return false;
    }
    *screen = twin_pin_picture(&test->twin);
    return true;
}

static GArray *take_findings(Test *test, const Step *step, GError **error)
{
    Qmp *qmp = test->stepper->qmp;
    Twin *twin = &test->twin;
    GArray *findings = NULL;

    if (!twin->held || test_is_on_further_digitizer(test, step)) {
        findings = qmp_findings(qmp, step->device->id, error);
    } else if (twin_update(twin, error)) {
        findings = vidadc_chip_diagnose(twin->chip, twin->source, twin->now_ns);
    }
    return step->names_device
               ? findings
               : qmp_add_further_findings(qmp, &test->scenario->machine,
                                          findings, error);
}

static bool count_frames(Test *test, GError **error)
{
    int64_t before_ns = test->frame_done_ns;
    bool answered =
        qmp_frame_done_ns(test->stepper->qmp, &test->frame_done_ns, error);

    test->frames += test->frame_done_ns != before_ns;
    return answered;
}

bool test_load_expected(Test *test, const Step *step, GError **error)
{
    if (test->reference != step->reference) {
        test->reference =
            reference_load(step->reference, &test->expected, error)
                ? step->reference
                : NULL;
    }
    return test->reference != NULL;
}

bool test_compare_screen(Test *test, const Step *step, Frame *screen,
                         Levels levels[VIDADC_CHANNELS], char **shortfall,
                         GError **error)
{
    if (!test_load_expected(test, step, error) ||
        !test_grab_screen(test, step, screen, error)) {
        return false;
    }
    *shortfall =
        frame_compare(screen, &test->expected,
                      test->settings->corner ? corner_tolerance(step->tolerance)
                                             : step->tolerance,
                      levels);
    return true;
}

/* The object after the last @word on the console from @start on; or NULL */
static JsonNode *last_report(const Test *test, size_t start, const char *word)
{
    const GString *console = test->stepper->console;

    return json_after_last(console->str + start, console->len - start, word);
}

static char *judge_command(Test *test, const Step *step)
{
    g_autoptr(JsonNode) end =
        last_report(test, test->console_searched, KEYS_ENDED);
    JsonNode *status = member_of_type(end, "status", G_TYPE_INT64);

    test->has_answer = status != NULL;
    if (!status) {
        return g_strdup("the command has not ended");
    }
    test->outcome->command_status = (int)json_node_get_int(status);
    return test->outcome->command_status
               ? g_strdup_printf("the command has ended with status %d",
                                 test->outcome->command_status)
               : NULL;
}

static char *judge_timings(Test *test, const Step *step)
{
    g_autoptr(JsonNode) answer = last_report(test, 0, KEYS_DETECTED);

    return timings_judge(answer, &step->sent, step->or_error,
                         &test->outcome->cause);
}

static char *judge_register(const Step *step, uint8_t value)
{
    const Device *device = step->device;
    g_autoptr(VidadcChip) chip = NULL;
    g_autofree char *line = NULL;

    if ((value & step->mask) == step->number) {
        return NULL;
    }
    if (!device->chip) {
        return g_strdup_printf("%s has %02x=%02x", device->name,
                               (unsigned)step->address, value);
    }
    chip = vidadc_chip_new(device->chip);
    line = vidadc_describe_register(chip, (int)step->address, value);
    return g_strdup_printf(
        "%s has %s", step->names_device ? device->name : "the chip", line);
}

static char *judge_findings(Test *test, const Step *step,
                            const GArray *findings)
{
    const VidadcFinding *failing = findings_fail(&step->policy, findings);

    if (step->kind == STEP_NO_FINDINGS) {
        outcome_set_cause(test->outcome, failing ? failing->id : NULL);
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

/* A command may ask for a reset, so the count begins anew while keys come. */
static bool is_in_reset_loop(Test *test)
{
    Stepper *stepper = test->stepper;
    int64_t before = test->keys_delivered;

    if (stepper->resets >= RESET_LOOP_RESETS && !test->is_broken) {
        test->keys_delivered =
            keys_count_delivered(stepper->qmp, &stepper->channels);
        stepper->resets = test->keys_delivered == before ? stepper->resets : 0;
    }
    return stepper->resets >= RESET_LOOP_RESETS;
}

/* False if there was one. A fault also explains a lock-up that follows it. */
static bool judge_crash(Test *test, GError **error)
{
    Stepper *stepper = test->stepper;
    g_auto(Explainer) explainer = { 0 };
    g_autofree char *cause = NULL, *what = NULL;

    explainer_init(&explainer, &test->scenario->machine, stepper);
    cause = explainer_add_first_fault(&explainer);
    if (cause) {
        what = g_strchomp(g_strdup(explainer.lines->str));
    } else if (is_in_reset_loop(test)) {
        cause = g_strdup("reset loop");
        what = stepper_describe_resets(stepper);
    } else if (stepper->exit_status > 0) {
        cause = g_strdup_printf("exit with status %d",
                                (uint8_t)stepper->exit_status);
        what = g_strconcat("the firmware has made an ", cause, NULL);
    } else {
        return true;
    }
    test->is_broken = test->has_crashed = true;
    outcome_set_cause(test->outcome, cause);
    g_clear_error(error);
    return vidadc_fail(error, "%s", what);
}

/* Sets *@shortfall unless the expectation holds now. */
static bool look(Test *test, const Step *step, char **shortfall, GError **error)
{
    Qmp *qmp = test->stepper->qmp;
    g_autoptr(GArray) findings = NULL;
    uint8_t byte;
    g_autofree char *value = NULL;
    g_auto(Frame) screen = { 0 };
    Levels levels[VIDADC_CHANNELS];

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
        return test_compare_screen(test, step, &screen, levels, shortfall,
                                   error);
    case STEP_NO_CRASH:
        test->forbids_crash = true;
        return judge_crash(test, error);
    case STEP_PICTURE:
        return judge_picture(test, step, shortfall, error);
    case STEP_TIMINGS:
        *shortfall = judge_timings(test, step);
        return true;
    case STEP_SUCCESS:
        *shortfall = judge_command(test, step);
        return true;
    case STEP_NO_FINDINGS:
    case STEP_FINDING:
    case STEP_NO_FINDING:
        findings = take_findings(test, step, error);
        *shortfall = findings ? judge_findings(test, step, findings) : NULL;
        return findings != NULL;
    case STEP_REGISTER:
        if (!qmp_device_byte(qmp, step->device, (int)step->address, &byte,
                             error)) {
            return false;
        }
        *shortfall = judge_register(step, byte);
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

/* So "or=error" heeds only what is printed from the fault's own slice on. */
static void watch_fault(Test *test)
{
    const Step *armed = test->unstruck;
    g_autoptr(GString) counter = g_string_new(armed->property);
    g_autofree char *count = NULL;

    g_string_replace(counter, "-length", "-fired", 1);
    count = qmp_get(test->stepper->qmp, armed->object, counter->str, NULL);
    if (g_strcmp0(count, "0")) {
        test->unstruck = NULL;
    } else {
        test->errors_start = test->stepper->console->len;
    }
}

static bool run_slice(Test *test, int64_t end_ns, GError **error)
{
    const TestSettings *settings = test->settings;
    /* Without evidence, nobody is told in which slice something has happened.
     */
    int slices = settings->folder || test->unstruck ? 1 : QUICK_SLICES;

    if (!settings->quiet && explainer_is_due(&test->early)) {
        g_autofree char *subject = g_strconcat(settings->name, ": ", NULL);

        explainer_add_trouble(&test->early);
        explainer_print(&test->early, subject);
    }
    if (test->unstruck) {
        watch_fault(test);
    }
    test->is_broken = !stepper_run_until(
        test->stepper,
        MIN(test->stepper->now_ns + slices * STEPPER_SLICE_NS, end_ns), error);
    return (!test->forbids_crash || judge_crash(test, error)) &&
           !test->is_broken;
}

bool test_run_for(Test *test, int64_t time_ns, GError **error)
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

static bool begin(Test *test, const Step *step, GError **error)
{
    Stepper *stepper = test->stepper;

    test->has_answer = false;
    if (step->kind == STEP_SUCCESS) {
        test->console_searched = test->console_seen = stepper->console->len;
        return keys_run_command(stepper->qmp, &stepper->channels, step->text,
                                error);
    }
    if (step->fresh && !count_frames(test, error)) {
        return false;
    }
    test->frames = 0;
    return true;
}

static int64_t pause_ns(const Step *step, int64_t waited_ns)
{
    int64_t slices = step->kind == STEP_PICTURE
                         ? waited_ns / PICTURE_PAUSE_PARTS / STEPPER_SLICE_NS
                         : 0;

    return MIN(MAX(slices, 1) * STEPPER_SLICE_NS, step->time_ns - waited_ns);
}

bool test_expect(Test *test, const Step *step, GError **error)
{
    const Stepper *stepper = test->stepper;
    int64_t start_ns = stepper->now_ns;
    bool held_before = !step->again_ns;

    if (!begin(test, step, error)) {
        return false;
    }
    for (;;) {
        int64_t waited_ns = stepper->now_ns - start_ns;
        g_autofree char *shortfall = NULL;

        if (!look(test, step, &shortfall, error)) {
            return false;
        }
        if (!shortfall &&
            (held_before || (step->or_error && test->outcome->excused))) {
            return true;
        }
        if (shortfall && (waited_ns >= step->time_ns ||
                          (step->kind == STEP_SUCCESS && test->has_answer))) {
            return vidadc_fail(error, "%s", shortfall);
        }
        held_before = !shortfall || !step->again_ns;
        if (!test_run_for(
                test, shortfall ? pause_ns(step, waited_ns) : step->again_ns,
                error)) {
            return false;
        }
    }
}
