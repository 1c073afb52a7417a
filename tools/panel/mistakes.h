/* SPDX-License-Identifier: MIT */
/* The mistake that stands, and what undoes it. */
#ifndef VIDADC_TOOLS_PANEL_MISTAKES_H
#define VIDADC_TOOLS_PANEL_MISTAKES_H

#include "chip/description.h"

typedef struct Session Session;

typedef struct PokedRegister {
    bool is_poked;
    uint8_t before, last;
} PokedRegister;

typedef struct PresentMistake {
    const VidadcMistake *row; /* NULL for none */
    /* Its writes wait for the guest to adjust to its source, up to this time.
     */
    bool is_pending;
    int64_t due_ns;

    /* By name: the values of the source's properties before it needed others */
    GHashTable *source_before;
    /* Its own writes, and the cures and edits that have followed */
    PokedRegister registers[UINT8_MAX + 1];
    unsigned reports_before;
} PresentMistake;

void mistake_init(PresentMistake *mistake);
void mistake_clear(PresentMistake *mistake);

/* Undoes the present one, and begins to make @row, which may be NULL. */
bool mistake_choose(Session *session, const VidadcMistake *row, GError **error);
/* Makes the writes of a pending one, if it is time. */
bool mistake_go_on(Session *session, GError **error);

void mistake_note_poke(PresentMistake *mistake, VidadcWrite write,
                       uint8_t before);
/* The user has chosen a value for this property, which is then to stay. */
void mistake_note_source(PresentMistake *mistake, const char *name);

#endif
