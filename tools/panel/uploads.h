/* SPDX-License-Identifier: MIT */
/*
 * The files that are saved with a scenario. Most are pictures that were dropped
 * on the page, which stay in memory until the run ends.
 */
#ifndef VIDADC_TOOLS_PANEL_UPLOADS_H
#define VIDADC_TOOLS_PANEL_UPLOADS_H

#include <glib.h>
#include <stdbool.h>

typedef struct Upload {
    char *name;  /* for a scenario; it has only plain characters */
    char *label; /* the user's name for it, which is only ever shown */
    char *path;  /* at which QEMU can open it */
    int fd;
    size_t bytes; /* of our memory */
} Upload;

typedef GPtrArray Uploads;

Uploads *uploads_new(void);
void uploads_free(Uploads *uploads);

/* A new upload, which is not yet among @uploads; or NULL. */
Upload *upload_new(const Uploads *uploads, const char *label, const void *data,
                   size_t bytes, GError **error);
void upload_free(Upload *upload);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Upload, upload_free)

/* Adds a file of the command line's; NULL if it cannot be opened. */
const Upload *uploads_add_file(Uploads *uploads, const char *path);

/* By name or by path; NULL if there is none. */
const Upload *uploads_find(const Uploads *uploads, const char *key);

#endif
