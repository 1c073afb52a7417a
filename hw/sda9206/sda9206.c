/* SPDX-License-Identifier: MIT */
/* The serial port, reset, and the one place that reacts to a change. */
#include "sda9206/sda9206.h"

#define RESOUTN_STRETCH_NS (8 * VIDADC_NS_PER_MS)
/* The prefilter: a straight edge one converter clock wide has its null there.
 */
#define PREFILTER_RAMP_FS (37 * VIDADC_FS_PER_NS)

const VidadcPartFlaws *sda9206_flaws(const Sda9206 *sda)
{
    /* The worst: 3 codes of offset at 0 dB, 3 of gain mismatch, and 45 dB. */
    static const VidadcPartFlaws parts[] = {
        [VIDADC_PART_TYPICAL] = { 4000, 6000, 1000, 0 },
        [VIDADC_PART_WORST] = { 23500, 5880, 3300, 0 },
    };

    return &parts[sda->chip.settings.part];
}

void sda9206_derive(Sda9206 *sda)
{
    VidadcChip *chip = &sda->chip;

    if (chip->signal->ops) {
        vidadc_sampler_connect(
            &chip->sampler, chip->signal,
            (VidadcFrontEnd){ .noise_uv = sda9206_flaws(sda)->noise_uv,
                              .ramp_fs = PREFILTER_RAMP_FS });
    }
    sda9206_sync_derive(sda);
    sda9206_hpll_derive(sda);
    sda9206_pulses_derive(sda);
    sda9206_convert_derive(sda);
}

static void update(Sda9206 *sda, int64_t now_ns)
{
    Sda9206Lock lock = sda->hpll.lock;
    int64_t line_fs = sda->hpll.line_fs;
    int ticks = sda->hpll.ticks;

    sda9206_derive(sda);
    sda9206_lines_update(sda, now_ns);
    if (lock != sda->hpll.lock || line_fs != sda->hpll.line_fs ||
        ticks != sda->hpll.ticks) {
        sda->state.pll_start_ns = now_ns;
    }
}

static void reset(VidadcChip *chip, int64_t now_ns)
{
    Sda9206 *sda = (Sda9206 *)chip;

    sda->state = (Sda9206State){ .por = true,
                                 .resin_low = sda->state.resin_low,
                                 .reset_end_ns = now_ns,
                                 .pll_start_ns = now_ns,
                                 .free_start_ns = now_ns,
                                 .range_ns = now_ns };
    vidadc_registers_reset(chip->model, sda->state.regs);
    update(sda, now_ns);
}

static void input_changed(VidadcChip *chip, int64_t now_ns)
{
    sda9206_latch_range((Sda9206 *)chip, false, now_ns);
    update((Sda9206 *)chip, now_ns);
}

static void set_resin(VidadcChip *chip, int index, bool high, int64_t now_ns)
{
    Sda9206State *state = &((Sda9206 *)chip)->state;

    if (state->resin_low == high) {
        state->resin_low = !high;
        reset(chip, now_ns);
    }
}

static uint32_t outputs(const VidadcChip *chip, int64_t now_ns,
                        int64_t *change_ns)
{
    const Sda9206 *sda = (const Sda9206 *)chip;
    int64_t release_ns = sda->state.reset_end_ns + RESOUTN_STRETCH_NS;
    uint32_t levels = 0;

    for (int pin = SDA9206_OUTPUT_H1I1; pin <= SDA9206_OUTPUT_H2I2; pin++) {
        if (sda9206_get(sda, SDA9206_PINS, SDA9206_PINS_SELECT_I(pin)) &&
            sda9206_get(sda, SDA9206_PINS, SDA9206_PINS_I(pin))) {
            levels |= 1u << pin;
        }
    }
    if (sda->state.resin_low) {
        return levels;
    }
    if (now_ns < release_ns) {
        *change_ns = release_ns;
        return levels;
    }
    return levels | 1u << SDA9206_OUTPUT_RESOUTN;
}

static uint8_t peek(const VidadcChip *chip, uint8_t address, int64_t now_ns)
{
    const Sda9206 *sda = (const Sda9206 *)chip;

    return address < SDA9206_REGISTERS ? sda->state.regs[address] : 0;
}

static uint8_t peek_status(VidadcChip *chip, int64_t now_ns)
{
    Sda9206 *sda = (Sda9206 *)chip;

    return (uint8_t)(sda9206_lock_status(sda, now_ns) |
                     sda9206_field_status(sda, now_ns) |
                     sda->state.por * SDA9206_STATUS0_POR);
}

static void write_register(VidadcChip *chip, uint8_t address, uint8_t value,
                           int64_t now_ns)
{
    Sda9206 *sda = (Sda9206 *)chip;
    Sda9206State *state = &sda->state;

    if (address >= SDA9206_REGISTERS) {
        state->stray_address = address;
    } else if (value != state->regs[address]) {
        sda9206_latch_range(sda, true, now_ns);
        if (!sda9206_runs_free(sda)) {
            state->free_start_ns = now_ns;
        }
        state->regs[address] = value;
        update(sda, now_ns);
    }
}

static uint8_t next_address(Sda9206State *state)
{
    return state->pointer == UINT8_MAX ? UINT8_MAX : state->pointer++;
}

static bool i2c_start(VidadcChip *chip, bool reading, int64_t now_ns)
{
    Sda9206State *state = &((Sda9206 *)chip)->state;

    if (state->resin_low) {
        return false;
    }
    state->bus = reading ? SDA9206_BUS_STATUS0 : SDA9206_BUS_SUBADDRESS;
    state->pointer = state->subaddress;
    return true;
}

static bool i2c_write(VidadcChip *chip, uint8_t byte, int64_t now_ns)
{
    Sda9206 *sda = (Sda9206 *)chip;
    Sda9206State *state = &sda->state;

    switch (state->bus) {
    case SDA9206_BUS_SUBADDRESS:
        state->subaddress = state->pointer = byte;
        state->bus = SDA9206_BUS_WRITING;
        return true;
    case SDA9206_BUS_WRITING:
        write_register(chip, next_address(state), byte, now_ns);
        return true;
    default:
        return false;
    }
}

static uint8_t i2c_read(VidadcChip *chip, int64_t now_ns)
{
    Sda9206 *sda = (Sda9206 *)chip;
    Sda9206State *state = &sda->state;
    uint8_t byte;

    switch (state->bus) {
    case SDA9206_BUS_STATUS0:
        byte = peek_status(chip, now_ns);
        state->por = false;
        state->bus = SDA9206_BUS_STATUS1;
        return byte;
    case SDA9206_BUS_STATUS1:
        sda9206_latch_range(sda, true, now_ns);
        byte = state->range_bits;
        state->range_bits = 0;
        state->bus = SDA9206_BUS_READING;
        return byte;
    case SDA9206_BUS_READING:
        return peek(chip, next_address(state), now_ns);
    default:
        return 0xff; /* nobody pulls SDA down */
    }
}

static void i2c_stop(VidadcChip *chip)
{
    ((Sda9206 *)chip)->state.bus = SDA9206_BUS_IDLE;
}

static int i2c_target(const VidadcChip *chip)
{
    const Sda9206State *state = &((const Sda9206 *)chip)->state;

    switch (state->bus) {
    case SDA9206_BUS_STATUS0:
    case SDA9206_BUS_STATUS1:
        return VIDADC_STATUS_BYTE + state->bus - SDA9206_BUS_STATUS0;
    case SDA9206_BUS_WRITING:
    case SDA9206_BUS_READING:
        return state->pointer;
    default:
        return VIDADC_NO_REGISTER;
    }
}

static void derive(VidadcChip *chip)
{
    sda9206_derive((Sda9206 *)chip);
}

static const VidadcChipOps ops = {
    .size = sizeof(Sda9206),
    .reset = reset,
    .input_changed = input_changed,
    .i2c_start = i2c_start,
    .i2c_write = i2c_write,
    .i2c_read = i2c_read,
    .i2c_stop = i2c_stop,
    .i2c_target = i2c_target,
    .walk_state = sda9206_walk_state,
    .derive = derive,
    .peek_status = peek_status,
    .peek = peek,
    .poke = write_register,
    .scope = &sda9206_scope_ops,
    .raster_lanes = sda9206_raster_lanes,
    .port_format = sda9206_port_format,
    .sync_pin_level = sda9206_sync_pin_level,
    .mark_line = sda9206_mark_line,
    .set_input = set_resin,
    .outputs = outputs,
    .describe_pins = sda9206_describe_pins,
    .pins = { .field_at = sda9206_field_at, .read_row = sda9206_read_row },
    .diagnose = sda9206_diagnose,
};

/* clang-format off */
static const VidadcFindingId findings[] = {
    FINDING_BLANKING, FINDING_CLAMP_IN_PICTURE, FINDING_CLAMP_IN_SYNC,
    FINDING_CLAMP_LEVEL, FINDING_CLAMP_MISSING, FINDING_CLAMP_ON_EDGE,
    FINDING_CLAMP_TOO_SHORT, FINDING_CLIPPING, FINDING_CLOCK_SELECT,
    FINDING_COPY_PROTECTION, FINDING_DIVIDER_MISMATCH, FINDING_FIELD_RATE,
    FINDING_FREE_RUNNING, FINDING_HS_POSITION, FINDING_LEVELS,
    FINDING_LOCK_MODE, FINDING_LUMA_DELAY, FINDING_NO_FLYWHEEL,
    FINDING_NO_REGISTER, FINDING_NO_SUPPRESSION, FINDING_OUTPUTS_OFF,
    FINDING_OUTPUT_FORMAT, FINDING_PLL_UNLOCKED, FINDING_POWERED_DOWN,
    FINDING_RESERVED_BITS, FINDING_SEPARATOR_THRESHOLD, FINDING_SHORT_LINE,
    FINDING_SYNC_LEVEL, FINDING_SYNC_POLARITY, FINDING_SYNC_SELECT,
    FINDING_SYNC_WIDTH, FINDING_VALUE_NOT_ALLOWED, FINDING_VSYNC_OFFSET,
    FINDING_IDS
};
/* clang-format on */

static const VidadcChipDescription details = {
    .registers = vidadc_sda9206_names,
    .own_registers = sda9206_unused_registers,
    .last_register = SDA9206_REGISTERS - 1,
    .sync_pins = VIDADC_TEXTS("hs", "vs", "bln", "h1", "h2"),
    .lanes = { "port B", "port A" },
    .fixed_clock = true,
    .max_scl_hz = 400000,
    .findings = findings,
    .sliders = sda9206_sliders,
    .mistakes = sda9206_mistakes,
};

const VidadcChipModel vidadc_sda9206 = {
    .name = "sda9206",
    .compatible = "siemens,sda9206",
    .description = "Siemens SDA 9206 video digitizer",
    .address = 0x58,
    .status_bytes = 2,
    /* The converters run in 1fh mode only; this is its lock range at INC = 6.
     */
    .max_clock_hz = 13500000,
    .min_line_hz = 14941,
    .max_line_hz = 16447,
    .properties =
        (const VidadcProperty[]){ VIDADC_CHIP_COMMON_PROPERTIES, { 0 } },
    .source_defaults =
        VIDADC_TEXTS("mode", "576i", "encoding", "ypbpr", "sync", "green"),
    .inputs = VIDADC_TEXTS("resin"),
    .outputs = VIDADC_TEXTS("h1i1", "h2i2", "resoutn"),
    .details = &details,
    .ops = &ops,
};
