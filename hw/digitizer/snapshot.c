/* SPDX-License-Identifier: MIT */
/* The handle's own state, and then each part's snapshot with its length. */
#include "digitizer/digitizer.h"

#define KIND "digitizer"

typedef struct Snapshot {
    VidadcDigitizerState state;
    VidadcPixels pixels;
    GBytes *source, *chip, *lines;
} Snapshot;

static void snapshot_clear(Snapshot *snapshot)
{
    g_clear_pointer(&snapshot->pixels.rgb, g_bytes_unref);
    g_clear_pointer(&snapshot->source, g_bytes_unref);
    g_clear_pointer(&snapshot->chip, g_bytes_unref);
    g_clear_pointer(&snapshot->lines, g_bytes_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Snapshot, snapshot_clear)

/* Returns its length. */
static int64_t walk_block(VidadcArchive *archive, GBytes **block)
{
    size_t length = *block ? g_bytes_get_size(*block) : 0;

    VIDADC_ARCHIVE(archive, length, 0, (int64_t)archive->left);
    if (!archive->out) {
        *block = g_bytes_new_take(g_malloc0(length), length);
    }
    if (length) {
        vidadc_archive_bytes(archive, (uint8_t *)g_bytes_get_data(*block, NULL),
                             length);
    }
    return (int64_t)length;
}

static void walk_pixels(VidadcArchive *archive, VidadcPixels *pixels)
{
    bool has_pixels = pixels->rgb;

    VIDADC_ARCHIVE(archive, has_pixels, 0, 1);
    if (!has_pixels) {
        return;
    }
    VIDADC_ARCHIVE(archive, pixels->width, 1, INT32_MAX / VIDADC_CHANNELS);
    VIDADC_ARCHIVE(archive, pixels->height, 1, INT32_MAX);
    if (walk_block(archive, &pixels->rgb) !=
        (int64_t)pixels->width * pixels->height * VIDADC_CHANNELS) {
        vidadc_archive_refuse(archive, "its picture has the wrong length");
    }
}

static void walk(VidadcArchive *archive, Snapshot *snapshot)
{
    VIDADC_ARCHIVE(archive, snapshot->state.now_ns, 0, VIDADC_MAX_TIME_NS);
    VIDADC_ARCHIVE(archive, snapshot->state.i2c_hz, VIDADC_MIN_I2C_HZ,
                   VIDADC_MAX_I2C_HZ);
    VIDADC_ARCHIVE(archive, snapshot->state.addressed, 0, 1);
    walk_block(archive, &snapshot->source);
    walk_block(archive, &snapshot->chip);
    walk_block(archive, &snapshot->lines);
    walk_pixels(archive, &snapshot->pixels);
}

GBytes *vidadc_digitizer_save(VidadcDigitizer *adc)
{
    VidadcArchive archive = vidadc_archive_writer(KIND);
    g_auto(Snapshot) snapshot = {
        .state = adc->state,
        .pixels = adc->pixels,
        .source = vidadc_source_save(adc->source),
        .chip = vidadc_chip_save(adc->chip),
        .lines = vidadc_i2c_lines_save(&adc->lines),
    };

    if (snapshot.pixels.rgb) {
        g_bytes_ref(snapshot.pixels.rgb);
    }
    walk(&archive, &snapshot);
    return vidadc_archive_finish(&archive);
}

static bool load_source(VidadcSource *source, const Snapshot *snapshot,
                        GError **error)
{
    const VidadcPixels *pixels = &snapshot->pixels;

    return (!pixels->rgb ||
            vidadc_source_show(source, g_bytes_get_data(pixels->rgb, NULL),
                               (VidadcSize){ pixels->width, pixels->height },
                               snapshot->state.now_ns, error)) &&
           vidadc_source_load(source, snapshot->source, snapshot->state.now_ns,
                              error);
}

/* Showing pixels cannot be undone, so a spare source tries them first. */
static bool pixels_will_load(const Snapshot *snapshot, GError **error)
{
    g_autoptr(VidadcSource) spare = vidadc_source_new();

    return vidadc_source_start(spare, 0, error) &&
           load_source(spare, snapshot, error);
}

static bool load_parts(VidadcDigitizer *adc, const Snapshot *snapshot,
                       GError **error)
{
    g_autoptr(GBytes) old_chip = vidadc_chip_save(adc->chip);
    VidadcI2cLines lines;

    if (!vidadc_i2c_lines_load(&lines, snapshot->lines, error) ||
        (snapshot->pixels.rgb && !pixels_will_load(snapshot, error)) ||
        !vidadc_chip_load(adc->chip, snapshot->chip, snapshot->state.now_ns,
                          error)) {
        return false;
    }
    if (!load_source(adc->source, snapshot, error)) {
        vidadc_chip_load(adc->chip, old_chip, adc->state.now_ns, NULL);
        return false;
    }
    vidadc_chip_source_loaded(adc->chip);
    adc->lines = lines;
    return true;
}

bool vidadc_digitizer_load(VidadcDigitizer *adc, GBytes *snapshot,
                           GError **error)
{
    VidadcArchive archive = vidadc_archive_reader(KIND, snapshot, 0);
    g_auto(Snapshot) parts = { 0 };

    walk(&archive, &parts);
    if (!vidadc_archive_check(&archive, error) ||
        !load_parts(adc, &parts, error)) {
        if (error && *error) {
            (*error)->code = VIDADC_ERROR_SNAPSHOT;
        }
        return false;
    }
    adc->state = parts.state;
    g_clear_pointer(&adc->pixels.rgb, g_bytes_unref);
    adc->pixels = parts.pixels;
    parts.pixels.rgb = NULL;
    vidadc_digitizer_outputs_changed(adc);
    return true;
}
