/* SPDX-License-Identifier: MIT */
/*
 * A toy chip, which test_new_chip.py adds to a copy of the project. While the
 * selected one of its two inputs has separate syncs, its 10-bit lanes carry the
 * level in its registers. It has what the real chips lack: wide lanes, several
 * inputs, a high register number, and a register that is partly read-only.
 */
#include "instruments/checks.h"

#define TOY_CONTROL 0x00
#define TOY_CONTROL_SECOND_INPUT 0x01
#define TOY_CONTROL_PINS 0x30
#define TOY_LEVEL_MSB 0x40
#define TOY_LEVEL_LSB 0x41
#define TOY_LEVEL_LSB_BITS 0x03
#define TOY_CLOCKS 800
#define TOY_LANE_BITS 10

enum {
    TOY_BUS_IDLE,
    TOY_BUS_BASE,
    TOY_BUS_DATA
};

typedef struct Toy {
    VidadcChip chip;
    uint8_t regs[TOY_LEVEL_LSB + 1], bus, pointer;
    const VidadcSignal *selected;
    VidadcWire syncs[2];
    VidadcLineTiming timing;
} Toy;

static void derive(VidadcChip *chip)
{
    Toy *toy = (Toy *)chip;
    const VidadcSignal *signal = vidadc_chip_video_input(
        chip, 1 + (toy->regs[TOY_CONTROL] & TOY_CONTROL_SECOND_INPUT));

    toy->selected = signal;
    for (VidadcWireId id = VIDADC_WIRE_HSYNC; id <= VIDADC_WIRE_VSYNC; id++) {
        vidadc_wire_init(&toy->syncs[id], 0, true);
        if (signal->ops) {
            signal->ops->wire(signal, VIDADC_USUAL_FRAME, id, &toy->syncs[id]);
        }
    }
    toy->timing = vidadc_wire_line_timing(&toy->syncs[VIDADC_WIRE_HSYNC]);
    chip->clamp.floating = true;
    if (chip->signal->ops) {
        vidadc_sampler_connect(&chip->sampler, chip->signal,
                               (VidadcFrontEnd){ 0 });
    }
}

static bool has_sync(const Toy *toy)
{
    return toy->timing.lines && toy->syncs[VIDADC_WIRE_VSYNC].count;
}

static void input_changed(VidadcChip *chip, int64_t now_ns)
{
    derive(chip);
}

static void reset(VidadcChip *chip, int64_t now_ns)
{
    vidadc_registers_reset(chip->model, ((Toy *)chip)->regs);
    derive(chip);
}

static uint8_t peek(const VidadcChip *chip, uint8_t address, int64_t now_ns)
{
    return address <= TOY_LEVEL_LSB ? ((const Toy *)chip)->regs[address] : 0;
}

static void poke(VidadcChip *chip, uint8_t address, uint8_t value,
                 int64_t now_ns)
{
    uint8_t *regs = ((Toy *)chip)->regs;

    if (address <= TOY_LEVEL_LSB) {
        regs[address] =
            vidadc_register_written(chip->model, address, regs[address], value);
        derive(chip);
    }
}

/* Each of its two logic inputs shows in a bit of CONTROL while it is low. */
static void set_input(VidadcChip *chip, int index, bool high, int64_t now_ns)
{
    uint8_t *control = &((Toy *)chip)->regs[TOY_CONTROL];
    uint32_t bit = vidadc_field_make(1u << index, TOY_CONTROL_PINS);

    *control = (uint8_t)(high ? *control & ~bit : *control | bit);
}

static bool i2c_start(VidadcChip *chip, bool reading, int64_t now_ns)
{
    ((Toy *)chip)->bus = reading ? TOY_BUS_DATA : TOY_BUS_BASE;
    return true;
}

static bool i2c_write(VidadcChip *chip, uint8_t byte, int64_t now_ns)
{
    Toy *toy = (Toy *)chip;

    if (toy->bus == TOY_BUS_BASE) {
        toy->pointer = byte;
        toy->bus = TOY_BUS_DATA;
    } else {
        poke(chip, toy->pointer++, byte, now_ns);
    }
    return true;
}

static uint8_t i2c_read(VidadcChip *chip, int64_t now_ns)
{
    return peek(chip, ((Toy *)chip)->pointer++, now_ns);
}

static void i2c_stop(VidadcChip *chip)
{
    ((Toy *)chip)->bus = TOY_BUS_IDLE;
}

static int i2c_target(const VidadcChip *chip)
{
    const Toy *toy = (const Toy *)chip;

    return toy->bus == TOY_BUS_DATA ? toy->pointer : VIDADC_NO_REGISTER;
}

static void walk_state(VidadcArchive *archive, VidadcChip *chip)
{
    Toy *toy = (Toy *)chip;

    vidadc_archive_bytes(archive, toy->regs, sizeof(toy->regs));
    VIDADC_ARCHIVE(archive, toy->bus, 0, TOY_BUS_DATA);
    VIDADC_ARCHIVE(archive, toy->pointer, 0, UINT8_MAX);
}

static void field_at(void *chip, int64_t time_ns, VidadcField *field)
{
    const Toy *toy = chip;

    *field = (VidadcField){ .start_ns = time_ns,
                            .end_ns = time_ns + VIDADC_IDLE_FIELD_NS,
                            .raw_sync = &toy->syncs[VIDADC_WIRE_HSYNC] };
    if (has_sync(toy)) {
        field->frame = vidadc_signal_frame_at(toy->selected, time_ns);
        field->start_ns = vidadc_signal_time_ns(toy->selected, field->frame, 0);
        field->end_ns = field->start_ns + toy->selected->frame_ns;
        field->length_fs = toy->selected->frame_fs;
        field->clocks = TOY_CLOCKS;
        field->hsync_clocks = 1;
        field->line_fs = toy->timing.line_fs;
    }
}

static void read_wide_row(void *chip, const VidadcField *field, int row,
                          int first, int count,
                          uint16_t *const lanes[VIDADC_LANES])
{
    const uint8_t *regs = ((const Toy *)chip)->regs;

    for (int i = 0; i < count; i++) {
        lanes[0][i] = lanes[1][i] = lanes[2][i] =
            (uint16_t)(regs[TOY_LEVEL_MSB] << 2 |
                       (regs[TOY_LEVEL_LSB] & TOY_LEVEL_LSB_BITS));
    }
}

static VidadcPortFormat port_format(const VidadcChip *chip)
{
    return (VidadcPortFormat){ .span_decicodes = UINT8_MAX * 10 };
}

static VidadcPinLevel sync_pin_level(VidadcChip *chip, int pin, int64_t time_ns)
{
    const Toy *toy = (const Toy *)chip;

    return has_sync(toy)
               ? vidadc_wire_level(&toy->syncs[pin], toy->selected, time_ns)
               : vidadc_pin_at_rest(false);
}

static VidadcScopeTiming scope_timing(VidadcChip *chip, int64_t frame)
{
    return (VidadcScopeTiming){ .sliced =
                                    &((Toy *)chip)->syncs[VIDADC_WIRE_HSYNC] };
}

static VidadcLamps lamps(VidadcChip *chip, int64_t now_ns)
{
    return (VidadcLamps){ { { "Toy sync", has_sync((Toy *)chip) } } };
}

static void diagnose(VidadcDiagnosis *diagnosis)
{
    const Toy *toy = (const Toy *)diagnosis->chip;

    if (diagnosis->source && !toy->selected->ops) {
        vidadc_report(
            diagnosis, FINDING_SYNC_SELECT, VIDADC_SEVERITY_ERROR,
            vidadc_cure_write(TOY_CONTROL, toy->regs[TOY_CONTROL] ^
                                               TOY_CONTROL_SECOND_INPUT),
            "the source is on the other input");
    }
    vidadc_check_reserved(diagnosis, TOY_LEVEL_LSB);
}

static const VidadcChipOps ops = {
    .size = sizeof(Toy),
    .reset = reset,
    .input_changed = input_changed,
    .i2c_start = i2c_start,
    .i2c_write = i2c_write,
    .i2c_read = i2c_read,
    .i2c_stop = i2c_stop,
    .i2c_target = i2c_target,
    .walk_state = walk_state,
    .derive = derive,
    .peek = peek,
    .poke = poke,
    .scope = &(const VidadcScopeOps){ .timing = scope_timing, .lamps = lamps },
    .port_format = port_format,
    .sync_pin_level = sync_pin_level,
    .set_input = set_input,
    .pins = { .field_at = field_at,
              .read_wide_row = read_wide_row,
              .wide_bits = TOY_LANE_BITS },
    .diagnose = diagnose,
};

/* clang-format off */
static const VidadcRegisterName registers[] = {
    { TOY_CONTROL, "CONTROL", .read_only = TOY_CONTROL_PINS,
      .meaning = "The inputs.",
      .fields = { { "PINS", TOY_CONTROL_PINS, "Which logic inputs are low." },
                  { "SECOND_INPUT", TOY_CONTROL_SECOND_INPUT,
                    "1 selects video input 2." } } },
    { TOY_LEVEL_MSB, "LEVEL_MSB", .reset = 0x5a,
      .meaning = "The upper bits of the level." },
    { TOY_LEVEL_LSB, "LEVEL_LSB", .reserved = 0xfc, .meaning = "The rest.",
      .fields = { { "BITS", TOY_LEVEL_LSB_BITS, "Its lower bits." } } },
    { 0 },
};

static const VidadcChipDescription details = {
    .registers = registers,
    .last_register = TOY_LEVEL_LSB,
    .sync_pins = VIDADC_TEXTS("tick", "tock"),
    .lanes = { "a", "b", "c" },
    .findings = (const VidadcFindingId[]){
        FINDING_RESERVED_BITS, FINDING_SYNC_SELECT, FINDING_IDS },
    .sliders = (const VidadcSlider[]){
        { "Level", .fields = { { TOY_LEVEL_MSB, UINT8_MAX },
                               { TOY_LEVEL_LSB, TOY_LEVEL_LSB_BITS } } },
        { 0 } },
    .mistakes = (const VidadcMistake[]){
        { "Wrong socket", "The second input is selected.",
          .writes = { { { TOY_CONTROL, TOY_CONTROL_SECOND_INPUT },
                        .value = 1 } } },
        { 0 } },
};

const VidadcChipModel vidadc_toy = {
    .name = "toy",
    .compatible = "vidadc,toy",
    .description = "A toy digitizer",
    .address = 0x2a,
    .max_clock_hz = 40000000,
    .min_line_hz = 30000,
    .max_line_hz = 50000,
    .properties = (const VidadcProperty[]){
        VIDADC_CHIP_INPUT_PROPERTY("1", "2"), { 0 } },
    .source_defaults = VIDADC_TEXTS("mode", "640x480@60"),
    .inputs = VIDADC_TEXTS("left", "right"),
    .details = &details,
    .ops = &ops,
};
/* clang-format on */
