/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "hw/core/cpu.h"
#include "qapi/error.h"
#include "exhibit.h"

static GVariant *bytes_variant(const void *data, size_t bytes)
{
    return g_variant_new_fixed_array(G_VARIANT_TYPE_BYTE, data, bytes, 1);
}

GVariant *vidadc_exhibit_new(uint32_t frame_address, VidadcChipDevice *chip)
{
    g_autofree char *mode =
        object_property_get_str(OBJECT(chip->source), "mode", &error_abort);
    g_autofree char *sync =
        object_property_get_str(OBJECT(chip->source), "sync", &error_abort);
    g_autofree char *findings =
        object_property_get_str(OBJECT(chip), "findings-json", &error_abort);
    g_autofree uint8_t *pixels = NULL;
    FuzzFrame frame;

    if (cpu_memory_rw_debug(first_cpu, frame_address, &frame, sizeof(frame),
                            false) ||
        frame.bytes > FUZZ_MAX_FRAME_BYTES) {
        return NULL;
    }
    pixels = g_malloc(frame.bytes);
    if (cpu_memory_rw_debug(first_cpu, frame.address, pixels, frame.bytes,
                            false)) {
        return NULL;
    }
    return g_variant_ref_sink(
        g_variant_new("(@aysss@ay)", bytes_variant(&frame, sizeof(frame)), mode,
                      sync, findings, bytes_variant(pixels, frame.bytes)));
}
