/* SPDX-License-Identifier: MIT */
#include "commands.h"
#include "core/error.h"
#include "run/run.h"

bool run_is_screen_report(const char *line, const char **trouble)
{
    static const char *const troubles[] = { "no signal", "no lock",
                                            "out of range", NULL };

    *trouble = g_strv_contains(troubles, line) ? line : NULL;
    return *trouble || g_str_has_prefix(line, "picture ");
}

int run_take_screenshot(const RunPlan *plan, Qmp *qmp, const char *screen,
                        const char *trouble, GError **error)
{
    g_auto(Frame) frame = { 0 };
    bool no_signal = !g_strcmp0(trouble, "no signal");

    if (!plan->screenshot) {
        return RUN_GOES_ON;
    }
    if (!qmp_screendump(qmp, screen, &frame, error) ||
        !frame_save(&frame, plan->screenshot, error)) {
        return EXIT_FAILED;
    }
    if (!trouble) {
        return EXIT_OK;
    }
    vidadc_fail(error, "the guest shows \"%s\"%s", trouble,
                no_signal && plan->machine.connected
                    ? ", though the cable is in: does the chip take this mode "
                      "and kind of sync?"
                    : "");
    /* With the cable out, that is the right picture. */
    return no_signal && !plan->machine.connected ? EXIT_OK : EXIT_FAILED;
}
