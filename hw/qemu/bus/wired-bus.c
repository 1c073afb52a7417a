/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "trace/trace-hw_i2c.h"
#include "../devices.h"
#include "../remark.h"

#define TYPE_MULTIPLEXER "pca954x"
#define TYPE_EEPROM "at24c-eeprom"
#define GENERAL_CALL 0
/* In the place of an address, for a scan */
#define ALL_MULTIPLEXERS 0xfe
#define RELEASED_BYTE 0xff
/* Where the makers put these two kinds, with three address pins each */
#define EEPROM_ADDRESSES 0x50
#define MULTIPLEXER_ADDRESSES 0x70
#define ADDRESS_PINS 0x07
#define SILENCE "I2C: nothing answers at address 0x%02x; "

static bool is_a(const void *object, const char *type)
{
    return object_dynamic_cast(OBJECT(object), type);
}

/* QEMU names a multiplexer's buses "i2c.0" and so on. */
static int channel_of(const BusState *bus)
{
    return (int)g_ascii_strtoll(strchr(bus->name, '.') + 1, NULL, 10);
}

static bool is_open(const BusState *bus)
{
    return !is_a(bus->parent, TYPE_MULTIPLEXER) ||
           extract64(object_property_get_uint(OBJECT(bus->parent), "open",
                                              &error_abort),
                     channel_of(bus), 1);
}

bool vidadc_i2c_match_own_address(I2CSlave *slave, uint8_t address,
                                  bool broadcast, I2CNodeList *found)
{
    I2CSlaveClass *usual =
        I2C_SLAVE_CLASS(object_class_by_name(TYPE_I2C_SLAVE));

    return !broadcast && usual->match_and_add(slave, address, false, found);
}

static void match(I2CSlave *slave, uint8_t address, I2CNodeList *found)
{
    /* QEMU's own would answer a general call, and stop at the first channel. */
    if (is_a(slave, TYPE_MULTIPLEXER) || is_a(slave, TYPE_EEPROM)) {
        vidadc_i2c_match_own_address(slave,
                                     address == ALL_MULTIPLEXERS &&
                                             is_a(slave, TYPE_MULTIPLEXER)
                                         ? slave->address
                                         : address,
                                     false, found);
    } else {
        I2C_SLAVE_GET_CLASS(slave)->match_and_add(
            slave, address, address == GENERAL_CALL, found);
    }
}

static void scan(BusState *root, uint8_t address, bool even_if_closed,
                 I2CNodeList *found)
{
    GQueue buses = G_QUEUE_INIT;

    for (BusState *bus = root; bus; bus = g_queue_pop_head(&buses)) {
        BusChild *child;
        BusState *below;

        QTAILQ_FOREACH (child, &bus->children, sibling) {
            DeviceState *device = child->child;

            match(I2C_SLAVE(device), address, found);
            QLIST_FOREACH (below, &device->child_bus, sibling) {
                if (is_a(device, TYPE_VIDADC_I2C_BRANCH) ||
                    (is_a(device, TYPE_MULTIPLEXER) &&
                     (even_if_closed || is_open(below)))) {
                    g_queue_push_tail(&buses, below);
                }
            }
        }
    }
}

static void forget(I2CNodeList *devices)
{
    I2CNode *node, *next;

    QLIST_FOREACH_SAFE(node, devices, next, next)
    {
        g_free(node);
    }
    QLIST_INIT(devices);
}

/* "left and right", or with @places, "left (behind 0x70:0) and ..." */
static char *list_names(const I2CNodeList *devices, bool places)
{
    GString *names = g_string_new(NULL);
    I2CNode *node;

    QLIST_FOREACH (node, devices, next) {
        const BusState *bus = qdev_get_parent_bus(DEVICE(node->elt));

        g_string_append_printf(names, "%s%s", names->len ? " and " : "",
                               vidadc_device_name(DEVICE(node->elt)));
        if (places && is_a(bus->parent, TYPE_MULTIPLEXER)) {
            g_string_append_printf(names, " (behind %#04x:%d)",
                                   I2C_SLAVE(bus->parent)->address,
                                   channel_of(bus));
        }
    }
    return g_string_free(names, false);
}

static const char *digitizer_at(uint8_t address)
{
    for (int i = 0; vidadc_chip_models[i]; i++) {
        /* The lowest bit is a pin. */
        if (vidadc_chip_models[i]->address == (address & ~1)) {
            return vidadc_chip_models[i]->name;
        }
    }
    return NULL;
}

static const char *likely_kind(uint8_t address)
{
    switch (address & ~ADDRESS_PINS) {
    case EEPROM_ADDRESSES:
        return "eeprom";
    case MULTIPLEXER_ADDRESSES:
        return "pca9548";
    default:
        return digitizer_at(address) ?: "registers";
    }
}

static void remark_on_silence(const VidadcWiredBus *wired, uint8_t address)
{
    I2CNodeList closed = QLIST_HEAD_INITIALIZER(closed);
    g_autofree char *names = NULL;

    scan(BUS(wired->bus), address, true, &closed);
    names = list_names(&closed, true);
    forget(&closed);
    if (*names) {
        vidadc_board_remark(VIDADC_REMARK_UNANSWERED,
                            SILENCE "no channel is open to %s", address, names);
        return;
    }
    vidadc_board_remark(
        digitizer_at(address) ? VIDADC_REMARK_NO_DIGITIZER
                              : VIDADC_REMARK_UNANSWERED,
        SILENCE "if your board has a device there, add --device %s@0x%02x%s",
        address, likely_kind(address), address,
        (address & ~ADDRESS_PINS) == EEPROM_ADDRESSES ? ",file=FILE" : "");
}

static void remark_on_clash(const I2CNodeList *devices, uint8_t address)
{
    g_autofree char *names = list_names(devices, true);

    vidadc_board_remark(VIDADC_REMARK_SET_UP,
                        "I2C: %s answer at address 0x%02x together, so each "
                        "takes what is written, and a read has a 0 wherever "
                        "one sends it; open one channel at a time",
                        names, address);
}

/* A digitizer that took part knows the register, and any fault that struck. */
static void report(const VidadcWiredBus *wired, VidadcBusEvent event)
{
    const I2CNodeList *devices = &wired->bus->current_devs;
    I2CNode *first = QLIST_FIRST(devices);
    VidadcProbeRecord record = { .event = event };

    record.event.target = VIDADC_NO_REGISTER;
    for (I2CNode *node = first; node; node = QLIST_NEXT(node, next)) {
        VidadcChipDevice *chip = (VidadcChipDevice *)object_dynamic_cast(
            OBJECT(node->elt), TYPE_VIDADC_CHIP);

        if (chip && !(record.chip && record.event.fault)) {
            record.chip = chip->chip;
            if (event.kind != VIDADC_BUS_STOP && !event.fault) {
                record.event.target = chip->latest_event.target;
                record.event.fault = chip->latest_event.fault;
            }
        }
    }
    if (first && QLIST_NEXT(first, next)) {
        g_autofree char *names = list_names(devices, false);

        record.device = g_intern_string(names);
        record.is_clash = true;
    } else if (first) {
        record.device = vidadc_device_name(DEVICE(first->elt));
    }
    vidadc_probes_add(wired->probes, record);
}

/* A multiplexer waits for a real stop, even if others were addressed since. */
static void switch_multiplexers(I2CBus *bus)
{
    I2CNodeList multiplexers = QLIST_HEAD_INITIALIZER(multiplexers);
    I2CNode *node;

    scan(BUS(bus), ALL_MULTIPLEXERS, false, &multiplexers);
    QLIST_FOREACH (node, &multiplexers, next) {
        if (is_a(node->elt, TYPE_MULTIPLEXER)) {
            I2C_SLAVE_GET_CLASS(node->elt)->event(node->elt, I2C_FINISH);
        }
    }
    forget(&multiplexers);
}

static void wired_stop(void *opaque)
{
    report(opaque, (VidadcBusEvent){ .kind = VIDADC_BUS_STOP });
    switch_multiplexers(((VidadcWiredBus *)opaque)->bus);
}

/* For a start, a multiplexer needs no event, and must get no I2C_FINISH. */
static bool tell_all(const I2CBus *bus, enum i2c_event event, const char *name)
{
    bool acknowledged = false;
    I2CNode *node;

    QLIST_FOREACH (node, &bus->current_devs, next) {
        I2CSlaveClass *class = I2C_SLAVE_GET_CLASS(node->elt);

        trace_i2c_event(name, node->elt->address);
        acknowledged |= !class->event || is_a(node->elt, TYPE_MULTIPLEXER) ||
                        !class->event(node->elt, event);
    }
    return acknowledged;
}

static int wired_start(void *opaque, uint8_t address, enum i2c_event event)
{
    VidadcWiredBus *wired = opaque;
    I2CBus *bus = wired->bus;
    I2CNode *first = QLIST_FIRST(&bus->current_devs);
    bool is_new = !first || first->elt->address != address;
    VidadcBusEvent start = { .kind = VIDADC_BUS_START,
                             .byte = address << 1 | (event == I2C_START_RECV),
                             .nacked = true };

    if (is_new) {
        tell_all(bus, I2C_FINISH, "finish");
        forget(&bus->current_devs);
        bus->broadcast = address == GENERAL_CALL;
        scan(BUS(bus), address, false, &bus->current_devs);
        first = QLIST_FIRST(&bus->current_devs);
    }
    if (!first) {
        if (address != GENERAL_CALL) {
            remark_on_silence(wired, address);
        }
        report(wired, start);
        wired_stop(wired);
        return -1;
    }
    if (is_new && !bus->broadcast && QLIST_NEXT(first, next)) {
        remark_on_clash(&bus->current_devs, address);
    }
    wired->transfers++;
    if (vidadc_fault_fires(&wired->nack)) {
        start.fault = "nack-address";
    } else {
        start.nacked = !tell_all(bus, event, "start");
    }
    report(wired, start);
    if (start.nacked && (is_new || start.fault)) {
        i2c_end_transfer(bus);
    }
    return start.nacked ? -1 : 0;
}

static int wired_send(void *opaque, uint8_t byte)
{
    VidadcWiredBus *wired = opaque;
    VidadcBusEvent write = { VIDADC_BUS_WRITE, byte, .nacked = true };
    I2CNode *node;

    /* Some of QEMU's controllers send on, and count on this answer. */
    if (QLIST_EMPTY(&wired->bus->current_devs)) {
        return 0;
    }
    QLIST_FOREACH (node, &wired->bus->current_devs, next) {
        I2CSlaveClass *class = I2C_SLAVE_GET_CLASS(node->elt);

        trace_i2c_send(node->elt->address, byte);
        write.nacked &= !class->send || class->send(node->elt, byte);
    }
    report(wired, write);
    return write.nacked ? -1 : 0;
}

static uint8_t wired_recv(void *opaque)
{
    VidadcWiredBus *wired = opaque;
    VidadcBusEvent read = { VIDADC_BUS_READ, RELEASED_BYTE };
    I2CNode *node;

    if (QLIST_EMPTY(&wired->bus->current_devs) || wired->bus->broadcast) {
        return RELEASED_BYTE;
    }
    QLIST_FOREACH (node, &wired->bus->current_devs, next) {
        I2CSlaveClass *class = I2C_SLAVE_GET_CLASS(node->elt);

        read.byte &= class->recv ? class->recv(node->elt) : RELEASED_BYTE;
        trace_i2c_recv(node->elt->address, read.byte);
    }
    report(wired, read);
    return read.byte;
}

VidadcWiredBus *vidadc_wired_bus(BusState *bus)
{
    static const I2CBusOps ops = { wired_start, wired_send, wired_recv,
                                   wired_stop };
    VidadcWiredBus *wired;

    while (is_a(bus->parent, TYPE_I2C_SLAVE)) {
        bus = qdev_get_parent_bus(bus->parent);
    }
    if (!I2C_BUS(bus)->ops) {
        wired = g_new0(VidadcWiredBus, 1);
        wired->bus = I2C_BUS(bus);
        wired->probes = g_ptr_array_new();
        wired->bus->ops = &ops;
        wired->bus->opaque = wired;
    }
    return I2C_BUS(bus)->opaque;
}

void vidadc_wired_bus_loaded(VidadcWiredBus *wired)
{
    I2CBus *bus = wired->bus;

    forget(&bus->current_devs);
    /* A bus at rest has saved 0xff, which nothing has for its address. */
    scan(BUS(bus), bus->saved_address, false, &bus->current_devs);
}
