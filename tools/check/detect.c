/* SPDX-License-Identifier: MIT */
/* The group "detect": the timings that a Linux driver reports. */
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

        /* Without its half line, a mode has the sync of a progressive one. */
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
