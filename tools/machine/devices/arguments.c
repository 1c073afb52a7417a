/* SPDX-License-Identifier: MIT */
/* QEMU's arguments for what is on the I2C bus. */
#include "machine/guests.h"

#define BRANCH_ID "board"

static char *name_bus(const Device *device)
{
    GString *path = g_string_new(NULL);

    for (; device->behind; device = device->behind) {
        g_autofree char *step =
            g_strdup_printf("/%s/i2c.%d", device->behind->id, device->channel);

        g_string_prepend(path, step);
    }
    return g_string_free(g_string_prepend(path, "bus=" BRANCH_ID ".0"), false);
}

char *device_block_id(const Device *device, int block)
{
    return block ? g_strdup_printf("%s.%d", device->id, block)
                 : g_strdup(device->id);
}

/* QEMU's has one address, so it takes one for each block. */
static void add_eeprom(Qemu *qemu, const Device *device, const char *bus)
{
    size_t bytes = device->memory->len / device->addresses;

    for (int block = 0; block < device->addresses; block++) {
        g_autofree char *id = device_block_id(device, block);
        g_autofree char *contents =
            g_base64_encode(device->memory->data + block * bytes, bytes);

        qemu_add_printf(qemu, "-device",
                        "at24c-eeprom,id=%s,%s,address=%#x,rom-size=%zu,"
                        "contents=%s",
                        id, bus, device->address + block, bytes, contents);
    }
}

static void add_stand_in(Qemu *qemu, const Device *device, const char *bus)
{
    g_autofree char *contents =
        g_base64_encode(device->memory->data, device->memory->len);
    g_autofree char *fixed =
        g_base64_encode(device->fixed, sizeof(device->fixed));

    qemu_add_printf(qemu, "-device",
                    "vidadc-registers,id=%s,%s,address=%#x,contents=%s,"
                    "fixed=%s",
                    device->id, bus, device->address, contents, fixed);
}

static void add_chip(Qemu *qemu, const char *device, const Device *chip,
                     const Wires *wires, const char *bus, const char *more)
{
    const char *const *sync_names = vidadc_sync_pin_names(chip->chip);
    g_autoptr(GString) text = g_string_new(device);

    for (int wire = WIRE_FIRST_SYNC; wire < WIRES; wire++) {
        Pin pin = wires->pins[wire];

        if (pin.address) {
            g_string_append_printf(text, ",%s=" PIN_FORMAT,
                                   sync_names[wire - WIRE_FIRST_SYNC],
                                   pin.address, pin.line);
        }
    }
    if (!g_str_equal(chip->name, chip->id)) {
        g_string_append_printf(text, ",name=%s", chip->name);
    }
    qemu_add_printf(qemu, "-device", "%s%s%s%s", text->str, more,
                    bus ? "," : "", bus ? bus : "");
}

static void add_device(Qemu *qemu, const Device *device)
{
    g_autofree char *bus = name_bus(device);

    switch (device->kind) {
    case DEVICE_DIGITIZER:
        qemu_add(qemu, "-object", device->source_object, NULL);
        add_chip(qemu, device->chip_device, device, &device->wires, bus,
                 ",display=on");
        break;
    case DEVICE_EEPROM:
        add_eeprom(qemu, device, bus);
        break;
    case DEVICE_REGISTERS:
        add_stand_in(qemu, device, bus);
        break;
    case DEVICE_MULTIPLEXER:
        qemu_add_printf(qemu, "-device", "%s,id=%s,name=%s,%s,address=%#x",
                        device->type, device->id, device->id, bus,
                        device->address);
        break;
    }
}

static void add_at_depth(Qemu *qemu, const GPtrArray *devices, int depth,
                         bool multiplexers)
{
    for (guint i = 1; i < devices->len; i++) {
        const Device *device = devices->pdata[i];

        if (device_depth(device) == depth &&
            (device->kind == DEVICE_MULTIPLEXER) == multiplexers) {
            add_device(qemu, device);
        }
    }
}

/* The first chip comes before the others, so that its display does. */
void devices_add_to_qemu(Qemu *qemu, const Machine *machine, const char *bus)
{
    const GPtrArray *devices = machine->devices;
    const Device *chip = machine_chip(machine);
    bool is_alone = devices->len == 1;
    g_autofree char *own_bus = is_alone ? g_strdup(bus) : name_bus(chip);
    const char *more = "";

    if (!machine_captures(machine)) {
        /* Linux has a screen of its own. */
        more = machine->guest == GUEST_LINUX ? "" : ",display=on";
    } else if (!is_alone) {
        more = ",capture=" MACHINE_CAPTURE_ID;
    }
    if (!is_alone) {
        qemu_add_printf(qemu, "-device",
                        "vidadc-i2c-branch,id=" BRANCH_ID "%s%s",
                        bus ? "," : "", bus ? bus : "");
    }
    for (int depth = 0; depth < DEVICES_MAX; depth++) {
        add_at_depth(qemu, devices, depth, true);
    }
    add_chip(qemu, machine->chip_device, chip, &machine->board.wires, own_bus,
             more);
    for (int depth = 0; depth <= DEVICES_MAX; depth++) {
        add_at_depth(qemu, devices, depth, false);
    }
}
