/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qapi/visitor.h"
#include "../devices.h"

static const char *wire_name(const VidadcSyncWire *wire)
{
    return vidadc_sync_pin_names(vidadc_chip_model(wire->chip))[wire->index];
}

static void update_wire(void *opaque)
{
    VidadcSyncWire *wire = opaque;
    VidadcPinLevel level =
        vidadc_sync_pin_level(wire->chip, wire->index, vidadc_now_ns());

    if (level.until_ns == INT64_MAX) {
        timer_del(&wire->next_edge);
    } else {
        timer_mod(&wire->next_edge, level.until_ns);
    }
    if (wire->pin.port) {
        vidadc_gpio_set_level(&wire->pin, level.high);
        qemu_set_irq(wire->pin.input, level.high);
    }
    qemu_set_irq(wire->output, level.high);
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
        timer_init_ns(&wire->next_edge, QEMU_CLOCK_VIRTUAL, update_wire, wire);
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
    for (int i = 0; i < sync->count; i++) {
        VidadcSyncWire *wire = &sync->wires[i];

        if (wire->pin.place &&
            !vidadc_gpio_connect(&wire->pin, wire_name(wire), errp)) {
            return false;
        }
    }
    return true;
}

void vidadc_sync_wires_update(VidadcSyncWires *sync)
{
    for (int i = 0; i < sync->count; i++) {
        if (sync->wires[i].pin.port || sync->wires[i].output) {
            update_wire(&sync->wires[i]);
        }
    }
}

void vidadc_sync_wires_finalize(VidadcSyncWires *sync)
{
    for (int i = 0; i < sync->count; i++) {
        timer_del(&sync->wires[i].next_edge);
        g_free(sync->wires[i].pin.place);
    }
}
