/* SPDX-License-Identifier: MIT */
/* The chip's side of the rig. */
#include "rig.h"

#include <string.h>

#define FNV_PRIME UINT64_C(0x100000001b3)
/* The sync of 240p with the fewest pixels that a mode may have */
#define COARSE_240P "5.0035 256 270 294 318 240 244 247 262"
#define MAX_BURST_BYTES 8
#define USUAL_REGISTERS 0x20
#define MAX_WAIT_NS (3600 * VIDADC_NS_PER_S)
#define MAX_ROWS_READ 3
#define MAX_COLUMNS_READ 4200

void rig_see(Rig *rig, const void *data, size_t bytes)
{
    for (size_t i = 0; i < bytes; i++) {
        rig->seen = (rig->seen ^ ((const uint8_t *)data)[i]) * FNV_PRIME;
    }
}

void rig_see_number(Rig *rig, uint64_t number)
{
    rig->seen = (rig->seen ^ number) * FNV_PRIME;
}

static void see_text(Rig *rig, char *text)
{
    rig_see(rig, text, strlen(text));
    g_free(text);
}

static char *take_value(const VidadcProperty *property, Input *input)
{
    uint64_t number = take_number(input);
    int64_t offset =
        (int64_t)(number / 2 % (uint64_t)(property->max - property->min + 1));

    switch (property->type) {
    case VIDADC_PROPERTY_BOOL:
        return g_strdup(number & 1 ? "off" : "on");
    case VIDADC_PROPERTY_CHOICE:
        return g_strdup(
            property
                ->choices[number % g_strv_length((char **)property->choices)]);
    case VIDADC_PROPERTY_INT:
        return g_strdup_printf("%" G_GINT64_FORMAT,
                               number & 1 ? property->max - offset
                                          : property->min + offset);
    case VIDADC_PROPERTY_SEED:
        return g_strdup_printf("%" G_GUINT64_FORMAT, number);
    default:
        return NULL;
    }
}

const char *rig_take_setting(const VidadcProperty *table, Input *input,
                             char **value)
{
    size_t count = 1;

    while (table[count].name) {
        count++;
    }
    table += take_byte(input) % count;
    *value = take_value(table, input);
    return *value ? table->name : NULL;
}

static Rig *build(const char *chip_text)
{
    Rig *rig = g_new0(Rig, 1);

    rig->chip_text = g_strdup(chip_text);
    /* Chips are quicker to program without a signal. */
    rig->bench = bench_ready(
        chip_text, "mode=240p,sync=green,pattern=black,connected=off");
    bench_set(rig->bench, "mode=%s,pattern=ramp,connected=on", COARSE_240P);
    rig_add_capture(rig);
    return rig;
}

Rig *rig_new(const char *chip_name, Input *input)
{
    const VidadcChipModel *model = vidadc_chip_model_find(chip_name, NULL);
    g_autoptr(GString) text = g_string_new(chip_name);

    for (int i = take_byte(input) % 4; i; i--) {
        g_autofree char *value = NULL;
        const char *name = rig_take_setting(model->properties, input, &value);

        g_string_append_printf(text, ",%s=%s", name, value);
    }
    return build(text->str);
}

Rig *rig_new_like(const Rig *other)
{
    return build(other->chip_text);
}

void rig_free(Rig *rig)
{
    g_free(rig->capture);
    bench_free(rig->bench);
    g_free(rig->chip_text);
    g_free(rig);
}

/* Single bus events, in any order, as a broken master would send them. */
static void bus_event(Rig *rig, Input *input)
{
    VidadcChip *chip = rig->bench->chip;
    int64_t now_ns = rig->bench->now_ns;
    uint8_t byte = take_byte(input);

    switch (take_byte(input) % 4) {
    case 0:
        rig_see_number(rig, vidadc_chip_i2c_start(chip, byte & 1, now_ns));
        break;
    case 1:
        rig_see_number(rig, vidadc_chip_i2c_write(chip, byte, now_ns));
        break;
    case 2:
        rig_see_number(rig, vidadc_chip_i2c_read(chip, now_ns));
        break;
    default:
        vidadc_chip_i2c_stop(chip);
    }
}

static void transfer(Rig *rig, Input *input, bool reading)
{
    VidadcChip *chip = rig->bench->chip;
    int64_t now_ns = rig->bench->now_ns;
    uint8_t address = take_byte(input);

    vidadc_chip_i2c_start(chip, false, now_ns);
    vidadc_chip_i2c_write(
        chip, address & 0x80 ? take_byte(input) : address % USUAL_REGISTERS,
        now_ns);
    if (reading) {
        vidadc_chip_i2c_start(chip, true, now_ns);
    }
    for (int i = take_byte(input) % MAX_BURST_BYTES; i >= 0; i--) {
        rig_see_number(rig, reading ? vidadc_chip_i2c_read(chip, now_ns)
                                    : vidadc_chip_i2c_write(
                                          chip, take_byte(input), now_ns));
    }
    vidadc_chip_i2c_stop(chip);
}

static void write_registers(Rig *rig, Input *input)
{
    transfer(rig, input, false);
}

static void read_registers(Rig *rig, Input *input)
{
    transfer(rig, input, true);
}

static void wait(Rig *rig, Input *input)
{
    rig->bench->now_ns += (int64_t)(take_number(input) % MAX_WAIT_NS);
}

static void set_source(Rig *rig, const char *name, const char *value)
{
    Bench *bench = rig->bench;
    g_autoptr(GError) error = NULL;
    bool taken =
        vidadc_source_set(bench->source, name, value, bench->now_ns, &error);

    check_verdict(taken, error);
    if (taken) {
        vidadc_chip_input_changed(bench->chip, bench->now_ns);
    }
}

static void change_source(Rig *rig, Input *input)
{
    g_autofree char *value = NULL;
    const char *name =
        rig_take_setting(vidadc_source_properties, input, &value);

    if (name) {
        set_source(rig, name, value);
    }
}

/* Any timing, with a small picture: drawing a large one only costs time. */
static void take_modeline(Rig *rig, Input *input)
{
    g_autoptr(GString) line = g_string_new(NULL);

    g_string_printf(line, "%d.%d", take_byte(input) * 2, take_byte(input));
    for (int axis = 0; axis < 2; axis++) {
        int edge = 1 + take_byte(input);

        for (int i = 0; i < 4; i++) {
            g_string_append_printf(line, " %d", edge);
            edge += (int)(take_number(input) % VIDADC_MAX_CLOCKS);
        }
    }
    g_string_append(line, take_byte(input) & 1 ? " interlace" : "");
    set_source(rig, "mode", line->str);
}

static void change_mode(Rig *rig, Input *input)
{
    static const char *const modes[] = {
        "240p", "288p", "480i", "576i", "480p", "640x350@85", "720p", NULL,
    };
    const char *mode = TAKE_ONE_OF(input, modes);

    if (mode) {
        set_source(rig, "mode", mode);
    } else {
        take_modeline(rig, input);
    }
}

static void disturb_chip(Rig *rig, Input *input)
{
    Bench *bench = rig->bench;
    g_autofree char *value = NULL;
    uint8_t choice = take_byte(input);
    const char *name;

    if (choice == 0) {
        vidadc_chip_reset(bench->chip, bench->now_ns);
    } else if (choice <= 2) {
        vidadc_chip_set_input(bench->chip, 0, choice & 1, bench->now_ns);
    } else {
        name = rig_take_setting(vidadc_chip_fault_properties, input, &value);
        vidadc_chip_set_fault(bench->chip, name, value, bench->now_ns, NULL);
    }
}

/* Debug reads, which must change nothing. */
static void look_inside(Rig *rig, Input *input)
{
    Bench *bench = rig->bench;
    g_autoptr(GBytes) before = rig_save(rig, RIG_CHIP), after = NULL;
    uint8_t address = take_byte(input);
    int64_t change_ns;

    see_text(rig, bench_findings(bench));
    see_text(rig, vidadc_chip_describe_pins(bench->chip));
    rig_see_number(rig, vidadc_chip_register_kind(bench->chip, address));
    rig_see_number(rig, bench_peek(bench, address));
    rig_see_number(rig,
                   vidadc_chip_outputs(bench->chip, bench->now_ns, &change_ns));
    g_assert_cmpint(change_ns, >, bench->now_ns);
    after = rig_save(rig, RIG_CHIP);
    g_assert_true(g_bytes_equal(before, after));
}

static void read_pixels(Rig *rig, Input *input)
{
    Bench *bench = rig->bench;
    g_autofree uint8_t *pixels = NULL;
    VidadcRaster raster;
    VidadcRect area;
    size_t bytes;

    g_assert_cmpint(bench_field(bench).end_ns, >, bench->now_ns);
    if (!vidadc_raster_find(&raster, &bench->pins,
                            vidadc_chip_raster_format(bench->chip),
                            bench->now_ns)) {
        return;
    }
    area.x = (int)(take_number(input) % (uint64_t)(raster.width + 1));
    area.y = (int)(take_number(input) % (uint64_t)(raster.height + 1));
    area.width =
        MAX_COLUMNS_READ - (int)(take_number(input) % MAX_COLUMNS_READ);
    area.height = 1 + take_byte(input) % MAX_ROWS_READ;
    bytes = 3 * (size_t)area.width * (size_t)area.height;
    pixels = g_malloc(bytes);
    vidadc_raster_read(&raster, &rig->capture->unpacker, area,
                       VIDADC_CAP_OUTPUT_RGB24, pixels);
    rig_see(rig, pixels, bytes);
    bench->now_ns = raster.end_ns;
}

void rig_chip_step(Rig *rig, Input *input)
{
    static void (*const steps[])(Rig *, Input *) = {
        write_registers, write_registers, write_registers,
        read_registers,  bus_event,       wait,
        change_source,   change_source,   change_mode,
        disturb_chip,    look_inside,     read_pixels,
    };

    TAKE_ONE_OF(input, steps)(rig, input);
}

void rig_step(Rig *rig, Input *input)
{
    if (take_byte(input) & 1) {
        rig_chip_step(rig, input);
    } else {
        rig_capture_step(rig, input);
    }
}
