/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "system/dma.h"
#include "core/arith.h"
#include "display.h"

#define WORD(name) \
    ((VIDADC_CAP_DISPLAY_##name - VIDADC_CAP_DISPLAY_CONTROL) / 4)
#define TYPE_VIDADC_SCREEN "vidadc-screen"
#define MAX_SIDE_PIXELS 4096
#define BLANK_WIDTH 640
#define BLANK_HEIGHT 480

static const uint32_t used_bits[VIDADC_DISPLAY_WORDS] = {
    [WORD(CONTROL)] = VIDADC_CAP_DISPLAY_ENABLE | VIDADC_CAP_OUTPUT_FORMAT,
    [WORD(ADDR_LO)] = UINT32_MAX,
    [WORD(ADDR_HI)] = UINT32_MAX,
    [WORD(SIZE)] = VIDADC_CAP_CROP_COLUMNS | VIDADC_CAP_CROP_ROWS,
    [WORD(STRIDE)] = VIDADC_CAP_STRIDE_BYTES,
};

/* 0 while the display is off or has a format that it cannot show. */
static int pixel_bytes(uint32_t control)
{
    switch (control ^ VIDADC_CAP_DISPLAY_ENABLE) {
    case VIDADC_CAP_OUTPUT_XR24:
        return 4;
    case VIDADC_CAP_OUTPUT_RGB24:
        return 3;
    case VIDADC_CAP_OUTPUT_RGB565:
        return 2;
    default:
        return 0;
    }
}

static uint32_t widen(uint32_t pixel, int shift, int bits)
{
    uint32_t top = extract32(pixel, shift, bits) << (8 - bits);

    return top | top >> bits;
}

static void convert_row(uint32_t *out, const uint8_t *in, int width, int bytes)
{
    for (int x = 0; x < width; x++, in += bytes) {
        if (bytes == 4) {
            out[x] = ldl_le_p(in);
        } else if (bytes == 3) {
            out[x] = in[0] << 16 | in[1] << 8 | in[2];
        } else {
            uint32_t pixel = lduw_le_p(in);

            out[x] = widen(pixel, 11, 5) << 16 | widen(pixel, 5, 6) << 8 |
                     widen(pixel, 0, 5);
        }
    }
}

DisplaySurface *vidadc_console_surface(QemuConsole *console, int width,
                                       int height)
{
    DisplaySurface *surface = qemu_console_surface(console);

    if (surface_is_placeholder(surface) || surface_width(surface) != width ||
        surface_height(surface) != height) {
        surface = qemu_create_displaysurface(width, height);
        dpy_gfx_replace_surface(console, surface);
    }
    return surface;
}

static CompatDrawn scan_out(void *opaque)
{
    static const MemTxAttrs ram_only = { .memory = true };
    VidadcDisplay *display = opaque;
    const uint32_t *regs = display->regs;
    int width =
        (int)vidadc_field_get(regs[WORD(SIZE)], VIDADC_CAP_CROP_COLUMNS);
    int height = (int)vidadc_field_get(regs[WORD(SIZE)], VIDADC_CAP_CROP_ROWS);
    int bytes = pixel_bytes(regs[WORD(CONTROL)]);
    uint64_t address =
        (uint64_t)regs[WORD(ADDR_HI)] << 32 | regs[WORD(ADDR_LO)];
    g_autofree uint8_t *row = g_malloc(MAX_SIDE_PIXELS * sizeof(uint32_t));
    DisplaySurface *surface;

    if (!width || !height || MAX(width, height) > MAX_SIDE_PIXELS) {
        width = BLANK_WIDTH;
        height = BLANK_HEIGHT;
        bytes = 0;
    }
    surface = vidadc_console_surface(display->console, width, height);
    for (int y = 0; y < height; y++, address += regs[WORD(STRIDE)]) {
        uint32_t *out = (uint32_t *)surface_data(surface) +
                        y * (surface_stride(surface) / sizeof(*out));

        if (bytes && dma_memory_read(display->dma, address, row, width * bytes,
                                     ram_only) == MEMTX_OK) {
            convert_row(out, row, width, bytes);
        } else {
            memset(out, 0, width * sizeof(*out));
        }
    }
    dpy_gfx_update_full(display->console);
    COMPAT_RETURN_DRAWN;
}

static uint64_t registers_read(void *opaque, hwaddr offset, unsigned size)
{
    return ((VidadcDisplay *)opaque)->regs[offset / 4];
}

static void registers_write(void *opaque, hwaddr offset, uint64_t value,
                            unsigned size)
{
    ((VidadcDisplay *)opaque)->regs[offset / 4] = value & used_bits[offset / 4];
}

static const MemoryRegionOps registers_ops = {
    .read = registers_read,
    .write = registers_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .valid = { .min_access_size = 4, .max_access_size = 4 },
};

/* screendump finds a console only through a device that is on a bus. */
static DeviceState *add_screen(DeviceState *owner)
{
    DeviceState *screen = qdev_new(TYPE_VIDADC_SCREEN);

    screen->id = owner->id ? g_strconcat(owner->id, "-screen", NULL) : NULL;
    /* As a child of @owner, the virt board would refuse it. */
    sysbus_realize_and_unref(SYS_BUS_DEVICE(screen), &error_abort);
    return screen;
}

void vidadc_display_realize(VidadcDisplay *display, DeviceState *owner,
                            AddressSpace *dma)
{
    static const GraphicHwOps ops = { .gfx_update = scan_out };

    display->dma = dma;
    display->console =
        graphic_console_init(add_screen(owner), 0, &ops, display);
    memory_region_init_io(&display->registers, OBJECT(owner), &registers_ops,
                          display, "vidadc-display", sizeof(display->regs));
}

void vidadc_display_reset(VidadcDisplay *display)
{
    memset(display->regs, 0, sizeof(display->regs));
}

static int check_loaded(void *opaque, int version_id)
{
    VidadcDisplay *display = opaque;

    for (int i = 0; i < VIDADC_DISPLAY_WORDS; i++) {
        if (display->regs[i] & ~used_bits[i]) {
            vidadc_display_reset(display);
            return -EINVAL;
        }
    }
    return 0;
}

const VMStateDescription vidadc_display_vmstate = {
    .name = "vidadc-display",
    .version_id = 1,
    .minimum_version_id = 1,
    .post_load = check_loaded,
    .fields =
        (const VMStateField[]){
            VMSTATE_UINT32_ARRAY(regs, VidadcDisplay, VIDADC_DISPLAY_WORDS),
            VMSTATE_END_OF_LIST() },
};

static const TypeInfo screen_types[] = {
    { .name = TYPE_VIDADC_SCREEN, .parent = TYPE_SYS_BUS_DEVICE },
};

DEFINE_TYPES(screen_types)
