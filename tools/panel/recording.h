/* SPDX-License-Identifier: MIT */
/* What has been done on the page, as a scenario for "vidadc test". */
#ifndef VIDADC_TOOLS_PANEL_RECORDING_H
#define VIDADC_TOOLS_PANEL_RECORDING_H

#include "machine/qemu/twin.h"
#include "panel/uploads.h"

typedef struct Recording Recording;

/*
 * Call it once the machine's parts are built, when its modules are files. A
 * file whose name a scenario cannot hold is added to @uploads. Steps take
 * their time from @twin.
 */
Recording *recording_new(const Twin *twin, Uploads *uploads);
void recording_free(Recording *recording);

/* The guest's line about its screen */
void recording_hear(Recording *recording, const char *line);

/*
 * Adds a step. While a knob is being turned, its steps replace each other;
 * @knob tells the knobs apart, and may be NULL.
 */
void recording_add(Recording *recording, const char *knob, const char *format,
                   ...) G_GNUC_PRINTF(3, 4);
/* The same, for a change to the source */
void recording_add_source(Recording *recording, bool is_knob, const char *name,
                          const char *value);
/* Expects what came of the last step, which was the cure of @id. */
void recording_add_cured(Recording *recording, const char *id,
                         const GArray *left);
void recording_set_held(Recording *recording, bool held);

typedef struct RecordedPicture {
    double psnr_db;   /* against the source's; NAN to expect no picture */
    bool is_captured; /* it is the guest's screen, and not the pins */
} RecordedPicture;

/* The scenario so far. It ends by expecting @findings and @picture. */
char *recording_scenario(const Recording *recording, const GArray *findings,
                         RecordedPicture picture);

#endif
