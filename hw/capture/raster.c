/* SPDX-License-Identifier: MIT */
#include "capture/raster.h"

#include "analog/prefetch.h"
#include "capture/measure.h"
#include "capture/pack.h"

/* A field under way, a second field, and some with a wrong pulse. */
#define SEARCH_FIELDS 8

bool vidadc_raster_find(VidadcRaster *raster, const VidadcPins *pins,
                        uint32_t input, int64_t time_ns)
{
    VidadcField *first = &raster->fields[0], *second = &raster->fields[1];
    VidadcFieldLayout layout;
    int64_t at_ns = time_ns;
    int tries = 0;

    *raster = (VidadcRaster){ .pins = *pins, .input = input, .field_count = 1 };
    do {
        if (tries++ == SEARCH_FIELDS) {
            return false;
        }
        pins->field_at(pins->chip, at_ns, first);
        layout = vidadc_field_layout(first);
        at_ns = first->end_ns;
    } while (!layout.rows || layout.second || first->start_ns < time_ns);

    raster->width = vidadc_pixels_per_line(first, input);
    raster->height = layout.rows;
    raster->end_ns = first->end_ns;
    if (layout.interlaced) {
        pins->field_at(pins->chip, first->end_ns, second);
        raster->field_count = 2;
        raster->height = 2 * layout.rows - 1;
        raster->end_ns = second->end_ns;
    }
    return true;
}

void vidadc_raster_read(const VidadcRaster *raster, VidadcUnpacker *unpacker,
                        VidadcRect area, uint32_t format, uint8_t *out)
{
    ptrdiff_t row_bytes = vidadc_row_bytes(format, area.width);
    int fields = raster->field_count;

    /* Field by field, as they come: chips keep work for one at a time. */
    for (int field = 0; field < fields; field++) {
        for (int y = (area.y + field) % fields; y < area.height; y += fields) {
            if (y + fields < area.height) {
                vidadc_prefetch_frame(out + (y + fields) * row_bytes,
                                      row_bytes);
            }
            vidadc_unpack_row(unpacker, &raster->pins, &raster->fields[field],
                              raster->input, area.x, (area.y + y) / fields,
                              area.width);
            vidadc_pack_row(out + y * row_bytes, unpacker, format, area.width);
        }
    }
}
