/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qemu/cutils.h"
#include "qemu/timer.h"
#include "system/runstate.h"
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
    uint64_t wired; /* a bit for each line */
};

static QSLIST_HEAD(, VidadcGpioPin) pins;
static QSLIST_HEAD(, VidadcPinFunction) functions;

/*
 * While the machine stands, a snapshot may be half loaded. No time passes
 * either, so the functions lose nothing by waiting until it runs again.
 */
static bool running;

static void tell(VidadcPinFunction *function)
{
    if (function->follow && running) {
        function->follow(function);
    }
}

static void route_function(VidadcPinFunction *function)
{
    VidadcRoute route = VIDADC_ROUTE_NONE;
    VidadcGpioPin *pin;

    QSLIST_FOREACH (pin, &pins, next) {
        route = function->route(function, pin);
        if (route != VIDADC_ROUTE_NONE) {
            break;
        }
    }
    if (pin != function->pin) {
        tell(function);
        function->pin = pin;
        function->moved = true;
    }
    function->routed_as = route;
}

void vidadc_pins_reroute(void)
{
    VidadcPinFunction *function;
    VidadcGpioPin *pin;

    QSLIST_FOREACH (function, &functions, next) {
        route_function(function);
    }
    QSLIST_FOREACH (pin, &pins, next) {
        pin->wire->follow(pin);
    }
    QSLIST_FOREACH (function, &functions, next) {
        if (function->moved) {
            function->moved = false;
            tell(function);
        }
    }
}

static void on_run_state(void *opaque, bool runs, RunState state)
{
    VidadcPinFunction *function;

    if (runs) {
        vidadc_pins_reroute();
    }
    running = running || runs;
    QSLIST_FOREACH (function, &functions, next) {
        tell(function);
    }
    running = runs;
}

void vidadc_pin_function_add(VidadcPinFunction *function)
{
    if (QSLIST_EMPTY(&functions)) {
        qemu_add_vm_change_state_handler(on_run_state, NULL);
    }
    QSLIST_INSERT_HEAD(&functions, function, next);
}

void vidadc_pin_function_drive(VidadcPinFunction *function, bool high)
{
    function->low = !high;
    if (function->pin) {
        function->pin->wire->follow(function->pin);
    }
}

VidadcPinLevel vidadc_pin_function_level(const VidadcPinFunction *function,
                                         int64_t time_ns)
{
    return function->pin ? function->pin->wire->level(function->pin, time_ns)
                         : vidadc_pin_at_rest(false);
}

static MemTxResult layer_read(void *opaque, hwaddr offset, uint64_t *value,
                              unsigned size, MemTxAttrs attrs)
{
    VidadcGpioPort *port = opaque;
    MemTxResult result = memory_region_dispatch_read(
        port->registers, offset, value, size_memop(size) | MO_LE, attrs);
    VidadcGpioPin *pin;

    QSLIST_FOREACH (pin, &pins, next) {
        uint32_t bit = 0;

        if (pin->port == port) {
            bit = port->kind->input_bit(port->registers,
                                        ROUND_DOWN(offset, WORD_BYTES),
                                        pin->line) >>
                  offset % WORD_BYTES * BITS_PER_BYTE;
        }
        if (bit) {
            int64_t now_ns = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);

            *value = pin->wire->level(pin, now_ns).high ? *value | bit
                                                        : *value & ~bit;
        }
    }
    return result;
}

static MemTxResult layer_write(void *opaque, hwaddr offset, uint64_t value,
                               unsigned size, MemTxAttrs attrs)
{
    VidadcGpioPort *port = opaque;
    MemTxResult result = memory_region_dispatch_write(
        port->registers, offset, value, size_memop(size) | MO_LE, attrs);

    vidadc_pins_reroute();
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
    memory_region_init_io(&port->layer, OBJECT(port), &layer_ops, port,
                          memory_region_name(registers),
                          memory_region_size(registers));
    memory_region_add_subregion_overlap(registers->container, registers->addr,
                                        &port->layer, registers->priority + 1);
    return port;
}

bool vidadc_gpio_connect(VidadcGpioPin *pin, const char *name,
                         const VidadcWireOps *wire, Error **errp)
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
    pin->name = name;
    pin->wire = wire;
    pin->address = address;
    pin->line = (int)line;
    pin->foreseen_ns = INT64_MAX;
    QSLIST_INSERT_HEAD(&pins, pin, next);
    pin->port->wired |= BIT_ULL(line);
    input = g_strdup_printf("unnamed-gpio-in[%u]", line);
    pin->input = (qemu_irq)object_resolve_path_component(
        pin->port->registers->owner, input);
    return true;
}

void vidadc_gpio_disconnect(VidadcGpioPin *pin)
{
    if (pin->wire) {
        pin->port->wired &= ~BIT_ULL(pin->line);
        QSLIST_REMOVE(&pins, pin, VidadcGpioPin, next);
    }
}

DeviceState *vidadc_gpio_controller(const VidadcGpioPin *pin)
{
    return DEVICE(pin->port->registers->owner);
}

MemoryRegion *vidadc_gpio_registers(const VidadcGpioPin *pin)
{
    return pin->port->registers;
}

const VidadcGpioPin *vidadc_gpio_find_wire(const char *name)
{
    VidadcGpioPin *pin;

    QSLIST_FOREACH (pin, &pins, next) {
        if (g_str_equal(pin->name, name)) {
            break;
        }
    }
    return pin;
}

const VidadcGpioPin *vidadc_gpio_find_pin(uint64_t address, int line)
{
    VidadcGpioPin *pin;

    QSLIST_FOREACH (pin, &pins, next) {
        if (pin->address == address && pin->line == line) {
            break;
        }
    }
    return pin;
}

/* Two peripherals may have one pin, as both TWIs of an nRF51 often do. */
VidadcGpioDrive vidadc_gpio_drive(const VidadcGpioPin *pin)
{
    VidadcPinFunction *function;
    bool taken = false, high = true, open_drain = true;

    QSLIST_FOREACH (function, &functions, next) {
        if (function->pin == pin && function->routed_as != VIDADC_ROUTE_INPUT) {
            taken = true;
            high &= !function->low;
            open_drain &= function->routed_as == VIDADC_ROUTE_OPEN_DRAIN;
        }
    }
    return taken ? vidadc_gpio_drive_of(true, high, open_drain)
                 : pin->port->kind->drive(pin->port->registers, pin->line);
}

VidadcGpioSense vidadc_gpio_sense(const VidadcGpioPin *pin)
{
    const VidadcGpioController *kind = pin->port->kind;

    return kind->sense ? kind->sense(pin->port->registers, pin->line)
                       : VIDADC_GPIO_SENSE_EDGES;
}

bool vidadc_gpio_has_function(const VidadcGpioPin *pin)
{
    VidadcPinFunction *function;

    QSLIST_FOREACH (function, &functions, next) {
        if (function->pin == pin) {
            return true;
        }
    }
    return false;
}

void vidadc_gpio_tell_functions(const VidadcGpioPin *pin)
{
    VidadcPinFunction *function;

    QSLIST_FOREACH (function, &functions, next) {
        if (function->pin == pin) {
            tell(function);
        }
    }
}

static const TypeInfo port_types[] = {
    {
        .name = TYPE_VIDADC_GPIO_PORT,
        .parent = TYPE_OBJECT,
        .instance_size = sizeof(VidadcGpioPort),
    },
};

DEFINE_TYPES(port_types)
