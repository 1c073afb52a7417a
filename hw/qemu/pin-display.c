/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A console that shows what a chip's pins carry. The guest cannot see it. */
#include "qemu/osdep.h"
#include "instruments/pin-picture.h"
#include "devices.h"
#include "display.h"

static CompatDrawn show_pins(void *opaque)
{
    VidadcChipDevice *s = opaque;
    const VidadcMode *mode = vidadc_source_plan(s->source->source)->mode;
    DisplaySurface *surface =
        vidadc_console_surface(s->console, mode->width, mode->height);

    vidadc_pin_picture(s->chip, s->source->source, vidadc_now_ns(),
                       VIDADC_CAP_OUTPUT_XR24, surface_data(surface),
                       surface_stride(surface));
    dpy_gfx_update_full(s->console);
    COMPAT_RETURN_DRAWN;
}

void vidadc_pin_display_realize(VidadcChipDevice *chip)
{
    static const GraphicHwOps ops = { .gfx_update = show_pins };

    chip->console = graphic_console_init(DEVICE(chip), 0, &ops, chip);
}
