/* SPDX-License-Identifier: MIT */
/* The group "api": what a Linux driver does with its settings and controls. */
#include <inttypes.h>
#include <string.h>

#include "check/trial.h"

/* That is no mistake once a control has been moved. */
#define ALLOW_CLIPPING "allow clipping code-range"

static void command_with_picture(Trial *trial, const Signal *signal,
                                 const char *command)
{
    trial_show(trial, signal);
    trial_run_command(trial, command);
}

static Trial *add_command(Check *check, Row *row, const char *command)
{
    Trial *trial = trial_new(check, row, "%s", command);

    command_with_picture(trial, check->home, command);
    return trial;
}

static void dim(Trial *trial, const Signal *signal, const char *which)
{
    g_autofree char *command = g_strconcat("vidadc-api dim ", which, NULL);

    command_with_picture(trial, signal, command);
    trial_add(trial, ALLOW_CLIPPING);
}

static Trial *add_dimming(Check *check, Row *row, const Signal *signal,
                          const char *which)
{
    g_autofree char *name = signal_name(signal, &check->usual_kind);
    Trial *trial = trial_new(check, row, "lowering %s at %s", which, name);

    dim(trial, signal, which);
    return trial;
}

/* Its own channels get darker or brighter, and the others keep their levels. */
static char *levels_after(const Signal *signal, const char *control, bool rises)
{
    static const char *const colours[] = { "red", "green", "blue" };
    GString *levels = g_string_new("levels=");

    for (int i = 0; i < VIDADC_CHANNELS; i++) {
        Levels before = signal->seen.levels[i];
        g_autofree char *text =
            !strchr(control, '-') || g_str_has_prefix(control, colours[i])
                ? g_strdup_printf("%c%d", rises ? '>' : '<',
                                  (int)levels_white(before) + (rises ? 2 : -1))
                : levels_text(before);

        g_string_append_printf(levels, "%s%s", i ? "," : "", text);
    }
    return g_string_free(levels, false);
}

/* A register may overflow there. Little of the picture need be left. */
static void add_end_of_range(Check *check, Row *row, const char *control,
                             bool rises)
{
    g_autofree char *command = g_strdup_printf(
        "vidadc-api %s %s", rises ? "highest" : "lowest", control);
    g_autofree char *levels = levels_after(check->home, control, rises);
    Trial *trial = add_command(check, row, command);

    trial_add(trial, ALLOW_CLIPPING);
    trial_add(trial, "expect picture psnr=1 %s again=%dms", levels,
              check_steady_ms(check));
}

static void add_one_control(Check *check, Row *row, const char *control)
{
    g_autofree char *levels = levels_after(check->home, control, false);

    if (!strchr(control, '-') || !signal_is_ypbpr(check->home)) {
        trial_judge(add_dimming(check, row, check->home, control), levels);
        add_end_of_range(check, row, control, false);
        add_end_of_range(check, row, control, true);
    }
}

/* Controls give one picture, whichever signal was there when they were set. */
static void check_history(Check *check, Row *row, const char *which,
                          const Signal *signal, const Signal *earlier)
{
    Trial *direct = add_dimming(check, row, signal, which), *trial;
    g_autofree char *name = signal_name(earlier, &check->usual_kind);
    Signal dimmed = *signal;

    trial_judge(direct, "");
    trials_run(check);
    if (direct->outcome->failure) {
        return;
    }
    dimmed.seen = direct->outcome->seen;
    trial = trial_new(check, row, "%s, but set at %s", direct->name, name);
    trial_will_send(trial, signal);
    dim(trial, earlier, g_str_equal(which, "forwards") ? "backwards" : which);
    trial_send(trial, &dimmed, "");
    trial_judge_as_before(trial, "");
}

static const Signal *find_ypbpr(const Check *check)
{
    for (guint i = 0; i < check->working->len; i++) {
        if (signal_is_ypbpr(&g_array_index(check->working, Signal, i))) {
            return &g_array_index(check->working, Signal, i);
        }
    }
    return NULL;
}

static void check_controls(Check *check)
{
    static const char *const names[] = {
        "brightness",   "contrast",     "gain",        "red-balance",
        "blue-balance", "red-gain",     "green-gain",  "blue-gain",
        "red-offset",   "green-offset", "blue-offset",
    };
    const Signal *home = check->home, *ypbpr = find_ypbpr(check);
    Row *row = row_new(check, GROUP_API, "controls");

    trial_judge_as_before(add_command(check, row, "vidadc-api controls"), "");
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        add_one_control(check, row, names[i]);
    }
    /* In YPbPr, unlike gains would be a tint that no levels undo. */
    if (signal_is_ypbpr(home)) {
        return;
    }
    check_history(check, row, "forwards", home,
                  check->away ? check->away : home);
    for (size_t i = 0; ypbpr && !strchr(names[i], '-'); i++) {
        check_history(check, row, names[i], home, ypbpr);
        check_history(check, row, names[i], ypbpr, home);
    }
}

void check_api(Check *check)
{
    g_autofree char *refuses = g_strdup_printf(
        "vidadc-api refuses %" PRId64, check->machine.chip->max_clock_hz);
    Row *compliance = row_new(check, GROUP_API, "v4l2-compliance");

    /* It complains of buffers that stay empty, so it gets enough frames. */
    add_command(check, compliance, "vidadc-compliance --brief -m 0 -s 16");
    add_command(check, row_new(check, GROUP_API, "modes read back"),
                "vidadc-api modes");
    add_command(check, row_new(check, GROUP_API, "formats read back"),
                "vidadc-api formats");
    add_command(check, row_new(check, GROUP_API, "other modes refused"),
                refuses);

    check_controls(check);
    trials_run(check);
}
