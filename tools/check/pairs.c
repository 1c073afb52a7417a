/* SPDX-License-Identifier: MIT */
/*
 * A guest goes wrong in a change if it leaves a register as it was, or takes
 * the new signal for the old. So each change is described by its traits: the
 * bits that rise or fall, and the figures of the mode that stay. The change
 * with the most new traits is chosen, again and again.
 */
#include "check/signals.h"

#include "chip/description.h"

#define MAX_PAIRS 32
#define FIGURES 8
#define REGISTERS (UINT8_MAX + 1)
/* Rates within this many parts are the same. */
#define FIGURE_PARTS 100

typedef struct Traits {
    uint8_t rises[REGISTERS], falls[REGISTERS];
    /* Whether only the register changes, or only the next; some are latched. */
    uint8_t alone[REGISTERS];
    /* For each figure, a bit for every figure that stays along with it */
    uint8_t stay[FIGURES];
    uint8_t grow, shrink;
    /* For each kind, a bit for the next kind; and another if the mode stays */
    uint8_t kinds[SIGNAL_KINDS + 1], kinds_alone[SIGNAL_KINDS + 1];
} Traits;

static void list_figures(const VidadcMode *mode, int64_t figures[FIGURES])
{
    const int64_t all[FIGURES] = {
        mode->width,
        mode->height,
        vidadc_mode_htotal(mode),
        vidadc_mode_vtotal(mode),
        mode->clock_hz,
        mode->clock_hz / vidadc_mode_htotal(mode),
        vidadc_mode_field_millihz(mode),
        mode->flags,
    };

    for (int i = 0; i < FIGURES; i++) {
        figures[i] = all[i];
    }
}

static void add_figures(Traits *traits, const VidadcMode *from,
                        const VidadcMode *to)
{
    int64_t before[FIGURES], after[FIGURES];
    uint8_t same = 0;

    list_figures(from, before);
    list_figures(to, after);
    for (int i = 0; i < FIGURES; i++) {
        bool stays = ABS(before[i] - after[i]) <= before[i] / FIGURE_PARTS;

        same |= stays << i;
        traits->grow |= (!stays && after[i] > before[i]) << i;
        traits->shrink |= (!stays && after[i] < before[i]) << i;
    }
    for (int i = 0; i < FIGURES; i++) {
        traits->stay[i] = same >> i & 1 ? same : 0;
    }
}

/* The source's usual kind need not be one of the table's. */
static int kind_number(const Signal *signal)
{
    int number = 0;

    while (number < SIGNAL_KINDS && signal->kind != &signal_kinds[number]) {
        number++;
    }
    return number;
}

static Traits traits_of(const Signal *from, const Signal *to,
                        const bool writable[REGISTERS])
{
    const uint8_t *before = from->seen.registers.values;
    const uint8_t *after = to->seen.registers.values;
    Traits traits = { 0 };

    for (int i = 0; i + 1 < REGISTERS; i++) {
        bool changes = before[i] != after[i];
        bool next_changes = before[i + 1] != after[i + 1];

        if (writable[i]) {
            traits.rises[i] = ~before[i] & after[i];
            traits.falls[i] = before[i] & ~after[i];
            traits.alone[i] =
                writable[i + 1] && changes != next_changes ? 1 << changes : 0;
        }
    }
    if (from->kind == to->kind) {
        add_figures(&traits, &from->mode, &to->mode);
    } else {
        (from->mode_text == to->mode_text ? traits.kinds_alone
                                          : traits.kinds)[kind_number(from)] =
            1 << kind_number(to);
    }
    return traits;
}

static int count_new(const Traits *traits, const Traits *known)
{
    const uint8_t *bits = (const uint8_t *)traits;
    const uint8_t *old = (const uint8_t *)known;
    int count = 0;

    for (size_t i = 0; i < sizeof(Traits); i++) {
        count += bits[i] & ~old[i] ? __builtin_popcount(bits[i] & ~old[i]) : 0;
    }
    return count;
}

GArray *pairs_choose(const GArray *signals, const VidadcChipModel *chip)
{
    GArray *chosen = g_array_new(false, false, sizeof(SignalPair));
    g_autoptr(GArray) pairs = g_array_new(false, false, sizeof(SignalPair));
    g_autoptr(GArray) traits = g_array_new(false, false, sizeof(Traits));
    bool writable[REGISTERS];
    Traits known = { 0 };

    for (int i = 0; i < REGISTERS; i++) {
        writable[i] =
            vidadc_register_kind(chip, (uint8_t)i) == VIDADC_REGISTER_WRITABLE;
    }
    for (guint i = 0; i < signals->len * signals->len; i++) {
        SignalPair pair = { &g_array_index(signals, Signal, i / signals->len),
                            &g_array_index(signals, Signal, i % signals->len) };

        if (signals_differ(pair.from, pair.to)) {
            Traits own = traits_of(pair.from, pair.to, writable);

            g_array_append_val(pairs, pair);
            g_array_append_val(traits, own);
        }
    }
    while (chosen->len < MAX_PAIRS) {
        guint best = 0;
        int most = 0;

        for (guint i = 0; i < pairs->len; i++) {
            int count = count_new(&g_array_index(traits, Traits, i), &known);

            best = count > most ? i : best;
            most = MAX(most, count);
        }
        if (!most) {
            break;
        }
        g_array_append_val(chosen, g_array_index(pairs, SignalPair, best));
        for (size_t i = 0; i < sizeof(Traits); i++) {
            ((uint8_t *)&known)[i] |=
                ((uint8_t *)&g_array_index(traits, Traits, best))[i];
        }
    }
    return chosen;
}
