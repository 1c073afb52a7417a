/* SPDX-License-Identifier: MIT */
#include "test/evidence.h"

#include <glib/gstdio.h>
#include <string.h>

#include "util/fd.h"
#include "core/output-file.h"

#define CONSOLE_TAIL_LINES 5

void evidence_clear(Evidence *evidence)
{
    g_free(evidence->findings);
    g_free(evidence->registers);
    frame_clear(&evidence->screen);
    if (evidence->i2c_log) {
        g_string_free(evidence->i2c_log, true);
        g_string_free(evidence->qemu_log, true);
    }
}

void evidence_ask_machine(Evidence *evidence, Stepper *stepper)
{
    Qmp *qmp = stepper->qmp;

    evidence->findings = qmp_get(qmp, MACHINE_CHIP_ID, "findings", NULL);
    evidence->registers = qmp_get(qmp, MACHINE_CHIP_ID, "registers", NULL);
    qmp_screendump(qmp, stepper->channels.screen, &evidence->screen, NULL);
}

static GString *read_log(int fd)
{
    g_autofree char *path = g_strdup_printf(QEMU_FILE_FORMAT, fd);
    g_autofree char *text = NULL;
    gsize bytes = 0;

    g_file_get_contents(path, &text, &bytes, NULL);
    return g_string_new_len(text, (gssize)bytes);
}

void evidence_read_logs(Evidence *evidence, const Stepper *stepper)
{
    evidence->i2c_log = read_log(stepper->i2c_log_fd);
    evidence->qemu_log = read_log(stepper->qemu_log_fd);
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

    for (int lines = 0; start; start--) {
        if (console->str[start - 1] == '\n' && lines++ == CONSOLE_TAIL_LINES) {
            break;
        }
    }
    add_lines(details, "console: ", console->str + start, console->len - start);
    if (console->len && console->str[console->len - 1] != '\n') {
        g_string_append_c(details, '\n');
    }
}

void evidence_explain(const Evidence *evidence, GString *details)
{
    if (evidence->findings) {
        add_lines(details, "finding: ", evidence->findings,
                  strlen(evidence->findings));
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

    return (!evidence->screen.rgb ||
            save_pictures(&evidence->screen, expected, folder, error)) &&
           (!findings || save_text(folder, "findings.txt", findings,
                                   strlen(findings), error)) &&
           (!registers || save_text(folder, "registers.txt", registers,
                                    strlen(registers), error)) &&
           save_text(folder, "i2c.log", i2c->str, i2c->len, error) &&
           save_text(folder, "qemu.log", qemu->str, qemu->len, error) &&
           save_text(folder, "console.txt", console->str, console->len, error);
}

void evidence_remove(const char *folder)
{
    static const char *const names[] = { "frame.png",      "expected.png",
                                         "difference.png", "findings.txt",
                                         "registers.txt",  "i2c.log",
                                         "qemu.log",       "console.txt" };

    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *path = g_build_filename(folder, names[i], NULL);

        (void)g_unlink(path);
    }
    (void)g_rmdir(folder);
}
