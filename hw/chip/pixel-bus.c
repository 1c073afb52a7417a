/* SPDX-License-Identifier: MIT */
#include "chip/pixel-bus.h"

#include "capture/measure.h"
#include "chip/chip-impl.h"

typedef struct Line {
    VidadcField field;
    int row;
    int64_t base_ns, start_fs; /* it starts @start_fs after @base_ns */
    int64_t delay_fs;          /* of its clock, by the sampling phase */
} Line;

static int64_t clock_ns(const Line *line, int clock)
{
    int64_t period_fs = line->field.line_fs / line->field.clocks;

    return line->base_ns +
           vidadc_div_floor(line->start_fs + line->delay_fs + clock * period_fs,
                            VIDADC_FS_PER_NS);
}

/* The line in progress at @time_ns, counted in the field at @field_ns. */
static Line line_in_field(VidadcChip *chip, int64_t time_ns, int64_t field_ns)
{
    Line line = { 0 };
    VidadcField *field = &line.field;
    VidadcLineMark mark;

    chip->model->ops->pins.field_at(chip, field_ns, field);
    if (!field->clocks) {
        return line;
    }
    if (field->length_fs) {
        mark = (VidadcLineMark){ field->frame, field->row0_fs, field->start_ns,
                                 -field->vsync_delay_fs };
    } else {
        mark = chip->model->ops->mark_line(chip, time_ns);
        field->frame = mark.frame;
        field->row0_fs = mark.row0_fs;
    }
    line.row = (int)vidadc_div_floor(
        (time_ns - mark.base_ns) * VIDADC_FS_PER_NS - mark.start_fs,
        field->line_fs);
    line.base_ns = mark.base_ns;
    line.start_fs = mark.start_fs + line.row * field->line_fs;
    return line;
}

/* A line in which a field begins is that field's, unless it is a second one. */
static Line line_at(VidadcChip *chip, int64_t time_ns)
{
    Line line = line_in_field(chip, time_ns, time_ns);
    int64_t middle_ns;

    if (!line.field.clocks) {
        return line;
    }
    middle_ns = clock_ns(&line, line.field.clocks / 2);
    line = line_in_field(chip, middle_ns,
                         MAX(clock_ns(&line, line.field.clocks), 0));
    if (line.field.length_fs &&
        line.row < vidadc_field_layout(&line.field).second) {
        line = line_in_field(chip, middle_ns, MAX(line.field.start_ns - 1, 0));
    }
    return line;
}

/*
 * Each pin is taken in mid-period, clear of edges that go with the clock. Only
 * the line pulse follows the phase. The others are taken as if they did too, so
 * that a field begins in the same line at every phase.
 */
static void add_sync_pin(VidadcPixelBus *bus, VidadcChip *chip,
                         const Line *line, int pin)
{
    int64_t offset_ns =
        line->field.line_fs / VIDADC_FS_PER_NS / bus->count / 2 -
        (pin == VIDADC_SYNC_PIN_LINE ? 0 : line->delay_fs / VIDADC_FS_PER_NS);
    VidadcPinLevel level = { .until_ns = INT64_MIN };

    for (VidadcClock *clock = bus->clocks; clock < bus->clocks + bus->count;
         clock++) {
        if (clock->time_ns + offset_ns >= level.until_ns) {
            level = vidadc_sync_pin_level(chip, pin,
                                          MAX(clock->time_ns + offset_ns, 0));
        }
        clock->pins |= level.high << pin;
    }
}

static void convert(VidadcPixelBus *bus, VidadcChip *chip, const Line *line)
{
    const char *const *pins = vidadc_sync_pin_names(chip->model);
    int64_t period_fs = line->field.line_fs / line->field.clocks;
    int64_t start_ns = clock_ns(line, 0);
    uint64_t time_fs =
        (uint64_t)vidadc_mod(line->start_fs + line->delay_fs, VIDADC_FS_PER_NS);

    bus->count = line->field.clocks;
    bus->next = 0;
    vidadc_chip_pins(chip).read_row(
        chip, &line->field, line->row, 0, bus->count,
        (uint8_t *const[]){ bus->lanes[0], bus->lanes[1], bus->lanes[2] });
    for (int i = 0; i < bus->count; i++, time_fs += (uint64_t)period_fs) {
        bus->clocks[i] = (VidadcClock){
            .time_ns = start_ns + (int64_t)(time_fs / VIDADC_FS_PER_NS),
            .data = { bus->lanes[0][i], bus->lanes[1][i], bus->lanes[2][i] },
        };
    }
    for (int pin = 0; pins[pin]; pin++) {
        add_sync_pin(bus, chip, line, pin);
    }
}

static Line delayed_line_at(VidadcChip *chip, int64_t time_ns)
{
    int64_t delay_fs = chip->model->ops->port_format(chip).output_delay_fs;
    Line line = line_at(chip, MAX(time_ns - delay_fs / VIDADC_FS_PER_NS, 0));

    line.delay_fs = delay_fs;
    return line;
}

/* Converts the line of the first period after @time_ns, if the clock runs. */
static bool refill(VidadcPixelBus *bus, VidadcChip *chip, int64_t time_ns)
{
    Line line = delayed_line_at(chip, time_ns);

    for (int64_t later_ns = time_ns;
         line.field.clocks && clock_ns(&line, line.field.clocks - 1) <= time_ns;
         line = delayed_line_at(chip, later_ns)) {
        later_ns += vidadc_div_ceil(line.field.line_fs, 2 * VIDADC_FS_PER_NS);
    }
    if (line.field.clocks) {
        convert(bus, chip, &line);
    }
    return line.field.clocks;
}

size_t vidadc_pixel_bus_run(VidadcPixelBus *bus, VidadcChip *chip,
                            int64_t after_ns, int64_t until_ns,
                            VidadcClock *clocks, size_t count)
{
    size_t done = 0;

    while (done < count && after_ns < until_ns) {
        const VidadcClock *clock = &bus->clocks[bus->next];

        if (bus->next == bus->count) {
            if (!refill(bus, chip, after_ns)) {
                break;
            }
        } else if (clock->time_ns <= after_ns) {
            bus->next++;
        } else if (clock->time_ns <= until_ns) {
            clocks[done++] = *clock;
            after_ns = clock->time_ns;
            bus->next++;
        } else {
            break;
        }
    }
    return done;
}
