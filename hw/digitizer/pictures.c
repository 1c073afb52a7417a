/* SPDX-License-Identifier: MIT */
/* The chip's outputs as whole pictures. */
#include "digitizer/digitizer.h"

#include "capture/capture-regs.h"
#include "core/error.h"
#include "core/output-file.h"
#include "instruments/pin-picture.h"

#define MAX_AREA_SIDE VIDADC_MAX_ROW_PIXELS

/* One block, so that g_free() frees the pixels too. */
static VidadcImage *image_new(VidadcImage shape)
{
    VidadcImage *image =
        g_malloc(sizeof(*image) +
                 (size_t)shape.width * (size_t)shape.height * VIDADC_CHANNELS);

    *image = shape;
    image->rgb = (uint8_t *)(image + 1);
    return image;
}

static int64_t next_frame(const VidadcDigitizer *adc)
{
    return vidadc_signal_frame_at(vidadc_source_signal(adc->source),
                                  adc->state.now_ns) +
           1;
}

static VidadcImage *image_of_mode(const VidadcDigitizer *adc)
{
    const VidadcMode *mode = vidadc_source_plan(adc->source)->mode;

    return image_new((VidadcImage){
        .width = mode->width,
        .height = mode->height,
        .whole_width = mode->width,
        .whole_height = mode->height,
        .end_ns = vidadc_signal_time_ns(vidadc_source_signal(adc->source),
                                        next_frame(adc) + 1, 0),
    });
}

VidadcImage *vidadc_digitizer_picture(VidadcDigitizer *adc)
{
    VidadcImage *image = image_of_mode(adc);

    vidadc_pin_picture(adc->chip, adc->source, adc->state.now_ns,
                       VIDADC_CAP_OUTPUT_RGB24, image->rgb,
                       (ptrdiff_t)image->width * VIDADC_CHANNELS);
    return image;
}

VidadcImage *vidadc_digitizer_source_picture(VidadcDigitizer *adc)
{
    VidadcImage *image = image_of_mode(adc);
    int64_t frame = next_frame(adc);

    vidadc_canvas_draw(vidadc_source_canvas(adc->source, frame), frame,
                       (VidadcSize){ image->width, image->height },
                       vidadc_mode_scans(vidadc_source_plan(adc->source)->mode),
                       image->rgb);
    return image;
}

static bool check_area(const VidadcRect *area, GError **error)
{
    if (MIN(area->x, area->y) < 0 || MIN(area->width, area->height) < 1 ||
        area->x > MAX_AREA_SIDE - area->width ||
        area->y > MAX_AREA_SIDE - area->height) {
        return vidadc_fail(error,
                           "an area of %dx%d at %d,%d is empty, or outside "
                           "the largest raster of %dx%d",
                           area->width, area->height, area->x, area->y,
                           MAX_AREA_SIDE, MAX_AREA_SIDE);
    }
    return true;
}

VidadcImage *vidadc_digitizer_raster(VidadcDigitizer *adc,
                                     const VidadcRect *area, GError **error)
{
    g_autofree VidadcUnpacker *unpacker = g_new(VidadcUnpacker, 1);
    VidadcPins pins = vidadc_chip_pins(adc->chip);
    VidadcRaster raster;
    VidadcImage *image;
    VidadcRect part;

    if (area && !check_area(area, error)) {
        return NULL;
    }
    if (!vidadc_raster_find(&raster, &pins,
                            vidadc_chip_raster_format(adc->chip),
                            adc->state.now_ns)) {
        vidadc_fail_as(error, VIDADC_ERROR_NO_FRAME,
                       "the pins show no frames, for want of a clock, line "
                       "pulses or field pulses");
        return NULL;
    }
    part = area ? *area : (VidadcRect){ 0, 0, raster.width, raster.height };
    image = image_new((VidadcImage){ .width = part.width,
                                     .height = part.height,
                                     .whole_width = raster.width,
                                     .whole_height = raster.height,
                                     .end_ns = raster.end_ns });
    vidadc_raster_read(&raster, unpacker, part, VIDADC_CAP_OUTPUT_RGB24,
                       image->rgb);
    return image;
}

bool vidadc_image_save(const VidadcImage *image, const char *path,
                       GError **error)
{
    return vidadc_output_picture_save(path, image->rgb, image->width,
                                      image->height, error);
}
