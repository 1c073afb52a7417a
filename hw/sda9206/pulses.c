/* SPDX-License-Identifier: MIT */
/* The line-rate pulses and the clock outputs. */
#include "sda9206/sda9206.h"

#include <inttypes.h>

#define HS_TICKS 16
#define H1_LATEST 0xc0
#define H2_LATEST 0x40

/* The register counts backwards from sync, and from @latest on forwards to it.
 */
static int wrapped_ticks(uint8_t value, int latest, int step)
{
    return step * (value >= latest ? 256 - value : -value);
}

static Sda9206Pulse between(const Sda9206 *sda, int start, int stop)
{
    return (Sda9206Pulse){ (int)vidadc_mod(start, sda->hpll.ticks),
                           (int)vidadc_mod(stop - start, sda->hpll.ticks) };
}

void sda9206_pulses_derive(Sda9206 *sda)
{
    const uint8_t *regs = sda->state.regs;
    int hs = wrapped_ticks(regs[SDA9206_HSON], SDA9206_HSON_LATEST, 4);
    Sda9206Pulses *pulses = &sda->pulses;

    *pulses = (Sda9206Pulses){
        .picture = between(sda, SDA9206_BOF_DELAY_TICKS + regs[SDA9206_BOF],
                           SDA9206_BON_DELAY_TICKS +
                               wrapped_ticks(regs[SDA9206_BON], 0x80, 1)),
        .hs = between(sda, hs, hs + HS_TICKS),
        .h1 = between(sda, wrapped_ticks(regs[SDA9206_H1ON], H1_LATEST, 2),
                      wrapped_ticks(regs[SDA9206_H1OF], H1_LATEST, 2)),
        .h2 = between(sda, wrapped_ticks(regs[SDA9206_H2ON], H2_LATEST, 1),
                      wrapped_ticks(regs[SDA9206_H2OF], H2_LATEST, 1)),
    };
    /* BLN is the one that rests high, so without a pulse nothing is blanked. */
    if (!pulses->picture.length) {
        pulses->picture.length = sda->hpll.ticks;
    }
    vidadc_wire_init(&sda->hs_pin, sda->hpll.line_fs, true);
    if (sda9206_get(sda, SDA9206_CLOCKS, SDA9206_CLOCKS_OEFB)) {
        vidadc_wire_add(&sda->hs_pin, 0, sda9206_ticks_fs(sda, HS_TICKS));
    }
}

int sda9206_clocks_per_line(const Sda9206 *sda, uint32_t mask)
{
    int select = sda9206_get(sda, SDA9206_CLOCKS, mask);

    if (select == SDA9206_CLOCK_OFF) {
        return 0;
    }
    return 2 * sda->hpll.ticks >>
           (SDA9206_CLOCK_27 - select + sda9206_is_2fh(sda));
}

static void describe_clock(const Sda9206 *sda, GString *text, const char *name,
                           uint32_t mask)
{
    int clocks = sda9206_clocks_per_line(sda, mask);

    if (clocks) {
        g_string_append_printf(
            text, "%s=%" PRId64 " ", name,
            vidadc_div_round(clocks * VIDADC_FS_PER_S, sda->hpll.line_fs));
    } else {
        g_string_append_printf(text, "%s=off ", name);
    }
}

/* @instead is what the pin shows if not the pulse, or NULL. */
static void describe_pulse(GString *text, const char *name, Sda9206Pulse pulse,
                           const char *instead)
{
    if (instead) {
        g_string_append_printf(text, "%s=%s ", name, instead);
    } else {
        g_string_append_printf(text, "%s=%d+%d ", name, pulse.start,
                               pulse.length);
    }
}

static const char *static_level(const Sda9206 *sda, int pin)
{
    if (!sda9206_get(sda, SDA9206_PINS, SDA9206_PINS_SELECT_I(pin))) {
        return NULL;
    }
    return sda9206_get(sda, SDA9206_PINS, SDA9206_PINS_I(pin)) ? "high" : "low";
}

char *sda9206_describe_pins(const VidadcChip *chip)
{
    const Sda9206 *sda = (const Sda9206 *)chip;
    const char *off =
        sda9206_get(sda, SDA9206_CLOCKS, SDA9206_CLOCKS_OEFB) ? NULL : "off";
    GString *text = g_string_new(NULL);

    describe_clock(sda, text, "clk1", SDA9206_CLOCKS_S1CL);
    describe_clock(sda, text, "clk2", SDA9206_CLOCKS_S2CL);
    describe_pulse(text, "bln", sda->pulses.picture, off);
    describe_pulse(text, "hs", sda->pulses.hs, off);
    describe_pulse(text, "h1i1", sda->pulses.h1,
                   static_level(sda, SDA9206_OUTPUT_H1I1));
    describe_pulse(text, "h2i2", sda->pulses.h2,
                   static_level(sda, SDA9206_OUTPUT_H2I2));
    return g_strchomp(g_string_free(text, false));
}
