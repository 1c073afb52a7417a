/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qapi/visitor.h"
#include "../devices.h"

/* A change of the chip throws away what was foreseen, so this is short. */
#define FORESIGHT_NS (2 * SCALE_MS)

static const char *wire_name(const VidadcSyncWire *wire)
{
    return vidadc_sync_pin_names(vidadc_chip_model(wire->chip))[wire->index];
}

static VidadcPinLevel wire_level(VidadcGpioPin *pin, int64_t time_ns)
{
    VidadcSyncWire *wire = container_of(pin, VidadcSyncWire, pin);
    int first = 0, end = wire->foreseen_count;

    while (first < end) {
        int middle = (first + end) / 2;

        if (wire->foreseen[middle].until_ns <= time_ns) {
            first = middle + 1;
        } else {
            end = middle;
        }
    }
    return first < wire->foreseen_count
               ? wire->foreseen[first]
               : vidadc_sync_pin_level(wire->chip, wire->index, time_ns);
}

static void foresee(VidadcSyncWire *wire, int64_t now_ns)
{
    int64_t time_ns = now_ns;
    int count = 0;

    while (wire->has_function && count < VIDADC_FORESEEN_LEVELS &&
           time_ns - now_ns < FORESIGHT_NS) {
        wire->foreseen[count] =
            vidadc_sync_pin_level(wire->chip, wire->index, time_ns);
        time_ns = wire->foreseen[count++].until_ns;
    }
    wire->foreseen_count = count;
    wire->pin.foreseen_ns = count ? time_ns : INT64_MAX;
}

static void renew(VidadcSyncWire *wire, int64_t now_ns)
{
    if (wire->has_function) {
        vidadc_gpio_tell_functions(&wire->pin);
        foresee(wire, now_ns);
        vidadc_gpio_tell_functions(&wire->pin);
    }
}

static void show_level(void *opaque)
{
    VidadcSyncWire *wire = opaque;
    int64_t now_ns = vidadc_now_ns(), next_ns;
    VidadcPinLevel level;

    if (now_ns >= wire->pin.foreseen_ns) {
        renew(wire, now_ns);
    }
    level = wire_level(&wire->pin, now_ns);
    next_ns = wire->output || wire->sense == VIDADC_GPIO_SENSE_EDGES
                  ? level.until_ns
                  : wire->pin.foreseen_ns;
    if (next_ns == INT64_MAX) {
        timer_del(&wire->timer);
    } else if (timer_expire_time_ns(&wire->timer) != (uint64_t)next_ns) {
        timer_mod(&wire->timer, next_ns);
    }
    qemu_set_irq(wire->pin.input,
                 level.high && wire->sense != VIDADC_GPIO_SENSE_OFF);
    qemu_set_irq(wire->output, level.high);
}

static void follow_board(VidadcGpioPin *pin)
{
    VidadcSyncWire *wire = container_of(pin, VidadcSyncWire, pin);

    wire->sense = vidadc_gpio_sense(pin);
    if (wire->has_function != vidadc_gpio_has_function(pin)) {
        wire->has_function = !wire->has_function;
        foresee(wire, vidadc_now_ns());
    }
    show_level(wire);
}

static void get_place(Object *obj, Visitor *v, const char *name, void *opaque,
                      Error **errp)
{
    g_autofree char *place = g_strdup(((VidadcGpioPin *)opaque)->place ?: "");

    visit_type_str(v, name, &place, errp);
}

static void set_place(Object *obj, Visitor *v, const char *name, void *opaque,
                      Error **errp)
{
    VidadcGpioPin *pin = opaque;

    if (DEVICE(obj)->realized) {
        error_setg(errp, "%s cannot change while the chip runs", name);
        return;
    }
    g_clear_pointer(&pin->place, g_free);
    visit_type_str(v, name, &pin->place, errp);
}

void vidadc_sync_wires_init(VidadcSyncWires *sync, DeviceState *owner,
                            VidadcChip *chip)
{
    const char *const *names = vidadc_sync_pin_names(vidadc_chip_model(chip));

    for (; names[sync->count]; sync->count++) {
        VidadcSyncWire *wire = &sync->wires[sync->count];
        const char *name = names[sync->count];

        wire->chip = chip;
        wire->index = sync->count;
        wire->pin.foreseen_ns = INT64_MAX;
        timer_init_ns(&wire->timer, QEMU_CLOCK_VIRTUAL, show_level, wire);
        qdev_init_gpio_out_named(owner, &wire->output, name, 1);
        object_property_add(OBJECT(owner), name, "string", get_place, set_place,
                            NULL, &wire->pin);
        object_property_set_description(
            OBJECT(owner), name,
            "the GPIO pin that it drives, as ADDRESS:LINE");
    }
}

bool vidadc_sync_wires_connect(VidadcSyncWires *sync, Error **errp)
{
    static const VidadcWireOps ops = { wire_level, follow_board };

    for (int i = 0; i < sync->count; i++) {
        VidadcSyncWire *wire = &sync->wires[i];

        if (wire->pin.place &&
            !vidadc_gpio_connect(&wire->pin, wire_name(wire), &ops, errp)) {
            return false;
        }
    }
    return true;
}

void vidadc_sync_wires_update(VidadcSyncWires *sync)
{
    for (int i = 0; i < sync->count; i++) {
        VidadcSyncWire *wire = &sync->wires[i];

        if (wire->pin.port) {
            renew(wire, vidadc_now_ns());
            follow_board(&wire->pin);
        } else if (wire->output) {
            show_level(wire);
        }
    }
}

void vidadc_sync_wires_finalize(VidadcSyncWires *sync)
{
    for (int i = 0; i < sync->count; i++) {
        timer_del(&sync->wires[i].timer);
        vidadc_gpio_disconnect(&sync->wires[i].pin);
        g_free(sync->wires[i].pin.place);
    }
}
