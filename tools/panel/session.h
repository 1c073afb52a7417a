/* SPDX-License-Identifier: MIT */
/* What the panel's requests work on. It belongs to the panel's thread. */
#ifndef VIDADC_TOOLS_PANEL_SESSION_H
#define VIDADC_TOOLS_PANEL_SESSION_H

#include "machine/qemu/twin.h"
#include "panel/guest.h"
#include "panel/mistakes.h"
#include "panel/journal.h"
#include "panel/server.h"
#include "panel/traffic.h"
#include "panel/uploads.h"

struct Session {
    const Machine *machine;
    GuestChannels channels;
    Qmp *qmp;
    Twin twin;
    Traffic *traffic;
    Uploads *uploads;
    Journal *journal;
    PanelGuest guest;
    PresentMistake mistake;
    int64_t poked_ns; /* the time of the page's last write */
};

/* Without a capture device, firmware has no screen but the chip's pins. */
static inline bool session_has_screen(const Session *session)
{
    return g_strcmp0(session->channels.screen, MACHINE_CHIP_ID) != 0;
}

/* actions.c. These need a twin that is up to date, and leave it so. */

/* An array of VidadcWrite */
GArray *session_new_writes(void);
/* The register's other bits stay as they are, or as @writes has them. */
void session_add_write(const Session *session, GArray *writes, VidadcBits bits,
                       uint8_t value);
/* @knob is as for journal_add(). */
bool session_poke(Session *session, const GArray *writes, const char *knob,
                  GError **error);
bool session_set_source(Session *session, const VidadcProperty *property,
                        const char *value, GError **error);

/* The rest are RequestHandlers, which are given the session. */

/* describe.c: what stays the same throughout a run */
bool serve_setup(void *data, Request *request, GError **error);

/* look.c: all that the page shows */
bool serve_look(void *data, Request *request, GError **error);

/* actions.c */
bool serve_source(void *data, Request *request, GError **error);
bool serve_picture(void *data, Request *request, GError **error);
bool serve_poke(void *data, Request *request, GError **error);
bool serve_cure(void *data, Request *request, GError **error);
bool serve_mistake(void *data, Request *request, GError **error);
bool serve_auto(void *data, Request *request, GError **error);
bool serve_hold(void *data, Request *request, GError **error);
bool serve_scenario(void *data, Request *request, GError **error);
bool serve_upload(void *data, Request *request, GError **error);

#endif
