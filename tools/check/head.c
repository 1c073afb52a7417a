/* SPDX-License-Identifier: MIT */
/* The lines that describe the machine, so that each trial stands alone */
#include <string.h>

#include "check/check.h"
#include "core/error.h"
#include "util/options.h"

/* Linux's timing varies a little, but it never needs nearly so long. */
#define LINUX_BOOT_LINE "expect console detected within=30s\n"
/*
 * Much firmware looks at the signal only at power-up, so its snapshot is from
 * before the first instruction. This step does nothing but end the head.
 */
#define FIRMWARE_BOOT_LINE "expect fired reset 0 within=0s\n"

static bool add_word(GString *head, const char *word, GError **error)
{
    g_autofree char *quoted = options_quote(word);
    g_autofree char *shown = vidadc_printable(word);

    g_string_append_printf(head, " %s", quoted);
    return (g_utf8_validate(word, -1, NULL) && !strpbrk(word, "\r\n")) ||
           vidadc_fail(error, "a scenario cannot hold '%s'; rename it", shown);
}

static bool add_line(GString *head, const char *key, const char *value,
                     bool is_path, GError **error)
{
    g_autofree char *path =
        is_path ? g_canonicalize_filename(value, NULL) : NULL;
    bool good =
        add_word(g_string_append(head, key), path ? path : value, error);

    g_string_append_c(head, '\n');
    return good;
}

static bool add_settings(GString *head, const Machine *machine, GError **error)
{
    g_autofree char *folder = g_get_current_dir();
    bool good = true;

    for (const MachineSetting *setting = machine_settings; setting->name;
         setting++) {
        for (char **text = machine_texts(machine, setting);
             good && text && *text; text++) {
            g_autofree char *device = NULL;

            if (g_str_equal(setting->name, "auto-adjust")) {
                return vidadc_fail(error, "--auto-adjust is always off here, "
                                          "so that it hides no mistake");
            }
            device = setting->kind == SETTING_DEVICE
                         ? device_text_in_folder(*text, folder)
                         : NULL;
            good = add_line(head, setting->name, device ? device : *text,
                            setting->kind == SETTING_PATH, error);
        }
    }
    for (char **path = machine->linux_guest.modules; good && path && *path;
         path++) {
        good = add_line(head, "module", *path, true, error);
    }
    return good &&
           (!machine->bench.chip_text ||
            add_line(head, "chip", machine->bench.chip_text, false, error));
}

/* The mode and the cable are the trials' to set. */
static bool add_source(Check *check, GError **error)
{
    const BenchOptions *bench = &check->machine.bench;
    g_autoptr(GArray) typed = settings_new();

    for (char **text = bench->source_texts; text && *text; text++) {
        if (!settings_add_list(typed, "--source", *text, error)) {
            return false;
        }
    }
    g_string_append(check->head, "source pattern=card connected=off");
    for (guint i = 0; i < typed->len; i++) {
        const Setting *setting = &g_array_index(typed, Setting, i);
        g_autofree char *value =
            g_str_equal(setting->name, "picture")
                ? g_canonicalize_filename(setting->value, NULL)
                : vidadc_source_get(bench->source, setting->name);
        g_autofree char *word = g_strconcat(setting->name, "=", value, NULL);

        if (g_str_equal(setting->name, "mode") ||
            g_str_equal(setting->name, "connected")) {
            return vidadc_fail(
                error, "--source: the checks set '%s' themselves%s",
                setting->name, *setting->name == 'm' ? "; give --modes" : "");
        }
        check->varies_kind &= !g_str_equal(setting->name, "sync") &&
                              !g_str_equal(setting->name, "encoding");
        if (!add_word(check->head, word, error)) {
            return false;
        }
    }
    g_string_append_c(check->head, '\n');
    return vidadc_source_still(bench->source) ||
           vidadc_fail(error,
                       "--source: a picture that moves cannot be judged");
}

static void find_usual_kind(Check *check)
{
    const VidadcSource *source = check->machine.bench.source;
    g_autofree char *sync = vidadc_source_get(source, "sync");
    g_autofree char *encoding = vidadc_source_get(source, "encoding");
    SignalKind *usual = &check->usual_kind;

    *usual = (SignalKind){ "", "YPbPr", g_intern_string(sync),
                           g_intern_string(encoding) };
    for (int i = 0; i < SIGNAL_KINDS; i++) {
        if (g_str_equal(signal_kinds[i].sync, sync) &&
            g_str_equal(signal_kinds[i].encoding, encoding)) {
            *usual = signal_kinds[i];
        }
    }
}

Scenario *check_parse(const Check *check, const char *path, const char *text,
                      GError **error)
{
    /* No line of a scenario can say these. */
    const Machine options = { .semihosting = check->machine.semihosting,
                              .qemu_arguments = check->machine.qemu_arguments };

    return scenario_parse(path, text, &options, &(FindingsPolicy){ 0 }, error);
}

/* No snapshot takes back what firmware writes to a card or a flash chip. */
static bool has_all_in_snapshots(const Machine *machine)
{
    const BoardFlash *flash = &machine->board.row->flash;

    return flash->bytes && !flash->interface && !machine->firmware.card.path;
}

bool check_write_head(Check *check, GError **error)
{
    GString *head = check->head = g_string_new("vidadc-scenario 1\n");

    find_usual_kind(check);
    /* A chip or driver whose usual source is YPbPr takes nothing else. */
    check->varies_kind = !check->machine.ypbpr;
    if (!add_settings(head, &check->machine, error) ||
        !add_source(check, error)) {
        return false;
    }
    for (int i = 0; i < FINDING_IDS; i++) {
        if (check->policy.allowed[i]) {
            g_string_append_printf(head, "allow %s\n", vidadc_finding_ids[i]);
        }
    }
    if (check_is_linux(check)) {
        g_string_append(head, "auto-adjust off\n" LINUX_BOOT_LINE);
    }
    check->users_head_bytes = head->len;
    if (!check_is_linux(check)) {
        if (!has_all_in_snapshots(&check->machine)) {
            return true;
        }
        g_string_append(head, FIRMWARE_BOOT_LINE);
    }
    check->boot = check_parse(check, "check", head->str, error);
    return check->boot && machine_build_parts(&check->boot->machine, error);
}
