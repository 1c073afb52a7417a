/* SPDX-License-Identifier: MIT */
/* What the panel's requests work on. It belongs to the panel's thread. */
#ifndef VIDADC_TOOLS_PANEL_SESSION_H
#define VIDADC_TOOLS_PANEL_SESSION_H

#include <event2/event.h>

#include "panel/recording.h"
#include "panel/server.h"
#include "panel/twin.h"
#include "panel/uploads.h"

typedef struct Session {
    const Machine *machine;
    GuestChannels channels;
    Qmp *qmp;
    Twin twin;
    Uploads *uploads;
    Recording *recording;
    /* Pending while the page holds the guest; it lets the guest go again. */
    struct event *release;

    GMutex said_lock; /* the run's thread writes @said */
    char *said;
} Session;

/* Without a capture device, firmware has no screen but the chip's pins. */
static inline bool session_has_screen(const Session *session)
{
    return g_strcmp0(session->channels.screen, MACHINE_CHIP_ID) != 0;
}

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
bool serve_auto(void *data, Request *request, GError **error);
bool serve_hold(void *data, Request *request, GError **error);
bool serve_scenario(void *data, Request *request, GError **error);
bool serve_upload(void *data, Request *request, GError **error);

/* For @release */
void session_release_guest(evutil_socket_t fd, short what, void *data);
/* A page is still there, so a guest that it holds stays held. */
void session_prolong_hold(Session *session);

#endif
