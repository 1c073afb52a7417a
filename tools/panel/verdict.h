/* SPDX-License-Identifier: MIT */
/*
 * Whether the user sees the source's picture, and if not, why not. The findings
 * judge only the registers; the guest may still show something else.
 */
#ifndef VIDADC_TOOLS_PANEL_VERDICT_H
#define VIDADC_TOOLS_PANEL_VERDICT_H

#include "panel/session.h"

typedef enum VerdictKind {
    VERDICT_GOOD,
    VERDICT_WRONG,
    VERDICT_LIMITED, /* no setting would make it better */
    VERDICT_FROZEN,
    VERDICT_OPEN, /* there is nothing to compare */
} VerdictKind;

typedef struct Verdict {
    VerdictKind kind;
    char *text;
    /* What the page is to offer: "auto", "release" or "stretch"; or NULL */
    const char *help;
    /* Why lit lamps stand beside trouble; or NULL */
    const char *lamp_note;

    /* The guest's screen, if it has one */
    Frame screen;
    bool is_frozen;
    double screen_db; /* against the source's still; or NAN */
    /* Its pixel x, y shows the source's left + x * scale, top + y. */
    double left, top, scale;
} Verdict;

/* Needs a twin that is up to date. */
bool verdict_take(Session *session, Verdict *verdict, GError **error);
void verdict_clear(Verdict *verdict);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Verdict, verdict_clear)

JsonObject *verdict_describe(const Verdict *verdict);

#endif
