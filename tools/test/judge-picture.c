/* SPDX-License-Identifier: MIT */
/* "expect picture": whether a user would be content with chip and screen */
#include <math.h>
#include <string.h>

#include "machine/keys.h"
#include "test/judge-frame.h"
#include "test/running.h"

/* A screen that has had no frame for so long stands still. */
#define FROZEN_NS (250 * VIDADC_NS_PER_MS)
#define LEVELS_SLACK_CODES 3

static bool has_reported_error(const Test *test)
{
    static const char words[] =
        "\\berr|error|fail|\\bfault|na[c]?k\\b|timed? ?out|abort|panic|"
        "problem|invalid|\\bbad\\b|wrong|unable|cannot|can't|could ?n[o']t|"
        "\\bno (ack|answer|chip|device|response)|"
        "n[o']t (ack|answer|found|respond)";
    const Stepper *stepper = test->stepper;
    g_autofree char *said =
        g_utf8_make_valid(stepper->console->str + test->errors_start,
                          (gssize)(stepper->console->len - test->errors_start));
    g_auto(GStrv) lines = g_strsplit(said, "\n", 0);

    for (char **line = lines; *line; line++) {
        /* That a query finds no signal is no word of a fault. */
        if (!g_str_has_prefix(*line, KEYS_DETECTED "{") &&
            g_regex_match_simple(words, *line, G_REGEX_CASELESS, 0)) {
            return true;
        }
    }
    return stepper->exit_status > 0;
}

static bool find_frozen(Test *test, const Step *step, bool *frozen,
                        GError **error)
{
    int64_t done_ns = 0;

    if (!machine_captures(&test->scenario->machine) ||
        test_is_on_further_digitizer(test, step)) {
        *frozen = false;
        return true;
    }
    if (!qmp_frame_done_ns(test->stepper->qmp, &done_ns, error)) {
        return false;
    }
    *frozen = !done_ns || test->stepper->now_ns - done_ns > FROZEN_NS;
    return true;
}

static char *describe_frozen(const Test *test, const VidadcFinding *failing)
{
    const Machine *machine = &test->scenario->machine;
    g_autofree char *line = failing ? finding_line(failing) : NULL;
    g_autofree char *cause = g_strconcat(CAUSE_NO_FRAMES, failing ? "-" : NULL,
                                         failing ? failing->id : NULL, NULL);

    outcome_set_cause(test->outcome, cause);
    return g_strconcat(SHORTFALL_NO_FRAMES,
                       machine->guest == GUEST_FIRMWARE &&
                               !machine->firmware.example
                           ? " (to judge the chip's pins, give --capture none)"
                           : "",
                       line ? "; " : NULL, line, NULL);
}

static char *judge_levels(const Step *step, const Levels levels[])
{
    static const char *const names[] = { "red", "green", "blue" };

    for (int i = 0; i < VIDADC_CHANNELS; i++) {
        const WantedLevels *wanted = &step->levels[i];
        double black = levels[i].offset_codes, white = levels_white(levels[i]);

        if ((wanted->kind == WANT_DARKER_WHITE && white >= wanted->white) ||
            (wanted->kind == WANT_BRIGHTER_WHITE && white <= wanted->white)) {
            return g_strdup_printf("%s runs up to code %ld, and is not %s %d",
                                   names[i], lround(white),
                                   wanted->kind == WANT_DARKER_WHITE ? "below"
                                                                     : "above",
                                   wanted->white);
        }
        if (wanted->kind == WANT_THESE_LEVELS &&
            MAX(fabs(black - wanted->black), fabs(white - wanted->white)) >
                LEVELS_SLACK_CODES) {
            return g_strdup_printf(
                "%s runs from code %ld to %ld, and not from %d to %d", names[i],
                lround(black), lround(white), wanted->black, wanted->white);
        }
    }
    return NULL;
}

static bool judge_screen(Test *test, const Step *step, char **shortfall,
                         GError **error)
{
    Outcome *outcome = test->outcome;
    g_auto(Frame) screen = { 0 };

    if (!test_compare_screen(test, step, &screen, outcome->seen.levels,
                             shortfall, error)) {
        return false;
    }
    if (!*shortfall) {
        outcome_set_cause(outcome, "other-levels");
        *shortfall = judge_levels(step, outcome->seen.levels);
        return true;
    }
    outcome_set_cause(outcome,
                      judge_frame_cause(&screen, &test->expected, shortfall));
    return true;
}

static bool observe(Test *test, GError **error)
{
    Observation *seen = &test->outcome->seen;

    seen->time_ns = test->stepper->now_ns - test->picture_ns;
    seen->transfers =
        stepper_count_transfers(test->stepper) - test->picture_transfers;
    return qmp_registers(test->stepper->qmp, MACHINE_CHIP_ID, &seen->registers,
                         error);
}

bool judge_picture(Test *test, const Step *step, char **shortfall,
                   GError **error)
{
    Qmp *qmp = test->stepper->qmp;
    g_autoptr(GArray) findings = NULL;
    const VidadcFinding *failing;
    bool frozen, was_right = test->has_answer;

    if (step->or_error && !test->unstruck && has_reported_error(test)) {
        test->outcome->excused = true;
        return true;
    }
    if (!step->sent.connected) {
        outcome_set_cause(test->outcome, "no-cable");
        *shortfall = g_strdup("the cable is out");
        return true;
    }
    findings = qmp_findings(qmp, step->device->id, error);
    if (!findings || !find_frozen(test, step, &frozen, error)) {
        return false;
    }
    findings_excuse_idle_chip(findings, &test->scenario->machine, qmp);
    failing = findings_fail(&step->policy, findings);
    if (failing && !test_is_on_further_digitizer(test, step) &&
        !stepper_count_transfers(test->stepper)) {
        outcome_set_cause(test->outcome, CAUSE_NO_TRANSFER);
        *shortfall = g_strdup("the guest has not programmed the chip");
    } else if (frozen) {
        *shortfall = describe_frozen(test, failing);
    } else if (failing) {
        outcome_set_cause(test->outcome, failing->id);
        *shortfall = finding_line(failing);
    } else if (!judge_screen(test, step, shortfall, error)) {
        return false;
    }
    test->has_answer = !*shortfall;
    return *shortfall || was_right || observe(test, error);
}
