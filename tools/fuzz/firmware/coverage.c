/* SPDX-License-Identifier: MIT */
#include "fuzz/firmware/coverage.h"

#include <stdio.h>

#include "core/error.h"
#include "machine/firmware/symbols.h"

GHashTable *coverage_new(void)
{
    return g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
}

GArray *coverage_add(GHashTable *covered, JsonNode *trace)
{
    JsonArray *instructions = trace ? json_node_get_array(trace) : NULL;
    GArray *comparisons = NULL;

    for (guint i = 0; instructions && i < json_array_get_length(instructions);
         i++) {
        JsonArray *numbers = json_array_get_array_element(instructions, i);
        gint64 address = json_array_get_int_element(numbers, 0);

        if (!g_hash_table_add(covered, g_memdup2(&address, sizeof(address)))) {
            continue;
        }
        if (!comparisons) {
            comparisons = g_array_new(false, false, sizeof(Comparison));
        }
        for (guint k = 1; k + 1 < json_array_get_length(numbers); k += 2) {
            uint32_t a = (uint32_t)json_array_get_int_element(numbers, k);
            uint32_t b = (uint32_t)json_array_get_int_element(numbers, k + 1);
            const Comparison both_ways[] = { { a, b }, { b, a } };

            g_array_append_vals(comparisons, both_ways, 2);
        }
    }
    return comparisons;
}

static void add_function(GString *report, Dwfl_Module *module, Dwarf_Addr start)
{
    g_autoptr(GArray) frames = debug_info_find_frames(module, start);
    const char *symbol = symbols_find(module, start);
    g_autofree char *place = NULL, *line = NULL, *shown = NULL;

    if (frames->len) {
        const SourceFrame *outermost =
            &g_array_index(frames, SourceFrame, frames->len - 1);

        place =
            g_strdup_printf("%s:%d", outermost->file, outermost->function_line);
    } else {
        place = g_strdup_printf("0x%08" G_GINT64_MODIFIER "x", start);
    }
    line = g_strdup_printf("%s: %s() was never called", place,
                           symbol ? symbol : "?");
    shown = vidadc_printable(line);
    g_string_append_printf(report, "%s\n", shown);
}

bool coverage_report(GHashTable *covered, const FirmwareGuest *firmware,
                     const FuzzStatus *status, GError **error)
{
    g_autoptr(Dwfl) session = debug_info_begin();
    Dwfl_Module *module = symbols_open(session, firmware);
    g_autoptr(GArray) starts = module ? symbols_list_functions(module) : NULL;
    g_autoptr(GString) report = g_string_new(NULL);
    guint missed = 0;

    if (!starts || !starts->len) {
        puts("The firmware has no symbols, so what was never reached cannot "
             "be listed.");
        return true;
    }
    for (guint i = 0; i < starts->len; i++) {
        Dwarf_Addr start = g_array_index(starts, Dwarf_Addr, i);

        if (!g_hash_table_contains(covered, &start)) {
            add_function(report, module, start);
            missed++;
        }
    }
    printf("The firmware: never reached %u of its %u functions\n", missed,
           starts->len);
    return fuzz_status_save_unreached(status, report->str, error);
}
