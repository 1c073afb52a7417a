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
    const char *const *sync_names = vidadc_sync_pin_names(machine->chip);
    const Pin *pins = board->wires.pins;
    g_autoptr(GString) chip = g_string_new(machine->chip_device);
    /* Linux has a screen of its own. */
    bool needs_display = machine->guest != GUEST_LINUX;

    if (board->has_capture) {
        qemu_add_printf(qemu, "-device",
                        "vidadc-capture-mmio,id=" MACHINE_CAPTURE_ID
                        ",base=%#" PRIx64 ",irq=%d%s",
                        board->capture_address, board->capture_irq,
                        needs_display ? "" : ",display=off");
    } else if (needs_display) {
        g_string_append(chip, ",display=on");
    }
    if (pins[WIRE_SCL].address) {
        qemu_add_printf(qemu, "-device",
                        "vidadc-gpio-i2c,id=" MACHINE_WIRES_ID
                        ",scl=" PIN_FORMAT ",sda=" PIN_FORMAT,
                        pins[WIRE_SCL].address, pins[WIRE_SCL].line,
                        pins[WIRE_SDA].address, pins[WIRE_SDA].line);
    }
    for (int wire = WIRE_FIRST_SYNC; wire < WIRES; wire++) {
        if (pins[wire].address) {
            g_string_append_printf(chip, ",%s=" PIN_FORMAT,
                                   sync_names[wire - WIRE_FIRST_SYNC],
                                   pins[wire].address, pins[wire].line);
        }
    }
    if (board->bus) {
        g_string_append_printf(chip, ",%s", board->bus);
    }
    qemu_add(qemu, "-device", chip->str, NULL);
}
