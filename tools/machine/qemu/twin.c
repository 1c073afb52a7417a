/* SPDX-License-Identifier: MIT */
#include "machine/qemu/twin.h"

#include <math.h>
#include <sys/mman.h>
#include <unistd.h>

#include "capture/capture-regs.h"
#include "core/error.h"
#include "debug/names.h"
#include "instruments/pin-picture.h"
#include "machine/qemu/chip-state.h"
#include "util/fd.h"

#define TAP_ID "vidadc-tap"
/* Only what a screen fills of this is ever in memory. */
#define SCREEN_BYTES \
    (sizeof(uint32_t) * VIDADC_MODE_MAX_WIDTH * VIDADC_MODE_MAX_WIDTH)
#define SETTLED_NS VIDADC_NS_PER_S
/* Findings about a picture that moves can change by themselves. */
#define FINDINGS_LAST_US (500 * G_TIME_SPAN_MILLISECOND)

bool twin_init(Twin *twin, const Machine *machine, Qemu *qemu, Qmp *qmp,
               const char *screen_id, GError **error)
{
    int fd = qemu_add_file(qemu, error);
    void *screen;

    if (fd < 0) {
        return false;
    }
    screen = ftruncate(fd, SCREEN_BYTES)
                 ? MAP_FAILED
                 : mmap(NULL, SCREEN_BYTES, PROT_READ, MAP_SHARED, fd, 0);
    if (screen == MAP_FAILED) {
        return fd_fail(error, "cannot share the guest's screen");
    }
    *twin = (Twin){ .machine = machine,
                    .qmp = qmp,
                    .screen = screen,
                    .source = machine->bench.source };
    if (!twin->source) {
        twin->source = twin->own_source = vidadc_source_new();
        if (!vidadc_source_start(twin->source, 0, error)) {
            return false;
        }
    }
    qemu_add_printf(
        qemu, "-device",
        "vidadc-tap,id=" TAP_ID ",chip=" MACHINE_CHIP_ID ",screen-fd=%d%s%s",
        fd, screen_id ? ",display=" : "", screen_id ? screen_id : "");
    return true;
}

void twin_clear(Twin *twin)
{
    if (twin->screen) {
        munmap((void *)twin->screen, SCREEN_BYTES);
    }
    vidadc_chip_free(twin->chip);
    g_clear_pointer(&twin->own_source, vidadc_source_free);
    g_clear_pointer(&twin->findings, g_array_unref);
    frame_clear(&twin->still);
    g_free(twin->source_state);
    g_free(twin->chip_state);
    g_free(twin->diagnosed_registers);
    *twin = (Twin){ 0 };
}

/* The properties come from QEMU, since the user's arguments may set them. */
static bool build_chip(Twin *twin, GError **error)
{
    const VidadcChipModel *model = twin->machine->chip;
    g_autoptr(VidadcChip) chip = vidadc_chip_new(model);

    for (const VidadcProperty *entry = model->properties; entry->name;
         entry++) {
        g_autofree char *value =
            qmp_get(twin->qmp, MACHINE_CHIP_ID, entry->name, error);

        if (!value || !vidadc_chip_set(chip, entry->name, value, error)) {
            return false;
        }
    }
    if (!vidadc_chip_set_address(chip, (unsigned)twin->machine->chip_address,
                                 error)) {
        return false;
    }
    vidadc_chip_start(chip, vidadc_source_signal(twin->source), NULL, 0);
    twin->chip = g_steal_pointer(&chip);
    return true;
}

static GBytes *decode(const char *base64)
{
    gsize size;
    guchar *data = g_base64_decode(base64, &size);

    return g_bytes_new_take(data, size);
}

static bool load_picture(Twin *twin, const char *base64, GError **error)
{
    g_autoptr(GBytes) bytes = decode(base64);
    g_autofree char *path =
        g_strndup(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
    g_autofree char *shown = vidadc_source_get(twin->source, "picture");

    if (g_str_equal(path ? path : "", shown)) {
        return true;
    }
    g_clear_pointer(&twin->source_state, g_free);
    return vidadc_source_set(twin->source, "picture", path ? path : "",
                             twin->guest_ns, error);
}

static bool load_source(Twin *twin, const char *base64, GError **error)
{
    g_autoptr(GBytes) snapshot = NULL;

    if (!g_strcmp0(twin->source_state, base64)) {
        return true;
    }
    snapshot = decode(base64);
    frame_clear(&twin->still);
    g_clear_pointer(&twin->chip_state, g_free);
    g_clear_pointer(&twin->diagnosed_registers, g_free);
    g_clear_pointer(&twin->source_state, g_free);
    if (!vidadc_source_load(twin->source, snapshot, twin->guest_ns, error)) {
        return false;
    }
    twin->source_state = g_strdup(base64);
    return true;
}

static bool load_chip(Twin *twin, const char *base64, GError **error)
{
    g_autoptr(GBytes) snapshot = NULL;

    if (!g_strcmp0(twin->chip_state, base64)) {
        return true;
    }
    snapshot = decode(base64);
    g_clear_pointer(&twin->chip_state, g_free);
    if (!vidadc_chip_load(twin->chip, snapshot, twin->guest_ns, error)) {
        return false;
    }
    twin->chip_state = g_strdup(base64);
    return true;
}

static JsonObject *ask_tap(Twin *twin, const char *property, GError **error)
{
    g_autoptr(JsonNode) node = qmp_get_json(twin->qmp, TAP_ID, property, error);

    return node ? json_node_dup_object(node) : NULL;
}

static JsonObject *fetch_state(Twin *twin, GError **error)
{
    JsonObject *state = twin->chip || build_chip(twin, error)
                            ? ask_tap(twin, "state", error)
                            : NULL;

    if (!state) {
        return NULL;
    }
    twin->guest_ns = json_object_get_int_member(state, "now-ns");
    twin->paused =
        twin->held || json_object_get_boolean_member(state, "paused");
    if (twin->listener) {
        twin->listener(twin->listener_data, state);
    }
    return state;
}

bool twin_listen(Twin *twin, GError **error)
{
    g_autoptr(JsonObject) state = fetch_state(twin, error);

    return state != NULL;
}

bool twin_update(Twin *twin, GError **error)
{
    g_autoptr(JsonObject) state = fetch_state(twin, error);

    if (!state) {
        return false;
    }
    twin->now_ns = twin->guest_ns + (twin->paused ? SETTLED_NS : 0);
    return load_picture(twin, json_object_get_string_member(state, "picture"),
                        error) &&
           load_source(twin, json_object_get_string_member(state, "source"),
                       error) &&
           load_chip(twin, json_object_get_string_member(state, "chip"), error);
}

int64_t twin_frame(const Twin *twin)
{
    return vidadc_signal_frame_at(vidadc_source_signal(twin->source),
                                  twin->now_ns) +
           1;
}

Frame twin_source_picture(Twin *twin)
{
    const VidadcCanvas *still = vidadc_source_still(twin->source);

    if (!still) {
        return frame_from_source(twin->source, twin_frame(twin));
    }
    if (!twin->still.rgb) {
        twin->still = frame_from_canvas(still);
    }
    return (Frame){ still->width, still->height, g_bytes_ref(twin->still.rgb) };
}

Frame twin_pin_picture(Twin *twin)
{
    const VidadcMode *mode = vidadc_source_plan(twin->source)->mode;
    size_t row_bytes = (size_t)mode->width * VIDADC_CHANNELS;
    uint8_t *rgb = g_malloc_n(mode->height, row_bytes);

    vidadc_pin_picture(twin->chip, twin->source, twin->now_ns,
                       VIDADC_CAP_OUTPUT_RGB24, rgb, (ptrdiff_t)row_bytes);
    return (Frame){ mode->width, mode->height,
                    g_bytes_new_take(rgb, mode->height * row_bytes) };
}

bool twin_guest_screen(Twin *twin, Frame *frame, GError **error)
{
    g_autoptr(JsonObject) size = ask_tap(twin, "screen", error);
    const uint32_t *restrict in = twin->screen;
    uint8_t *restrict rgb;
    size_t pixels;

    if (!size) {
        return false;
    }
    frame->width = (int)json_object_get_int_member(size, "width");
    frame->height = (int)json_object_get_int_member(size, "height");
    pixels = (size_t)frame->width * frame->height;
    rgb = g_malloc_n(pixels, VIDADC_CHANNELS);
    for (size_t i = 0; i < pixels; i++) {
        rgb[VIDADC_CHANNELS * i + VIDADC_RED] = (uint8_t)(in[i] >> 16);
        rgb[VIDADC_CHANNELS * i + VIDADC_GREEN] = (uint8_t)(in[i] >> 8);
        rgb[VIDADC_CHANNELS * i + VIDADC_BLUE] = (uint8_t)in[i];
    }
    frame->rgb = g_bytes_new_take(rgb, pixels * VIDADC_CHANNELS);
    return true;
}

const GArray *twin_findings(Twin *twin)
{
    g_autofree char *registers =
        vidadc_describe_registers(twin->chip, twin->now_ns);
    gint64 now_us = g_get_monotonic_time();

    if (!g_strcmp0(registers, twin->diagnosed_registers) &&
        now_us - twin->diagnosed_us < FINDINGS_LAST_US) {
        return twin->findings;
    }
    g_free(twin->diagnosed_registers);
    twin->diagnosed_registers = g_steal_pointer(&registers);
    twin->diagnosed_us = now_us;
    twin->pins_db = NAN;
    g_clear_pointer(&twin->findings, g_array_unref);
    twin->findings =
        vidadc_chip_diagnose(twin->chip, twin->source, twin->now_ns);
    findings_excuse_idle_chip(twin->findings, twin->machine, twin->qmp);
    return twin->findings;
}

double twin_pins_psnr_db(Twin *twin)
{
    twin_findings(twin);
    if (isnan(twin->pins_db)) {
        g_auto(Frame) source = twin_source_picture(twin);
        g_auto(Frame) pins = twin_pin_picture(twin);

        twin->pins_db = frame_psnr_db(&source, &pins);
    }
    return twin->pins_db;
}
