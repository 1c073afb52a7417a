/* SPDX-License-Identifier: MIT */
/* The groups "detect" and "api", which are about a Linux driver's answers. */
#include <inttypes.h>

#include "check/trial.h"

#define NEAR_SAMPLE 8
#define EXTRA_LINES 20

static void add_query(Check *check, Row *row, const Signal *signal,
                      const char *name, bool or_error)
{
    Trial *trial = trial_new(check, row, "%s", name);

    trial_send(trial, signal, "");
    /* An error is also what the driver gave before the cable went in. */
    if (or_error) {
        trial_add(trial, "expect timings or=error again=%dms",
                  2 * check_steady_ms(check));
    } else {
        trial_add(trial, "expect timings within=%dms",
                  check_patience_ms(check));
    }
}

static void add_near(Check *check, Row *row, const Signal *known,
                     VidadcMode mode, const char *difference)
{
    g_autofree char *name =
        g_strdup_printf("%s with %s", known->mode_text, difference);
    Signal signal = signal_of_mode(&mode, known->kind);

    if (vidadc_mode_parse(signal.mode_text, &mode, NULL)) {
        add_query(check, row, &signal, name, true);
    }
}

static void add_neighbours(Check *check, Row *row, const Signal *known)
{
    static const int clock_percents[] = { 80, 92, 108, 125 };
    VidadcMode mode = known->mode;

    for (size_t i = 0; i < G_N_ELEMENTS(clock_percents); i++) {
        g_autofree char *words =
            g_strdup_printf("%d%% of its clock", clock_percents[i]);

        mode.clock_hz = known->mode.clock_hz / 100 * clock_percents[i];
        add_near(check, row, known, mode, words);
    }
    mode = known->mode;
    mode.vfront += EXTRA_LINES;
    add_near(check, row, known, mode, G_STRINGIFY(EXTRA_LINES) " lines more");
}

static bool is_offered(const Check *check, const VidadcMode *mode)
{
    for (guint i = 0; i < check->offered->len; i++) {
        if (g_str_equal(g_array_index(check->offered, Signal, i).mode_text,
                        mode->name)) {
            return true;
        }
    }
    return false;
}

static void add_detections(Check *check)
{
    Row *own = row_new(check, GROUP_DETECT, "its own modes");
    Row *others = row_new(check, GROUP_DETECT, "other signals");
    g_autoptr(GArray) sample =
        signals_sample(check->offered, &check->usual_kind, NEAR_SAMPLE);
    Trial *pulled = trial_new(check, others, "no signal");

    trial_send(pulled, check->home, "");
    trial_add(pulled, "wait %dms", 2 * check_steady_ms(check));
    trial_add(pulled, "source connected=off");
    trial_add(pulled, "expect timings");
    for (guint i = 0; i < check->offered->len; i++) {
        const Signal *signal = &g_array_index(check->offered, Signal, i);

        add_query(check, own, signal, signal->mode_text, false);
    }
    for (const VidadcMode *mode = vidadc_modes; mode->name[0]; mode++) {
        Signal signal = signal_of_mode(mode, &check->usual_kind);

        /* The one mode without a half line has the sync of a progressive one.
         */
        if (!is_offered(check, mode) &&
            !(mode->flags & VIDADC_MODE_EVEN_TOTAL)) {
            add_query(check, others, &signal, mode->name, true);
        }
    }
    for (guint i = 0; i < sample->len; i++) {
        add_neighbours(check, others, &g_array_index(sample, Signal, i));
    }
}

void check_detect(Check *check)
{
    if (!check->driver_detects) {
        row_not_applicable(check, GROUP_DETECT,
                           "the driver has no query_dv_timings or querystd");
        return;
    }
    add_detections(check);
    trials_run(check);
}

static Trial *add_command(Check *check, Row *row, const char *command)
{
    Trial *trial = trial_new(check, row, "%s", command);

    trial_send(trial, check->home, "");
    trial_await_picture(trial);
    trial_run_command(trial, command);
    return trial;
}

/* The other two channels keep their levels. */
static void add_one_colour(Check *check, Row *row, int channel)
{
    static const char *const commands[] = { "vidadc-api dim red",
                                            "vidadc-api dim green",
                                            "vidadc-api dim blue" };
    g_autoptr(GString) levels = g_string_new("levels=");
    Trial *trial = add_command(check, row, commands[channel]);

    for (int i = 0; i < VIDADC_CHANNELS; i++) {
        g_autofree char *text = levels_text(check->home->seen.levels[i]);

        g_string_append_printf(levels, "%s%s", i ? "," : "",
                               i == channel ? "any" : text);
    }
    trial_add(trial, "allow clipping");
    trial_judge(trial, levels->str);
}

static Trial *add_dimming(Check *check, Row *row)
{
    Trial *trial = add_command(check, row, "vidadc-api dim all");

    trial_add(trial, "allow clipping");
    return trial;
}

static void add_lasting_controls(Check *check, const Trial *dimmed)
{
    Signal home = *check->home;
    Trial *trial;

    if (dimmed->outcome->failure || !check->away) {
        return;
    }
    home.seen = dimmed->outcome->seen;
    trial = add_dimming(check, dimmed->row);
    g_free(trial->name);
    trial->name = g_strdup("controls through two changes of mode");
    trial_send(trial, check->away, "");
    trial_await_picture(trial);
    trial_send(trial, &home, "");
    trial_judge_as_before(trial, "");
}

void check_api(Check *check)
{
    g_autofree char *refuses = g_strdup_printf(
        "vidadc-api refuses %" PRId64, check->machine.chip->max_clock_hz);
    Row *compliance = row_new(check, GROUP_API, "v4l2-compliance"), *controls;
    Trial *dimmed;

    /* Fewer frames than buffers would leave some empty, which it takes amiss.
     */
    add_command(check, compliance, "vidadc-compliance --brief -m 0 -s 16");
    add_command(check, row_new(check, GROUP_API, "modes read back"),
                "vidadc-api modes");
    add_command(check, row_new(check, GROUP_API, "formats read back"),
                "vidadc-api formats");
    add_command(check, row_new(check, GROUP_API, "other modes refused"),
                refuses);

    controls = row_new(check, GROUP_API, "controls");
    trial_judge_as_before(add_command(check, controls, "vidadc-api controls"),
                          "");
    for (int i = 0; i < VIDADC_CHANNELS && !signal_is_ypbpr(check->home); i++) {
        add_one_colour(check, controls, i);
    }
    dimmed = add_dimming(check, controls);
    trial_judge(dimmed, "");
    trials_run(check);
    add_lasting_controls(check, dimmed);
    trials_run(check);
}
