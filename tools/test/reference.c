/* SPDX-License-Identifier: MIT */
#include "test/reference.h"

#include "core/error.h"
#include "util/user-files.h"

struct Reference {
    char *path;     /* of the file, or of the source's picture */
    GStrv settings; /* a value for each of the source's properties, or NULL */
    guint pixels_hash;
};

static void reference_free(void *data)
{
    Reference *reference = data;

    g_free(reference->path);
    g_strfreev(reference->settings);
    g_free(reference);
}

GHashTable *references_new(void)
{
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free,
                                 reference_free);
}

static bool take_still(const VidadcSource *source, Frame *frame, GError **error)
{
    const VidadcCanvas *canvas = vidadc_source_still(source);

    if (!canvas) {
        return vidadc_fail(error, "the source's picture moves, so name a file "
                                  "to compare with");
    }
    *frame = frame_from_canvas(canvas);
    return true;
}

/* Takes @wanted's strings. @source shows the picture now; NULL for a file. */
static const Reference *add(GHashTable *references, Reference wanted,
                            const VidadcSource *source, GError **error)
{
    g_autofree char *key =
        source ? g_strjoinv("\n", wanted.settings) : g_strdup(wanted.path);
    const Reference *known = g_hash_table_lookup(references, key);
    Reference *reference = g_memdup2(&wanted, sizeof(wanted));
    g_auto(Frame) frame = { 0 };

    if (known || !(source ? take_still(source, &frame, error)
                          : frame_load(&frame, wanted.path, error))) {
        reference_free(reference);
        return known;
    }
    reference->pixels_hash = g_bytes_hash(frame.rgb);
    g_hash_table_insert(references, g_steal_pointer(&key), reference);
    return reference;
}

const Reference *references_add_file(GHashTable *references, const char *path,
                                     GError **error)
{
    user_files_note_input(path);
    return add(references, (Reference){ .path = g_strdup(path) }, NULL, error);
}

const Reference *references_add_source(GHashTable *references,
                                       const VidadcSource *source,
                                       GError **error)
{
    g_autoptr(GStrvBuilder) values = g_strv_builder_new();

    for (const VidadcProperty *property = vidadc_source_properties;
         property->name; property++) {
        g_autofree char *value = vidadc_source_get(source, property->name);

        g_strv_builder_add(values, value);
    }
    return add(references,
               (Reference){ .path = vidadc_source_get(source, "picture"),
                            .settings = g_strv_builder_end(values) },
               source, error);
}

static bool draw(const Reference *reference, Frame *frame, GError **error)
{
    g_autoptr(VidadcSource) source = vidadc_source_new();

    for (int i = 0; reference->settings[i]; i++) {
        if (!vidadc_source_set(source, vidadc_source_properties[i].name,
                               reference->settings[i], 0, error)) {
            return false;
        }
    }
    return vidadc_source_start(source, 0, error) &&
           take_still(source, frame, error);
}

bool reference_load(const Reference *reference, Frame *frame, GError **error)
{
    frame_clear(frame);
    if (!(reference->settings ? draw(reference, frame, error)
                              : frame_load(frame, reference->path, error))) {
        return false;
    }
    /* Or a "save" step could write the very file that the screen must equal. */
    return g_bytes_hash(frame->rgb) == reference->pixels_hash ||
           vidadc_fail(error, "'%s' has changed since the scenario was read",
                       reference->path);
}
