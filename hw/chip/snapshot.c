/* SPDX-License-Identifier: MIT */
/* Saving and loading a chip of any model. */
#include "chip/chip-impl.h"

/* The model, its address and its properties: a snapshot fits no other part. */
static char *describe_part(const VidadcChip *chip)
{
    GString *text = g_string_new(NULL);

    g_string_printf(text, "%s,address=0x%02x", chip->model->name,
                    chip->address);
    for (const VidadcProperty *entry = chip->model->properties; entry->name;
         entry++) {
        /* Defaults go unsaid, so that a new property breaks no snapshot. */
        if (*(const int64_t *)((const char *)&chip->settings + entry->offset)) {
            g_autofree char *value = vidadc_chip_get(chip, entry->name);

            g_string_append_printf(text, ",%s=%s", entry->name, value);
        }
    }
    return g_string_free(text, false);
}

static void walk(VidadcArchive *archive, VidadcChip *chip)
{
    vidadc_chip_walk_faults(archive, &chip->faults);
    chip->model->ops->walk_state(archive, chip);
    vidadc_bus_speed_walk(archive, &chip->bus_speed);
}

GBytes *vidadc_chip_save(VidadcChip *chip)
{
    g_autofree char *part = describe_part(chip);
    VidadcArchive archive = vidadc_archive_writer(part);

    walk(&archive, chip);
    return vidadc_archive_finish(&archive);
}

bool vidadc_chip_load(VidadcChip *chip, GBytes *bytes, int64_t now_ns,
                      GError **error)
{
    g_autofree char *part = describe_part(chip);
    g_autoptr(VidadcChip) trial = vidadc_chip_new(chip->model);
    VidadcArchive archive = vidadc_archive_reader(part, bytes, now_ns);

    /* First into a spare chip, so that a refusal changes nothing. */
    walk(&archive, trial);
    if (!vidadc_archive_check(&archive, error)) {
        return false;
    }
    archive = vidadc_archive_reader(part, bytes, now_ns);
    walk(&archive, chip);
    vidadc_chip_source_loaded(chip);
    return true;
}

void vidadc_chip_source_loaded(VidadcChip *chip)
{
    chip->model->ops->derive(chip);
}
