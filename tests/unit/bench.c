/* SPDX-License-Identifier: MIT */
#include "bench.h"

#include <glib/gstdio.h>
#include <stdlib.h>
#include <string.h>

#include "capture/capture-regs.h"
#include "chip/description.h"
#include "core/random.h"

#define FORMAT_ARGUMENTS(format)                     \
    ({                                               \
        va_list arguments;                           \
        char *text_;                                 \
        va_start(arguments, format);                 \
        text_ = g_strdup_vprintf(format, arguments); \
        va_end(arguments);                           \
        text_;                                       \
    })

static void check(bool succeeded, GError *const *error)
{
    if (!succeeded) {
        fail_msg("%s", (*error)->message);
    }
}

static void set_source(Bench *bench, const char *list)
{
    g_auto(GStrv) items = g_strsplit(list, ",", -1);

    for (char **item = items; *item; item++) {
        g_auto(GStrv) pair = g_strsplit(*item, "=", 2);
        GError *error = NULL;

        check(vidadc_source_set(bench->source, pair[0], pair[1], bench->now_ns,
                                &error),
              &error);
    }
}

Bench *bench_new(const char *chip, const char *source)
{
    g_auto(GStrv) items = g_strsplit(chip, ",", -1);
    const VidadcChipModel *model = vidadc_chip_model_find(items[0], NULL);
    Bench *bench = g_new0(Bench, 1);
    GError *error = NULL;

    bench->source = vidadc_source_new();
    for (const char *const *pair = model->source_defaults; *pair; pair += 2) {
        check(vidadc_source_set(bench->source, pair[0], pair[1], 0, &error),
              &error);
    }
    set_source(bench, source);
    check(vidadc_source_start(bench->source, 0, &error), &error);
    bench->mode = vidadc_source_plan(bench->source)->mode;
    bench->chip = vidadc_chip_new(model);
    for (char **item = items + 1; *item; item++) {
        g_auto(GStrv) pair = g_strsplit(*item, "=", 2);

        check(vidadc_chip_set(bench->chip, pair[0], pair[1], &error), &error);
    }
    vidadc_chip_start(bench->chip, vidadc_source_signal(bench->source), NULL,
                      0);
    bench->pins = vidadc_chip_pins(bench->chip);
    return bench;
}

void bench_free(Bench *bench)
{
    vidadc_chip_free(bench->chip);
    vidadc_source_free(bench->source);
    g_free(bench->picture);
    g_free(bench->frame);
    g_free(bench);
}

static void program_9883(Bench *bench, bool mst)
{
    const VidadcSyncPlan *plan = vidadc_source_plan(bench->source);
    const VidadcMode *mode = bench->mode;
    int divider = plan->htotal - 1, mhz = mode->clock_hz / 1000000;
    int range =
        (mhz >= (mst ? 36 : 32)) + (mhz >= (mst ? 72 : 64)) + (mhz >= 110);
    int lobe = plan->shape == VIDADC_SHAPE_TRI_LEVEL ? mode->hsync : 0;
    int offset = mst ? 0x80 : 0x7e;
    int64_t hsync_ns = mode->hsync * VIDADC_NS_PER_S / mode->clock_hz;

    bench_write(bench, "01=%x 02=%x 03=%x 04=80 05=%x 06=14", divider >> 4,
                (divider & 0xf) << 4, range << 6 | 0x28, 9 + lobe);
    bench_write(bench, "08=66 09=66 0a=66 0b=%x 0c=%x 0d=%x", offset, offset,
                offset);
    if (plan->settings->encoding == VIDADC_ENCODING_YPBPR) {
        bench_write(bench, "10=bd");
    }
    if (plan->settings->sync != VIDADC_SYNC_SEPARATE) {
        bench_write(bench, "0f=6e 11=%x 12=3 13=3", (int)(hsync_ns / 200 + 12));
    }
    bench->left = mode->hsync + mode->hback + 4 + lobe;
}

/* Parallel 4:2:2 at 6 dB, BLN around the picture, H2 in the back porch. */
static void program_sda9206(Bench *bench)
{
    const VidadcMode *mode = bench->mode;
    bool ntsc = vidadc_mode_htotal(mode) == 858;

    bench->left = mode->hsync + mode->hback;
    bench_write(
        bench, "00=13 04=60 05=%x 06=%x 08=%x 09=%x 0c=b8 0d=90 11=66 12=66",
        ntsc ? 0x20 : 0, ntsc ? 0x10 : 0, mode->hfront + 7, bench->left - 8);
}

/* A gain of 1.2 x 304 / 256, with each 8-bit value amid its four codes */
static void program_tvp7002(Bench *bench)
{
    static const int vco_gains[] = { 75, 85, 150, 200 };
    const VidadcSyncPlan *plan = vidadc_source_plan(bench->source);
    const VidadcMode *mode = bench->mode;
    int mhz = mode->clock_hz / 1000000;
    int range = (mhz >= 36) + (mhz >= 70) + (mhz >= 135);
    int pump = CLAMP((80 * vco_gains[range] / plan->htotal + 1) / 2, 1, 7);
    int lobe = plan->shape == VIDADC_SHAPE_TRI_LEVEL ? mode->hsync : 0;
    int clamp = MAX(16, mhz / 4);
    bool ypbpr = plan->settings->encoding == VIDADC_ENCODING_YPBPR;
    int64_t hsync_ns = mode->hsync * VIDADC_NS_PER_S / mode->clock_hz;

    bench_write(bench, "01=%x 02=%x 03=%x 05=%x 06=%x 31=%x 2c=%x",
                plan->htotal >> 4, (plan->htotal & 0xf) << 4,
                range << 6 | pump << 3, 6 + lobe, clamp, 8 + lobe + clamp,
                mhz >= 110 ? 0x80 : 0x50);
    bench_write(bench, "08=30 09=30 0a=30 1d=%x 10=%x 0e=24 17=0 22=0 35=1",
                ypbpr ? 0x08 : 0x2a, ypbpr ? 0x5d : 0x58);
    if (plan->settings->sync != VIDADC_SYNC_SEPARATE) {
        bench_write(bench, "11=%x 12=3 13=3", (int)(hsync_ns / 133 + 18));
    }
    bench->left = mode->hsync + mode->hback + lobe;
}

Bench *bench_ready(const char *chip, const char *source)
{
    Bench *bench = bench_new(chip, source);

    if (g_str_has_prefix(chip, "sda9206")) {
        program_sda9206(bench);
    } else if (g_str_has_prefix(chip, "tvp7002")) {
        program_tvp7002(bench);
    } else {
        program_9883(bench, g_str_has_prefix(chip, "mst9883"));
    }
    bench->top = (bench->mode->vsync + bench->mode->vback) *
                 vidadc_mode_fields(bench->mode);
    return bench;
}

void bench_set(Bench *bench, const char *format, ...)
{
    g_autofree char *list = FORMAT_ARGUMENTS(format);

    set_source(bench, list);
    vidadc_chip_input_changed(bench->chip, bench->now_ns);
}

void bench_wait_ms(Bench *bench, double milliseconds)
{
    bench->now_ns += (int64_t)(milliseconds * 1e6);
}

int paint_noise(int x, int y, int channel)
{
    return (uint8_t)(vidadc_mix((uint64_t)y << 16 | (uint64_t)x) >>
                     8 * channel);
}

void bench_show(Bench *bench, int (*paint)(int x, int y, int channel))
{
    int width = bench->mode->width, height = bench->mode->height;
    g_autoptr(GString) file = g_string_new(NULL);
    g_autofree char *path = NULL;
    uint8_t *sample;

    sample = bench->picture =
        g_realloc_n(bench->picture, (gsize)width * 3, (gsize)height);
    for (int y = 0; y < height; y++) {
        for (int i = 0; i < 3 * width; i++) {
            *sample++ = (uint8_t)paint(i / 3, y, i % 3);
        }
    }
    g_string_printf(file, "P6\n%d %d\n255\n", width, height);
    g_string_append_len(file, (char *)bench->picture, sample - bench->picture);
    g_close(g_file_open_tmp("vidadc-XXXXXX.ppm", &path, NULL), NULL);
    assert_true(g_file_set_contents_full(path, file->str, (gssize)file->len,
                                         G_FILE_SET_CONTENTS_NONE, 0600, NULL));
    bench_set(bench, "picture=%s", path);
    assert_int_equal(g_remove(path), 0);
}

static void send_base(Bench *bench, int address)
{
    assert_true(vidadc_chip_i2c_start(bench->chip, false, bench->now_ns));
    assert_true(
        vidadc_chip_i2c_write(bench->chip, (uint8_t)address, bench->now_ns));
}

void bench_write(Bench *bench, const char *format, ...)
{
    g_autofree char *list = FORMAT_ARGUMENTS(format);

    for (char *at = list; *at;) {
        send_base(bench, (int)strtol(at, &at, 16));
        assert_true(*at == '=');
        assert_true(vidadc_chip_i2c_write(
            bench->chip, (uint8_t)strtol(at + 1, &at, 16), bench->now_ns));
        vidadc_chip_i2c_stop(bench->chip);
    }
}

uint8_t bench_peek(const Bench *bench, int address)
{
    return vidadc_chip_peek(bench->chip, (uint8_t)address, bench->now_ns);
}

static int receive(Bench *bench, int bytes)
{
    int value = 0;

    assert_true(vidadc_chip_i2c_start(bench->chip, true, bench->now_ns));
    while (bytes--) {
        value = value << 8 | vidadc_chip_i2c_read(bench->chip, bench->now_ns);
    }
    vidadc_chip_i2c_stop(bench->chip);
    return value;
}

uint8_t bench_read(Bench *bench, int address)
{
    send_base(bench, address);
    return (uint8_t)receive(bench, 1);
}

int bench_status(Bench *bench)
{
    return receive(bench, 2);
}

bool bench_grab_next(Bench *bench)
{
    g_autofree VidadcUnpacker *unpacker = g_new(VidadcUnpacker, 1);
    VidadcRaster *raster = &bench->raster;

    if (!vidadc_raster_find(raster, &bench->pins,
                            vidadc_chip_raster_format(bench->chip),
                            bench->now_ns)) {
        return false;
    }
    bench->frame = g_realloc_n(bench->frame, (gsize)raster->width * 3,
                               (gsize)raster->height);
    vidadc_raster_read(raster, unpacker,
                       (VidadcRect){ 0, 0, raster->width, raster->height },
                       VIDADC_CAP_OUTPUT_RGB24, bench->frame);
    bench->now_ns = raster->end_ns;
    return true;
}

void bench_grab(Bench *bench)
{
    bench_wait_ms(bench, 200);
    assert_true(bench_grab_next(bench));
}

VidadcField bench_field(Bench *bench)
{
    VidadcField field;

    bench->pins.field_at(bench->pins.chip, bench->now_ns, &field);
    return field;
}

int bench_pixel(const Bench *bench, int x, int y, int channel)
{
    int at = (bench->top + y) * bench->raster.width + bench->left + x;

    if (at < 0 || at >= bench->raster.width * bench->raster.height) {
        return -1;
    }
    return bench->frame[3 * at + channel];
}

const uint8_t *bench_row(const Bench *bench, int y)
{
    bool inside = bench_pixel(bench, 0, y, R) >= 0 &&
                  bench_pixel(bench, bench->mode->width - 1, y, R) >= 0;

    return inside ? bench->frame + 3 * ((bench->top + y) * bench->raster.width +
                                        bench->left)
                  : NULL;
}

double bench_rising_edge(const Bench *bench, int y, int left, int right)
{
    int low = bench_pixel(bench, left, y, G), area = 0;
    int high = bench_pixel(bench, right, y, G);

    assert_true(high > low);
    for (int x = left; x < right; x++) {
        area += high - bench_pixel(bench, x, y, G);
    }
    return left + (double)area / (high - low);
}

int bench_wrong_in_rows(const Bench *bench, int first, int count)
{
    int samples = 3 * bench->mode->width, wrong = 0;

    for (int y = first; y < first + count; y++) {
        const uint8_t *expected = bench->picture + y * samples;
        const uint8_t *row = bench_row(bench, y);

        for (int i = 0; row && i < samples; i++) {
            wrong += row[i] != expected[i];
        }
        for (int i = 0; !row && i < samples; i++) {
            wrong += bench_pixel(bench, i / 3, y, i % 3) != expected[i];
        }
    }
    return wrong;
}

int bench_wrong(const Bench *bench)
{
    return bench_wrong_in_rows(bench, 0, bench->mode->height);
}

char *bench_findings(Bench *bench)
{
    return vidadc_chip_findings(bench->chip, bench->source, bench->now_ns);
}

char *bench_finding_ids(Bench *bench)
{
    g_autofree char *findings = bench_findings(bench);
    g_auto(GStrv) lines = g_strsplit(findings, "\n", -1);
    GString *ids = g_string_new(NULL);

    for (char **line = lines; *line && **line; line++) {
        *strchr(*line, ':') = '\0';
        if (!g_str_has_suffix(ids->str, *line)) {
            g_string_append_printf(ids, "%s%s", ids->len ? " " : "", *line);
        }
    }
    return g_string_free(ids, false);
}

void bench_follow_advice(Bench *bench)
{
    g_autofree char *findings = bench_findings(bench);
    g_autoptr(GRegex) write =
        g_regex_new("\\b[0-9a-f]{2}=[0-9a-f]{2}\\b(?!.*;)", 0, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;

    assert_true(g_regex_match(write, findings, 0, &match));
    do {
        g_autofree char *text = g_match_info_fetch(match, 0);

        bench_write(bench, "%s", text);
    } while (g_match_info_next(match, NULL));
}

/* The manual says which chips raise a finding, so that is checked each time. */
static GArray *diagnose(const Bench *bench)
{
    GArray *findings =
        vidadc_chip_diagnose(bench->chip, bench->source, bench->now_ns);

    for (guint i = 0; i < findings->len; i++) {
        VidadcFindingId id = 0;

        while (vidadc_finding_ids[id] !=
               g_array_index(findings, VidadcFinding, i).id) {
            id++;
        }
        assert_true(
            vidadc_chip_model_raises(vidadc_chip_model(bench->chip), id));
    }
    return findings;
}

char *bench_diagnosis(Bench *bench)
{
    g_autoptr(GArray) findings = diagnose(bench);
    GString *text = g_string_new(NULL);

    for (guint i = 0; i < findings->len; i++) {
        const VidadcFinding *finding =
            &g_array_index(findings, VidadcFinding, i);

        g_string_append_printf(text, "%s%s:%s", i ? " " : "",
                               vidadc_severity_names[finding->severity],
                               finding->id);
    }
    return g_string_free(text, false);
}

int bench_cure(Bench *bench)
{
    g_autoptr(GArray) findings = diagnose(bench);

    for (guint i = 0; i < findings->len; i++) {
        const VidadcFinding *finding =
            &g_array_index(findings, VidadcFinding, i);

        for (int j = 0; j < finding->write_count; j++) {
            bench_write(bench, "%x=%x", finding->writes[j].address,
                        finding->writes[j].value);
        }
    }
    return (int)findings->len;
}
