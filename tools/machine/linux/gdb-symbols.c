/* SPDX-License-Identifier: MIT */
#include "machine/linux/gdb-symbols.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "machine/linux/modules.h"
#include "util/fd.h"
#include "util/paths.h"

/* Files in our memory, so that nothing is left behind however we end */
#define FILE_FORMAT "/proc/%d/fd/%d"
/* A script can run anything, so the guest may supply only names and numbers. */
#define MODULE_REPORT "^module \\w+( [\\w.]+ 0x[0-9a-f]+)+\\z"
#define MAX_SCRIPT_BYTES 65536

/* As an argument of a GDB command; NULL if a line cannot hold it. */
static char *quote(const char *path)
{
    GString *text = g_string_new(path);

    g_string_replace(text, "\\", "\\\\", 0);
    g_string_replace(text, "\"", "\\\"", 0);
    g_string_prepend_c(text, '"');
    g_string_append_c(text, '"');
    return g_string_free(text, strpbrk(path, "\r\n") != NULL);
}

bool gdb_symbols_offer(Qemu *qemu, const Machine *machine,
                       GuestChannels *channels, GError **error)
{
    int script = qemu_add_file(qemu, error);
    g_autofree char *sources = paths_sources();
    g_autofree char *quoted = quote(sources);

    channels->gdb_symbols = script < 0 ? -1 : qemu_add_file(qemu, error);
    if (channels->gdb_symbols < 0) {
        return false;
    }
    if (quoted) {
        dprintf(script, "set substitute-path " MODULES_OUR_SOURCES " %s\n",
                quoted);
    }
    dprintf(script,
            "target remote 127.0.0.1:%d\ncontinue\nsource " FILE_FORMAT "\n"
            "echo The modules are loaded, and no driver has probed yet.\\n\n",
            machine->gdb_port, getpid(), channels->gdb_symbols);
    g_printerr("vidadc: or, with the modules' symbols: %s -x " FILE_FORMAT "\n",
               machine->board.name ? "gdb-multiarch" : "gdb", getpid(), script);
    return true;
}

static void add_module(const GuestChannels *channels, const char *report)
{
    g_auto(GStrv) words = g_strsplit(report, " ", 0);
    int script = channels->gdb_symbols;
    const char *path = g_hash_table_lookup(channels->module_files, words[1]);
    g_autofree char *quoted = path ? quote(path) : NULL;

    if (!quoted || lseek(script, 0, SEEK_CUR) > MAX_SCRIPT_BYTES) {
        return;
    }
    dprintf(script, "add-symbol-file %s", quoted);
    for (char **word = words + 2; *word; word += 2) {
        dprintf(script, " -s %s %s", word[0], word[1]);
    }
    dprintf(script, "\n");
}

void gdb_symbols_hear(const GuestChannels *channels, Qmp *qmp,
                      const char *report)
{
    if (channels->gdb_symbols < 0) {
        return;
    }
    if (g_regex_match_simple(MODULE_REPORT, report, G_REGEX_RAW,
                             G_REGEX_MATCH_DEFAULT)) {
        add_module(channels, report);
    } else if (g_str_equal(report, "loaded")) {
        G_GNUC_UNUSED g_autoptr(JsonNode) done =
            qmp_execute(qmp, "stop", NULL, NULL);

        g_printerr("vidadc: stopped before the drivers probe; GDB's "
                   "'continue' goes on\n");
        (void)fd_write_all(channels->reports, "\n", 1);
    }
}
