/* SPDX-License-Identifier: MIT */
/* QEMU's arguments for a board, and for what is fitted to it. */
#include <inttypes.h>

#include "machine/guests.h"

void board_add(Qemu *qemu, const MachineBoard *board, const char *options,
               const char *memory)
{
    g_autofree char *name = qemu_quote(board->name);

    qemu_add_printf(qemu, "-machine", "type=%s%s%s", name, options ? "," : "",
                    options ? options : "");
    if (memory) {
        qemu_add(qemu, "-m", memory, NULL);
    }
    qemu_add_networks(
        qemu, MAX(board->row->ethernet_ports, g_str_has_prefix(name, "mps2-")));
}

void board_add_bench(Qemu *qemu, const Machine *machine)
{
    const MachineBoard *board = &machine->board;
    const Pin *pins = board->wires.pins;
    /* Linux has a screen of its own. */
    bool needs_display = machine->guest != GUEST_LINUX;

    if (board->has_capture) {
        qemu_add_printf(qemu, "-device",
                        "vidadc-capture-mmio,id=" MACHINE_CAPTURE_ID
                        ",base=%#" PRIx64 ",irq=%d%s",
                        board->capture_address, board->capture_irq,
                        needs_display ? "" : ",display=off");
    }
    if (pins[WIRE_SCL].address) {
        qemu_add_printf(qemu, "-device",
                        "vidadc-gpio-i2c,id=" MACHINE_WIRES_ID
                        ",scl=" PIN_FORMAT ",sda=" PIN_FORMAT,
                        pins[WIRE_SCL].address, pins[WIRE_SCL].line,
                        pins[WIRE_SDA].address, pins[WIRE_SDA].line);
    }
    devices_add_to_qemu(qemu, machine, board->bus);
}
