/* SPDX-License-Identifier: MIT */
#include "debug/vcd.h"

#include <inttypes.h>
#include <string.h>

#include "chip/chip-impl.h"

#define TIMESCALE_NS 10
#define QUARTER_BIT_NS 630
/* A change of register or source shows on the sync pins within this time. */
#define STRETCH_NS VIDADC_NS_PER_MS

enum {
    SCL,
    SDA,
    HSYNC,
    VSYNC,
    HSOUT,
    VSOUT,
    PINS
};

typedef struct Edge {
    int64_t time_ns;
    int pin;
    bool high;
} Edge;

struct VidadcVcd {
    FILE *file;
    VidadcChip *chip;
    GArray *edges; /* drawn, but not yet written */
    int64_t written_tick;
    int levels[PINS]; /* as written; -1 before that */

    int64_t bus_ns;
    bool in_transfer;
    bool owes_ack; /* the master's answer to a read shows in its next move */

    int64_t from_ns, to_ns; /* the stretch of sync that was drawn last */
    VidadcWire inputs[2];   /* HSYNC and VSYNC in that stretch */
};

VidadcVcd *vidadc_vcd_new(FILE *file, VidadcChip *chip, int64_t now_ns)
{
    static const char *const names[PINS] = { "SCL",   "SDA",   "HSYNC",
                                             "VSYNC", "HSOUT", "VSOUT" };
    VidadcVcd *vcd = g_new0(VidadcVcd, 1);

    vcd->file = file;
    vcd->chip = chip;
    vcd->edges = g_array_new(false, false, sizeof(Edge));
    vcd->written_tick = -1;
    vcd->bus_ns = vcd->to_ns = now_ns;
    (void)fprintf(file, "$timescale %d ns $end\n$scope module %s $end\n",
                  TIMESCALE_NS, chip->model->name);
    for (int pin = 0; pin < PINS; pin++) {
        Edge rest = { now_ns, pin, pin <= SDA };

        (void)fprintf(file, "$var wire 1 %c %s $end\n", 'a' + pin, names[pin]);
        vcd->levels[pin] = -1;
        g_array_append_val(vcd->edges, rest);
    }
    (void)fputs("$upscope $end\n$enddefinitions $end\n", file);
    return vcd;
}

static void draw(VidadcVcd *vcd, int pin, bool high, int64_t time_ns)
{
    Edge edge = { time_ns, pin, high };

    g_array_append_val(vcd->edges, edge);
}

static int by_time(const void *a, const void *b)
{
    int64_t difference =
        ((const Edge *)a)->time_ns - ((const Edge *)b)->time_ns;

    return (difference > 0) - (difference < 0);
}

static void write_time(VidadcVcd *vcd, int64_t time_ns)
{
    if (time_ns / TIMESCALE_NS > vcd->written_tick) {
        vcd->written_tick = time_ns / TIMESCALE_NS;
        (void)fprintf(vcd->file, "#%" PRId64 "\n", vcd->written_tick);
    }
}

static void write_changes(VidadcVcd *vcd, const int *levels, int64_t time_ns)
{
    for (int pin = 0; pin < PINS; pin++) {
        if (vcd->levels[pin] != levels[pin]) {
            vcd->levels[pin] = levels[pin];
            write_time(vcd, time_ns);
            (void)fprintf(vcd->file, "%d%c\n", levels[pin], 'a' + pin);
        }
    }
}

static void write_until(VidadcVcd *vcd, int64_t end_ns)
{
    const Edge *edges = (const void *)vcd->edges->data;
    int levels[PINS];
    guint count = 0;

    /* The sort is stable, so of a pin's edges at one time the last wins. */
    g_array_sort(vcd->edges, by_time);
    memcpy(levels, vcd->levels, sizeof(levels));
    while (count < vcd->edges->len && edges[count].time_ns < end_ns) {
        const Edge *edge = &edges[count++];

        levels[edge->pin] = edge->high;
        if (count == vcd->edges->len || edges[count].time_ns != edge->time_ns) {
            write_changes(vcd, levels, edge->time_ns);
        }
    }
    g_array_remove_range(vcd->edges, 0, count);
}

static void bus_step(VidadcVcd *vcd, int pin, bool high)
{
    vcd->bus_ns += QUARTER_BIT_NS;
    draw(vcd, pin, high, vcd->bus_ns);
}

/* SDA may move while SCL is high only for a start or a stop. */
static void bus_clock(VidadcVcd *vcd, bool first, bool then)
{
    bus_step(vcd, SDA, first);
    bus_step(vcd, SCL, true);
    bus_step(vcd, SDA, then);
    bus_step(vcd, SCL, then && !first);
}

void vidadc_vcd_bus_event(VidadcVcd *vcd, const VidadcBusEvent *event,
                          int64_t now_ns)
{
    bool reading = event->kind == VIDADC_BUS_READ;

    if (event->kind == VIDADC_BUS_RESET) {
        return;
    }
    vcd->bus_ns = MAX(vcd->bus_ns, now_ns);
    if (vcd->owes_ack) {
        bus_clock(vcd, !reading, !reading);
    }
    vcd->owes_ack = reading;
    if (event->kind == VIDADC_BUS_STOP) {
        if (vcd->in_transfer) {
            bus_clock(vcd, false, true);
        }
        vcd->in_transfer = false;
        return;
    }
    if (event->kind == VIDADC_BUS_START) {
        bus_clock(vcd, true, false);
        vcd->in_transfer = true;
    }
    for (int bit = 7; bit >= 0; bit--) {
        bus_clock(vcd, event->byte >> bit & 1, event->byte >> bit & 1);
    }
    if (!reading) {
        bus_clock(vcd, event->nacked, event->nacked);
    }
}

static VidadcPinLevel sync_level(VidadcVcd *vcd, int pin, int64_t time_ns)
{
    const VidadcSignal *signal = vcd->chip->signal;
    VidadcWire *wire = &vcd->inputs[pin == VSYNC];

    if (pin >= HSOUT) {
        return vidadc_sync_pin_level(vcd->chip,
                                     pin == HSOUT ? VIDADC_SYNC_PIN_LINE
                                                  : VIDADC_SYNC_PIN_FIELD,
                                     time_ns);
    }
    return signal->ops && wire->count ? vidadc_wire_level(wire, signal, time_ns)
                                      : vidadc_pin_at_rest(false);
}

/* The stretch ends with the frame, whose input wires are read here. */
static void read_inputs(VidadcVcd *vcd)
{
    const VidadcSignal *signal = vcd->chip->signal;
    int64_t frame = vidadc_signal_frame_at(signal, vcd->from_ns);

    signal->ops->wire(signal, frame, VIDADC_WIRE_HSYNC, &vcd->inputs[0]);
    signal->ops->wire(signal, frame, VIDADC_WIRE_VSYNC, &vcd->inputs[1]);
    vcd->to_ns = MIN(vcd->to_ns, vidadc_signal_time_ns(signal, frame + 1, 0));
}

int64_t vidadc_vcd_run(VidadcVcd *vcd, int64_t now_ns)
{
    /* The host may be late, or have loaded a snapshot of another time. */
    vcd->from_ns = CLAMP(vcd->to_ns, now_ns - VIDADC_IDLE_FIELD_NS, now_ns);
    write_until(vcd, vcd->from_ns);
    vcd->to_ns = vcd->from_ns + STRETCH_NS;
    if (vcd->chip->signal->ops) {
        read_inputs(vcd);
    }
    for (int pin = HSYNC; pin < PINS; pin++) {
        for (int64_t time_ns = vcd->from_ns; time_ns < vcd->to_ns;) {
            VidadcPinLevel level = sync_level(vcd, pin, time_ns);

            draw(vcd, pin, level.high, time_ns);
            time_ns = level.until_ns;
        }
    }
    return vcd->to_ns;
}

void vidadc_vcd_finish(VidadcVcd *vcd, int64_t now_ns)
{
    int64_t end_ns = MAX(vcd->bus_ns + QUARTER_BIT_NS, now_ns);

    write_until(vcd, end_ns);
    write_time(vcd, end_ns);
    g_array_unref(vcd->edges);
    g_free(vcd);
}
