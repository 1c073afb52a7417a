/* SPDX-License-Identifier: MIT */
/* What the settings mean for a machine that runs firmware. */
#include <string.h>

#include "core/error.h"
#include "machine/qemu/board-queries.h"
#include "machine/guests.h"
#include "util/fd.h"
#include "util/paths.h"

/* The nRF51's user information registers, in its area for information */
#define NRF51_INFORMATION_ADDRESS 0x10000000
#define NRF51_UICR_ADDRESS 0x10001000
#define NRF51_UICR_BYTES 256
#define NRF51_RAM_ADDRESS 0x20000000
#define ERASED_FLASH 0xff

bool firmware_resolve_load_address(Machine *machine, const char *text,
                                   GError **error)
{
    machine->firmware.load_address = IMAGE_NO_ADDRESS;
    return !text ||
           setting_parse_number("the load address", text, UINT32_MAX,
                                &machine->firmware.load_address, error);
}

bool firmware_resolve_flash(Machine *machine, const char *text, GError **error)
{
    FirmwareGuest *guest = &machine->firmware;
    const BoardFlash *flash = &machine->board.row->flash;

    if (text && !flash->bytes && !flash->interface) {
        return vidadc_fail(error, "the %s has no flash in QEMU",
                           machine->board.name);
    }
    return !text || drive_open_flash(&guest->flash, text, flash->interface,
                                     flash->bytes, error);
}

bool firmware_resolve_card(Machine *machine, const char *text, GError **error)
{
    FirmwareGuest *guest = &machine->firmware;

    if (text && machine->board.row->card == BOARD_CARD_NONE) {
        return vidadc_fail(error, "the %s has no SD slot in QEMU",
                           machine->board.name);
    }
    return !text || drive_open_card(&guest->card, text, error);
}

/* A name such as "virt" means another board on each kind of processor. */
static bool follow_processor(MachineBoard *board, const Processor *processor,
                             GError **error)
{
    if (!processor || processor == board->processor) {
        return true;
    }
    if (board->row->name && !g_str_equal(board->row->name, "virt")) {
        return vidadc_fail(error, "it is for %s, and the %s is 32-bit Arm",
                           processor->target, board->row->name);
    }
    board->processor = processor;
    if (!g_str_equal(processor->target, "aarch64")) {
        board->row = &board_unlisted;
    }
    return query_check_board(processor->target, board->name, error);
}

/* QEMU's loader would pass over all of this without a word. */
static bool take_uicr(Machine *machine, const Image *image, GError **error)
{
    const uint64_t end = NRF51_UICR_ADDRESS + NRF51_UICR_BYTES;
    uint8_t uicr[NRF51_UICR_BYTES];

    if (!g_str_equal(machine->board.name, "microbit")) {
        return true;
    }
    if (image_copy(image, NRF51_INFORMATION_ADDRESS, NULL,
                   NRF51_UICR_ADDRESS - NRF51_INFORMATION_ADDRESS) ||
        image_copy(image, end, NULL, NRF51_RAM_ADDRESS - end)) {
        return vidadc_fail(error,
                           "it has data outside the nRF51's UICR, which is "
                           "%#x to %#x; perhaps it is for a micro:bit V2",
                           NRF51_UICR_ADDRESS, (unsigned)end - 1);
    }
    memset(uicr, ERASED_FLASH, sizeof(uicr));
    if (image_copy(image, NRF51_UICR_ADDRESS, uicr, sizeof(uicr))) {
        machine->firmware.uicr = g_bytes_new(uicr, sizeof(uicr));
    }
    return true;
}

static bool load_image(Machine *machine, const char *path, int64_t address,
                       GError **error)
{
    g_autoptr(GMappedFile) mapped = fd_map_input("firmware", path, error);
    g_autoptr(GBytes) file = mapped ? g_mapped_file_get_bytes(mapped) : NULL;
    g_auto(Image) image = { 0 };

    if (!file) {
        return false;
    }
    if (!image_parse(&image, file, path, address, error) ||
        !follow_processor(&machine->board, image.processor, error) ||
        !take_uicr(machine, &image, error)) {
        g_prefix_error(error, "firmware '%s': ", path);
        return false;
    }
    machine->firmware.elf = image_to_elf(&image, machine->board.processor);
    machine->firmware.symbols = image.processor ? g_bytes_ref(file) : NULL;
    machine->firmware.shift = image.shift;
    return true;
}

/* The processor's own flash is no drive: its image is loaded as firmware. */
static bool load_own_flash(Machine *machine, GError **error)
{
    g_autofree char *path = g_steal_pointer(&machine->firmware.flash.path);
    g_autoptr(GMappedFile) mapped = fd_map_input("flash image", path, error);
    g_autoptr(GBytes) file = mapped ? g_mapped_file_get_bytes(mapped) : NULL;

    if (file && image_has_addresses(file, path)) {
        return vidadc_fail(error,
                           "flash image '%s' is ELF or Intel HEX; give it as "
                           "--firmware",
                           path);
    }
    return file &&
           load_image(machine, path, machine->board.row->flash.address, error);
}

bool firmware_resolve_image(Machine *machine, const char *text, GError **error)
{
    FirmwareGuest *guest = &machine->firmware;
    const Board *board = machine->board.row;
    bool own_flash = guest->flash.path && !guest->flash.interface;
    g_autofree char *example = NULL;

    if (text && own_flash) {
        return vidadc_fail(error,
                           "--flash and --firmware both fill the %s's "
                           "flash",
                           machine->board.name);
    }
    if (text) {
        return load_image(machine, text, guest->load_address, error);
    }
    if (guest->load_address != IMAGE_NO_ADDRESS) {
        return vidadc_fail(error, "--load-address needs --firmware");
    }
    if (own_flash) {
        return load_own_flash(machine, error);
    }
    if (guest->flash.path || guest->card.path) {
        return (guest->flash.path && board->flash.boots) ||
               (guest->card.path && board->card == BOARD_CARD_BOOTS) ||
               vidadc_fail(error,
                           "QEMU's %s does not boot from that by itself; add "
                           "the boot loader, with --firmware",
                           machine->board.name);
    }
    /* Without an example, the user's QEMU arguments may bring the firmware. */
    if (!board->example) {
        return (machine->qemu_arguments && *machine->qemu_arguments) ||
               vidadc_fail(error,
                           "there is no example for the %s; give --firmware, "
                           "--flash or --sd",
                           machine->board.name);
    }
    example = g_strdup_printf("firmware/%s.elf", board->example);
    guest->example = paths_data(example);
    return true;
}
