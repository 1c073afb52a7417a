/* SPDX-License-Identifier: MIT */
/*
 * Follows firmware a slice of virtual time at a time, so that whatever its
 * output triggers happens at the same instruction in every run.
 */
#include <string.h>

#include "commands.h"
#include "core/error.h"
#include "machine/qemu/explainer.h"
#include "run/run.h"
#include "run/terminal.h"
#include "run/watch.h"
#include "util/interrupt.h"

/* Registers that have been left alone for so long are taken to be final. */
#define SETTLED_NS VIDADC_NS_PER_S
#define SAY_WAITING_NS (5 * VIDADC_NS_PER_S)
#define RESET_LOOP_RESETS 10
/* A run that has fallen further behind the host's clock does not catch up. */
#define MAX_LAG_US (100 * G_TIME_SPAN_MILLISECOND)

typedef struct Run {
    const RunPlan *plan;
    Stepper *stepper;
    Terminal terminal;
    Watch watch;
    Explainer explainer;
    GError *error;

    bool typed; /* at the firmware, at any time */
    bool stuck; /* the run has ended because the firmware got no further */
    bool ready; /* our example has said what its screen shows */
    gint64 due_us;
} Run;

static bool is_users(const RunPlan *plan)
{
    return !plan->machine.firmware.example;
}

/* Such a screenshot is taken at a virtual time, so that it repeats. */
static bool timeout_is_virtual(const RunPlan *plan)
{
    return plan->screenshot && plan->timeout_s && is_users(plan);
}

static int take_screenshot(Run *run, const ScreenReport *report)
{
    return run_take_screenshot(run->plan, run->stepper->qmp,
                               run->stepper->channels.screen, report,
                               &run->error);
}

/* A user's firmware may say anything, so only "picture " counts there. */
static int follow_console(Run *run)
{
    int status = RUN_GOES_ON;

    while (status == RUN_GOES_ON) {
        g_autofree char *line =
            terminal_print_line(&run->terminal, run->stepper);
        g_auto(ScreenReport) screen = { 0 };
        bool is_report = line && screen_report_from_console(line, &screen);

        if (!line) {
            break;
        }
        panel_hear(run->plan->panel, line, is_report ? &screen : NULL);
        if (is_report &&
            (screen.state == SCREEN_PICTURE || !is_users(run->plan))) {
            run->ready = true;
            status = take_screenshot(run, &screen);
        } else if (!is_users(run->plan) && g_str_has_prefix(line, "error ")) {
            vidadc_fail(&run->error, "in the guest: %s",
                        line + strlen("error "));
            status = EXIT_FAILED;
        }
    }
    return status;
}

static void explain(Run *run, bool stuck)
{
    explainer_add_trouble(&run->explainer);
    if (explainer_add_silent_bus(&run->explainer, true) || stuck) {
        explainer_add_whereabouts(&run->explainer);
    }
    explainer_print(&run->explainer, "");
}

/* A run may end by Ctrl-C, so nothing is kept for its end that is known now. */
static void explain_early(Run *run)
{
    bool is_waiting = run->plan->screenshot && !run->watch.programmed;

    if (run->stepper->now_ns == SAY_WAITING_NS && (is_waiting || !run->typed)) {
        if (is_waiting) {
            g_printerr("vidadc: still waiting for the firmware to change a "
                       "register\n");
        }
        explain(run, is_waiting);
    } else if (explainer_is_due(&run->explainer)) {
        explainer_add_trouble(&run->explainer);
        explainer_print(&run->explainer, "");
    }
}

static int wait_for_screenshot(Run *run)
{
    const RunPlan *plan = run->plan;
    int64_t now_ns = run->stepper->now_ns;

    if (timeout_is_virtual(plan)) {
        return (double)now_ns >= plan->timeout_s * VIDADC_NS_PER_S
                   ? take_screenshot(run, NULL)
                   : RUN_GOES_ON;
    }
    if (plan->machine.board.has_capture || !is_users(plan)) {
        return RUN_GOES_ON;
    }
    if (run->watch.programmed && !run->terminal.input->len &&
        now_ns - run->watch.changed_ns >= SETTLED_NS) {
        return take_screenshot(run, NULL);
    }
    if (!run->watch.programmed &&
        now_ns >= RUN_START_TIMEOUT_S * VIDADC_NS_PER_S) {
        vidadc_fail(&run->error,
                    "the firmware has changed none of the chip's registers in "
                    "%d s",
                    RUN_START_TIMEOUT_S);
        run->stuck = true;
        return EXIT_TIMED_OUT;
    }
    return RUN_GOES_ON;
}

static void keep_to_real_time(Run *run)
{
    gint64 now_us = g_get_monotonic_time();

    run->due_us =
        MAX(run->due_us + STEPPER_SLICE_NS / 1000, now_us - MAX_LAG_US);
    if (run->due_us > now_us) {
        g_usleep(run->due_us - now_us);
    }
}

static int look(Run *run)
{
    Stepper *stepper = run->stepper;
    int status = follow_console(run);
    bool typed;

    if (stepper->exit_status != STEPPER_NOT_EXITED) {
        status = status == RUN_GOES_ON ? take_screenshot(run, NULL) : status;
        return status > EXIT_OK ? status : (uint8_t)stepper->exit_status;
    }
    if (status != RUN_GOES_ON) {
        return status;
    }
    if (stepper->resets >= RESET_LOOP_RESETS) {
        g_autofree char *loop = stepper_describe_resets(stepper);

        vidadc_fail(&run->error, "%s", loop);
        run->stuck = true;
        return EXIT_FAILED;
    }
    if (!terminal_type(&run->terminal, stepper, &typed, &run->error)) {
        return EXIT_FAILED;
    }
    /* A reset that the user has asked for is no loop. */
    stepper->resets = typed ? 0 : stepper->resets;
    run->typed |= typed;
    watch_look(&run->watch, stepper->now_ns);
    explain_early(run);
    if (run->plan->screenshot) {
        return wait_for_screenshot(run);
    }
    keep_to_real_time(run);
    return RUN_GOES_ON;
}

static int on_stop(Run *run)
{
    const RunPlan *plan = run->plan;
    bool timed_out =
        g_error_matches(run->error, G_IO_ERROR, G_IO_ERROR_TIMED_OUT);

    if (interrupt_pending()) {
        g_clear_error(&run->error);
        return EXIT_OK;
    }
    if (!timed_out &&
        !g_error_matches(run->error, G_IO_ERROR, G_IO_ERROR_CLOSED)) {
        return EXIT_FAILED;
    }
    g_clear_error(&run->error);
    /* The user has closed the window, or has set a time to end. */
    if (!plan->screenshot && (!timed_out || run->ready || is_users(plan))) {
        return EXIT_OK;
    }
    if (!timed_out) {
        vidadc_fail(&run->error, "the guest ended before its work was done");
        return EXIT_FAILED;
    }
    vidadc_fail(&run->error, "the guest has not come up after %g s (--timeout)",
                plan->timeout_s ? plan->timeout_s : RUN_START_TIMEOUT_S);
    return EXIT_TIMED_OUT;
}

static gint64 host_deadline_us(const RunPlan *plan)
{
    double seconds = plan->timeout_s;

    if (!seconds && plan->screenshot && !plan->machine.gdb_port) {
        seconds = RUN_START_TIMEOUT_S;
    }
    return seconds && !timeout_is_virtual(plan)
               ? g_get_monotonic_time() + (gint64)(seconds * G_USEC_PER_SEC)
               : 0;
}

static int follow(Run *run)
{
    bool going = panel_attach(run->plan->panel, run->stepper->qemu,
                              &run->stepper->channels, &run->error) &&
                 stepper_start(run->stepper, &run->error);
    int status = RUN_GOES_ON;

    while (going && (status = look(run)) == RUN_GOES_ON) {
        going = stepper_run_slice(run->stepper, INT64_MAX, &run->error);
    }
    status = going ? status : on_stop(run);
    while (run->stepper->console->len) {
        g_free(terminal_print_line(&run->terminal, run->stepper));
    }
    terminal_clear(&run->terminal);
    if (run->error) {
        report_error(run->error, status);
    }
    if (run->stepper->started) {
        explain(run, run->stuck || (!going && run->error));
    }
    status = watch_finish(&run->watch, status);
    stepper_stop(run->stepper);
    panel_stop(run->plan->panel);
    return status;
}

int run_follow_firmware(const RunPlan *plan)
{
    Run run = { .plan = plan };
    int status;

    terminal_init(&run.terminal);
    run.stepper =
        stepper_new(&plan->machine,
                    (StepperSettings){ .may_pause = true,
                                       .takes_keys = run.terminal.interactive,
                                       .deadline_us = host_deadline_us(plan) },
                    &run.error);
    if (run.stepper) {
        watch_init(&run.watch, plan, run.stepper->qmp);
        explainer_init(&run.explainer, &plan->machine, run.stepper);
        status = follow(&run);
        explainer_clear(&run.explainer);
        watch_clear(&run.watch);
        stepper_free(run.stepper);
    } else {
        terminal_clear(&run.terminal);
        status = report_error(run.error, EXIT_FAILED);
    }
    g_clear_error(&run.error);
    return status;
}
