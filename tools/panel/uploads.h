/* SPDX-License-Identifier: MIT */
/*
 * The pictures that were dropped on the page. They stay in memory until the run
 * ends, because a saved scenario needs them all.
 */
#ifndef VIDADC_TOOLS_PANEL_UPLOADS_H
#define VIDADC_TOOLS_PANEL_UPLOADS_H

#include <glib.h>
#include <stdbool.h>

typedef struct Upload {
    char *name;  /* for a scenario; it is made from the content */
    char *label; /* the user's name for it, which is only ever shown */
    char *path;  /* at which QEMU can open it */
    int fd;
    size_t bytes;
} Upload;

typedef GPtrArray Uploads;

Uploads *uploads_new(void);
void uploads_free(Uploads *uploads);

/* A new upload, which is not yet among @uploads; or NULL. */
Upload *upload_new(const Uploads *uploads, const char *label, const void *data,
                   size_t bytes, GError **error);
void upload_free(Upload *upload);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Upload, upload_free)

/* By name or by path; NULL if there is none. */
const Upload *uploads_find(const Uploads *uploads, const char *key);

#endif
