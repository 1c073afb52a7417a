/* SPDX-License-Identifier: MIT */
#include "cases.h"

#include <glib.h>
#include <stdio.h>

#define EXIT_USAGE 2

int run_cases(const struct CMUnitTest *cases, size_t count, int argc,
              char **argv)
{
    const char *pattern = argc > 1 ? argv[1] : "*";
    g_autofree struct CMUnitTest *chosen = g_new(struct CMUnitTest, count);
    size_t chosen_count = 0;

    if (argc > 2) {
        g_printerr("usage: %s [--list | PATTERN]\n", argv[0]);
        return EXIT_USAGE;
    }
    if (g_str_equal(pattern, "--list")) {
        for (size_t i = 0; i < count; i++) {
            puts(cases[i].name);
        }
        return 0;
    }
    for (size_t i = 0; i < count; i++) {
        if (g_pattern_match_simple(pattern, cases[i].name)) {
            chosen[chosen_count++] = cases[i];
        }
    }
    if (!chosen_count) {
        g_printerr("no case matches '%s'\n", pattern);
        return EXIT_USAGE;
    }
    /* cmocka's public macro takes only an array whose size is constant. */
    return _cmocka_run_group_tests("tests", chosen, chosen_count, NULL, NULL) !=
           0;
}
