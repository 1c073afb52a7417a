/* SPDX-License-Identifier: MIT */
#include "screen.h"

#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#define DEPTH_BITS 24
#define PIXEL_BITS 32
#define REFRESH_HZ 60

void screen_open(Screen *screen, const char *path)
{
    drmModeRes *resources;

    *screen = (Screen){ .fd = open(path, O_RDWR | O_CLOEXEC) };
    if (screen->fd < 0) {
        err(EXIT_FAILURE, "%s", path);
    }
    resources = drmModeGetResources(screen->fd);
    if (!resources || !resources->count_crtcs || !resources->count_connectors) {
        errx(EXIT_FAILURE, "%s has no display", path);
    }
    screen->crtc_id = resources->crtcs[0];
    screen->connector_id = resources->connectors[0];
    drmModeFreeResources(resources);
}

static void allocate(Screen *screen, int width, int height)
{
    uint32_t stride_bytes;
    uint64_t bytes, offset;
    void *pixels;

    if (drmModeCreateDumbBuffer(screen->fd, width, height, PIXEL_BITS, 0,
                                &screen->handle, &stride_bytes, &bytes) ||
        drmModeAddFB(screen->fd, width, height, DEPTH_BITS, PIXEL_BITS,
                     stride_bytes, screen->handle, &screen->framebuffer_id) ||
        drmModeMapDumbBuffer(screen->fd, screen->handle, &offset)) {
        err(EXIT_FAILURE, "no framebuffer of %dx%d", width, height);
    }
    pixels = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, screen->fd,
                  (off_t)offset);
    if (pixels == MAP_FAILED) {
        err(EXIT_FAILURE, "cannot map the framebuffer");
    }
    screen->bytes = bytes;
    screen->frame = (Frame){ width, height, (int)stride_bytes, pixels };
}

/* An emulated display takes any size, and has no use for blanking. */
static void set_mode(Screen *screen)
{
    int width = screen->frame.width, height = screen->frame.height;
    drmModeModeInfo mode = {
        .clock = (width + 2) * (height + 2) * REFRESH_HZ / 1000,
        .hdisplay = width,
        .hsync_start = width,
        .hsync_end = width + 1,
        .htotal = width + 2,
        .vdisplay = height,
        .vsync_start = height,
        .vsync_end = height + 1,
        .vtotal = height + 2,
        .vrefresh = REFRESH_HZ,
        .name = "capture",
    };

    if (drmModeSetCrtc(screen->fd, screen->crtc_id, screen->framebuffer_id, 0,
                       0, &screen->connector_id, 1, &mode)) {
        err(EXIT_FAILURE, "the display refuses %dx%d", width, height);
    }
}

static void release(const Screen *screen)
{
    if (screen->frame.pixels) {
        munmap(screen->frame.pixels, screen->bytes);
        drmModeRmFB(screen->fd, screen->framebuffer_id);
        drmModeDestroyDumbBuffer(screen->fd, screen->handle);
    }
}

void screen_show(Screen *screen, const Frame *frame)
{
    Screen old = *screen;

    if (frame->width != old.frame.width || frame->height != old.frame.height) {
        allocate(screen, frame->width, frame->height);
        set_mode(screen);
        release(&old);
    }
    for (int y = 0; y < frame->height; y++) {
        memcpy(screen->frame.pixels + (long)y * screen->frame.stride_bytes,
               frame_row(frame, y), (size_t)frame->width * PIXEL_BYTES);
    }
    /* Fails, and is not needed, where the mapping is video memory itself. */
    drmModeDirtyFB(screen->fd, screen->framebuffer_id, NULL, 0);
}
