/* SPDX-License-Identifier: MIT */
/* Three lines, for --mode, --source and --chip: modelines and properties. */
#include <stdio.h>
#include <string.h>

#include "machine/bench.h"
#include "target.h"

/* What a source shows for a property, it takes back unchanged. */
static void check_round_trip(VidadcSource *source)
{
    g_autoptr(VidadcSource) twin = vidadc_source_new();

    for (const VidadcProperty *property = vidadc_source_properties;
         property->name; property++) {
        g_autofree char *shown = vidadc_source_get(source, property->name);
        g_autofree char *again = NULL;

        g_assert_true(vidadc_source_set(twin, property->name, shown, 0, NULL));
        again = vidadc_source_get(twin, property->name);
        g_assert_cmpstr(shown, ==, again);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t bytes)
{
    g_autofree char *text = g_strndup((const char *)data, bytes);
    g_auto(GStrv) lines = g_strsplit(text, "\n", 3);
    g_auto(BenchOptions) options = { 0 };
    g_autoptr(GError) error = NULL;
    bool resolved;

    /* It would name files of this machine. */
    if (!lines[0] || strstr(text, "picture") || strchr(text, '/')) {
        return 0;
    }
    /* The mode "-" must not wait for a terminal. */
    g_assert_nonnull(freopen("/dev/null", "r", stdin));
    options.mode_text = g_strdup(lines[0]);
    if (lines[1]) {
        options.source_texts = g_strdupv((char *[]){ lines[1], NULL });
        options.chip_text = g_strdup(lines[2]);
    }
    resolved = bench_options_resolve(&options, NULL, &error);
    check_verdict(resolved, error);
    if (resolved) {
        check_round_trip(options.source);
        g_free(vidadc_chip_findings(options.chip, options.source,
                                    VIDADC_NS_PER_S));
    }
    return 0;
}
