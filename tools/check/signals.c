/* SPDX-License-Identifier: MIT */
#include "check/signals.h"

#include <math.h>

#include "test/timings.h"

const SignalKind signal_kinds[SIGNAL_KINDS] = {
    { "separate", "separate sync", "separate", "rgb" },
    { "composite", "composite sync", "composite", "rgb" },
    { "green", "sync on green", "green", "rgb" },
    { "ypbpr", "YPbPr", "green", "ypbpr" },
};

Signal signal_of_mode(const VidadcMode *mode, const SignalKind *kind)
{
    g_autofree char *modeline = vidadc_mode_format(mode);
    const char *text = modeline;
    VidadcMode named;

    if (vidadc_mode_parse(mode->name, &named, NULL)) {
        g_autofree char *same = vidadc_mode_format(&named);

        text = g_str_equal(same, modeline) ? mode->name : text;
    }
    return (Signal){ *mode, g_intern_string(text), kind, { .time_ns = 0 } };
}

bool signal_is_ypbpr(const Signal *signal)
{
    return g_str_equal(signal->kind->encoding, "ypbpr");
}

bool signals_differ(const Signal *a, const Signal *b)
{
    return a->kind != b->kind || !modes_share_sync(&a->mode, &b->mode);
}

char *signal_name(const Signal *signal, const SignalKind *usual)
{
    return g_strconcat(signal->mode_text, signal->kind == usual ? NULL : " in ",
                       signal->kind->label, NULL);
}

static bool is_television(const VidadcMode *mode)
{
    return (mode->width == 720 && mode->height != 400) ||
           (mode->width == 1280 && mode->height == 720) ||
           (mode->width == 1920 && mode->height == 1080);
}

static double ratio(double a, double b)
{
    return fabs(log(MAX(a, 1) / MAX(b, 1)));
}

static double unlikeness(const VidadcMode *a, const VidadcMode *b)
{
    return ratio(a->clock_hz, b->clock_hz) +
           ratio(vidadc_mode_htotal(a), vidadc_mode_htotal(b)) +
           ratio(a->height, b->height) + ratio(a->hback, b->hback) / 2 +
           ratio(vidadc_mode_fields(a), vidadc_mode_fields(b));
}

/* From the nearest that has been chosen; the first one is the most ordinary. */
static double distance(const VidadcMode *mode, const GArray *chosen)
{
    static const VidadcMode ordinary = { "",  25175000, 640, 16, 96, 48,
                                         480, 10,       2,   33, 0 };
    double least =
        chosen->len ? INFINITY : 1 / (1 + unlikeness(mode, &ordinary));

    for (guint i = 0; i < chosen->len; i++) {
        least = MIN(least,
                    unlikeness(mode, &g_array_index(chosen, Signal, i).mode));
    }
    return least;
}

GArray *signals_sample(const GArray *signals, const SignalKind *kind,
                       guint count)
{
    GArray *chosen = g_array_new(false, false, sizeof(Signal));
    bool only_television = false;

    for (guint i = 0; i < signals->len; i++) {
        only_television |=
            g_str_equal(kind->encoding, "ypbpr") &&
            is_television(&g_array_index(signals, Signal, i).mode);
    }
    while (chosen->len < count) {
        Signal best = { 0 };
        double farthest = 0;

        for (guint i = 0; i < signals->len; i++) {
            const Signal *each = &g_array_index(signals, Signal, i);
            double far = distance(&each->mode, chosen);

            if (far > farthest &&
                (!only_television || is_television(&each->mode))) {
                farthest = far;
                best = *each;
            }
        }
        if (!best.kind) {
            break;
        }
        best.kind = kind;
        g_array_append_val(chosen, best);
    }
    return chosen;
}
