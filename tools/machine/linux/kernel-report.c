/* SPDX-License-Identifier: MIT */
#include "machine/linux/kernel-report.h"

#include <stdbool.h>
#include <string.h>

#include "qemu/harness/fuzz/trace.h"

/* The first group that matches is the kind. */
#define COMPLAINT                                                          \
    "^(?|BUG: (KASAN: [a-z-]{1,40})"                                       \
    "|(UBSAN: [a-z-]{1,40})"                                               \
    "|WARNING: (possible (?:circular locking dependency|recursive locking" \
    "|irq lock inversion dependency)|inconsistent lock state"              \
    "|bad unlock balance|held lock freed|suspicious RCU usage"             \
    "|lock held when returning to user space)"                             \
    "|(divide error|general protection fault|kernel BUG|WARNING)[:, ]"     \
    "|(list_(?:add|del)) (?:corruption|double add)"                        \
    "|BUG: ([A-Za-z]{1,20}(?: (?!for |at |on |from )[A-Za-z]{1,20}){0,4})" \
    "|Uhhuh. (NMI) received"                                               \
    "|(Kernel panic))"
/* The fuzzer's runtime is only ever called by the module that is to blame. */
#define IN_MODULE                                        \
    "(\\w{1,80})[\\w.]{0,80}\\+0x\\w{1,16}/0x\\w{1,16} " \
    "\\[(?!" FUZZ_RUNTIME_NAME ")"
/*
 * A question mark says that a frame is only a guess. The first one after an NMI
 * is a good guess: the caller of a function that had not yet set up its frame.
 */
#define MODULE_FRAME \
    "(?:^ |^RIP: \\w{4}:| in |</NMI>\\n <TASK>\\n \\? )" IN_MODULE
/* Whoever has only unbound the device is beyond the release of its resources.
 */
#define FRAME_AFTER(heading)     \
    "^" heading " by task .*\\n" \
    "(?: (?!release_nodes|devres_release).*\\n){0,64}? " IN_MODULE

char *kernel_report_clean(const char *console, size_t bytes)
{
    GString *text = g_string_sized_new(bytes);

    for (size_t i = 0; i < bytes; i++) {
        char c = console[i];

        if (c != '\r') {
            g_string_append_c(
                text, g_ascii_isprint(c) || c == '\n' || c == '\t' ? c : '?');
        }
    }
    return g_string_free(text, false);
}

/* Group 1 of the first match; *@text then is where that match began. */
static char *find(const char *pattern, const char **text)
{
    g_autoptr(GRegex) regex =
        g_regex_new(pattern, G_REGEX_MULTILINE | G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    int start;

    if (!g_regex_match(regex, *text, 0, &match)) {
        return NULL;
    }
    g_match_info_fetch_pos(match, 0, &start, NULL);
    *text += start;
    return g_match_info_fetch(match, 1);
}

char *kernel_report_title(const char *text)
{
    g_autofree char *kind = *text ? find(COMPLAINT, &text) : NULL;
    g_autofree char *function = NULL, *own_stack = NULL;
    char *interrupted;

    if (!kind) {
        return NULL;
    }
    /* Freed memory is stumbled on in many places, but freed in one. */
    if (g_str_equal(kind, "KASAN: use-after-free")) {
        if ((function = find(FRAME_AFTER("Freed"), &text))) {
            return g_strconcat(kind, " after ", function, NULL);
        }
        /* The kernel has freed it for the driver, as it does after devm_. */
        if ((function = find(FRAME_AFTER("Allocated"), &text))) {
            return g_strconcat(kind, " of memory from ", function, NULL);
        }
    }
    /* The task that an interrupt has met is to blame only for a hang. */
    own_stack = g_strdup(text);
    interrupted = g_str_equal(kind, "NMI") ? NULL : strstr(own_stack, "</IRQ>");
    if (interrupted) {
        *interrupted = '\0';
    }
    text = own_stack;
    function = find(MODULE_FRAME, &text);
    return g_strconcat(g_str_equal(kind, "NMI") ? KERNEL_REPORT_HANG : kind,
                       function ? " in " : NULL, function, NULL);
}
