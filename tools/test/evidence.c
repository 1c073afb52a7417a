/* SPDX-License-Identifier: MIT */
#include "test/evidence.h"

#include <glib/gstdio.h>
#include <string.h>

#include "core/error.h"
#include "core/output-file.h"
#include "machine/findings.h"
#include "machine/qemu/chip-state.h"
#include "machine/qemu/log-file.h"
#include "util/fd.h"
#include "util/user-files.h"

#define CONSOLE_TAIL_LINES 5
#define CONSOLE_TAIL_BYTES 2048
/* Saved first and removed last, it tells a folder of evidence from others. */
#define MARK "qemu.log"

void evidence_clear(Evidence *evidence)
{
    g_free(evidence->findings);
    g_free(evidence->notes);
    g_free(evidence->registers);
    frame_clear(&evidence->screen);
    if (evidence->i2c_log) {
        g_string_free(evidence->i2c_log, true);
        g_string_free(evidence->qemu_log, true);
    }
}

static char *list_findings(const GArray *findings, bool with_notes)
{
    GString *text = g_string_new(NULL);

    for (guint i = 0; i < findings->len; i++) {
        const VidadcFinding *each = &g_array_index(findings, VidadcFinding, i);
        g_autofree char *line = finding_line(each);

        if (with_notes || each->severity != VIDADC_SEVERITY_NOTE) {
            g_string_append_printf(text, "%s\n", line);
        }
    }
    return g_string_free(text, false);
}

void evidence_ask_machine(Evidence *evidence, Stepper *stepper,
                          const Machine *machine, const char *further)
{
    Qmp *qmp = stepper->qmp;
    g_autoptr(GArray) findings = qmp_all_findings(qmp, machine, NULL);

    evidence->findings = findings ? list_findings(findings, false) : NULL;
    if (findings && !*evidence->findings) {
        evidence->notes = list_findings(findings, true);
    }
    evidence->registers =
        qmp_get(qmp, further ? further : MACHINE_CHIP_ID, "registers", NULL);
    qmp_screendump(qmp, further ? further : stepper->channels.screen,
                   &evidence->screen, NULL);
}

void evidence_read_logs(Evidence *evidence, const Stepper *stepper)
{
    evidence->i2c_log = log_file_read(stepper->i2c_log_fd);
    evidence->qemu_log = log_file_read(stepper->qemu_log_fd);
    evidence->console = stepper->console;
}

static void add_lines(GString *details, const char *label, const char *text,
                      size_t bytes)
{
    for (const char *end = text + bytes, *next; text < end; text = next) {
        next = memchr(text, '\n', end - text);
        next = next ? next + 1 : end;
        g_string_append(details, label);
        g_string_append_len(details, text, next - text);
    }
}

static void add_console_tail(const GString *console, GString *details)
{
    size_t start = console->len;

    for (int lines = 0; start && console->len - start < CONSOLE_TAIL_BYTES;
         start--) {
        if (console->str[start - 1] == '\n' && lines++ == CONSOLE_TAIL_LINES) {
            break;
        }
    }
    add_lines(details, "console: ", console->str + start, console->len - start);
    if (console->len && console->str[console->len - 1] != '\n') {
        g_string_append_c(details, '\n');
    }
}

void evidence_explain(const Evidence *evidence, bool wrong_picture,
                      GString *details)
{
    const char *findings =
        wrong_picture && evidence->notes ? evidence->notes : evidence->findings;

    if (findings) {
        add_lines(details, "finding: ", findings, strlen(findings));
    }
    add_console_tail(evidence->console, details);
}

static bool make_folder(const char *folder, GError **error)
{
    return !g_mkdir_with_parents(folder, 0777) || fd_fail(error, folder);
}

bool evidence_save_frame(const char *folder, const char *name,
                         const Frame *frame, GError **error)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);

    return make_folder(folder, error) && frame_save(frame, path, error);
}

static bool save_pictures(const Frame *screen, const Frame *expected,
                          const char *folder, GError **error)
{
    g_auto(Frame) difference = { 0 };

    if (expected) {
        difference = frame_difference(screen, expected);
        if (!evidence_save_frame(folder, "expected.png", expected, error) ||
            !evidence_save_frame(folder, "difference.png", &difference,
                                 error)) {
            return false;
        }
    }
    return evidence_save_frame(folder, "frame.png", screen, error);
}

static bool save_text(const char *folder, const char *name, const char *text,
                      size_t bytes, GError **error)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);

    return make_folder(folder, error) &&
           vidadc_output_file_save(path, text, bytes, error);
}

bool evidence_save(const Evidence *evidence, const Frame *expected,
                   const char *folder, GError **error)
{
    const char *findings = evidence->findings, *registers = evidence->registers;
    const GString *i2c = evidence->i2c_log, *qemu = evidence->qemu_log;
    const GString *console = evidence->console;

    return save_text(folder, MARK, qemu->str, qemu->len, error) &&
           (!evidence->screen.rgb ||
            save_pictures(&evidence->screen, expected, folder, error)) &&
           (!findings || save_text(folder, "findings.txt", findings,
                                   strlen(findings), error)) &&
           (!registers || save_text(folder, "registers.txt", registers,
                                    strlen(registers), error)) &&
           save_text(folder, "i2c.log", i2c->str, i2c->len, error) &&
           save_text(folder, "console.txt", console->str, console->len, error);
}

bool evidence_remove(const char *folder, const char *const *saved,
                     GError **error)
{
    static const char *const names[] = { "frame.png",      "expected.png",
                                         "difference.png", "findings.txt",
                                         "registers.txt",  "i2c.log",
                                         "console.txt",    MARK };
    g_autofree char *mark = g_build_filename(folder, MARK, NULL);
    bool is_ours = g_file_test(mark, G_FILE_TEST_EXISTS);

    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *path = g_build_filename(folder, names[i], NULL);

        if (g_file_test(path, G_FILE_TEST_EXISTS) &&
            (user_files_is_input(path) ||
             !(is_ours || g_strv_contains(saved, names[i])))) {
            return vidadc_fail(error,
                               "evidence would replace your file '%s'; move "
                               "it, or give another --results",
                               path);
        }
    }
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *path = g_build_filename(folder, names[i], NULL);

        (void)g_unlink(path);
    }
    (void)g_rmdir(folder);
    return true;
}
