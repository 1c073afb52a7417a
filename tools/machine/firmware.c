/* SPDX-License-Identifier: MIT */
/* The machine for bare-metal firmware. */
#include <elf.h>
#include <string.h>

#include "core/error.h"
#include "core/property.h"
#include "machine/emulator.h"
#include "machine/guests.h"
#include "machine/parts.h"
#include "util/fd.h"
#include "util/paths.h"

#define DEFAULT_MACHINE "mps2-an385"
/* A video port that QEMU leaves empty, and an interrupt that it leaves free */
#define MPS2_CAPTURE "0x41000000,31"
/* 32 ns an instruction; time that the guest sleeps through is skipped. */
#define ICOUNT "shift=5,sleep=off"

static const char *target(const Machine *machine)
{
    return "arm";
}

static const char *board_name(const Machine *machine)
{
    return machine->texts.board ? machine->texts.board : DEFAULT_MACHINE;
}

bool firmware_resolve_board(Machine *machine, GError **error)
{
    return !machine->texts.board ||
           emulator_check_board(target(machine), board_name(machine), error);
}

bool firmware_resolve_image(Machine *machine, GError **error)
{
    const char *path = machine->texts.firmware;
    g_autoptr(GMappedFile) file = NULL;
    const Elf32_Ehdr *header;

    machine->firmware.is_example = !path;
    machine->firmware.image =
        path ? g_strdup(path) : paths_data("firmware/" DEFAULT_MACHINE ".elf");
    if (!path) {
        return true;
    }
    file = fd_map_input("firmware", path, error);
    if (!file) {
        return false;
    }
    header = (const Elf32_Ehdr *)g_mapped_file_get_contents(file);
    /* QEMU would run anything else as a raw image. */
    return (g_mapped_file_get_length(file) >= sizeof(*header) &&
            !memcmp(header->e_ident, ELFMAG, SELFMAG) &&
            GUINT16_FROM_LE(header->e_type) == ET_EXEC &&
            GUINT16_FROM_LE(header->e_machine) == EM_ARM) ||
           vidadc_fail(error,
                       "firmware '%s' is not a linked ELF file for 32-bit Arm",
                       path);
}

bool firmware_resolve_capture(Machine *machine, GError **error)
{
    static const VidadcProperty base = { .name = "the capture's address",
                                         .type = VIDADC_PROPERTY_INT,
                                         .max = INT64_MAX };
    static const VidadcProperty irq = { .name = "the capture's interrupt",
                                        .type = VIDADC_PROPERTY_INT,
                                        .max = UINT16_MAX };
    const char *place = machine->texts.capture;
    int64_t address, number = -1;
    g_auto(GStrv) parts = NULL;

    if (!place && g_regex_match_simple("^mps2-an(385|386|500|511)$",
                                       board_name(machine), 0, 0)) {
        place = MPS2_CAPTURE;
    }
    if (!place || g_str_equal(place, "none")) {
        return true;
    }
    parts = g_strsplit(place, ",", 2);
    if (!vidadc_property_parse(&base, &address, parts[0] ? parts[0] : "",
                               error) ||
        (parts[1] && !vidadc_property_parse(&irq, &number, parts[1], error))) {
        return false;
    }
    machine->firmware.capture_device = g_strdup_printf(
        "vidadc-capture-mmio,id=" MACHINE_CAPTURE_ID ",base=0x%llx,irq=%d",
        (unsigned long long)address, (int)number);
    return true;
}

bool firmware_resolve_bus(Machine *machine, GError **error)
{
    const char *bus = machine->texts.i2c_bus;
    g_auto(GStrv) buses = NULL;
    g_autofree char *list = NULL, *last_name = NULL;

    if (!bus) {
        return true;
    }
    buses =
        emulator_list_i2c_buses(target(machine), board_name(machine), error);
    if (!buses) {
        return false;
    }
    /* QEMU takes a path to the bus, too. */
    last_name = g_path_get_basename(bus);
    list = g_strjoinv(", ", buses);
    return g_strv_contains((const char **)buses, last_name) ||
           vidadc_fail(error, "the %s has no I2C bus '%s'; it has: %s",
                       board_name(machine), bus, *buses ? list : "none");
}

static bool check(const Machine *machine, GError **error)
{
    return !machine->linux_guest.modules ||
           vidadc_fail(error, "a module needs the Linux guest");
}

static bool build_parts(const Machine *machine, GError **error)
{
    return parts_build_missing(target(machine),
                               machine->firmware.is_example ? "firmware" : NULL,
                               machine->firmware.image, error);
}

static void add_devices(Qemu *qemu, const Machine *machine)
{
    if (machine->firmware.capture_device) {
        qemu_add(qemu, "-device", machine->firmware.capture_device, NULL);
    }
    if (machine->texts.i2c_bus) {
        g_autofree char *bus = qemu_quote(machine->texts.i2c_bus);

        qemu_add_printf(qemu, "-device", "%s,bus=%s", machine->chip_device,
                        bus);
    } else {
        qemu_add(qemu, "-device", machine->chip_device, NULL);
    }
}

static int add_console(Qemu *qemu, const Machine *machine, GError **error)
{
    int fd;

    qemu_add(qemu, "-serial", "chardev:vidadc-console", NULL);
    if (!machine->paced) {
        return qemu_add_channel(qemu, "vidadc-console", error);
    }
    /* A socket could fill up, and the guest would see its UART stall. */
    fd = qemu_add_file(qemu, error);
    qemu_add_file_chardev(qemu, "vidadc-console", fd);
    return fd;
}

static bool add(Qemu *qemu, const Machine *machine, GuestChannels *channels,
                GError **error)
{
    g_autofree char *board = qemu_quote(board_name(machine));

    add_devices(qemu, machine);
    qemu_add_printf(qemu, "-machine", "type=%s", board);
    qemu_add(qemu, "-kernel", machine->firmware.image, NULL);
    if (g_str_has_prefix(board, "mps2-")) {
        /* QEMU warns of an Ethernet port that leads nowhere. */
        qemu_add(qemu, "-nic", "user,restrict=on", NULL);
    }
    if (machine->paced || machine->linux_guest.screenshot) {
        qemu_add(qemu, "-icount", ICOUNT, NULL);
    }
    channels->reports = add_console(qemu, machine, error);
    return channels->reports >= 0;
}

const GuestOps firmware_guest_ops = {
    .target = target,
    .check = check,
    .build_parts = build_parts,
    .add = add,
};
