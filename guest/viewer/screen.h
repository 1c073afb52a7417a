/* SPDX-License-Identifier: MIT */
/* The display, through DRM, always in a mode of the picture's own size. */
#ifndef VIEWER_SCREEN_H
#define VIEWER_SCREEN_H

#include <stddef.h>

#include "capture.h"

typedef struct Screen {
    int fd;
    uint32_t crtc_id, connector_id, framebuffer_id, handle;
    size_t bytes;
    Frame frame;
} Screen;

void screen_open(Screen *screen, const char *path);
void screen_show(Screen *screen, const Frame *frame);

#endif
