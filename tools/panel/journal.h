/* SPDX-License-Identifier: MIT */
/* What has been done on the page, as a scenario for "vidadc test". */
#ifndef VIDADC_TOOLS_PANEL_JOURNAL_H
#define VIDADC_TOOLS_PANEL_JOURNAL_H

#include "machine/qemu/twin.h"
#include "panel/uploads.h"

typedef struct Journal Journal;

/*
 * Call it once the machine's parts are built, when its modules are files. A
 * file whose name a scenario cannot hold is added to @uploads. Steps take
 * their time from @twin.
 */
Journal *journal_new(const Twin *twin, Uploads *uploads);
void journal_free(Journal *journal);

/* The guest's line about its screen */
void journal_hear(Journal *journal, const char *line);

/*
 * Adds a step. While a knob is being turned, its steps replace each other;
 * @knob tells the knobs apart, and may be NULL.
 */
void journal_add(Journal *journal, const char *knob, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
/* The same, for a change to the source */
void journal_add_source(Journal *journal, bool is_knob, const char *name,
                        const char *value);
/* Expects what came of the last step, which was the cure of @id. */
void journal_add_cured(Journal *journal, const char *id, const GArray *left);
void journal_set_held(Journal *journal, bool held);

typedef struct RecordedPicture {
    double psnr_db;   /* against the source's; NAN to expect no picture */
    bool is_captured; /* it is the guest's screen, and not the pins */
} RecordedPicture;

/* The scenario so far. It ends by expecting @findings and @picture. */
char *journal_scenario(const Journal *journal, const GArray *findings,
                       RecordedPicture picture);

#endif
