/* SPDX-License-Identifier: MIT */
/* What the panel knows of the guest: its word, its buttons, and who holds it.
 */
#ifndef VIDADC_TOOLS_PANEL_GUEST_H
#define VIDADC_TOOLS_PANEL_GUEST_H

#include "machine/machine.h"
#include "run/screen-report.h"

typedef struct Session Session;

typedef enum Holder {
    HELD_BY_NOBODY,
    HELD_BY_USER,
    /* Or it would undo the panel's writes. It goes on when it has work to do.
     */
    HELD_FOR_WRITES,
} Holder;

typedef struct GuestWord {
    char *line;   /* the last one, whatever it is about */
    char *report; /* the last one about its screen, and no "adjusting" */
    ScreenState screen;
    unsigned reports;
} GuestWord;

typedef struct PanelGuest {
    GMutex lock; /* the run's thread writes @heard */
    GuestWord heard;
    /* A copy of that, as of the last guest_catch_up() */
    GuestWord word;

    Holder holder;
    gint64 release_us;
    /* The switch stands at "rgb" or "ypbpr"; NULL until it has been told. */
    const char *input;
    /* When it last got something to react to */
    int64_t stirred_ns;
} PanelGuest;

void guest_init(PanelGuest *guest, const Machine *machine);
void guest_clear(PanelGuest *guest);

/* This alone may be called by any thread. @report may be NULL. */
void guest_hear(PanelGuest *guest, const char *line,
                const ScreenReport *report);
/* Call it whenever the twin has a new time. */
void guest_catch_up(Session *session);

bool guest_has_auto(const Session *session);
bool guest_is_adjusting(const Session *session);
/* It may not have noticed the last change yet. */
bool guest_may_react(const Session *session);
/* It has done all that it is going to do about the changes so far. */
bool guest_has_settled(const Session *session);
/* It has something new to react to. A hold that the user chose stays. */
bool guest_stir(Session *session, GError **error);

/* These go into the journal. They need a twin that is up to date. */
bool guest_hold(Session *session, Holder holder, GError **error);
bool guest_release(Session *session, GError **error);
bool guest_press_auto(Session *session, GError **error);
/* To the source's encoding, which makes it start afresh; if it has a switch. */
bool guest_turn_switch(Session *session, bool record, GError **error);

/* A page is still there, so a guest that is held stays held. */
void guest_prolong_hold(Session *session);
void guest_release_if_forgotten(Session *session);

#endif
