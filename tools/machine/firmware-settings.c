/* SPDX-License-Identifier: MIT */
/* What the settings mean for a machine that runs firmware. */
#include <inttypes.h>
#include <string.h>

#include "core/error.h"
#include "core/property.h"
#include "machine/emulator.h"
#include "machine/guests.h"
#include "util/fd.h"
#include "util/paths.h"

static bool parse_number(const char *name, const char *text, int64_t max,
                         int64_t *number, GError **error)
{
    const VidadcProperty property = { .name = name,
                                      .type = VIDADC_PROPERTY_INT,
                                      .max = max };

    return vidadc_property_parse(&property, number, text, error);
}

bool firmware_resolve_board(Machine *machine, const char *text, GError **error)
{
    FirmwareGuest *guest = &machine->firmware;

    guest->board_name = g_strdup(text ? text : boards[0].name);
    guest->board = board_find(guest->board_name);
    guest->processor = &processors[0];
    if (guest->board) {
        return true;
    }
    guest->board = &board_unlisted;
    guest->processor = emulator_find_board(text, error);
    return guest->processor != NULL;
}

bool firmware_resolve_load_address(Machine *machine, const char *text,
                                   GError **error)
{
    machine->firmware.load_address = IMAGE_NO_ADDRESS;
    return !text || parse_number("the load address", text, UINT32_MAX,
                                 &machine->firmware.load_address, error);
}

bool firmware_resolve_flash(Machine *machine, const char *text, GError **error)
{
    FirmwareGuest *guest = &machine->firmware;
    const BoardFlash *flash = &guest->board->flash;

    if (text && !flash->bytes && !flash->interface) {
        return vidadc_fail(error, "the %s has no flash in QEMU",
                           guest->board_name);
    }
    return !text || drive_open_flash(&guest->flash, text, flash->interface,
                                     flash->bytes, error);
}

bool firmware_resolve_card(Machine *machine, const char *text, GError **error)
{
    FirmwareGuest *guest = &machine->firmware;

    if (text && guest->board->card == BOARD_CARD_NONE) {
        return vidadc_fail(error, "the %s has no SD slot in QEMU",
                           guest->board_name);
    }
    return !text || drive_open_card(&guest->card, text, error);
}

/* A name such as "virt" means another board on each kind of processor. */
static bool follow_processor(FirmwareGuest *guest, const Processor *processor,
                             GError **error)
{
    if (!processor || processor == guest->processor) {
        return true;
    }
    if (guest->board->name && !g_str_equal(guest->board->name, "virt")) {
        return vidadc_fail(error, "it is for %s, and the %s is 32-bit Arm",
                           processor->target, guest->board->name);
    }
    guest->processor = processor;
    if (!g_str_equal(processor->target, "aarch64")) {
        guest->board = &board_unlisted;
    }
    return emulator_check_board(processor->target, guest->board_name, error);
}

static bool load_image(FirmwareGuest *guest, const char *path, int64_t address,
                       GError **error)
{
    g_autoptr(GMappedFile) mapped = fd_map_input("firmware", path, error);
    g_autoptr(GBytes) file = mapped ? g_mapped_file_get_bytes(mapped) : NULL;
    g_auto(Image) image = { 0 };

    if (!file) {
        return false;
    }
    if (!image_parse(&image, file, path, address, error) ||
        !follow_processor(guest, image.processor, error)) {
        g_prefix_error(error, "firmware '%s': ", path);
        return false;
    }
    guest->elf = image_to_elf(&image, guest->processor);
    return true;
}

/* The processor's own flash is no drive: its image is loaded as firmware. */
static bool load_own_flash(FirmwareGuest *guest, GError **error)
{
    g_autofree char *path = g_steal_pointer(&guest->flash.path);
    g_autoptr(GMappedFile) mapped = fd_map_input("flash image", path, error);
    g_autoptr(GBytes) file = mapped ? g_mapped_file_get_bytes(mapped) : NULL;

    if (file && image_has_addresses(file, path)) {
        return vidadc_fail(error,
                           "flash image '%s' is ELF or Intel HEX; give it as "
                           "--firmware",
                           path);
    }
    return file && load_image(guest, path, guest->board->flash.address, error);
}

bool firmware_resolve_image(Machine *machine, const char *text, GError **error)
{
    FirmwareGuest *guest = &machine->firmware;
    const Board *board = guest->board;
    bool own_flash = guest->flash.path && !guest->flash.interface;
    g_autofree char *example = NULL;

    if (text && own_flash) {
        return vidadc_fail(error,
                           "--flash and --firmware both fill the %s's "
                           "flash",
                           guest->board_name);
    }
    if (text) {
        return load_image(guest, text, guest->load_address, error);
    }
    if (guest->load_address != IMAGE_NO_ADDRESS) {
        return vidadc_fail(error, "--load-address needs --firmware");
    }
    if (own_flash) {
        return load_own_flash(guest, error);
    }
    if (guest->flash.path || guest->card.path) {
        return (guest->flash.path && board->flash.boots) ||
               (guest->card.path && board->card == BOARD_CARD_BOOTS) ||
               vidadc_fail(error,
                           "QEMU's %s does not boot from that by itself; add "
                           "the boot loader, with --firmware",
                           guest->board_name);
    }
    /* Without an example, the user's QEMU arguments may bring the firmware. */
    if (!board->example) {
        return (machine->qemu_arguments && *machine->qemu_arguments) ||
               vidadc_fail(error,
                           "there is no example for the %s; give --firmware, "
                           "--flash or --sd",
                           guest->board_name);
    }
    example = g_strdup_printf("firmware/%s.elf", board->example);
    guest->example = paths_data(example);
    return true;
}

bool firmware_resolve_capture(Machine *machine, const char *text,
                              GError **error)
{
    const char *place = text ? text : machine->firmware.board->capture;
    int64_t address, irq = -1;
    g_auto(GStrv) parts = NULL;

    if (!place || g_str_equal(place, "none")) {
        return true;
    }
    parts = g_strsplit(place, ",", 2);
    if (!parse_number("the capture's address", parts[0] ? parts[0] : "",
                      INT64_MAX, &address, error) ||
        (parts[1] && !parse_number("the capture's interrupt", parts[1],
                                   UINT16_MAX, &irq, error))) {
        return false;
    }
    machine->firmware.capture_device =
        g_strdup_printf("vidadc-capture-mmio,id=" MACHINE_CAPTURE_ID
                        ",base=%#" PRIx64 ",irq=%d",
                        address, (int)irq);
    return true;
}

bool firmware_resolve_wires(Machine *machine, const char *text, GError **error)
{
    FirmwareGuest *guest = &machine->firmware;

    return wires_resolve(&guest->wires, text, guest->board, machine->chip,
                         guest->example, error);
}

static char *name_listed_bus(const BoardBuses *buses, int number)
{
    return buses->addresses
               ? g_strdup_printf("controller=%#x", buses->addresses[number])
               : g_strdup_printf("bus=%s%d", buses->prefix, number);
}

/* By QEMU's name or a path to it, or by the number that ends the name. */
static bool find_unlisted_bus(FirmwareGuest *guest, const char *text,
                              GError **error)
{
    g_auto(GStrv) names = emulator_list_i2c_buses(guest->processor->target,
                                                  guest->board_name, error);
    g_autofree char *last_name = g_path_get_basename(text);
    g_autofree char *ending = g_strconcat(".", text, NULL);
    g_autofree char *list = NULL;

    for (char **name = names; name && *name; name++) {
        bool named = g_str_equal(*name, last_name);

        if (named || (!guest->board->name && g_str_has_suffix(*name, ending))) {
            g_autofree char *quoted = qemu_quote(named ? text : *name);

            guest->bus = g_strconcat("bus=", quoted, NULL);
            return true;
        }
    }
    if (!names) {
        return false;
    }
    list = g_strjoinv(", ", names);
    if (guest->board->name) {
        return vidadc_fail(error,
                           "the %s has no I2C bus '%s'; it has 0 to %d, which "
                           "QEMU names: %s",
                           guest->board_name, text,
                           guest->board->buses.count - 1, list);
    }
    return vidadc_fail(error, "the %s has no I2C bus '%s'; it has: %s",
                       guest->board_name, text, *names ? list : "none");
}

bool firmware_resolve_bus(Machine *machine, const char *text, GError **error)
{
    FirmwareGuest *guest = &machine->firmware;
    const BoardBuses *buses = &guest->board->buses;
    guint64 number = buses->usual;

    if (guest->board->name && !buses->count &&
        (text || !guest->wires.pins[WIRE_SCL].address)) {
        return vidadc_fail(error,
                           "the %s has no I2C bus in QEMU; put the chip on two "
                           "pins, such as --wire scl=%s,sda=%s",
                           guest->board_name, guest->board->scl,
                           guest->board->sda);
    }
    if (guest->wires.pins[WIRE_SCL].address) {
        guest->bus = g_strdup("bus=" MACHINE_WIRES_ID ".0");
        return !text || vidadc_fail(error,
                                    "the chip cannot be both on bus '%s' "
                                    "and on the pins scl and sda",
                                    text);
    }
    if (buses->count &&
        (!text || g_ascii_string_to_unsigned(text, 10, 0, buses->count - 1,
                                             &number, NULL))) {
        guest->bus = name_listed_bus(buses, (int)number);
        return true;
    }
    return !text || find_unlisted_bus(guest, text, error);
}
