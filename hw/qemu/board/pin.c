/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qemu/cutils.h"
#include "lookup.h"
#include "pin.h"

#define TYPE_VIDADC_GPIO_PORT "vidadc-gpio-port"
OBJECT_DECLARE_SIMPLE_TYPE(VidadcGpioPort, VIDADC_GPIO_PORT)

#define WORD_BYTES 4

struct VidadcGpioPort {
    Object parent_obj;

    const VidadcGpioController *kind;
    MemoryRegion *registers;
    MemoryRegion layer;
    uint64_t wired, levels; /* a bit for each line */
    NotifierList written;
};

static MemTxResult layer_read(void *opaque, hwaddr offset, uint64_t *value,
                              unsigned size, MemTxAttrs attrs)
{
    VidadcGpioPort *port = opaque;
    MemTxResult result = memory_region_dispatch_read(
        port->registers, offset, value, size_memop(size) | MO_LE, attrs);

    for (uint64_t left = port->wired; left; left &= left - 1) {
        int line = ctz64(left);
        uint32_t bit =
            port->kind->input_bit(port->registers,
                                  ROUND_DOWN(offset, WORD_BYTES), line) >>
            offset % WORD_BYTES * BITS_PER_BYTE;

        *value = port->levels & BIT_ULL(line) ? *value | bit : *value & ~bit;
    }
    return result;
}

static MemTxResult layer_write(void *opaque, hwaddr offset, uint64_t value,
                               unsigned size, MemTxAttrs attrs)
{
    VidadcGpioPort *port = opaque;
    MemTxResult result = memory_region_dispatch_write(
        port->registers, offset, value, size_memop(size) | MO_LE, attrs);

    notifier_list_notify(&port->written, NULL);
    return result;
}

static const MemoryRegionOps layer_ops = {
    .read_with_attrs = layer_read,
    .write_with_attrs = layer_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
};

/* Returns NULL unless there is a controller of a kind that we know. */
static VidadcGpioPort *find_port(uint64_t address)
{
    MemoryRegion *registers = vidadc_board_registers(address);
    Object *owner = registers ? registers->owner : NULL;
    const VidadcGpioController *kind = vidadc_gpio_find_controller(owner);
    VidadcGpioPort *port;

    if (!registers || !kind) {
        return (VidadcGpioPort *)object_dynamic_cast(owner,
                                                     TYPE_VIDADC_GPIO_PORT);
    }
    port = VIDADC_GPIO_PORT(object_new(TYPE_VIDADC_GPIO_PORT));
    object_property_add_child(owner, TYPE_VIDADC_GPIO_PORT, OBJECT(port));
    object_unref(port);
    port->kind = kind;
    port->registers = registers;
    notifier_list_init(&port->written);
    memory_region_init_io(&port->layer, OBJECT(port), &layer_ops, port,
                          TYPE_VIDADC_GPIO_PORT, memory_region_size(registers));
    memory_region_add_subregion_overlap(registers->container, registers->addr,
                                        &port->layer, registers->priority + 1);
    return port;
}

bool vidadc_gpio_connect(VidadcGpioPin *pin, const char *name, Error **errp)
{
    g_autofree char *input = NULL;
    const char *end;
    uint64_t address;
    unsigned line;

    if (!pin->place || qemu_strtou64(pin->place, &end, 0, &address) ||
        *end != ':' || qemu_strtoui(end + 1, NULL, 10, &line)) {
        error_setg(errp,
                   "%s takes the GPIO controller's address and a line, such as "
                   "0x48000400:8",
                   name);
        return false;
    }
    pin->port = find_port(address);
    if (!pin->port) {
        error_setg(errp,
                   "%s: there is no GPIO controller at 0x%" PRIx64
                   " that vidadc can wire",
                   name, address);
        return false;
    }
    if (line >= pin->port->kind->lines || pin->port->wired & BIT_ULL(line)) {
        error_setg(errp, "%s: line %u is wired already, or not from 0 to %d",
                   name, line, pin->port->kind->lines - 1);
        return false;
    }
    pin->line = (int)line;
    pin->port->wired |= BIT_ULL(line);
    input = g_strdup_printf("unnamed-gpio-in[%u]", line);
    pin->input = (qemu_irq)object_resolve_path_component(
        pin->port->registers->owner, input);
    return true;
}

DeviceState *vidadc_gpio_controller(const VidadcGpioPin *pin)
{
    return DEVICE(pin->port->registers->owner);
}

void vidadc_gpio_watch(const VidadcGpioPin *pin, Notifier *notifier)
{
    notifier_list_add(&pin->port->written, notifier);
}

VidadcGpioDrive vidadc_gpio_drive(const VidadcGpioPin *pin)
{
    return pin->port->kind->drive(pin->port->registers, pin->line);
}

void vidadc_gpio_set_level(const VidadcGpioPin *pin, bool high)
{
    pin->port->levels = deposit64(pin->port->levels, pin->line, 1, high);
}

static const TypeInfo port_types[] = {
    {
        .name = TYPE_VIDADC_GPIO_PORT,
        .parent = TYPE_OBJECT,
        .instance_size = sizeof(VidadcGpioPort),
    },
};

DEFINE_TYPES(port_types)
