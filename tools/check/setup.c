/* SPDX-License-Identifier: MIT */
/* A Check from the options that vidadc check and vidadc fuzz share */
#include "check/trial.h"
#include "core/error.h"
#include "machine/mode-argument.h"
#include "test/jobs.h"
#include "util/options.h"

void check_init(Check *check, const char *command, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        { "modes", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &check->mode_texts,
          "the modes that must work", "MODE,..." },
        { "signals", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &check->signal_texts,
          "those that must work: separate, composite, green, ypbpr",
          "KIND,..." },
        { "allow", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &check->allow_texts,
          "findings that do not count; may be repeated", "ID[,ID...]" },
        { "psnr", 0, 0, G_OPTION_ARG_DOUBLE, &check->psnr_db,
          "how close a picture must be, for a noisy source or chip", "DB" },
        { "jobs", 0, 0, G_OPTION_ARG_INT, &check->jobs,
          "run so many side by side (default: one for each core)", "N" },
        { 0 },
    };

    *check = (Check){
        .command = command,
        .jobs = MIN((int)g_get_num_processors(), JOBS_MAX),
        .machine = { .guest = GUEST_LINUX, .paced = true },
        .rows = g_ptr_array_new_with_free_func(row_free),
        .offered = g_array_new(false, false, sizeof(Signal)),
        .working = g_array_new(false, false, sizeof(Signal)),
    };
    g_option_context_add_main_entries(context, entries, NULL);
    machine_add_options(&check->machine, context);
}

void check_clear(Check *check)
{
    g_clear_pointer(&check->workers, workers_free);
    g_clear_pointer(&check->rows, g_ptr_array_unref);
    g_clear_pointer(&check->offered, g_array_unref);
    g_clear_pointer(&check->working, g_array_unref);
    g_clear_pointer(&check->named_modes, g_array_unref);
    g_clear_pointer(&check->boot, scenario_free);
    if (check->head) {
        g_string_free(check->head, true);
    }
    g_strfreev(check->mode_texts);
    g_strfreev(check->signal_texts);
    g_strfreev(check->allow_texts);
    g_free(check->folder);
    g_free(check->repeat_arguments);
    machine_clear(&check->machine);
}

static bool name_mode(Check *check, const char *text, GError **error)
{
    VidadcMode mode;
    g_autofree char *plain = mode_argument_read(text, text, &mode, error);
    Signal signal;

    if (!plain) {
        g_prefix_error(error, "--modes: ");
        return false;
    }
    signal = signal_of_mode(&mode, NULL);
    if (!check->named_modes) {
        check->named_modes = g_array_new(false, false, sizeof(Signal));
    }
    for (guint i = 0; i < check->named_modes->len; i++) {
        if (g_array_index(check->named_modes, Signal, i).mode_text ==
            signal.mode_text) {
            return true;
        }
    }
    g_array_append_val(check->named_modes, signal);
    return true;
}

static bool name_modes(Check *check, GError **error)
{
    const char *one_mode = check->machine.bench.mode_text;
    g_auto(GStrv) modes = options_split_lists(check->mode_texts);
    bool good = !one_mode || name_mode(check, one_mode, error);

    for (char **text = modes; good && *text; text++) {
        good = name_mode(check, g_strstrip(*text), error);
    }
    return good;
}

static bool name_kinds(Check *check, GError **error)
{
    const char *kinds[SIGNAL_KINDS + 1] = { 0 };

    for (int i = 0; i < SIGNAL_KINDS; i++) {
        kinds[i] = signal_kinds[i].name;
    }
    return options_mark_names("--signals", check->signal_texts, kinds,
                              check->named_kinds, true, error);
}

/* What a scenario cannot say; before the modules' folders become files */
static char *list_repeat_arguments(const Machine *machine)
{
    GString *text = g_string_new(machine->semihosting ? " --semihosting" : "");

    for (char **path = machine->linux_guest.modules; path && *path; path++) {
        g_autofree char *quoted = options_quote(*path);

        g_string_append_printf(text, " --module %s", quoted);
    }
    for (char **word = machine->qemu_arguments; word && *word; word++) {
        g_autofree char *quoted = options_quote(*word);

        g_string_append_printf(text, "%s %s",
                               word == machine->qemu_arguments ? " --" : "",
                               quoted);
    }
    return g_string_free(text, false);
}

bool check_read_policy(Check *check, GError **error)
{
    for (char **ids = check->allow_texts; ids && *ids; ids++) {
        if (!findings_allow(&check->policy, *ids, error)) {
            return false;
        }
    }
    if (check->machine.gdb_text) {
        return vidadc_fail(error, "--gdb is for one run: give it to 'vidadc "
                                  "test', with a failure's scenario");
    }
    if (!(check->psnr_db >= 0 && check->psnr_db <= FRAME_MAX_PSNR_DB)) {
        return vidadc_fail(error, "--psnr takes up to %d dB",
                           FRAME_MAX_PSNR_DB);
    }
    return name_kinds(check, error);
}

bool check_resolve(Check *check, GError **error)
{
    check->repeat_arguments = list_repeat_arguments(&check->machine);
    return check_read_policy(check, error) &&
           machine_resolve(&check->machine, NULL, NULL, error) &&
           name_modes(check, error);
}
