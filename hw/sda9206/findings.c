/* SPDX-License-Identifier: MIT */
/* Findings about the registers, the outputs and the levels. */
#include "sda9206/sda9206.h"

#include "chip/inspect.h"
#include "core/findings.h"

/* The bits that have a function; all others must keep their reset value. */
static const uint8_t used_bits[SDA9206_REGISTERS] = {
    0x7f, 0xf0, 0xf0, 0x0f, 0x7c, 0x78, 0xfd, 0xff, 0xff, 0xff,
    0xff, 0xff, 0xff, 0xff, 0xff, 0x00, 0xff, 0xff, 0xff, 0xfc,
};

static void check_reserved(const Sda9206State *state, GString *findings)
{
    for (int address = 0; address < SDA9206_REGISTERS; address++) {
        vidadc_report_reserved(
            address, state->regs[address],
            (state->regs[address] & used_bits[address]) |
                (sda9206_reset_values[address] & ~used_bits[address]),
            findings);
    }
    if (state->stray_address) {
        vidadc_finding(
            findings, "no-register",
            "%02x was written, but the registers end at 17; leave it out",
            state->stray_address);
    }
}

static void check_allowed_values(const Sda9206 *sda, GString *findings)
{
    static const struct {
        const char *name;
        int address;
        uint32_t mask;
        int other; /* the one value besides 0 that is allowed */
    } fields[] = {
        { "SYNAMP", SDA9206_GAIN_Y, SDA9206_GAIN_Y_SYNAMP, SDA9206_GAIN_6_DB },
        { "YAMP", SDA9206_GAIN_Y, SDA9206_GAIN_Y_YAMP, SDA9206_GAIN_6_DB },
        { "UAMP", SDA9206_GAIN_UV, SDA9206_GAIN_UV_UAMP, SDA9206_GAIN_6_DB },
        { "VAMP", SDA9206_GAIN_UV, SDA9206_GAIN_UV_VAMP, SDA9206_GAIN_6_DB },
        { "DATDEL", SDA9206_PADS, SDA9206_PADS_DATDEL, 1 },
        { "CLKSLOP", SDA9206_PADS, SDA9206_PADS_CLKSLOP, 2 },
    };
    uint8_t hson = sda->state.regs[SDA9206_HSON];

    for (size_t i = 0; i < G_N_ELEMENTS(fields); i++) {
        int value = sda9206_get(sda, fields[i].address, fields[i].mask);

        if (value && value != fields[i].other) {
            vidadc_finding(findings, "value-not-allowed",
                           "%s in %02x is %d; write 0 or %d", fields[i].name,
                           fields[i].address, value, fields[i].other);
        }
    }
    if (sda9206_get(sda, SDA9206_PADS, SDA9206_PADS_DATSLOP) &&
        sda9206_get(sda, SDA9206_OUTPUT, SDA9206_OUTPUT_FORMAT) !=
            SDA9206_FORMAT_656) {
        vidadc_finding(findings, "value-not-allowed",
                       "DATSLOP in 13 is for CCIR 656 only; write 13=%02x",
                       sda->state.regs[SDA9206_PADS] & ~SDA9206_PADS_DATSLOP);
    }
    if (hson > SDA9206_HSON_EARLIEST && hson < SDA9206_HSON_LATEST) {
        vidadc_finding(
            findings, "value-not-allowed",
            "0e=%02x is no position of HS; write 00 to 77 or a0 to ff", hson);
    }
}

static void check_clocks(const Sda9206 *sda, GString *findings)
{
    enum {
        BOTH = SDA9206_CLOCKS_S1CL | SDA9206_CLOCKS_S2CL
    };
    /* S1CL and S2CL together. The first of each is the cure. */
    static const int for_656[] = { 0xf, 0xc, -1 }, for_2fh[] = { 0xb, 0x7, -1 };
    static const int for_parallel[] = { 0x8, 0xf, 0xa /* as after reset */,
                                        -1 };
    const int *allowed =
        sda9206_get(sda, SDA9206_OUTPUT, SDA9206_OUTPUT_FORMAT) ==
                SDA9206_FORMAT_656
            ? for_656
            : for_parallel;
    uint8_t clocks = sda->state.regs[SDA9206_CLOCKS];

    allowed = sda9206_is_2fh(sda) ? for_2fh : allowed;
    for (const int *pair = allowed; *pair >= 0; pair++) {
        if (*pair == sda9206_get(sda, SDA9206_CLOCKS, BOTH)) {
            return;
        }
    }
    vidadc_finding(findings, "clock-select",
                   "S1CL=%d with S2CL=%d is not allowed for %s; write 04=%02x",
                   sda9206_get(sda, SDA9206_CLOCKS, SDA9206_CLOCKS_S1CL),
                   sda9206_get(sda, SDA9206_CLOCKS, SDA9206_CLOCKS_S2CL),
                   sda9206_is_2fh(sda) ? "2FH" : "this FORMAT",
                   (clocks & ~BOTH) |
                       vidadc_field_make((uint32_t)allowed[0], BOTH));
}

static void check_outputs(const Sda9206 *sda, GString *findings)
{
    const uint8_t *regs = sda->state.regs;
    uint8_t needed = SDA9206_OUTPUT_OENA;

    if (sda9206_get(sda, SDA9206_OUTPUT, SDA9206_OUTPUT_FORMAT) !=
        SDA9206_FORMAT_656) {
        needed |= SDA9206_OUTPUT_OENB;
    }
    if (~regs[SDA9206_OUTPUT] & needed && !sda9206_is_2fh(sda)) {
        vidadc_finding(findings, "outputs-off",
                       "a data port is tri-stated; write 00=%02x",
                       regs[SDA9206_OUTPUT] | needed);
    }
    if (!(regs[SDA9206_CLOCKS] & SDA9206_CLOCKS_OEFB)) {
        vidadc_finding(findings, "outputs-off",
                       "BLN, HS and VS are tri-stated; write 04=%02x",
                       regs[SDA9206_CLOCKS] | SDA9206_CLOCKS_OEFB);
    }
}

/* The middle half of the back porch, as H2ON and H2OF count. */
static char *clamp_cure(const Sda9206 *sda, const VidadcSyncPlan *source)
{
    const VidadcMode *mode = source->mode;
    int start =
        (mode->hsync + mode->hback / 4) * sda->hpll.ticks / source->htotal;
    int stop =
        (mode->hsync + mode->hback * 3 / 4) * sda->hpll.ticks / source->htotal;

    return g_strdup_printf("write 0c=%02x 0d=%02x", (uint8_t)-start,
                           (uint8_t)-stop);
}

static char *gain_cure(const Sda9206 *sda, int channel)
{
    static const int masks[] = { SDA9206_GAIN_UV_VAMP, SDA9206_GAIN_Y_YAMP,
                                 SDA9206_GAIN_UV_UAMP };
    int address = channel == VIDADC_GREEN ? SDA9206_GAIN_Y : SDA9206_GAIN_UV;
    uint8_t value = sda->state.regs[address];

    if (!(value & masks[channel])) {
        return g_strdup("the source is too strong even for 0 dB");
    }
    /* U and V together, so that the advice for one does not undo the other's.
     */
    return g_strdup_printf("write %02x=%02x", address,
                           channel == VIDADC_GREEN ? value & ~masks[channel]
                                                   : 0);
}

static void check_levels(Sda9206 *sda, const VidadcSyncPlan *source,
                         int64_t now_ns, GString *findings)
{
    static const char *const names[] = { "V", "Y", "U" };
    g_autofree char *cure = clamp_cure(sda, source);
    VidadcClipping clipping[VIDADC_CHANNELS];

    if (source->settings->encoding == VIDADC_ENCODING_RGB) {
        vidadc_finding(findings, "clamp-level",
                       "the source is RGB, but the clamp levels are fixed for "
                       "YUV; give it encoding=ypbpr");
    }
    if (!vidadc_report_clamp(&sda->chip, source, cure, findings)) {
        return;
    }
    vidadc_inspect_clipping(&sda->chip, source, now_ns, sda->video.transfers,
                            clipping);
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        g_autofree char *less = gain_cure(sda, channel);

        vidadc_report_clipping(&clipping[channel], names[channel], less,
                               findings);
    }
}

void sda9206_findings(VidadcChip *chip, const VidadcSyncPlan *source,
                      int64_t now_ns, GString *findings)
{
    Sda9206 *sda = (Sda9206 *)chip;

    if (sda->state.resin_low) {
        vidadc_finding(findings, "powered-down", "RESIN is low; release it");
        return;
    }
    check_reserved(&sda->state, findings);
    check_allowed_values(sda, findings);
    check_clocks(sda, findings);
    check_outputs(sda, findings);
    if (source && sda9206_sync_findings(sda, source, findings) &&
        !sda9206_is_2fh(sda)) {
        check_levels(sda, source, now_ns, findings);
    }
}
