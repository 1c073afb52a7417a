/* SPDX-License-Identifier: MIT */
/* The settings that choose a board, and fit the chip and the capture to it. */
#include "core/error.h"
#include "machine/qemu/board-queries.h"
#include "machine/guests.h"

bool board_resolve_name(Machine *machine, const char *text, GError **error)
{
    MachineBoard *board = &machine->board;

    board->name = g_strdup(text ? text : boards[0]->name);
    board->row = board_find(board->name);
    board->processor = &processors[0];
    if (machine->guest == GUEST_LINUX &&
        !(board->row && board->row->runs_linux)) {
        g_autofree char *list = boards_list_linux();

        return vidadc_fail(error,
                           "--machine '%s' is not for the Linux guest, which "
                           "runs on: %s",
                           board->name, list);
    }
    if (board->row) {
        return true;
    }
    board->row = &board_unlisted;
    board->processor = query_find_board(text, error);
    return board->processor != NULL;
}

bool board_resolve_capture(Machine *machine, const char *text, GError **error)
{
    MachineBoard *board = &machine->board;
    const char *usual = machine->guest == GUEST_LINUX
                            ? board->row->runs_linux->capture
                            : board->row->capture;
    const char *place = text ? text : usual;
    int64_t irq = MACHINE_NO_NUMBER;
    g_auto(GStrv) parts = NULL;

    if (!place || g_str_equal(place, "none")) {
        return true;
    }
    parts = g_strsplit(place, ",", 2);
    if (!setting_parse_number("the capture's address", parts[0] ? parts[0] : "",
                              INT64_MAX, &board->capture_address, error) ||
        (parts[1] && !setting_parse_number("the capture's interrupt", parts[1],
                                           UINT16_MAX, &irq, error))) {
        return false;
    }
    board->has_capture = true;
    board->capture_irq = (int)irq;
    return true;
}

bool board_resolve_wires(Machine *machine, const char *text, GError **error)
{
    MachineBoard *board = &machine->board;

    return wires_resolve(&board->wires, text, board->row, machine->chip,
                         machine->firmware.example, error);
}

static char *name_listed_bus(const BoardBuses *buses, int number)
{
    return buses->addresses
               ? g_strdup_printf("controller=%#x", buses->addresses[number])
               : g_strdup_printf("bus=%s%d", buses->prefix, number);
}

/* By QEMU's name or a path to it, or by the number that ends the name. */
static bool find_unlisted_bus(MachineBoard *board, const char *text,
                              GError **error)
{
    g_auto(GStrv) names =
        query_i2c_buses(board->processor->target, board->name, error);
    g_autofree char *last_name = g_path_get_basename(text);
    g_autofree char *ending = g_strconcat(".", text, NULL);
    g_autofree char *list = NULL;

    for (char **name = names; name && *name; name++) {
        bool named = g_str_equal(*name, last_name);

        if (named || (!board->row->name && g_str_has_suffix(*name, ending))) {
            g_autofree char *quoted = qemu_quote(named ? text : *name);

            board->bus = g_strconcat("bus=", quoted, NULL);
            return true;
        }
    }
    if (!names) {
        return false;
    }
    list = g_strjoinv(", ", names);
    if (board->row->name) {
        return vidadc_fail(error,
                           "the %s has no I2C bus '%s'; it has 0 to %d, which "
                           "QEMU names: %s",
                           board->name, text, board->row->buses.count - 1,
                           list);
    }
    return vidadc_fail(error, "the %s has no I2C bus '%s'; it has: %s",
                       board->name, text, *names ? list : "none");
}

bool board_resolve_bus(Machine *machine, const char *text, GError **error)
{
    MachineBoard *board = &machine->board;
    const BoardBuses *buses = &board->row->buses;
    guint64 number = buses->usual;

    board->bus_number = MACHINE_NO_NUMBER;
    if (board->row->name && !buses->count &&
        (text || !board->wires.pins[WIRE_SCL].address)) {
        return vidadc_fail(error,
                           "the %s has no I2C bus in QEMU; put the chip on two "
                           "pins, such as --wire scl=%s,sda=%s",
                           board->name, board->row->scl, board->row->sda);
    }
    if (board->wires.pins[WIRE_SCL].address) {
        board->bus = g_strdup("bus=" MACHINE_WIRES_ID ".0");
        return !text || vidadc_fail(error,
                                    "the chip cannot be both on bus '%s' "
                                    "and on the pins scl and sda",
                                    text);
    }
    if (buses->count &&
        (!text || g_ascii_string_to_unsigned(text, 10, 0, buses->count - 1,
                                             &number, NULL))) {
        board->bus = name_listed_bus(buses, (int)number);
        board->bus_number = (int)number;
        return true;
    }
    /* A device tree has no use for QEMU's names. */
    if (machine->guest == GUEST_LINUX) {
        return vidadc_fail(error, "the %s has no I2C bus '%s'; it has 0 to %d",
                           board->name, text, buses->count - 1);
    }
    return !text || find_unlisted_bus(board, text, error);
}
