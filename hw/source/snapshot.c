/* SPDX-License-Identifier: MIT */
/* Settings go by name and as text, so that new ones break no snapshot. */
#include "source/snapshot.h"

#include <string.h>

#include "core/archive.h"

#define KIND "source"
#define MAX_DC_STEP_MV 2001

static void walk_signal(VidadcArchive *archive, VidadcSignal *signal)
{
    int32_t max_step = vidadc_level_from_mv(MAX_DC_STEP_MV);

    VIDADC_ARCHIVE_PAST(archive, signal->epoch_ns);
    VIDADC_ARCHIVE(archive, signal->dc_step, -max_step, max_step);
    VIDADC_ARCHIVE_PAST(archive, signal->dc_step_ns);
    if (archive->version >= 3) {
        VIDADC_ARCHIVE_PAST(archive, signal->cold_ns);
    }
}

static bool follows_preset(const VidadcProperty *property,
                           const VidadcSettings *settings)
{
    return (property->type == VIDADC_PROPERTY_INT ||
            property->type == VIDADC_PROPERTY_CHOICE) &&
           *(const int64_t *)((const char *)settings + property->offset) ==
               VIDADC_FROM_PRESET;
}

GBytes *vidadc_source_pack(const VidadcSettings *settings,
                           const VidadcSignal *signal)
{
    VidadcArchive archive = vidadc_archive_writer(KIND);
    VidadcSettings shown = *settings;
    VidadcSignal copy = *signal;
    char *slash = strrchr(shown.picture, '/');
    g_autofree char *end = g_strdup("");

    shown.picture = slash ? slash + 1 : shown.picture;
    walk_signal(&archive, &copy);
    for (const VidadcProperty *entry = vidadc_source_properties; entry->name;
         entry++) {
        if (!follows_preset(entry, &shown)) {
            g_autofree char *value = vidadc_property_format(entry, &shown);
            g_autofree char *pair = g_strconcat(entry->name, "=", value, NULL);

            vidadc_archive_text(&archive, &pair);
        }
    }
    vidadc_archive_text(&archive, &end);
    return vidadc_archive_finish(&archive);
}

static void take_setting(VidadcArchive *archive, char *pair,
                         VidadcSettings *settings)
{
    g_autoptr(GError) error = NULL;
    char *value = pair + strcspn(pair, "=");
    const VidadcProperty *property;

    if (*value) {
        *value++ = '\0';
    }
    property = vidadc_property_find(vidadc_source_properties, pair, &error);
    if (!property ||
        !vidadc_property_parse(property, settings, value, &error)) {
        vidadc_archive_refuse(archive, "%s", error->message);
    }
}

bool vidadc_source_unpack(GBytes *bytes, int64_t now_ns,
                          VidadcSettings *settings, VidadcSignal *signal,
                          GError **error)
{
    VidadcArchive archive = vidadc_archive_reader(KIND, bytes, now_ns);
    g_autofree char *pair = NULL;

    walk_signal(&archive, signal);
    for (vidadc_archive_text(&archive, &pair); pair[0];
         vidadc_archive_text(&archive, &pair)) {
        take_setting(&archive, pair, settings);
    }
    return vidadc_archive_check(&archive, error);
}
