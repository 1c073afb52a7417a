/* SPDX-License-Identifier: MIT */
#include "chip/description.h"
#include "commands.h"
#include "core/error.h"
#include "machine/qemu/chip-state.h"
#include "run/run.h"
#include "source/mode.h"

/* Of our guests, on a chip whose samples are meant to be the source's pixels */
static bool guest_seeks_mode(const Machine *machine)
{
    return !machine->chip->details->fixed_clock &&
           (machine->guest == GUEST_LINUX ? !machine->linux_guest.command
                                          : machine->firmware.example != NULL);
}

static bool has_wrong_divider(const GArray *findings)
{
    for (guint i = 0; i < findings->len; i++) {
        if (g_str_equal(g_array_index(findings, VidadcFinding, i).id,
                        "divider-mismatch")) {
            return true;
        }
    }
    return false;
}

/*
 * A guest can only measure, and a black border looks to it like blanking. We
 * see the source too, so we can tell whether its picture is the source's.
 */
static int judge_picture(Guest guest, Qmp *qmp, const Frame *frame,
                         const char *doubt, GError **error)
{
    g_autofree char *mode_text = qmp_get(qmp, MACHINE_SOURCE_ID, "mode", error);
    g_autoptr(GArray) findings =
        mode_text ? qmp_findings(qmp, MACHINE_CHIP_ID, error) : NULL;
    VidadcMode mode;

    if (!findings || !vidadc_mode_parse(mode_text, &mode, error)) {
        return EXIT_FAILED;
    }
    if (frame->width == mode.width && frame->height == mode.height &&
        !(doubt && has_wrong_divider(findings))) {
        return EXIT_OK;
    }
    if (!doubt && frame->height == mode.height &&
        (has_wrong_divider(findings)
             /* Only the Linux guest makes sure that no pixel is lost so. */
             ? guest == GUEST_LINUX && mode.width % frame->width == 0
             : frame->width % mode.width == 0)) {
        vidadc_fail(error,
                    "the guest shows the source's %dx%d as %dx%d, since "
                    "repeated pixels are the same signal as wide ones",
                    mode.width, mode.height, frame->width, frame->height);
        return EXIT_OK;
    }
    vidadc_fail(error,
                "the screenshot is a guess: the guest shows %dx%d%s of a "
                "source of %dx%d; to be found, this mode needs the Linux "
                "guest, and a detailed picture that is lit up to its edges",
                frame->width, frame->height, doubt ? doubt : "", mode.width,
                mode.height);
    return EXIT_FAILED;
}

int run_take_screenshot(const RunPlan *plan, Qmp *qmp, const char *screen,
                        const ScreenReport *report, GError **error)
{
    g_auto(Frame) frame = { 0 };
    bool no_signal = report && report->state == SCREEN_NO_SIGNAL;

    if (!plan->screenshot) {
        return RUN_GOES_ON;
    }
    if (!qmp_screendump(qmp, screen, &frame, error) ||
        !frame_save(&frame, plan->screenshot, error)) {
        return EXIT_FAILED;
    }
    if (!report) {
        return EXIT_OK;
    }
    if (report->state == SCREEN_PICTURE) {
        return guest_seeks_mode(&plan->machine)
                   ? judge_picture(plan->machine.guest, qmp, &frame,
                                   report->doubt, error)
                   : EXIT_OK;
    }
    vidadc_fail(error, "the guest shows \"%s\"%s", report->line,
                no_signal && plan->machine.connected
                    ? ", though the cable is in: does the chip take this mode "
                      "and kind of sync?"
                    : "");
    /* With the cable out, that is the right picture. */
    return no_signal && !plan->machine.connected ? EXIT_OK : EXIT_FAILED;
}
