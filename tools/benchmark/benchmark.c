/* SPDX-License-Identifier: MIT */
/* vidadc bench */
#include "benchmark/benchmark.h"

#include <json-glib/json-glib.h>
#include <stdio.h>

#include "analog/kernels.h"
#include "commands.h"
#include "core/error.h"
#include "util/options.h"

static void print_table(const Result *results, guint count)
{
    printf("One thread, %s kernels, random pictures, quality=typical unless "
           "poor\n\n",
           vidadc_kernels()->name);
    printf("%-34s %9s %9s %9s %11s\n", "case", "ms/frame", "x memcpy",
           "ns/pixel", "x real time");
    for (const Result *result = results; result < results + count; result++) {
        printf("%-34s %9.3f %9.2f %9.3f", result->name, result->seconds * 1e3,
               result->copies, result->seconds * 1e9 / result->pixels);
        if (result->real_seconds > 0) {
            printf(" %11.1f", result->real_seconds / result->seconds);
        }
        printf("\n");
    }
}

static void print_results_as_json(const Result *results, guint count)
{
    JsonArray *array = json_array_new();

    for (const Result *result = results; result < results + count; result++) {
        JsonObject *object = json_object_new();

        json_object_set_string_member(object, "case", result->name);
        json_object_set_double_member(object, "ms_per_frame",
                                      result->seconds * 1e3);
        json_object_set_double_member(object, "times_memcpy", result->copies);
        if (result->real_seconds > 0) {
            json_object_set_double_member(object, "times_real_time",
                                          result->real_seconds /
                                              result->seconds);
        }
        json_array_add_object_element(array, object);
    }
    print_json_array(array);
}

int command_bench(int argc, char **argv)
{
    g_autoptr(GOptionContext) context = g_option_context_new(NULL);
    g_autoptr(GArray) results = g_array_new(false, false, sizeof(Result));
    g_autoptr(GError) error = NULL;
    gboolean json = false;
    const GOptionEntry entries[] = {
        { "json", 0, 0, G_OPTION_ARG_NONE, &json, "print JSON", NULL },
        { 0 },
    };

    g_option_context_set_summary(
        context, "Times the model beside a memcpy of one frame, and "
                 "beside ffmpeg if installed.");
    g_option_context_set_description(context, "Example:\n  vidadc bench\n");
    g_option_context_add_main_entries(context, entries, NULL);
    if (!options_parse(context, &argc, &argv, &error) ||
        (argc > 1 &&
         !vidadc_fail(&error, "bench takes no argument like '%s'", argv[1]))) {
        return report_error(error, EXIT_BAD_INPUT);
    }
    if (!time_model(results, &error) || !time_ffmpeg(results, &error)) {
        return report_error(error, EXIT_FAILED);
    }
    (json ? print_results_as_json
          : print_table)(&g_array_index(results, Result, 0), results->len);
    return EXIT_OK;
}
