/* SPDX-License-Identifier: MIT */
/* The list of chips, which the build makes from the table in hw/meson.build. */
#include "chip/chip.h"

#include "chip-models.h"
#include "core/error.h"

#define DECLARE(name) extern const VidadcChipModel vidadc_##name;
#define ADDRESS(name) &vidadc_##name,

VIDADC_CHIP_MODELS(DECLARE)

const VidadcChipModel *const vidadc_chip_models[] = {
    VIDADC_CHIP_MODELS(ADDRESS) NULL,
};

const VidadcChipModel *vidadc_chip_model_find(const char *name, GError **error)
{
    g_autoptr(GString) names = g_string_new(NULL);

    for (int i = 0; vidadc_chip_models[i]; i++) {
        if (g_ascii_strcasecmp(vidadc_chip_models[i]->name, name) == 0) {
            return vidadc_chip_models[i];
        }
        g_string_append_printf(names, "%s%s", i ? ", " : "",
                               vidadc_chip_models[i]->name);
    }
    vidadc_fail_as(error, VIDADC_ERROR_NAME, "unknown chip '%s'; there are: %s",
                   name, names->str);
    return NULL;
}
