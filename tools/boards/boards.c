/* SPDX-License-Identifier: MIT */
/* vidadc boards */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "commands.h"
#include "core/error.h"
#include "machine/wires.h"
#include "util/options.h"

#define LABEL_COLUMNS 12
#define TEXT_COLUMNS 66

/* Prints @text, which it frees, wrapped beside its label. */
static void print_item(const char *label, char *text)
{
    for (const char *rest = text; *rest; label = "") {
        size_t length = strlen(rest);

        if (length > TEXT_COLUMNS) {
            const char *space = memrchr(rest, ' ', TEXT_COLUMNS + 1);

            length = space ? (size_t)(space - rest) : length;
        }
        printf("  %-*s%.*s\n", LABEL_COLUMNS, label, (int)length, rest);
        rest += length + (rest[length] == ' ');
    }
    g_free(text);
}

static char *describe_buses(const BoardBuses *buses)
{
    GString *text = g_string_new(buses->count ? "" : "none");

    for (int bus = 0; buses->addresses && bus < buses->count; bus++) {
        g_string_append_printf(text, "%s%d at 0x%08x", bus ? ", " : "", bus,
                               buses->addresses[bus]);
    }
    if (buses->prefix) {
        g_string_append_printf(text, "0 to %d", buses->count - 1);
    }
    return g_string_free(text, false);
}

static char *describe_ports(const Board *board)
{
    GString *text = g_string_new(NULL);

    for (const BoardPort *port = board->ports; port && port->prefix; port++) {
        g_string_append_printf(text, "%s%s at 0x%08x", text->len ? ", " : "",
                               port->prefix, port->address);
    }
    return g_string_free(text, false);
}

static char *describe_defaults(const Board *board)
{
    GString *text = g_string_new(NULL);

    if (board->scl) {
        g_string_printf(text, "--wire scl=%s,sda=%s", board->scl, board->sda);
    } else {
        g_string_printf(text, "--i2c-bus %d", board->buses.usual);
    }
    g_string_append_printf(text, " --capture %s",
                           board->capture ? board->capture : "none");
    return g_string_free(text, false);
}

static char *describe_example(const Board *board)
{
    if (!board->example) {
        return g_strdup("none");
    }
    return board->line_sync
               ? g_strdup_printf("%s.elf, with --wire hsout=%s,vsout=%s",
                                 board->example, board->line_sync,
                                 board->field_sync)
               : g_strdup_printf("%s.elf", board->example);
}

static char *describe_flash(const BoardFlash *flash)
{
    if (!flash->bytes) {
        return g_strdup("none");
    }
    if (!flash->interface) {
        return g_strdup_printf("%" PRId64 " KiB at 0x%08x, which it boots from",
                               flash->bytes / 1024, flash->address);
    }
    return g_strdup_printf("%" PRId64 " KiB, %s", flash->bytes / 1024,
                           flash->boots ? "which it boots from" : "for data");
}

static char *describe_linux(const BoardLinux *needs)
{
    return needs ? g_strdup_printf("--guest linux, with --capture %s",
                                   needs->capture)
                 : g_strdup("");
}

static void print_board(const Board *board)
{
    static const char *const cards[] = {
        [BOARD_CARD_NONE] = "none",
        [BOARD_CARD_DATA] = "for data",
        [BOARD_CARD_BOOTS] = "which it boots from",
    };

    printf("%s: %s\n", board->name, board->description);
    print_item("I2C buses", describe_buses(&board->buses));
    print_item("pins", board->ports ? wires_describe_pins(board, NULL)
                                    : g_strdup("none"));
    print_item("ports", describe_ports(board));
    print_item("defaults", describe_defaults(board));
    print_item("console", g_strdup(board->console));
    print_item("flash", describe_flash(&board->flash));
    print_item("SD card", g_strdup(cards[board->card]));
    print_item("example", describe_example(board));
    print_item("Linux", describe_linux(board->runs_linux));
    print_item("in QEMU", g_strdup(board->limits));
}

int command_boards(int argc, char **argv)
{
    g_autoptr(GOptionContext) context = g_option_context_new("[BOARD...]");
    g_autoptr(GPtrArray) chosen = g_ptr_array_new();
    g_autoptr(GError) error = NULL;

    g_option_context_set_summary(
        context, "Lists the boards for --machine: each one's I2C buses, pin "
                 "names and\ndefaults, and what QEMU cannot do on it.");
    g_option_context_set_description(context,
                                     "Example:\n  vidadc boards microbit\n");
    if (!options_parse(context, &argc, &argv, &error)) {
        return report_error(error, EXIT_BAD_INPUT);
    }
    for (int i = 1; i < argc; i++) {
        if (!board_find(argv[i])) {
            vidadc_fail(&error, "no board '%s'; the nearest is '%s'", argv[i],
                        board_nearest(argv[i]));
            return report_error(error, EXIT_BAD_INPUT);
        }
        g_ptr_array_add(chosen, (void *)board_find(argv[i]));
    }
    for (const Board *const *row = boards; argc == 1 && *row; row++) {
        g_ptr_array_add(chosen, (void *)*row);
    }
    for (guint i = 0; i < chosen->len; i++) {
        printf("%s", i ? "\n" : "");
        print_board(chosen->pdata[i]);
    }
    return EXIT_OK;
}
