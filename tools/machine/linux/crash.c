/* SPDX-License-Identifier: MIT */
#include "machine/linux/crash.h"

#include <string.h>

#include "core/error.h"
#include "machine/linux/kernel-report.h"
#include "machine/linux/modules.h"

#define PANIC "Kernel panic - not syncing"
#define PANIC_END "---[ end " PANIC
#define PANIC_END_BYTES 2048
/* The line that counts an oops follows the one that gives its cause. */
#define FIRST_OOPS "[#1]"
#define CAUSE_LINES 16
#define CAUSE "cut here|BUG: |Unable to handle|Unhandled "
/* A question mark before a frame says that it is only a guess. */
#define FRAME                                                 \
    "(?<![\\w.])(?<!\\? "                                     \
    ")([\\w.]{1,128})\\+0x([0-9a-f]{1,8})/0x([0-9a-f]{1,8}) " \
    "\\[(\\w{1,64})"
#define FAULTING_FRAME "RIP: |PC is at "
/* The guest is not trusted, and each look-up reads a module. */
#define MAX_LOOKUPS 200

enum {
    FRAME_FUNCTION = 1,
    FRAME_OFFSET,
    FRAME_BYTES,
    FRAME_MODULE
};

static const char *console_end(const GString *console, size_t *bytes)
{
    *bytes = MIN(*bytes, console->len);
    return console->str + console->len - *bytes;
}

bool crash_has_ended(const GString *console)
{
    size_t bytes = PANIC_END_BYTES;
    const char *end = console_end(console, &bytes);
    const char *line = memmem(end, bytes, PANIC_END, strlen(PANIC_END));

    return line && memchr(line, '\n', end + bytes - line);
}

/* @lines has a panic. */
static int find_first_line(char **lines)
{
    int line = 0, first;

    while (!strstr(lines[line], FIRST_OOPS) && !strstr(lines[line], PANIC)) {
        line++;
    }
    for (first = MAX(line - CAUSE_LINES, 0); first < line; first++) {
        if (g_regex_match_simple(CAUSE, lines[first], G_REGEX_RAW, 0)) {
            return first;
        }
    }
    /* The kernel's reason for a plain panic is in the lines before it. */
    return strstr(lines[line], PANIC) ? MAX(line - CAUSE_LINES, 0) : line;
}

static uint64_t fetch_hex(const GMatchInfo *match, int group)
{
    g_autofree char *digits = g_match_info_fetch(match, group);

    return g_ascii_strtoull(digits, NULL, 16);
}

/* "FUNCTION at FILE:LINE", or NULL */
static char *locate_frame(GHashTable *modules, const GMatchInfo *match)
{
    g_autofree char *function = g_match_info_fetch(match, FRAME_FUNCTION);
    g_autofree char *module = g_match_info_fetch(match, FRAME_MODULE);
    const char *path = g_hash_table_lookup(modules, module);
    uint64_t offset = fetch_hex(match, FRAME_OFFSET);
    g_autofree char *source = NULL;

    /* A return address lies just after its call. */
    if (offset &&
        !g_regex_match_simple(FAULTING_FRAME, g_match_info_get_string(match),
                              G_REGEX_RAW, 0)) {
        offset--;
    }
    source = path ? modules_find_source(path, function, offset,
                                        fetch_hex(match, FRAME_BYTES))
                  : NULL;
    return source ? g_strconcat(function, " at ", source, NULL) : NULL;
}

bool crash_check(GHashTable *module_files, const GString *console,
                 char **report, GError **error)
{
    size_t bytes = CRASH_REPORT_BYTES;
    const char *end = console_end(console, &bytes);
    g_autofree char *text = kernel_report_clean(end, bytes);
    g_autoptr(GRegex) frame = g_regex_new(FRAME, G_REGEX_RAW, 0, NULL);
    g_autofree char *first_place = NULL;
    g_auto(GStrv) lines = NULL;
    GString *annotated;
    int lookups = 0;

    if (!strstr(text, PANIC)) {
        return true;
    }
    annotated = g_string_new(NULL);
    lines = g_strsplit(g_strchomp(text), "\n", 0);
    for (char **line = lines + find_first_line(lines); *line; line++) {
        g_autoptr(GMatchInfo) match = NULL;
        g_autofree char *place =
            g_regex_match(frame, *line, 0, &match) && lookups++ < MAX_LOOKUPS
                ? locate_frame(module_files, match)
                : NULL;

        g_string_append_printf(annotated, "    %s\n", *line);
        if (place) {
            g_string_append_printf(annotated, "        => %s\n", place);
        }
        if (!first_place) {
            first_place = g_steal_pointer(&place);
        }
    }
    g_free(*report);
    *report = g_string_free(annotated, false);
    return vidadc_fail(error, "the guest's kernel has crashed%s%s",
                       first_place ? " in " : "",
                       first_place ? first_place : "");
}
