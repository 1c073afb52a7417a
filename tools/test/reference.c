/* SPDX-License-Identifier: MIT */
#include "test/reference.h"

#include "core/error.h"

struct Reference {
    /* The source's properties of these names, or only @picture, for a file. */
    char *picture, *pattern, *mode;
    guint pixels_hash;
};

static void reference_free(void *data)
{
    Reference *reference = data;

    g_free(reference->picture);
    g_free(reference->pattern);
    g_free(reference->mode);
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
        g_strjoin("\n", source ? "source" : "file", wanted.picture,
                  wanted.pattern, wanted.mode, NULL);
    const Reference *known = g_hash_table_lookup(references, key);
    Reference *reference = g_memdup2(&wanted, sizeof(wanted));
    g_auto(Frame) frame = { 0 };

    if (known || !(source ? take_still(source, &frame, error)
                          : frame_load(&frame, wanted.picture, error))) {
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
    return add(references, (Reference){ .picture = g_strdup(path) }, NULL,
               error);
}

const Reference *references_add_source(GHashTable *references,
                                       const VidadcSource *source,
                                       GError **error)
{
    return add(references,
               (Reference){ .picture = vidadc_source_get(source, "picture"),
                            .pattern = vidadc_source_get(source, "pattern"),
                            .mode = vidadc_source_get(source, "mode") },
               source, error);
}

static bool draw(const Reference *reference, Frame *frame, GError **error)
{
    g_autoptr(VidadcSource) source = vidadc_source_new();

    return vidadc_source_set(source, "picture", reference->picture, 0, error) &&
           vidadc_source_set(source, "pattern", reference->pattern, 0, error) &&
           vidadc_source_set(source, "mode", reference->mode, 0, error) &&
           vidadc_source_start(source, 0, error) &&
           take_still(source, frame, error);
}

bool reference_load(const Reference *reference, Frame *frame, GError **error)
{
    frame_clear(frame);
    if (!(reference->mode ? draw(reference, frame, error)
                          : frame_load(frame, reference->picture, error))) {
        return false;
    }
    /* Or a "save" step could write the very file that the screen must equal. */
    return g_bytes_hash(frame->rgb) == reference->pixels_hash ||
           vidadc_fail(error, "'%s' has changed since the scenario was read",
                       reference->picture);
}
