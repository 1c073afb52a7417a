/* SPDX-License-Identifier: MIT */
#include "machine/wires.h"

#include <string.h>

#include "core/error.h"
#include "machine/bench.h"

#define MAX_LINE 63

static const char *wire_name(const VidadcChipModel *chip, int wire)
{
    static const char *const bus[] = { "scl", "sda" };

    return wire < WIRE_FIRST_SYNC
               ? bus[wire]
               : vidadc_sync_pin_names(chip)[wire - WIRE_FIRST_SYNC];
}

static bool is_taken(const Wires *wires, Pin pin)
{
    for (int wire = 0; wires && wire < WIRES; wire++) {
        if (wires->pins[wire].address == pin.address &&
            wires->pins[wire].line == pin.line) {
            return true;
        }
    }
    return false;
}

static bool read_line(const char *digits, int last, Pin *pin)
{
    guint64 line = 0;
    bool good = g_ascii_string_to_unsigned(digits, 10, 0, last, &line, NULL);

    pin->line = (int)line;
    return good;
}

/* A name of the board's, or ADDRESS:LINE. */
static bool find_pin(const Board *board, const char *name, Pin *pin)
{
    char *colon;

    for (const BoardAlias *alias = board->aliases; alias && alias->name;
         alias++) {
        name = g_ascii_strcasecmp(alias->name, name) ? name : alias->pin;
    }
    for (const BoardPort *port = board->ports; port && port->prefix; port++) {
        size_t length = strlen(port->prefix);

        pin->address = port->address;
        if (!g_ascii_strncasecmp(name, port->prefix, length) &&
            read_line(name + length, port->lines - 1, pin)) {
            return true;
        }
    }
    pin->address = g_ascii_strtoull(name, &colon, 16);
    return !board->name && pin->address && *colon == ':' &&
           read_line(colon + 1, MAX_LINE, pin);
}

static void describe_port(GString *text, const BoardPort *port,
                          const Wires *taken)
{
    for (int first = 0, end; first < port->lines; first = end + 1) {
        for (end = first; end < port->lines &&
                          !is_taken(taken, (Pin){ port->address, end });) {
            end++;
        }
        if (end > first) {
            g_string_append_printf(text, "%s%s%d", text->len ? ", " : "",
                                   port->prefix, first);
        }
        if (end > first + 1) {
            g_string_append_printf(text, " to %s%d", port->prefix, end - 1);
        }
    }
}

char *wires_describe_pins(const Board *board, const Wires *taken)
{
    GString *text = g_string_new(NULL);
    Pin pin;

    for (const BoardPort *port = board->ports; port && port->prefix; port++) {
        describe_port(text, port, taken);
    }
    for (const BoardAlias *alias = board->aliases; alias && alias->name;
         alias++) {
        if (find_pin(board, alias->name, &pin) && !is_taken(taken, pin)) {
            g_string_append_printf(text, ", %s (%s)", alias->name, alias->pin);
        }
    }
    return g_string_free(text, false);
}

static int find_wire(const VidadcChipModel *chip, const char *name,
                     GError **error)
{
    g_autoptr(GString) names = g_string_new(NULL);

    for (int wire = 0; wire_name(chip, wire); wire++) {
        if (!g_ascii_strcasecmp(wire_name(chip, wire), name)) {
            return wire;
        }
        g_string_append_printf(names, "%s%s", wire ? ", " : "",
                               wire_name(chip, wire));
    }
    vidadc_fail(error, "the %s has no pin '%s' to wire; it has: %s", chip->name,
                name, names->str);
    return -1;
}

static bool refuse_pin(const Board *board, const Wires *wires, const char *name,
                       bool exists, GError **error)
{
    g_autofree char *free_pins = wires_describe_pins(board, wires);

    if (!board->name) {
        return vidadc_fail(error,
                           "'%s' is wired twice, or is not the ADDRESS:LINE "
                           "that a board outside 'vidadc boards' needs",
                           name);
    }
    if (!board->ports) {
        return vidadc_fail(error, "the %s has no pin '%s'. %s", board->name,
                           name, board->limits);
    }
    return vidadc_fail(error, "the %s %s '%s'; free are %s", board->name,
                       exists ? "already has a wire on" : "has no pin", name,
                       free_pins);
}

/* The user's pins come first, so that a usual one that is taken gives way. */
static bool connect_all(Wires *wires, const Board *board,
                        const char *const names[WIRES],
                        const char *const usual[WIRES], GError **error)
{
    const char *unknown = NULL;
    bool exists = false;
    Pin pin;

    for (int wire = 0; wire < WIRES; wire++) {
        if (!names[wire] || !g_ascii_strcasecmp(names[wire], "none")) {
            continue;
        }
        if (find_pin(board, names[wire], &pin) && !is_taken(wires, pin)) {
            wires->pins[wire] = pin;
        } else if (!unknown) {
            unknown = names[wire];
            exists = find_pin(board, unknown, &pin);
        }
    }
    for (int wire = 0; wire < WIRES; wire++) {
        if (!names[wire] && usual[wire] && find_pin(board, usual[wire], &pin) &&
            !is_taken(wires, pin)) {
            wires->pins[wire] = pin;
        }
    }
    return !unknown || refuse_pin(board, wires, unknown, exists, error);
}

/* No pin's name has a comma or a blank, so any run of them parts two wires. */
static bool add_wires(GArray *settings, const char *text, GError **error)
{
    g_autoptr(GRegex) equals =
        g_regex_new("(?<![\\s,])[\\s,]*+=[\\s,]*+", G_REGEX_RAW, 0, NULL);
    g_autofree char *tight =
        g_regex_replace_literal(equals, text, -1, 0, "=", 0, NULL);
    g_auto(GStrv) wires = g_strsplit_set(tight ? tight : text, ", \t", -1);

    for (char **wire = wires; *wire; wire++) {
        if (!settings_add_list(settings, "--wire", *wire, error)) {
            return false;
        }
    }
    return true;
}

static bool connect_text(Wires *wires, const char *text, const Board *board,
                         const VidadcChipModel *chip,
                         const char *const usual[WIRES], GError **error)
{
    g_autoptr(GArray) settings = settings_new();
    const char *names[WIRES] = { 0 };

    if (!add_wires(settings, text, error)) {
        return false;
    }
    for (guint i = 0; i < settings->len; i++) {
        const Setting *setting = &g_array_index(settings, Setting, i);
        int wire = find_wire(chip, setting->name, error);

        if (wire < 0) {
            return false;
        }
        names[wire] = setting->value;
    }
    return connect_all(wires, board, names, usual, error);
}

bool wires_resolve(Wires *wires, const char *text, const Board *board,
                   const VidadcChipModel *chip, bool for_example,
                   GError **error)
{
    const char *const usual[WIRES] = { board->scl, board->sda,
                                       for_example ? board->line_sync : NULL,
                                       for_example ? board->field_sync : NULL };

    return connect_text(wires, text ? text : "", board, chip, usual, error) &&
           (!wires->pins[WIRE_SCL].address == !wires->pins[WIRE_SDA].address ||
            vidadc_fail(
                error,
                "scl and sda must both be wired, or neither; a usual pin that "
                "you give to another wire is no longer theirs"));
}

bool wires_resolve_sync(Wires *wires, const char *text, const Board *board,
                        const VidadcChipModel *chip, GError **error)
{
    static const char *const none[WIRES];

    return connect_text(wires, text, board, chip, none, error);
}

bool wires_share_pin(const Wires *a, const Wires *b)
{
    bool shared = false;

    for (int wire = 0; wire < WIRES; wire++) {
        shared |= a->pins[wire].address && is_taken(b, a->pins[wire]);
    }
    return shared;
}
