/* SPDX-License-Identifier: MIT */
#include "fuzz/linux/unreached.h"

#include <stdio.h>
#include <string.h>

#include "machine/linux/modules.h"
#include "util/plural.h"

typedef struct Survey {
    const FuzzTally *tally;
    uint32_t first_counter;
    /* Sets of "FILE FUNCTION", and of "FILE:LINE" */
    GHashTable *functions, *reached;
    /* Gap */
    GPtrArray *gaps;
} Survey;

/* A block that never ran */
typedef struct Gap {
    /* The function that has its code, and the driver's own line within that */
    char *function_key, *line_key;
    char *function_text, *line_text;
} Gap;

static void gap_free(void *data)
{
    Gap *gap = data;

    g_free(gap->function_key);
    g_free(gap->line_key);
    g_free(gap->function_text);
    g_free(gap->line_text);
    g_free(gap);
}

static char *function_key(const ModuleFrame *frame)
{
    return g_strdup_printf("%s %s", frame->file, frame->function);
}

static char *line_key(const ModuleFrame *frame)
{
    return g_strdup_printf("%s:%d", frame->file, frame->line);
}

static void note_block(uint64_t offset, const ModuleFrame *frames, size_t count,
                       void *data)
{
    Survey *survey = data;
    const ModuleFrame *own = frames, *outermost = &frames[count - 1];
    Gap *gap;

    /* KASAN's constructors have no name. */
    if (outermost->is_kernels || !outermost->function[0]) {
        return;
    }
    g_hash_table_add(survey->functions, function_key(outermost));
    if (survey->tally
            ->reached[fuzz_trace_counter(survey->first_counter, offset)]) {
        for (size_t i = 0; i < count; i++) {
            g_hash_table_add(survey->reached, function_key(&frames[i]));
            g_hash_table_add(survey->reached, line_key(&frames[i]));
        }
        return;
    }
    while (own->is_kernels) {
        own++;
    }
    gap = g_new(Gap, 1);
    *gap = (Gap){
        function_key(outermost),
        line_key(own),
        g_strdup_printf("%s:%d: %s() was never called", outermost->file,
                        outermost->function_line, outermost->function),
        g_strdup_printf("%s:%d: never reached, in %s()", own->file, own->line,
                        own->function),
    };
    g_ptr_array_add(survey->gaps, gap);
}

/* So that line 9 comes before line 10 */
static int compare_places(const void *a, const void *b)
{
    return strverscmp(*(char *const *)a, *(char *const *)b);
}

/* Appends the module's places to @report, and returns its summary. */
static char *survey_module(Survey *survey, const char *path, GString *report)
{
    g_autoptr(GPtrArray) places = g_ptr_array_new();
    g_autoptr(GHashTable) told = g_hash_table_new(g_str_hash, g_str_equal);
    unsigned functions = 0;

    modules_find_calls(path, FUZZ_BLOCK_HOOK, note_block, survey);
    if (!g_hash_table_size(survey->functions)) {
        return g_strdup("has no debug information");
    }
    if (!g_hash_table_size(survey->reached)) {
        return g_strdup("none of it ran");
    }
    for (guint i = 0; i < survey->gaps->len; i++) {
        Gap *gap = survey->gaps->pdata[i];
        bool called = g_hash_table_contains(survey->reached, gap->function_key);
        char *key = called ? gap->line_key : gap->function_key;

        if (!g_hash_table_contains(survey->reached, key) &&
            g_hash_table_add(told, key)) {
            g_ptr_array_add(places,
                            called ? gap->line_text : gap->function_text);
            functions += !called;
        }
    }
    g_ptr_array_sort(places, compare_places);
    for (guint i = 0; i < places->len; i++) {
        g_string_append_printf(report, "%s\n", (char *)places->pdata[i]);
    }
    return g_strdup_printf(
        "never reached %u of its %u functions, and %u line%s in the others",
        functions, g_hash_table_size(survey->functions),
        places->len - functions, plural(places->len - functions));
}

char *fuzz_unreached_report(const FuzzCampaign *campaign,
                            const FuzzTally *tally)
{
    GString *report = g_string_new(NULL);

    for (int i = 0; campaign->modules[i] && i < FUZZ_MAX_MODULES; i++) {
        g_autofree char *name = g_path_get_basename(campaign->modules[i]);
        g_autoptr(GHashTable) functions =
            g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
        g_autoptr(GHashTable) reached =
            g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
        g_autoptr(GPtrArray) gaps = g_ptr_array_new_with_free_func(gap_free);
        Survey survey = { tally, tally->first_counters[i], functions, reached,
                          gaps };
        g_autoptr(GString) places = g_string_new(NULL);
        g_autofree char *summary =
            survey_module(&survey, campaign->held_modules[i], places);

        printf("%s: %s\n", name, summary);
        g_string_append_printf(report, "%s%s: %s\n%s", i ? "\n" : "", name,
                               summary, places->str);
    }
    return g_string_free(report, false);
}
