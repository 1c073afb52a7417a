/* SPDX-License-Identifier: MIT */
/* The machine for bare-metal firmware. It always counts time in instructions.
 */
#include "core/error.h"
#include "machine/guests.h"
#include "machine/on-demand.h"

/* 32 ns an instruction; time that the guest sleeps through is skipped. */
#define ICOUNT "shift=5,sleep=off"

static const char *target(const Machine *machine)
{
    return machine->board.processor->target;
}

static bool check(const Machine *machine, GError **error)
{
    return !machine->linux_guest.modules ||
           vidadc_fail(error, "a module needs the Linux guest");
}

static bool build_parts(Machine *machine, GError **error)
{
    const char *example = machine->firmware.example;

    return on_demand_build(target(machine), example ? "firmware" : NULL,
                           example, error);
}

static void add_board(Qemu *qemu, const Machine *machine)
{
    const char *name = machine->board.name;

    board_add(qemu, &machine->board, NULL, machine->board.row->memory);
    qemu_add(qemu, "-icount", ICOUNT, NULL);
    /* Left alone, these start as 32-bit Arm, or in QEMU's own firmware. */
    if (g_str_equal(target(machine), "aarch64") && g_str_equal(name, "virt")) {
        qemu_add(qemu, "-cpu", "cortex-a57", NULL);
    } else if (g_str_has_prefix(target(machine), "riscv")) {
        qemu_add(qemu, "-bios", "none", NULL);
    }
}

static bool add_image(Qemu *qemu, const FirmwareGuest *guest, GError **error)
{
    int fd;

    if (guest->example) {
        qemu_add(qemu, "-kernel", guest->example, NULL);
    }
    if (!guest->elf) {
        return true;
    }
    fd = qemu_add_bytes(qemu, guest->elf, error);
    qemu_add_printf(qemu, "-kernel", QEMU_FILE_FORMAT, fd);
    return fd >= 0;
}

static bool add_flash(Qemu *qemu, const Machine *machine, GError **error)
{
    const BoardFlash *flash = &machine->board.row->flash;
    const FirmwareGuest *guest = &machine->firmware;
    int fd;

    /* A drive has been padded, and QEMU's serial flash starts erased. */
    if (flash->bytes && !guest->flash.path &&
        g_strcmp0(flash->interface, "mtd")) {
        qemu_add_printf(qemu, "-device", "vidadc-flash-eraser,address=%#x",
                        flash->address);
    }
    if (guest->uicr) {
        fd = qemu_add_bytes(qemu, guest->uicr, error);
        if (fd < 0) {
            return false;
        }
        qemu_add_printf(
            qemu, "-global",
            "driver=nrf51_soc.nvm,property=uicr-file,value=" QEMU_FILE_FORMAT,
            fd);
    }
    return drive_add(qemu, &guest->flash, error);
}

/* A file, since a socket could fill up and stall the guest's UART. */
static void add_console(Qemu *qemu, const Machine *machine,
                        GuestChannels *channels)
{
    const Board *board = machine->board.row;

    for (int uart = 0; uart < board->first_uart; uart++) {
        qemu_add(qemu, "-serial", "null", NULL);
    }
    for (; channels->typists <= board->more_uarts; channels->typists++) {
        g_autofree char *id =
            g_strdup_printf("vidadc-console%d", channels->typists);

        qemu_add_file_chardev(qemu, id, channels->console);
        qemu_add_printf(qemu, "-serial", "chardev:%s", id);
        qemu_add_printf(qemu, "-device",
                        "vidadc-typist,id=" MACHINE_TYPIST_ID_FORMAT
                        ",target=%s",
                        channels->typists, id);
    }
    qemu_add_printf(qemu, "-device",
                    "vidadc-witness,chardev=vidadc-events,json=on,"
                    "console=" QEMU_FILE_FORMAT,
                    channels->console);
    if (machine->semihosting) {
        qemu_add_file_chardev(qemu, "vidadc-semihosting", channels->console);
        qemu_add(qemu, "-semihosting-config",
                 "enable=on,target=native,chardev=vidadc-semihosting", NULL);
    }
}

static bool add(Qemu *qemu, const Machine *machine, GuestChannels *channels,
                GError **error)
{
    const FirmwareGuest *guest = &machine->firmware;

    add_board(qemu, machine);
    board_add_bench(qemu, machine);
    channels->screen = machine->board.has_capture ? MACHINE_CAPTURE_ID "-screen"
                                                  : MACHINE_CHIP_ID;
    channels->console = qemu_add_file(qemu, error);
    if (channels->console < 0) {
        return false;
    }
    add_console(qemu, machine, channels);
    qemu_add_printf(qemu, "-device",
                    "vidadc-observer,id=" MACHINE_OBSERVER_ID
                    ",stack-pointer=%d",
                    machine->board.processor->stack_pointer);
    channels->events = qemu_add_channel(qemu, "vidadc-events", error);
    return channels->events >= 0 && add_image(qemu, guest, error) &&
           add_flash(qemu, machine, error) &&
           drive_add(qemu, &guest->card, error);
}

const GuestOps firmware_guest_ops = {
    .target = target,
    .check = check,
    .build_parts = build_parts,
    .add = add,
};
