/* SPDX-License-Identifier: MIT */
/* A flash chip or an SD card that holds a user's file, which never changes. */
#ifndef VIDADC_TOOLS_MACHINE_DRIVE_H
#define VIDADC_TOOLS_MACHINE_DRIVE_H

#include <stdint.h>

#include "machine/qemu/process.h"

typedef struct Drive {
    char *path;            /* NULL for no drive */
    const char *interface; /* as QEMU's -drive if= */
    int64_t file_bytes, bytes;
    uint8_t blank; /* what fills it up */
} Drive;

/* A @capacity_bytes of 0 takes the file's size. */
bool drive_open_flash(Drive *drive, const char *path, const char *interface,
                      int64_t capacity_bytes, GError **error);
bool drive_open_card(Drive *drive, const char *path, GError **error);

bool drive_add(Qemu *qemu, const Drive *drive, GError **error);

#endif
