/* SPDX-License-Identifier: MIT */
#include "fuzz/firmware/corpus.h"

#include "core/error.h"
#include "core/output-file.h"
#include "util/nearest.h"

/* GVariant's text: for each event its kind, start, length, wait and text */
#define FILE_TYPE "a(siiiay)"

static const char *const kind_names[EVENT_KINDS + 1] = {
    "signal",       "unplug", "plug", "nack-address", "nack-data",
    "corrupt-read", "reset",  "keys", "await",        "judge",
};

bool corpus_save(const char *campaign_folder, const GArray *events,
                 GError **error)
{
    g_auto(GVariantBuilder) list =
        G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE(FILE_TYPE));
    g_autoptr(GVariant) value = NULL;
    g_autoptr(GString) text = g_string_new(NULL);
    g_autofree char *name = NULL, *path = NULL;

    for (guint i = 0; i < events->len; i++) {
        const Event *event = &g_array_index(events, Event, i);

        g_variant_builder_add(&list, "(siii^ay)", kind_names[event->kind],
                              event->start, event->length, event->wait_us,
                              event->text);
    }
    value = g_variant_ref_sink(g_variant_builder_end(&list));
    g_string_append_c(g_variant_print_string(value, text, false), '\n');
    name = g_compute_checksum_for_string(G_CHECKSUM_SHA1, text->str, -1);
    path = g_build_filename(campaign_folder, CORPUS_FOLDER, name, NULL);
    return vidadc_output_file_save(path, text->str, text->len, error);
}

static bool is_within(int number, int most)
{
    return number >= 0 && number <= most;
}

static bool read_events(const char *path, GArray *events, GError **error)
{
    g_autofree char *contents = NULL;
    g_autoptr(GVariant) value = NULL;
    Event event = { 0 };
    const char *kind, *text;
    gsize bytes;

    if (!g_file_get_contents(path, &contents, &bytes, error)) {
        return false;
    }
    value = g_variant_parse(G_VARIANT_TYPE(FILE_TYPE), contents,
                            contents + bytes, NULL, NULL);
    for (gsize i = 0; value && i < g_variant_n_children(value); i++) {
        g_variant_get_child(value, i, "(&siii^&ay)", &kind, &event.start,
                            &event.length, &event.wait_us, &text);
        if (i == MAX_EVENTS || names_index(kind_names, kind) < 0 ||
            !is_within(event.start, MAX_EVENT_COUNT) ||
            !is_within(event.length, MAX_EVENT_COUNT) ||
            !is_within(event.wait_us, MAX_EVENT_WAIT_US) ||
            g_strlcpy(event.text, text, EVENT_TEXT_BYTES) >= EVENT_TEXT_BYTES) {
            return vidadc_fail(error, "%s: event %zu is damaged", path, i + 1);
        }
        event.kind = (EventKind)names_index(kind_names, kind);
        g_array_append_val(events, event);
    }
    return value || vidadc_fail(error, "%s: not an input of the fuzzer", path);
}

bool corpus_load(const char *campaign_folder, GPtrArray *inputs, GError **error)
{
    g_autofree char *folder =
        g_build_filename(campaign_folder, CORPUS_FOLDER, NULL);
    g_autoptr(GDir) listing = g_dir_open(folder, 0, error);
    const char *name;

    while (listing && (name = g_dir_read_name(listing))) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        GArray *events = events_new();

        g_ptr_array_add(inputs, events);
        if (!read_events(path, events, error)) {
            return false;
        }
    }
    return listing != NULL;
}
