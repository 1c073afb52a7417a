/* SPDX-License-Identifier: MIT */
/* Acts on the Linux guest's reports until the run is over. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "commands.h"
#include "core/error.h"
#include "machine/linux/crash.h"
#include "machine/linux/gdb-symbols.h"
#include "machine/qemu/remarks.h"
#include "run/guest-link.h"
#include "run/watch.h"
#include "util/fd.h"
#include "util/interrupt.h"

typedef struct Run {
    const RunPlan *plan;
    Qemu *qemu;
    Qmp *qmp;
    const GuestChannels *channels;
    GuestLink *link;
    /* The guest has done its part: it shows, serves, or runs the command. */
    bool ready;
    /* Until the guest has set the chip up, findings are to be expected. */
    bool set_up;
    Watch watch;
    GError *error;
    bool console_explains;
    char *crash_report;
} Run;

/* A run that goes on until the user ends it */
static bool is_open_ended(const RunPlan *plan)
{
    return !plan->machine.linux_guest.command && !plan->screenshot;
}

static int on_exit_report(Run *run, const char *text)
{
    guint64 status;

    if (!g_ascii_string_to_unsigned(text, 10, 0, UINT8_MAX, &status, NULL)) {
        vidadc_fail(&run->error, "the guest reports an exit status '%s'", text);
        return EXIT_FAILED;
    }
    return !status && run->plan->screenshot ? RUN_GOES_ON : (int)status;
}

static int on_report(Run *run, const char *report)
{
    const char *space = strchr(report, ' ');
    const char *text = space ? space + 1 : "";
    const LinuxGuest *guest = &run->plan->machine.linux_guest;
    g_auto(ScreenReport) screen = { 0 };

    if (screen_report_from_event(report, &screen)) {
        panel_hear(run->plan->panel, screen.line, &screen);
        if (screen.state == SCREEN_ADJUSTING) {
            return RUN_GOES_ON;
        }
        run->ready = run->set_up = true;
        return run_take_screenshot(run->plan, run->qmp, run->channels->screen,
                                   &screen, &run->error);
    }
    panel_hear(run->plan->panel, report, NULL);
    gdb_symbols_hear(run->channels, run->qmp, report);
    if (g_str_equal(report, "ended") && guest->shell) {
        return EXIT_OK;
    }
    if (g_str_has_prefix(report, "exit ") && guest->command) {
        return on_exit_report(run, text);
    }
    if (g_str_has_prefix(report, "error ")) {
        vidadc_fail(&run->error, "in the guest: %s", text);
        run->console_explains = true;
        return EXIT_FAILED;
    }
    if (g_str_equal(report, "streaming") && !run->ready) {
        printf("http://127.0.0.1:%d/\n", guest->stream_port);
        flush_stdout();
        run->ready = run->set_up = true;
    }
    if (g_str_equal(report, "started")) {
        run->ready = true;
        /* A shell starts beside the viewer, which then has its work ahead. */
        run->set_up = !guest->shell || guest->no_driver;
    }
    return RUN_GOES_ON;
}

static int on_gone(Run *run)
{
    if (!crash_check(run->channels->module_files, guest_link_console(run->link),
                     &run->crash_report, &run->error)) {
        return EXIT_FAILED;
    }
    run->console_explains = true;
    if (!qemu_wait(run->qemu, &run->error)) {
        return EXIT_FAILED;
    }
    /* The user has closed the window, or turned the guest off. */
    if (is_open_ended(run->plan)) {
        return EXIT_OK;
    }
    vidadc_fail(&run->error, "the guest ended before its work was done");
    return EXIT_FAILED;
}

static int on_timeout(Run *run, double timeout_s)
{
    if (run->ready && is_open_ended(run->plan)) {
        return EXIT_OK;
    }
    vidadc_fail(&run->error, "the guest has not %s after %g s (--timeout)",
                run->ready ? "finished" : "come up", timeout_s);
    run->console_explains = true;
    return EXIT_TIMED_OUT;
}

static int follow(Run *run)
{
    double users_s = run->plan->timeout_s;
    double timeout_s = users_s ? users_s : RUN_START_TIMEOUT_S;
    gint64 deadline_us =
        g_get_monotonic_time() + (gint64)(timeout_s * G_USEC_PER_SEC);
    int status = RUN_GOES_ON;

    while (status == RUN_GOES_ON && !interrupt_pending()) {
        bool has_deadline =
            users_s || !(run->ready || run->plan->machine.gdb_port);
        gint64 now_us = g_get_monotonic_time();
        const char *report;

        if (has_deadline && now_us >= deadline_us) {
            return on_timeout(run, timeout_s);
        }
        if (run->set_up) {
            watch_look(&run->watch, now_us * 1000);
        }
        switch (
            guest_link_next(run->link,
                            MIN(now_us + WATCH_INTERVAL_NS / 1000,
                                has_deadline ? deadline_us : GUEST_NO_DEADLINE),
                            &report)) {
        case GUEST_REPORTED:
            status = on_report(run, report);
            break;
        case GUEST_CRASHED:
        case GUEST_GONE:
            return on_gone(run);
        case GUEST_TIMED_OUT:
            break;
        case GUEST_OUTPUT_FAILED:
            fd_fail(&run->error, "cannot pass on the command's output");
            status = EXIT_FAILED;
            break;
        }
    }
    return status == RUN_GOES_ON ? EXIT_OK : status;
}

static void tell_remarks(Qmp *qmp)
{
    g_autoptr(GArray) remarks = remarks_fetch(qmp);

    for (guint i = 0; i < remarks->len; i++) {
        const Remark *remark = &g_array_index(remarks, Remark, i);

        if (g_str_equal(remark->kind, VIDADC_REMARK_SET_UP)) {
            g_printerr("vidadc: %s\n", remark->text);
        }
    }
}

int run_follow_linux(const RunPlan *plan)
{
    GuestChannels channels;
    g_autoptr(GError) error = NULL;
    g_autoptr(Qemu) qemu = machine_prepare(&plan->machine, &channels, &error);
    g_autoptr(GuestLink) link =
        guest_link_new(channels.console, channels.reports);
    g_autoptr(Qmp) qmp = qemu ? qmp_new(qemu, &error) : NULL;
    Run run = { .plan = plan,
                .qemu = qemu,
                .qmp = qmp,
                .channels = &channels,
                .link = link };
    int status;

    if (qemu) {
        remarks_add_device(qemu);
    }
    if (!qmp || !panel_attach(plan->panel, qemu, &channels, &error) ||
        !qemu_start(qemu, &error)) {
        panel_stop(plan->panel);
        return report_error(error, EXIT_FAILED);
    }
    if (channels.input >= 0) {
        guest_link_forward_input(channels.input);
    }
    watch_init(&run.watch, plan, qmp);
    status = follow(&run);

    error = run.error;
    if (error && !interrupt_pending()) {
        g_autofree char *console = guest_link_console_tail(link);

        report_error(error, status);
        (void)fputs(run.console_explains ? console : "", stderr);
        (void)fputs(run.crash_report ? run.crash_report : "", stderr);
    }
    g_free(run.crash_report);
    tell_remarks(qmp);
    status = watch_finish(&run.watch, status);
    watch_clear(&run.watch);
    qmp_quit(qmp);
    panel_stop(plan->panel);
    return status;
}
